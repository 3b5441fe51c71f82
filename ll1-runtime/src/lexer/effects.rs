//! What a match may do besides yielding its terminal: run a scanner function, and change the mode.

use super::{Fault, Lexer, Mode, Scanned, ScannedKind};
use crate::source::Source;
use crate::span::Span;

/// How a match enters a mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// The pieces after it are scanned in the mode.
    Push(Mode),
    /// The mode has only skips, and all up to its `pop` is part of the match.
    Skim(Mode),
}

/// A `then` function, which gets the matched text and the rest of the input.
#[derive(Clone, Copy, Debug)]
pub enum Scanner {
    /// That of an ordinary grammar.
    Str(fn(&str, &str) -> Option<usize>),
    /// That of a `#[bytes]` grammar.
    Bytes(fn(&[u8], &[u8]) -> Option<usize>),
}

/// What a match does besides yielding its terminal.
#[derive(Clone, Copy, Debug)]
pub struct Effect {
    /// What makes it longer.
    pub scanner: Option<Scanner>,
    /// Whether it leaves the open mode.
    pub pops: bool,
    /// The mode that it enters after that.
    pub entry: Option<Entry>,
}

/// A lexer's effects, with the code that carries them out. So a parser with none does not link that code.
#[derive(Debug)]
pub struct Effects {
    list: &'static [Effect],
    pub(super) finish: fn(&mut Lexer<'_>, ScannedKind, usize, Span) -> Scanned,
}

impl Effects {
    /// The effects in `list`, unless it is empty.
    pub const fn new(list: &'static [Effect]) -> Option<Self> {
        if list.is_empty() {
            return None;
        }
        Some(Effects { list, finish: |lexer, kind, effect, span| lexer.finish(kind, effect, span) })
    }
}

impl Lexer<'_> {
    /// Completes a match that has an effect: runs its scanner, then changes the mode.
    #[inline(never)]
    pub fn finish(&mut self, kind: ScannedKind, effect: usize, mut span: Span) -> Scanned {
        let effect = &self.lexicon.effects.as_ref().map_or(&[][..], |effects| effects.list)[effect];
        let scanned = effect.scanner.map_or(Ok(()), |scanner| self.extend(scanner, &mut span));
        let kind =
            scanned.and_then(|()| self.switch(effect, kind, &mut span)).map_or_else(ScannedKind::Fault, |()| kind);
        if kind == ScannedKind::Fault(Fault::Unterminated) {
            self.unfinished.get_or_insert((self.mode(), span.start));
        }
        Scanned { kind, span }
    }

    /// Moves the end of `span` to where `scanner` says.
    fn extend(&self, scanner: Scanner, span: &mut Span) -> Result<(), Fault> {
        let (Span { start, end }, bytes) = (*span, self.source.bytes());
        let more = match (scanner, self.source) {
            (Scanner::Str(scan), Source::Str(text)) => scan(&text[start..end], &text[end..]),
            (Scanner::Str(_), Source::Bytes(_)) => unreachable!("only a `#[bytes]` grammar reads bytes"),
            (Scanner::Bytes(scan), _) => scan(&bytes[start..end], &bytes[end..]),
        };
        let Some(more) = more else {
            span.end = bytes.len();
            return Err(Fault::Unterminated);
        };
        span.end = end.checked_add(more).filter(|&end| self.is_boundary(end)).ok_or(Fault::BadLength)?;
        Ok(())
    }

    fn switch(&mut self, effect: &Effect, kind: ScannedKind, span: &mut Span) -> Result<(), Fault> {
        if effect.pops {
            self.modes.pop().ok_or(Fault::NothingToPop)?;
        }
        let Some(entry @ (Entry::Push(mode) | Entry::Skim(mode))) = effect.entry else { return Ok(()) };
        if self.modes.depth() >= self.max_depth {
            return Err(Fault::TooDeep);
        }
        self.modes.push(mode, kind, *span);
        if entry == Entry::Skim(mode) { self.skim(span) } else { Ok(()) }
    }

    /// Moves the end of `span` past the skips of the open mode. It stops short of a fault, which the next scan finds.
    fn skim(&mut self, span: &mut Span) -> Result<(), Fault> {
        let (depth, unfinished, mut outcome) = (self.modes.depth(), self.unfinished, Ok(()));
        while self.modes.depth() >= depth {
            let piece = self.scan(span.end);
            match piece.kind {
                ScannedKind::Skipped(_) => {}
                // With only skips, the one token is `EOF`.
                ScannedKind::Token(_) | ScannedKind::Fault(Fault::Unterminated) => {
                    outcome = Err(Fault::Unterminated);
                    self.modes.pop();
                }
                ScannedKind::Fault(_) => break,
            }
            span.end = piece.span.end;
        }
        self.unfinished = unfinished;
        outcome
    }
}
