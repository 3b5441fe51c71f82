//! Tokens from the user's own lexer.

use alloc::format;
use alloc::string::String;
use core::fmt::Debug;

use crate::span::Span;

/// An item of the iterator that `parse_tokens` takes, for a grammar whose `extern` tokens are of type `Tok`.
///
/// | Item | As given by |
/// | --- | --- |
/// | `(Result<Tok, E>, S)` | `logos`'s `spanned()` |
/// | `(Tok, S)`, `Result<(Tok, S), E>` | a lexer written by hand |
/// | `(usize, Tok, usize)`, `Result<(usize, Tok, usize), E>` | a lexer written for `lalrpop` |
///
/// `S` is a `Range<usize>` or a [`Span`]. `E` is any `Debug` type, since `logos`'s `()` has no `Display`. A string
/// becomes the whole message, so map an error with `to_string` to word it yourself.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `{Tok}` with its span",
    note = "give `(token, span)`, `(Result<token, E>, span)`, `Result<(token, span), E>` or `(start, token, end)`"
)]
pub trait TokenItem<Tok> {
    /// The token or the lexer's error, and its span. `previous_end` places an error that has no span of its own.
    #[doc(hidden)]
    fn split(self, previous_end: usize) -> (Result<Tok, LexError>, Span);
}

/// An error from the user's lexer, in words.
#[derive(Clone, Debug)]
pub struct LexError(String);

impl LexError {
    #[cold]
    fn new(error: &dyn Debug) -> Self {
        let debug = format!("{error:?}");
        LexError(match debug.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(literal) => unescaped(literal),
            None if debug == "()" => "unrecognised input".into(),
            None => format!("unrecognised input: {debug}"),
        })
    }

    pub(crate) fn message(&self) -> &str {
        &self.0
    }
}

/// The inside of a string literal, without the escapes of its quotes and backslashes.
fn unescaped(literal: &str) -> String {
    let (mut text, mut characters) = (String::new(), literal.chars().peekable());
    while let Some(character) = characters.next() {
        text.push(characters.next_if(|&next| character == '\\' && matches!(next, '"' | '\\')).unwrap_or(character));
    }
    text
}

impl<Tok, S: Into<Span>> TokenItem<Tok> for (Tok, S) {
    #[inline]
    fn split(self, _: usize) -> (Result<Tok, LexError>, Span) {
        (Ok(self.0), self.1.into())
    }
}

impl<Tok, E: Debug, S: Into<Span>> TokenItem<Tok> for (Result<Tok, E>, S) {
    #[inline]
    fn split(self, _: usize) -> (Result<Tok, LexError>, Span) {
        (self.0.map_err(|error| LexError::new(&error)), self.1.into())
    }
}

impl<Tok> TokenItem<Tok> for (usize, Tok, usize) {
    #[inline]
    fn split(self, _: usize) -> (Result<Tok, LexError>, Span) {
        (Ok(self.1), Span { start: self.0, end: self.2 })
    }
}

impl<Tok, Item: TokenItem<Tok>, E: Debug> TokenItem<Tok> for Result<Item, E> {
    #[inline]
    fn split(self, previous_end: usize) -> (Result<Tok, LexError>, Span) {
        match self {
            Ok(item) => item.split(previous_end),
            Err(error) => (Err(LexError::new(&error)), Span { start: previous_end, end: previous_end }),
        }
    }
}
