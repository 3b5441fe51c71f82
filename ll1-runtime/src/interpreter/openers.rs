//! The brackets and keywords that are open, for an error to point at.
//!
//! Where a closer is missing, the parser pairs each later one with an opener too far in, and the outermost is left
//! over. Indentation often shows the slip: a closer stands under the opener around the one that it closes.

use alloc::vec::Vec;

use crate::error::indentation;
use crate::span::Span;
use crate::tables::{Tables, Terminal};

/// How many openers a closer is tried against. A bracket may also be an operator, and never be closed.
const REACH: usize = 8;

/// A token that opened something.
#[derive(Clone, Copy)]
pub(super) struct Opener {
    pub(super) terminal: Terminal,
    pub(super) span: Span,
}

#[derive(Clone, Copy)]
struct Open {
    opener: Opener,
    /// Whether a keyword that could open something has gone on with this instead, as `do` does with `while`.
    is_continued: bool,
    /// An opener inside this one that seems to have taken this one's closer.
    suspect: Option<Opener>,
}

pub(super) struct Openers<'a> {
    tables: &'a Tables,
    /// The input, if it is text.
    text: &'a [u8],
    /// A bit for each terminal that may open a pair, and for each that may close one, by its number modulo 64.
    opening: u64,
    closing: u64,
    previous: Terminal,
    open: Vec<Open>,
}

impl<'a> Openers<'a> {
    #[inline(never)]
    pub(super) fn new(tables: &'a Tables, text: &'a [u8]) -> Self {
        let (opening, closing) =
            tables.pairs.iter().fold((0, 0), |bits, &(open, close)| (bits.0 | bit(open), bits.1 | bit(close)));
        Openers { tables, text, opening, closing, previous: Terminal::EOF, open: Vec::new() }
    }

    /// Notes a token that the parser has read. One that recovery made up has an empty span.
    #[inline]
    pub(super) fn read(&mut self, terminal: Terminal, span: impl FnOnce() -> Span) {
        if (self.opening | self.closing) & bit(terminal) != 0 {
            self.pair(terminal, span());
        }
        self.previous = terminal;
    }

    #[inline(never)]
    fn pair(&mut self, terminal: Terminal, span: Span) {
        let Tables { pairs, continuations, .. } = *self.tables;
        let reach = if self.closing & bit(terminal) != 0 { REACH } else { 0 };
        let closed = self.open.iter().rev().take(reach).position(|open| has(pairs, open.opener.terminal, terminal));
        if let Some(above) = closed {
            self.open.truncate(self.open.len() - above);
            return self.close(terminal, span);
        }
        if has(continuations, self.previous, terminal) || pairs.iter().all(|pair| pair.0 != terminal) {
            return;
        }
        match self.open.last_mut() {
            Some(open) if !open.is_continued && has(continuations, open.opener.terminal, terminal) => {
                open.is_continued = true
            }
            _ => self.open.push(Open { opener: Opener { terminal, span }, is_continued: false, suspect: None }),
        }
    }

    /// Closes the innermost opener, and passes its suspect on unless the indentation agrees.
    fn close(&mut self, closer: Terminal, span: Span) {
        let (Some(inner), Some(outer)) = (self.open.pop(), self.open.last_mut()) else { return };
        if span.is_empty() || !has(self.tables.pairs, outer.opener.terminal, closer) {
            return;
        }
        let text = self.text;
        let blanks = |span: Span| indentation(text, span.start).map(|blanks| blanks.len());
        let own = indentation(text, span.start).filter(|blanks| blanks.end == span.start).map(|blanks| blanks.len());
        if own.is_none() {
            outer.suspect = outer.suspect.or(inner.suspect);
        } else if own != blanks(inner.opener.span) && own == blanks(outer.opener.span) {
            outer.suspect = inner.suspect.or(Some(inner.opener));
        }
    }

    /// A copy that is as good as the whole for the next `tokens` tokens.
    pub(super) fn innermost(&self, tokens: usize) -> Self {
        Openers { open: self.open[self.open.len().saturating_sub(tokens + REACH)..].to_vec(), ..*self }
    }

    /// Whether `terminal` would close the innermost opener.
    pub(super) fn awaits(&self, terminal: Terminal) -> bool {
        self.open.last().is_some_and(|open| has(self.tables.pairs, open.opener.terminal, terminal))
    }

    /// The opener that lacks its closer, if any does.
    pub(super) fn unclosed(&self) -> Option<Opener> {
        self.open.last().map(|open| open.suspect.unwrap_or(open.opener)).filter(|opener| !opener.span.is_empty())
    }
}

#[inline]
fn bit(terminal: Terminal) -> u64 {
    1 << (terminal.0 % 64)
}

#[inline(never)]
#[allow(clippy::manual_contains, reason = "`contains` is unrolled, and every parser links this")]
fn has(pairs: &[(Terminal, Terminal)], first: Terminal, second: Terminal) -> bool {
    pairs.iter().any(|&pair| pair == (first, second))
}
