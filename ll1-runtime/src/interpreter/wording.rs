//! The words of syntax errors. `parse` and `check` both come here, so they agree.

use alloc::format;
use alloc::string::String;

use super::brackets::Brackets;
use super::expected::Expected;
use super::token::{Role, Token};
use crate::error::{Error, ErrorKind, Quoted, SyntaxError, verbatim};
use crate::external::LexError;
use crate::lexer::Fault;
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Tables, Terminal};

/// A token that the parser cannot read, and all that bears on the message.
pub(super) struct Rejection<'a> {
    pub(super) tables: &'a Tables,
    pub(super) source: Option<Source<'a>>,
    pub(super) token: Token,
    /// Whether it would chain a `nonassoc` operator.
    pub(super) is_refused: bool,
    pub(super) expected: &'a Expected<'a>,
    pub(super) brackets: &'a Brackets,
    /// What an `extern` lexer said of the token.
    pub(super) lex_error: Option<&'a LexError>,
    /// Whether more input could turn this token, or one before it, into something that fits.
    pub(super) may_grow: bool,
    pub(super) max_depth: usize,
}

impl Rejection<'_> {
    /// The error, with no line and column yet.
    pub(super) fn word(&self) -> SyntaxError {
        let is_end = self.token.terminal == Terminal::EOF;
        let error = match self.token.role {
            Role::Bad(Fault::TooDeep) => return too_deep(self.token.span, self.max_depth),
            Role::Bad(fault) => self.bad_text(fault),
            _ if self.is_refused => {
                let message = "cannot be chained: it is not associative, so the order must be written out";
                Error::new(ErrorKind::UnexpectedToken, self.token.span, format!("{} {message}", self.found()))
            }
            _ => {
                let kind = if is_end { ErrorKind::UnexpectedEnd } else { ErrorKind::UnexpectedToken };
                let bracket = self.brackets.unclosed(self.tables, self.token.terminal, self.expected);
                Error::new(kind, self.token.span, self.instead(&self.found())).inside(bracket)
            }
        };
        error.expecting(self.expected.names(), is_end || self.may_grow)
    }

    fn text(&self) -> &[u8] {
        self.source.map_or(&[], |source| &source.bytes()[self.token.span.start..self.token.span.end])
    }

    fn found(&self) -> String {
        let name = self.tables.name(self.token.terminal);
        match self.token.terminal {
            Terminal::EOF => "end of input".into(),
            _ if name.starts_with('"') || self.source.is_none() => name.into(),
            _ => format!("{name} {}", Quoted(self.text())),
        }
    }

    fn instead(&self, found: &str) -> String {
        match self.expected.phrase() {
            phrase if phrase.is_empty() => format!("unexpected {found}"),
            phrase => format!("expected {phrase}, found {found}"),
        }
    }

    fn bad_text(&self, fault: Fault) -> SyntaxError {
        let (mut span, text) = (self.token.span, verbatim(self.text()));
        let (kind, message) = match (fault, self.source) {
            (_, None) => (ErrorKind::BadCharacter, self.lex_error.map(LexError::message).unwrap_or_default()),
            (Fault::Unterminated, _) => (ErrorKind::Unterminated, format!("unterminated token {text}")),
            (Fault::NothingToPop, _) => (ErrorKind::UnexpectedToken, format!("{text} closes nothing")),
            (Fault::BadLength, _) => {
                let message = "gave a length that is out of range or splits a character";
                (ErrorKind::BadCharacter, format!("the scanner function for {text} {message}"))
            }
            (Fault::Malformed, Some(source)) => {
                let message = match character_at(source, span.end) {
                    b"\n" | b"\r" => format!("the line ends inside the token {text}"),
                    next => format!("malformed token: {text} cannot go on with {}", Quoted(next)),
                };
                (ErrorKind::BadCharacter, message)
            }
            (_, Some(source)) => {
                let character = character_at(source, span.start);
                span.end = span.start + character.len();
                (ErrorKind::BadCharacter, self.instead(&format!("character {}", Quoted(character))))
            }
        };
        Error::new(kind, span, message)
    }
}

fn character_at(source: Source<'_>, at: usize) -> &[u8] {
    let width = match source {
        Source::Str(text) => text.get(at..).and_then(|rest| rest.chars().next()).map_or(0, char::len_utf8),
        Source::Bytes(_) => 1,
    };
    source.bytes().get(at..at + width).unwrap_or_default()
}

pub(super) fn too_deep(span: Span, max_depth: usize) -> SyntaxError {
    Error::new(ErrorKind::TooDeep, span, format!("nested too deep: the limit is {max_depth} levels"))
}
