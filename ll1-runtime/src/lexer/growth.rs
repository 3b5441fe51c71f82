//! What a piece of text could have become, for the messages about input that stops short.

use alloc::vec;
use alloc::vec::Vec;

use super::lexicon::{Lexicon, Match, State};
use super::{Fault, Lexer, Mode, ScannedKind};
use crate::span::Span;
use crate::tables::Terminal;

/// What a text could become with more text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Growth {
    /// These terminals, each once.
    pub terminals: Vec<Terminal>,
    /// Skipped text.
    pub skip: bool,
}

impl Growth {
    #[inline(never)]
    fn add(&mut self, kind: ScannedKind) {
        let ScannedKind::Token(terminal) = kind else { return self.skip = true };
        if !self.terminals.contains(&terminal) {
            self.terminals.push(terminal);
        }
    }
}

/// A run of the automaton that failed, so that the lexer fell back on a shorter match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    /// The mode that it ran in.
    pub mode: Mode,
    /// What it read. The character after that, or the end of input, made it fail.
    pub span: Span,
}

impl Lexer<'_> {
    /// The mode and start of the first piece scanned that more input could make longer.
    ///
    /// In `a /* b`, with `/` and `*` as tokens, that is the `/`, which could yet begin a comment.
    pub fn unfinished(&self) -> Option<(Mode, usize)> {
        self.unfinished
    }

    /// Of the attempts so far, the first of those that got furthest.
    pub fn furthest_attempt(&self) -> Option<Attempt> {
        self.attempt
    }

    /// What an attempt would have become, had the text gone on otherwise.
    #[cold]
    pub fn aims(&self, attempt: Attempt) -> Growth {
        self.lexicon.growth(self.run(attempt.mode, attempt.span.start).state)
    }

    /// What the text from `at` to the end of input could become in `mode`, given at least one more character.
    #[cold]
    pub fn growth(&self, mode: Mode, at: usize) -> Growth {
        let run = self.run(mode, at);
        let reaches_end = run.stop == self.source.bytes().len();
        let mut growth = if reaches_end { self.lexicon.growth(run.state) } else { Growth::default() };
        let Some((found, end)) = run.longest else { return growth };
        let Some((effects, effect)) = self.lexicon.effect(found) else { return growth };
        let (mut trial, kind) = (Lexer::new(self.lexicon, self.source, self.max_depth), self.lexicon.kind(found));
        let finished = (effects.finish)(&mut trial, kind, effect, Span { start: at, end });
        if finished.kind == ScannedKind::Fault(Fault::Unterminated) {
            growth.add(kind);
        }
        growth
    }

    #[inline]
    pub(super) fn note_attempt(&mut self, span: Span) {
        if self.attempt.is_none_or(|furthest| furthest.span.end < span.end) {
            self.attempt = Some(Attempt { mode: self.mode(), span });
        }
    }
}

impl Lexicon {
    /// Whether another character could change what matches.
    #[inline(never)]
    pub(super) fn can_grow(&self, state: State) -> bool {
        self.is_test(state) || (0..self.class_count).any(|class| self.next(state, class).0 != 0)
    }

    /// What the text that leads to `from` could match with more after it.
    #[inline(never)]
    pub(super) fn growth(&self, from: State) -> Growth {
        const BOTTOM: usize = usize::MAX;
        let mut growth = Growth::default();
        // A stack threaded through the states: each names the one under it, and has 0 until it is reached.
        let mut under = vec![0; self.state_count()];
        let (mut state, mut top) = (from, BOTTOM);
        loop {
            for class in 0..self.class_count {
                if self.is_test(state) {
                    self.add_matches(self.matched_before(state, class), &mut growth);
                }
                let next = self.next(state, class).0;
                if let (1.., Some(link @ 0)) = (next, under.get_mut(next)) {
                    (*link, top) = (top, next);
                }
            }
            let Some(&link) = under.get(top) else { return growth };
            (state, top) = (State(top), link);
            self.add_matches(self.matched_before(state, self.class_count), &mut growth);
        }
    }

    #[inline(never)]
    fn add_matches(&self, mut best: Option<Match>, growth: &mut Growth) {
        while let Some(found) = best {
            growth.add(self.kind(found));
            best = self.runner_up(found);
        }
    }
}
