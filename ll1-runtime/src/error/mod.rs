//! The error of a parse: what went wrong, where, and how it is shown.
//!
//! The interpreter words its errors as `SyntaxError`s, so that it is compiled once whatever the user's error type.

mod failure;
mod glyph;
mod position;
mod render;
mod widths;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};

pub use failure::{Cause, Failure, Message};
pub(crate) use glyph::{Printable, Quoted, Verbatim};
pub(crate) use position::{indentation, locate_all};

use crate::span::Span;
use position::Place;

/// An error that is not the user's own.
pub(crate) struct SyntaxError {
    pub(crate) kind: SyntaxKind,
    pub(crate) report: Box<Report>,
}

/// The kinds of [`ErrorKind`] that hold nothing.
#[derive(Clone, Copy)]
pub(crate) enum SyntaxKind {
    UnexpectedToken,
    UnexpectedEnd,
    BadCharacter,
    Unterminated,
    TooDeep,
}

/// Why a parse failed, and where.
///
/// `E` is the type that the grammar declares with `error`. [`Display`](fmt::Display) gives one line, and
/// [`render`](Self::render) a snippet of the input; both need `E: Display`.
#[derive(Clone, PartialEq, Eq)]
pub struct Error<E = String>(Box<(ErrorKind<E>, Box<Report>)>);

/// The kinds of [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind<E = String> {
    /// A token that cannot stand here.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// Text that is no token, or an error from an `extern` lexer.
    BadCharacter,
    /// The input ends inside a token or a comment.
    Unterminated,
    /// `FromStr` refused the text of a token, with this message.
    InvalidToken(String),
    /// The input nests deeper than `max_depth`, or a value would be higher than `#[max_height]`.
    TooDeep,
    /// An action or a token's block ended in this error.
    User(E),
}

/// The part of an error that does not depend on the user's type. It is boxed, since moving it takes much code.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Report {
    place: Place,
    /// Empty for the user's error, which words itself.
    message: String,
    pub(crate) expected: Vec<&'static str>,
    pub(crate) found: Option<&'static str>,
    /// What opened the construct that is still open.
    opened: Option<(&'static str, Place)>,
    pub(crate) incomplete: bool,
}

impl<E> Error<E> {
    #[inline(never)]
    fn new(kind: ErrorKind<E>, report: Box<Report>) -> Self {
        Error(Box::new((kind, report)))
    }

    fn report(&self) -> &Report {
        &self.0.1
    }

    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind<E> {
        &self.0.0
    }

    /// What went wrong, by value: the way to take back the user's error.
    pub fn into_kind(self) -> ErrorKind<E> {
        self.0.0
    }

    /// The bytes of the input that are at fault. At the end of input it is empty, and stands before any blank last line.
    pub fn span(&self) -> Span {
        self.report().place.span
    }

    /// The line where the span starts, from 1.
    ///
    /// A parser of `extern` tokens sees no text, so this is 0 until [`with_source`](Self::with_source) supplies it.
    pub fn line(&self) -> usize {
        self.report().place.line
    }

    /// The column where the span starts, in characters from 1. It is 0 where [`line`](Self::line) is.
    pub fn column(&self) -> usize {
        self.report().place.column
    }

    /// Exactly the terminals that could have come next, such as `id`, `"+"` and `EOF`.
    ///
    /// It is empty for an error that is not one of syntax.
    pub fn expected(&self) -> &[&'static str] {
        &self.report().expected
    }

    /// The terminal that was met in their place, spelt as they are. Text that is no token gives `None`.
    pub fn found(&self) -> Option<&'static str> {
        self.report().found
    }

    /// The token that opened what is still unclosed, where that may be the cause: a bracket, a keyword such as `do`,
    /// a token that entered a mode, or the start of a token of several lines.
    pub fn opened(&self) -> Option<Span> {
        self.report().opened.map(|(_, place)| place.span)
    }

    /// Whether more input could fix this error.
    pub fn is_incomplete(&self) -> bool {
        self.report().incomplete
    }

    /// Works out the line and column from the text that the span refers to.
    #[must_use]
    pub fn with_source(mut self, source: impl AsRef<[u8]>) -> Self {
        self.0.1.locate(source.as_ref());
        self
    }

    /// Converts the user's error, if this is one, and keeps the rest.
    pub fn map_user<F>(self, convert: impl FnOnce(E) -> F) -> Error<F> {
        let (kind, report) = *self.0;
        let kind = match kind {
            ErrorKind::UnexpectedToken => ErrorKind::UnexpectedToken,
            ErrorKind::UnexpectedEnd => ErrorKind::UnexpectedEnd,
            ErrorKind::BadCharacter => ErrorKind::BadCharacter,
            ErrorKind::Unterminated => ErrorKind::Unterminated,
            ErrorKind::InvalidToken(reason) => ErrorKind::InvalidToken(reason),
            ErrorKind::TooDeep => ErrorKind::TooDeep,
            ErrorKind::User(error) => ErrorKind::User(convert(error)),
        };
        Error::new(kind, report)
    }
}

