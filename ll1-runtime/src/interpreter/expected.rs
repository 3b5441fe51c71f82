//! The terminals that a stack can read next, and a short way to say them.

use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::predict::{Outcome, Predictor, Stack};
use crate::tables::{Tables, Terminal, WrittenId};

/// A list of up to this many terminals is given in full.
const SHORT: usize = 4;

/// No more than this many names are given.
const LONGEST: usize = 8;

struct Candidate {
    terminal: Terminal,
    /// The frame that reads it.
    reader: Stack,
    /// The written rules that it would begin, outermost first.
    begins: Vec<WrittenId>,
}

/// The terminals that can come next, in the order of the tables.
pub(super) struct Expected<'t> {
    tables: &'t Tables,
    candidates: Vec<Candidate>,
}

impl<'t> Expected<'t> {
    /// Tries every terminal with `settle`, which does the work of [`Predictor::settle`] on one stack.
    pub(super) fn new(
        predictor: &mut Predictor<'t>,
        settle: &mut dyn FnMut(&mut Predictor<'t>, Terminal) -> (Stack, Outcome),
    ) -> Self {
        let tables = predictor.tables;
        let mut candidates = Vec::new();
        for terminal in (0..tables.bad_text().0).map(Terminal) {
            if let (reader, Outcome::Reads) = settle(predictor, terminal) {
                let opened = predictor.opened.iter().map(|rule| tables.rules[usize::from(rule.0)]);
                let begins = opened.filter_map(|rule| rule.begins).collect();
                candidates.push(Candidate { terminal, reader, begins });
            }
        }
        Expected { tables, candidates }
    }

    pub(super) fn unknown(tables: &'t Tables) -> Self {
        Expected { tables, candidates: Vec::new() }
    }

    pub(super) fn of(predictor: &mut Predictor<'t>, stack: Stack) -> Self {
        Self::new(predictor, &mut |predictor, terminal| predictor.settle(stack, terminal))
    }

    pub(super) fn contains(&self, terminal: Terminal) -> bool {
        self.candidates.binary_search_by_key(&terminal, |candidate| candidate.terminal).is_ok()
    }

    pub(super) fn names(&self) -> Vec<&'static str> {
        self.candidates.iter().map(|candidate| self.tables.name(candidate.terminal)).collect()
    }

    /// A phrase such as `Expr or ")"`.
    pub(super) fn phrase(&self) -> String {
        let mut names = self.summary();
        let others = if names.len() > LONGEST { names.len() - (LONGEST - 2) } else { 0 };
        for _ in 0..others {
            // What the outer frames read ends the construct, and is more often what is missing than an operator is.
            let innermost = (0..names.len()).max_by_key(|&at| names[at].1);
            names.remove(innermost.unwrap_or(0));
        }
        let mut phrase = String::new();
        for (at, (name, _)) in names.iter().enumerate() {
            if at > 0 {
                phrase += if at + 1 == names.len() && others == 0 { " or " } else { ", " };
            }
            phrase += name;
        }
        if others > 0 { format!("{phrase} or one of {others} other tokens") } else { phrase }
    }

    /// The names to give, each with the frame that reads it: rules where the list is long, then terminals, then `EOF`.
    fn summary(&self) -> Vec<(&'static str, Stack)> {
        let mut names = Vec::new();
        let mut left: Vec<&Candidate> = self.candidates.iter().collect();
        while self.candidates.len() > SHORT {
            let Some(rule) = self.next_rule(&left) else { break };
            names.push((self.tables.written[usize::from(rule.0)].name, Stack::EMPTY));
            left.retain(|candidate| !self.begins_with(rule, candidate.terminal));
        }
        let has_end = left.first().is_some_and(|first| first.terminal == Terminal::EOF);
        let tokens = left.iter().skip(has_end.into());
        names.extend(tokens.map(|candidate| (self.tables.name(candidate.terminal), candidate.reader)));
        names.extend(has_end.then_some(("end of input", Stack::EMPTY)));
        names
    }

    /// The next rule to name in place of some of `left`.
    ///
    /// A rule that the rewriting has dissolved, such as one of operators, is known only by its terminals. That is weaker
    /// evidence, so it is used only on a list that would otherwise be cut.
    fn next_rule(&self, left: &[&Candidate]) -> Option<WrittenId> {
        let begun = self.widest_rule(left, &mut left.iter().flat_map(|candidate| &candidate.begins).copied(), 2);
        let any = || self.widest_rule(left, &mut (0..self.tables.written.len() as u16).map(WrittenId), LONGEST);
        begun.or_else(|| (left.len() > LONGEST).then(any)?)
    }

    /// Of the `rules` whose first terminals are all expected, the first that covers most of `left`, and `least` or more.
    fn widest_rule(
        &self,
        left: &[&Candidate],
        rules: &mut dyn Iterator<Item = WrittenId>,
        mut least: usize,
    ) -> Option<WrittenId> {
        let (mut widest, mut seen) = (None, vec![false; self.tables.written.len()]);
        for rule in rules.filter(|rule| !core::mem::replace(&mut seen[usize::from(rule.0)], true)) {
            let first = self.tables.written[usize::from(rule.0)].first;
            let size = first.iter().map(|byte| byte.count_ones() as usize).sum();
            let covers = |candidate: &Candidate| self.begins_with(rule, candidate.terminal);
            let covered = if size < least { 0 } else { left.iter().filter(|candidate| covers(candidate)).count() };
            if covered >= least && self.candidates.iter().filter(|candidate| covers(candidate)).count() == size {
                (widest, least) = (Some(rule), covered + 1);
            }
        }
        widest
    }

    fn begins_with(&self, rule: WrittenId, terminal: Terminal) -> bool {
        let (first, bit) = (self.tables.written[usize::from(rule.0)].first, usize::from(terminal.0));
        first.get(bit / 8).is_some_and(|byte| byte >> (bit % 8) & 1 == 1)
    }
}
