//! The rewritten grammar as the fast path sees it: without the tree's markers, so that more of it looks alike.
//!
//! The first item of a list is made to look like the others too, so that one piece of code reads them all. Its list
//! opens before it, which the grammar as written could not do without hiding its left recursion.

use std::collections::HashMap;

use super::{Frame, Op};
use crate::index::IndexVec;
use crate::lowered::{self, Action, BlockId, Operation, Role, StackId};
use crate::rewritten::{Grammar, ProductionId, Step, Window};

pub struct Program<'g> {
    pub grammar: &'g Grammar,
    lowered: &'g lowered::Grammar,
    /// Whether any agenda holds an action. If none does, agendas matter only to the tree.
    has_agendas: bool,
    /// The steps of each production, in the grammar's own positions.
    pub steps: IndexVec<ProductionId, Vec<&'g Step>>,
    /// The [`Op::OpenList`] that goes before them.
    pub preludes: IndexVec<ProductionId, Option<Op<'g>>>,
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
            steps: grammar.productions.map(|production| production.steps.iter().collect()),
            preludes: grammar.productions.map(|_| None),
            alike: IndexVec::default(),
        };
        program.open_lists_early();
        let mut seen = HashMap::new();
        for (id, steps) in program.steps.entries() {
            let (mut alike, mut rest) = (vec![None; steps.len()], None);
            for (at, &step) in steps.iter().enumerate().rev() {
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

    /// Where a production reads a rule and then opens a list with it, opens the list first and appends instead.
    fn open_lists_early(&mut self) {
        let mut appends = self.lowered.stacks.map(|_| None);
        for &step in self.steps.iter().flatten() {
            if let Some(&Action { operation: Operation::Append(items), .. }) = self.timely_action(step) {
                appends[items] = Some(step);
            }
        }
        for id in self.steps.ids() {
            let steps = &self.steps[id];
            let Some(at) = steps.iter().position(|step| !self.leaves_lists_alone(step)) else { continue };
            if let Some(Action { operation: Operation::OpenList(items), gives, .. }) = self.timely_action(steps[at])
                && let Some(append) = appends[*items]
                && steps[..at].iter().any(|step| matches!(step, Step::Call { .. }))
            {
                self.preludes[id] = Some(Op::OpenList { items: *items, marks: gives[0] });
                self.steps[id][at] = append;
            }
        }
    }

    /// Whether a step neither sees nor changes the lists that are open before it.
    fn leaves_lists_alone(&self, step: &Step) -> bool {
        match step {
            Step::Call { rule, .. } => self.grammar.rules[*rule].is_whole,
            Step::Act(..) => self.timely_action(step).is_some_and(|action| {
                !matches!(action.operation, Operation::OpenList(_) | Operation::Append(_) | Operation::CloseList(_))
            }),
            _ => matches!(step, Step::Match(_)) || self.is_idle(step),
        }
    }

    /// The action of a step, unless it runs late.
    fn timely_action(&self, step: &Step) -> Option<&'g Action> {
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
