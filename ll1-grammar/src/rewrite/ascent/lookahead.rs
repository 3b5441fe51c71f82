//! Gives the cores their lookaheads: first merged, as in LALR, and then split only where that changes a choice.
//!
//! After [`Automaton::split`] each choice comes out as it would in the canonical LR(1) automaton, except that an
//! alternative may end in front of a terminal that then turns out to be an error.

use std::collections::{HashSet, VecDeque};

use super::cores::{Core, CoreId, EdgeId, Slot};
use super::facts::Facts;
use super::plain::Item;
use crate::index::{Id, IndexVec, Interner, id};
use crate::lean::{Gather, sort_and_dedup};
use crate::terminal_set::TerminalSet;

id! {
    /// A state of the automaton.
    pub struct StateId;
}

/// A set of terminals for each slot of a core.
pub type Slots = IndexVec<Slot, TerminalSet>;

pub struct State {
    pub core: CoreId,
    /// Where each edge of the core leads.
    pub targets: IndexVec<EdgeId, StateId>,
    pub lookaheads: Slots,
    /// The edges that lead here.
    pub sources: Vec<(StateId, EdgeId)>,
}

pub struct Automaton {
    pub cores: IndexVec<CoreId, Core>,
    pub states: IndexVec<StateId, State>,
    /// The state in which each call from outside begins, and what may follow those calls.
    pub starts: Vec<(StateId, TerminalSet)>,
}

/// The first slot, which in the first state of a call holds what may follow the call.
const CALL: Slot = Slot(0);

impl Automaton {
    /// The automaton with one state for each core.
    pub fn merged(cores: IndexVec<CoreId, Core>, starts: Vec<(CoreId, TerminalSet)>, facts: &Facts) -> Automaton {
        let same = |core: CoreId| StateId::new(core.index());
        let state = |(id, core): (CoreId, &Core)| State {
            core: id,
            targets: core.edges.map(|edge| same(edge.target)),
            lookaheads: core.slots.clone(),
            sources: Vec::new(),
        };
        let states = cores.entries().map(state).collect();
        let starts = starts.into_iter().map(|(core, follow)| (same(core), follow)).into_vec();
        let mut automaton = Automaton { cores, states, starts };
        automaton.spread_lookaheads(facts);
        automaton
    }

    pub fn core(&self, state: StateId) -> &Core {
        &self.cores[self.states[state].core]
    }

    fn spread_lookaheads(&mut self, facts: &Facts) {
        for id in self.states.ids() {
            for (edge, &target) in self.states[id].targets.clone().entries() {
                self.states[target].sources.push((id, edge));
            }
        }
        for (state, follow) in &self.starts {
            self.states[*state].lookaheads[CALL].add(follow);
        }
        let mut is_queued = self.states.map(|_| true);
        let mut queue: VecDeque<StateId> = self.states.ids().collect();
        while let Some(id) = queue.pop_front() {
            is_queued[id] = false;
            let core = &self.cores[self.states[id].core];
            spread_within(core, &mut self.states[id].lookaheads, facts);
            let own = self.states[id].lookaheads.clone();
            for (edge, carries) in core.edges.entries().map(|(id, edge)| (id, &edge.carries)) {
                let (target, mut grew) = (self.states[id].targets[edge], false);
                for (&from, to) in carries.iter().zip(self.states[target].lookaheads.iter_mut()) {
                    grew |= to.add(&own[from]);
                }
                if grew && !std::mem::replace(&mut is_queued[target], true) {
                    queue.push_back(target);
                }
            }
        }
    }

