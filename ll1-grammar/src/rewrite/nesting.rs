//! Chooses the calls that count as levels of nesting, for the depth limit.
//!
//! Afterwards each cycle of calls that leaves something to be read holds such a call. Calls with something on both
//! sides are chosen first, so that one bracket is one level however many rules lead from it to the next.

use crate::graph::{Components, Graph};
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::rewritten::{Grammar, RuleId, Step};

pub fn mark_levels(grammar: &mut Grammar) {
    let nullable = grammar.rules.map(|rule| rule.empty.is_some());
    for needs_opener in [true, false] {
        let cycles = Components::new(&unmarked_calls(grammar));
        for (caller, rule) in grammar.rules.entries() {
            for &production in &rule.productions {
                let steps = &mut grammar.productions[production].steps;
                let reads = |step: &Step| must_read(step, &nullable);
                let Some(last) = steps.iter().rposition(reads) else { continue };
                let from = steps.iter().position(reads).filter(|_| needs_opener).map_or(0, |first| first + 1);
                for step in steps.iter_mut().take(last).skip(from) {
                    if let Step::Call { rule, nests } = step {
                        *nests |= cycles.together(caller, *rule);
                    }
                }
            }
        }
    }
}

fn must_read(step: &Step, nullable: &IndexVec<RuleId, bool>) -> bool {
    match *step {
        Step::Call { rule, .. } => !nullable[rule],
        _ => matches!(step, Step::Match(_)),
    }
}

fn unmarked_calls(grammar: &Grammar) -> Graph<RuleId> {
    let unmarked = |step: &Step| if let Step::Call { rule, nests: false } = *step { Some(rule) } else { None };
    let steps = |&production| &grammar.productions[production].steps;
    grammar.rules.map(|rule| rule.productions.iter().flat_map(steps).filter_map(unmarked).into_vec())
}
