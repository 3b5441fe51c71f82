//! The rewritten grammar as the fast path sees it: without the tree's markers, so that more of it looks alike.

use std::collections::HashMap;

use super::Frame;
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::lowered::{self, Action, BlockId, Operation, Role, StackId};
use crate::rewritten::{Grammar, ProductionId, Step, Window};

/// The stacks of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct List {
    /// That of its items.
    pub items: StackId,
    /// The one that notes where they begin.
    pub marks: StackId,
}

/// A step of a production, and the list to open before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Instruction<'g> {
    pub opens: Option<List>,
    pub step: &'g Step,
}

pub struct Program<'g> {
    pub grammar: &'g Grammar,
    pub lowered: &'g lowered::Grammar,
    /// Whether any agenda holds an action. If none does, agendas matter only to the tree.
    has_agendas: bool,
    /// An instruction for each step of each production.
    pub code: IndexVec<ProductionId, Vec<Instruction<'g>>>,
    /// For each position in each production, the first frame that has the same left to do.
    alike: IndexVec<ProductionId, Vec<Option<Frame>>>,
}

impl<'g> Program<'g> {
    pub fn new(grammar: &'g Grammar, lowered: &'g lowered::Grammar) -> Self {
        let acts = |run: ProductionId| grammar.productions[run].steps.iter().any(|step| matches!(step, Step::Act(..)));
        let mut steps = grammar.productions.iter().flat_map(|production| &production.steps);
        let mut program = Program {
            grammar,
            lowered,
            has_agendas: steps.any(|step| matches!(*step, Step::Defer(run) if acts(run))),
            code: grammar
                .productions
                .map(|production| production.steps.iter().map(|step| Instruction { opens: None, step }).into_vec()),
            alike: IndexVec::default(),
        };
        program.open_lists_early();
        let mut seen = HashMap::new();
        for (id, code) in program.code.entries() {
            let (mut alike, mut rest) = (vec![None; code.len()], None);
            for (at, &instruction) in code.iter().enumerate().rev() {
                rest = match (instruction.opens, instruction.step, rest) {
                    (_, step, _) if program.is_idle(step) => rest,
                    (None, &Step::Call { rule, .. }, None) => Some(Frame::Call(rule)),
                    _ => Some(*seen.entry((instruction, rest)).or_insert(Frame::At(id, at))),
                };
                alike[at] = rest;
            }
            program.alike.push(alike);
        }
        program
    }

    /// The action of a step, unless it runs late.
    pub fn timely_action(&self, step: &Step) -> Option<&'g Action> {
        match step {
            Step::Act(action, window) if *window == Window::default() => Some(&self.lowered.actions[*action]),
            _ => None,
        }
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
        let Action { takes, operation: Operation::Run { block, .. }, gives } = self.timely_action(step)? else {
            return None;
        };
        let code = &self.lowered.blocks[*block];
        let is_plain = matches!(code.role, Role::Action(_)) && !code.fallible && code.params.is_empty();
        (is_plain && takes.is_empty() && gives.len() == 1).then(|| (*block, gives[0]))
    }

    /// The one frame for all that have as much left to do as `production` has from `at`, unless that is nothing.
    pub fn rest(&self, production: ProductionId, at: usize) -> Option<Frame> {
        self.alike[production].get(at).copied().flatten()
    }

    /// One frame for all those that have the same left to do.
    pub fn canonical(&self, frame: Frame) -> Frame {
        if let Frame::At(production, at) = frame { self.rest(production, at).unwrap_or(frame) } else { frame }
    }
}
