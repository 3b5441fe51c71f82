//! Turns the bytes of a file into text, and says why a text is not made of Rust tokens.
//!
//! Text that leaves [`decode`] is UTF-8 with LF and no byte-order mark.

use std::ops::Range;

use proc_macro2::LexError;

/// The text in `bytes`, or why they cannot be decoded.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err("it is UTF-32".to_owned()),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        [(1..), 0, 0, 0, (1..), 0, 0, 0, ..] | [0, 0, 0, (1..), 0, 0, 0, (1..), ..] => {
            Err("it looks like UTF-32".to_owned())
        }
        _ if is_unmarked_utf16(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if is_unmarked_utf16(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes).map(str::to_owned),
    }?;
    Ok(with_line_feeds(text.trim_start_matches('\u{feff}')))
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The text in `bytes`, or why they are not UTF-8.
pub fn utf8(bytes: &[u8]) -> Result<&str, String> {
    str::from_utf8(bytes).map_err(|error| {
        let (before, byte) = (&bytes[..error.valid_up_to()], bytes[error.valid_up_to()]);
        let line = with_line_feeds(&String::from_utf8_lossy(before)).split('\n').count();
        format!("byte {byte:#04X} on line {line} is not UTF-8; the file may be in a code page such as Windows-1252")
    })
}

/// Whether most pairs of bytes are an ASCII character and a zero, with the zero at position `zero`.
fn is_unmarked_utf16(bytes: &[u8], zero: usize) -> bool {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let is_ascii = |pair: &&[u8; 2]| pair[zero] == 0 && matches!(pair[1 - zero], b'\t'..=b'\r' | b' '..=b'~');
    rest.is_empty() && pairs.len() > 1 && pairs.iter().filter(is_ascii).count() * 2 > pairs.len()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return Err("it is UTF-16, cut off in a character".to_owned()) };
    let characters = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
    characters.collect::<Result<_, _>>().map_err(|error| format!("it is UTF-16, but has an {error}"))
}

/// The bytes of `text` at which it stops being Rust tokens, and a message that says why.
pub fn lex_fault(text: &str, error: &LexError) -> (Range<usize>, String) {
    let start = Some(error.span().byte_range().start).filter(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
    let rest = &text[start..];
    let first = rest.chars().next().unwrap_or(' ');
    let quote_it = format!("help: as a terminal it needs quotes: `{:?}`", first.to_string());
    let message = match rest.trim_start_matches(['b', 'c', 'r', '#']).chars().next().unwrap_or(first) {
        '(' | '[' | '{' => format!("this `{first}` is never closed\n{quote_it}"),
        ')' | ']' | '}' => format!("this `{first}` does not match the bracket that is open\n{quote_it}"),
        '/' if rest.starts_with("/*") => "this comment is never closed".to_owned(),
        '"' => "this string is never closed, or has an escape that Rust does not know\n\
                    help: a regex goes in a raw string, as in `r\"\\d+\"`"
            .to_owned(),
        '\'' => "single quotes hold exactly one character\nhelp: put longer text in double quotes".to_owned(),
        _ => format!("`{}` does not begin a Rust token here\n{quote_it}", first.escape_debug()),
    };
    (start..(start + first.len_utf8()).min(text.len()), message)
}
