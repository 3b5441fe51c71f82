//! Reads files, decodes them as `include` does, and makes text safe to show.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use ll1_compiler::notation;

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
    notation::text::decode(bytes).map_err(|cause| undecodable(name, &cause))
}

/// The failure for a file in an encoding that we do not read.
pub fn undecodable(name: &str, cause: &str) -> Failure {
    Failure::Fault(format!("cannot decode {name}: {cause}\nhelp: save the file in the UTF-8 encoding"))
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
