//! Bounds the work of factoring, so that it soon gives up on an expansion that does not end.
//!
//! A unit of work is one reading looked at once. The rules that fail share one allowance and those that succeed another,
//! so a large grammar cannot starve its last rules.

use crate::rewrite::base::{Grammar, Rule, Symbol};

/// How many symbols a reading may hold beyond those of the longest production.
const MOST_GROWTH: usize = 200;
/// What a rule may always spend for each of its own symbols.
const PER_OWN_SYMBOL: usize = 50;
/// What it may spend beyond that for each symbol of the grammar, and at most.
const PER_SYMBOL: usize = 30;
const PER_RULE: usize = 50_000;
/// How many rules may spend that much and fail.
const COSTLY_FAILURES: usize = 3;

pub struct Budget {
    /// How many symbols a reading may hold.
    longest: usize,
    per_rule: usize,
    per_round: usize,
    /// What is left in this round for the rules that succeed, and in all rounds for those that fail.
    for_successes: usize,
    for_failures: usize,
    /// What the rule at hand has for its own symbols, what it has in all, and what it has used.
    own: usize,
    allowed: usize,
    used: usize,
}

impl Budget {
    pub fn new(grammar: &Grammar) -> Budget {
        let lengths =
            grammar.rules.iter().flat_map(|rule| &rule.productions).map(|production| production.symbols.len());
        let symbols: usize = grammar.rules.iter().map(size).sum();
        let per_rule = PER_RULE.min(PER_SYMBOL * symbols);
        Budget {
            longest: lengths.max().unwrap_or(0) + MOST_GROWTH.min(3 * symbols),
            per_rule,
            per_round: 2 * (PER_RULE + PER_SYMBOL * symbols),
            for_successes: 0,
            for_failures: COSTLY_FAILURES * per_rule,
            own: 0,
            allowed: 0,
            used: 0,
        }
    }

    pub fn start_round(&mut self) {
        self.for_successes = self.per_round;
    }

    pub fn start_rule(&mut self, rule: &Rule) {
        self.own = PER_OWN_SYMBOL * (size(rule) + rule.productions.len());
        (self.allowed, self.used) = (self.own + self.per_rule.min(self.for_successes).min(self.for_failures), 0);
    }

    /// Whether the rule at hand has less than its share, because other rules have failed.
    pub fn is_starved(&self) -> bool {
        self.for_failures < self.per_rule
    }

    /// Says whether the rule at hand can afford a look at readings with this many symbols pending and left to read.
    pub fn spend(&mut self, readings: impl Iterator<Item = (usize, usize)>) -> bool {
        let mut all_fit = true;
        for (pending, unread) in readings {
            self.used += 1 + pending / 4;
            all_fit &= pending + unread <= self.longest;
        }
        all_fit && self.used <= self.allowed
    }

    pub fn end_rule(&mut self, is_conflict: bool) {
        let allowance = if is_conflict { &mut self.for_failures } else { &mut self.for_successes };
        *allowance = allowance.saturating_sub(self.used.saturating_sub(self.own));
    }
}

/// Actions do not count, so that `#[deferred]`, which takes them out, does not shrink the budget.
fn size(rule: &Rule) -> usize {
    let symbols = rule.productions.iter().flat_map(|production| &production.symbols);
    symbols.filter(|symbol| !matches!(symbol, Symbol::Act(_))).count()
}
