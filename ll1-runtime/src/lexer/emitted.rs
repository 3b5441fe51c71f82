//! What an emitted lexer is generic over: the form of its result, and the place that it scans for.
//!
//! So one piece of code serves the fast path and the interpreter, and each binary holds only the forms that it calls.

use super::contextual::Wanted;
use super::{Lexer, Scanned, ScannedKind};
use crate::span::Span;
use crate::tables::Terminal;

/// A function that scans as [`Lexer::scan_wanted`] does.
pub type Scan = fn(&mut Lexer<'_>, usize, Wanted<'_>) -> Scanned;

/// The result of an emitted lexer.
pub trait Reading {
    /// Whether errors are worded from it. Then the table lexer must read what ends with the input, to keep up
    /// [`Lexer::unfinished`], and must name the token where nothing fits.
    const IS_EXACT: bool;

    /// The result for a token.
    fn token(terminal: Terminal, span: Span) -> Self;

    /// The result for any piece. `bad` is the terminal after the last.
    fn piece(piece: Scanned, bad: Terminal) -> Self;
}

/// The fast path's: a fault is a terminal that no rule reads.
impl Reading for (Terminal, Span) {
    const IS_EXACT: bool = false;

    #[inline(always)]
    fn token(terminal: Terminal, span: Span) -> Self {
        (terminal, span)
    }

    #[inline(always)]
    fn piece(piece: Scanned, bad: Terminal) -> Self {
        (if let ScannedKind::Token(terminal) = piece.kind { terminal } else { bad }, piece.span)
    }
}

/// The interpreter's.
impl Reading for Scanned {
    const IS_EXACT: bool = true;

    #[inline(always)]
    fn token(terminal: Terminal, span: Span) -> Self {
        Scanned { kind: ScannedKind::Token(terminal), span }
    }

    #[inline(always)]
    fn piece(piece: Scanned, _: Terminal) -> Self {
        piece
    }
}

/// What a contextual lexer asks of the parser.
pub trait Place {
    /// Whether one of some terminals may be wanted: `64 * word + n` for each bit `n`. In doubt, the answer is yes.
    fn may_want(&mut self, word: usize, bits: u64) -> bool;

    /// Whether `terminal` can be read next. The fast path may say yes where a no could only lead to an error.
    fn wants(&mut self, terminal: Terminal) -> bool;

    /// Scans for this place with the table lexer.
    #[inline(always)]
    fn scan(&mut self, lexer: &mut Lexer<'_>, at: usize) -> Scanned {
        lexer.scan_wanted(at, &mut |terminal| self.wants(terminal))
    }
}

/// The place where only this terminal can come.
impl Place for Terminal {
    #[inline(always)]
    fn may_want(&mut self, word: usize, bits: u64) -> bool {
        usize::from(self.0 / 64) == word && bits >> (self.0 % 64) & 1 != 0
    }

    #[inline(always)]
    fn wants(&mut self, terminal: Terminal) -> bool {
        *self == terminal
    }
}

impl Place for Wanted<'_> {
    #[inline(never)]
    fn may_want(&mut self, word: usize, mut bits: u64) -> bool {
        while bits != 0 {
            if self(Terminal(word as u16 * 64 + bits.trailing_zeros() as u16)) {
                return true;
            }
            bits &= bits - 1;
        }
        false
    }

    #[inline(always)]
    fn wants(&mut self, terminal: Terminal) -> bool {
        self(terminal)
    }
}

/// The place for a lexer that is not contextual, and so never asks.
impl Place for () {
    fn may_want(&mut self, _: usize, _: u64) -> bool {
        true
    }

    fn wants(&mut self, _: Terminal) -> bool {
        true
    }
}

/// Whether the bytes on both sides of `at` may belong to word characters.
#[inline(always)]
pub fn may_split_word(input: &[u8], at: usize) -> bool {
    let may_be_word =
        |at| input.get(at).is_some_and(|&byte: &u8| !byte.is_ascii() || byte.is_ascii_alphanumeric() || byte == b'_');
    may_be_word(at) && may_be_word(at.wrapping_sub(1))
}
