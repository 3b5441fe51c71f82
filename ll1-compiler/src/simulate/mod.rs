//! A reference machine: follows the runtime's stepper one step at a time, with symbolic values for the user's code.
//!
//! It keeps no history, so a caller that wants the stacks of each step reads them between steps. Nothing recurses.

mod derivation;
mod listing;
mod stacks;
mod terms;

pub use terms::{Term, Terms, Value};

use ll1_runtime::__private::{self as runtime, Item, Op, Outcome, Program, Stepped, Stepper};
use ll1_runtime::Span;

use crate::index::Id;
use crate::lowered::{self, ActionId};
use crate::rewritten::{self, ProductionId, RuleId, Step, Window};
use crate::tables::narrow;
use crate::written::TerminalId;
use derivation::Derivation;
use listing::Listing;
use stacks::Stacks;

/// A token of the input. The machine adds `EOF` itself.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    /// What it is.
    pub terminal: TerminalId,
    /// Where it stands.
    pub span: Span,
}

/// An entry of the prediction stack.
#[derive(Clone, Copy, Debug)]
pub enum Prediction<'g> {
    /// A rule to parse.
    Rule(RuleId),
    /// Any step but a call. One that comes off an agenda has the window of its [`Step::Flush`].
    Step(&'g Step, Option<&'g Window>),
}

/// What one step did.
#[derive(Clone, Copy, Debug)]
pub enum Move<'g> {
    /// Replaced a rule by the production in its cell of the selector table.
    Predict(RuleId, ProductionId),
    /// Replaced a `Resume` by the production for the tag that had risen.
    Resume(runtime::Tag, ProductionId),
    /// Carried out any other step.
    Step(&'g Step),
    /// Ran an action of a `#[deferred]` grammar, after parsing.
    Evaluate(ActionId),
}

/// Why the machine cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The lookahead does not fit.
    Unexpected,
    /// A step found a stack in a state that the compiler should have ruled out.
    Fault(&'static str),
}

/// A parse in progress.
pub struct Machine<'g> {
    listing: Listing<'g>,
    deferred: bool,
    tokens: &'g [Token],
    position: usize,
    stepper: Stepper<true>,
    /// The window of the latest [`Step::Flush`].
    flush: Option<&'g Window>,
    /// How many tokens had been read at each [`Step::Hold`].
    held: Vec<usize>,
    derivation: Derivation<'g>,
    stacks: Stacks<'g>,
}

impl<'g> Machine<'g> {
    /// A machine about to parse `tokens` from the entry at position `entry`.
    pub fn new(
        lowered: &'g lowered::Grammar,
        grammar: &'g rewritten::Grammar,
        deferred: bool,
        entry: usize,
        tokens: &'g [Token],
    ) -> Self {
        Machine {
            listing: Listing::new(grammar),
            deferred,
            tokens,
            position: 0,
            stepper: Stepper::new(Item::call(runtime::Rule(narrow(grammar.entries[entry])))),
            flush: None,
            held: Vec::new(),
            derivation: Derivation::new(lowered),
            stacks: Stacks::new(lowered),
        }
    }

