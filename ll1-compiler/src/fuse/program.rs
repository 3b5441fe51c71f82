//! The rewritten grammar as the fast path sees it: without the tree's markers, so that more of it looks alike.

use std::collections::HashMap;

use super::Frame;
use crate::index::IndexVec;
use crate::lowered::{self, Action, BlockId, Operation, Role, StackId};
use crate::rewritten::{Grammar, ProductionId, Step};

pub struct Program<'g> {
    pub grammar: &'g Grammar,
    lowered: &'g lowered::Grammar,
    /// Whether any agenda holds an action. If none does, agendas matter only to the tree.
    has_agendas: bool,
    /// For each position in each production, the first frame that has the same left to do.
    alike: IndexVec<ProductionId, Vec<Option<Frame>>>,
}

impl<'g> Program<'g> {
    pub fn new(grammar: &'g Grammar, lowered: &'g lowered::Grammar) -> Self {
        let acts = |run: ProductionId| grammar.productions[run].steps.iter().any(|step| matches!(step, Step::Act(..)));
        let mut steps = grammar.productions.iter().flat_map(|production| &production.steps);
        let has_agendas = steps.any(|step| matches!(*step, Step::Defer(run) if acts(run)));
        let mut program = Program { grammar, lowered, has_agendas, alike: IndexVec::default() };
        let mut seen = HashMap::new();
        for (id, production) in grammar.productions.entries() {
            let (mut alike, mut rest) = (vec![None; production.steps.len()], None);
            for (at, step) in production.steps.iter().enumerate().rev() {
                rest = match (step, rest) {
                    _ if program.is_idle(step) => rest,
                    (&Step::Call { rule, .. }, None) => Some(Frame::Call(rule)),
                    _ => Some(*seen.entry((step, rest)).or_insert(Frame::At(id, at))),
                };
                alike[at] = rest;
            }
            program.alike.push(alike);
        }
        program
    }

    /// Whether a step does nothing in the fast path.
    pub fn is_idle(&self, step: &Step) -> bool {
        match step {
            Step::Reduce(..) => true,
            Step::Open | Step::Defer(_) | Step::Flush(_) => !self.has_agendas,
            _ => false,
        }
    }

    /// The block and the stack of a step that makes a value out of nothing, as `"+" { Op::Add }` does.
    pub fn constant(&self, step: &Step) -> Option<(BlockId, StackId)> {
        let Step::Act(action, window) = step else { return None };
        let Action { takes, operation: Operation::Run { block, .. }, gives } = &self.lowered.actions[*action] else {
            return None;
        };
        let code = &self.lowered.blocks[*block];
        let is_plain = matches!(code.role, Role::Action(_)) && !code.fallible && code.params.is_empty();
        (is_plain && takes.is_empty() && window.symbols == 0 && gives.len() == 1).then(|| (*block, gives[0]))
    }

    /// One frame for all those that have the same left to do.
    pub fn canonical(&self, frame: Frame) -> Frame {
        let Frame::At(production, at) = frame else { return frame };
        self.alike[production].get(at).copied().flatten().unwrap_or(frame)
    }
}
