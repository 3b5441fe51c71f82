//! The input as the interpreter sees it: tokens that cover it, each with what the parser makes of it.

use alloc::vec::Vec;

use crate::external::{LexError, TokenItem};
use crate::lexer::{Fault, Scanned, ScannedKind};
use crate::span::Span;
use crate::tables::{Tables, Terminal};

/// What stands in [`Token::terminal`] for skipped text, plus one more than the number of its name if it has one.
const SKIP: u16 = 0x8000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) span: Span,
    pub(crate) terminal: Terminal,
    pub(crate) role: Role,
}

/// What the parser makes of a token. The lexer gives the first three, and recovery the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It is read.
    Read,
    /// It is no token.
    Bad(Fault),
    /// It is a `skip`.
    Skipped,
    /// It is left out, and that alone repairs the input.
    Stray,
    /// It is left out on the way to a place where parsing can go on.
    Junk,
    /// It is read, though it is an error: it nests too deep, or chains a `nonassoc` operator.
    Illegal,
    /// It is not in the input, but is the one literal that repairs it.
    Implied,
    /// It is not in the input, and another might have done as well.
    Guessed,
    /// It is not in the input, and stands for one step on the shortest way to the end.
    Forced,
}

impl Role {
    /// Whether it is text that the grammar has no place for.
    pub(crate) fn is_left_out(self) -> bool {
        matches!(self, Role::Bad(_) | Role::Stray | Role::Junk)
    }

    /// Whether recovery made it up.
    pub(crate) fn is_invented(self) -> bool {
        matches!(self, Role::Implied | Role::Guessed | Role::Forced)
    }
}

impl Token {
    #[inline]
    pub(super) fn new(tables: &Tables, Scanned { kind, span }: Scanned) -> Self {
        let (terminal, role) = match kind {
            ScannedKind::Token(terminal) => (terminal, Role::Read),
            ScannedKind::Skipped(name) => (Terminal(SKIP + name.map_or(0, |name| name.0 + 1)), Role::Skipped),
            ScannedKind::Fault(fault) => (tables.bad_text(), Role::Bad(fault)),
        };
        Token { span, terminal, role }
    }

    /// A token of an `extern` lexer, or its error.
    pub(super) fn external(terminal: Terminal, span: Span, is_error: bool) -> Self {
        Token { span, terminal, role: if is_error { Role::Bad(Fault::BadCharacter) } else { Role::Read } }
    }

    /// The number of its name, if it is a named skip.
    #[inline]
    pub(crate) fn skip(self) -> Option<u16> {
        self.terminal.0.checked_sub(SKIP + 1)
    }
}

/// A token as it is stored, in eight bytes. It starts where the one before it ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packed {
    /// Where it ends, in two parts. No input has 2^40 bytes.
    low: u32,
    high: u8,
    pub(crate) role: Role,
    pub(super) terminal: Terminal,
}

impl Packed {
    #[inline]
    pub(super) fn new(end: usize, terminal: Terminal, role: Role) -> Self {
        Packed { low: end as u32, high: (end as u64 >> u32::BITS) as u8, role, terminal }
    }

    /// Skipped text whose kind does not matter.
    #[inline]
    pub(super) fn gap(end: usize) -> Self {
        Packed::new(end, Terminal(SKIP), Role::Skipped)
    }

    #[inline]
    pub(super) fn end(self) -> usize {
        (u64::from(self.high) << u32::BITS | u64::from(self.low)) as usize
    }

    /// Whether the parser is to be shown it.
    #[inline]
    pub(super) fn is_significant(self) -> bool {
        !matches!(self.role, Role::Skipped | Role::Stray | Role::Junk)
    }
}

/// A whole input as tokens, the last of which is `EOF`.
///
/// `extern` tokens need not touch, so each counts as one unit of input, and their real spans are kept apart.
#[derive(Clone, Debug, Default)]
pub struct Tokens {
    pub(crate) list: Vec<Packed>,
    spans: Vec<Span>,
    /// The errors of an `extern` lexer, by [`Tokens::start`].
    lex_errors: Vec<(usize, LexError)>,
}

