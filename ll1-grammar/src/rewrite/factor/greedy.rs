//! What `greedy` means to factoring: no reading leaves a rule in front of a terminal with which another goes on in it.

use super::reading::Reading;
use crate::graph::{Graph, close_sets};
use crate::index::IndexVec;
use crate::rewrite::base::{Grammar, RuleId, Symbol};
use crate::rewrite::sequences::{Beginning, Sequence, Sequences};
use crate::rewrite::states::OpenEnd;
use crate::terminal_set::TerminalSet;

pub struct Greedy {
    terminals: TerminalSet,
    /// Whether each rule can read one of them at all.
    is_within: IndexVec<RuleId, bool>,
    /// The terminals that have settled a choice, among others.
    pub used: TerminalSet,
}

impl Greedy {
    pub fn new(terminals: TerminalSet, grammar: &Grammar, calls: &Graph<RuleId>) -> Greedy {
        let mut within = grammar.rules.map(|rule| {
            let symbols = rule.productions.iter().flat_map(|production| &production.symbols);
            symbols.filter_map(|symbol| symbol.terminal()).collect()
        });
        close_sets(calls, &mut within);
        Greedy { is_within: within.map(|within| within.meets(&terminals)), terminals, used: TerminalSet::default() }
    }

    /// `rest`, which follows a `rule` that is being replaced by its alternatives, with a mark where that rule ends.
    pub fn mark_exit(&self, rule: RuleId, rest: Sequence, sequences: &mut Sequences) -> Sequence {
        // At the end of a reading nothing is left to ban, and one mark serves all the rules that end together.
        let needs_mark = !matches!(sequences.cells[rest].split, None | Some((Symbol::Exit, _)));
        if self.is_within[rule] && needs_mark { sequences.join(&[Symbol::Exit], rest) } else { rest }
    }

    /// Bans from each reading that has passed such a mark what another reading can still read before it.
    pub fn apply(&mut self, readings: &mut [Reading], sequences: &Sequences) {
        for at in 0..readings.len() {
            for exit in std::mem::take(&mut readings[at].exits) {
                let mut taken = TerminalSet::default();
                for rival in readings.iter() {
                    taken.add(&sequences.first_before(rival.rest, exit).and(&self.terminals));
                }
                self.used.add(&taken.and(&readings[at].first));
                readings[at].ban(&taken);
            }
        }
    }

    /// Whether a rule with this open end knows where to stop in front of `after`. At a `greedy` terminal it goes on.
    pub fn can_stop(&self, open: &OpenEnd, after: &Beginning) -> bool {
        let clashes = |ours: &TerminalSet, theirs: &TerminalSet| {
            ours.meets(theirs) && !ours.and(theirs).without(&self.terminals).is_empty()
        };
        !clashes(&open.all, &after.plain) && !clashes(&open.plain, &after.operators)
    }

    /// Notes the terminals that such a rule takes from `after`.
    pub fn note_call(&mut self, open: &OpenEnd, after: &Beginning) {
        if open.all.meets(&self.terminals) {
            self.used.add(&open.all.and(&after.plain));
            self.used.add(&open.plain.and(&after.operators));
        }
    }
}
