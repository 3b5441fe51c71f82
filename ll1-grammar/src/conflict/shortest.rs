//! The shortest text that each rule matches, and the shortest sentence around each rule.

use crate::graph::{Cheapest, Derivation, cheapest};
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::rewrite::base::{Grammar, RuleId, Symbol, rules_in};
use crate::written::TerminalId;

/// The cost of what matches nothing. Sums of it stay far from overflow.
pub const NEVER: u64 = 1 << 32;
/// How many symbols may be expanded for one example. A shortest text can be exponentially long.
const MOST_SYMBOLS: usize = 20_000;

pub struct Shortest<'g> {
    grammar: &'g Grammar,
    /// The terminals from this one on are brackets that a trial has added. They take no room in an example.
    first_bracket: TerminalId,
    /// The cost of each rule, and the position of the production that has it.
    texts: IndexVec<RuleId, (u64, usize)>,
    contexts: IndexVec<RuleId, Option<Cheapest>>,
    /// For each derivation of a context: the rule that it stands in, the symbols there, and the position among them.
    uses: Vec<Option<(RuleId, &'g [Symbol], usize)>>,
}

impl<'g> Shortest<'g> {
    pub fn new(grammar: &'g Grammar, first_bracket: TerminalId) -> Self {
        let (texts, contexts) = (grammar.rules.map(|_| (0, 0)), IndexVec::default());
        let mut shortest = Shortest { grammar, first_bracket, texts, contexts, uses: Vec::new() };
        shortest.find_texts();
        shortest.find_contexts();
        shortest
    }

    /// How many tokens `symbol` takes at least.
    pub fn cost(&self, symbol: Symbol) -> u64 {
        match symbol {
            // Nothing can follow `EOF`, so it is a last resort.
            Symbol::Terminal(TerminalId::EOF) => 4,
            Symbol::Terminal(terminal) => u64::from(terminal < self.first_bracket),
            Symbol::Rule(rule) => self.texts[rule].0,
            Symbol::Dead => NEVER,
            _ => 0,
        }
    }

    /// The position of the production that gives `rule` its shortest text.
    pub fn production(&self, rule: RuleId) -> usize {
        self.texts[rule].1
    }

    /// How many tokens must stand around `rule` in a sentence.
    pub fn context_cost(&self, rule: RuleId) -> u64 {
        self.contexts[rule].map_or(NEVER, |context| context.cost)
    }

    /// The entry of the shortest sentence that holds `rule`, and the symbols before and after `rule` in it.
    pub fn context(&self, mut rule: RuleId) -> Option<(RuleId, Vec<Symbol>, Vec<Symbol>)> {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let Some((user, symbols, at)) = self.uses[self.contexts[rule]?.derivation] {
            before.extend(symbols[..at].iter().rev());
            after.extend(&symbols[at + 1..]);
            rule = user;
        }
        before.reverse();
        Some((rule, before, after))
    }

    /// `symbols`, with each rule replaced by its shortest derivation.
    pub fn expand(&self, symbols: &[Symbol]) -> Option<Vec<Symbol>> {
        let (mut pending, mut done): (Vec<_>, _) = (symbols.iter().rev().copied().into_vec(), Vec::new());
        for _ in 0..MOST_SYMBOLS {
            match pending.pop() {
                None => return Some(done),
                Some(symbol) if self.cost(symbol) >= NEVER => break,
                Some(Symbol::Rule(rule)) => {
                    pending.extend(self.grammar.rules[rule].productions[self.production(rule)].symbols.iter().rev());
                }
                Some(symbol) => done.push(symbol),
            }
        }
        None
    }

    fn sum(&self, symbols: &[Symbol]) -> u64 {
        symbols.iter().map(|&symbol| self.cost(symbol)).sum()
    }

    /// Runs while every rule still costs nothing, so that a sum counts a production's own terminals.
    fn find_texts(&mut self) {
        let (mut derivations, mut positions) = (Vec::new(), Vec::new());
        for (node, rule) in self.grammar.rules.entries() {
            for (at, production) in rule.productions.iter().enumerate() {
                let symbols = &production.symbols;
                derivations.push(Derivation { node, cost: self.sum(symbols), parts: rules_in(symbols).into_vec() });
                positions.push(at);
            }
        }
        self.texts = cheapest(self.texts.len(), &derivations)
            .map(|best| best.map_or((NEVER, 0), |best| (best.cost.min(NEVER), positions[best.derivation])));
    }

    fn find_contexts(&mut self) {
        let root = |&node: &RuleId| Derivation { node, cost: 0, parts: Vec::new() };
        let mut derivations = self.grammar.entries.iter().map(root).into_vec();
        self.uses = vec![None; derivations.len()];
        for (user, rule) in self.grammar.rules.entries() {
            for production in &rule.productions {
                let total = self.sum(&production.symbols);
                for (at, &symbol) in production.symbols.iter().enumerate() {
                    if let Symbol::Rule(node) = symbol {
                        derivations.push(Derivation { node, cost: total - self.cost(symbol), parts: vec![user] });
                        self.uses.push(Some((user, &production.symbols, at)));
                    }
                }
            }
        }
        self.contexts = cheapest(self.texts.len(), &derivations);
    }
}

/// The terminals among `symbols`.
pub fn terminals_in(symbols: &[Symbol]) -> Vec<TerminalId> {
    symbols.iter().filter_map(|symbol| if let Symbol::Terminal(id) = symbol { Some(*id) } else { None }).into_vec()
}
