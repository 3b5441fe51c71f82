//! The order in which the actions of a derivation run, with `$error` alternatives standing in for what is damaged.

use alloc::vec::Vec;

use super::derive::{Derivation, Part};
use crate::span::Span;
use crate::tables::{ActionId, Actions, Plan, PlanStep};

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
    /// Where the skipped text in front of it starts, if any action asks.
    pub before: usize,
}

impl Last {
    /// What an action is told of the token before the one at `end`.
    #[inline(always)]
    pub(super) fn before(derivation: &Derivation, actions: &Actions, end: u32) -> Last {
        let Some(at) = end.checked_sub(1) else { return Last::default() };
        let before = if actions.reads_leading { derivation.skips_before(at) } else { 0 };
        Last { span: derivation.tokens.span(at as usize), index: derivation.tokens.start(at as usize), before }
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
    parts: &'a [Part],
    plans: &'a [Plan],
    /// Which parts are damaged, if errors are to be recovered from. It is empty if none is.
    damaged: Option<&'a [bool]>,
    /// The part at hand.
    visit: Visit<'a>,
    /// Those to go back to, innermost last.
    outer: Vec<Visit<'a>>,
    /// The part that an `$error` alternative stands in for, while the visit is of that alternative.
    replaced: Part,
    /// For each visit that [can fall back](Purpose::CanFallBack), its part, and where its `heights` begin.
    fallbacks: Vec<(Part, usize)>,
    /// The heights of the stacks at the start of each of those.
    heights: Vec<usize>,
    pub(super) has_given_up: bool,
}

/// A part that is being evaluated.
#[derive(Clone, Copy, Default)]
struct Visit<'a> {
    /// What is left to do.
    steps: &'a [PlanStep],
    first_child: u32,
    /// The end of the token before it.
    before: u32,
    purpose: Purpose,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Purpose {
    #[default]
    Plain,
    /// Should an action fail, an `$error` alternative can take over.
    CanFallBack,
    /// The steps are those of an `$error` alternative.
    StandsIn,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(derivation: &'a Derivation, plans: &'a [Plan], damaged: Option<&'a [bool]>) -> Self {
        Schedule {
            parts: &derivation.parts,
            plans,
            damaged,
            visit: Visit::default(),
            outer: Vec::new(),
            replaced: derivation.root(),
            fallbacks: Vec::new(),
            heights: Vec::new(),
            has_given_up: false,
        }
    }

    #[inline(always)]
    pub(super) fn next(&mut self, values: &impl Values) -> Option<Task> {
        loop {
            match self.visit.steps.split_off_first() {
                Some(&PlanStep::Child(child)) => {
                    let (index, before) = (self.visit.first_child as usize + usize::from(child), self.end_after(child));
                    if !self.enter(index, before, values) {
                        return Some(Task::PassOver(index, before));
                    }
                }
                Some(&(PlanStep::Act(action, after) | PlanStep::Read(action, after))) => {
                    return Some(match self.visit.purpose {
                        Purpose::StandsIn => Task::StandIn(action, self.replaced),
                        _ => Task::Act(action, self.end_after(after)),
                    });
                }
                None => {
                    if self.visit.purpose == Purpose::CanFallBack {
                        self.heights.truncate(self.fallbacks.pop()?.1);
                    }
                    self.visit = self.outer.pop()?;
                }
            }
        }
    }

    /// One past the last token before the end of the first `count` children of the part at hand.
    #[inline(always)]
    fn end_after(&self, count: u16) -> u32 {
        match count {
            0 => self.visit.before,
            _ => self.parts[self.visit.first_child as usize + usize::from(count) - 1].end,
        }
    }

    /// Puts the actions of the part `index` next, or else those that stand in for it. Says whether it is sound.
    #[inline(always)]
    pub(super) fn enter(&mut self, index: usize, before: u32, values: &impl Values) -> bool {
        let part = self.parts[index];
        let Some(plan) = self.plan(part) else { return true };
        self.outer.push(self.visit);
        self.visit = Visit { steps: plan.steps, first_child: part.children().start as u32, before, ..Visit::default() };
        let Some(damaged) = self.damaged else { return true };
        if damaged.get(index) == Some(&true) {
            self.replace(part);
            return false;
        }
        if plan.on_error.is_some() && plan.closed {
            self.visit.purpose = Purpose::CanFallBack;
            self.fallbacks.push((part, self.heights.len()));
            values.heights(&mut self.heights);
        }
        true
    }

    #[inline(always)]
    fn plan(&self, part: Part) -> Option<&'a Plan> {
        self.plans.get(usize::from(part.shape()?.0))
    }

    /// Has the `$error` alternative of `part`, which is at hand, stand in for it. With none, it gives up on all.
    #[cold]
    fn replace(&mut self, part: Part) {
        let Some(on_error) = self.plan(part).and_then(|plan| plan.on_error) else { return self.give_up() };
        let steps = self.plans[usize::from(on_error.0)].steps;
        (self.visit, self.replaced) = (Visit { steps, purpose: Purpose::StandsIn, ..self.visit }, part);
    }

    fn give_up(&mut self) {
        self.outer.clear();
        (self.visit, self.has_given_up) = (Visit::default(), true);
    }

    /// After a failed action, gives up on the parts around it, out to one whose `$error` alternative can take over.
    #[cold]
    pub(super) fn unwind(&mut self, values: &mut dyn Values) {
        let Some((part, start)) = self.fallbacks.pop() else { return self.give_up() };
        while self.visit.purpose != Purpose::CanFallBack {
            self.visit = self.outer.pop().expect("each fallback has its visit");
        }
        values.truncate(&self.heights[start..]);
        self.heights.truncate(start);
        self.replace(part);
    }
}
