//! The words of syntax errors. `parse` and `check` both come here, so they agree.

use core::fmt::{self, Display, Formatter};

use super::expected::Expected;
use super::openers::Openers;
use super::predict::{Predictor, Stack};
use super::token::{Role, Token};
use crate::error::{Quoted, SyntaxError, SyntaxKind, Verbatim};
use crate::external::LexError;
use crate::lexer::{Attempt, Fault};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Tables, Terminal};

/// A token that the parser cannot read, and what the lexer knows of it.
#[derive(Clone, Copy)]
pub(super) struct Rejection<'a> {
    pub(super) token: Token,
    pub(super) source: Option<Source<'a>>,
    /// What an `extern` lexer said of the token.
    pub(super) lex_error: Option<&'a LexError>,
    /// What opened the lexer's mode: a token or else a skip, and its span.
    pub(super) mode: Option<(Option<Terminal>, Span)>,
    /// Whether more input could turn this token, or one before it, into something that fits.
    pub(super) may_grow: bool,
    pub(super) max_depth: usize,
}

impl<'a> Rejection<'a> {
    pub(super) fn new(token: Token, max_depth: usize) -> Self {
        Rejection { token, source: None, lex_error: None, mode: None, may_grow: false, max_depth }
    }

    /// The error where `stack` meets the token, with no line and column yet.
    pub(super) fn at(self, predictor: &mut Predictor<'_>, stack: Stack, openers: &Openers<'_>) -> SyntaxError {
        let is_refused = predictor.refuses(stack, self.token.terminal);
        let expected = &Expected::of(predictor, stack);
        Wording { rejection: self, tables: predictor.tables, is_refused, expected, openers }.error()
    }

    /// The error for bad text that recovery skips, where nothing in particular is expected.
    pub(super) fn in_passing(self, tables: &Tables, openers: &Openers<'_>) -> SyntaxError {
        Wording { rejection: self, tables, is_refused: false, expected: &Expected::unknown(tables), openers }.error()
    }

    #[inline(never)]
    fn bytes(&self, start: usize, end: usize) -> &'a [u8] {
        self.source.and_then(|source| source.bytes().get(start..end)).unwrap_or_default()
    }

    #[inline(never)]
    fn character_at(&self, at: usize) -> &'a [u8] {
        let lead = self.bytes(at, at + 1).first().filter(|_| matches!(self.source, Some(Source::Str(_))));
        self.bytes(at, at + lead.map_or(0, |byte| byte.leading_ones() as usize).max(1))
    }
}

/// The text of `attempt` as one bad token, if the lexer got further with that than the parser did with `rejected`.
pub(super) fn blamed(attempt: Attempt, rejected: Token, tables: &Tables, source: Source<'_>) -> Option<Token> {
    let span = attempt.span;
    let got_further = match rejected.role {
        Role::Bad(Fault::TooDeep) => false,
        Role::Bad(Fault::Unterminated | Fault::Malformed) => {
            span.start < rejected.span.start && span.end >= rejected.span.end
        }
        _ => span.end > rejected.span.end,
    };
    let fault = if span.end == source.bytes().len() { Fault::Unterminated } else { Fault::Malformed };
    got_further.then_some(Token { span, terminal: tables.bad_text(), role: Role::Bad(fault) })
}

/// All that bears on a message. It displays as the message.
struct Wording<'a> {
    rejection: Rejection<'a>,
    tables: &'a Tables,
    /// Whether the token would chain a `nonassoc` operator.
    is_refused: bool,
    expected: &'a Expected<'a>,
    openers: &'a Openers<'a>,
}

