//! A `logos` lexer, and the layout pass over it that turns line breaks and indentation into tokens.

use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;

use logos::{Lexer, Logos};

/// A token. Only [`tokens`] gives `Indent` and `Dedent`.
#[derive(Clone, Copy, Debug, Logos, PartialEq)]
#[logos(error = LexError, skip r"[ \t]+", skip(r"#[^\r\n]*", allow_greedy = true))]
pub enum Token<'input> {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'input str),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().map_err(|_| LexError::TooLarge))]
    Number(i64),
    #[regex("if|else|while|print|[-+*%<=:()]|==", priority = 10)]
    Symbol(&'input str),
    #[regex(r"\n|\r\n?")]
    Newline,
    Indent,
    Dedent,
}

/// Why some text is not a token.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LexError {
    #[default]
    BadCharacter,
    TooLarge,
    BadIndentation,
}

impl fmt::Display for LexError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            LexError::BadCharacter => "unexpected character",
            LexError::TooLarge => "number too large",
            LexError::BadIndentation => "the indentation matches no enclosing block",
        })
    }
}

type Spanned<'input> = (Result<Token<'input>, LexError>, Range<usize>);

/// The tokens of `source`. Each line that holds any ends in `Newline`, and each `Indent` has its `Dedent`.
pub fn tokens(source: &str) -> impl Iterator<Item = Spanned<'_>> {
    let mut lexer = Token::lexer(source);
    if source.starts_with('\u{feff}') {
        lexer.bump('\u{feff}'.len_utf8());
    }
    Layout { line_start: Some(lexer.span().end), lexer, blocks: Vec::new(), ready: VecDeque::new() }
}

struct Layout<'input> {
    lexer: Lexer<'input, Token<'input>>,
    /// Where the current line starts, until it has had a token.
    line_start: Option<usize>,
    /// The indentation of each open block. It is compared as text, so a tab needs no width.
    blocks: Vec<&'input str>,
    ready: VecDeque<Spanned<'input>>,
}

impl<'input> Iterator for Layout<'input> {
    type Item = Spanned<'input>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let Some(token) = self.lexer.next() else { return self.close() };
            let span = self.lexer.span();
            let is_newline = token == Ok(Token::Newline);
            let line_start = std::mem::replace(&mut self.line_start, is_newline.then_some(span.end));
            match line_start {
                Some(_) if is_newline => continue,
                Some(start) => self.align(start..span.start),
                None => {}
            }
            self.ready.push_back((token, span));
        }
        self.ready.pop_front()
    }
}

impl<'input> Layout<'input> {
    /// Opens or closes blocks to suit the indentation of a line.
    fn align(&mut self, span: Range<usize>) {
        let indentation = &self.lexer.source()[span.clone()];
        let innermost = self.blocks.last().copied().unwrap_or_default();
        if indentation.len() > innermost.len() && indentation.starts_with(innermost) {
            self.blocks.push(indentation);
            self.ready.push_back((Ok(Token::Indent), span));
        } else if indentation.is_empty() || self.blocks.contains(&indentation) {
            while self.blocks.pop_if(|block| *block != indentation).is_some() {
                self.ready.push_back((Ok(Token::Dedent), span.end..span.end));
            }
        } else {
            self.ready.push_back((Err(LexError::BadIndentation), span));
        }
    }

    /// At the end of the input, ends the last line and then each open block.
    fn close(&mut self) -> Option<Spanned<'input>> {
        let end = self.lexer.source().len();
        let token = match self.line_start.replace(end) {
            None => Token::Newline,
            Some(_) => self.blocks.pop().map(|_| Token::Dedent)?,
        };
        Some((Ok(token), end..end))
    }
}
