//! Writes the production of a group of readings, which ends in the state where they next part.

use super::reading::{Reading, run_common};
use super::{Factoring, Failure, sorted};
use crate::lean::Gather;
use crate::rewrite::base::Symbol;
use crate::rewrite::sequences::Sequence;
use crate::rewrite::states::{Choice, State, read_step};
use crate::rewritten::{RuleId, Step};

impl Factoring<'_> {
    /// The production for a group that can read on: all that it does before it must choose again.
    pub(super) fn choice(&mut self, state: RuleId, mut group: Vec<Reading>) -> Result<Choice, Failure> {
        self.refuse_identical(&group)?;
        let mut choice = Choice::default();
        for reading in &group {
            choice.first.add(&reading.first);
            choice.nullable |= reading.can_end(&self.sequences);
        }
        loop {
            group.iter_mut().for_each(|reading| reading.pending.retain(|symbol| !symbol.only_steers()));
            run_common(&mut group, self.late, &mut choice.steps);
            let Some(lead) = group[0].lead(&self.sequences) else { return Ok(choice) };
            self.read(lead, &mut group, &mut choice);
            self.spend(&group)?;
            if !self.needs_no_choice(&group) {
                run_common(&mut group, self.late, &mut choice.steps);
                let remainders = group.iter().map(|reading| self.sequences.join(&reading.pending, reading.rest));
                let remainders = remainders.into_vec();
                choice.steps.push(Step::Call { rule: self.state_for(remainders, state), nests: false });
                return Ok(choice);
            }
        }
    }

    /// Whether `group` is done, or can read its next symbol as one.
    fn needs_no_choice(&self, group: &[Reading]) -> bool {
        let has_common_lead = || self.common_lead(&group.iter().into_vec()).is_some();
        match group {
            [only] => only.rest == Sequence::EMPTY || has_common_lead(),
            // Where a reading has left a rule, `greedy` must have its say first.
            _ => group.iter().all(|reading| reading.exits.is_empty()) && has_common_lead(),
        }
    }

    /// Reads the symbol that leads all of `group`, ahead of whatever they still have pending.
    fn read(&mut self, lead: Symbol, group: &mut [Reading], choice: &mut Choice) {
        let is_ahead = group.iter().any(|reading| !reading.pending.is_empty());
        let held = group.iter().any(|reading| reading.needs_last(self.late));
        choice.steps.extend(held.then_some(Step::Hold));
        for reading in group {
            let rest = reading.after_lead(&self.sequences);
            if let Symbol::Rule(rule) = lead {
                let after = &self.sequences.cells[rest];
                choice.bounded.extend(after.bounded.then_some(choice.steps.len()));
                self.calls.push((rule, rest));
                self.agendas.note_call(rule, self.late.grammar);
                self.greedy.note_call(&self.open[rule], &after.begins);
            }
            let mut pending = std::mem::take(&mut reading.pending);
            pending.extend(is_ahead.then_some(Symbol::Taken { rule: lead.rule(), held }));
            *reading = Reading::new(rest, &self.sequences);
            reading.pending.splice(..0, pending);
        }
        choice.steps.extend(read_step(lead));
    }

    fn state_for(&mut self, remainders: Vec<Sequence>, parent: RuleId) -> RuleId {
        *self.memo.entry(sorted(&remainders)).or_insert_with(|| {
            let id = self.states.push(State::new(self.states[parent].root, Some(parent)));
            self.made.push((id, remainders));
            id
        })
    }
}
