//! Finds short inputs that lead to a state, in a context where given alternatives can end in front of a terminal.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::general::{Derivation, Parse};
use crate::graph::{self, Cheapest, cheapest};
use crate::index::{Id, IndexVec};
use crate::lean::Gather;
use crate::rewrite::ascent::LrParser;
use crate::rewrite::ascent::cores::{EdgeId, Label, Slot};
use crate::rewrite::ascent::lookahead::StateId;
use crate::rewrite::ascent::plain::Item;
use crate::rewrite::ascent::settle::{Cell, Move};
use crate::rewrite::base::Symbol;
use crate::written::TerminalId;

/// How many places one search may visit.
const MOST_VISITS: usize = 5_000;
/// How many symbols may be expanded for one match. A shortest one can be exponentially long.
const MOST_SYMBOLS: usize = 2_000;

/// An edge, by the state that it leaves.
type Hop = (StateId, EdgeId);

/// A parse that has reached a state.
pub struct Prefix {
    /// The position of the entry that it began at.
    pub entry: usize,
    pub parse: Parse,
}

pub struct Prefixes<'m> {
    parser: &'m LrParser,
    /// The edges into each state that some input takes.
    sources: IndexVec<StateId, Vec<Hop>>,
    /// The shortest way to each state. Its derivation is a position in `hops`.
    nearest: IndexVec<StateId, Option<Cheapest>>,
    hops: Vec<Option<Hop>>,
}

/// A place in the search, which goes backwards.
struct Visit {
    state: StateId,
    /// The slots there that the terminal must yet get into.
    needs: Vec<Slot>,
    /// The edge towards the goal, and the visit that it leads to.
    onward: Option<(EdgeId, usize)>,
    cost: u64,
}

impl<'m> Prefixes<'m> {
    pub fn new(parser: &'m LrParser) -> Self {
        let automaton = &parser.automaton;
        let start = |&(node, _): &(StateId, _)| graph::Derivation { node, cost: 0, parts: Vec::new() };
        let (mut derivations, mut sources) =
            (automaton.starts.iter().map(start).into_vec(), automaton.states.map(|_| Vec::new()));
        let mut hops = vec![None; derivations.len()];
        for (state, own) in automaton.states.entries().filter(|&(state, _)| !parser.rows[state].is_empty()) {
            let ends = |cell: &&Cell| matches!(cell.action, Move::End(_) | Move::Refuse);
            let closed = parser.rows[state].iter().filter(ends).into_vec();
            for (edge, &node) in own.targets.entries() {
                let label = automaton.core(state).edges[edge].label;
                if matches!(label, Label::Over(Symbol::Terminal(it)) if closed.iter().any(|cell| cell.terminals.contains(it)))
                {
                    continue;
                }
                derivations.push(graph::Derivation { node, cost: cost(parser, (state, edge)), parts: vec![state] });
                hops.push(Some((state, edge)));
                sources[node].push((state, edge));
            }
        }
        Prefixes { parser, sources, nearest: cheapest(automaton.states.len(), &derivations), hops }
    }

    /// How many tokens it takes to reach `state`.
    pub fn distance(&self, state: StateId) -> u64 {
        self.nearest[state].map_or(u64::MAX, |nearest| nearest.cost)
    }

    /// Up to `most` ways to `state`, shortest first, after which each of `ending` can be followed by `terminal`.
    pub fn to(&self, state: StateId, ending: &[Item], terminal: TerminalId, most: usize) -> Vec<Prefix> {
        let items = self.parser.automaton.core(state).views.iter().flat_map(|view| &view.items);
        let has_it = |slot: Slot| self.parser.automaton.states[state].lookaheads[slot].contains(terminal);
        let slot_of =
            |&wanted: &Item| items.clone().find(|&&(item, slot)| item == wanted && has_it(slot)).map(|it| it.1);
        let mut visits =
            vec![Visit { state, needs: ending.iter().filter_map(slot_of).into_vec(), onward: None, cost: 0 }];
        let (mut queue, mut seen, mut found) = (BinaryHeap::from([Reverse((0, 0))]), HashSet::new(), Vec::new());
        while let Some(Reverse((_, at))) = queue.pop().filter(|_| found.len() < most && visits.len() < MOST_VISITS) {
            // What follows an entry is there from the start.
            let is_start = self.parser.automaton.starts.iter().any(|start| start.0 == visits[at].state);
            if visits[at].needs.iter().all(|slot| is_start && slot.index() == 0) {
                found.extend(self.prefix(&visits, at));
            } else if !seen.insert((visits[at].state, visits[at].needs.clone())) {
                continue;
            }
            for next in self.earlier(&visits[at], at, terminal) {
                queue.push(Reverse((next.cost.saturating_add(self.distance(next.state)), visits.len())));
                visits.push(next);
            }
        }
        found
    }

