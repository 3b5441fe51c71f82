//! The nodes of the written rules in a sentence, with no groups and no terminals: what a tree is made of.

use alloc::vec;
use alloc::vec::Vec;
use core::mem::replace;

use super::follow::{Builder, Position, follow_repaired};
use super::input::Input;
use super::token::{Role, Tokens, narrow, trim};
use crate::error::SyntaxError;
use crate::tables::{Setup, Shape, ShapeId, Shapes, WrittenId};

/// The node of a rule. Its tokens are those in `start..end` that no rule under it covers.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
pub(crate) struct Branch {
    pub(crate) start: u32,
    /// If it matched nothing, this is `start`: right after the token before it, or else at the start of its parent.
    pub(crate) end: u32,
    /// The first of the branches under it, which run from there up to itself.
    pub(crate) first: u32,
    pub(crate) rule: WrittenId,
}

/// The tokens of `input`, repaired if need be; its branches, each after those under it; and its errors.
///
/// The root is the last branch, and covers all the text left out.
pub(super) fn branches(shapes: &Shapes, mut input: Input<'_>, setup: Setup) -> (Tokens, Vec<Branch>, Vec<SyntaxError>) {
    let mut builder = Branches { shapes: shapes.shapes, ..Branches::default() };
    let errors = follow_repaired(&mut input, setup, &mut builder).errors;
    let (mut tokens, mut branches) = (input.tokens, builder.in_tree_order());
    widen_root(&mut branches, &tokens);
    for at in 0..narrow(branches.len()) {
        let branch = &mut branches[at as usize];
        (branch.start, branch.first) = (branch.start.min(branch.end), at - branch.first);
        // Empty branches at its start lie in front of any skipped text, and so outside it.
        let Branch { start, first, .. } = *branch;
        for empty in branches[first as usize..].iter_mut().take_while(|under| under.end < start) {
            (empty.start, empty.end) = (start, start);
        }
    }
    trim(&mut branches);
    trim(&mut tokens.list);
    (tokens, branches, errors)
}

fn widen_root(branches: &mut [Branch], tokens: &Tokens) {
    let is_solid = |&at: &usize| !matches!(tokens.list[at].role, Role::Skipped | Role::Forced);
    let solid = || (0..tokens.list.len() - 1).filter(is_solid);
    if let (Some(first), Some(last), Some(root)) = (solid().next(), solid().next_back(), branches.last_mut()) {
        (root.start, root.end) = (root.start.min(first as u32), last as u32 + 1);
    }
}

/// A symbol that has no parent yet.
#[derive(Clone, Copy)]
struct Open {
    /// Its first token, or the one after it if it is empty.
    start: u32,
    /// One past the last token before it.
    end_before: u32,
    /// How many branches come before it in the tree.
    before: u32,
    /// The number of the last of those, or 0.
    previous: u32,
}

/// Makes a branch at the end of each alternative. A branch's *number* is its place among those made, from 1.
///
/// That is the order of the tree, except for a *late* branch, whose alternative was known only after some of the symbols
/// to its right. Moving their branches aside would be quadratic where they nest, so all is put in order at the end.
#[derive(Clone, Default)]
struct Branches {
    shapes: &'static [Shape],
    /// Until they are in order, `first` is how many branches are under each.
    made: Vec<Branch>,
    /// The number of each late branch, and that of the branch that it follows in the tree.
    late: Vec<(u32, u32)>,
    open: Vec<Open>,
    /// The number of the branch that comes last in the tree.
    last: u32,
    /// One past the last token read.
    end: u32,
}

impl Builder for Branches {
    /// All but `made` and `late`, and their lengths.
    type Saved = (Branches, usize, usize);

    fn save(&self) -> Self::Saved {
        let rest = Branches { made: Vec::new(), late: Vec::new(), open: self.open.clone(), ..*self };
        (rest, self.made.len(), self.late.len())
    }

    fn restore(&mut self, (rest, made, late): Self::Saved) {
        (self.open, self.last, self.end) = (rest.open, rest.last, rest.end);
        self.made.truncate(made);
        self.late.truncate(late);
    }

    fn height(&self) -> usize {
        self.open.len()
    }

    fn make_room(&mut self, input: &Input<'_>, at: Position) {
        input.share_before(at.next as usize).make_room(&mut self.made);
    }

    #[inline(always)]
    fn shift(&mut self, at: Position) {
        self.push(at);
        self.end = at.end;
    }

    #[inline(always)]
    fn reduce(&mut self, shape: ShapeId, under: usize, at: Position) {
        let shape = self.shapes[usize::from(shape.0)];
        if under != 0 {
            return self.reduce_late(shape, under);
        }
        let from = self.open.len() - usize::from(shape.children);
        if shape.children == 0 {
            self.push(at);
        }
        let Open { start, before, .. } = self.open[from];
        self.open.truncate(from + 1);
        if let Some(rule) = shape.written {
            let count = self.made.len() as u32;
            self.made.push(Branch { start, end: at.end, first: count - before, rule });
            self.last = count + 1;
        }
    }
}

impl Branches {
    /// Opens a symbol at the lookahead.
    #[inline(always)]
    fn push(&mut self, at: Position) {
        let before = self.made.len() as u32;
        self.open.push(Open { start: at.next, end_before: self.end, before, previous: self.last });
    }

    #[inline(never)]
    fn reduce_late(&mut self, shape: Shape, under: usize) {
        let to = self.open.len() - under;
        let from = to - usize::from(shape.children);
        let (own, next) = (self.open[from], self.open[to]);
        self.open.drain(from..to);
        self.open.insert(from, own);
        let Some(rule) = shape.written else { return };
        self.made.push(Branch { start: own.start, end: next.end_before, first: next.before - own.before, rule });
        let number = self.made.len() as u32;
        if next.previous == self.last {
            self.last = number;
        } else {
            self.late.push((number, next.previous));
        }
        for newer in &mut self.open[from + 1..] {
            newer.before += 1;
            if newer.previous == next.previous {
                newer.previous = number;
            }
        }
    }

    fn in_tree_order(self) -> Vec<Branch> {
        let Branches { made, late, .. } = self;
        if late.is_empty() {
            return made;
        }
        // A linked list: for each number, that of the branch after it.
        let (mut next, mut last, mut late) = (vec![0; made.len() + 1], 0, late.iter().peekable());
        for number in 1..=made.len() as u32 {
            let previous = match late.next_if(|late| late.0 == number) {
                Some(&(_, previous)) => previous,
                None => replace(&mut last, number),
            };
            next[number as usize] = replace(&mut next[previous as usize], number);
        }
        let mut number = 0;
        let follower = |_| {
            number = next[number] as usize;
            made[number - 1]
        };
        (0..made.len()).map(follower).collect()
    }
}
