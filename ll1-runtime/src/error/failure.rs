//! How generated code reports that an action or a conversion failed.

use alloc::string::{String, ToString};
use core::fmt::{self, Display, Formatter};

use super::{Error, ErrorKind, Quoted, Report, written};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Tables, Terminal};

/// An error from the user's code, not yet worded.
#[derive(Debug)]
pub struct Failure<E> {
    /// The input that it is about.
    pub span: Span,
    /// What failed.
    pub cause: Cause<E>,
}

/// The cause of a [`Failure`].
#[derive(Debug)]
pub enum Cause<E> {
    /// A block ended in this error.
    User(E),
    /// `FromStr` refused a token.
    InvalidToken {
        /// The kind of token.
        terminal: Terminal,
        /// The error from `FromStr`, if its type can be displayed.
        reason: Option<String>,
    },
    /// An action's result would be higher than it may be.
    TooHigh {
        /// The grammar's `#[max_height]`.
        limit: u32,
    },
}

/// What `?` converts to in a grammar that declares no `error`.
#[derive(Debug)]
pub struct Message(pub String);

impl<T: Display> From<T> for Message {
    #[cold]
    fn from(error: T) -> Self {
        Message(error.to_string())
    }
}

impl<E> Failure<E> {
    /// The error for the caller of the parser. `extern` tokens have no `source`.
    #[cold]
    pub fn locate(self, tables: &Tables, source: Option<Source<'_>>) -> Error<E> {
        let mut error = self.word(tables, source);
        if let Some(source) = source {
            error.0.1.locate(source.bytes());
        }
        error
    }

    /// The error, with no line and column yet.
    pub(crate) fn word(self, tables: &Tables, source: Option<Source<'_>>) -> Error<E> {
        let Failure { span, cause } = self;
        let (kind, report) = match cause {
            Cause::User(error) => (ErrorKind::User(error), Report::new(span, format_args!(""))),
            Cause::TooHigh { limit } => (
                ErrorKind::TooDeep,
                Report::new(span, format_args!("nested or chained too deep: the limit is {limit} levels")),
            ),
            Cause::InvalidToken { terminal, reason } => {
                let text = source.and_then(|source| source.bytes().get(span.start..span.end));
                let message = Invalid {
                    name: tables.name(terminal),
                    called: tables.called(terminal),
                    text,
                    reason: reason.as_deref(),
                };
                let report = Report::new(span, format_args!("{message}"));
                let reason = reason.unwrap_or_else(|| written(format_args!("{}", report.message.as_str())));
                (ErrorKind::InvalidToken(reason), report)
            }
        };
        Error::new(kind, report)
    }
}

/// The message for a token that `FromStr` refused.
struct Invalid<'a> {
    name: &'a str,
    /// Its label, or else its name.
    called: &'a str,
    text: Option<&'a [u8]>,
    reason: Option<&'a str>,
}

impl Display for Invalid<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.text.map(Quoted) {
            Some(text) if self.called != self.name => write!(f, "{text} is not valid as {}", self.called),
            Some(text) => write!(f, "invalid {} {text}", self.name),
            None => write!(f, "invalid {}", self.name),
        }?;
        self.reason.map_or(Ok(()), |reason| write!(f, ": {reason}"))
    }
}