impl SyntaxError {
    pub(crate) fn span(&self) -> Span {
        self.report.place.span
    }

    /// The name of what it says is still open.
    pub(crate) fn opener(&self) -> Option<&'static str> {
        self.report.opened.map(|(name, _)| name)
    }

    pub(crate) fn new(kind: SyntaxKind, span: Span, wording: fmt::Arguments<'_>) -> Self {
        SyntaxError { kind, report: Report::new(span, wording) }
    }

    /// The same error, for a grammar with any error type.
    pub(crate) fn widen<E>(self) -> Error<E> {
        let kind = match self.kind {
            SyntaxKind::UnexpectedToken => ErrorKind::UnexpectedToken,
            SyntaxKind::UnexpectedEnd => ErrorKind::UnexpectedEnd,
            SyntaxKind::BadCharacter => ErrorKind::BadCharacter,
            SyntaxKind::Unterminated => ErrorKind::Unterminated,
            SyntaxKind::TooDeep => ErrorKind::TooDeep,
        };
        Error::new(kind, self.report)
    }
}

impl Report {
    #[inline(never)]
    fn new(span: Span, wording: fmt::Arguments<'_>) -> Box<Self> {
        let message = written(wording);
        Box::new(Report {
            place: Place::new(span),
            message,
            expected: Vec::new(),
            found: None,
            opened: None,
            incomplete: false,
        })
    }

    /// Notes what is still open.
    pub(crate) fn set_opened(&mut self, opener: Option<(&'static str, Span)>) {
        self.opened = opener.map(|(name, span)| (name, Place::new(span)));
    }

    #[inline(never)]
    fn locate(&mut self, source: &[u8]) {
        self.place.locate(source);
        if let Some((_, opened)) = &mut self.opened {
            opened.locate(source);
        }
    }

    fn places(&mut self) -> impl Iterator<Item = &mut Place> {
        self.opened.iter_mut().map(|(_, place)| place).chain([&mut self.place])
    }
}

/// Like `to_string`, but linked once for all types, and with no panic.
#[inline(never)]
fn written(text: fmt::Arguments<'_>) -> String {
    let mut out = String::new();
    // Only a `Display` of the user's can fail, and what it wrote is still worth showing.
    let _ = out.write_fmt(text);
    out
}

impl<E: fmt::Display> Error<E> {
    /// What went wrong, in one line, with no position and no control characters.
    pub fn message(&self) -> String {
        written(format_args!("{}", Printable(self.wording())))
    }

    fn wording(&self) -> &dyn fmt::Display {
        match self.kind() {
            ErrorKind::User(error) => error,
            _ => &self.report().message,
        }
    }

    /// The message over a snippet of `source` with a caret, in the style of rustc. It does not end in a newline.
    ///
    /// `source` is the text or bytes that were parsed. A long line is cut down to the part around the error.
    pub fn render(&self, source: impl AsRef<[u8]>, file_name: impl fmt::Display) -> String {
        let (report, message) = (self.report(), self.wording());
        let snippet = render::Snippet { report, message, source: source.as_ref(), file_name: &file_name };
        written(format_args!("{snippet}"))
    }
}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.report().place, Printable(self.wording()))?;
        match &self.report().opened {
            Some((name, place)) => write!(f, " (the {name} at {place} is still open)"),
            None => Ok(()),
        }
    }
}

impl<E: fmt::Debug> fmt::Debug for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { place, message, .. } = self.report();
        write!(f, "{:?} at {place}", self.kind())?;
        if message.is_empty() { Ok(()) } else { write!(f, ": {}", Printable(message)) }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for Error<E> {}
