//! The lossless tree of the written grammar: a view of a derivation that hides groups and shows the text left out.
//!
//! `store` holds a tree in flat arrays, which the interpreter fills, and `relatives` finds the way through them with an
//! `index`. Nothing recurses, and neither does dropping a tree. The other files are what users see.

mod index;
mod kind;
mod node;
mod owned;
mod print;
mod relatives;
mod store;
mod walk;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

pub use kind::Kind;
pub use node::{Children, Node};
pub use owned::OwnedTree;
pub use walk::{Event, Walk};

use crate::error::Error;
use crate::interpreter::Language;
use crate::source::Text;
use crate::span::Span;
use crate::tables::{Setup, Shapes};
use store::Store;

/// The tree of any input, in the rules of the grammar as written.
///
/// `I` is `str`, or `[u8]` for a `#[bytes]` grammar. [`Display`](core::fmt::Display) prints a node on each line.
pub struct Tree<'input, I: ?Sized = str> {
    input: &'input I,
    store: Store,
}

/// The tree of `input`.
pub fn tree<'input, I: Text + ?Sized>(
    language: Language,
    shapes: &'static Shapes,
    input: &'input I,
    setup: Setup,
) -> Tree<'input, I> {
    Tree { input, store: Store::new(language, shapes, input.source(), setup) }
}

impl<'input, I: Text + ?Sized> Tree<'input, I> {
    /// The node of the entry rule.
    pub fn root(&self) -> Node<'_, 'input, I> {
        Node::root(&self.store, self.input)
    }

    /// The whole input.
    pub fn text(&self) -> &'input I {
        self.input
    }

    /// Every syntax error, as `check` gives them.
    pub fn errors(&self) -> &[Error] {
        &self.store.errors
    }

    /// Every token in order, with skipped text and text in error. Their texts spell the input.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Node<'_, 'input, I>> + Clone {
        self.root().tokens_in(self.store.all_tokens())
    }

    /// The token that holds the byte at `offset`, which may be skipped text or text in error. `None` past the input.
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, 'input, I>> {
        self.store.token_at(offset).map(|place| self.root().at(place))
    }

    /// The smallest node that covers `span`: a token as [`token_at`](Self::token_at) gives it, or a rule.
    ///
    /// Of nodes with one span, it is the innermost. An empty span counts as the byte after it, or at the end of the
    /// input as the last byte. Where no node covers the span, it is the root.
    pub fn covering(&self, span: Span) -> Node<'_, 'input, I> {
        self.root().at(self.store.covering(span))
    }

    /// The terminals that may stand at `offset`: what `complete` gives for the text before it, once that is repaired.
    ///
    /// An offset inside a character counts as its start, and one past the input as the end. The text before it is read
    /// again, which takes linear time.
    pub fn expected_at(&self, offset: usize) -> Vec<&'static str> {
        self.store.expected_at(self.input.source(), offset)
    }

    /// The tree on one line, as in `(Expr (Expr (Term "1")) "+" (Term "2"))`. See [`Node::to_sexp`].
    pub fn to_sexp(&self) -> String {
        self.root().to_sexp()
    }

    /// The same tree with a copy of its text, to be kept or sent to another thread.
    pub fn into_owned(self) -> OwnedTree<I>
    where
        Box<I>: From<&'input I>,
    {
        OwnedTree::new(self.input.into(), self.store)
    }
}

impl<I: ?Sized> Clone for Tree<'_, I> {
    fn clone(&self) -> Self {
        Tree { input: self.input, store: self.store.clone() }
    }
}
