//! The values of string and number tokens. Each function takes a whole token, which has matched its regex.

use std::borrow::Cow;

use super::document::Text;

/// `"…"`.
pub fn basic(token: &str) -> Result<Text<'_>, &'static str> {
    unescape(token[1..token.len() - 1].into())
}

/// `"""…"""`.
pub fn multiline_basic(token: &str) -> Result<Text<'_>, &'static str> {
    unescape(multiline_literal(token))
}

/// `'''…'''`: a line break at the start is dropped, and every other becomes `\n`.
pub fn multiline_literal(token: &str) -> Text<'_> {
    let body = &token[3..token.len() - 3];
    let body = after_line_break(body).unwrap_or(body);
    if body.contains('\r') { body.replace('\r', "").into() } else { body.into() }
}

fn after_line_break(text: &str) -> Option<&str> {
    text.strip_prefix('\n').or_else(|| text.strip_prefix("\r\n"))
}

const UNKNOWN_ESCAPE: &str = r#"unknown escape: TOML 1.0 has \b, \t, \n, \f, \r, \", \\, \uXXXX and \UXXXXXXXX"#;

fn unescape(body: Text<'_>) -> Result<Text<'_>, &'static str> {
    if !body.contains('\\') {
        return Ok(body);
    }
    let (mut value, mut rest) = (String::with_capacity(body.len()), &*body);
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        // A backslash at the end of a line takes away all the blanks after it.
        if escape.trim_start_matches([' ', '\t']).starts_with('\n') {
            rest = escape.trim_start_matches([' ', '\t', '\n']);
            continue;
        }
        let (letter, after) = escape.split_at_checked(1).ok_or(UNKNOWN_ESCAPE)?;
        rest = after;
        value.push(match letter {
            "b" => '\u{8}',
            "t" => '\t',
            "n" => '\n',
            "f" => '\u{c}',
            "r" => '\r',
            "\"" => '"',
            "\\" => '\\',
            "u" => scalar(&mut rest, 4).ok_or("`\\u` needs the 4 hexadecimal digits of a Unicode scalar value")?,
            "U" => scalar(&mut rest, 8).ok_or("`\\U` needs the 8 hexadecimal digits of a Unicode scalar value")?,
            _ => return Err(UNKNOWN_ESCAPE),
        });
    }
    Ok(Cow::Owned(value + rest))
}

/// Takes `length` hexadecimal digits off `rest`.
fn scalar(rest: &mut &str, length: usize) -> Option<char> {
    let (digits, after) = rest.split_at_checked(length)?;
    *rest = after;
    char::from_u32(digits.chars().try_fold(0, |code, digit| Some(code << 4 | digit.to_digit(16)?))?)
}

/// An integer in any base.
pub fn integer(token: &str) -> Result<i64, &'static str> {
    let (digits, radix) = match token.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ => (token, 10),
    };
    i64::from_str_radix(&without_underscores(digits), radix).map_err(|_| "the integer does not fit in 64 bits")
}

/// A float. One that is too large is refused, as `inf` has a spelling of its own.
pub fn float(token: &str) -> Result<f64, &'static str> {
    let value = without_underscores(token).parse::<f64>().ok();
    value.filter(|value| !value.is_infinite() || token.ends_with("inf")).ok_or("the float is out of range")
}

fn without_underscores(digits: &str) -> Text<'_> {
    if digits.contains('_') { digits.replace('_', "").into() } else { digits.into() }
}
