//! One token of lookahead over a `logos` lexer, for the hand-written parsers.

use logos::{Lexer, Logos};

/// The tokens of a hand-written parser.
pub trait Kind<'a>: Logos<'a, Source = str, Extras = ()> + Copy + PartialEq {
    /// Stands for the end of the input.
    const END: Self;
    /// Stands for text that is no token.
    const BAD: Self;
}

/// A lexer and its current token.
pub struct Cursor<'a, T: Kind<'a>> {
    lexer: Lexer<'a, T>,
    pub token: T,
}

impl<'a, T: Kind<'a>> Cursor<'a, T> {
    pub fn new(text: &'a str) -> Self {
        let mut cursor = Cursor { lexer: Lexer::new(text), token: T::END };
        cursor.advance();
        cursor
    }

    /// Moves to the next token, and gives the text of the one it leaves.
    #[inline]
    pub fn advance(&mut self) -> &'a str {
        let text = self.lexer.slice();
        self.token = self.lexer.next().map_or(T::END, |token| token.unwrap_or(T::BAD));
        text
    }

    /// Moves past the current token if it is `token`.
    #[inline]
    pub fn eat(&mut self, token: T) -> bool {
        self.expect(token).is_some()
    }

    /// The text of the current token, which must be `token`.
    #[inline]
    pub fn expect(&mut self, token: T) -> Option<&'a str> {
        (self.token == token).then(|| self.advance())
    }

    /// Items up to and including `close`.
    #[inline]
    pub fn until<I>(&mut self, close: T, item: impl Fn(&mut Self) -> Option<I>) -> Option<Vec<I>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
        }
        Some(items)
    }

    /// Items with `separator` between them, up to and including `close`.
    #[inline]
    pub fn list<I>(&mut self, separator: T, close: T, item: impl Fn(&mut Self) -> Option<I>) -> Option<Vec<I>> {
        let mut items = Vec::new();
        if self.token != close {
            items.push(item(self)?);
            while self.eat(separator) {
                items.push(item(self)?);
            }
        }
        self.expect(close)?;
        Some(items)
    }
}

/// The tokens of `text` as lalrpop takes them.
#[cfg(feature = "peers")]
pub fn triples<'a, T: Kind<'a>>(text: &'a str) -> impl Iterator<Item = (usize, T, usize)> {
    Lexer::new(text).spanned().map(|(token, span)| (span.start, token.unwrap_or(T::BAD), span.end))
}
