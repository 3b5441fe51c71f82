//! Moves the alternatives with which a left-recursive rule begins into a rule of their own.
//!
//! To merge `E -> E , id | ( E $(,)? )` with what follows it, factoring replaces it by its alternatives, and meets the
//! same task inside the brackets, without end. With `E -> E , id | Atom` it calls `Atom`, and merges only the loop.

use super::base::{Grammar, Kind, Production, RuleId, Sets, Symbol, rules_in};
use crate::lean::Gather;
use crate::terminal_set::TerminalSet;

/// Does so wherever those alternatives hold a rule, and says whether there were any.
pub fn separate(grammar: &mut Grammar, greedy: &TerminalSet) -> bool {
    let (sets, count) = (Sets::new(grammar), grammar.rules.len());
    for id in grammar.rules.ids() {
        let is_corner = |rule: RuleId| sets.left.together(rule, id);
        let recurs =
            |production: &Production| production.symbols.first().and_then(|it| it.rule()).is_some_and(is_corner);
        let (loops, atoms): (Vec<_>, Vec<_>) = grammar.rules[id].productions.iter().cloned().partition(recurs);
        let holds_rule = atoms.iter().any(|atom| rules_in(&atom.symbols).next().is_some());
        // A rule of its own would take a `greedy` terminal from the loop.
        let is_greedy = loops.iter().any(|production| sets.first_of(&production.symbols[1..]).meets(greedy));
        if grammar.rules[id].kind == Kind::Lowered && !loops.is_empty() && holds_rule && !is_greedy {
            let atoms = grammar.add(Kind::Operand, grammar.rules[id].origin, atoms);
            let call = Production { symbols: vec![Symbol::Rule(atoms)], origin: None };
            grammar.rules[id].productions = loops.into_iter().chain([call]).into_vec();
        }
    }
    grammar.rules.len() > count
}
