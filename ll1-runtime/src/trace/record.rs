//! Runs the stepper one op at a time, and writes down each step.

use alloc::vec::Vec;

use super::{Operation, Record, Trace, TraceNames, is_shown};
use crate::interpreter::{Language, Outcome, Stepped, Stepper, cut, syntax_error};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Item, Op, Setup, Terminal};

/// The trace of `source`.
pub fn trace(language: Language, names: TraceNames, source: Source<'_>, setup: Setup) -> Trace {
    let tables = language.tables;
    let error = syntax_error(language, source, setup).map(|error| error.widen().with_source(source.bytes()));
    let mut trace =
        Trace { tables, names, input: source.bytes().to_vec(), frames: Vec::new(), steps: Vec::new(), error };
    let (tokens, length) = (cut(language, source, setup), source.bytes().len());
    let end = (Terminal::EOF, Span { start: length, end: length });
    let (mut stepper, mut tokens) = (Stepper::<true>::new(Item::call(setup.entry)), tokens.into_iter());
    let mut lookahead = tokens.next().unwrap_or(end);
    // For each of the stepper's callers, the stack from there down, in `trace.frames`.
    let mut stacks: Vec<Option<usize>> = Vec::new();
    loop {
        stacks.truncate(stepper.callers.len());
        for caller in &stepper.callers[stacks.len()..] {
            stacks.push(trace.push(caller.item, stacks.last().copied().flatten()));
        }
        let (item, below) = (stepper.top.item, stacks.last().copied().flatten());
        let operation = match stepper.step(tables, lookahead.0) {
            _ if stepper.deepest as usize > setup.max_depth => Operation::Fail,
            Stepped::Expanded { rule, production, .. } => Operation::Expand(rule, production),
            Stepped::Resumed(tag, production) => Operation::Resume(tag, production),
            Stepped::Ran(op) if is_shown(op) => Operation::Run(op),
            Stepped::Ran(_) | Stepped::Returned => continue,
            Stepped::Stopped(Outcome::Passes) => Operation::Accept,
            Stepped::Stopped(_) => Operation::Fail,
        };
        trace.steps.push(Record { operation, item, below, lookahead });
        match operation {
            Operation::Run(Op::Match(_)) => lookahead = tokens.next().unwrap_or(end),
            Operation::Accept | Operation::Fail => return trace,
            _ => {}
        }
    }
}

impl Trace {
    /// The prediction stack with `item` on top of `below`.
    fn push(&mut self, item: Item, below: Option<usize>) -> Option<usize> {
        if self.symbols(item).next().is_none() {
            return below;
        }
        self.frames.push((item, below));
        Some(self.frames.len() - 1)
    }
}