impl Tokens {
    /// Takes all the items of an `extern` lexer. Also gives the tokens themselves, by [`Last::index`](super::Last).
    pub fn collect<Tok>(
        tables: &Tables,
        items: impl IntoIterator<Item: TokenItem<Tok>>,
        classify: impl Fn(&Tok) -> Terminal,
    ) -> (Tokens, Vec<Option<Tok>>) {
        let (mut tokens, mut payloads, mut end) = (Tokens::default(), Vec::new(), 0);
        for item in items {
            let (token, span) = item.split(end);
            tokens.push_external(tables, token.as_ref().map(&classify), span);
            payloads.push(token.ok());
            end = span.end;
        }
        tokens.list.push(Packed::new(payloads.len(), Terminal::EOF, Role::Read));
        (tokens, payloads)
    }

    fn push_external(&mut self, tables: &Tables, token: Result<Terminal, &LexError>, span: Span) {
        let index = self.spans.len();
        let Token { terminal, role, .. } = Token::external(token.unwrap_or(tables.bad_text()), span, token.is_err());
        self.list.push(Packed::new(index + 1, terminal, role));
        self.spans.push(span);
        self.lex_errors.extend(token.err().map(|error| (index, error.clone())));
    }

    /// Adds a token of text. Any text between it and the last is skipped.
    #[inline]
    pub(super) fn push(&mut self, Token { span, terminal, role }: Token) {
        if self.start(self.list.len()) < span.start {
            self.list.push(Packed::gap(span.start));
        }
        self.list.push(Packed::new(span.end, terminal, role));
    }

    /// How many there are.
    #[inline]
    pub(crate) fn count(&self) -> u32 {
        self.list.len() as u32
    }

    #[inline]
    pub(crate) fn role(&self, at: usize) -> Role {
        self.list[at].role
    }

    /// Where the token `at` starts: an offset, or the number of an `extern` token.
    #[inline]
    pub(crate) fn start(&self, at: usize) -> usize {
        self.list.get(at.wrapping_sub(1)).map_or(0, |before| before.end())
    }

    #[inline(always)]
    pub(super) fn span(&self, at: usize) -> Span {
        let span = Span { start: self.start(at), end: self.list[at].end() };
        if self.spans.is_empty() { span } else { self.external_span(span) }
    }

    /// The span of the `extern` tokens with these `numbers`. For none, it is at the end of the one before.
    fn external_span(&self, numbers: Span) -> Span {
        let end = self.spans.get(numbers.end.wrapping_sub(1)).map_or(0, |last| last.end);
        Span { start: if numbers.is_empty() { end } else { self.spans[numbers.start].start }, end }
    }

    #[inline]
    pub(crate) fn get(&self, at: usize) -> Token {
        Token { span: self.span(at), terminal: self.list[at].terminal, role: self.role(at) }
    }

    pub(super) fn lex_error(&self, at: usize) -> Option<&LexError> {
        let found = self.lex_errors.binary_search_by_key(&self.start(at), |error| error.0);
        found.ok().map(|at| &self.lex_errors[at].1)
    }
}

/// How much of the input has been dealt with: so many bytes or `extern` tokens out of so many.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub(super) done: usize,
    pub(super) all: usize,
}

impl Share {
    /// Grows a list that is nearly full to the length that it is heading for. Doubling it would waste much memory.
    pub(super) fn make_room<T>(self, list: &mut Vec<T>) {
        /// More than a list usually gains between two calls.
        const MARGIN: usize = 256;
        let (len, left) = (list.len(), self.all.saturating_sub(self.done));
        if list.capacity() - len < MARGIN.min(left) {
            let expected = (len as u64).saturating_mul(left as u64) / self.done.max(1) as u64;
            // A short start says little of the rest. And each growth must pay for its copying.
            let more = expected.min(7 * len as u64) as usize + len / 16;
            list.reserve_exact(more + (2 * MARGIN).min(left + left / 2));
        }
    }
}

/// Frees the room left in `list`, if that is worth a copy.
pub(super) fn trim<T>(list: &mut Vec<T>) {
    if list.capacity() - list.len() > list.len() / 8 {
        list.shrink_to_fit();
    }
}

/// An index of tokens or nodes in the form that they are stored in.
#[inline]
pub(super) fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("an input holds fewer than 2^32 tokens and nodes")
}
