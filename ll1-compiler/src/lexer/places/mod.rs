//! Works out, for a `#[contextual]` lexer, what each state of the fast path does with each terminal.
//!
//! It runs the plan without input, so it holds however the grammar was rewritten. A state reads a terminal, fails, or
//! returns and leaves it to the state under it. So the fates of the states on a stack say exactly what can come next.

mod emit;
mod routes;

use std::collections::HashSet;

use ll1_runtime::__private::Fate;

use super::rivals::Rivals;
use crate::fuse::{Plan, StateId};
use crate::index::{Id, IndexVec};
use crate::lean::Gather;
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;
use routes::{Routes, Under};

/// The terminals that a state does not fail at.
#[derive(Clone, Default)]
struct Summary {
    reads: TerminalSet,
    returns: TerminalSet,
}

pub(crate) struct Places {
    routes: Routes,
    summaries: IndexVec<StateId, Summary>,
    /// The terminals that the states under each may read.
    follows: IndexVec<StateId, TerminalSet>,
}

impl Places {
    pub(crate) fn new(plan: &Plan, terminal_count: usize) -> Places {
        let routes = Routes::new(plan, &(0..terminal_count).map(TerminalId::new).collect());
        let summaries = routes.reads.map(|reads| Summary { reads: reads.clone(), returns: TerminalSet::default() });
        let mut places = Places { follows: summaries.map(|_| TerminalSet::default()), summaries, routes };
        while places.grow_summaries() {}
        while places.grow_follows() {}
        places
    }

    /// Follows each route through the states that it leaves to do, and says whether anything was learnt.
    fn grow_summaries(&mut self) -> bool {
        let mut has_grown = false;
        // The plan finds a state before those that it leads to.
        for route in self.routes.list.iter().rev() {
            let (mut reads, mut left) = (TerminalSet::default(), route.terminals.clone());
            for &state in route.states.iter().rev() {
                reads.add(&left.and(&self.summaries[state].reads));
                left = left.and(&self.summaries[state].returns);
            }
            let own = &mut self.summaries[route.from];
            has_grown |= own.reads.add(&reads) | own.returns.add(&left);
        }
        has_grown
    }

    fn grow_follows(&mut self) -> bool {
        let mut has_grown = false;
        for state in self.follows.ids() {
            for &under in &self.routes.under[state] {
                let terminals = match under {
                    Under::State(under) => self.may_read(under),
                    Under::Same(other) => self.follows[other].clone(),
                };
                has_grown |= self.follows[state].add(&terminals);
            }
        }
        has_grown
    }

    /// The terminals that can come next in `state` on some stack, and perhaps more.
    fn may_read(&self, state: StateId) -> TerminalSet {
        let mut terminals = self.summaries[state].returns.and(&self.follows[state]);
        terminals.add(&self.summaries[state].reads);
        terminals
    }

    /// The fate of each terminal in some `states` that have the same steps.
    fn fates(&self, states: &[StateId], rivals: &Rivals) -> Vec<Fate> {
        let mut may_read = TerminalSet::default();
        for &state in states {
            may_read.add(&self.may_read(state));
        }
        let mut considered = may_read.clone();
        considered.insert(TerminalId::EOF);
        let mut fates = vec![Fate::Fails; rivals.len()];
        for terminal in may_read.iter() {
            fates[terminal.index()] = if self.summaries[states[0]].reads.contains(terminal) {
                Fate::Reads
            } else {
                Fate::Returns { has_rival: rivals[terminal].meets(&considered) }
            };
        }
        fates
    }

    /// Whether there may be a place where `terminal` can be read, and none of the `others`.
    pub(super) fn comes_without(&self, terminal: TerminalId, others: &TerminalSet) -> bool {
        if self.routes.expected.contains(terminal) {
            return true;
        }
        // A state, whether a state above it reads `terminal`, and the `others` that all those return at.
        let mut pending =
            self.routes.lexing_states().into_iter().map(|state| (state, false, others.clone())).into_vec();
        let mut seen = HashSet::new();
        while let Some((state, was_read, others)) = pending.pop() {
            let Summary { reads, returns } = &self.summaries[state];
            let (is_read, left) = (was_read || reads.contains(terminal), others.and(returns));
            if others.meets(reads)
                || !(is_read || returns.contains(terminal))
                || !seen.insert((state, is_read, left.clone()))
            {
                continue;
            }
            if is_read && left.is_empty() {
                return true;
            }
            pending.extend(self.routes.states_under(state).into_iter().map(|under| (under, is_read, left.clone())));
        }
        false
    }
}
