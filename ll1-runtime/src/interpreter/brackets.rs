//! The brackets that are open, for an error to point at.

use alloc::vec::Vec;

use super::expected::Expected;
use crate::span::Span;
use crate::tables::{Tables, Terminal};

/// How many open brackets a closing one is tried against. An opener may also be an operator, and never be closed.
const REACH: usize = 8;

#[derive(Default)]
pub(super) struct Brackets(Vec<(Terminal, Span)>);

impl Brackets {
    /// Notes a token that the parser has read.
    pub(super) fn read(&mut self, tables: &Tables, terminal: Terminal, span: Span) {
        if !tables.brackets.iter().any(|&(open, close)| terminal == open || terminal == close) {
            return;
        }
        let closes = |&(open, _): &(Terminal, Span)| tables.brackets.contains(&(open, terminal));
        if let Some(above) = self.0.iter().rev().take(REACH).position(closes) {
            self.0.truncate(self.0.len() - above - 1);
        } else if tables.brackets.iter().any(|&(open, _)| open == terminal) {
            self.0.push((terminal, span));
        }
    }

    /// A copy that is as good as the whole for the next `tokens` tokens.
    pub(super) fn innermost(&self, tokens: usize) -> Brackets {
        Brackets(self.0[self.0.len().saturating_sub(tokens + REACH)..].to_vec())
    }

    /// The innermost bracket, if its being open may be why `found` is an error.
    pub(super) fn unclosed(
        &self,
        tables: &Tables,
        found: Terminal,
        expected: &Expected<'_>,
    ) -> Option<(&'static str, Span)> {
        let &(opener, span) = self.0.last().filter(|(_, span)| span.start < span.end)?;
        let closers = || tables.brackets.iter().filter(|pair| pair.0 == opener).map(|pair| pair.1);
        let closes_another = tables.brackets.iter().any(|pair| pair.1 == found) && closers().all(|own| own != found);
        let is_cause = found == Terminal::EOF || closes_another || closers().any(|closer| expected.contains(closer));
        is_cause.then(|| (tables.name(opener), span))
    }
}
