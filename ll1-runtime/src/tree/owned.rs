//! A tree that holds its text.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::node::Node;
use super::store::Store;
use crate::error::Error;
use crate::source::Text;
use crate::span::Span;

/// A [`Tree`](super::Tree) that holds its text, and so is `Send + Sync + 'static`. It has the same methods.
pub struct OwnedTree<I: ?Sized = str> {
    input: Box<I>,
    store: Store,
}

impl<I: Text + ?Sized> OwnedTree<I> {
    pub(super) fn new(input: Box<I>, store: Store) -> Self {
        OwnedTree { input, store }
    }

    /// The node of the entry rule.
    pub fn root(&self) -> Node<'_, '_, I> {
        Node::root(&self.store, &self.input)
    }

    /// The whole input.
    pub fn text(&self) -> &I {
        &self.input
    }

    /// Every syntax error, as `check` gives them.
    pub fn errors(&self) -> &[Error] {
        &self.store.errors
    }

    /// See [`Tree::tokens`](super::Tree::tokens).
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Node<'_, '_, I>> + Clone {
        self.root().tokens_in(self.store.all_tokens())
    }

    /// See [`Tree::token_at`](super::Tree::token_at).
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, '_, I>> {
        self.store.token_at(offset).map(|place| self.root().at(place))
    }

    /// See [`Tree::covering`](super::Tree::covering).
    pub fn covering(&self, span: Span) -> Node<'_, '_, I> {
        self.root().at(self.store.covering(span))
    }

    /// See [`Tree::expected_at`](super::Tree::expected_at).
    pub fn expected_at(&self, offset: usize) -> Vec<&'static str> {
        self.store.expected_at(self.input.source(), offset)
    }

    /// The tree on one line. See [`Node::to_sexp`].
    pub fn to_sexp(&self) -> String {
        self.root().to_sexp()
    }
}

impl<I: ?Sized> Clone for OwnedTree<I>
where
    Box<I>: Clone,
{
    fn clone(&self) -> Self {
        OwnedTree { input: self.input.clone(), store: self.store.clone() }
    }
}
