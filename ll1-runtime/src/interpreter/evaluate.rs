//! Runs the user's actions over a derivation, for `#[deferred]` grammars and for `recover`.

use alloc::vec::Vec;

use super::Language;
use super::damage::damage;
use super::derive::{Derivation, Part};
use super::first_error::{first_error, token_syntax_error};
use super::token::Tokens;
use crate::error::{Error, Failure, SyntaxError, locate_all};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{ActionId, Plan, PlanStep, Setup, ShapeId, Shapes, Tables};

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
    /// How many tokens come before it, skipped text aside.
    pub index: usize,
    /// Where the skipped text in front of it starts.
    pub before: usize,
}

/// Parses `source`, then runs its actions, up to the first error.
pub fn evaluate<V: Values, E>(
    language: Language,
    shapes: &Shapes,
    plans: &[Plan],
    source: Source<'_>,
    setup: Setup,
    values: &mut V,
    act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> Result<(), Error<E>> {
    let tokens = Tokens::lex(language, source, setup.max_depth).list;
    let derivation = Derivation::new(language.tables, shapes, tokens, setup);
    let derivation = derivation.map_err(|_| first_error(language, source, setup))?;
    run_to_failure(&derivation, plans, values, act).map_err(|failure| failure.locate(language.tables, Some(source)))
}

/// As [`evaluate`], for the tokens of an `extern` lexer.
pub fn evaluate_tokens<V: Values, E>(
    tables: &Tables,
    shapes: &Shapes,
    plans: &[Plan],
    tokens: &Tokens,
    setup: Setup,
    values: &mut V,
    act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> Result<(), Error<E>> {
    let derivation = Derivation::new(tables, shapes, tokens.list.clone(), setup).map_err(|_| {
        token_syntax_error(tables, tokens, setup).expect("tokens with no derivation hold an error").widen()
    })?;
    run_to_failure(&derivation, plans, values, act).map_err(|failure| failure.locate(tables, None))
}

/// Repairs `source` and runs its actions. Gives whether the result is on the stacks, and all errors in input order.
pub fn recover<V: Values, E>(
    language: Language,
    shapes: &Shapes,
    plans: &[Plan],
    source: Source<'_>,
    setup: Setup,
    values: &mut V,
    act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> (bool, Vec<Error<E>>) {
    let tokens = Tokens::lex(language, source, setup.max_depth);
    let repaired = Derivation::repaired(language.tables, shapes, tokens, Some(source), setup);
    let (has_value, mut errors) = run_to_end(language.tables, repaired, plans, Some(source), values, act);
    locate_all(&mut errors, source.bytes());
    (has_value, errors)
}

/// As [`recover`], for the tokens of an `extern` lexer.
pub fn recover_tokens<V: Values, E>(
    tables: &Tables,
    shapes: &Shapes,
    plans: &[Plan],
    tokens: &Tokens,
    setup: Setup,
    values: &mut V,
    act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> (bool, Vec<Error<E>>) {
    run_to_end(tables, Derivation::repaired(tables, shapes, tokens.clone(), None, setup), plans, None, values, act)
}

fn run_to_failure<V: Values, E>(
    derivation: &Derivation,
    plans: &[Plan],
    values: &mut V,
    mut act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> Result<(), Failure<E>> {
    let mut schedule = Schedule::new(derivation, plans, None);
    while let Some((action, last)) = schedule.next(values) {
        act(values, action, last)?;
    }
    Ok(())
}

fn run_to_end<V: Values, E>(
    tables: &Tables,
    (derivation, errors): (Derivation, Vec<SyntaxError>),
    plans: &[Plan],
    source: Option<Source<'_>>,
    values: &mut V,
    mut act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> (bool, Vec<Error<E>>) {
    let damaged = if errors.is_empty() { Vec::new() } else { damage(&derivation, plans) };
    let mut errors: Vec<Error<E>> = errors.into_iter().map(SyntaxError::widen).collect();
    let mut schedule = Schedule::new(&derivation, plans, Some(&damaged));
    while let Some((action, last)) = schedule.next(values) {
        if let Err(failure) = act(values, action, last) {
            errors.push(failure.word(tables, source));
            schedule.unwind(values);
        }
    }
    errors.sort_by_key(|error| error.span().start);
    (!schedule.has_given_up, errors)
}

/// The actions of a derivation, in order.
struct Schedule<'a> {
    derivation: &'a Derivation,
    plans: &'a [Plan],
    /// Which parts are damaged, if errors are to be recovered from. It is empty if none is.
    damaged: Option<&'a [bool]>,
    /// The part to enter next, and the end of the token before it.
    entering: Option<(usize, u32)>,
    frames: Vec<Frame<'a>>,
    /// The heights of the stacks at the start of each frame that has a `fallback`.
    heights: Vec<usize>,
    has_given_up: bool,
}

/// A part that is being evaluated.
struct Frame<'a> {
    part: Part,
    /// The end of the token before it.
    before: u32,
    steps: &'a [PlanStep],
    /// Whether the steps are those of an `$error` alternative.
    stands_in: bool,
    /// The `$error` alternative that can take over half-way, and where this frame's heights begin.
    fallback: Option<(ShapeId, usize)>,
}

impl<'a> Schedule<'a> {
    fn new(derivation: &'a Derivation, plans: &'a [Plan], damaged: Option<&'a [bool]>) -> Self {
        let entering = Some((derivation.parts.len() - 1, 0));
        Schedule { derivation, plans, damaged, entering, frames: Vec::new(), heights: Vec::new(), has_given_up: false }
    }

    fn next(&mut self, values: &dyn Values) -> Option<(ActionId, Last)> {
        loop {
            if let Some((index, before)) = self.entering.take() {
                self.enter(index, before, values);
            }
            let frame = self.frames.last_mut()?;
            let Some(&step) = frame.steps.split_off_first() else {
                if let Some((_, start)) = self.frames.pop()?.fallback {
                    self.heights.truncate(start);
                }
                continue;
            };
            let (first, parts) = (frame.part.children().start, &self.derivation.parts);
            let end_after = |count: u16| match count {
                0 => frame.before,
                _ => parts[first + usize::from(count) - 1].end,
            };
            match step {
                PlanStep::Child(child) => self.entering = Some((first + usize::from(child), end_after(child))),
                PlanStep::Act(action, _) | PlanStep::Read(action, _) if frame.stands_in => {
                    let (span, first) = (self.derivation.span(frame.part), frame.part.start.min(frame.part.end));
                    return Some((action, Last { span, index: 0, before: self.derivation.skips_before(first) }));
                }
                PlanStep::Act(action, after) | PlanStep::Read(action, after) => {
                    let last = end_after(after).checked_sub(1).map(|at| {
                        let token = self.derivation.token(at);
                        Last { span: token.span, index: token.index as usize, before: self.derivation.skips_before(at) }
                    });
                    return Some((action, last.unwrap_or_default()));
                }
            }
        }
    }

    fn enter(&mut self, index: usize, before: u32, values: &dyn Values) {
        let part = self.derivation.parts[index];
        let Some(plan) = part.shape().map(|shape| self.plan(shape)) else { return };
        let mut frame = Frame { part, before, steps: plan.steps, stands_in: false, fallback: None };
        match (self.damaged.map(|damaged| damaged.get(index) == Some(&true)), plan.on_error) {
            (Some(true), None) => return self.has_given_up = true,
            (Some(true), Some(on_error)) => (frame.steps, frame.stands_in) = (self.plan(on_error).steps, true),
            (Some(false), Some(on_error)) if plan.closed => {
                frame.fallback = Some((on_error, self.heights.len()));
                values.heights(&mut self.heights);
            }
            _ => {}
        }
        self.frames.push(frame);
    }

    fn plan(&self, shape: ShapeId) -> Plan {
        self.plans[usize::from(shape.0)]
    }

    /// After a failed action, gives up on the parts around it, out to one whose `$error` alternative can take over.
    fn unwind(&mut self, values: &mut dyn Values) {
        while let Some(frame) = self.frames.pop() {
            if let Some((on_error, start)) = frame.fallback {
                values.truncate(&self.heights[start..]);
                self.heights.truncate(start);
                let steps = self.plan(on_error).steps;
                return self.frames.push(Frame { steps, stands_in: true, fallback: None, ..frame });
            }
        }
        self.has_given_up = true;
    }
}
