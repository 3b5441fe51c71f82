//! Input as it may be printed: nothing here lets a control character through.
//!
//! Every parser carries this code, so it is kept small: it has one decoder.

use core::fmt::{self, Display, Formatter, Write};

use super::written;

/// How many characters of a token a message shows.
const LONGEST: usize = 32;

/// Takes the first character off `bytes`, or else a byte that is not UTF-8.
#[inline(never)]
pub(super) fn take_character(bytes: &mut &[u8]) -> Option<Result<char, u8>> {
    let &first = bytes.first()?;
    let width = (first.leading_ones() as usize).max(1);
    let character = bytes.get(..width).and_then(|code| core::str::from_utf8(code).ok()?.chars().next());
    *bytes = bytes.get(character.map_or(1, |_| width)..)?;
    Some(character.ok_or(first))
}

/// Whether printing this could move the cursor, break the line or reorder it.
#[inline(never)]
fn is_control(character: char) -> bool {
    matches!(character, '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{61c}' | '\u{200e}' | '\u{200f}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The character itself, or a visible stand-in one cell wide.
#[inline(never)]
pub(super) fn glyph(character: Result<char, u8>) -> char {
    match character {
        Ok(control @ '\0'..='\x1f') => char::from_u32(u32::from('␀') + u32::from(control)).unwrap_or('␀'),
        Ok('\x7f') => '␡',
        Ok(character) if !is_control(character) => character,
        _ => char::REPLACEMENT_CHARACTER,
    }
}

/// Displays its value on one line, with stand-ins for control characters.
pub(crate) struct Printable<'a>(pub(crate) &'a dyn Display);

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let text = written(format_args!("{}", self.0));
        let mut rest = text.as_bytes();
        while let Some(character) = take_character(&mut rest) {
            f.write_char(if matches!(character, Ok('\n' | '\t')) { ' ' } else { glyph(character) })?;
        }
        Ok(())
    }
}

/// Displays the beginning of some input as it stands, for text that is full of quotes and backslashes itself.
pub(crate) struct Verbatim<'a>(pub(crate) &'a [u8]);

impl Display for Verbatim<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        enclose(self.0, '`', f, |character, f| f.write_char(glyph(character)))
    }
}

/// Displays input as a string literal, cut short if it is long. The alternate form, `{:#}`, is never cut.
pub(crate) struct Quoted<'a>(pub(crate) &'a [u8]);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        enclose(self.0, '"', f, escape)
    }
}

type Show = fn(Result<char, u8>, &mut Formatter<'_>) -> fmt::Result;

#[inline(never)]
fn enclose(mut bytes: &[u8], quote: char, f: &mut Formatter<'_>, show: Show) -> fmt::Result {
    f.write_char(quote)?;
    for _ in 0..if f.alternate() { usize::MAX } else { LONGEST } {
        let Some(character) = take_character(&mut bytes) else { break };
        show(character, f)?;
    }
    f.write_char(quote)?;
    f.write_str(if bytes.is_empty() { "" } else { "..." })
}

fn escape(character: Result<char, u8>, f: &mut Formatter<'_>) -> fmt::Result {
    let is_invisible = |c| matches!(c, '\u{a0}' | '\u{ad}' | '\u{2000}'..='\u{200d}' | '\u{2060}' | '\u{feff}');
    let character = match character {
        Ok(character) => character,
        Err(byte) => return write!(f, "\\x{:x}", u32::from(byte)),
    };
    if let Some(letter) = escape_letter(character) {
        f.write_char('\\').and_then(|()| f.write_char(letter))
    } else if is_control(character) || is_invisible(character) {
        write!(f, "\\u{{{:x}}}", u32::from(character))
    } else {
        f.write_char(character)
    }
}

/// What follows the backslash in a short escape of `character`.
#[inline(never)]
fn escape_letter(character: char) -> Option<char> {
    let letters = [('\n', 'n'), ('\r', 'r'), ('\t', 't'), ('\0', '0')];
    let letter = letters.iter().find(|pair| pair.0 == character).map(|pair| pair.1);
    letter.or(matches!(character, '"' | '\\').then_some(character))
}
