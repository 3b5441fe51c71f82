//! How few tokens each rule can match, and the cheapest way from the start to each alternative.

use ll1_compiler::graph::{Derivation, cheapest};
use ll1_compiler::index::IndexVec;
use ll1_compiler::lowered::{Grammar, ProductionId, RuleId, Symbol};
use ll1_compiler::terminal_set::TerminalSet;
use ll1_compiler::written::TerminalId;

/// Each is nothing for what cannot be sampled.
pub struct Lengths {
    pub rules: IndexVec<RuleId, Option<u64>>,
    pub productions: IndexVec<ProductionId, Option<u64>>,
    /// The alternative that gives each rule its length. Following these always ends.
    pub shortest: IndexVec<RuleId, Option<ProductionId>>,
}

/// One choice on the way to an alternative: a production, and the position of the symbol that leads on.
#[derive(Clone, Copy)]
pub struct Turn {
    pub production: ProductionId,
    pub position: Option<usize>,
}

impl Lengths {
    pub fn new(grammar: &Grammar, spellable: &TerminalSet) -> Lengths {
        let can_spell = |symbol: &Symbol| !matches!(*symbol, Symbol::Terminal(id) if !spellable.contains(id));
        let all = grammar.rules.iter().flat_map(|rule| rule.productions.iter().copied());
        let usable: Vec<ProductionId> =
            all.filter(|&id| grammar.productions[id].symbols.iter().all(can_spell)).collect();
        let derivation = |&id: &ProductionId| {
            let production = &grammar.productions[id];
            let parts: Vec<RuleId> = production.symbols.iter().filter_map(rule_of).collect();
            let ends = production.symbols.iter().filter(|&&symbol| symbol == Symbol::Terminal(TerminalId::EOF)).count();
            Derivation { node: production.rule, cost: (production.symbols.len() - parts.len() - ends) as u64, parts }
        };
        let best = cheapest(grammar.rules.len(), &usable.iter().map(derivation).collect::<Vec<_>>());
        let mut lengths = Lengths {
            rules: best.map(|best| best.map(|best| best.cost)),
            productions: grammar.productions.map(|_| None),
            shortest: best.map(|best| best.map(|best| usable[best.derivation])),
        };
        for id in usable {
            let mut each = grammar.productions[id].symbols.iter().map(|&symbol| lengths.of(symbol));
            lengths.productions[id] = each.try_fold(0_u64, |sum, length| Some(sum.saturating_add(length?)));
        }
        lengths
    }

    pub fn of(&self, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Terminal(terminal) => Some(u64::from(terminal != TerminalId::EOF)),
            Symbol::Rule(rule) => self.rules[rule],
        }
    }

    /// How many tokens an alternative needs beyond the fewest of its rule.
    pub fn excess(&self, grammar: &Grammar, id: ProductionId) -> Option<u64> {
        Some(self.productions[id]? - self.rules[grammar.productions[id].rule]?)
    }

    /// For each rule that `start` reaches, the turn that leads to it most cheaply, where `toll` adds to each cost.
    pub fn ways(&self, grammar: &Grammar, start: RuleId, mut toll: impl FnMut() -> u64) -> Ways {
        let (mut edges, mut turns) = (vec![Derivation { node: start, cost: 0, parts: Vec::new() }], vec![None]);
        for (id, production) in grammar.productions.entries() {
            let Some(excess) = self.excess(grammar, id) else { continue };
            for (at, node) in production.symbols.iter().enumerate().filter_map(|(at, one)| Some((at, rule_of(one)?))) {
                edges.push(Derivation { node, cost: excess.saturating_add(toll()), parts: vec![production.rule] });
                turns.push(Some(Turn { production: id, position: Some(at) }));
            }
        }
        Ways(cheapest(grammar.rules.len(), &edges).map(|best| best.map(|best| turns[best.derivation])))
    }
}

/// For each rule that is reached, the turn before it, unless it is the start.
pub struct Ways(IndexVec<RuleId, Option<Option<Turn>>>);

impl Ways {
    /// The turns from the start up to and including `target`.
    pub fn to(&self, grammar: &Grammar, target: ProductionId) -> Option<Vec<Turn>> {
        let mut turns = vec![Turn { production: target, position: None }];
        while let Some(turn) = self.0[grammar.productions[turns[turns.len() - 1].production].rule]? {
            turns.push(turn);
        }
        turns.reverse();
        Some(turns)
    }
}

fn rule_of(symbol: &Symbol) -> Option<RuleId> {
    if let Symbol::Rule(rule) = *symbol { Some(rule) } else { None }
}
