//! The subset construction, over character classes and within a budget.
//!
//! Every state but the dead one leads to a match, unless it starts a mode that has no lexemes.

use super::alphabet::Alphabet;
use super::nfa::{Nfa, Node, NodeId};
use super::{LexemeId, TooLarge};
use crate::index::{Id, IndexVec, Interner, id};
use crate::lean::Gather;

/// The most states.
pub(super) const MAX_STATES: usize = 20_000;
/// The most steps of work, which bounds the time and the table where states are large or classes are many.
const MAX_WORK: usize = 4_000_000;

id! {
    /// A state.
    pub(super) struct StateId;
}

impl StateId {
    pub(super) const DEAD: StateId = StateId(0);
}

pub(super) struct State {
    /// The next state for each class.
    pub(super) next: Vec<StateId>,
    /// The lexemes that match here, the winner first.
    pub(super) matches: Vec<LexemeId>,
}

pub(super) struct Dfa {
    pub(super) states: IndexVec<StateId, State>,
    /// The start of each mode.
    pub(super) starts: Vec<StateId>,
}

impl Dfa {
    /// The automaton for the given lexemes of each mode, which are in order.
    pub(super) fn new(nfa: &Nfa, alphabet: &Alphabet, modes: &[Vec<LexemeId>]) -> Result<Dfa, TooLarge> {
        let mut builder = Builder { nfa, subsets: Interner::default(), seen: nfa.nodes.map(|_| 0), round: 0, work: 0 };
        builder.state(&[]);
        let starts = modes.iter().map(|mode| builder.state(&mode.iter().map(|&id| nfa.starts[id]).into_vec()));
        let mut dfa = Dfa { starts: starts.into_vec(), states: IndexVec::default() };
        let mut targets = vec![Vec::new(); alphabet.class_count];
        while dfa.states.len() < builder.subsets.values.len() {
            let state = builder.expand(dfa.states.next_id(), alphabet, &mut targets)?;
            dfa.states.push(state);
        }
        Ok(dfa)
    }

    pub(super) fn winner(&self, state: StateId) -> Option<LexemeId> {
        self.states[state].matches.first().copied()
    }
}

struct Builder<'a> {
    nfa: &'a Nfa,
    /// The nodes of each state that read or accept: by lexeme, and within a lazy lexeme by preference.
    subsets: Interner<StateId, Vec<u32>>,
    /// The last round in which each node was reached.
    seen: IndexVec<NodeId, usize>,
    round: usize,
    work: usize,
}

impl Builder<'_> {
    /// Finds a state's matches and transitions. `targets` is scratch space, an empty list for each class.
    fn expand(&mut self, id: StateId, alphabet: &Alphabet, targets: &mut [Vec<NodeId>]) -> Result<State, TooLarge> {
        let mut state = State { next: vec![StateId::DEAD; targets.len()], matches: Vec::new() };
        for &node in &self.subsets.values[id] {
            match self.nfa.nodes[NodeId(node)] {
                (Node::Read(set, next), _) => {
                    self.work += alphabet.classes[set].len();
                    for &class in &alphabet.classes[set] {
                        targets[class].push(next);
                    }
                }
                (_, lexeme) => state.matches.push(lexeme),
            }
        }
        self.work += targets.len() / 2;
        // Most classes lead to the same place as one of the last few.
        let mut recent = [0; 2];
        for class in 0..targets.len() {
            if targets[class].is_empty() {
                continue;
            }
            if class > 0 && targets[class] == targets[recent[1]] {
                recent.swap(0, 1);
            }
            state.next[class] = if class > 0 && targets[class] == targets[recent[0]] {
                state.next[recent[0]]
            } else {
                recent = [class, recent[0]];
                self.state(&targets[class])
            };
            if self.work > MAX_WORK || self.subsets.values.len() > MAX_STATES {
                return Err(TooLarge(self.culprit()));
            }
        }
        targets.iter_mut().for_each(Vec::clear);
        Ok(state)
    }

    /// The state for all that `roots` reach without reading.
    fn state(&mut self, roots: &[NodeId]) -> StateId {
        self.round += 1;
        let (nfa, mut subset) = (self.nfa, Vec::new());
        for roots in roots.chunk_by(|&a, &b| nfa.nodes[a].1 == nfa.nodes[b].1) {
            let (lazy, first) = (nfa.lazy[nfa.nodes[roots[0]].1], subset.len());
            let mut pending = roots.to_vec();
            pending.reverse();
            while let Some(node) = pending.pop() {
                self.work += 4;
                if std::mem::replace(&mut self.seen[node], self.round) == self.round {
                    continue;
                }
                match &nfa.nodes[node].0 {
                    Node::Fork(nodes) => pending.extend(nodes.iter().rev()),
                    Node::Read(..) => subset.push(node.0),
                    Node::Accept => {
                        subset.push(node.0);
                        if lazy {
                            break;
                        }
                    }
                }
            }
            if !lazy {
                subset[first..].sort_unstable();
            }
        }
        self.subsets.intern(subset)
    }

    /// The lexeme with the most nodes in the newest states.
    fn culprit(&self) -> LexemeId {
        let mut nodes = self.subsets.values.iter().rev().take(50).flatten().copied().into_vec();
        nodes.sort_unstable();
        nodes.dedup();
        let owner = |&node: &u32| self.nfa.nodes[NodeId(node)].1;
        let most = nodes.chunk_by(|a, b| owner(a) == owner(b)).max_by_key(|nodes| nodes.len());
        most.map_or(LexemeId::new(0), |nodes| owner(&nodes[0]))
    }
}
