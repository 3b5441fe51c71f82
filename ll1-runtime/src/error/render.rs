//! An error over a snippet of its input. It reads only the text near the error, and takes any text without a panic.

use alloc::string::String;
use core::fmt::Display;

use super::Report;
use super::glyph::{Printable, append, glyph, take_character};
use super::position::{Place, text_start};
use super::widths::width;

/// How many bytes of a line are shown on either side of the error's start.
const CONTEXT: usize = 100;

const TAB_WIDTH: usize = 4;

pub(super) fn render(report: &Report, message: &dyn Display, source: &[u8], file_name: &dyn Display) -> String {
    let place = report.place.or_located(source);
    let margin = place.line.checked_ilog10().map_or(1, |log| log as usize + 1);
    let mut page = Page { out: String::new(), source, margin };
    let (message, file_name) = (Printable(message), Printable(file_name));
    append(&mut page.out, format_args!("error: {message}\n{0:margin$}--> {file_name}:{place}\n{0:margin$} |", ""));
    let mut below = None;
    if let Some((name, opened)) = report.opened {
        let opened = opened.or_located(source);
        if page.window(opened).0 == page.window(place).0 && opened.line == place.line {
            below = Some((name, opened));
        } else {
            page.text(opened);
            page.label(name, opened);
            if opened.line + 1 < place.line {
                append(&mut page.out, format_args!("\n..."));
            }
        }
    }
    page.text(place);
    page.marks(place, '^');
    if let Some((name, opened)) = below {
        page.label(name, opened);
    }
    page.out
}

struct Page<'a> {
    out: String,
    source: &'a [u8],
    /// The width of line numbers.
    margin: usize,
}

impl Page<'_> {
    /// The part of its line to show for `place`: where that starts, where the place does, and where the part ends.
    #[inline(never)]
    fn window(&self, place: Place) -> (usize, usize, usize) {
        let (source, first) = (self.source, text_start(self.source));
        let at = self.boundary(place.span.start.min(source.len()).max(first));
        let (from, to) = (self.boundary(at.saturating_sub(CONTEXT).max(first)), self.boundary(at + CONTEXT));
        let start = (from..at).rfind(|&before| source.get(before) == Some(&b'\n')).map_or(from, |found| found + 1);
        (start, at, (at..to).find(|&end| self.is_line_end(end)).unwrap_or(to))
    }

    #[inline(never)]
    fn is_line_end(&self, at: usize) -> bool {
        matches!(self.source.get(at..), None | Some([] | [b'\n', ..] | [b'\r', b'\n', ..]))
    }

    /// What shows that the line goes on before `start`.
    fn ellipsis(&self, start: usize) -> &'static str {
        let is_cut = start > text_start(self.source) && self.source.get(start - 1) != Some(&b'\n');
        if is_cut { "..." } else { "" }
    }

    /// The start of the character that `at` lies in; a stray byte is a character of its own.
    #[inline(never)]
    fn boundary(&self, at: usize) -> usize {
        let length = |start: usize| self.source.get(start).map_or(0, |byte| byte.leading_ones() as usize);
        let lead = (at.saturating_sub(3)..at + 1).rfind(|&start| length(start) != 1);
        lead.filter(|&lead| length(lead) > at - lead).unwrap_or(at)
    }

    /// Gives `each` the printable characters for the bytes `start..end`.
    #[inline(never)]
    fn show(source: &[u8], start: usize, end: usize, each: &mut dyn FnMut(char)) {
        let mut rest = source.get(start..end).unwrap_or_default();
        while let Some(character) = take_character(&mut rest) {
            let (shown, count) = if character == Ok('\t') { (' ', TAB_WIDTH) } else { (glyph(character), 1) };
            (0..count).for_each(|_| each(shown));
        }
    }

    #[inline(never)]
    fn cells(&self, start: usize, end: usize) -> usize {
        let mut cells = 0;
        Self::show(self.source, start, end, &mut |character| cells += width(character));
        cells
    }

    #[inline(never)]
    fn text(&mut self, place: Place) {
        let (start, _, end) = self.window(place);
        let (before, after) = (self.ellipsis(start), if self.is_line_end(end) { "" } else { "..." });
        let (gap, margin, out) = (if start < end { " " } else { "" }, self.margin, &mut self.out);
        append(out, format_args!("\n{:margin$} |{gap}{before}", place.line));
        Self::show(self.source, start, end, &mut |character| append(out, format_args!("{character}")));
        append(out, format_args!("{after}"));
    }

    #[inline(never)]
    fn marks(&mut self, place: Place, mark: char) {
        let (start, at, end) = self.window(place);
        let (indent, margin) = (self.ellipsis(start).len() + self.cells(start, at), self.margin);
        append(&mut self.out, format_args!("\n{0:margin$} | {0:indent$}", ""));
        for _ in 0..self.cells(at, self.boundary(place.span.end.min(end))).max(1) {
            append(&mut self.out, format_args!("{mark}"));
        }
    }

    #[inline(never)]
    fn label(&mut self, bracket: &str, place: Place) {
        self.marks(place, '-');
        append(&mut self.out, format_args!(" this {bracket} is still open"));
    }
}
