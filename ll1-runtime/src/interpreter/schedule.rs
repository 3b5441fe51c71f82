//! The order in which the actions of a derivation run, with `$error` alternatives standing in for what is damaged.

use alloc::vec::Vec;

use super::derive::{Derivation, Part};
use crate::span::Span;
use crate::tables::{ActionId, Plan, PlanStep, ShapeId};

/// The stacks that values wait on.
pub trait Values {
    /// Appends the height of each stack to `out`.
    fn heights(&self, out: &mut Vec<usize>);
    /// Drops the values above those heights.
    fn truncate(&mut self, heights: &[usize]);
}

/// The last token before an action's place. It is never `EOF`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Last {
    /// Its span; an empty one at 0 if there is no such token.
    pub span: Span,
    /// Its number, if it is an `extern` token.
    pub index: usize,
    /// Where the skipped text in front of it starts.
    pub before: usize,
}

impl Last {
    /// What an action is told of the token before the one at `end`.
    #[inline]
    pub(super) fn before(derivation: &Derivation, end: u32) -> Last {
        let Some(at) = end.checked_sub(1) else { return Last::default() };
        let index = derivation.tokens.start(at as usize);
        Last { span: derivation.token(at).span, index, before: derivation.skips_before(at) }
    }
}

/// What comes next in a schedule.
pub(super) enum Task {
    /// An action, whose last token is the one before this.
    Act(ActionId, u32),
    /// An action of the `$error` alternative that stands in for this part.
    StandIn(ActionId, Part),
    /// A damaged part is passed over: its index, and the end of the token before it.
    PassOver(usize, u32),
}

/// The actions of a derivation, in order.
pub(super) struct Schedule<'a> {
    derivation: &'a Derivation,
    plans: &'a [Plan],
    /// Which parts are damaged, if errors are to be recovered from. It is empty if none is.
    damaged: Option<&'a [bool]>,
    visits: Vec<Visit<'a>>,
    /// The heights of the stacks at the start of each visit that has a `fallback`.
    heights: Vec<usize>,
    pub(super) has_given_up: bool,
}

/// A part that is being evaluated.
struct Visit<'a> {
    part: Part,
    /// The end of the token before it.
    before: u32,
    steps: &'a [PlanStep],
    /// Whether the steps are those of an `$error` alternative.
    stands_in: bool,
    /// The `$error` alternative that can take over half-way, and where this visit's heights begin.
    fallback: Option<(ShapeId, usize)>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(derivation: &'a Derivation, plans: &'a [Plan], damaged: Option<&'a [bool]>) -> Self {
        Schedule { derivation, plans, damaged, visits: Vec::new(), heights: Vec::new(), has_given_up: false }
    }

    pub(super) fn next(&mut self, values: &dyn Values) -> Option<Task> {
        loop {
            let visit = self.visits.last_mut()?;
            let Some(&step) = visit.steps.split_off_first() else {
                if let Some((_, start)) = self.visits.pop()?.fallback {
                    self.heights.truncate(start);
                }
                continue;
            };
            let (first, parts) = (visit.part.children().start, &self.derivation.parts);
            let end_after = |count: u16| match count {
                0 => visit.before,
                _ => parts[first + usize::from(count) - 1].end,
            };
            match step {
                PlanStep::Child(child) => {
                    let (index, before) = (first + usize::from(child), end_after(child));
                    if !self.enter(index, before, values) {
                        return Some(Task::PassOver(index, before));
                    }
                }
                PlanStep::Act(action, _) | PlanStep::Read(action, _) if visit.stands_in => {
                    return Some(Task::StandIn(action, visit.part));
                }
                PlanStep::Act(action, after) | PlanStep::Read(action, after) => {
                    return Some(Task::Act(action, end_after(after)));
                }
            }
        }
    }

    /// Puts the actions of the part `index` next, or else those that stand in for it. Says whether it is sound.
    #[inline(always)]
    pub(super) fn enter(&mut self, index: usize, before: u32, values: &dyn Values) -> bool {
        let part = self.derivation.parts[index];
        let Some(plan) = part.shape().map(|shape| self.plan(shape)) else { return true };
        let mut visit = Visit { part, before, steps: plan.steps, stands_in: false, fallback: None };
        match (self.damaged.map(|damaged| damaged.get(index) == Some(&true)), plan.on_error) {
            (Some(true), None) => {
                self.visits.clear();
                self.has_given_up = true;
                return false;
            }
            (Some(true), Some(on_error)) => (visit.steps, visit.stands_in) = (self.plan(on_error).steps, true),
            (Some(false), Some(on_error)) if plan.closed => {
                visit.fallback = Some((on_error, self.heights.len()));
                values.heights(&mut self.heights);
            }
            _ => {}
        }
        let is_sound = !visit.stands_in;
        self.visits.push(visit);
        is_sound
    }

    fn plan(&self, shape: ShapeId) -> Plan {
        self.plans[usize::from(shape.0)]
    }

    /// After a failed action, gives up on the parts around it, out to one whose `$error` alternative can take over.
    pub(super) fn unwind(&mut self, values: &mut dyn Values) {
        while let Some(visit) = self.visits.pop() {
            if let Some((on_error, start)) = visit.fallback {
                values.truncate(&self.heights[start..]);
                self.heights.truncate(start);
                let steps = self.plan(on_error).steps;
                return self.visits.push(Visit { steps, stands_in: true, fallback: None, ..visit });
            }
        }
        self.has_given_up = true;
    }
}
