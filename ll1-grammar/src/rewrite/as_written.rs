//! The sets and the selector table of a grammar with no rewriting, as a textbook gives them.

use super::base::{self, Sets};
use super::late::Late;
use super::sequences::{Sequence, Sequences};
use super::states::{Choice, State, States};
use super::{Effects, finish};
use crate::lean::Gather;
use crate::rewritten::{Grammar, Production, ProductionId, RuleId, Step};
use crate::written::TerminalId;
use crate::{lowered, written};

/// The lowered grammar as it stands, in the form of a rewritten one. Its `first` sets may overlap: see [`Grammar::cell`].
pub fn as_written(written: &written::Grammar, lowered: &lowered::Grammar) -> Grammar {
    let base = base::Grammar::new(lowered, written.header.deferred);
    // No action runs late, so what the actions do to the stacks plays no part.
    let (mut sequences, effects) = (Sequences::new(&base, &Sets::new(&base)), Effects::infer(lowered, true));
    let late = Late { grammar: &base, effects: &effects };
    let mut choice = |production: &base::Production| {
        Choice::unfactored(sequences.join(&production.symbols, Sequence::EMPTY), &sequences, late)
    };
    let state = |(id, rule): (_, &base::Rule)| State {
        choices: rule.productions.iter().map(&mut choice).into_vec(),
        ..State::new(id, None)
    };
    let states: States = base.rules.entries().map(state).collect();
    finish::finish(states, &Default::default(), late, lowered)
}

impl Grammar {
    /// Whether a production can match nothing.
    pub fn is_nullable(&self, production: ProductionId) -> bool {
        self.productions[production].steps.iter().all(|step| match step {
            Step::Match(_) => false,
            Step::Call { rule, .. } => self.rules[*rule].empty.is_some(),
            _ => true,
        })
    }

    /// All that the textbook construction puts in one cell of the selector table. More than one entry is a clash,
    /// unless a level or `greedy` settles it, as [`Rule::select`](crate::rewritten::Rule::select) does.
    pub fn cell(&self, rule: RuleId, lookahead: TerminalId) -> Vec<ProductionId> {
        let rule = &self.rules[rule];
        let follows = rule.follow.contains(lookahead) && !rule.refused.contains(lookahead);
        let fits = |&id: &ProductionId| {
            let Production { first, passes, .. } = &self.productions[id];
            first.contains(lookahead) || passes.contains(lookahead) || (follows && self.is_nullable(id))
        };
        rule.productions.iter().copied().filter(fits).into_vec()
    }
}