    /// The prediction stack, top first.
    pub fn predictions(&self) -> impl Iterator<Item = Prediction<'g>> {
        // The entry rule is called from no production.
        let entry = match (self.listing.rest(self.stepper.top.item).next(), self.listing.op(self.stepper.top.item)) {
            (None, Op::Call(rule)) => Some(Prediction::Rule(RuleId::new(rule.0.into()))),
            _ => None,
        };
        let frames = [&self.stepper.top].into_iter().chain(self.stepper.callers.iter().rev());
        let mut outer = self.outer();
        entry.into_iter().chain(frames.flat_map(|frame| self.listing.rest(frame.item)).filter_map(move |step| {
            match step {
                Step::Call { rule, .. } => Some(Prediction::Rule(*rule)),
                // This one has been carried out, and only waits for its agenda.
                Step::Flush(_) if outer.take().is_some() => None,
                _ => Some(Prediction::Step(step, outer)),
            }
        }))
    }

    /// The window of the agenda that is running.
    fn outer(&self) -> Option<&'g Window> {
        self.flush.filter(|_| self.stepper.is_flushing())
    }

    /// The typed stacks as one, with its top last. An open list stands as a [`Term::Mark`].
    pub fn values(&self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator {
        self.stacks.values.iter().map(|&(_, value)| value)
    }

    /// What the values stand for, and the user's code that has run.
    pub fn terms(&self) -> &Terms<'g> {
        &self.stacks.terms
    }

    /// How many tokens have been read.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The next terminal.
    pub fn lookahead(&self) -> TerminalId {
        self.tokens.get(self.position).map_or(TerminalId::EOF, |token| token.terminal)
    }

    /// Runs to the end, and gives the entry rule's value if it has one.
    pub fn run(&mut self) -> Result<Option<Value>, Stop> {
        while self.step()?.is_some() {}
        Ok(self.values().next())
    }

    /// Makes one move, or none if the input has been accepted.
    pub fn step(&mut self) -> Result<Option<Move<'g>>, Stop> {
        loop {
            let step = self.listing.rest(self.stepper.top.item).next();
            match (self.stepper.step(&self.listing, runtime::Terminal(narrow(self.lookahead()))), step) {
                (Stepped::Expanded { rule, production, .. }, _) => {
                    return Ok(Some(Move::Predict(RuleId::new(rule.0.into()), ProductionId::new(production.0.into()))));
                }
                (Stepped::Resumed(tag, production), _) => {
                    return Ok(Some(Move::Resume(tag, ProductionId::new(production.0.into()))));
                }
                (Stepped::Ran(_), Some(step)) => {
                    self.carry_out(step, self.outer()).map_err(Stop::Fault)?;
                    return Ok(Some(Move::Step(step)));
                }
                (Stepped::Stopped(Outcome::Passes), _) => return self.finish(),
                (Stepped::Stopped(_), _) => return Err(Stop::Unexpected),
                _ => {}
            }
        }
    }

    /// Does what `step` does to values and to the derivation. The stepper has done the rest.
    fn carry_out(&mut self, step: &'g Step, outer: Option<&'g Window>) -> Result<(), &'static str> {
        match step {
            Step::Match(terminal) => {
                self.position += usize::from(*terminal != TerminalId::EOF);
                self.derivation.shift(*terminal, self.position);
            }
            Step::Act(action, window) => {
                let window = outer.unwrap_or(window);
                let read =
                    window.held.map_or(Ok(self.position), |above| self.held_at(above).map(|at| self.held[at]))?;
                self.stacks.act(*action, &window.values, self.tokens[..read].last())?;
            }
            Step::Reduce(production, window) => self.derivation.reduce(*production, outer.unwrap_or(window).symbols)?,
            Step::Hold => self.held.push(self.position),
            Step::HoldAgain => self.held.push(self.held[self.held_at(0)?]),
            Step::Release(above) => _ = self.held.remove(self.held_at(*above)?),
            Step::Flush(window) => self.flush = Some(window),
            _ => {}
        }
        Ok(())
    }

    fn held_at(&self, above: usize) -> Result<usize, &'static str> {
        self.held.len().checked_sub(above + 1).ok_or("a token is not held")
    }

    fn finish(&mut self) -> Result<Option<Move<'g>>, Stop> {
        if !self.derivation.is_whole() || !self.held.is_empty() {
            return Err(Stop::Fault("a symbol or a held token is left over"));
        }
        if let Some((action, read)) = self.deferred.then(|| self.derivation.next_action()).flatten() {
            self.stacks.act(action, &[], self.tokens[..read].last()).map_err(Stop::Fault)?;
            return Ok(Some(Move::Evaluate(action)));
        }
        // The entry rule may report its start, for the sake of its other uses.
        let Stacks { values, terms, .. } = &mut self.stacks;
        if let Some(start) = values.iter().position(|&(_, value)| matches!(terms[value], Term::Start(_))) {
            values.remove(start);
        }
        if self.stacks.values.len() > 1 { Err(Stop::Fault("a value is left over")) } else { Ok(None) }
    }
}
