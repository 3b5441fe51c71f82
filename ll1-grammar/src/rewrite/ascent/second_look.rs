//! Settles a conflict between ending an alternative and reading a terminal by the terminal after that one.
//!
//! In `T -> T nl . id | ( T nl )` with a rule between the two, only the token after `nl` tells whether `T` has ended. The
//! parser reads `nl`, looks, and if need be ends the alternatives late, as it runs late actions.

use std::collections::HashMap;

use super::cores::Label;
use super::facts::Facts;
use super::lookahead::Automaton;
use super::plain::{Grammar, Item};
use super::settle::{Move, Rows, SecondLook};
use crate::graph::close_sets;
use crate::index::IndexVec;
use crate::rewrite::base::{RuleId, Symbol};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// Replaces each conflict that the second terminal settles.
pub fn look_again(rows: &mut Rows, automaton: &Automaton, grammar: &Grammar, facts: &Facts) {
    let mut known = HashMap::new();
    for state in automaton.states.ids() {
        for cell in &mut rows[state] {
            let Move::Conflict { terminal, ref ending, can_read: true } = cell.action else { continue };
            let &[ending] = &ending[..] else { continue };
            // A called rule cannot end late, and nothing comes after `EOF`.
            if grammar.is_call(ending) || terminal == TerminalId::EOF {
                continue;
            }
            let pairs = known.entry(terminal).or_insert_with(|| Pairs::new(terminal, grammar, facts));
            // Most conflicts fail at the items that read the terminal themselves, and those are quick to find.
            let seconds = &pairs.seconds[grammar.of(ending).rule];
            let edge = automaton.core(state).edge(cell.view, Label::Over(Symbol::Terminal(terminal)));
            let mut readers =
                edge.iter().flat_map(|&it| &automaton.core(automaton.states[state].targets[it]).kernel.items);
            if readers.any(|&item| facts.at(item).reads.meets(seconds)) {
                continue;
            }
            let mut reads_at = TerminalSet::default();
            let lookaheads = automaton.states[state].lookaheads.iter();
            let items = automaton.core(state).kernel.items.iter().zip(lookaheads);
            for (&item, follow) in items.filter(|&(&item, _)| facts.at(item).reads.contains(terminal)) {
                reads_at.add(&pairs.opening(item).before(follow));
            }
            if !seconds.meets(&reads_at) {
                let refused = TerminalSet::default();
                cell.action = Move::SecondLook(SecondLook { terminal, reads_at, ending, refused });
            }
        }
    }
}

/// How a rule or the rest of an alternative can begin with a given terminal.
#[derive(Clone, Default)]
struct Opening {
    /// What it can read after that terminal.
    then: TerminalSet,
    /// Whether it can end after that terminal.
    ends: bool,
}

impl Opening {
    /// What can come after the terminal, when one of `follow` comes after the whole.
    fn before(mut self, follow: &TerminalSet) -> TerminalSet {
        if self.ends {
            self.then.add(follow);
        }
        self.then
    }
}

/// The pairs of terminals that begin with `first`.
struct Pairs<'a> {
    first: TerminalId,
    grammar: &'a Grammar,
    facts: &'a Facts,
    openings: IndexVec<RuleId, Opening>,
    /// What can come second after each rule.
    seconds: IndexVec<RuleId, TerminalSet>,
}

impl<'a> Pairs<'a> {
    fn new(first: TerminalId, grammar: &'a Grammar, facts: &'a Facts) -> Self {
        let (openings, seconds) =
            (grammar.rules.map(|_| Opening::default()), grammar.rules.map(|_| Default::default()));
        let (mut pairs, mut grew) = (Pairs { first, grammar, facts, openings, seconds }, true);
        while std::mem::take(&mut grew) {
            for (id, alternative) in grammar.in_use() {
                let found = pairs.opening(Item::start(id));
                let own = &mut pairs.openings[alternative.rule];
                grew |= own.then.add(&found.then) | (found.ends && !own.ends);
                own.ends |= found.ends;
            }
        }
        for (id, alternative) in grammar.ever_used() {
            for (at, rule) in (0..alternative.symbols.len()).filter_map(|at| Some((at, alternative.rule_at(at)?))) {
                let after = pairs.opening(Item { alternative: id, dot: at + 1 });
                pairs.seconds[rule].add(&after.before(&facts.follow[alternative.rule]));
            }
        }
        close_sets(&facts.ends, &mut pairs.seconds);
        pairs
    }

    fn opening(&self, mut item: Item) -> Opening {
        let mut opening = Opening::default();
        while let Some(symbol) = self.grammar.next(item).filter(|_| self.facts.at(item).reads.contains(self.first)) {
            item = item.advanced();
            if let Symbol::Rule(rule) = symbol {
                opening.then.add(&self.openings[rule].then);
            }
            if symbol.rule().is_none_or(|rule| self.openings[rule].ends) {
                opening.then.add(&self.facts.at(item).reads);
                opening.ends |= self.facts.at(item).is_nullable();
            }
            if !symbol.rule().is_some_and(|rule| self.facts.rules[rule].is_nullable()) {
                break;
            }
        }
        opening
    }
}
