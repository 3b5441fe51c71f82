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
    /// The `returns`, by the column of the tag that the state rises with.
    tags: Vec<(Option<usize>, TerminalSet)>,
}

impl Summary {
    /// Says whether any of the `terminals` is new.
    fn add_return(&mut self, tag: Option<usize>, terminals: &TerminalSet) -> bool {
        if !self.returns.add(terminals) {
            return false;
        }
        match self.tags.iter_mut().find(|known| known.0 == tag) {
            Some(known) => _ = known.1.add(terminals),
            None => self.tags.push((tag, terminals.clone())),
        }
        true
    }

    fn tag(&self, terminal: TerminalId) -> Option<usize> {
        self.tags.iter().find(|known| known.1.contains(terminal))?.0
    }
}

pub(crate) struct Places {
    routes: Routes,
    summaries: IndexVec<StateId, Summary>,
    /// The terminals that the states under each may read.
    follows: IndexVec<StateId, TerminalSet>,
    /// The terminals that can come next in each state on some stack, and perhaps more.
    may_read: IndexVec<StateId, TerminalSet>,
}

impl Places {
    pub(crate) fn new(plan: &Plan, terminal_count: usize) -> Places {
        let routes = Routes::new(plan, &(0..terminal_count).map(TerminalId::new).collect());
        let summaries = routes.reads.map(|reads| Summary { reads: reads.clone(), ..Summary::default() });
        let none = summaries.map(|_| TerminalSet::default());
        let mut places = Places { follows: none.clone(), may_read: none, summaries, routes };
        while places.grow_summaries() {}
        while places.grow_follows() {}
        places
    }

    /// Follows each route through the states that it leaves to do, and says whether anything was learnt.
    fn grow_summaries(&mut self) -> bool {
        let mut has_grown = false;
        // The plan finds a state before those that it leads to.
        for route in self.routes.list.iter().rev() {
            let (mut reads, mut returns) = (TerminalSet::default(), Vec::new());
            // How many of the route's states are left, and what comes back to the last of those.
            let mut pending = vec![(route.states.len(), route.tag, route.terminals.clone())];
            while let Some((left, tag, terminals)) = pending.pop() {
                let Some(&frame) = route.states[..left].last() else {
                    returns.push((tag, terminals));
                    continue;
                };
                let resumed = self.routes.resumes[frame].iter().find(|resumed| Some(resumed.column) == tag);
                let (state, stays) = resumed.map_or((frame, false), |resumed| (resumed.to, resumed.stays));
                reads.add(&terminals.and(&self.summaries[state].reads));
                for (tag, own) in self.summaries[state].tags.iter().filter(|known| known.1.meets(&terminals)) {
                    pending.push((left - usize::from(!stays), *tag, terminals.and(own)));
                }
            }
            let own = &mut self.summaries[route.from];
            has_grown |= own.reads.add(&reads);
            returns.iter().for_each(|(tag, terminals)| has_grown |= own.add_return(*tag, terminals));
        }
        has_grown
    }

    fn grow_follows(&mut self) -> bool {
        let mut has_grown = false;
        for state in self.follows.ids() {
            let mut follow = self.follows[state].clone();
            for &under in &self.routes.under[state] {
                follow.add(match under {
                    Under::State(under) => &self.may_read[under],
                    Under::Same(other) => &self.follows[other],
                });
            }
            let mut may_read = self.summaries[state].returns.and(&follow);
            may_read.add(&self.summaries[state].reads);
            for resumed in &self.routes.resumes[state] {
                may_read.add(&self.may_read[resumed.to]);
            }
            has_grown |= self.follows[state].add(&follow) | self.may_read[state].add(&may_read);
        }
        has_grown
    }

    /// The fate of each terminal in some `states` that have the same steps.
    fn fates(&self, states: &[StateId], rivals: &Rivals) -> Vec<Fate> {
        let mut may_read = TerminalSet::default();
        for &state in states {
            may_read.add(&self.may_read[state]);
        }
        let mut considered = may_read.clone();
        considered.insert(TerminalId::EOF);
        let mut fates = vec![Fate::Fails; rivals.len()];
        for terminal in may_read.iter() {
            fates[terminal.index()] = if self.summaries[states[0]].reads.contains(terminal) {
                Fate::Reads
            } else {
                let tag = self.summaries[states[0]].tag(terminal).map(|column| column as u16);
                Fate::Returns { tag, has_rival: rivals[terminal].meets(&considered) }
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
            let Summary { reads, returns, tags } = &self.summaries[state];
            let (is_read, left) = (was_read || reads.contains(terminal), others.and(returns));
            if others.meets(reads)
                || !(is_read || returns.contains(terminal))
                || !seen.insert((state, is_read, left.clone()))
            {
                continue;
            }
            // The terminals may rise with different tags, and are not followed further.
            if is_read && left.is_empty() || tags.iter().any(|known| known.0.is_some()) {
                return true;
            }
            pending.extend(self.routes.states_under(state).into_iter().map(|under| (under, is_read, left.clone())));
        }
        false
    }
}
