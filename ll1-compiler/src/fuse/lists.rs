//! Opens lists before their first item, which the grammar itself could not do without hiding their left recursion.
//!
//! The first item is then appended like the others, so one piece of code reads them all, and an empty list is closed
//! like any other. Each list still gets the same items.

use super::program::{Instruction, List, Program};
use crate::index::IndexVec;
use crate::lowered::{Action, Operation, StackId};
use crate::rewritten::{Kind, ProductionId, RuleId, Step};

/// How far an opening moves: out of the rule for one or more items, then out of the one that also allows none.
const MOVES: usize = 2;

impl<'g> Program<'g> {
    pub(super) fn open_lists_early(&mut self) {
        let (mut appends, mut closes) = (self.lowered.stacks.map(|_| None), self.lowered.stacks.map(|_| None));
        let mut calls = self.grammar.rules.map(|_| Vec::new());
        for (id, code) in self.code.entries() {
            for (at, &Instruction { step, .. }) in code.iter().enumerate() {
                match (step, self.timely_action(step).map(|action| &action.operation)) {
                    (Step::Call { rule, .. }, _) => calls[*rule].push((id, at)),
                    (_, Some(&Operation::Append(items))) => appends[items] = Some(step),
                    (_, Some(&Operation::CloseList(items))) => closes[items] = Some(step),
                    _ => {}
                }
            }
        }
        for id in self.code.ids() {
            if let Some((at, list)) = self.late_opening(id)
                && let (Some(append), Some(first)) = (appends[list.items], self.first_busy(id))
            {
                (self.code[id][first].opens, self.code[id][at].step) = (Some(list), append);
            }
        }
        for _ in 0..MOVES {
            for (rule, calls) in calls.entries() {
                self.move_to_callers(rule, calls, &closes);
            }
        }
    }

    /// Where a production reads a rule and then opens a list with it, if the list could as well be open from its start.
    fn late_opening(&self, id: ProductionId) -> Option<(usize, List)> {
        let code = &self.code[id];
        let at = code.iter().position(|instruction| !self.leaves_lists_alone(instruction.step))?;
        let Action { operation: Operation::OpenList(items), gives, .. } = self.timely_action(code[at].step)? else {
            return None;
        };
        let reads_rule = code[..at].iter().any(|instruction| matches!(instruction.step, Step::Call { .. }));
        reads_rule.then_some((at, List { items: *items, marks: gives[0] }))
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

    /// If each production of `rule` begins by opening one list or by making it empty, lets its `calls` open that list.
    fn move_to_callers(
        &mut self,
        rule: RuleId,
        calls: &[(ProductionId, usize)],
        closes: &IndexVec<StackId, Option<&'g Step>>,
    ) -> Option<()> {
        let own = Some(&self.grammar.rules[rule]).filter(|own| matches!(own.kind, Kind::Descending))?;
        let productions = own.productions.iter();
        let firsts: Vec<_> = productions.map(|&id| Some((id, self.first_busy(id)?))).collect::<Option<_>>()?;
        let list = firsts.iter().find_map(|&(id, at)| self.code[id][at].opens)?;
        let close = closes[list.items]?;
        let gives_empty = |step| {
            let (own, closing) = (self.timely_action(step)?, self.timely_action(close)?);
            Some(own.operation == Operation::EmptyList && own.gives == closing.gives)
        };
        let fits = |&(id, at): &(ProductionId, usize)| match self.code[id][at] {
            Instruction { opens: None, step } => gives_empty(step) == Some(true),
            Instruction { opens, .. } => opens == Some(list),
        };
        let is_free = |&(id, at): &(ProductionId, usize)| self.code[id][at].opens.is_none();
        if calls.is_empty() || !firsts.iter().all(fits) || !calls.iter().all(is_free) {
            return None;
        }
        for (id, at) in firsts {
            let instruction = &mut self.code[id][at];
            if instruction.opens.take().is_none() {
                instruction.step = close;
            }
        }
        calls.iter().for_each(|&(id, at)| self.code[id][at].opens = Some(list));
        Some(())
    }

    /// The position of the first step of a production that does anything.
    fn first_busy(&self, id: ProductionId) -> Option<usize> {
        self.code[id].iter().position(|instruction| !self.is_idle(instruction.step))
    }
}
