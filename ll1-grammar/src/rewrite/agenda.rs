//! Gives a twin to each right-recursive rule that has actions after its recursion.
//!
//! Merging `L -> x , L #1 | x` with what follows it would pile up `#1 #1 #1 …` without end. The twin puts each `#1` on an
//! agenda and recurs last, so the merged rules close into a loop, and the agenda is run where `L` ends.

use super::base::{Grammar, Production, Rule, RuleId, Symbol};
use super::operators::{last_read, rule_at};
use crate::graph::Components;
use crate::lean::Gather;

/// Adds the twins. Nothing uses them until factoring does.
pub fn add_twins(grammar: &mut Grammar) {
    let ends = grammar
        .rules
        .map(|rule| rule.productions.iter().filter_map(|production| Some(last_call(production)?.1)).into_vec());
    let cycles = Components::new(&ends);
    for members in &cycles.members {
        let recursion =
            |production: &Production| last_call(production).filter(|&(_, callee)| cycles.together(callee, members[0]));
        let piles_up =
            |production: &Production| recursion(production).is_some_and(|(at, _)| at + 1 < production.symbols.len());
        if !members.iter().any(|&member| grammar.rules[member].productions.iter().any(piles_up)) {
            continue;
        }
        let twins = members
            .iter()
            .map(|&member| grammar.rules.push(Rule { uses_agenda: true, ..grammar.rules[member].clone() }))
            .into_vec();
        members.iter().zip(&twins).for_each(|(&member, &twin)| grammar.rules[member].agenda_twin = Some(twin));
        for twin in twins {
            let mut productions = std::mem::take(&mut grammar.rules[twin].productions);
            for production in &mut productions {
                let Some((at, callee)) = recursion(production) else { continue };
                let after = production.symbols.split_off(at).split_off(1);
                production.symbols.extend((!after.is_empty()).then(|| Symbol::Defer(grammar.deferred.push(after))));
                production.symbols.extend(grammar.rules[callee].agenda_twin.map(Symbol::Rule));
            }
            grammar.rules[twin].productions = productions;
        }
    }
}

/// The rule that only actions and markers follow, with its position.
fn last_call(production: &Production) -> Option<(usize, RuleId)> {
    let at = last_read(production).filter(|&at| !production.symbols[at..].contains(&Symbol::Boundary))?;
    Some((at, rule_at(production, Some(at))?))
}
