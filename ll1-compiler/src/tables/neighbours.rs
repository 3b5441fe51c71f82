//! Which terminals can stand next to each other. Recovery tries no edit that would put any others side by side.

use crate::index::IndexVec;
use crate::lean::Gather;
use crate::rewrite::base::{Grammar, Sets};
use crate::terminal_set::TerminalSet;
use crate::written::{self, TerminalId};

/// For each terminal, those that can follow it. Levels and guards are ignored, and `EOF` can follow any.
pub fn followers(written: &written::Grammar, grammar: &Grammar, sets: &Sets) -> IndexVec<TerminalId, TerminalSet> {
    let mut after_terminal = written.terminals.map(|_| TerminalSet::of(TerminalId::EOF));
    let mut after_rule = grammar.rules.map(|_| TerminalSet::default());
    // A rule is gone through again whenever more is found to follow it.
    let (mut queue, mut is_queued) = (grammar.rules.ids().into_vec(), grammar.rules.map(|_| true));
    let mut next = 0;
    while let Some(&id) = queue.get(next) {
        (next, is_queued[id]) = (next + 1, false);
        for production in &grammar.rules[id].productions {
            let mut after = after_rule[id].clone();
            for &symbol in production.symbols.iter().rev() {
                if let Some(terminal) = symbol.terminal() {
                    after_terminal[terminal].add(&after);
                    after = TerminalSet::of(terminal);
                } else if let Some(rule) = symbol.rule() {
                    if after_rule[rule].add(&after) && !std::mem::replace(&mut is_queued[rule], true) {
                        queue.push(rule);
                    }
                    if !sets.nullable[rule] {
                        after = TerminalSet::default();
                    }
                    after.add(&sets.first[rule]);
                }
            }
        }
    }
    after_terminal
}
