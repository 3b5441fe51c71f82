//! The derivation of a sentence in the written grammar, groups included, in two flat arrays.

use alloc::vec::Vec;
use core::ops::Range;

use super::stepper::{Outcome, Stepped, Stepper};
use super::token::{Packed, Role, Token, Tokens, narrow};
use crate::span::Span;
use crate::tables::{Item, Op, Setup, ShapeId, Shapes, Tables, Terminal};

/// A terminal or an alternative in a derivation.
///
/// It covers the tokens `start..end`. If it is empty, `start` is the token after it and `end` follows the token before
/// it, so that a parent always takes the `start` of its first child and the `end` of its last.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub(crate) start: u32,
    pub(crate) end: u32,
    first_child: u32,
    children: u16,
    shape: ShapeId,
}

impl Part {
    const TERMINAL: ShapeId = ShapeId(u16::MAX);

    #[inline]
    pub(crate) fn terminal(start: u32, end: u32) -> Part {
        Part { start, end, first_child: 0, children: 0, shape: Part::TERMINAL }
    }

    /// The alternative, unless this is a terminal.
    #[inline]
    pub(crate) fn shape(self) -> Option<ShapeId> {
        (self.shape != Part::TERMINAL).then_some(self.shape)
    }

    /// Where its children are in [`Derivation::parts`].
    #[inline]
    pub(crate) fn children(self) -> Range<usize> {
        self.first_child as usize..self.first_child as usize + usize::from(self.children)
    }

    /// Whether it covers no token. `EOF` is not one.
    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.start >= self.end
    }
}

#[derive(Clone)]
pub(crate) struct Derivation {
    pub(super) tokens: Tokens,
    pub(super) parts: Vec<Part>,
}

impl Derivation {
    /// The derivation of `tokens`, unless they are no sentence.
    pub(super) fn new(tables: &Tables, shapes: &Shapes, mut tokens: Tokens, setup: Setup) -> Option<Self> {
        narrow(tokens.list.len());
        let parts = Vec::with_capacity(tokens.list.len());
        let mut deriver =
            Deriver { tables, shapes, tokens: &mut tokens.list, next: 0, end: 0, open: Vec::new(), parts };
        deriver.run(setup)?;
        Some(Derivation { parts: deriver.parts, tokens })
    }

    /// The derivation of tokens that recovery has made a sentence.
    pub(super) fn of_repaired(tables: &Tables, shapes: &Shapes, tokens: Tokens, setup: Setup) -> Self {
        let unlimited = Setup { max_depth: usize::MAX, ..setup };
        Derivation::new(tables, shapes, tokens, unlimited).expect("repaired tokens are a sentence")
    }

    /// Frees all but the tokens.
    pub(crate) fn drop_parts(&mut self) {
        self.parts = Vec::new();
        self.tokens.list.shrink_to_fit();
    }

    /// How many tokens there are. The last is `EOF`.
    #[inline]
    pub(crate) fn token_count(&self) -> u32 {
        self.tokens.list.len() as u32
    }

    #[inline]
    pub(crate) fn token(&self, at: u32) -> Token {
        self.tokens.get(at as usize)
    }

    /// How many parts there are. Each comes after its children, and the root is the last.
    #[inline]
    pub(crate) fn part_count(&self) -> usize {
        self.parts.len()
    }

    #[inline]
    pub(crate) fn part(&self, index: usize) -> Part {
        self.parts[index]
    }

    pub(crate) fn root(&self) -> Part {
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
    pub(crate) fn span(&self, part: Part) -> Span {
        let end = self.token_before(part.end).map_or(0, |token| token.span.end);
        Span { start: if part.is_empty() { end } else { self.token(part.start).span.start }, end }
    }
}

struct Deriver<'a> {
    tables: &'a Tables,
    shapes: &'a Shapes,
    tokens: &'a mut [Packed],
    /// The lookahead token.
    next: u32,
    /// One past the last token read.
    end: u32,
    /// The parts that have no parent yet.
    open: Vec<Part>,
    parts: Vec<Part>,
}

impl Deriver<'_> {
    fn run(&mut self, setup: Setup) -> Option<()> {
        let (tables, mut stepper) = (self.tables, Stepper::<true>::new(Item::call(setup.entry)));
        for next in 0..self.tokens.len() {
            let token = self.tokens[next];
            if !token.is_significant() {
                continue;
            }
            self.next = next as u32;
            match stepper.read(tables, token.terminal, |stepped| self.observe(stepped)) {
                Outcome::Reads | Outcome::Passes => {}
                _ if token.role == Role::Forced => self.invent(stepper.force(tables)),
                _ => return None,
            }
        }
        self.parts.push(self.open[0]);
        narrow(self.parts.len());
        (stepper.deepest as usize <= setup.max_depth).then_some(())
    }

    #[inline(always)]
    fn observe(&mut self, stepped: Stepped) {
        match stepped {
            Stepped::Ran(Op::Match(terminal)) => {
                if terminal != Terminal::EOF {
                    self.end = self.next + 1;
                }
                self.open.push(Part::terminal(self.next, self.end));
            }
            Stepped::Ran(Op::Reduce { shape, under }) => self.reduce(shape, under.into()),
            _ => {}
        }
    }

    /// Observes a step that recovery has forced. If it matches a terminal, the lookahead becomes that terminal.
    #[cold]
    fn invent(&mut self, stepped: Stepped) {
        let token = &mut self.tokens[self.next as usize];
        match stepped {
            Stepped::Ran(Op::Match(Terminal::EOF)) => {}
            Stepped::Ran(Op::Match(terminal)) => (token.terminal, token.role) = (terminal, Role::Guessed),
            _ => {}
        }
        self.observe(stepped);
    }

    #[inline(always)]
    fn reduce(&mut self, shape: ShapeId, under: usize) {
        let children = self.shapes.shapes[usize::from(shape.0)].children;
        let to = self.open.len() - under;
        let from = to - usize::from(children);
        let start = self.open.get(from).map_or(self.next, |first| first.start);
        let end = self.open[..to].last().map_or(0, |last| last.end);
        let part = Part { start, end, first_child: self.parts.len() as u32, children, shape };
        self.parts.extend(self.open[from..to].iter().copied());
        if under == 0 {
            self.open.truncate(from);
            self.open.push(part);
        } else {
            self.open.drain(from..to);
            self.open.insert(from, part);
        }
    }
}
