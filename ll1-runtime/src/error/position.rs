//! Lines and columns. A line ends at LF, CRLF or a lone CR, and a leading byte-order mark takes no column.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::Error;
use super::glyph::take_character;
use crate::span::Span;

/// A span, with the line and column of its start; both are 0 while the text is unknown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) span: Span,
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Place {
    pub(super) fn new(span: Span) -> Self {
        Place { span, line: 0, column: 0 }
    }

    #[inline(never)]
    pub(super) fn locate(&mut self, source: &[u8]) {
        self.leave_blank_end(source);
        Cursor::new(source).locate(self);
    }

    /// Moves an empty place from a blank last line to the end of the text above it.
    #[inline(never)]
    fn leave_blank_end(&mut self, source: &[u8]) {
        let (Span { start, end }, first) = (self.span, text_start(source));
        if start < end || !source.get(start..).is_some_and(|rest| rest.iter().all(u8::is_ascii_whitespace)) {
            return;
        }
        let (mut at, mut has_left_line) = (start, false);
        while let Some(&byte) = source.get(at.wrapping_sub(1)).filter(|byte| at > first && byte.is_ascii_whitespace()) {
            (at, has_left_line) = (at - 1, has_left_line || matches!(byte, b'\n' | b'\r'));
        }
        if has_left_line {
            self.span = Span { start: at, end: at };
        }
    }

    /// The same place, located in `source` unless it has a line already.
    pub(super) fn or_located(mut self, source: &[u8]) -> Self {
        if self.line == 0 {
            self.locate(source);
        }
        self
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(f, "byte {}", self.span.start),
            line => write!(f, "{line}:{}", self.column),
        }
    }
}

/// Gives all `errors` their lines and columns in one pass over `source`.
pub(crate) fn locate_all<E>(errors: &mut [Error<E>], source: &[u8]) {
    let mut places: Vec<&mut Place> = errors.iter_mut().flat_map(|error| error.0.1.places()).collect();
    places.iter_mut().for_each(|place| place.leave_blank_end(source));
    places.sort_unstable_by_key(|place| place.span.start);
    let mut cursor = Cursor::new(source);
    for place in places {
        cursor.skip_lines(place.span.start);
        cursor.locate(place);
    }
}

/// Where the first line begins.
pub(super) fn text_start(source: &[u8]) -> usize {
    const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
    if source.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
}

/// Whether the byte at `at` is the last of a line end.
#[inline]
pub(crate) fn ends_line(source: &[u8], at: usize) -> bool {
    match source.get(at) {
        Some(b'\r') => source.get(at + 1) != Some(&b'\n'),
        byte => byte == Some(&b'\n'),
    }
}

/// The blanks at the start of the line that `at` is in, unless that start is far away.
#[inline(never)]
pub(crate) fn indentation(source: &[u8], at: usize) -> Option<Range<usize>> {
    const FAR: usize = 256;
    let (mut start, mut end) = (at, at);
    while start > 0 {
        match source.get(start - 1).filter(|_| at - start < FAR)? {
            b'\n' | b'\r' => break,
            b' ' | b'\t' => {}
            _ => end = start - 1,
        }
        start -= 1;
    }
    Some(start..end)
}

/// A position that moves forward through a text.
struct Cursor<'a> {
    source: &'a [u8],
    offset: usize,
    line: usize,
    column: usize,
}

impl<'a> Cursor<'a> {
    fn new(source: &'a [u8]) -> Self {
        Cursor { source, offset: text_start(source), line: 1, column: 1 }
    }

    /// Moves past the last LF before `target`, more quickly than `locate` would.
    fn skip_lines(&mut self, target: usize) {
        let text = self.source.get(self.offset..target).unwrap_or_default();
        let Some(last) = text.iter().rposition(|&byte| byte == b'\n') else { return };
        // Counts that fit a byte are summed many at a time.
        let count = |(bytes, next): (&[u8], &[u8])| {
            let is_end = |(&byte, &next): (&u8, &u8)| (byte == b'\n') | (byte == b'\r') & (next != b'\n');
            usize::from(bytes.iter().zip(next).map(|pair| u8::from(is_end(pair))).sum::<u8>())
        };
        let lines: usize = text[..last].chunks(128).zip(text[1..].chunks(128)).map(count).sum();
        (self.offset, self.line, self.column) = (self.offset + last + 1, self.line + lines + 1, 1);
    }

    fn locate(&mut self, place: &mut Place) {
        let target = place.span.start.min(self.source.len()).max(self.offset);
        let mut start = self.offset;
        for at in self.offset..target {
            if ends_line(self.source, at) {
                (self.line, self.column, start) = (self.line + 1, 1, at + 1);
            }
        }
        let mut passed = self.source.get(start..target).unwrap_or_default();
        while take_character(&mut passed).is_some() {
            self.column += 1;
        }
        self.offset = target;
        (place.line, place.column) = (self.line, self.column);
    }
}
