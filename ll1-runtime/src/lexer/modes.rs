//! The stack of lexer modes. It is a linked list in an arena, so that recovery can go back to an earlier stack at once.

use alloc::vec::Vec;

use super::lexicon::Mode;
use super::{Lexer, ScannedKind};
use crate::span::Span;
use crate::tables::Terminal;

/// The modes that were open at some point: how many entries the arena had, up to the innermost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark(u32);

#[derive(Clone, Copy, Debug)]
struct OpenMode {
    mode: Mode,
    opener: (Option<Terminal>, Span),
    /// How many modes are open, this one included.
    depth: usize,
    below: Mark,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Modes {
    pub(super) current: Mode,
    top: Mark,
    /// The entries up to this one outlive their `pop`, since a mark may name them.
    kept: Mark,
    arena: Vec<OpenMode>,
}

impl Modes {
    #[inline]
    fn innermost(&self) -> Option<&OpenMode> {
        self.arena.get((self.top.0 as usize).wrapping_sub(1))
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.innermost().map_or(0, |open| open.depth)
    }

    pub(super) fn push(&mut self, mode: Mode, kind: ScannedKind, span: Span) {
        let terminal = if let ScannedKind::Token(terminal) = kind { Some(terminal) } else { None };
        self.arena.truncate(self.top.0.max(self.kept.0) as usize);
        self.arena.push(OpenMode { mode, opener: (terminal, span), depth: self.depth() + 1, below: self.top });
        (self.current, self.top) = (mode, Mark(self.arena.len() as u32));
    }

    /// Returns to the mode before, if there is one.
    pub(super) fn pop(&mut self) -> Option<()> {
        self.go_to(self.innermost()?.below);
        Some(())
    }

    #[inline]
    fn go_to(&mut self, mark: Mark) {
        self.top = mark;
        self.current = self.innermost().map_or(Mode::default(), |open| open.mode);
    }
}

impl Lexer<'_> {
    /// The mode of the next [`scan`](Self::scan).
    #[inline]
    pub fn mode(&self) -> Mode {
        self.modes.current
    }

    /// What opened that mode, unless it is the outermost: a token or else a skip, and its span.
    #[inline]
    pub fn opener(&self) -> Option<(Option<Terminal>, Span)> {
        self.modes.innermost().map(|open| open.opener)
    }

    /// The open modes, to [`rewind`](Self::rewind) to.
    #[inline]
    pub fn mark(&mut self) -> Mark {
        self.modes.kept.0 = self.modes.kept.0.max(self.modes.top.0);
        self.modes.top
    }

    /// Gets ready to scan at offset `at` again, where `mark` was taken.
    #[inline]
    pub fn rewind(&mut self, mark: Mark, at: usize) {
        self.modes.go_to(mark);
        self.unfinished.take_if(|unfinished| unfinished.1 >= at);
        self.attempt.take_if(|attempt| attempt.span.start >= at);
    }
}
