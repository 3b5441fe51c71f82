//! Trees as text, in a size that is linear in the number of nodes.

use alloc::string::{String, ToString};
use core::fmt::{self, Debug, Display, Formatter};

use super::{Event, Kind, Node, OwnedTree, Tree};
use crate::error::{Error, Quoted};
use crate::source::Text;

/// Nodes deeper than this show their depth as a number. A left-recursive list is as deep as it is long.
const DEEPEST_INDENT: usize = 40;

impl<'input, I: Text + ?Sized> Node<'_, 'input, I> {
    /// The node on one line, as in `(Expr (Expr (Term "1")) "+" (Term "2"))`.
    ///
    /// Tokens are quoted like Rust strings. After an error there are also `(ERROR "text")` and `(MISSING name)`.
    pub fn to_sexp(self) -> String {
        Sexp(self).to_string()
    }

    fn quoted(self) -> Quoted<'input> {
        Quoted(self.text().source().bytes())
    }
}

struct Sexp<'tree, 'input, I: ?Sized>(Node<'tree, 'input, I>);

impl<I: Text + ?Sized> Display for Sexp<'_, '_, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut gap = "";
        for event in self.0.walk() {
            match event {
                Event::Enter(node) if !node.is_token() => write!(f, "{gap}({}", node.name())?,
                Event::Enter(node) if node.is_missing() => write!(f, "{gap}(MISSING {})", node.name())?,
                Event::Enter(node) if node.kind() == Kind::ERROR => write!(f, "{gap}(ERROR {:#})", node.quoted())?,
                Event::Enter(node) => write!(f, "{gap}{:#}", node.quoted())?,
                Event::Leave(node) if !node.is_token() => f.write_str(")")?,
                Event::Leave(_) => {}
            }
            gap = " ";
        }
        Ok(())
    }
}

/// The node alone: its name, its span, and the text of a token.
impl<I: Text + ?Sized> Debug for Node<'_, '_, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let missing = if self.is_missing() { "MISSING " } else { "" };
        write!(f, "{missing}{} {}..{}", self.name(), self.span().start, self.span().end)?;
        let has_text = self.is_token() && !self.is_missing() && !self.name().starts_with('"');
        if has_text { write!(f, " {:#}", self.quoted()) } else { Ok(()) }
    }
}

/// The node and all under it, indented, with one on each line.
impl<I: Text + ?Sized> Display for Node<'_, '_, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut depth = 0;
        for event in self.walk() {
            let Event::Enter(node) = event else {
                depth -= 1;
                continue;
            };
            write!(f, "{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
            if depth > DEEPEST_INDENT {
                write!(f, "[{depth}] ")?;
            }
            writeln!(f, "{node:?}")?;
            depth += 1;
        }
        Ok(())
    }
}

impl<I: Text + ?Sized> Display for Tree<'_, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), f)
    }
}

impl<I: Text + ?Sized> Display for OwnedTree<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), f)
    }
}

impl<I: Text + ?Sized> Debug for Tree<'_, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        debug_tree(f, "Tree", &Sexp(self.root()), self.errors())
    }
}

impl<I: Text + ?Sized> Debug for OwnedTree<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        debug_tree(f, "OwnedTree", &Sexp(self.root()), self.errors())
    }
}

fn debug_tree(f: &mut Formatter<'_>, name: &str, root: &dyn Display, errors: &[Error]) -> fmt::Result {
    f.debug_struct(name).field("root", &format_args!("{root}")).field("errors", &errors).finish()
}
