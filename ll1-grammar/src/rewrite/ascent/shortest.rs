//! The shortest match of each rule of the plain grammar, whatever the declarations say.

use super::plain::{AlternativeId, Grammar};
use crate::graph::{Derivation, cheapest};
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::rewrite::base::{RuleId, Symbol};
use crate::written::TerminalId;

pub struct Shortest {
    /// How many tokens it has.
    lengths: IndexVec<RuleId, u64>,
    alternatives: IndexVec<RuleId, AlternativeId>,
}

impl Shortest {
    pub fn new(grammar: &Grammar) -> Shortest {
        let (mut derivations, mut ids) = (Vec::new(), Vec::new());
        for (id, alternative) in grammar.in_use() {
            let cost = alternative.symbols.iter().filter_map(|symbol| symbol.terminal()).map(cost).sum();
            let parts = alternative.symbols.iter().filter_map(|symbol| symbol.rule()).into_vec();
            derivations.push(Derivation { node: alternative.rule, cost, parts });
            ids.push(id);
        }
        let best = cheapest(grammar.rules.len(), &derivations);
        Shortest {
            lengths: best.map(|best| best.map_or(u64::MAX, |best| best.cost)),
            alternatives: best.map(|best| ids[best.map_or(0, |best| best.derivation)]),
        }
    }

    /// The alternative that gives `rule` its shortest match. Following these always ends.
    pub fn alternative(&self, rule: RuleId) -> AlternativeId {
        self.alternatives[rule]
    }

    /// How many tokens `symbol` takes at least.
    pub fn length(&self, symbol: Symbol) -> u64 {
        match symbol {
            Symbol::Rule(rule) => self.lengths[rule],
            _ => symbol.terminal().map_or(0, cost),
        }
    }
}

/// Nothing can follow `EOF`, so it is a last resort.
fn cost(terminal: TerminalId) -> u64 {
    if terminal == TerminalId::EOF { 4 } else { 1 }
}
