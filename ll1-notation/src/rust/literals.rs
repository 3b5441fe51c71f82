//! The values of literals.

use proc_macro2::TokenTree;
use syn::Lit;

use crate::cursor::{Cursor, Parsed, fault};
use crate::written::Matcher;

/// Reads a literal, if one comes next: a raw string is a regex, and any other is literal text.
pub fn matcher(cursor: &mut Cursor) -> Parsed<Option<Matcher>> {
    let Some(TokenTree::Literal(token)) = cursor.rest.first() else { return Ok(None) };
    cursor.take(1);
    let (source, literal) = (token.to_string(), Lit::new(token.clone()));
    let is_raw = source.starts_with('r') || source.starts_with("br");
    let text = match &literal {
        Lit::Int(_) | Lit::Float(_) => {
            return Err(fault(token.span(), format!("a number needs quotes to be a terminal: write `\"{source}\"`")));
        }
        Lit::Str(text) if literal.suffix().is_empty() => text.value().into_bytes(),
        Lit::ByteStr(text) if literal.suffix().is_empty() => text.value(),
        Lit::Char(letter) if literal.suffix().is_empty() => letter.value().to_string().into_bytes(),
        Lit::Byte(byte) if literal.suffix().is_empty() => vec![byte.value()],
        _ => return Err(fault(token.span(), "expected a plain string, with no prefix or suffix")),
    };
    Ok(Some(if is_raw { Matcher::Regex(String::from_utf8_lossy(&text).into_owned()) } else { Matcher::Literal(text) }))
}

/// The text of a string, if `tokens` are one.
pub fn string(tokens: &[TokenTree]) -> Option<String> {
    let [TokenTree::Literal(token)] = tokens else { return None };
    if let Lit::Str(text) = Lit::new(token.clone()) { Some(text.value()) } else { None }
}

/// The value of a whole number, if `tokens` are one.
pub fn number(tokens: &[TokenTree]) -> Option<u32> {
    let [TokenTree::Literal(token)] = tokens else { return None };
    if let Lit::Int(number) = Lit::new(token.clone()) { number.base10_parse().ok() } else { None }
}
