//! Writes the production of a group of readings, which ends in the state where they next part.

use super::{Factoring, Failure, sorted};
use crate::lean::Gather;
use crate::rewrite::base::{self, Symbol};
use crate::rewrite::candidate::Candidate;
use crate::rewrite::sequences::Sequence;
use crate::rewrite::states::{Choice, State, read_step};
use crate::rewritten::{RuleId, Step};

impl Factoring<'_> {
    /// The production for a group that can read on: all that it does before it must choose again.
    pub(super) fn choice(&mut self, state: RuleId, mut group: Vec<Candidate>) -> Result<Choice, Failure> {
        self.refuse_twins(&group)?;
        let mut choice = Choice::default();
        for candidate in &group {
            choice.first.add(&candidate.first);
            choice.nullable |= self.sequences.cells[candidate.rest].begins.nullable;
        }
        loop {
            group.iter_mut().for_each(|candidate| candidate.pending.retain(|symbol| !symbol.is_guard()));
            self.runner.run_common(&mut group, &mut choice.steps);
            let Some(lead) = self.lead(&group[0]) else { return Ok(choice) };
            self.read(lead, &mut group, &mut choice);
            self.spend(&group)?;
            let members = group.iter().into_vec();
            let goes_on = match &group[..] {
                [only] => only.rest == Sequence::EMPTY || self.common_lead(&members).is_some(),
                _ => group.iter().all(|candidate| candidate.exits.is_empty()) && self.common_lead(&members).is_some(),
            };
            if !goes_on {
                self.runner.run_common(&mut group, &mut choice.steps);
                let readings =
                    group.iter().map(|candidate| self.sequences.join(&candidate.pending, candidate.rest)).into_vec();
                choice.steps.push(Step::Call { rule: self.state_for(readings, state), nests: false });
                return Ok(choice);
            }
        }
    }

    /// Reads the symbol that leads all of `group`, ahead of whatever they still have pending.
    fn read(&mut self, lead: Symbol, group: &mut [Candidate], choice: &mut Choice) {
        let rule = base::rules_in([&lead]).next();
        let is_ahead = group.iter().any(|candidate| !candidate.pending.is_empty());
        let held = group.iter().any(|candidate| self.runner.needs_last(candidate));
        choice.steps.extend(held.then_some(Step::Hold));
        for candidate in group {
            let rest = self.after_lead(candidate);
            if let Some(rule) = rule {
                let after = &self.sequences.cells[rest];
                choice.bounded.extend(after.bounded.then_some(choice.steps.len()));
                self.calls.push((rule, rest));
                if self.runner.grammar.rules[rule].uses_agenda && !self.twins.contains(&rule) {
                    self.twins.push(rule);
                }
                if self.open[rule].all.meets(&self.greedy) {
                    self.out.greedy_used.add(&self.open[rule].all.and(&after.begins.plain));
                    self.out.greedy_used.add(&self.open[rule].plain.and(&after.begins.operators));
                }
            }
            let mut pending = std::mem::take(&mut candidate.pending);
            pending.extend(is_ahead.then_some(Symbol::Taken { rule, held }));
            *candidate = Candidate::new(rest, &self.sequences);
            candidate.pending.splice(..0, pending);
        }
        choice.steps.extend(read_step(lead));
    }

    fn state_for(&mut self, readings: Vec<Sequence>, parent: RuleId) -> RuleId {
        *self.memo.entry(sorted(&readings)).or_insert_with(|| {
            let id = self.out.states.push(State::new(self.out.states[parent].root, Some(parent)));
            self.readings.push((id, readings));
            id
        })
    }
}
