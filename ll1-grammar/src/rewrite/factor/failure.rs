//! Finds that a rule cannot be factored, and records where.

use std::collections::HashMap;

use super::Factoring;
use super::reading::Reading;
use crate::index::Id;
use crate::lean::Gather;
use crate::rewrite::base::{self, Symbol};
use crate::rewrite::states::Choice;
use crate::rewritten::{Reason, RuleId, Step};

/// The readings that could not be told apart, and why.
pub struct Failure {
    pub reason: Reason,
    readings: Vec<Reading>,
}

impl Failure {
    pub fn new<'r>(reason: Reason, readings: impl IntoIterator<Item = &'r Reading>) -> Failure {
        Failure { reason, readings: readings.into_iter().cloned().into_vec() }
    }
}

/// A rule of the base grammar that one terminal of lookahead cannot parse from the top down.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// The rule.
    pub rule: base::RuleId,
    /// What went wrong.
    pub reason: Reason,
    /// The terminals and rules that lead from the start of `rule` to the trouble.
    pub alike: Vec<Symbol>,
    /// The first few of those, and what is left of each reading there.
    pub read: Vec<Symbol>,
    pub readings: Vec<Vec<Symbol>>,
}

impl Factoring<'_> {
    /// Pays for one look at `readings`.
    pub(super) fn spend(&mut self, readings: &[Reading]) -> Result<(), Failure> {
        let sizes = readings.iter().map(|reading| (reading.pending.len(), self.sequences.cells[reading.rest].length));
        if self.budget.spend(sizes) { Ok(()) } else { Err(Failure::new(Reason::StayAlike, readings)) }
    }

    /// Fails if two readings of a group have the same symbols left to read: no input can tell them apart.
    pub(super) fn refuse_identical(&self, group: &[Reading]) -> Result<(), Failure> {
        let mut seen = HashMap::new();
        for reading in group.iter().filter(|_| group.len() > 1) {
            let earlier = seen.insert(self.sequences.cells[reading.rest].fingerprint, reading);
            if let Some(earlier) = earlier.filter(|earlier| self.sequences.read_alike(earlier.rest, reading.rest)) {
                return Err(Failure::new(Reason::EndTogether, [earlier, reading]));
            }
        }
        Ok(())
    }

    pub(super) fn conflict(&self, state: RuleId, Failure { reason, readings }: Failure) -> Conflict {
        let mut path = std::iter::successors(Some(state), |&state| self.states[state].parent).into_vec();
        path.reverse();
        // Readings that stay alike show it as well after a few tokens as where factoring gave up.
        let mut made = path
            .iter()
            .enumerate()
            .skip(2)
            .filter_map(|(at, state)| Some((at, self.made.iter().find(|it| it.0 == *state)?)));
        let (length, remainders) =
            match made.find(|(_, (_, remainders))| reason == Reason::StayAlike && remainders.len() > 1) {
                Some((at, (_, remainders))) => (at + 1, remainders.clone()),
                None => (path.len(), readings.iter().map(|reading| reading.rest).into_vec()),
            };
        let readings = remainders.into_iter().map(|remainder| self.sequences.symbols(remainder).into_vec()).into_vec();
        let (alike, read) = (self.read_along(&path), self.read_along(&path[..length]));
        Conflict { rule: self.states[path[0]].root, reason, alike, read, readings }
    }

    /// What is read on the way from the first state of `path` to the last.
    fn read_along(&self, path: &[RuleId]) -> Vec<Symbol> {
        let mut read = Vec::new();
        for pair in path.windows(2) {
            let leads_on = |choice: &&Choice| choice.steps.last() == Some(&Step::Call { rule: pair[1], nests: false });
            let Some(choice) = self.states[pair[0]].choices.iter().find(leads_on) else { continue };
            read.extend(choice.steps[..choice.steps.len() - 1].iter().filter_map(|step| match *step {
                Step::Match(terminal) => Some(Symbol::Terminal(terminal)),
                Step::Call { rule, .. } => Some(Symbol::Rule(base::RuleId::new(rule.index()))),
                _ => None,
            }));
        }
        read
    }
}
