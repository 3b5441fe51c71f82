//! Finds two sentences for a conflict of factoring, in a grammar that may not ascend.

use super::general::terminals_in;
use crate::graph::{Cheapest, Derivation, cheapest};
use crate::index::IndexVec;
use crate::lean::{Gather, both};
use crate::rewrite::Conflict;
use crate::rewrite::base::{Grammar, RuleId, Symbol, rules_in};
use crate::written::TerminalId;

/// How many symbols may be expanded for one sentence. A shortest one can be exponentially long.
const MOST_SYMBOLS: usize = 20_000;

/// The shortest text of each rule of a base grammar, and the shortest sentence around it.
pub struct Sentences<'g> {
    grammar: &'g Grammar,
    texts: IndexVec<RuleId, Option<Cheapest>>,
    contexts: IndexVec<RuleId, Option<Cheapest>>,
    /// The symbols of each derivation of a text.
    productions: Vec<&'g [Symbol]>,
    /// For each derivation of a context: the rule that it stands in, the symbols there, and the position among them.
    uses: Vec<Option<(RuleId, &'g [Symbol], usize)>>,
}

impl<'g> Sentences<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (mut texts, mut productions) = (Vec::new(), Vec::new());
        for (node, rule) in grammar.rules.entries() {
            for symbols in rule.productions.iter().map(|it| &it.symbols[..]).filter(|it| !it.contains(&Symbol::Dead)) {
                texts.push(Derivation {
                    node,
                    cost: terminals_in(symbols).len() as u64,
                    parts: rules_in(symbols).into_vec(),
                });
                productions.push(symbols);
            }
        }
        let root = |&node: &RuleId| Derivation { node, cost: 0, parts: Vec::new() };
        let mut contexts = grammar.entries.iter().map(root).into_vec();
        let mut uses = vec![None; contexts.len()];
        for (text, &symbols) in texts.iter().zip(&productions) {
            for (at, node) in symbols.iter().enumerate().filter_map(|(at, symbol)| Some((at, symbol.rule()?))) {
                contexts.push(Derivation { node, cost: text.cost + text.parts.len() as u64, parts: vec![text.node] });
                uses.push(Some((text.node, symbols, at)));
            }
        }
        let [texts, contexts] = [texts, contexts].map(|derivations| cheapest(grammar.rules.len(), &derivations));
        Sentences { grammar, texts, contexts, productions, uses }
    }

    /// The position of an entry, and a sentence of it for the first and the last reading of `conflict`.
    pub fn of(&self, conflict: &Conflict) -> Option<(usize, [Vec<TerminalId>; 2])> {
        // An agenda twin stands where its original does.
        let original = self.grammar.rules.entries().find(|(_, rule)| rule.agenda_twin == Some(conflict.rule));
        let (mut rule, mut before, mut after) = (original.map_or(conflict.rule, |(id, _)| id), Vec::new(), Vec::new());
        while let Some((user, symbols, at)) = self.uses[self.contexts[rule]?.derivation] {
            before.splice(..0, symbols[..at].iter().copied());
            after.extend(&symbols[at + 1..]);
            rule = user;
        }
        let readings = [conflict.readings.first()?, conflict.readings.last()?];
        let [ours, theirs] = both(|side| self.text(&[&before[..], &conflict.read, readings[side], &after].concat()));
        Some((self.grammar.entries.iter().position(|&entry| entry == rule)?, [ours?, theirs?]))
    }

    /// A shortest text of `symbols`.
    pub fn text(&self, symbols: &[Symbol]) -> Option<Vec<TerminalId>> {
        let (mut pending, mut done) = (symbols.iter().rev().copied().into_vec(), Vec::new());
        for _ in 0..MOST_SYMBOLS {
            match pending.pop() {
                None => return Some(done),
                Some(Symbol::Rule(rule)) => pending.extend(self.productions[self.texts[rule]?.derivation].iter().rev()),
                Some(symbol) => done.extend(symbol.terminal()),
            }
        }
        None
    }
}