    /// Given the lookaheads that sway a choice where they stand, finds all those that sway one further on.
    ///
    /// A lookahead that a slot always has sways nothing from before that slot.
    pub fn trace_back(&self, mut sways: IndexVec<StateId, Slots>, facts: &Facts) -> IndexVec<StateId, Slots> {
        let mut is_queued = sways.map(|slots| slots.iter().any(|terminals| !terminals.is_empty()));
        // Last state first, and in turns: a stack would go round a loop of states once for each of its operators.
        let mut queue: VecDeque<StateId> = self.states.ids().filter(|&id| is_queued[id]).collect();
        while let Some(id) = queue.pop_back() {
            is_queued[id] = false;
            let (core, own) = (self.core(id), &mut sways[id]);
            let mut always = core.slots.clone();
            spread_within(core, &mut always, facts);
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for &(from, to, _) in core.links.iter().rev() {
                    let inherited = own[to].without(&always[to]);
                    grew |= own[from].add(&inherited);
                }
            }
            let own = own.iter().take(core.kernel.items.len()).cloned().into_vec();
            for &(source, edge) in &self.states[id].sources {
                let mut grew = false;
                for (&from, terminals) in self.core(source).edges[edge].carries.iter().zip(&own) {
                    grew |= sways[source][from].add(terminals);
                }
                if grew && !std::mem::replace(&mut is_queued[source], true) {
                    queue.push_front(source);
                }
            }
        }
        sways
    }

    /// Those of `terminals` that some input may put in the slot `ours` of a state, and not in `theirs`.
    pub fn may_differ(
        &self,
        state: StateId,
        [ours, theirs]: [Slot; 2],
        terminals: &TerminalSet,
        facts: &Facts,
    ) -> TerminalSet {
        let (mut differing, mut seen) = (TerminalSet::default(), HashSet::new());
        let mut pending = vec![(state, vec![ours], vec![theirs], terminals.clone())];
        while let Some(place) = pending.pop() {
            if !seen.insert(place.clone()) {
                continue;
            }
            let (state, ours, theirs, terminals) = place;
            let core = self.core(state);
            let (mut ours, our_own) = origins(core, ours, &|_| true);
            let (theirs, their_own) =
                origins(core, theirs, &|rest| terminals.without(&facts.at(rest).passes).is_empty());
            let in_doubt = terminals.without(&their_own);
            differing.add(&in_doubt.and(&our_own));
            ours.retain(|slot| !theirs.contains(slot));
            if ours.is_empty() || in_doubt.is_empty() {
                continue;
            }
            for &(source, edge) in &self.states[state].sources {
                let carried = |slots: &[Slot]| {
                    slots.iter().map(|slot| self.core(source).edges[edge].carries[slot.index()]).into_vec()
                };
                pending.push((source, carried(&ours), carried(&theirs), in_doubt.clone()));
            }
            if self.starts.iter().any(|start| start.0 == state) {
                differing.add(&in_doubt);
            }
        }
        differing
    }

    /// Of the terminals that may follow the call from outside at position `at`, those that sway a choice.
    pub fn swayed_by_caller(&self, at: usize, sways: &IndexVec<StateId, Slots>) -> TerminalSet {
        let (state, follow) = &self.starts[at];
        sways[*state][CALL].and(follow)
    }

    /// Splits each state of a merged automaton by the lookaheads that sway a choice. It fails beyond `most` states.
    pub fn split(self, sways: &IndexVec<StateId, Slots>, facts: &Facts, most: usize) -> Option<Automaton> {
        let mut keys = Interner::<StateId, (StateId, Vec<TerminalSet>)>::default();
        let mut starts = Vec::new();
        for (at, (state, follow)) in self.starts.iter().enumerate() {
            starts.push((keys.intern((*state, vec![self.swayed_by_caller(at, sways)])), follow.clone()));
        }
        let mut states = IndexVec::<StateId, State>::default();
        while let Some((merged, kernel)) = keys.values.get(states.len()).cloned() {
            let core = self.core(merged);
            let mut known = core.slots.clone();
            known.iter_mut().zip(kernel).for_each(|(slot, lookaheads)| *slot = lookaheads);
            spread_within(core, &mut known, facts);
            let target = |(edge, &target): (EdgeId, &StateId)| {
                let carried = core.edges[edge].carries.iter().zip(sways[target].iter());
                keys.intern((target, carried.map(|(&from, sways)| sways.and(&known[from])).into_vec()))
            };
            let targets = self.states[merged].targets.entries().map(target).collect();
            states.push(State {
                core: self.states[merged].core,
                targets,
                lookaheads: core.slots.clone(),
                sources: Vec::new(),
            });
            if states.len() > most {
                return None;
            }
        }
        if states.len() == self.states.len() {
            return Some(self);
        }
        let mut automaton = Automaton { cores: self.cores, states, starts };
        automaton.spread_lookaheads(facts);
        Some(automaton)
    }
}

fn spread_within(core: &Core, slots: &mut Slots, facts: &Facts) {
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for &(from, to, rest) in &core.links {
            let passing = slots[from].and(&facts.at(rest).passes);
            grew |= slots[to].add(&passing);
        }
    }
}

/// The kernel slots that feed `slots` by the links that are `open`, and the lookaheads that they get within the core.
fn origins(core: &Core, mut slots: Vec<Slot>, open: &dyn Fn(Item) -> bool) -> (Vec<Slot>, TerminalSet) {
    let (mut own, mut done) = (TerminalSet::default(), 0);
    while let Some(&slot) = slots.get(done) {
        own.add(&core.slots[slot]);
        for &(from, to, rest) in &core.links {
            if to == slot && !slots.contains(&from) && open(rest) {
                slots.push(from);
            }
        }
        done += 1;
    }
    slots.retain(|slot| slot.index() < core.kernel.items.len());
    sort_and_dedup(&mut slots);
    (slots, own)
}
