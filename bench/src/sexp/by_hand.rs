//! A `logos` lexer under hand-written recursive descent.

use logos::Logos;

use super::ast::Sexp;
use crate::cursor::{Cursor, Kind};

#[derive(Clone, Copy, Debug, Logos, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r";[^\r\n]*", allow_greedy = true))]
enum Token {
    #[regex("[0-9]+")]
    Int,
    #[regex(r"[A-Za-z+\-*/<>=!?_][A-Za-z0-9+\-*/<>=!?_]*")]
    Symbol,
    #[regex(r#""([^"\\]|\\.)*""#)]
    String,
    #[token("#t")]
    True,
    #[token("#f")]
    False,
    #[token("'")]
    Quote,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    End,
    Bad,
}

impl Kind<'_> for Token {
    const END: Self = Token::End;
    const BAD: Self = Token::Bad;
}

pub fn parse(text: &str) -> Option<Vec<Sexp<'_>>> {
    Cursor::new(text).until(Token::End, sexp)
}

fn sexp<'a>(cursor: &mut Cursor<'a, Token>) -> Option<Sexp<'a>> {
    let token = cursor.token;
    let text = cursor.advance();
    Some(match token {
        Token::Int => Sexp::Int(text.parse().ok()?),
        Token::Symbol => Sexp::Symbol(text),
        Token::String => Sexp::Str(text),
        Token::True => Sexp::Bool(true),
        Token::False => Sexp::Bool(false),
        Token::Quote => Sexp::Quote(Box::new(sexp(cursor)?)),
        Token::Open => Sexp::List(cursor.until(Token::Close, sexp)?),
        _ => return None,
    })
}
