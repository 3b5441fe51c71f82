//! What the operator loops of `precedence` mean to factoring.
//!
//! An inner loop takes its operators before an outer one can, and a loop refuses a second `nonassoc` operator. Neither
//! holds across the boundary of a whole expression.

use super::reading::Reading;
use crate::rewrite::base::{Grammar, Kind, Production, RuleId, Symbol};
use crate::rewrite::sequences::Sequences;
use crate::rewrite::states::State;

/// Whether `rule` is a loop that refuses an operator. Only replacing it shows the refusal, so it is never called.
pub fn refuses(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].productions.iter().any(|production| production.symbols.last() == Some(&Symbol::Dead))
}

/// If `production` ends the loop `rule`, keeps `reading` from giving that loop's operators to an outer one.
pub fn decline(reading: &mut Reading, rule: RuleId, production: &Production, grammar: &Grammar, sequences: &Sequences) {
    if grammar.rules[rule].kind == Kind::Operators && production.symbols.is_empty() {
        reading.declined.add(&sequences.rules[rule].operators);
    }
}

/// If `reading` is the refusal of an operator, notes that in `state` and says so.
pub fn take_refusal(reading: &Reading, state: &mut State, sequences: &Sequences) -> bool {
    let is_refusal = matches!(sequences.cells[reading.after_lead(sequences)].split, Some((Symbol::Dead, _)));
    if is_refusal {
        state.refused.add(&reading.first);
        if sequences.cells[reading.rest].bounded {
            state.plain.add(&reading.first);
        }
    }
    is_refusal
}

/// Notes in `state` what `reading` can read other than as an operator of the expression at hand.
pub fn note_plain(reading: &Reading, state: &mut State, sequences: &Sequences) {
    let cell = &sequences.cells[reading.rest];
    if cell.bounded {
        state.plain.add(&reading.first);
    } else if !reading.is_operator {
        state.plain.add(&reading.first.and(&cell.begins.plain));
    }
}
