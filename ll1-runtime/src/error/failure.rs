//! How generated code reports that an action or a conversion failed.

use alloc::string::{String, ToString};
use core::fmt::Display;

use super::{Error, ErrorKind, Quoted, append};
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
        let error = self.word(tables, source);
        match source {
            Some(source) => error.with_source(source.bytes()),
            None => error,
        }
    }

    /// The error, with no line and column yet.
    pub(crate) fn word(self, tables: &Tables, source: Option<Source<'_>>) -> Error<E> {
        let Failure { span, cause } = self;
        match cause {
            Cause::User(error) => Error::new(ErrorKind::User(error), span, format_args!("")),
            Cause::InvalidToken { terminal, reason } => {
                let text = source.and_then(|source| source.bytes().get(span.start..span.end));
                let message = invalid(tables.name(terminal), text, reason.as_deref());
                let reason = reason.unwrap_or_else(|| message.clone());
                Error::new(ErrorKind::InvalidToken(reason), span, format_args!("{message}"))
            }
        }
    }
}

fn invalid(name: &str, text: Option<&[u8]>, reason: Option<&str>) -> String {
    let mut message = String::new();
    append(&mut message, format_args!("invalid {name}"));
    if let Some(text) = text {
        append(&mut message, format_args!(" {}", Quoted(text)));
    }
    if let Some(reason) = reason {
        append(&mut message, format_args!(": {reason}"));
    }
    message
}
