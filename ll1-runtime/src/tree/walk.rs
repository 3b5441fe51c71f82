//! Iterators over a tree, which keep their place on the heap.

use alloc::vec::Vec;
use core::iter::FusedIterator;
use core::ops::Range;

use super::Node;
use crate::interpreter::Part;
use crate::source::Text;
use crate::span::Span;

/// The iterator of [`Node::children`].
pub struct Children<'tree, 'input, I: ?Sized = str> {
    parent: Node<'tree, 'input, I>,
    /// The parts still to come of the innermost group, or of the parent itself.
    parts: Range<usize>,
    /// The same for the groups around that.
    outer: Vec<Range<usize>>,
    /// The first token that no child given so far covers.
    token: u32,
}

impl<'tree, 'input, I: Text + ?Sized> Children<'tree, 'input, I> {
    pub(super) fn new(parent: Node<'tree, 'input, I>) -> Self {
        let token = if parent.is_token() { parent.part.end } else { parent.part.start };
        Children { parent, parts: parent.part.children(), outer: Vec::new(), token }
    }

    /// The next part that has a node, which stays at the front of `parts`.
    fn peek(&mut self) -> Option<Part> {
        let tree = self.parent.tree;
        loop {
            if self.parts.is_empty() {
                self.parts = self.outer.pop()?;
            }
            let part = tree.derivation.parts[self.parts.start];
            let has_node = match part.shape() {
                Some(shape) => tree.shapes.shapes[usize::from(shape.0)].written.is_some(),
                None => !part.is_empty(),
            };
            if has_node {
                return Some(part);
            }
            let rest = self.parts.start + 1..self.parts.end;
            self.outer.extend((!rest.is_empty()).then_some(rest));
            self.parts = part.children();
        }
    }
}

impl<'tree, 'input, I: Text + ?Sized> Iterator for Children<'tree, 'input, I> {
    type Item = Node<'tree, 'input, I>;

    fn next(&mut self) -> Option<Self::Item> {
        let (Node { tree, span: bounds, .. }, part) = (self.parent, self.peek());
        if let Some(empty) = part.filter(|part| part.is_empty()) {
            self.parts.start += 1;
            let at = tree.derivation.span(empty).end.clamp(bounds.start, bounds.end);
            return Some(Node { tree, part: empty, span: Span { start: at, end: at } });
        }
        let mut gap = self.token..part.map_or(self.parent.part.end, |part| part.start);
        let part = match gap.find(|&at| tree.derivation.tokens[at as usize].role.is_left_out()) {
            Some(at) => Part::terminal(at, at + 1),
            None => part.inspect(|_| self.parts.start += 1)?,
        };
        self.token = part.end;
        Some(Node::new(tree, part))
    }
}

impl<I: Text + ?Sized> FusedIterator for Children<'_, '_, I> {}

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

impl<'tree, 'input, I: Text + ?Sized> Walk<'tree, 'input, I> {
    pub(super) fn new(root: Node<'tree, 'input, I>) -> Self {
        Walk { root: Some(root), open: Vec::new() }
    }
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
