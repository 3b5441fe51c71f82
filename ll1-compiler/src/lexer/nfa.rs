//! Thompson's construction: one nondeterministic automaton for each regex, all in one arena.

use super::pattern::{Pattern, SetId, Test};
use super::{LexemeId, TooLarge};
use crate::index::{IndexVec, id};

/// The most nodes. Counted repetition multiplies them.
const MAX_NODES: usize = 200_000;

id! {
    /// A state of this automaton, called a node to tell it from those of the deterministic one.
    ///
    /// Those of one lexeme are consecutive, and the first accepts.
    pub(super) struct NfaStateId;
}

pub(super) enum NfaState {
    Accept,
    /// Accepts if the next character passes the test.
    AcceptIf(Test),
    Read(SetId, NfaStateId),
    /// Goes on at each of these, the preferred one first.
    Fork(Vec<NfaStateId>),
}

/// How a lexeme is matched.
pub(super) enum Start {
    /// From a node on.
    State(NfaStateId),
    /// It is a literal, with a character of each of these sets. It has no nodes.
    Word(Vec<SetId>),
}

#[derive(Default)]
pub(super) struct Nfa {
    pub(super) nodes: IndexVec<NfaStateId, (NfaState, LexemeId)>,
    pub(super) starts: IndexVec<LexemeId, Start>,
    /// Whether a lexeme has a lazy repetition. It then takes the preferred match, as the `regex` crate does.
    pub(super) lazy: IndexVec<LexemeId, bool>,
}

impl Nfa {
    /// Adds the next lexeme.
    pub(super) fn add(&mut self, pattern: &Pattern, is_literal: bool) -> Result<(), TooLarge> {
        let start = match pattern.word().filter(|_| is_literal) {
            Some(sets) => Start::Word(sets),
            None => {
                let accept = self.node(NfaState::Accept)?;
                Start::State(self.before(pattern, accept)?)
            }
        };
        self.starts.push(start);
        self.lazy.push(pattern.is_lazy());
        Ok(())
    }

    pub(super) fn word(&self, lexeme: LexemeId) -> Option<&[SetId]> {
        if let Start::Word(sets) = &self.starts[lexeme] { Some(sets) } else { None }
    }

    fn node(&mut self, node: NfaState) -> Result<NfaStateId, TooLarge> {
        let lexeme = self.starts.next_id();
        if self.nodes.len() < MAX_NODES { Ok(self.nodes.push((node, lexeme))) } else { Err(TooLarge(lexeme)) }
    }

    /// A node that matches `pattern` and goes on at `next`. The regex parser limits the depth of this recursion.
    fn before(&mut self, pattern: &Pattern, mut next: NfaStateId) -> Result<NfaStateId, TooLarge> {
        match pattern {
            Pattern::One(set) => return self.node(NfaState::Read(*set, next)),
            Pattern::Test(test) => return self.node(NfaState::AcceptIf(*test)),
            Pattern::Sequence(parts) => {
                for part in parts.iter().rev() {
                    next = self.before(part, next)?;
                }
            }
            Pattern::Choice(parts) => {
                let mut starts = Vec::new();
                for part in parts {
                    starts.push(self.before(part, next)?);
                }
                return self.node(NfaState::Fork(starts));
            }
            Pattern::Repeat { body, min, max, greedy } => return self.repeat(body, *min, *max, *greedy, next),
        }
        Ok(next)
    }

    fn repeat(
        &mut self,
        body: &Pattern,
        min: u32,
        max: Option<u32>,
        greedy: bool,
        exit: NfaStateId,
    ) -> Result<NfaStateId, TooLarge> {
        let fork = |more| NfaState::Fork(if greedy { vec![more, exit] } else { vec![exit, more] });
        let (mut next, mut required) = (exit, min);
        if let Some(max) = max {
            for _ in min..max {
                let more = self.before(body, next)?;
                next = self.node(fork(more))?;
            }
        } else {
            let again = self.node(NfaState::Accept)?;
            next = self.before(body, again)?;
            self.nodes[again].0 = fork(next);
            match min {
                0 => next = self.node(fork(next))?,
                _ => required -= 1,
            }
        }
        for _ in 0..required {
            next = self.before(body, next)?;
        }
        Ok(next)
    }
}
