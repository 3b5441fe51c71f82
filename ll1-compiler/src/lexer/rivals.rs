//! Which tokens compete for the same text, which is all that a `#[contextual]` lexer needs to ask about.
//!
//! In the sets here, `EOF` stands for the lexemes that are considered at every place.

use super::dfa::Dfa;
use super::subsets::StateId;
use super::{LexemeId, Lexer};
use crate::graph::close_sets;
use crate::index::IndexVec;
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// For each terminal, the others that match one of its texts or the start of one, and `EOF` if a skip does.
pub(crate) type Rivals = IndexVec<TerminalId, TerminalSet>;

impl Lexer {
    /// The rivals under `#[contextual]`, unless no terminal has any. Without them, every place cuts the text alike.
    pub(crate) fn rivals(&self) -> Option<&Rivals> {
        self.rivals.as_ref()
    }

    pub(super) fn find_rivals(&self, terminals: usize) -> Option<Rivals> {
        let terminal = |id: LexemeId| self.lexemes[id].terminal.unwrap_or(TerminalId::EOF);
        let mut sources = self.dfa.states.map(|_| Vec::new());
        for (state, nexts) in self.dfa.graph().entries() {
            nexts.iter().for_each(|&next| sources[next].push(state));
        }
        let mut so_far = self.dfa.states.map(|state| state.matches.all().map(terminal).collect());
        close_sets(&sources, &mut so_far);
        let mut rivals: Rivals = (0..terminals).map(|_| TerminalSet::default()).collect();
        for &state in &self.dfa.reached {
            for own in self.dfa.states[state].matches.all().filter_map(|id| self.lexemes[id].terminal) {
                rivals[own].add(&so_far[state].without(&[own].into_iter().collect()));
            }
        }
        rivals.iter().any(|rivals| !rivals.is_empty()).then_some(rivals)
    }

    /// The terminal that must be wanted for a lexeme to be considered, if any.
    pub(super) fn needs(&self, id: LexemeId) -> Option<TerminalId> {
        self.lexemes[id].terminal.filter(|&terminal| self.rivals.is_some() && !self.reserved.contains(terminal))
    }

    /// The terminal to ask about before a lexeme wins. One with no rivals needs no question: it fits, or nothing does.
    pub(super) fn question(&self, id: LexemeId) -> Option<TerminalId> {
        self.needs(id).filter(|&terminal| self.rivals.as_ref().is_some_and(|rivals| !rivals[terminal].is_empty()))
    }

    /// The start of a list of matches that has all those that could win at some place.
    pub(super) fn contenders<'a>(&self, matches: &'a [LexemeId]) -> &'a [LexemeId] {
        &matches[..matches.iter().position(|&id| self.needs(id).is_none()).map_or(matches.len(), |last| last + 1)]
    }

    /// For each state of `dfa`, the union of `set` over the lexemes that match there or further on.
    pub(super) fn alive(dfa: &Dfa, set: &dyn Fn(LexemeId) -> TerminalSet) -> IndexVec<StateId, TerminalSet> {
        let mut alive = dfa.states.map(|state| {
            let mut own = TerminalSet::default();
            for id in state.matches.all() {
                own.add(&set(id));
            }
            own
        });
        close_sets(&dfa.graph(), &mut alive);
        alive
    }
}
