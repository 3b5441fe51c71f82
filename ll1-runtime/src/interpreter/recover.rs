//! `recover`: runs the user's actions over a repaired derivation, and gathers their failures with the syntax errors.
//!
//! `parse` runs actions as it goes, so it may fail in a rule that a later syntax error damages. To report that failure
//! too, such a rule's tokens are converted all the same. If any other code in it can fail, it is *rehearsed*: its
//! actions run up to the first edit, and their values are dropped.

use alloc::vec::Vec;

use super::Language;
use super::damage::damage;
use super::derive::Derivation;
use super::echoes::{drop_echoes, may_swallow};
use super::input::Input;
use super::repair::Repairs;
use super::schedule::{Last, Schedule, Task, Values};
use super::token::{Role, Tokens};
use crate::error::{Error, Failure, SyntaxError, locate_all};
use crate::source::Source;
use crate::tables::{ActionId, Actions, Setup, Tables};

/// Repairs `source` and runs its actions. Gives whether the result is on the stacks, and all errors in input order.
pub fn recover<V: Values, E>(
    language: Language,
    actions: &Actions,
    source: Source<'_>,
    setup: Setup,
    values: &mut V,
    act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> (bool, Vec<Error<E>>) {
    let repaired = Derivation::repaired(actions, Input::text(language, source, setup), setup);
    let (has_value, mut errors) = run(language.tables, actions, repaired, Some(source), setup, values, act);
    locate_all(&mut errors, source.bytes());
    (has_value, errors)
}

/// As [`recover`], for the tokens of an `extern` lexer.
pub fn recover_tokens<V: Values, E>(
    tables: &Tables,
    actions: &Actions,
    tokens: &Tokens,
    setup: Setup,
    values: &mut V,
    act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> (bool, Vec<Error<E>>) {
    let repaired = Derivation::repaired(actions, Input::cut_already(tables, tokens.clone(), setup), setup);
    run(tables, actions, repaired, None, setup, values, act)
}

fn run<V: Values, E>(
    tables: &Tables,
    actions: &Actions,
    (derivation, Repairs { mut errors, is_cut_short, .. }): (Derivation, Repairs),
    source: Option<Source<'_>>,
    setup: Setup,
    values: &mut V,
    act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> (bool, Vec<Error<E>>) {
    let derivation = &derivation;
    let is_sound = errors.is_empty() && !is_cut_short;
    let damaged = if is_sound { Vec::new() } else { damage(derivation, actions.plans) };
    let text = source.map_or(&[][..], Source::bytes);
    let mut evaluation = Evaluation {
        derivation,
        actions,
        values,
        act,
        first_error: errors.first().map_or(0, |error| error.span().start),
        swallowers: errors.iter().filter_map(|error| may_swallow(derivation, text, error)).collect(),
        converted: if is_sound { u32::MAX } else { 0 },
        failures: Vec::new(),
        max_errors: setup.max_errors.max(1),
    };
    let has_value = evaluation.run(&damaged);
    let Evaluation { failures, .. } = evaluation;
    if !is_cut_short {
        let mut failed: Vec<_> = failures.iter().map(|failure| failure.span).collect();
        failed.sort_unstable();
        drop_echoes(&mut errors, &failed, derivation, text, tables, actions);
    }
    let failures = failures.into_iter().map(|failure| failure.word(tables, source));
    let mut errors: Vec<Error<E>> = errors.into_iter().map(SyntaxError::widen).chain(failures).collect();
    errors.sort_by_key(|error| error.span().start);
    errors.truncate(setup.max_errors);
    (has_value, errors)
}

struct Evaluation<'a, V, E, Act> {
    derivation: &'a Derivation,
    actions: &'a Actions,
    values: &'a mut V,
    act: Act,
    /// Where the first syntax error starts.
    first_error: usize,
    /// The tokens that may be the cause of a syntax error, should they fail to convert.
    swallowers: Vec<u32>,
    /// The tokens before this one have been converted, as far as they ever will be.
    converted: u32,
    failures: Vec<Failure<E>>,
    max_errors: usize,
}

impl<V: Values, E, Act: FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>> Evaluation<'_, V, E, Act> {
    /// Runs all the actions that can run, and says whether they leave a value.
    fn run(&mut self, damaged: &[bool]) -> bool {
        let (derivation, root) = (self.derivation, self.derivation.part_count() - 1);
        let mut schedule = Schedule::new(derivation, self.actions.plans, Some(damaged));
        if !schedule.enter(root, 0, self.values) {
            self.rehearse(root, 0);
        }
        while let Some(task) = schedule.next(self.values) {
            let has_run = match task {
                Task::Act(action, end) => self.perform(action, end),
                Task::StandIn(action, part) => {
                    self.convert_until(part.end);
                    let before = derivation.skips_before(part.start.min(part.end));
                    self.call(action, Last { span: derivation.span(part), index: 0, before })
                }
                Task::PassOver(index, before) => {
                    self.rehearse(index, before);
                    true
                }
            };
            if !has_run {
                schedule.unwind(self.values);
            }
        }
        self.convert_until(derivation.token_count());
        !schedule.has_given_up
    }

    /// Runs an action whose last token is the one before `end`, and says whether it succeeds.
    #[inline(always)]
    fn perform(&mut self, action: ActionId, end: u32) -> bool {
        if self.converted < end {
            self.convert_until(end - 1);
            self.converted = end;
        }
        self.call(action, Last::before(self.derivation, self.actions, end))
    }

    #[inline(always)]
    fn call(&mut self, action: ActionId, last: Last) -> bool {
        let Err(failure) = (self.act)(self.values, action, last) else { return true };
        if self.failures.len() < self.max_errors {
            self.failures.push(failure);
        }
        false
    }

    /// Runs `work`, and drops the values that it leaves.
    fn aside(&mut self, work: impl FnOnce(&mut Self)) {
        let mut heights = Vec::new();
        self.values.heights(&mut heights);
        work(self);
        self.values.truncate(&heights);
    }

    /// Converts those tokens before `end` that were passed over, where a failure would be worth reporting.
    #[inline(never)]
    fn convert_until(&mut self, end: u32) {
        for at in self.converted..end {
            let token = self.derivation.token(at);
            if token.role == Role::Skipped || token.role.is_invented() {
                continue;
            }
            let Some(conversion) = self.actions.conversion(token.terminal) else { continue };
            let is_before_errors = token.span.start < self.first_error;
            let stops_parse = is_before_errors && conversion.is_certain && self.failures.is_empty();
            if stops_parse || self.swallowers.binary_search(&at).is_ok() {
                let last = Last::before(self.derivation, self.actions, at + 1);
                self.aside(|this| _ = conversion.actions.iter().all(|&action| this.call(action, last)));
            }
        }
        self.converted = self.converted.max(end);
    }

    /// Rehearses the damaged part `index`, which comes after the token before `before`, if `parse` may fail in it.
    #[cold]
    fn rehearse(&mut self, index: usize, before: u32) {
        let (derivation, actions) = (self.derivation, self.actions);
        let part = derivation.part(index);
        let Some(plan) = part.shape().map(|shape| actions.plans[usize::from(shape.0)]) else { return };
        let spoils_values = plan.on_error.is_some() && !plan.closed;
        if spoils_values || !self.failures.is_empty() || derivation.span(part).start >= self.first_error {
            return;
        }
        let is_edited = |&at: &u32| !matches!(derivation.token(at).role, Role::Read | Role::Skipped);
        let first_edit = (before..derivation.token_count()).find(is_edited).unwrap_or(part.end);
        let mut schedule = Schedule::new(derivation, actions.plans, None);
        schedule.enter(index, before, self.values);
        let (mut tasks, mut needed) = (Vec::new(), 0);
        while let Some(Task::Act(action, end)) = schedule.next(self.values) {
            if end > first_edit {
                break;
            }
            tasks.push((action, end));
            if actions.fallible.binary_search(&action.0).is_ok() {
                needed = tasks.len();
            }
        }
        self.aside(|this| _ = tasks[..needed].iter().all(|&(action, end)| this.perform(action, end)));
    }
}
