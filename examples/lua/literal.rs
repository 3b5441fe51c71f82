//! The parts of Lua's lexical rules that are beyond a regex: long brackets, and the values of literals.

use std::borrow::Cow;

use super::ast::{Exp, Str};

/// The source from its first line of Lua. A first line that starts with `#` is cut off, all but its line break.
pub fn without_shebang(source: &[u8]) -> &[u8] {
    match source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source) {
        [b'#', rest @ ..] => &rest[run_length(rest, |byte| !matches!(byte, b'\r' | b'\n'))..],
        _ => source,
    }
}

/// How much of `rest` belongs to the long string or comment that `opening` begins.
pub fn close_long_bracket(opening: &[u8], rest: &[u8]) -> Option<usize> {
    let level = opening.iter().filter(|&&byte| byte == b'=').count();
    let mut at = 0;
    loop {
        at += rest[at..].iter().position(|&byte| byte == b']')? + 1;
        let signs = run_length(&rest[at..], |byte| byte == b'=');
        at += signs;
        if signs == level && rest.get(at) == Some(&b']') {
            return Some(at + 1);
        }
    }
}

/// The value of `[==[ … ]==]`: a line break at the start is dropped, and every other becomes `\n`.
pub fn long_string(text: &[u8]) -> Str<'_> {
    let bracket = run_length(&text[1..], |byte| byte == b'=') + 2;
    let body = &text[bracket..text.len() - bracket];
    let mut rest = after_line_break(body).unwrap_or(body);
    if !rest.contains(&b'\r') {
        return Cow::Borrowed(rest);
    }
    let mut value = Vec::with_capacity(rest.len());
    while let [first, others @ ..] = rest {
        let (byte, after) = after_line_break(rest).map_or((*first, others), |after| (b'\n', after));
        value.push(byte);
        rest = after;
    }
    Cow::Owned(value)
}

const UNFINISHED: &str = "unfinished string";

/// The value of a quoted string, which may lack its closing quote.
pub fn short_string(text: &[u8]) -> Result<Str<'_>, &'static str> {
    let (quote, mut rest) = text.split_at(1);
    let mut value = Vec::new();
    while let Some(at) = rest.iter().position(|&byte| byte == b'\\') {
        value.extend_from_slice(&rest[..at]);
        rest = escape(&rest[at + 1..], &mut value)?;
    }
    let last = rest.strip_suffix(quote).ok_or(UNFINISHED)?;
    if value.is_empty() {
        return Ok(Cow::Borrowed(last));
    }
    value.extend_from_slice(last);
    Ok(Cow::Owned(value))
}

/// Decodes what follows a backslash into `value`, and returns the text after it.
fn escape<'a>(text: &'a [u8], value: &mut Vec<u8>) -> Result<&'a [u8], &'static str> {
    let (&letter, rest) = text.split_first().ok_or(UNFINISHED)?;
    let (byte, rest) = match letter {
        b'a' => (0x07, rest),
        b'b' => (0x08, rest),
        b'f' => (0x0C, rest),
        b'n' => (b'\n', rest),
        b'r' => (b'\r', rest),
        b't' => (b'\t', rest),
        b'v' => (0x0B, rest),
        b'\\' | b'"' | b'\'' => (letter, rest),
        b'\n' | b'\r' => (b'\n', after_line_break(text).unwrap_or(rest)),
        b'x' => {
            let byte = rest.get(..2).and_then(|digits| integer(digits, 16));
            (byte.ok_or("`\\x` needs two hexadecimal digits")?, &rest[2..])
        }
        b'0'..=b'9' => {
            let (digits, rest) = text.split_at(run_length(text, |byte| byte.is_ascii_digit()).min(3));
            (integer(digits, 10).ok_or("a decimal escape must be at most 255")?, rest)
        }
        b'z' => return Ok(&rest[run_length(rest, |byte| matches!(byte, b' ' | b'\t'..=b'\r'))..]),
        b'u' => return unicode_escape(rest, value).ok_or("`\\u` needs hexadecimal digits in braces, at most 7FFFFFFF"),
        _ => return Err("invalid escape sequence"),
    };
    value.push(byte);
    Ok(rest)
}

/// Decodes `{XXX}`. Lua uses the original UTF-8, which has up to six bytes and allows surrogates.
fn unicode_escape<'a>(text: &'a [u8], value: &mut Vec<u8>) -> Option<&'a [u8]> {
    let text = text.strip_prefix(b"{")?;
    let (digits, rest) = text.split_at(run_length(text, |byte| byte != b'}'));
    let code: i32 = integer(digits, 16)?;
    match [0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000].partition_point(|&limit| limit <= code) {
        0 => value.push(code as u8),
        trailing => {
            value.push(0xFF << (7 - trailing) | (code >> (6 * trailing)) as u8);
            value.extend((0..trailing).rev().map(|place| 0x80 | (code >> (6 * place)) as u8 & 0x3F));
        }
    }
    rest.strip_prefix(b"}")
}

/// The value of a numeral. A decimal integer that is too large becomes a float; a hexadecimal one wraps around.
pub fn numeral(text: &[u8]) -> Result<Exp<'static>, &'static str> {
    let value = str::from_utf8(text).ok().and_then(|text| match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => hex_integer(digits).map(Exp::Integer).or(hex_float(digits).map(Exp::Float)),
        _ => text.parse().map(Exp::Integer).or_else(|_| text.parse().map(Exp::Float)).ok(),
    });
    value.ok_or("malformed number")
}

fn hex_integer(digits: &str) -> Option<i64> {
    let value = digits.chars().try_fold(0, |value, digit| Some(value << 4 | i64::from(digit.to_digit(16)?)));
    value.filter(|_| !digits.is_empty())
}

fn hex_float(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    if whole.len() + fraction.len() == 0 || !magnitude.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // As a float, an exponent of any length is in range.
    let mut exponent = exponent.parse::<f64>().ok()? - 4.0 * fraction.len() as f64;
    let mut mantissa = 0_u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // A digit that does not fit can still break a tie in rounding.
            mantissa |= u64::from(digit != 0);
            exponent += 4.0;
        }
    }
    // Two steps, because the whole power of two may be out of range where the product is not.
    let exponent = exponent.clamp(-2000.0, 2000.0) as i32;
    Some(mantissa as f64 * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2))
}

/// The value of one or more digits, if it fits the type.
fn integer<T: TryFrom<u32>>(digits: &[u8], radix: u32) -> Option<T> {
    let digits = str::from_utf8(digits).ok().filter(|digits| !digits.starts_with('+'))?;
    u32::from_str_radix(digits, radix).ok()?.try_into().ok()
}

/// The text after the line break that it starts with, if it does.
fn after_line_break(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'\r', b'\n', rest @ ..] | [b'\n', b'\r', rest @ ..] | [b'\r' | b'\n', rest @ ..] => Some(rest),
        _ => None,
    }
}

fn run_length(text: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| belongs(byte)).count()
}
