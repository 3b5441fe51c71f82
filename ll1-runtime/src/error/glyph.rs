//! Input as it may be printed: nothing here lets a control character through.

use alloc::format;
use alloc::string::String;
use core::fmt::{self, Write};

/// The characters of `bytes`, with U+FFFD for each byte that is not UTF-8.
pub(super) fn characters(bytes: &[u8]) -> impl Iterator<Item = char> + '_ {
    let replaced = |_| char::REPLACEMENT_CHARACTER;
    bytes.utf8_chunks().flat_map(move |chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(replaced)))
}

/// Whether printing this could move the cursor, break the line or reorder it.
fn is_control(character: char) -> bool {
    matches!(character, '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{61c}' | '\u{200e}' | '\u{200f}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The character itself, or a visible stand-in one cell wide.
pub(super) fn glyph(character: char) -> char {
    match character {
        '\0'..='\x1f' => char::from_u32(u32::from('␀') + u32::from(character)).unwrap_or('␀'),
        '\x7f' => '␡',
        _ if is_control(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// `text` on one line, with stand-ins for control characters.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|character| if matches!(character, '\n' | '\t') { ' ' } else { glyph(character) }).collect()
}

/// How much of a token a message shows.
const LONGEST: usize = 32;

/// The beginning of `bytes` as it stands, for text that is full of quotes and backslashes itself.
pub(crate) fn verbatim(bytes: &[u8]) -> String {
    let mut rest = characters(bytes);
    let shown: String = rest.by_ref().take(LONGEST).map(glyph).collect();
    format!("`{shown}{}`", if rest.next().is_some() { "..." } else { "" })
}

/// Displays input as a string literal, cut short if it is long. The alternate form, `{:#}`, is never cut.
pub(crate) struct Quoted<'a>(pub(crate) &'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = if f.alternate() { self.0.len() } else { self.0.len().min(LONGEST) };
        while shown > LONGEST - 3 && self.0.get(shown).is_some_and(|&byte| is_continuation(byte)) {
            shown -= 1;
        }
        f.write_char('"')?;
        for chunk in self.0[..shown].utf8_chunks() {
            chunk.valid().chars().try_for_each(|character| escape(character, f))?;
            chunk.invalid().iter().try_for_each(|&byte| write!(f, "\\x{:02x}", u32::from(byte)))?;
        }
        f.write_str(if shown < self.0.len() { "\"..." } else { "\"" })
    }
}

fn escape(character: char, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_invisible = matches!(character, '\u{a0}' | '\u{ad}' | '\u{2000}'..='\u{200d}' | '\u{2060}' | '\u{feff}');
    match character {
        '\n' => f.write_str("\\n"),
        '\r' => f.write_str("\\r"),
        '\t' => f.write_str("\\t"),
        '\0' => f.write_str("\\0"),
        '"' | '\\' => write!(f, "\\{character}"),
        _ if is_control(character) || is_invisible => write!(f, "\\u{{{:x}}}", u32::from(character)),
        _ => f.write_char(character),
    }
}

/// Whether `byte` can only go on with a UTF-8 character.
pub(super) fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}
