//! A node of a tree, and its kind.

use super::{Children, Event, Tree, Walk};
use crate::interpreter::{Part, Role, Token};
use crate::source::Text;
use crate::span::Span;
use crate::tables::{Terminal, WrittenId};

/// The rule or terminal that a [`Node`] stands for.
///
/// A grammar's struct has a constant for each rule and each named token, to be used in a `match`: `Calc::Expr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(Class);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Class {
    Rule(WrittenId),
    Token(Terminal),
    Skipped,
    Error,
}

impl Kind {
    /// Text that a `skip` matched, or a byte-order mark.
    pub const SKIPPED: Kind = Kind(Class::Skipped);

    /// Text that recovery left out: bad characters, or a token that has no place.
    pub const ERROR: Kind = Kind(Class::Error);

    #[doc(hidden)]
    pub const fn rule(rule: WrittenId) -> Kind {
        Kind(Class::Rule(rule))
    }

    #[doc(hidden)]
    pub const fn token(terminal: Terminal) -> Kind {
        Kind(Class::Token(terminal))
    }
}

/// A rule or a token in a [`Tree`]. It is cheap to copy.
pub struct Node<'tree, 'input, I: ?Sized = str> {
    pub(super) tree: &'tree Tree<'input, I>,
    pub(super) part: Part,
    pub(super) span: Span,
}

impl<I: ?Sized> Clone for Node<'_, '_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for Node<'_, '_, I> {}

impl<'tree, 'input, I: Text + ?Sized> Node<'tree, 'input, I> {
    pub(super) fn new(tree: &'tree Tree<'input, I>, part: Part) -> Self {
        Node { tree, part, span: tree.derivation.span(part) }
    }

    fn token(self) -> Option<&'tree Token> {
        self.is_token().then(|| &self.tree.derivation.tokens[self.part.start as usize])
    }

    /// What it stands for.
    pub fn kind(self) -> Kind {
        let rule = self.part.shape().and_then(|shape| self.tree.shapes.shapes[usize::from(shape.0)].written);
        match (rule, self.token()) {
            (Some(rule), _) => Kind::rule(rule),
            (_, Some(token)) if token.role == Role::Skipped => Kind::SKIPPED,
            (_, Some(token)) if !token.role.is_left_out() => Kind::token(token.terminal),
            _ => Kind::ERROR,
        }
    }

    /// The name of its kind: `Expr`, `id`, `"+"` with its quotes, `SKIPPED` or `ERROR`.
    pub fn name(self) -> &'static str {
        match self.kind().0 {
            Class::Rule(rule) => self.tree.tables.written_name(rule),
            Class::Token(terminal) => self.tree.tables.name(terminal),
            Class::Skipped => "SKIPPED",
            Class::Error => "ERROR",
        }
    }

    /// From the start of its first token to the end of its last. It is empty for a rule that matched nothing.
    pub fn span(self) -> Span {
        self.span
    }

    /// The input in its span.
    pub fn text(self) -> &'input I {
        self.tree.input.slice(self.span)
    }

    /// Whether it is a token, skipped text or text in error, and not a rule.
    pub fn is_token(self) -> bool {
        self.part.shape().is_none()
    }

    /// Whether it is a token that the input lacks, which recovery put in. Its text is empty.
    pub fn is_missing(self) -> bool {
        self.token().is_some_and(|token| token.role.is_invented())
    }

    /// The rules and tokens directly in it, with text in error. Skipped text, `EOF` and `$( … )` groups have no node.
    pub fn children(self) -> Children<'tree, 'input, I> {
        Children::new(self)
    }

    /// The tokens in its span, with skipped text and text in error. Their texts spell its own.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.tree.tokens_in(self.part.start, self.part.end)
    }

    /// Enters and leaves this node and all under it, in the order of the input.
    pub fn walk(self) -> Walk<'tree, 'input, I> {
        Walk::new(self)
    }

    /// This node and all under it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.walk().filter_map(|event| match event {
            Event::Enter(node) => Some(node),
            Event::Leave(_) => None,
        })
    }
}
