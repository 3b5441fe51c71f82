//! Walks over a node and all under it, which keep their place on the heap.

use alloc::vec::Vec;
use core::iter::FusedIterator;

use super::node::{Children, Node};
use crate::source::Text;

impl<'tree, 'input, I: Text + ?Sized> Node<'tree, 'input, I> {
    /// Enters and leaves this node and all under it, in the order of the input.
    pub fn walk(self) -> Walk<'tree, 'input, I> {
        Walk { root: Some(self), open: Vec::new() }
    }

    /// This node and all under it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.walk().filter_map(|event| match event {
            Event::Enter(node) => Some(node),
            Event::Leave(_) => None,
        })
    }
}

/// One step of a [`Walk`].
pub enum Event<'tree, 'input, I: ?Sized = str> {
    /// The walk reaches a node. Its children come next.
    Enter(Node<'tree, 'input, I>),
    /// The walk has been through all the children of a node.
    Leave(Node<'tree, 'input, I>),
}

/// The iterator of [`Node::walk`].
pub struct Walk<'tree, 'input, I: ?Sized = str> {
    root: Option<Node<'tree, 'input, I>>,
    open: Vec<Children<'tree, 'input, I>>,
}

impl<'tree, 'input, I: Text + ?Sized> Iterator for Walk<'tree, 'input, I> {
    type Item = Event<'tree, 'input, I>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.root.take().or_else(|| self.open.last_mut()?.next()) {
            Some(node) => {
                self.open.push(node.children());
                Some(Event::Enter(node))
            }
            None => self.open.pop().map(|children| Event::Leave(children.parent)),
        }
    }
}

impl<I: Text + ?Sized> FusedIterator for Walk<'_, '_, I> {}
