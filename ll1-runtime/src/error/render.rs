//! An error over a snippet of its input. It reads only the text near the error, and takes any text without a panic.

use core::fmt::{self, Display, Formatter, Write};
use core::iter::successors;

use super::Report;
use super::glyph::{Printable, glyph, take_character};
use super::position::{Place, ends_line, text_start};
use super::widths::width;

/// How many bytes of a line are shown on either side of the error's start.
const CONTEXT: usize = 100;

/// What a tab is shown as.
const TAB: &str = "    ";

/// Displays an error over its input.
pub(super) struct Snippet<'a> {
    pub(super) report: &'a Report,
    pub(super) message: &'a dyn Display,
    pub(super) source: &'a [u8],
    pub(super) file_name: &'a dyn Display,
}

impl Display for Snippet<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Snippet { report, message, source, file_name } = *self;
        let place = report.place.or_located(source);
        let margin = successors(Some(place.line), |&rest| (rest >= 10).then_some(rest / 10)).count();
        let (message, file_name) = (Printable(message), Printable(file_name));
        write!(f, "error: {message}\n{0:margin$}--> {file_name}:{place}\n{0:margin$} |", "")?;
        let page = Page { source, margin };
        let (line, mut below) = (page.line(&place), None);
        if let Some((name, opened)) = report.opened {
            let opened = page.line(&opened.or_located(source));
            if opened.start == line.start && opened.number == line.number {
                below = Some((name, opened));
            } else {
                page.text(&opened, f)?;
                page.label(name, &opened, f)?;
                f.write_str(if opened.number + 1 < line.number { "\n..." } else { "" })?;
            }
        }
        page.text(&line, f)?;
        page.marks(&line, '^', f)?;
        below.map_or(Ok(()), |(name, opened)| page.label(name, &opened, f))
    }
}

/// The part of its line that is shown for a place: the bytes `start..end`, of which `at..until` are marked.
struct Line {
    number: usize,
    start: usize,
    at: usize,
    until: usize,
    end: usize,
    /// What shows that the line goes on before `start`.
    ellipsis: &'static str,
}

struct Page<'a> {
    source: &'a [u8],
    /// The width of line numbers.
    margin: usize,
}

impl Page<'_> {
    #[inline(never)]
    fn line(&self, place: &Place) -> Line {
        let (source, first) = (self.source, text_start(self.source));
        let at = self.boundary(place.span.start.min(source.len()).max(first));
        let (from, to) = (self.boundary(at.saturating_sub(CONTEXT).max(first)), self.boundary(at + CONTEXT));
        let start = (from..at).rfind(|&before| ends_line(source, before)).map_or(from, |found| found + 1);
        let end = (at..to).find(|&end| self.is_line_end(end)).unwrap_or(to);
        let ellipsis = if start > first && !ends_line(source, start - 1) { "..." } else { "" };
        Line { number: place.line, start, at, until: self.boundary(place.span.end.min(end)), end, ellipsis }
    }

    #[inline(never)]
    fn is_line_end(&self, at: usize) -> bool {
        matches!(self.source.get(at), None | Some(b'\n' | b'\r'))
    }

    /// The start of the character that `at` lies in; a stray byte is a character of its own.
    #[inline(never)]
    fn boundary(&self, at: usize) -> usize {
        let length = |start: usize| self.source.get(start).map_or(0, |byte| byte.leading_ones() as usize);
        let lead = (at.saturating_sub(3)..at + 1).rfind(|&start| length(start) != 1);
        lead.filter(|&lead| length(lead) > at - lead).unwrap_or(at)
    }

    /// How many cells the bytes `start..end` take.
    #[inline(never)]
    fn cells(&self, start: usize, end: usize) -> usize {
        let (mut rest, mut cells) = (self.source.get(start..end).unwrap_or_default(), 0);
        while let Some(character) = take_character(&mut rest) {
            cells += if character == Ok('\t') { TAB.len() } else { width(glyph(character)) };
        }
        cells
    }

    #[inline(never)]
    fn text(&self, line: &Line, f: &mut Formatter<'_>) -> fmt::Result {
        let (gap, margin) = (if line.start < line.end { " " } else { "" }, self.margin);
        write!(f, "\n{:margin$} |{gap}{}", line.number, line.ellipsis)?;
        let mut rest = self.source.get(line.start..line.end).unwrap_or_default();
        while let Some(character) = take_character(&mut rest) {
            if character == Ok('\t') { f.write_str(TAB) } else { f.write_char(glyph(character)) }?;
        }
        f.write_str(if self.is_line_end(line.end) { "" } else { "..." })
    }

    #[inline(never)]
    fn marks(&self, line: &Line, mark: char, f: &mut Formatter<'_>) -> fmt::Result {
        let (indent, margin) = (line.ellipsis.len() + self.cells(line.start, line.at), self.margin);
        write!(f, "\n{0:margin$} | {0:indent$}", "")?;
        (0..self.cells(line.at, line.until).max(1)).try_for_each(|_| f.write_char(mark))
    }

    #[inline(never)]
    fn label(&self, opener: &str, line: &Line, f: &mut Formatter<'_>) -> fmt::Result {
        self.marks(line, '-', f)?;
        write!(f, " this {opener} is still open")
    }
}
