//! The steps of a parse in the rewritten grammar, up to its end or its first error.
//!
//! Steps share the lower parts of their prediction stacks, so a trace takes memory linear in their number.

mod print;
mod record;

use alloc::string::String;
use alloc::vec::Vec;
use core::iter::{once, successors};

pub use record::trace;

use crate::error::Error;
use crate::span::Span;
use crate::tables::{Item, Op, Production, Program, Rule, Tables, Tag, Terminal};

/// The names that only a trace shows.
#[derive(Clone, Copy, Debug)]
pub struct TraceNames {
    /// Those of the rewritten rules.
    pub rules: &'static [&'static str],
    /// Those of the tags.
    pub tags: &'static [&'static str],
}

/// The steps of one parse. [`Display`](core::fmt::Display) prints them as a table.
#[derive(Clone)]
pub struct Trace {
    tables: &'static Tables,
    names: TraceNames,
    input: Vec<u8>,
    /// What is left of a production that still shows a symbol, and the frame under it.
    frames: Vec<(Item, Option<usize>)>,
    steps: Vec<Record>,
    error: Option<Error>,
}

#[derive(Clone, Copy)]
struct Record {
    operation: Operation,
    /// The position of the operation.
    item: Item,
    /// The frame under that.
    below: Option<usize>,
    lookahead: (Terminal, Span),
}

/// What the interpreter does in one step, in the terms of the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operation {
    /// Replaces a rule by a production.
    Expand(Rule, Production),
    /// Replaces a `Resume` by a production.
    Resume(Tag, Production),
    /// Runs a `Match`, an `Act` or a `Rise`.
    Run(Op),
    /// Ends the parse.
    Accept,
    /// Stops at an error.
    Fail,
}

/// One step of a [`Trace`].
#[derive(Clone, Copy)]
pub struct Step<'trace> {
    trace: &'trace Trace,
    record: Record,
}

/// What the parser does in a [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// Replaces this rule, on top of the stack, by the production that the lookahead selects.
    Expand(&'static str),
    /// Reads this terminal.
    Match(&'static str),
    /// Reaches the action of this number.
    Act(u32),
    /// Ends the parse.
    Accept,
    /// Stops at an error.
    Fail,
    /// Ends a rule that ascends, which has turned out to match this. The stack shows it as `↑Name`.
    Rise(&'static str),
    /// Replaces the `?` on top of the stack by what comes after this, which has just risen.
    Resume(&'static str),
}

impl Trace {
    /// The steps, in order. The last accepts or fails.
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = Step<'_>> + ExactSizeIterator + Clone {
        self.steps.iter().map(move |&record| Step { trace: self, record })
    }

    /// How many steps there are.
    #[expect(clippy::len_without_is_empty, reason = "a trace always has a last step")]
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// The syntax error that it stops at.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// The terminals, rules and actions from `item` to the end of its production.
    fn symbols(&self, item: Item) -> impl Iterator<Item = Op> + '_ {
        let ops = (item.0..).map(move |at| self.tables.op(Item(at)));
        ops.take_while(|&op| op != Op::Return).filter(|&op| is_shown(op))
    }

    fn rule_name(&self, rule: Rule) -> &'static str {
        self.names.rules[usize::from(rule.0)]
    }

    fn tag_name(&self, tag: Tag) -> &'static str {
        self.names.tags[usize::from(tag.0)]
    }
}

fn is_shown(op: Op) -> bool {
    op.steers() || matches!(op, Op::Act { .. })
}

impl<'trace> Step<'trace> {
    /// The prediction stack before the step, top first, as in `Term`, `#1`, `Expr'`, `EOF`.
    pub fn stack(self) -> impl Iterator<Item = String> + 'trace {
        self.predicted().map(move |op| self.trace.symbol_name(op))
    }

    /// The name of the lookahead terminal.
    pub fn lookahead(self) -> &'static str {
        self.trace.tables.name(self.record.lookahead.0)
    }

    /// Where the lookahead token is.
    pub fn span(self) -> Span {
        self.record.lookahead.1
    }

    /// What the parser does.
    pub fn action(self) -> Move {
        match self.record.operation {
            Operation::Expand(rule, _) => Move::Expand(self.trace.rule_name(rule)),
            Operation::Run(Op::Match(terminal)) => Move::Match(self.trace.tables.name(terminal)),
            Operation::Run(Op::Act { number }) => Move::Act(number),
            Operation::Run(Op::Rise(tag)) => Move::Rise(self.trace.tag_name(tag)),
            Operation::Resume(tag, _) => Move::Resume(self.trace.tag_name(tag)),
            Operation::Accept => Move::Accept,
            Operation::Run(_) | Operation::Fail => Move::Fail,
        }
    }

    /// The prediction stack, top first.
    fn predicted(self) -> impl Iterator<Item = Op> + 'trace {
        let Step { trace, record } = self;
        let frames =
            successors(record.below, move |&frame| trace.frames[frame].1).map(move |frame| trace.frames[frame].0);
        once(record.item).chain(frames).flat_map(move |item| trace.symbols(item))
    }
}
