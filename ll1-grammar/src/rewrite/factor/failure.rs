//! Finds that a rule cannot be factored, and records its conflict.

use std::collections::HashMap;

use super::Factoring;
use crate::index::Id;
use crate::lean::Gather;
use crate::rewrite::base::{self, Symbol};
use crate::rewrite::candidate::Candidate;
use crate::rewrite::states::Choice;
use crate::rewrite::{Cause, Conflict};
use crate::rewritten::{RuleId, Step};

/// Why a rule could not be factored. With no cause, it holds another rule whose conflict is known.
pub type Failure = (Option<Cause>, Vec<Candidate>);

impl Factoring<'_> {
    /// Pays for one look at `candidates`.
    pub(super) fn spend(&mut self, candidates: &[Candidate]) -> Result<(), Failure> {
        let (mut work, mut too_long) = (0, false);
        for candidate in candidates {
            too_long |= candidate.pending.len() + self.sequences.cells[candidate.rest].length > self.budget.longest;
            work += 1 + candidate.pending.len() / 4;
        }
        if self.budget.spend(work) && !too_long { Ok(()) } else { Err((Some(Cause::Budget), candidates.to_vec())) }
    }

    /// Fails if two readings of a group have the same symbols left to read: no input can tell them apart.
    pub(super) fn refuse_twins(&self, group: &[Candidate]) -> Result<(), Failure> {
        let mut seen = HashMap::new();
        for candidate in group.iter().filter(|_| group.len() > 1) {
            let twin = seen.insert(self.sequences.cells[candidate.rest].outline, candidate);
            if let Some(twin) = twin.filter(|twin| self.sequences.read_alike(twin.rest, candidate.rest)) {
                return Err((Some(Cause::BothEnd), vec![twin.clone(), candidate.clone()]));
            }
        }
        Ok(())
    }

    pub(super) fn conflict(&self, mut state: RuleId, cause: Cause, candidates: &[Candidate]) -> Conflict {
        let (states, mut read) = (&self.out.states, Vec::new());
        while let Some(parent) = states[state].parent {
            let leads_here = |choice: &&Choice| choice.steps.last() == Some(&Step::Call { rule: state, nests: false });
            let steps = states[parent].choices.iter().find(leads_here).map_or(&[][..], |choice| &choice.steps);
            read.extend(steps.iter().rev().skip(1).filter_map(|step| match *step {
                Step::Match(terminal) => Some(Symbol::Terminal(terminal)),
                Step::Call { rule, .. } => Some(Symbol::Rule(base::RuleId::new(rule.index()))),
                _ => None,
            }));
            state = parent;
        }
        read.reverse();
        if cause == Cause::BothEnd && self.sequences.read_alike(candidates[0].rest, candidates[1].rest) {
            read.extend(self.sequences.symbols(candidates[0].rest).filter(|symbol| symbol.reads()));
        }
        let readings = candidates.iter().map(|candidate| {
            candidate.pending.iter().copied().chain(self.sequences.symbols(candidate.rest)).into_vec()
        });
        Conflict { rule: states[state].root, cause, read, readings: readings.into_vec() }
    }
}