    /// The places from which `visit`, at position `at`, could get what it needs.
    fn earlier(&self, visit: &Visit, at: usize, terminal: TerminalId) -> Vec<Visit> {
        let (automaton, &Visit { state, onward, cost: so_far, .. }) = (&self.parser.automaton, visit);
        let (core, kernel) = (automaton.core(state), automaton.core(state).kernel.items.len());
        let has_it = |state: StateId, slot: Slot| automaton.states[state].lookaheads[slot].contains(terminal);
        if let Some(inner) = visit.needs.iter().position(|&slot| slot.index() >= kernel) {
            let (mut others, mut all) = (visit.needs.clone(), Vec::new());
            let slot = others.remove(inner);
            all.extend(core.slots[slot].contains(terminal).then(|| others.clone()));
            let links = core.links.iter().filter(|&&(from, to, _)| to == slot && has_it(state, from));
            all.extend(links.map(|&(from, ..)| [&others[..], &[from]].concat()));
            return all.into_iter().map(|needs| Visit { state, needs, onward, cost: so_far }).into_vec();
        }
        let back = |&(source, edge): &Hop| {
            let carries = &automaton.core(source).edges[edge].carries;
            let needs = visit.needs.iter().map(|&slot| carries[slot.index()]).into_vec();
            let cost = so_far.saturating_add(cost(self.parser, (source, edge)));
            needs.iter().all(|&slot| has_it(source, slot)).then_some(Visit {
                state: source,
                needs,
                onward: Some((edge, at)),
                cost,
            })
        };
        self.sources[state].iter().filter_map(back).into_vec()
    }

    fn prefix(&self, visits: &[Visit], mut at: usize) -> Option<Prefix> {
        let (mut first, mut path) = (visits[at].state, Vec::new());
        while let Some(hop) = self.hops[self.nearest[first]?.derivation] {
            path.push(hop);
            first = hop.0;
        }
        path.reverse();
        while let Some((edge, next)) = visits[at].onward {
            path.push((visits[at].state, edge));
            at = next;
        }
        let mut parse = Parse::new(first);
        for (state, edge) in path {
            let edge = &self.parser.automaton.core(state).edges[edge];
            let matched =
                if let Label::Over(symbol) = edge.label { expand(self.parser, &[symbol])? } else { Vec::new() };
            parse.follow(self.parser, edge.view, edge.label, matched)?;
        }
        Some(Prefix { entry: self.parser.automaton.starts.iter().position(|start| start.0 == first)?, parse })
    }
}

fn cost(parser: &LrParser, (state, edge): Hop) -> u64 {
    match parser.automaton.core(state).edges[edge].label {
        Label::Over(symbol) => parser.shortest.length(symbol),
        Label::Into(_) => 0,
    }
}

/// A shortest derivation of `symbols`.
pub fn expand(parser: &LrParser, symbols: &[Symbol]) -> Option<Derivation> {
    let (mut pending, mut done) = (symbols.iter().rev().copied().into_vec(), Vec::new());
    for _ in 0..MOST_SYMBOLS {
        match pending.pop() {
            None => return Some(done),
            Some(Symbol::Rule(rule)) => {
                let own = &parser.grammar.alternatives[parser.shortest.alternative(rule)];
                for (at, gap) in own.gaps.iter().enumerate().rev() {
                    pending.extend(own.symbols.get(at));
                    pending.extend(gap.work.iter().rev().filter(|symbol| matches!(symbol, Symbol::Reduce(_))));
                }
            }
            Some(symbol) => done.push(symbol),
        }
    }
    None
}
