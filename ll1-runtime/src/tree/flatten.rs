//! The nodes of the written rules in a derivation, with no groups and no terminals.

use alloc::vec::Vec;
use core::ops::Range;

use crate::interpreter::{Derivation, Part, Role};
use crate::tables::{Shapes, WrittenId};

/// The node of a rule. Its tokens are those in `start..end` that no rule under it covers.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) start: u32,
    /// If it matched nothing, this is `start`: right after the token before it, or else at the start of its parent.
    pub(super) end: u32,
    /// The first of the branches under it, which run from there up to itself.
    pub(super) first: u32,
    pub(super) rule: WrittenId,
}

/// The branches of `derivation`, each after those under it. The root is the last, and covers all the text left out.
pub(super) fn flatten(derivation: &Derivation, shapes: &Shapes) -> Vec<Branch> {
    let mut branches = Vec::new();
    // The parts that have been entered, each with its children still to come. A group has no branch.
    let mut open: Vec<(Option<Branch>, Range<usize>)> = Vec::new();
    let (mut next, mut earliest) = (Some(widened_root(derivation)), 0);
    loop {
        if let Some((part, shape)) = next.and_then(|part| Some((part, part.shape()?))) {
            let end = part.end.max(earliest);
            let (start, first) = (part.start.min(end), branches.len() as u32);
            let branch = shapes.shapes[usize::from(shape.0)].written.map(|rule| Branch { start, end, first, rule });
            earliest = branch.map_or(earliest, |branch| branch.start);
            open.push((branch, part.children()));
        }
        let Some((branch, children)) = open.last_mut() else { break };
        next = children.next().map(|child| derivation.part(child));
        if next.is_none() {
            branches.extend(*branch);
            open.pop();
        }
    }
    branches.shrink_to_fit();
    branches
}

fn widened_root(derivation: &Derivation) -> Part {
    let (mut root, eof) = (derivation.root(), derivation.token_count() - 1);
    let solid = || (0..eof).filter(|&at| !matches!(derivation.token(at).role, Role::Skipped | Role::Forced));
    if let (Some(first), Some(last)) = (solid().next(), solid().next_back()) {
        (root.start, root.end) = (root.start.min(first), last + 1);
    }
    root
}
