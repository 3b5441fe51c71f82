//! `winnow`, with the advice of its page on performance: `dispatch!`, bytes rather than characters, small results.

use std::borrow::Cow;

use winnow::ascii::{digit0, digit1, multispace0};
use winnow::combinator::{alt, delimited, dispatch, empty, fail, opt, peek, separated, separated_pair};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::stream::AsChar;
use winnow::token::{any, one_of, take_till, take_while};

use super::value::{Json, Member, to_number, unescape};
use crate::bytes::{Input, Parsed, text_of};

pub fn parse(text: &str) -> Option<Json<'_>> {
    delimited(multispace0, value, multispace0).parse(Input { input: text.as_bytes(), state: text }).ok()
}

fn value<'a>(input: &mut Input<'a>) -> Parsed<Json<'a>> {
    dispatch!(peek(any);
        b'n' => "null".map(|_| Json::Null),
        b't' => "true".map(|_| Json::Bool(true)),
        b'f' => "false".map(|_| Json::Bool(false)),
        b'-' | b'0'..=b'9' => number.map(Json::Number),
        b'"' => string.map(Json::String),
        b'[' => delimited((b'[', multispace0), separated(0.., value, comma), (multispace0, b']')).map(Json::Array),
        b'{' => delimited((b'{', multispace0), separated(0.., member, comma), (multispace0, b'}')).map(Json::Object),
        _ => fail,
    )
    .parse_next(input)
}

fn comma(input: &mut Input<'_>) -> Parsed<()> {
    (multispace0, b',', multispace0).void().parse_next(input)
}

fn member<'a>(input: &mut Input<'a>) -> Parsed<Member<'a>> {
    separated_pair(string, (multispace0, b':', multispace0), value).parse_next(input)
}

fn number(input: &mut Input<'_>) -> Parsed<f64> {
    let whole = alt((b'0'.void(), (one_of(b'1'..=b'9'), digit0).void()));
    let exponent = (one_of([b'e', b'E']), opt(one_of([b'+', b'-'])), digit1);
    let text = text_of((opt(b'-'), whole, opt((b'.', digit1)).void(), opt(exponent).void()), input)?;
    to_number(text).map_err(|_| EmptyError)
}

fn string<'a>(input: &mut Input<'a>) -> Parsed<Cow<'a, str>> {
    unescape(text_of((b'"', string_rest), input)?).map_err(|_| EmptyError)
}

fn string_rest(input: &mut Input<'_>) -> Parsed<()> {
    loop {
        take_till(0.., |byte| matches!(byte, b'"' | b'\\' | ..0x20)).parse_next(input)?;
        match any.parse_next(input)? {
            b'"' => return Ok(()),
            b'\\' => escape(input)?,
            _ => return Err(EmptyError),
        }
    }
}

fn escape(input: &mut Input<'_>) -> Parsed<()> {
    dispatch!(any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, AsChar::is_hex_digit).void(),
        _ => fail,
    )
    .parse_next(input)
}
