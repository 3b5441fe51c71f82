//! The derivation of a sentence in the written grammar, groups included, in two flat arrays.

use alloc::vec::Vec;
use core::ops::Range;

use super::follow::{Builder, Position, follow, follow_repaired};
use super::input::Input;
use super::repair::Repairs;
use super::token::{Role, Token, Tokens, narrow};
use crate::span::Span;
use crate::tables::{Actions, Plan, PlanStep, Setup, Shape, ShapeId};

/// A terminal or an alternative in a derivation.
///
/// It covers the tokens `start..end`. If it is empty, `start` is the token after it and `end` follows the token before
/// it, so that a parent always takes the `start` of its first child and the `end` of its last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub(super) start: u32,
    pub(super) end: u32,
    first_child: u32,
    children: u16,
    shape: ShapeId,
}

impl Part {
    const TERMINAL: ShapeId = ShapeId(u16::MAX);

    #[inline]
    pub(super) fn terminal(start: u32, end: u32) -> Part {
        Part { start, end, first_child: 0, children: 0, shape: Part::TERMINAL }
    }

    /// The alternative, unless this is a terminal.
    #[inline]
    pub(super) fn shape(self) -> Option<ShapeId> {
        (self.shape != Part::TERMINAL).then_some(self.shape)
    }

    /// Where its children are in [`Derivation::parts`].
    #[inline]
    pub(super) fn children(self) -> Range<usize> {
        self.first_child as usize..self.first_child as usize + usize::from(self.children)
    }

    /// Whether it covers no token. `EOF` is not one.
    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.start >= self.end
    }
}

pub(super) struct Derivation {
    pub(super) tokens: Tokens,
    pub(super) parts: Vec<Part>,
}

impl Derivation {
    /// The derivation of `input`, unless it is no sentence.
    pub(super) fn new(actions: &Actions, mut input: Input<'_>, setup: Setup) -> Option<Self> {
        let mut deriver = Deriver::new(actions);
        follow(&mut input, setup, &mut deriver).then(|| deriver.finish(input.tokens))
    }

    /// The derivation of any input, and the repairs that it took.
    pub(super) fn repaired(actions: &Actions, mut input: Input<'_>, setup: Setup) -> (Self, Repairs) {
        let mut deriver = Deriver::new(actions);
        let repairs = follow_repaired(&mut input, setup, &mut deriver);
        (deriver.finish(input.tokens), repairs)
    }

    /// How many tokens there are. The last is `EOF`.
    #[inline]
    pub(super) fn token_count(&self) -> u32 {
        self.tokens.list.len() as u32
    }

    #[inline]
    pub(super) fn token(&self, at: u32) -> Token {
        self.tokens.get(at as usize)
    }

    /// How many parts there are. Each comes after its children, and the root is the last.
    #[inline]
    pub(super) fn part_count(&self) -> usize {
        self.parts.len()
    }

    #[inline]
    pub(super) fn part(&self, index: usize) -> Part {
        self.parts[index]
    }

    pub(super) fn root(&self) -> Part {
        self.part(self.part_count() - 1)
    }

    /// The token before the one at `end`.
    #[inline]
    pub(super) fn token_before(&self, end: u32) -> Option<Token> {
        Some(self.token(end.checked_sub(1)?))
    }

    /// Where the skipped text in front of the token `at` starts.
    #[inline]
    pub(super) fn skips_before(&self, at: u32) -> usize {
        let solid = (0..at).rev().map(|at| self.token(at)).find(|token| token.role != Role::Skipped);
        solid.map_or(0, |token| token.span.end)
    }

    /// The text that `part` covers. An empty part lies at the end of the token before it.
    #[inline]
    pub(super) fn span(&self, part: Part) -> Span {
        let end = self.token_before(part.end).map_or(0, |token| token.span.end);
        Span { start: if part.is_empty() { end } else { self.token(part.start).span.start }, end }
    }
}

struct Deriver {
    shapes: &'static [Shape],
    plans: &'static [Plan],
    /// The parts that have no parent yet.
    open: Vec<Part>,
    parts: Vec<Part>,
}

impl Deriver {
    fn new(actions: &Actions) -> Self {
        Deriver { shapes: actions.shapes.shapes, plans: actions.plans, open: Vec::new(), parts: Vec::new() }
    }

    fn finish(mut self, tokens: Tokens) -> Derivation {
        self.parts.push(self.open[0]);
        narrow(self.parts.len());
        Derivation { tokens, parts: self.parts }
    }
}

impl Builder for Deriver {
    type Saved = (Vec<Part>, usize);

    fn save(&self) -> Self::Saved {
        (self.open.clone(), self.parts.len())
    }

    fn restore(&mut self, (open, parts): Self::Saved) {
        self.open = open;
        self.parts.truncate(parts);
    }

    fn height(&self) -> usize {
        self.open.len()
    }

    fn make_room(&mut self, input: &Input<'_>, at: Position) {
        input.share_before(at.next as usize).make_room(&mut self.parts);
    }

    #[inline(always)]
    fn shift(&mut self, at: Position) {
        self.open.push(Part::terminal(at.next, at.end));
    }

    #[inline(always)]
    fn reduce(&mut self, id: ShapeId, under: usize, at: Position) {
        let (shape, plan) = (self.shapes[usize::from(id.0)], &self.plans[usize::from(id.0)]);
        // An alternative that only passes its child on needs no part, unless it may be the root.
        let is_idle = matches!(plan, Plan { steps: [] | [PlanStep::Child(_)], on_error: None, .. });
        if shape.children == 1 && is_idle && self.open.len() > 1 + under {
            return;
        }
        let to = self.open.len() - under;
        let from = to - usize::from(shape.children);
        let start = self.open.get(from).map_or(at.next, |first| first.start);
        let end = self.open[..to].last().map_or(0, |last| last.end);
        let part = Part { start, end, first_child: self.parts.len() as u32, children: shape.children, shape: id };
        for &child in &self.open[from..to] {
            self.parts.push(child);
        }
        if under == 0 {
            self.open.truncate(from);
            self.open.push(part);
        } else {
            self.open.drain(from..to);
            self.open.insert(from, part);
        }
    }
}
