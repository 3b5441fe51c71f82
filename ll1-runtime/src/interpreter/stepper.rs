//! The stepper: the one place that says what each [`Op`] does.
//!
//! Recognising, deriving, tracing and repairing all run it, and differ in what they make of each step. It knows
//! nothing of the input but the lookahead that it is given, so its caller may choose that by the stack.

use alloc::vec::Vec;
use core::mem::take;

use crate::tables::{Choice, Item, Op, Production, Program, Rule, Tables, Tag, Terminal};

/// What is left of one production, and the level of nesting that it runs at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Its next op.
    pub item: Item,
    /// How many `Nest`s are open around it.
    pub depth: u32,
}

/// What one step did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stepped {
    /// It replaced a rule by a production, which consumes the lookahead if `reads`.
    Expanded {
        /// The rule.
        rule: Rule,
        /// The production.
        production: Production,
        /// Whether the choice was a [`Choice::Read`].
        reads: bool,
    },
    /// It replaced a `Resume` by the production for the tag that had risen.
    Resumed(Tag, Production),
    /// It ran any other op. The `under` of a `Reduce` counts that of the `Flush` that ran it.
    Ran(Op),
    /// It went back to a caller, or passed over marks.
    Returned,
    /// It could do nothing, and has changed nothing.
    Stopped(Outcome),
}

/// What some frames do with a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// They consume it. Never `EOF`, which stays to be matched again.
    Reads,
    /// They all end, and leave it to any frames under them.
    Passes,
    /// It is an error.
    Fails,
    /// It would chain a `nonassoc` operator.
    Refuses,
}

/// A prediction stack. One that only recognises passes over the `MARKS`: the ops that do not steer.
#[derive(Clone, Debug)]
pub struct Stepper<const MARKS: bool> {
    /// The production at hand.
    pub top: Frame,
    /// Those to return to, innermost last.
    pub callers: Vec<Frame>,
    /// Between a `Rise` and its `Resume`, what was matched. At any other time it is the default.
    pub tag: Tag,
    /// The greatest level of nesting reached.
    pub deepest: u32,
    /// The productions that wait for a `Flush`, with `None` at the start of each agenda.
    agendas: Vec<Option<Production>>,
    /// While the productions of an agenda run, the `under` of their `Flush`, which waits on the stack for them.
    flushing: Option<u16>,
}

impl<const MARKS: bool> Stepper<MARKS> {
    /// A stepper about to run `item`.
    pub fn new(item: Item) -> Self {
        Stepper {
            top: Frame { item, depth: 0 },
            callers: Vec::new(),
            tag: Tag::default(),
            deepest: 0,
            agendas: Vec::new(),
            flushing: None,
        }
    }

    /// Whether the productions of an agenda are running.
    pub fn is_flushing(&self) -> bool {
        self.flushing.is_some()
    }

    /// How many frames and waiting productions it holds.
    pub(super) fn height(&self) -> usize {
        self.callers.len() + self.agendas.len()
    }

    /// Steps until `lookahead` is consumed or cannot be, and shows each step to `observe`.
    #[inline(always)]
    pub fn read(&mut self, program: &impl Program, lookahead: Terminal, mut observe: impl FnMut(Stepped)) -> Outcome {
        loop {
            if let Some(outcome) = self.run_op(program, lookahead, &mut observe) {
                return outcome;
            }
        }
    }

    /// Takes one step, or says why it can take none.
    pub fn step(&mut self, program: &impl Program, lookahead: Terminal) -> Stepped {
        let mut seen = None;
        let outcome = self.run_op(program, lookahead, &mut |stepped| seen = Some(stepped));
        seen.or(outcome.map(Stepped::Stopped)).unwrap_or(Stepped::Returned)
    }

