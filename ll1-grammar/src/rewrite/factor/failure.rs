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
#[allow(dead_code)]
pub struct Conflict {
    /// The rule.
    pub rule: base::RuleId,
    /// What went wrong.
    pub reason: Reason,
    /// The terminals and rules that lead from the start of `rule` to the trouble.
    pub read: Vec<Symbol>,
    /// What is left there of each reading, late actions included.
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

    pub(super) fn conflict(&self, mut state: RuleId, Failure { reason, readings }: Failure) -> Conflict {
        let mut read = Vec::new();
        while let Some(parent) = self.states[state].parent {
            let leads_here = |choice: &&Choice| choice.steps.last() == Some(&Step::Call { rule: state, nests: false });
            let steps = self.states[parent].choices.iter().find(leads_here).map_or(&[][..], |choice| &choice.steps);
            read.extend(steps.iter().rev().skip(1).filter_map(|step| match *step {
                Step::Match(terminal) => Some(Symbol::Terminal(terminal)),
                Step::Call { rule, .. } => Some(Symbol::Rule(base::RuleId::new(rule.index()))),
                _ => None,
            }));
            state = parent;
        }
        read.reverse();
        let left =
            |reading: &Reading| reading.pending.iter().copied().chain(self.sequences.symbols(reading.rest)).into_vec();
        Conflict { rule: self.states[state].root, reason, read, readings: readings.iter().map(left).into_vec() }
    }
}
