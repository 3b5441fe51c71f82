//! The comments of the file that is imported. They are handed out in order, so each is written once.

use std::collections::VecDeque;

use ll1_runtime::{Span, Tree};

use super::code::dedent;
use super::document::Document;

pub struct Comments<'a> {
    text: &'a str,
    waiting: VecDeque<Span>,
}

impl<'a> Comments<'a> {
    /// The comments in the tree of a file. In both formats, they are the only tokens that begin with `//` or `/*`.
    pub fn new(text: &'a str, tree: &Tree) -> Self {
        let comments = tree.tokens().filter(|token| is_comment(token.text()));
        Comments { text, waiting: comments.map(|token| token.span()).collect() }
    }

    /// Takes the comments that begin before `offset`.
    pub fn before(&mut self, offset: usize) -> Vec<String> {
        std::iter::from_fn(|| self.next_before(offset).map(|span| self.words(span))).collect()
    }

    /// Takes the comments up to the end of the line that `end` is on, but none from `limit` on.
    pub fn through_line(&mut self, end: usize, limit: usize) -> Vec<String> {
        let limit = limit.clamp(end, self.text.len());
        self.before(self.text[end..limit].find('\n').map_or(limit, |length| end + length))
    }

    /// Writes the comments before `offset`, with the blank lines above each and above `offset`.
    pub fn write_before(&mut self, offset: usize, document: &mut Document) {
        while let Some(span) = self.next_before(offset) {
            self.write_blank(span.start, document);
            document.comment(self.words(span));
        }
        self.write_blank(offset, document);
    }

    fn write_blank(&self, offset: usize, document: &mut Document) {
        let before = &self.text[..offset];
        if before[before.trim_end().len()..].matches('\n').count() > 1 {
            document.blank();
        }
    }

    fn next_before(&mut self, offset: usize) -> Option<Span> {
        self.waiting.front().filter(|span| span.start < offset)?;
        self.waiting.pop_front()
    }

    fn words(&self, span: Span) -> String {
        words(&self.text[span.start..span.end])
    }
}

pub fn is_comment(text: &str) -> bool {
    text.starts_with("//") || text.starts_with("/*")
}

/// A comment without its marks.
pub fn words(comment: &str) -> String {
    if comment.starts_with("//") {
        let line = comment.trim_start_matches('/').trim_end();
        return line.strip_prefix(' ').unwrap_or(line).to_owned();
    }
    let body = comment.strip_suffix("*/").and_then(|rest| rest.get(2..)).unwrap_or(comment).trim_matches('*');
    let mut lines: Vec<&str> = body.trim_end().split('\n').collect();
    if lines[1..].iter().all(|line| line.trim_start().starts_with('*')) {
        lines[1..].iter_mut().for_each(|line| *line = &line.trim_start()[1..]);
    }
    dedent(&lines.join("\n")).trim_start_matches([' ', '\t']).trim_start_matches('\n').to_owned()
}