    /// Runs the op at hand. If that settles what becomes of `lookahead`, it says so.
    ///
    /// Each arm calls `observe` itself. Once that is inlined, it need not find out again which op has run.
    #[inline(always)]
    fn run_op(
        &mut self,
        program: &impl Program,
        lookahead: Terminal,
        observe: &mut impl FnMut(Stepped),
    ) -> Option<Outcome> {
        let rest = self.rest(program);
        match program.op(self.top.item) {
            Op::Return => {
                let Some(caller) = self.callers.pop() else { return Some(Outcome::Passes) };
                self.top = caller;
                observe(Stepped::Returned);
            }
            Op::Match(terminal) if terminal != lookahead => return Some(Outcome::Fails),
            Op::Match(terminal) => {
                self.top.item = rest;
                observe(Stepped::Ran(Op::Match(terminal)));
                return (terminal != Terminal::EOF).then_some(Outcome::Reads);
            }
            call @ (Op::Call(rule) | Op::Nest(rule)) => {
                let (production, reads) = match program.choose(rule, lookahead) {
                    Choice::Read(production) => (production, true),
                    Choice::Pass(production) => (production, false),
                    Choice::Error => return Some(Outcome::Fails),
                    Choice::Refuse => return Some(Outcome::Refuses),
                };
                self.expand(program, call, production);
                observe(Stepped::Expanded { rule, production, reads });
            }
            Op::Rise(tag) => {
                (self.top.item, self.tag) = (rest, tag);
                observe(Stepped::Ran(Op::Rise(tag)));
            }
            Op::Resume(row) => {
                let tag = take(&mut self.tag);
                let production = program.resume(row, tag);
                self.top.item = program.begin(production);
                observe(Stepped::Resumed(tag, production));
            }
            _ if !MARKS => self.top.item = rest,
            Op::Reduce { shape, under } => {
                self.top.item = rest;
                observe(Stepped::Ran(Op::Reduce { shape, under: under + self.flushing.unwrap_or(0) }));
            }
            Op::Act { number } => {
                self.top.item = rest;
                observe(Stepped::Ran(Op::Act { number }));
            }
            Op::Open => {
                self.top.item = rest;
                self.agendas.push(None);
                observe(Stepped::Ran(Op::Open));
            }
            Op::Defer(production) => {
                self.top.item = rest;
                self.agendas.push(Some(production));
                observe(Stepped::Ran(Op::Defer(production)));
            }
            Op::Flush { .. } if self.is_flushing() => {
                (self.top.item, self.flushing) = (rest, None);
                observe(Stepped::Returned);
            }
            Op::Flush { under } => {
                self.flush(program, under);
                observe(Stepped::Ran(Op::Flush { under }));
            }
        }
        None
    }

    /// What is left after the op at hand.
    #[inline(always)]
    fn rest(&self, program: &impl Program) -> Item {
        if MARKS { self.top.item.next() } else { program.past_marks(self.top.item) }
    }

    /// Runs one op with no input: a rule takes its shortest production, and a terminal is as good as there.
    #[inline(never)]
    pub fn force(&mut self, tables: &Tables) -> Stepped {
        let lookahead = match tables.op(self.top.item) {
            op @ (Op::Call(rule) | Op::Nest(rule)) => {
                let production = tables.info(rule).shortest;
                self.expand(tables, op, production);
                return Stepped::Expanded { rule, production, reads: false };
            }
            Op::Match(terminal) => terminal,
            _ => Terminal::EOF,
        };
        self.step(tables, lookahead)
    }

    /// Carries out `call`, the op at hand, with `production`.
    #[inline(always)]
    pub(super) fn expand(&mut self, program: &impl Program, call: Op, production: Production) {
        let rest = self.rest(program);
        self.top.item = program.begin(production);
        // A call in last place leaves no frame, so a list that goes round through `Resume` does not grow the stack.
        if program.op(rest) != Op::Return {
            self.callers.push(Frame { item: rest, depth: self.top.depth });
        }
        if let Op::Nest(_) = call {
            self.top.depth += 1;
            self.deepest = self.deepest.max(self.top.depth);
        }
    }

    /// Puts the newest agenda on the stack, above the `Flush` at hand. When that is reached again, it is over.
    fn flush(&mut self, program: &impl Program, under: u16) {
        self.flushing = Some(under);
        let start = self.agendas.iter().rposition(Option::is_none).unwrap_or(0);
        for production in self.agendas.drain(start..).flatten() {
            self.callers.push(self.top);
            self.top.item = program.begin(production);
        }
    }
}
