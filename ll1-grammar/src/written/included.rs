//! The files that a grammar includes, and messages that show a place in one.

use std::ops::Range;
use std::path::PathBuf;

use proc_macro2::Span;

use crate::diagnostic::Site;

/// How many characters of a line are shown on either side of the start of a fault.
const MARGIN: usize = 50;

/// A file that `include` has read.
#[derive(Clone, Debug)]
pub struct Included {
    /// What messages call it.
    pub name: String,
    /// Where it was found.
    pub path: PathBuf,
    /// Its decoded text.
    pub text: String,
    /// From its first token to its last, if it has any.
    pub extent: Option<Site>,
}

impl Included {
    /// Whether `span` lies in this file. Tokens that the compiler made up have no extent, and lie in none.
    pub fn holds(&self, span: Span) -> bool {
        self.extent.is_some_and(|Site { first, last }| {
            let inside = first.start() <= span.start() && span.start() < span.end() && span.end() <= last.end();
            inside && first.file() == span.file()
        })
    }

    /// The line and the column, from 1, of the byte at `offset`.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = self.text.get(..offset).unwrap_or(&self.text);
        (before.split('\n').count(), before.rsplit('\n').next().map_or(0, |line| line.chars().count()) + 1)
    }

    /// `message`, with the place of these bytes and their line under its headline. rustc cannot show either.
    pub fn locate(&self, bytes: Range<usize>, message: &str) -> String {
        let ((line, column), (end_line, end_column)) = (self.position(bytes.start), self.position(bytes.end));
        let (whole, skipped) =
            (self.text.split('\n').nth(line - 1).unwrap_or_default(), column.saturating_sub(MARGIN + 1));
        let plain = |letter: char| if letter.is_control() { ' ' } else { letter };
        let shown: String = whole.chars().skip(skipped).take(2 * MARGIN).map(plain).collect();
        let indent = column - 1 - skipped;
        let width = if end_line == line { end_column.saturating_sub(column) } else { usize::MAX };
        let carets = "^".repeat(width.min(shown.chars().count().saturating_sub(indent)).max(1));
        let (headline, rest) = message.split_at(message.find('\n').unwrap_or(message.len()));
        let (name, gutter) = (&self.name, " ".repeat(line.to_string().len()));
        format!(
            "{headline}\n{gutter}--> {name}:{line}:{column}\n{line} | {shown}\n{gutter} | {:indent$}{carets}{rest}",
            ""
        )
    }
}
