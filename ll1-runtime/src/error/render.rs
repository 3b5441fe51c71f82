//! An error over a snippet of its input. It reads only the text near the error, and takes any text without a panic.

use alloc::format;
use alloc::string::String;
use core::iter::repeat_n;

use super::Report;
use super::glyph::{characters, glyph, is_continuation, printable};
use super::position::{Place, text_start};
use super::widths::width;

/// How many bytes of a line are shown on either side of the error's start.
const CONTEXT: usize = 100;

const TAB: &str = "    ";

pub(super) fn render(report: &Report, message: &str, source: &[u8], file_name: &str) -> String {
    let located = |mut place: Place| {
        if place.line == 0 {
            place.locate(source);
        }
        place
    };
    let place = located(report.place);
    let margin = " ".repeat(place.line.ilog10() as usize + 1);
    let mut out = format!("error: {message}\n{margin}--> {file_name}:{place}\n{margin} |");
    let excerpt = Excerpt::new(source, place);
    let opened = report.opened.map(|(name, opened)| (format!(" this {} is still open", printable(name)), opened));
    let mut below = None;
    if let Some((label, opened)) = opened {
        let bracket = Excerpt::new(source, located(opened));
        if (bracket.line, bracket.start) == (excerpt.line, excerpt.start) {
            below = Some((bracket, label));
        } else {
            bracket.write_text(&mut out, &margin);
            bracket.write_marks(&mut out, &margin, '-', &label);
            if bracket.line + 1 < excerpt.line {
                out.push_str("\n...");
            }
        }
    }
    excerpt.write_text(&mut out, &margin);
    excerpt.write_marks(&mut out, &margin, '^', "");
    if let Some((bracket, label)) = below {
        bracket.write_marks(&mut out, &margin, '-', &label);
    }
    out
}

/// The part of one line around a place, ready to print.
struct Excerpt {
    line: usize,
    /// The offset of the first byte shown.
    start: usize,
    text: String,
    /// The cells before the place.
    indent: usize,
    /// The cells that the place takes.
    marks: usize,
}

impl Excerpt {
    fn new(source: &[u8], place: Place) -> Self {
        let first = text_start(source);
        let at = boundary(source, place.span.start.clamp(first, source.len()));
        let from = boundary(source, at.saturating_sub(CONTEXT).max(first)).min(at);
        let to = boundary(source, source.len().min(at + CONTEXT)).max(at);
        let start = source[from..at].iter().rposition(|&byte| byte == b'\n').map_or(from, |found| from + found + 1);
        let end = (at..to).find(|&end| is_line_end(&source[end..])).unwrap_or(to);
        let marked = boundary(source, place.span.end.clamp(at, end)).max(at);

        let mut text = String::new();
        let is_cut = start > first && source[start - 1] != b'\n';
        let indent = show(if is_cut { b"..." } else { b"" }, &mut text) + show(&source[start..at], &mut text);
        let marks = show(&source[at..marked], &mut text).max(1);
        show(&source[marked..end], &mut text);
        show(if is_line_end(&source[end..]) { b"" } else { b"..." }, &mut text);
        Excerpt { line: place.line, start, text, indent, marks }
    }

    fn write_text(&self, out: &mut String, margin: &str) {
        let gap = if self.text.is_empty() { "" } else { " " };
        out.push_str(&format!("\n{:>1$} |{gap}{2}", self.line, margin.len(), self.text));
    }

    fn write_marks(&self, out: &mut String, margin: &str, mark: char, label: &str) {
        out.push_str(&format!("\n{margin} | "));
        out.extend(repeat_n(' ', self.indent).chain(repeat_n(mark, self.marks)));
        out.push_str(label);
    }
}

fn is_line_end(rest: &[u8]) -> bool {
    matches!(rest, [] | [b'\n', ..] | [b'\r', b'\n', ..])
}

/// The start of the character that `at` lies in; a stray byte is a character of its own.
fn boundary(source: &[u8], at: usize) -> usize {
    let is_inside = |at: usize| source.get(at).is_some_and(|&byte| is_continuation(byte));
    let lead = (at.saturating_sub(3)..=at).rev().find(|&start| !is_inside(start));
    lead.filter(|&lead| lead < at && source[lead].leading_ones() as usize > at - lead).unwrap_or(at)
}

/// Appends `bytes` in printable form, and gives the number of cells that they take.
fn show(bytes: &[u8], out: &mut String) -> usize {
    let mut cells = 0;
    for character in characters(bytes) {
        if character == '\t' {
            out.push_str(TAB);
            cells += TAB.len();
        } else {
            out.push(glyph(character));
            cells += width(glyph(character));
        }
    }
    cells
}
