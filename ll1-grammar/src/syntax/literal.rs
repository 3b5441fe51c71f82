//! The text of string, character and byte literals.

use proc_macro2::{Literal, TokenTree};

use super::cursor::{Cursor, Parsed, fault};
use crate::written::Matcher;

/// Reads a literal, if one comes next: a raw string is a regex, and any other is literal text.
pub fn matcher(cursor: &mut Cursor) -> Parsed<Option<Matcher>> {
    let Some(TokenTree::Literal(literal)) = cursor.rest.first() else { return Ok(None) };
    cursor.take(1);
    decode(literal).map(Some)
}

fn decode(literal: &Literal) -> Parsed<Matcher> {
    let source = literal.to_string();
    let unprefixed = source.strip_prefix('b').unwrap_or(&source);
    let between = |text: &'_ str, quote| Some(text.strip_prefix(quote)?.strip_suffix(quote)?.replace("\r\n", "\n"));
    let matcher = match unprefixed.strip_prefix('r') {
        Some(raw) => between(raw.trim_matches('#'), '"').map(Matcher::Regex),
        None => (between(unprefixed, '"').or_else(|| between(unprefixed, '\'')))
            .and_then(|text| unescape(&text))
            .map(Matcher::Literal),
    };
    matcher.ok_or_else(|| match source.contains(['"', '\'']) {
        true => fault(literal.span(), "expected a plain string, with no prefix or suffix"),
        false => fault(literal.span(), format!("a number needs quotes to be a terminal: write `\"{source}\"`")),
    })
}

fn unescape(mut text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        bytes.extend(plain.bytes());
        let (kind, rest) = escape.split_at_checked(1)?;
        text = rest;
        match kind {
            "n" => bytes.push(b'\n'),
            "r" => bytes.push(b'\r'),
            "t" => bytes.push(b'\t'),
            "0" => bytes.push(0),
            "\n" => text = rest.trim_start_matches([' ', '\t', '\n', '\r']),
            "x" => {
                bytes.push(u8::from_str_radix(rest.get(..2)?, 16).ok()?);
                text = &rest[2..];
            }
            "u" => {
                let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
                let code = u32::from_str_radix(&digits.replace('_', ""), 16).ok()?;
                bytes.extend(char::from_u32(code)?.to_string().bytes());
                text = rest;
            }
            _ => bytes.extend(kind.bytes()),
        }
    }
    bytes.extend(text.bytes());
    Some(bytes)
}

/// Text in quotes, escaped as in Rust.
pub fn quoted(text: &[u8]) -> String {
    match std::str::from_utf8(text) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", text.escape_ascii()),
    }
}

/// Whether literal text was probably meant as a regex. Operators such as `++`, `[]` and `.*` are not.
pub fn looks_like_regex(text: &str) -> bool {
    let class = text.split_once('[').and_then(|(_, rest)| rest.split_once(']')).is_some_and(|(inside, after)| {
        let range = |three: &[u8]| three[1] == b'-' && three[0].is_ascii_alphanumeric() && three[0] < three[2];
        let blank = inside.len() > 1 && inside.trim().is_empty();
        inside.as_bytes().windows(3).any(range) || blank || (!inside.is_empty() && after.starts_with(['*', '+']))
    });
    let escape = text.split('\\').skip(1).any(|rest| {
        let alone = |after: &str| !after.starts_with(char::is_alphabetic);
        (rest.starts_with("p{") && rest.contains('}')) || rest.strip_prefix(['d', 's', 'w', 'S']).is_some_and(alone)
    });
    let wildcard = text.contains(".*") || text.contains(".+");
    let choice = text.contains('|') && text.split('|').all(|word| word.starts_with(char::is_alphanumeric));
    let blanks = text.strip_suffix(['*', '+']).is_some_and(|rest| !rest.is_empty() && rest.trim().is_empty());
    class || choice || blanks || (text.len() > 2 && (escape || wildcard))
}
