//! A `logos` lexer under hand-written recursive descent.

use logos::Logos;

use super::value::{Json, Member, to_number, unescape};
use crate::cursor::{Cursor, Kind};

#[derive(Clone, Copy, Debug, Logos, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token {
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    End,
    Bad,
}

impl Kind<'_> for Token {
    const END: Self = Token::End;
    const BAD: Self = Token::Bad;
}

pub fn parse(text: &str) -> Option<Json<'_>> {
    let mut cursor = Cursor::new(text);
    value(&mut cursor).filter(|_| cursor.token == Token::End)
}

fn value<'a>(cursor: &mut Cursor<'a, Token>) -> Option<Json<'a>> {
    let token = cursor.token;
    let text = cursor.advance();
    Some(match token {
        Token::Null => Json::Null,
        Token::True => Json::Bool(true),
        Token::False => Json::Bool(false),
        Token::Number => Json::Number(to_number(text).ok()?),
        Token::String => Json::String(unescape(text).ok()?),
        Token::OpenBracket => Json::Array(cursor.list(Token::Comma, Token::CloseBracket, value)?),
        Token::OpenBrace => Json::Object(cursor.list(Token::Comma, Token::CloseBrace, member)?),
        _ => return None,
    })
}

fn member<'a>(cursor: &mut Cursor<'a, Token>) -> Option<Member<'a>> {
    let key = unescape(cursor.expect(Token::String)?).ok()?;
    cursor.expect(Token::Colon)?;
    Some((key, value(cursor)?))
}
