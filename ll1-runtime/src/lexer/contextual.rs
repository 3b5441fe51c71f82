//! The scan of a `#[contextual]` grammar, which considers only the skips, the reserved literals and the wanted terminals.
//!
//! Where the plain lexer's token is one of those, it is also the answer here. Only otherwise does the scan need the
//! shorter matches, which `outlook` finds.

use alloc::boxed::Box;

use super::lexicon::Match;
use super::outlook::{Outlook, Outlooks};
use super::{Lexer, Scanned, ScannedKind};
use crate::span::Span;
use crate::tables::{Cells, Terminal};

/// Says whether a terminal can be read next.
pub type Wanted<'a> = &'a mut dyn FnMut(Terminal) -> bool;

/// The tables of a contextual lexer, with its code. So other parsers do not link that code.
#[derive(Debug)]
pub struct Context {
    /// For each match, the match of the best lexeme that it beats, or 0.
    pub(super) runners_up: Cells,
    /// For each terminal, 1 if it is reserved.
    reserved: &'static [u8],
    scan: fn(&mut Lexer<'_>, &Context, usize, Wanted<'_>) -> Scanned,
}

impl Context {
    /// The context with these tables.
    pub const fn new(runners_up: Cells, reserved: &'static [u8]) -> Context {
        Context { runners_up, reserved, scan: |lexer, context, at, wanted| lexer.scan_in_context(context, at, wanted) }
    }
}

impl Lexer<'_> {
    /// Like [`scan`](Self::scan), for a place where the `wanted` terminals can be read. If none of them matches, nor a
    /// skip, it gives what `scan` would.
    #[inline]
    pub fn scan_wanted(&mut self, at: usize, wanted: Wanted<'_>) -> Scanned {
        match &self.lexicon.context {
            None => self.scan(at),
            Some(context) => (context.scan)(self, context, at, wanted),
        }
    }

    fn scan_in_context(&mut self, context: &Context, start: usize, wanted: Wanted<'_>) -> Scanned {
        let length = self.source.bytes().len();
        if start >= length {
            return self.scan(start);
        }
        let mut is_considered = |terminal: Terminal| context.reserved[usize::from(terminal.0)] != 0 || wanted(terminal);
        if !self.has_failed_beyond(start) {
            let run = self.run_with_memo(start);
            let whole = run.longest.filter(|&(_, end)| end == run.stop && end < length);
            if let Some(found) = whole.and_then(|(found, _)| self.best_considered(found, &mut is_considered)) {
                return self.piece(found, Span { start, end: run.stop });
            }
        }
        let mut outlooks: Box<Outlooks> = self.outlooks.take().and_then(|own| own.downcast().ok()).unwrap_or_default();
        let Outlook { ends, state, stop, .. } = outlooks.survey(self, start);
        let (longest, state, stop) = (ends.first().copied(), *state, *stop);
        let best = ends.iter().find_map(|&(found, end)| Some((self.best_considered(found, &mut is_considered)?, end)));
        let falls_back = best.or(longest).is_some_and(|(_, end)| end < stop);
        if falls_back || stop == length {
            let growth = outlooks.growth(self.lexicon, state);
            let could_fit = growth.skip || growth.terminals.iter().any(|&terminal| is_considered(terminal));
            if could_fit && falls_back {
                self.note_attempt(Span { start, end: stop });
            }
            if could_fit && stop == length {
                self.unfinished.get_or_insert((self.mode(), start));
            }
        }
        self.outlooks = Some(outlooks);
        match best.or(longest.filter(|_| !self.is_byte_order_mark(start))) {
            Some((found, end)) => self.piece(found, Span { start, end }),
            None => self.unmatched(start),
        }
    }

    /// The first that is considered of `found` and the lexemes that it beats.
    fn best_considered(&self, mut found: Match, is_considered: Wanted<'_>) -> Option<Match> {
        loop {
            match self.lexicon.kind(found) {
                ScannedKind::Token(terminal) if !is_considered(terminal) => found = self.lexicon.runner_up(found)?,
                _ => return Some(found),
            }
        }
    }
}
