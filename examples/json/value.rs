//! The JSON tree, and the values of its tokens. Strings without escapes borrow from the input.

use std::borrow::Cow;

/// A JSON value.
#[derive(Clone, Debug, PartialEq)]
pub enum Json<'input> {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// The nearest `f64` to a number.
    Number(f64),
    /// A string, its escapes decoded.
    String(Cow<'input, str>),
    /// An array.
    Array(Vec<Json<'input>>),
    /// An object's members in the order written, repeated keys included.
    Object(Vec<Member<'input>>),
}

/// A key and its value.
pub type Member<'input> = (Cow<'input, str>, Json<'input>);

/// The value of a number token. One beyond the range of `f64` is refused, as JSON has no infinity.
pub fn to_number(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("number out of range")
}

/// The value of a string token, which comes with its quotes.
pub fn unescape(quoted: &str) -> Result<Cow<'_, str>, &'static str> {
    let mut rest = &quoted[1..quoted.len() - 1];
    if !rest.contains('\\') {
        return Ok(Cow::Borrowed(rest));
    }
    let mut decoded = String::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        decoded.push_str(plain);
        let mut chars = escape.chars();
        let letter = chars.next();
        rest = chars.as_str();
        decoded.push(match letter {
            Some('b') => '\u{8}',
            Some('f') => '\u{c}',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('u') => code_point(&mut rest).ok_or("a \\u escape is half of a surrogate pair")?,
            Some(itself @ ('"' | '\\' | '/')) => itself,
            _ => return Err("unknown escape"),
        });
    }
    decoded.push_str(rest);
    Ok(Cow::Owned(decoded))
}

/// Reads what follows `\u`, and a second escape if the first begins a surrogate pair.
fn code_point(rest: &mut &str) -> Option<char> {
    let first = code_unit(rest)?;
    char::from_u32(first.into()).or_else(|| {
        *rest = rest.strip_prefix("\\u")?;
        char::decode_utf16([first, code_unit(rest)?]).next()?.ok()
    })
}

fn code_unit(rest: &mut &str) -> Option<u16> {
    let (digits, after) = rest.split_at_checked(4)?;
    *rest = after;
    u16::from_str_radix(digits, 16).ok()
}
