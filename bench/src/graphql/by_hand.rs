//! A `logos` lexer under hand-written recursive descent.

use logos::Logos;

use super::ast::{Argument, Definition, Directive, Selection, Type, Value, Variable};
use crate::cursor::Kind;

#[derive(Clone, Copy, Debug, Logos, PartialEq)]
#[logos(skip r"[ \t\r\n,]+")]
#[logos(skip(r"#[^\r\n]*", allow_greedy = true))]
enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("-?[0-9]+")]
    Int,
    #[regex(r"-?[0-9]+\.[0-9]+")]
    Float,
    #[regex(r#""([^"\\\n]|\\.)*""#)]
    String,
    #[token("query")]
    Query,
    #[token("mutation")]
    Mutation,
    #[token("fragment")]
    Fragment,
    #[token("on")]
    On,
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("...")]
    Dots,
    #[token("$")]
    Dollar,
    #[token("@")]
    At,
    #[token(":")]
    Colon,
    #[token("=")]
    Equals,
    #[token("!")]
    Bang,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    End,
    Bad,
}

impl Kind<'_> for Token {
    const END: Self = Token::End;
    const BAD: Self = Token::Bad;
}

type Cursor<'a> = crate::cursor::Cursor<'a, Token>;

pub fn parse(text: &str) -> Option<Vec<Definition<'_>>> {
    some_until(&mut Cursor::new(text), Token::End, definition)
}

#[inline]
fn some_until<'a, T>(
    cursor: &mut Cursor<'a>,
    close: Token,
    item: impl Fn(&mut Cursor<'a>) -> Option<T>,
) -> Option<Vec<T>> {
    if cursor.token == close { None } else { cursor.until(close, item) }
}

#[inline]
fn bracketed<'a, T>(cursor: &mut Cursor<'a>, item: impl Fn(&mut Cursor<'a>) -> Option<T>) -> Option<Vec<T>> {
    if cursor.eat(Token::OpenParen) { some_until(cursor, Token::CloseParen, item) } else { Some(Vec::new()) }
}

fn definition<'a>(cursor: &mut Cursor<'a>) -> Option<Definition<'a>> {
    if cursor.eat(Token::Fragment) {
        let name = cursor.expect(Token::Name)?;
        cursor.expect(Token::On)?;
        let on = cursor.expect(Token::Name)?;
        return Some(Definition::Fragment { name, on, selections: selections(cursor)? });
    }
    let mutates = cursor.eat(Token::Mutation);
    let (name, variables) = if mutates || cursor.eat(Token::Query) {
        (cursor.expect(Token::Name), bracketed(cursor, variable)?)
    } else {
        (None, Vec::new())
    };
    Some(Definition::Operation { mutates, name, variables, selections: selections(cursor)? })
}

fn variable<'a>(cursor: &mut Cursor<'a>) -> Option<Variable<'a>> {
    cursor.expect(Token::Dollar)?;
    let name = cursor.expect(Token::Name)?;
    cursor.expect(Token::Colon)?;
    let of = variable_type(cursor)?;
    let default = if cursor.eat(Token::Equals) { Some(value(cursor)?) } else { None };
    Some(Variable { name, of, default })
}

fn variable_type<'a>(cursor: &mut Cursor<'a>) -> Option<Type<'a>> {
    if !cursor.eat(Token::OpenBracket) {
        return Some(Type::Named(cursor.expect(Token::Name)?, cursor.eat(Token::Bang)));
    }
    let item = variable_type(cursor)?;
    cursor.expect(Token::CloseBracket)?;
    Some(Type::List(Box::new(item), cursor.eat(Token::Bang)))
}

fn selections<'a>(cursor: &mut Cursor<'a>) -> Option<Vec<Selection<'a>>> {
    cursor.expect(Token::OpenBrace)?;
    some_until(cursor, Token::CloseBrace, selection)
}

fn selection<'a>(cursor: &mut Cursor<'a>) -> Option<Selection<'a>> {
    if cursor.eat(Token::Dots) {
        return Some(if cursor.eat(Token::On) {
            Selection::Inline(cursor.expect(Token::Name)?, selections(cursor)?)
        } else {
            Selection::Spread(cursor.expect(Token::Name)?, directives(cursor)?)
        });
    }
    let first = cursor.expect(Token::Name)?;
    let (alias, name) =
        if cursor.eat(Token::Colon) { (Some(first), cursor.expect(Token::Name)?) } else { (None, first) };
    let (arguments, directives) = (bracketed(cursor, argument)?, directives(cursor)?);
    let selections = if cursor.token == Token::OpenBrace { selections(cursor)? } else { Vec::new() };
    Some(Selection::Field { alias, name, arguments, directives, selections })
}

#[inline]
fn directives<'a>(cursor: &mut Cursor<'a>) -> Option<Vec<Directive<'a>>> {
    let mut directives = Vec::new();
    while cursor.eat(Token::At) {
        directives.push((cursor.expect(Token::Name)?, bracketed(cursor, argument)?));
    }
    Some(directives)
}

fn argument<'a>(cursor: &mut Cursor<'a>) -> Option<Argument<'a>> {
    let name = cursor.expect(Token::Name)?;
    cursor.expect(Token::Colon)?;
    Some((name, value(cursor)?))
}

fn value<'a>(cursor: &mut Cursor<'a>) -> Option<Value<'a>> {
    let token = cursor.token;
    let text = cursor.advance();
    Some(match token {
        Token::Null => Value::Null,
        Token::True => Value::Bool(true),
        Token::False => Value::Bool(false),
        Token::Int => Value::Int(text.parse().ok()?),
        Token::Float => Value::Float(text.parse().ok()?),
        Token::String => Value::Str(text),
        Token::Name => Value::Enum(text),
        Token::Dollar => Value::Variable(cursor.expect(Token::Name)?),
        Token::OpenBracket => Value::List(cursor.until(Token::CloseBracket, value)?),
        Token::OpenBrace => Value::Object(cursor.until(Token::CloseBrace, argument)?),
        _ => return None,
    })
}
