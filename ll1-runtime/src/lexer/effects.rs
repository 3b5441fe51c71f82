//! What a match may do besides yielding its terminal: run a scanner function, and change the mode.

use super::{Fault, Lexer, Mode, Scanned, ScannedKind};
use crate::source::Source;
use crate::span::Span;
use crate::tables::Terminal;

/// A change of mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// None.
    Stay,
    /// Enters a mode.
    Push(Mode),
    /// Enters a mode that has only skips, and takes all up to its `Pop` as part of the match.
    Skim(Mode),
    /// Returns to the mode before.
    Pop,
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
    /// What it does to the mode.
    pub switch: Switch,
}

/// A lexer's effects, with the code that carries them out. So a parser with none does not link that code.
#[derive(Debug)]
pub struct Effects {
    list: &'static [Effect],
    pub(super) finish: fn(&mut Lexer<'_>, Option<Terminal>, usize, Span) -> Scanned,
}

impl Effects {
    /// The effects in `list`, unless it is empty.
    pub const fn new(list: &'static [Effect]) -> Option<Self> {
        if list.is_empty() {
            return None;
        }
        Some(Effects { list, finish: |lexer, terminal, effect, span| lexer.finish(terminal, effect, span) })
    }
}

impl Lexer<'_> {
    /// Completes a match that has an effect: runs its scanner, then its switch.
    #[inline(never)]
    pub fn finish(&mut self, terminal: Option<Terminal>, effect: usize, mut span: Span) -> Scanned {
        let Effect { scanner, switch } = self.lexicon.effects.as_ref().map_or(&[][..], |effects| effects.list)[effect];
        let scanned = scanner.map_or(Ok(()), |scanner| self.extend(scanner, &mut span));
        let kind = match scanned.and_then(|()| self.switch(switch, &mut span)) {
            Ok(()) => terminal.map_or(ScannedKind::Skipped, ScannedKind::Token),
            Err(fault) => ScannedKind::Fault(fault),
        };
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

    fn switch(&mut self, switch: Switch, span: &mut Span) -> Result<(), Fault> {
        match switch {
            Switch::Stay => {}
            Switch::Push(_) | Switch::Skim(_) if self.modes.depth >= self.max_depth => return Err(Fault::TooDeep),
            Switch::Push(mode) => self.modes.push(mode),
            Switch::Skim(mode) => self.skim(mode, span)?,
            Switch::Pop => self.modes.pop().ok_or(Fault::NothingToPop)?,
        }
        Ok(())
    }

    /// Moves the end of `span` past the skips of `mode`. It stops short of a fault, which the next scan finds again.
    fn skim(&mut self, mode: Mode, span: &mut Span) -> Result<(), Fault> {
        let (depth, unfinished, mut outcome) = (self.modes.depth, self.unfinished, Ok(()));
        self.modes.push(mode);
        while self.modes.depth > depth {
            let piece = self.scan(span.end);
            match piece.kind {
                ScannedKind::Skipped => {}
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