impl Wording<'_> {
    #[inline(never)]
    fn error(&self) -> SyntaxError {
        let rejection = &self.rejection;
        let Token { mut span, terminal, role } = rejection.token;
        let is_end = terminal == Terminal::EOF;
        let kind = match role {
            Role::Bad(Fault::TooDeep) => return too_deep(span, rejection.max_depth),
            Role::Bad(Fault::Unterminated) => SyntaxKind::Unterminated,
            Role::Bad(Fault::NothingToPop) => SyntaxKind::UnexpectedToken,
            Role::Bad(_) => SyntaxKind::BadCharacter,
            _ if is_end => SyntaxKind::UnexpectedEnd,
            _ => SyntaxKind::UnexpectedToken,
        };
        let (mut opened, text) = (self.opened(), rejection.bytes(span.start, span.end));
        if role == Role::Bad(Fault::BadCharacter) && rejection.source.is_some() {
            span.end = span.start + rejection.character_at(span.start).len();
        } else if role == Role::Bad(Fault::Malformed) {
            // A token of several lines is shown where it goes wrong.
            if let Some(first_line) = text.iter().position(|byte| matches!(byte, b'\n' | b'\r')) {
                opened = Some(("token", Span { end: span.start + first_line.max(1), ..span }));
                span = Span { start: span.end, end: span.end + rejection.character_at(span.end).len() };
            }
        }
        let mut error = SyntaxError::new(kind, span, format_args!("{self}"));
        error.report.set_opened(opened);
        error.report.incomplete = is_end || rejection.may_grow;
        error.report.expected = self.expected.names();
        error.report.found = (terminal < self.tables.bad_text()).then(|| self.tables.name(terminal));
        error
    }

    /// The innermost thing that is open, if its being open may be why the token is an error.
    fn opened(&self) -> Option<(&'static str, Span)> {
        let (tables, Token { terminal: found, role, .. }) = (self.tables, self.rejection.token);
        let (is_end, is_bad) = (found == Terminal::EOF, matches!(role, Role::Bad(_)));
        let is_cause = |&(_, closer): &(Terminal, Terminal)| match self.openers.awaits(closer) {
            true => self.expected.contains(closer),
            false => closer == found,
        };
        let is_blamed = !is_bad && !self.is_refused && (is_end || tables.pairs.iter().any(is_cause));
        let paired = self.openers.unclosed().filter(|_| is_blamed);
        match self.rejection.mode.filter(|_| is_end || is_bad) {
            Some((terminal, span)) if paired.is_none_or(|opener| opener.span.start < span.start) => {
                Some((terminal.map_or("text", |terminal| tables.name(terminal)), span))
            }
            _ => paired.map(|opener| (tables.name(opener.terminal), opener.span)),
        }
    }

    fn write_found(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (rejection, Token { span, terminal, role }) = (&self.rejection, self.rejection.token);
        let name = self.tables.called(terminal);
        let (name, text) = match role {
            Role::Bad(_) => ("character", rejection.character_at(span.start)),
            _ if terminal == Terminal::EOF => return f.write_str("end of input"),
            _ if name.as_bytes().first() == Some(&b'"') || rejection.source.is_none() => return f.write_str(name),
            _ => (name, rejection.bytes(span.start, span.end)),
        };
        write!(f, "{name} {}", Quoted(text))
    }
}

impl Display for Wording<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (rejection, Span { start, end }) = (&self.rejection, self.rejection.token.span);
        let (text, next) = (Verbatim(rejection.bytes(start, end)), rejection.character_at(end));
        if let Some(error) = rejection.lex_error {
            return f.write_str(error.message());
        }
        let (before, after) = match rejection.token.role {
            Role::Bad(Fault::Unterminated) => ("unterminated token ", ""),
            Role::Bad(Fault::NothingToPop) => ("", " closes nothing"),
            Role::Bad(Fault::BadLength) => {
                ("the scanner function for ", " gave a length that is out of range or splits a character")
            }
            Role::Bad(Fault::Malformed) if matches!(next, b"\n" | b"\r") => ("the line ends inside the token ", ""),
            Role::Bad(Fault::Malformed) => {
                return write!(f, "malformed token: {text} cannot go on with {}", Quoted(next));
            }
            _ if self.is_refused => {
                self.write_found(f)?;
                return f.write_str(" cannot be chained: it is not associative, so the order must be written out");
            }
            _ if self.expected.is_empty() => return f.write_str("unexpected ").and_then(|()| self.write_found(f)),
            _ => {
                write!(f, "expected {}, found ", self.expected.phrase(self.openers))?;
                return self.write_found(f);
            }
        };
        write!(f, "{before}{text}{after}")
    }
}

pub(super) fn too_deep(span: Span, max_depth: usize) -> SyntaxError {
    SyntaxError::new(SyntaxKind::TooDeep, span, format_args!("nested too deep: the limit is {max_depth} levels"))
}
