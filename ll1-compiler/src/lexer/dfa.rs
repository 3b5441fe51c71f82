//! The lexer's automaton: that of the regexes, crossed with a trie of the literals.
//!
//! A state within a literal shares the row of a state of the regexes, and has only the trie's edges of its own. So it
//! costs the same however many classes there are, and literals count against no limit.

use super::alphabet::Alphabet;
use super::nfa::Nfa;
use super::pattern::SetId;
use super::subsets::{self, MAX_STATES, Matches, StateId};
use super::{LexemeId, TooLarge};
use crate::graph::Graph;
use crate::index::{Id, IndexVec, Interner};
use crate::lean::{Gather, sort, sort_and_dedup};

/// How many states one character of a literal may make. It makes several where a regex tells its cases apart.
const STATES_PER_CHARACTER: usize = 4;

pub(super) struct State {
    /// The state of the regexes alone, which gives the edges that this one lacks.
    pub(super) shared: StateId,
    /// The classes that go on with a literal, in order, and where they lead.
    pub(super) edges: Vec<(usize, StateId)>,
    pub(super) matches: Matches,
}

pub(super) struct Dfa {
    /// The next state for each class, for the states of the regexes. They come first.
    pub(super) rows: IndexVec<StateId, Vec<StateId>>,
    pub(super) states: IndexVec<StateId, State>,
    /// The start of each mode.
    pub(super) starts: Vec<StateId>,
    /// The live states that the starts reach, nearest first. Some rows serve only to be shared.
    pub(super) reached: Vec<StateId>,
}

/// A node of the trie beside a state of the regexes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Crossing {
    /// The range of the sorted literals that begin with the text so far.
    literals: (usize, usize),
    length: usize,
    shared: StateId,
}

impl Dfa {
    /// The automaton for the given lexemes of each mode, which are in order.
    pub(super) fn new(nfa: &Nfa, alphabet: &Alphabet, modes: &[Vec<LexemeId>]) -> Result<Dfa, TooLarge> {
        let (starts, states) = subsets::construct(nfa, alphabet, modes)?;
        let mut dfa = Dfa { rows: IndexVec::default(), states: IndexVec::default(), starts, reached: Vec::new() };
        for (row, matches) in states {
            let shared = dfa.rows.push(row);
            dfa.states.push(State { shared, edges: Vec::new(), matches });
        }
        dfa.add_literals(nfa, alphabet, modes)?;
        let mut seen = dfa.states.map(|_| false);
        seen[StateId::DEAD] = true;
        let (mut found, mut done) = (dfa.starts.clone(), 0);
        loop {
            dfa.reached.extend(found.into_iter().filter(|&state| !std::mem::replace(&mut seen[state], true)));
            let Some(&state) = dfa.reached.get(done) else { return Ok(dfa) };
            (found, done) = (dfa.successors(state), done + 1);
        }
    }

    fn add_literals(&mut self, nfa: &Nfa, alphabet: &Alphabet, modes: &[Vec<LexemeId>]) -> Result<(), TooLarge> {
        let (mut literals, mut crossings) = (Vec::<(&[SetId], LexemeId)>::new(), Interner::<StateId, _>::default());
        let offset = self.states.len();
        let state_of = |crossing: StateId| StateId::new(offset + crossing.index());
        for (mode, start) in modes.iter().zip(&mut self.starts) {
            let first = literals.len();
            literals.extend(mode.iter().filter_map(|&id| Some((nfa.word(id)?, id))));
            sort(&mut literals[first..]);
            if literals.len() > first {
                *start = state_of(crossings.intern(Crossing {
                    literals: (first, literals.len()),
                    length: 0,
                    shared: *start,
                }));
            }
        }
        let most = MAX_STATES + STATES_PER_CHARACTER * literals.iter().map(|literal| literal.0.len()).sum::<usize>();
        while let Some(&crossing) = crossings.values.get(self.states.len() - offset) {
            let Crossing { literals: (mut from, to), length, shared } = crossing;
            if crossings.values.len() > most {
                return Err(TooLarge(literals[from].1));
            }
            let mut state = State { shared, edges: Vec::new(), matches: self.states[shared].matches.clone() };
            for group in literals[from..to].chunk_by(|a, b| a.0.get(length) == b.0.get(length)) {
                let range = (from, from + group.len());
                from = range.1;
                let Some(&set) = group[0].0.get(length) else {
                    group.iter().for_each(|literal| state.matches.add(literal.1));
                    continue;
                };
                for &class in &alphabet.classes[set] {
                    let next = Crossing { literals: range, length: length + 1, shared: self.rows[shared][class] };
                    state.edges.push((class, state_of(crossings.intern(next))));
                }
            }
            sort(&mut state.edges);
            self.states.push(state);
        }
        Ok(())
    }

    /// The state after a character of `class`.
    pub(super) fn next(&self, state: StateId, class: usize) -> StateId {
        let State { shared, edges, .. } = &self.states[state];
        edges.binary_search_by_key(&class, |edge| edge.0).map_or(self.rows[*shared][class], |edge| edges[edge].1)
    }

    /// The next state for each class.
    pub(super) fn row(&self, state: StateId) -> Vec<StateId> {
        let mut row = self.rows[self.states[state].shared].clone();
        self.states[state].edges.iter().for_each(|&(class, next)| row[class] = next);
        row
    }

    /// The live states one character on.
    pub(super) fn successors(&self, state: StateId) -> Vec<StateId> {
        let State { shared, edges, .. } = &self.states[state];
        if *shared == StateId::DEAD {
            return edges.iter().map(|edge| edge.1).into_vec();
        }
        let mut nexts = Vec::new();
        for next in self.row(state) {
            if next != StateId::DEAD && nexts.last() != Some(&next) {
                nexts.push(next);
            }
        }
        sort_and_dedup(&mut nexts);
        nexts
    }

    /// The edges between the states that are reached.
    pub(super) fn graph(&self) -> Graph<StateId> {
        let mut graph = self.states.map(|_| Vec::new());
        self.reached.iter().for_each(|&state| graph[state] = self.successors(state));
        graph
    }

    /// The lexeme that wins at a state, if one does whatever comes next.
    pub(super) fn winner(&self, state: StateId) -> Option<LexemeId> {
        let mut winners = self.states[state].matches.lists().map(|list| list.first().copied());
        let first = winners.next()?;
        first.filter(|_| winners.all(|winner| winner == first))
    }
}
