//! The lossless tree of the written grammar: a view of a derivation that hides groups and shows the text left out.
//!
//! Storage is flat, so nothing here recurses, and neither does dropping a tree.

mod node;
mod print;
mod walk;

use alloc::string::String;
use alloc::vec::Vec;

pub use node::{Kind, Node};
pub use walk::{Children, Event, Walk};

use crate::error::Error;
use crate::interpreter::{Derivation, Language, Part, Role, derive_text};
use crate::source::Text;
use crate::tables::{Setup, Shapes, Tables};

/// The tree of any input, in the rules of the grammar as written.
///
/// `I` is `str`, or `[u8]` for a `#[bytes]` grammar. [`Display`](core::fmt::Display) prints a node on each line.
pub struct Tree<'input, I: ?Sized = str> {
    input: &'input I,
    tables: &'static Tables,
    shapes: &'static Shapes,
    derivation: Derivation,
    /// The derivation's root, widened over any text left out before and after it.
    root: Part,
    errors: Vec<Error>,
}

/// The tree of `input`.
pub fn tree<'input, I: Text + ?Sized>(
    language: Language,
    shapes: &'static Shapes,
    input: &'input I,
    setup: Setup,
) -> Tree<'input, I> {
    let (derivation, errors) = derive_text(language, shapes, input.source(), setup);
    Tree { input, tables: language.tables, shapes, root: widened_root(&derivation), derivation, errors }
}

fn widened_root(derivation: &Derivation) -> Part {
    let (mut root, tokens) = (derivation.root(), &derivation.tokens[..derivation.tokens.len() - 1]);
    let solid = || (0..tokens.len()).filter(|&at| !matches!(tokens[at].role, Role::Skipped | Role::Forced));
    if let (Some(first), Some(last)) = (solid().next(), solid().next_back()) {
        (root.start, root.end) = (root.start.min(first as u32), last as u32 + 1);
    }
    root
}

impl<'input, I: Text + ?Sized> Tree<'input, I> {
    /// The node of the entry rule.
    pub fn root(&self) -> Node<'_, 'input, I> {
        Node::new(self, self.root)
    }

    /// Every syntax error, as `check` gives them.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// Every token in order, with skipped text and text in error. Their texts spell the input.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Node<'_, 'input, I>> + Clone {
        self.tokens_in(0, self.derivation.tokens.len() as u32 - 1)
    }

    fn tokens_in(&self, start: u32, end: u32) -> impl DoubleEndedIterator<Item = Node<'_, 'input, I>> + Clone {
        let present = (start..end).filter(move |&at| !self.derivation.tokens[at as usize].role.is_invented());
        present.map(move |at| Node::new(self, Part::terminal(at, at + 1)))
    }

    /// The tree on one line, as in `(Expr (Expr (Term "1")) "+" (Term "2"))`. See [`Node::to_sexp`].
    pub fn to_sexp(&self) -> String {
        self.root().to_sexp()
    }
}

impl<I: ?Sized> Clone for Tree<'_, I> {
    fn clone(&self) -> Self {
        Tree { derivation: self.derivation.clone(), errors: self.errors.clone(), ..*self }
    }
}
