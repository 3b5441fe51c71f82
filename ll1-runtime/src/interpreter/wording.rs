//! The words of syntax errors. `parse` and `check` both come here, so they agree.

use core::fmt::{self, Display, Formatter};

use super::brackets::Brackets;
use super::expected::Expected;
use super::token::{Role, Token};
use crate::error::{Quoted, SyntaxError, SyntaxKind, Verbatim};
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
        let Token { mut span, terminal, role, .. } = self.token;
        let (is_end, mut bracket) = (terminal == Terminal::EOF, None);
        let kind = match role {
            Role::Bad(Fault::TooDeep) => return too_deep(span, self.max_depth),
            Role::Bad(Fault::Unterminated) => SyntaxKind::Unterminated,
            Role::Bad(Fault::NothingToPop) => SyntaxKind::UnexpectedToken,
            Role::Bad(_) => SyntaxKind::BadCharacter,
            _ if self.is_refused => SyntaxKind::UnexpectedToken,
            _ => {
                bracket = self.brackets.unclosed(self.tables, terminal, self.expected);
                if is_end { SyntaxKind::UnexpectedEnd } else { SyntaxKind::UnexpectedToken }
            }
        };
        if role == Role::Bad(Fault::BadCharacter) && self.source.is_some() {
            span.end = span.start + self.character_at(span.start).len();
        }
        let mut error = SyntaxError::new(kind, span, format_args!("{self}"));
        error.report.set_opened(bracket);
        error.report.incomplete = is_end || self.may_grow;
        self.expected.add_names(&mut error.report.expected);
        error
    }

    #[inline(never)]
    fn bytes(&self, start: usize, end: usize) -> &[u8] {
        self.source.and_then(|source| source.bytes().get(start..end)).unwrap_or_default()
    }

    #[inline(never)]
    fn character_at(&self, at: usize) -> &[u8] {
        let lead = self.bytes(at, at + 1).first().filter(|_| matches!(self.source, Some(Source::Str(_))));
        self.bytes(at, at + lead.map_or(0, |byte| byte.leading_ones() as usize).max(1))
    }

    fn write_found(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (Token { span, terminal, role, .. }, name) = (self.token, self.tables.name(self.token.terminal));
        let (name, text) = match role {
            Role::Bad(_) => ("character", self.character_at(span.start)),
            _ if terminal == Terminal::EOF => return f.write_str("end of input"),
            _ if name.as_bytes().first() == Some(&b'"') || self.source.is_none() => return f.write_str(name),
            _ => (name, self.bytes(span.start, span.end)),
        };
        write!(f, "{name} {}", Quoted(text))
    }
}

impl Display for Rejection<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Span { start, end } = self.token.span;
        let (text, next) = (Verbatim(self.bytes(start, end)), self.character_at(end));
        if let Some(error) = self.lex_error {
            return f.write_str(error.message());
        }
        let (before, after) = match self.token.role {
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
            _ => return write!(f, "expected {}, found ", self.expected).and_then(|()| self.write_found(f)),
        };
        write!(f, "{before}{text}{after}")
    }
}

pub(super) fn too_deep(span: Span, max_depth: usize) -> SyntaxError {
    SyntaxError::new(SyntaxKind::TooDeep, span, format_args!("nested too deep: the limit is {max_depth} levels"))
}
