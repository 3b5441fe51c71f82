//! Thompson's construction: one nondeterministic automaton for each lexeme, all in one arena.

use super::pattern::{Pattern, SetId};
use super::{LexemeId, TooLarge};
use crate::index::{IndexVec, id};

/// The most nodes. Counted repetition multiplies them.
const MAX_NODES: usize = 200_000;

id! {
    /// A node. Those of one lexeme are consecutive, and the first accepts.
    pub(super) struct NodeId;
}

pub(super) enum Node {
    Accept,
    Read(SetId, NodeId),
    /// Goes on at each of these, the preferred one first.
    Fork(Vec<NodeId>),
}

#[derive(Default)]
pub(super) struct Nfa {
    pub(super) nodes: IndexVec<NodeId, (Node, LexemeId)>,
    pub(super) starts: IndexVec<LexemeId, NodeId>,
    /// Whether a lexeme has a lazy repetition. It then takes the preferred match, as the `regex` crate does.
    pub(super) lazy: IndexVec<LexemeId, bool>,
}

impl Nfa {
    /// Adds the next lexeme.
    pub(super) fn add(&mut self, pattern: &Pattern) -> Result<(), TooLarge> {
        let accept = self.node(Node::Accept)?;
        let start = self.before(pattern, accept)?;
        self.starts.push(start);
        self.lazy.push(pattern.is_lazy());
        Ok(())
    }

    fn node(&mut self, node: Node) -> Result<NodeId, TooLarge> {
        let lexeme = self.starts.next_id();
        if self.nodes.len() < MAX_NODES { Ok(self.nodes.push((node, lexeme))) } else { Err(TooLarge(lexeme)) }
    }

    /// A node that matches `pattern` and goes on at `next`. The regex parser limits the depth of this recursion.
    fn before(&mut self, pattern: &Pattern, mut next: NodeId) -> Result<NodeId, TooLarge> {
        match pattern {
            Pattern::One(set) => return self.node(Node::Read(*set, next)),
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
                return self.node(Node::Fork(starts));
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
        exit: NodeId,
    ) -> Result<NodeId, TooLarge> {
        let fork = |more| Node::Fork(if greedy { vec![more, exit] } else { vec![exit, more] });
        let (mut next, mut required) = (exit, min);
        if let Some(max) = max {
            for _ in min..max {
                let more = self.before(body, next)?;
                next = self.node(fork(more))?;
            }
        } else {
            let again = self.node(Node::Accept)?;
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
