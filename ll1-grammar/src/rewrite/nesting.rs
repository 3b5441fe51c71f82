//! Chooses the calls in descending rules that count as levels of nesting, for the depth limit.
//!
//! Afterwards each cycle of calls that leaves something to be read holds such a call. Calls with something on both
//! sides are chosen first, so that one bracket is one level however many rules lead from it to the next.

use super::states::{State, States};
use crate::graph::{Components, Graph};
use crate::index::IndexVec;
use crate::rewritten::{RuleId, Step};

pub fn mark_levels(states: &mut States) {
    let nullable = states.map(State::is_nullable);
    for needs_opener in [true, false] {
        let cycles =
            Components::new(&if needs_opener { states.map(State::successors) } else { unmarked_calls(states) });
        for caller in states.ids() {
            if !states[caller].descends() {
                continue;
            }
            for choice in &mut states[caller].choices {
                let reads = |step: &Step| must_read(step, &nullable);
                let Some(last) = choice.steps.iter().rposition(reads) else { continue };
                let from = choice.steps.iter().position(reads).filter(|_| needs_opener).map_or(0, |first| first + 1);
                for step in choice.steps.iter_mut().take(last).skip(from) {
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

fn unmarked_calls(states: &States) -> Graph<RuleId> {
    states.map(|state| {
        let unmarked = state.productions().flatten().filter(|step| !matches!(step, Step::Call { nests: true, .. }));
        unmarked.filter_map(super::states::named_state).collect()
    })
}
