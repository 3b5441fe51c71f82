//! When factoring uses the twins that `agenda` made: only for a rule that cannot be factored without them.

use super::reading::Reading;
use crate::rewrite::base::{Grammar, RuleId, Symbol};
use crate::rewrite::sequences::{Sequence, Sequences};

#[derive(Default)]
pub struct Agendas {
    /// Whether the rule at hand may use twins.
    are_allowed: bool,
    /// Whether it has merged a rule that has a twin, and so might gain by them.
    pub could_help: bool,
    /// The twins that some state calls, and that must therefore be factored too.
    pub called: Vec<RuleId>,
}

impl Agendas {
    pub fn start_rule(&mut self, are_allowed: bool) {
        (self.are_allowed, self.could_help) = (are_allowed, false);
    }

    /// What stands for `rule` and the `rest` after it when the two are merged: the twin, on an agenda of its own.
    pub fn merge(
        &mut self,
        reading: &mut Reading,
        (rule, rest): (RuleId, Sequence),
        grammar: &Grammar,
        sequences: &mut Sequences,
    ) -> (RuleId, Sequence) {
        let Some(twin) = grammar.rules[rule].agenda_twin else { return (rule, rest) };
        self.could_help = true;
        if !self.are_allowed {
            return (rule, rest);
        }
        reading.pending.push(Symbol::Open);
        (twin, sequences.join(&[Symbol::Flush(rule)], rest))
    }

    pub fn note_call(&mut self, rule: RuleId, grammar: &Grammar) {
        if grammar.rules[rule].uses_agenda && !self.called.contains(&rule) {
            self.called.push(rule);
        }
    }
}
