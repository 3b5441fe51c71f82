//! The subset construction for the regexes, over character classes and within a budget.
//!
//! Every state but the dead one leads to a match.

use super::alphabet::Alphabet;
use super::nfa::{Nfa, NfaState, NfaStateId, Start};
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

/// The lexemes that match at a state, the winner first.
///
/// It is one list, unless a lexeme tests the next character. Then there is one for each class, and one for the end of input.
#[derive(Clone)]
pub(super) struct Matches(Vec<Vec<LexemeId>>);

impl Matches {
    pub(super) fn is_test(&self) -> bool {
        self.0.len() > 1
    }

    pub(super) fn lists(&self) -> std::slice::Iter<'_, Vec<LexemeId>> {
        self.0.iter()
    }

    /// Those that match at the end of input.
    pub(super) fn at_end(&self) -> &[LexemeId] {
        &self.0[self.0.len() - 1]
    }

    /// Those that match in front of a character of `class`.
    pub(super) fn before(&self, class: usize) -> &[LexemeId] {
        &self.0[class.min(self.0.len() - 1)]
    }

    /// Those that match in front of something, perhaps several times.
    pub(super) fn all(&self) -> impl Iterator<Item = LexemeId> + '_ {
        self.0.iter().flatten().copied()
    }

    /// Adds a lexeme that matches whatever comes next.
    pub(super) fn add(&mut self, lexeme: LexemeId) {
        self.0.iter_mut().for_each(|list| insert(list, lexeme));
    }
}

fn insert(list: &mut Vec<LexemeId>, lexeme: LexemeId) {
    if let Err(place) = list.binary_search(&lexeme) {
        list.insert(place, lexeme);
    }
}

/// The next state for each class, and the matches.
type Expansion = (Vec<StateId>, Matches);

/// The start of each mode, and the states, for the lexemes that have nodes.
pub(super) fn construct(
    nfa: &Nfa,
    alphabet: &Alphabet,
    modes: &[Vec<LexemeId>],
) -> Result<(Vec<StateId>, Vec<Expansion>), TooLarge> {
    let mut builder = Builder { nfa, subsets: Interner::default(), seen: nfa.nodes.map(|_| 0), round: 0, work: 0 };
    builder.state(&[]);
    let root = |&id: &LexemeId| if let Start::State(node) = nfa.starts[id] { Some(node) } else { None };
    let starts = modes.iter().map(|mode| builder.state(&mode.iter().filter_map(root).into_vec())).into_vec();
    let (mut states, mut targets) = (Vec::new(), vec![Vec::new(); alphabet.class_count]);
    while states.len() < builder.subsets.values.len() {
        states.push(builder.expand(StateId::new(states.len()), alphabet, &mut targets)?);
    }
    Ok((starts, states))
}

struct Builder<'a> {
    nfa: &'a Nfa,
    /// The nodes of each state that read or accept: by lexeme, and within a lazy lexeme by preference.
    subsets: Interner<StateId, Vec<u32>>,
    /// The last round in which each node was reached.
    seen: IndexVec<NfaStateId, usize>,
    round: usize,
    work: usize,
}

impl Builder<'_> {
    /// Finds a state's matches and transitions. `targets` is scratch space, an empty list for each class.
    fn expand(
        &mut self,
        id: StateId,
        alphabet: &Alphabet,
        targets: &mut [Vec<NfaStateId>],
    ) -> Result<Expansion, TooLarge> {
        let (mut row, mut matches) = (vec![StateId::DEAD; targets.len()], Matches(vec![Vec::new()]));
        for &node in &self.subsets.values[id] {
            match self.nfa.nodes[NfaStateId(node)] {
                (NfaState::Read(set, next), lexeme) => {
                    self.work += alphabet.classes[set].len();
                    // A lazy lexeme that has passed its test prefers that match to reading on.
                    let may_have_ended = self.nfa.lazy[lexeme] && matches.is_test();
                    for &class in &alphabet.classes[set] {
                        if !(may_have_ended && matches.before(class).contains(&lexeme)) {
                            targets[class].push(next);
                        }
                    }
                }
                (NfaState::AcceptIf(test), lexeme) => {
                    self.work += targets.len();
                    let untested = matches.at_end().to_vec();
                    matches.0.resize(targets.len() + 1, untested);
                    for (class, list) in matches.0.iter_mut().enumerate() {
                        if alphabet.classes[test.set].binary_search(&class).is_ok() == test.is_in {
                            insert(list, lexeme);
                        }
                    }
                }
                (_, lexeme) => matches.add(lexeme),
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
            row[class] = if class > 0 && targets[class] == targets[recent[0]] {
                row[recent[0]]
            } else {
                recent = [class, recent[0]];
                self.state(&targets[class])
            };
            if self.work > MAX_WORK || self.subsets.values.len() > MAX_STATES {
                return Err(TooLarge(self.culprit()));
            }
        }
        targets.iter_mut().for_each(Vec::clear);
        Ok((row, matches))
    }

    /// The state for all that `roots` reach without reading.
    fn state(&mut self, roots: &[NfaStateId]) -> StateId {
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
                    NfaState::Fork(nodes) => pending.extend(nodes.iter().rev()),
                    NfaState::Read(..) | NfaState::AcceptIf(_) => subset.push(node.0),
                    NfaState::Accept => {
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
        let owner = |&node: &u32| self.nfa.nodes[NfaStateId(node)].1;
        let most = nodes.chunk_by(|a, b| owner(a) == owner(b)).max_by_key(|nodes| nodes.len());
        most.map_or(LexemeId::new(0), |nodes| owner(&nodes[0]))
    }
}
