//! The one place that reads files and decodes them. Text that leaves it is UTF-8 with LF and no byte-order mark.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::failure::{Failure, Outcome};

/// Whether `path` is `-`.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call a file.
pub fn file_name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { printable(&path.to_string_lossy()) }
}

/// The bytes of a file or of standard input. `kind` names the sort of file that may hold `mebibytes` at most.
pub fn read(path: &Path, kind: &str, mebibytes: u64) -> Outcome<Vec<u8>> {
    let (name, limit, mut bytes) = (file_name(path), mebibytes << 20, Vec::new());
    let unreadable = |error: io::Error| Failure::Fault(format!("cannot read {name}: {error}"));
    let stream: Box<dyn Read> =
        if is_standard_stream(path) { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(unreadable)?) };
    if stream.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > limit {
        return Err(Failure::Fault(format!("{name} is too large: the limit for {kind} is {mebibytes} MiB")));
    }
    Ok(bytes)
}

/// The text in `bytes`, which come from the file `name`.
pub fn decode(bytes: &[u8], name: &str) -> Outcome<String> {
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
    };
    let text = text.map_err(|cause| undecodable(name, &cause))?;
    let text = text.trim_start_matches('\u{feff}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The failure for a file in an encoding that we do not read.
pub fn undecodable(name: &str, cause: &str) -> Failure {
    Failure::Fault(format!("cannot decode {name}: {cause}\nhelp: save the file in the UTF-8 encoding"))
}

/// The text in `bytes`, or why they are not UTF-8.
pub fn utf8(bytes: &[u8]) -> Result<&str, String> {
    str::from_utf8(bytes).map_err(|error| {
        let (before, byte) = (&bytes[..error.valid_up_to()], bytes[error.valid_up_to()]);
        let line = before.split(|&byte| byte == b'\n').count();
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

/// `text` with escapes for the characters that would steer a terminal or reorder a line.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// `text`, printable, and cut off after `limit` characters.
pub fn excerpt(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}
