//! Explains why a grammar is refused.

use crate::diagnostic::Diagnostics;
use crate::rewrite::{Outcome, Refusal};
use crate::written::TerminalId;
use crate::{lowered, written};

/// Adds an error for each cause of the conflicts in `outcome`. `sample` gives a text for a terminal.
pub fn report(
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    outcome: &Outcome,
    _sample: &dyn Fn(TerminalId) -> String,
    diagnostics: &mut Diagnostics,
) {
    let mut error = |rule: lowered::RuleId, what: String| {
        diagnostics.error(lowered.rules[rule].site, format!("conflict in `{}`: {what}", lowered.rules[rule].name));
    };
    match &outcome.refusal {
        None => {}
        Some(Refusal::TooLarge) => error(lowered.entries[0], "too many states".to_owned()),
        Some(Refusal::TopDown(base, conflicts)) => {
            conflicts.iter().for_each(|it| error(base.rules[it.rule].origin, it.reason.describe().to_owned()))
        }
        Some(Refusal::Ascent(refusal)) => {
            let grammar = &refusal.machine.grammar;
            for (_, cell) in refusal.machine.conflicts().take(20) {
                if let crate::rewrite::ascent::settle::Move::Conflict { terminal, ending, can_read } = &cell.action {
                    let rules = ending.iter().map(|&item| &lowered.rules[grammar.origins[grammar.of(item).rule]].name);
                    let what = format!(
                        "at {}, {:?} can end; can read: {can_read}",
                        written.terminals[*terminal].name,
                        rules.collect::<Vec<_>>()
                    );
                    error(grammar.origins[grammar.of(ending[0]).rule], what);
                }
            }
            for blocked in &refusal.blocked {
                error(grammar.origins[grammar.of(blocked.waiting).rule], "an action would have to wait".to_owned());
            }
        }
    }
}
