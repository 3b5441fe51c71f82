//! The terminals that a stack can read next, and a short way to say them.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};

use super::openers::Openers;
use super::predict::{Predictor, Stack};
use super::stepper::Outcome;
use crate::tables::{Tables, Terminal, WrittenId};

/// A list of up to this many terminals is given in full, unless a label stands for them.
const SHORT: usize = 4;

/// No more than this many names are given.
const LONGEST: usize = 8;

/// The terminals that can come next, in the order of the tables.
pub(super) struct Expected<'t> {
    tables: &'t Tables,
    /// For each terminal, 0 if it cannot come. Else a rank that grows with how much of the stack it would end.
    ranks: Vec<u64>,
    count: usize,
    /// The written rules that they would begin, outer ones first.
    begun: Vec<WrittenId>,
}

impl<'t> Expected<'t> {
    #[inline(never)]
    pub(super) fn of(predictor: &mut Predictor<'t>, stack: Stack) -> Self {
        let tables = predictor.tables;
        let mut expected = Expected { ranks: vec![0; tables.terminal_count.into()], ..Expected::unknown(tables) };
        predictor.log.is_on = true;
        for (terminal, rank) in expected.ranks.iter_mut().enumerate() {
            let (reader, Outcome::Reads) = predictor.settle(stack, Terminal(terminal as u16)) else { continue };
            *rank = (u64::from(stack.frame - reader.frame) << u16::BITS) + u64::from(predictor.log.passes) + 1;
            expected.count += 1;
            for rule in predictor.log.opened.iter().filter_map(|&rule| tables.info(rule).begins) {
                if !expected.begun.iter().any(|begun| begun.0 == rule.0) {
                    expected.begun.push(rule);
                }
            }
        }
        predictor.log.is_on = false;
        expected
    }

    pub(super) fn unknown(tables: &'t Tables) -> Self {
        Expected { tables, ranks: Vec::new(), count: 0, begun: Vec::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    #[inline(never)]
    pub(super) fn contains(&self, terminal: Terminal) -> bool {
        self.ranks.get(usize::from(terminal.0)).is_some_and(|&rank| rank != 0)
    }

    #[inline(never)]
    pub(super) fn names(&self) -> Vec<&'static str> {
        let mut names = Vec::with_capacity(self.count);
        for terminal in (0..self.tables.terminal_count).map(Terminal).filter(|&terminal| self.contains(terminal)) {
            names.push(self.tables.name(terminal));
        }
        names
    }

    /// The terminals in words, with a rule in place of those that begin it.
    #[inline(never)]
    pub(super) fn phrase(&self, openers: &Openers<'_>) -> Phrase {
        let (mut phrase, mut left, mut count) = (Phrase(Vec::new()), self.ranks.clone(), self.count);
        while let Some(rule) = self.widest_rule(&left, count, phrase.0.len()) {
            let mut rank = 0;
            for terminal in self.tables.first(rule) {
                let own = core::mem::take(&mut left[usize::from(terminal.0)]);
                (rank, count) = (rank.max(own), count - usize::from(own != 0));
            }
            phrase.add(self.tables.rule_label(rule).unwrap_or(self.tables.written_name(rule)), rank);
        }
        for (terminal, &rank) in left.iter().enumerate().skip(1).filter(|(_, rank)| **rank != 0) {
            let terminal = Terminal(terminal as u16);
            phrase.add(self.tables.called(terminal), if openers.awaits(terminal) { u64::MAX } else { rank });
        }
        if left.first().is_some_and(|&rank| rank != 0) {
            phrase.add(END, 0);
        }
        phrase
    }

    /// The rule that stands for most of the `count` terminals `left`, after `named` rules have stood for others.
    ///
    /// A rule that the rewriting has dissolved, such as one of operators, is known only by its terminals. That is weaker
    /// evidence, so it needs a label, or else a list that would be cut.
    #[inline(never)]
    fn widest_rule(&self, left: &[u64], count: usize, named: usize) -> Option<WrittenId> {
        let (is_long, mut widest, mut best) = (self.count > SHORT, None, 0);
        let rules = self.begun.len() + self.tables.written_count();
        for at in 0..if count == 0 { 0 } else { rules } {
            let (rule, is_begun) = match self.begun.get(at) {
                Some(&rule) => (rule, true),
                None => (WrittenId((at - self.begun.len()) as u16), false),
            };
            if !is_begun && at == self.begun.len() && widest.is_some() {
                break;
            }
            let (covered, all) = self.covered_by(rule, left);
            let has_label = covered > 0 && self.tables.rule_label(rule).is_some();
            let is_enough = match (is_begun, has_label) {
                (true, true) => true,
                (false, true) => covered >= 2 && 2 * covered > all && (is_long || covered == count),
                (true, false) => covered >= 2 && is_long && named < SHORT,
                (false, false) => covered >= LONGEST && count > LONGEST && named < SHORT,
            };
            let score = 2 * covered + usize::from(has_label);
            if is_enough && score > best {
                (widest, best) = (Some(rule), score);
            }
        }
        widest
    }

    /// How many of the terminals `left` can begin `rule`, and how many can in all; none, unless all are expected.
    #[inline(never)]
    fn covered_by(&self, rule: WrittenId, left: &[u64]) -> (usize, usize) {
        let (mut covered, mut all) = (0, 0);
        for terminal in self.tables.first(rule).map(|terminal| usize::from(terminal.0)) {
            match (self.ranks.get(terminal), left.get(terminal)) {
                (Some(1..), Some(&rank)) => (covered, all) = (covered + usize::from(rank != 0), all + 1),
                _ => return (0, 0),
            }
        }
        (covered, all)
    }
}

const END: &str = "end of input";

/// Names by falling rank: what closes the open construct is more often what is missing than an operator is.
pub(super) struct Phrase(Vec<(&'static str, u64)>);

impl Phrase {
    #[inline(never)]
    fn add(&mut self, name: &'static str, rank: u64) {
        if self.0.iter().all(|entry| entry.0 != name) {
            self.0.insert(self.0.iter().take_while(|entry| entry.1 >= rank).count(), (name, rank));
        }
    }
}

impl Display for Phrase {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let others = if self.0.len() > LONGEST { self.0.len() - (LONGEST - 2) } else { 0 };
        let (shown, last) = (self.0.len() - others, self.0.last().filter(|last| last.1 == 0));
        for (at, entry) in self.0.iter().take(shown).enumerate() {
            if at > 0 {
                f.write_str(if at + 1 == self.0.len() { " or " } else { ", " })?;
            }
            // The end of input is never among the others.
            f.write_str(last.filter(|_| at + 1 == shown).unwrap_or(entry).0)?;
        }
        if others > 0 { write!(f, " or one of {others} other tokens") } else { Ok(()) }
    }
}
