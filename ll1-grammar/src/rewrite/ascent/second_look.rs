//! Settles a conflict between ending an alternative and reading a terminal by the terminal after that one.
//!
//! In `T -> T nl . id | ( T nl )` with a rule between the two, only the token after `nl` tells whether `T` has ended. The
//! parser reads `nl`, looks, and if need be ends the alternatives late, as it runs late actions.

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
    let mut known = std::collections::HashMap::new();
    for state in automaton.states.ids() {
        for cell in &mut rows[state] {
            let Move::Conflict { terminal, ref ending, can_read: true } = cell.action else { continue };
            let edge = automaton.core(state).edge(cell.view, Label::Over(Symbol::Terminal(terminal)));
            let (&[ending], Some(edge), false) = (&ending[..], edge, terminal == TerminalId::EOF) else { continue };
            let target = automaton.states[state].targets[edge];
            let mut reads_at = TerminalSet::default();
            for (&item, follow) in
                automaton.core(target).kernel.items.iter().zip(automaton.states[target].lookaheads.iter())
            {
                reads_at.add(&facts.at(item).before(follow));
            }
            let seconds = known.entry(terminal).or_insert_with(|| seconds_after(terminal, grammar, facts));
            // A called rule cannot end late, so its callers must take it in first.
            if !seconds[grammar.of(ending).rule].meets(&reads_at) && !grammar.is_call(ending) {
                cell.action =
                    Move::SecondLook(SecondLook { terminal, reads_at, ending, refused: TerminalSet::default() });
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

/// For each rule, what can come second after it where `first` comes first.
fn seconds_after(first: TerminalId, grammar: &Grammar, facts: &Facts) -> IndexVec<RuleId, TerminalSet> {
    let opening = |mut item: Item, rules: &IndexVec<RuleId, Opening>| {
        let mut opening = Opening::default();
        while let Some(symbol) = grammar.next(item).filter(|_| facts.at(item).reads.contains(first)) {
            item = item.advanced();
            if let Symbol::Rule(rule) = symbol {
                opening.then.add(&rules[rule].then);
            }
            if symbol.rule().is_none_or(|rule| rules[rule].ends) {
                opening.then.add(&facts.at(item).reads);
                opening.ends |= facts.at(item).is_nullable();
            }
            if !symbol.rule().is_some_and(|rule| facts.rules[rule].is_nullable()) {
                break;
            }
        }
        opening
    };
    let (mut rules, mut grew) = (grammar.rules.map(|_| Opening::default()), true);
    while std::mem::take(&mut grew) {
        for (id, alternative) in grammar.in_use() {
            let (found, own) = (opening(Item::start(id), &rules), &mut rules[alternative.rule]);
            grew |= own.then.add(&found.then) | (found.ends && !own.ends);
            own.ends |= found.ends;
        }
    }
    let mut seconds = grammar.rules.map(|_| TerminalSet::default());
    for (id, alternative) in grammar.ever_used() {
        for (at, rule) in (0..alternative.symbols.len()).filter_map(|at| Some((at, alternative.rule_at(at)?))) {
            let after = opening(Item { alternative: id, dot: at + 1 }, &rules);
            seconds[rule].add(&after.then);
            if after.ends {
                seconds[rule].add(&facts.follow[alternative.rule]);
            }
        }
    }
    close_sets(&facts.ends, &mut seconds);
    seconds
}
