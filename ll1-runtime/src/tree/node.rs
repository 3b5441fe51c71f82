//! A node of a tree, and the ways from it to its relatives.

use core::hash::{Hash, Hasher};
use core::iter::{FusedIterator, successors};
use core::ops::Range;

use super::kind::Kind;
use super::relatives::Siblings;
use super::store::{Place, Sorts, Store};
use crate::source::Text;
use crate::span::Span;

/// A rule or a token in a [`Tree`](super::Tree). It is cheap to copy, and equal only to the same node of the same tree.
pub struct Node<'tree, 'input, I: ?Sized = str> {
    store: &'tree Store,
    input: &'input I,
    place: Place,
}

impl<'tree, 'input, I: Text + ?Sized> Node<'tree, 'input, I> {
    pub(super) fn root(store: &'tree Store, input: &'input I) -> Self {
        Node { store, input, place: Place::Branch(store.root()) }
    }

    /// Another node of the same tree.
    pub(super) fn at(self, place: Place) -> Self {
        Node { place, ..self }
    }

    /// Those of `tokens` that stand in the input.
    pub(super) fn tokens_in(self, tokens: Range<u32>) -> impl DoubleEndedIterator<Item = Self> + Clone {
        tokens.map(move |token| self.at(Place::Token(token))).filter(|token| token.is(Sorts::PRESENT))
    }

    fn is(self, sorts: Sorts) -> bool {
        matches!(self.place, Place::Token(token) if self.store.sort(token).meets(sorts))
    }

    /// What it stands for.
    pub fn kind(self) -> Kind {
        self.store.kind(self.place)
    }

    /// The name of its kind: `Expr`, `id`, `comment`, `"+"` with its quotes, `SKIPPED` or `ERROR`.
    pub fn name(self) -> &'static str {
        self.store.name(self.kind())
    }

    /// From the start of its first token to the end of its last. It is empty for a rule that matched nothing.
    pub fn span(self) -> Span {
        self.store.span(self.place)
    }

    /// The input in its span.
    pub fn text(self) -> &'input I {
        self.input.slice(self.span())
    }

    /// Whether it is a token, skipped text or text in error, and not a rule.
    pub fn is_token(self) -> bool {
        matches!(self.place, Place::Token(_))
    }

    /// Whether it is skipped text, with a name or without.
    pub fn is_skipped(self) -> bool {
        self.is(Sorts::SKIPPED)
    }

    /// Whether it is a token that the input lacks, which recovery put in. Its text is empty.
    pub fn is_missing(self) -> bool {
        self.is(Sorts::MISSING)
    }

    /// The rule that it is a child of; `None` for the root.
    ///
    /// Skipped text is no rule's child. Its parent is the smallest rule around it, or else the root.
    pub fn parent(self) -> Option<Self> {
        self.store.parent(self.place).map(|place| self.at(place))
    }

    /// Its parent, the parent of that, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        successors(self.parent(), |node| node.parent())
    }

    /// The first child of its parent that comes after it.
    pub fn next_sibling(self) -> Option<Self> {
        self.store.next_sibling(self.place).map(|place| self.at(place))
    }

    /// The last child of its parent that comes before it.
    pub fn previous_sibling(self) -> Option<Self> {
        self.store.previous_sibling(self.place).map(|place| self.at(place))
    }

    /// The rules and tokens directly in it, with text in error, but no skipped text, `EOF` or `$( … )` group.
    pub fn children(self) -> Children<'tree, 'input, I> {
        Children { parent: self, left: self.store.children(self.place) }
    }

    /// Its first child of this kind.
    pub fn child(self, kind: Kind) -> Option<Self> {
        self.children().find(|child| child.kind() == kind)
    }

    /// The tokens in its span, with skipped text and text in error. Their texts spell its own.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.tokens_in(self.store.tokens_of(self.place))
    }

    /// The skipped tokens directly before it, in the order of the input.
    pub fn leading(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.tokens_in(self.store.leading(self.place))
    }

    /// The skipped tokens directly after it. They are also the [`leading`](Self::leading) ones of what comes next.
    pub fn trailing(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.tokens_in(self.store.trailing(self.place))
    }
}

impl<I: ?Sized> Clone for Node<'_, '_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for Node<'_, '_, I> {}

impl<I: ?Sized> PartialEq for Node<'_, '_, I> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.store, other.store) && self.place == other.place
    }
}

impl<I: ?Sized> Eq for Node<'_, '_, I> {}

impl<I: ?Sized> Hash for Node<'_, '_, I> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        core::ptr::hash(self.store, state);
        self.place.hash(state);
    }
}

/// The iterator of [`Node::children`].
pub struct Children<'tree, 'input, I: ?Sized = str> {
    pub(super) parent: Node<'tree, 'input, I>,
    left: Siblings,
}

impl<'tree, 'input, I: Text + ?Sized> Iterator for Children<'tree, 'input, I> {
    type Item = Node<'tree, 'input, I>;

    fn next(&mut self) -> Option<Self::Item> {
        self.parent.store.take_first(&mut self.left).map(|place| self.parent.at(place))
    }

    fn last(mut self) -> Option<Self::Item> {
        self.next_back()
    }
}

impl<I: Text + ?Sized> DoubleEndedIterator for Children<'_, '_, I> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.parent.store.take_last(&mut self.left).map(|place| self.parent.at(place))
    }
}

impl<I: Text + ?Sized> FusedIterator for Children<'_, '_, I> {}

impl<I: ?Sized> Clone for Children<'_, '_, I> {
    fn clone(&self) -> Self {
        Children { parent: self.parent, left: self.left.clone() }
    }
}
