//! What rules begin with, and the tokens with which a left-recursive rule can go on.

use ll1_compiler::graph::{Components, Derivation, Graph, cheapest, close_sets};
use ll1_compiler::index::IndexVec;
use ll1_compiler::terminal_set::TerminalSet;
use ll1_compiler::written::TerminalId;

use super::grammar::{Grammar, Production, RuleId, Symbol};

pub struct Beginnings {
    nullable: IndexVec<RuleId, bool>,
    first: IndexVec<RuleId, TerminalSet>,
    /// The groups of rules that can begin each other.
    cycles: Components<RuleId>,
    /// For each of those groups, the tokens with which its left recursion goes on.
    continuing: Vec<TerminalSet>,
    /// For each of those groups, the tokens that follow its other uses.
    following: Vec<TerminalSet>,
}

impl Beginnings {
    pub fn new(grammar: &Grammar) -> Self {
        let without_tokens = |(_, production): (_, &Production)| {
            let parts = production.symbols.iter().map(|symbol| symbol.rule()).collect::<Option<_>>()?;
            Some(Derivation { node: production.rule, cost: 0, parts })
        };
        let empty: Vec<_> = grammar.usable().filter_map(without_tokens).collect();
        let nullable = cheapest(grammar.rules.len(), &empty).map(Option::is_some);
        let mut first = grammar.rules.map(|_| TerminalSet::default());
        let mut begins_with: Graph<RuleId> = grammar.rules.map(|_| Vec::new());
        for (_, production) in grammar.usable() {
            for symbol in front(&nullable, &production.symbols) {
                symbol.token().into_iter().for_each(|token| first[production.rule].insert(token));
                begins_with[production.rule].extend(symbol.rule());
            }
        }
        close_sets(&begins_with, &mut first);
        let cycles = Components::new(&begins_with);
        let continuing = vec![TerminalSet::default(); cycles.members.len()];
        let mut beginnings = Beginnings { nullable, first, cycles, following: continuing.clone(), continuing };
        beginnings.follow_recursion(grammar);
        beginnings
    }

    /// The tokens that can begin `symbols`.
    pub fn first(&self, symbols: &[Symbol]) -> TerminalSet {
        let mut first = TerminalSet::default();
        for symbol in front(&self.nullable, symbols) {
            if let Some(token) = symbol.token() {
                first.insert(token);
            } else if let Some(rule) = symbol.rule() {
                first.add(&self.first[rule]);
            }
        }
        first
    }

    /// Whether a match of `rule` can become the front of a larger one, by left recursion, in front of `token`.
    pub fn recurs_at(&self, rule: RuleId, token: TerminalId) -> bool {
        self.continuing[self.cycles.of[rule]].contains(token)
    }

    /// Whether `token` both follows some use of `rule` and could continue that rule. yacc reads such a token first and
    /// decides later, where `greedy` would give it to the recursion.
    pub fn is_shared(&self, rule: RuleId, token: TerminalId) -> bool {
        self.recurs_at(rule, token) && self.following[self.cycles.of[rule]].contains(token)
    }

    /// The tokens that any rule shares so.
    pub fn all_shared(&self) -> TerminalSet {
        let mut shared = TerminalSet::default();
        for (own, other) in self.continuing.iter().zip(&self.following) {
            shared.add(&own.and(other));
        }
        shared
    }

    fn follow_recursion(&mut self, grammar: &Grammar) {
        for (_, production) in grammar.usable() {
            for (at, symbol) in production.symbols.iter().enumerate() {
                let Some(used) = symbol.rule() else { continue };
                let next = self.first(&production.symbols[at + 1..]);
                let recurs = at == 0 && self.cycles.together(used, production.rule);
                let sets = if recurs { &mut self.continuing } else { &mut self.following };
                sets[self.cycles.of[used]].add(&next);
            }
        }
    }
}

/// The symbols up to and including the first that cannot be empty.
fn front<'s>(nullable: &IndexVec<RuleId, bool>, symbols: &'s [Symbol]) -> &'s [Symbol] {
    let solid = symbols.iter().position(|symbol| symbol.rule().is_none_or(|rule| !nullable[rule]));
    &symbols[..solid.map_or(symbols.len(), |at| at + 1)]
}
