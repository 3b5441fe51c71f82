//! Prediction stacks that are kept: any terminal can be tried against one, and recovery can go back to an earlier one.
//!
//! They are linked lists in one arena, and reading never changes one: the stepper runs on a copy of one frame at a
//! time. A long right-recursive list leaves a frame per item that any terminal may pass through, so a long search
//! leaves a note of its answer at some of the frames that it passed.

use alloc::vec;
use alloc::vec::Vec;

use super::stepper::{Frame, Outcome, Stepped, Stepper};
use crate::lexer::Growth;
use crate::tables::{Item, Op, Program, Rule, Tables, Tag, Terminal};

/// How many frames a search passes before it uses notes, and how far apart they are left on average.
const STRIDE: u32 = 8;

/// A prediction stack, named by its top frame. A frame's number is greater than that of any frame under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stack {
    pub(super) frame: u32,
    /// If that frame stands at a `Resume`, what has risen to it.
    tag: Tag,
}

impl Stack {
    pub(super) const EMPTY: Stack = Stack { frame: 0, tag: Tag(0) };
}

#[derive(Clone, Copy)]
struct Link {
    frame: Frame,
    below: u32,
    /// A hash of the items from here down.
    fingerprint: u32,
    /// The latest note left here, counted from 1.
    note: u32,
}

/// What a search looks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Query {
    /// A frame that does not pass the terminal on.
    Stops(Terminal),
    /// A frame that reads the terminal somewhere on the shortest way to its end.
    Anchors(Terminal),
}

#[derive(Clone, Copy)]
struct Note {
    query: Query,
    tag: Tag,
    /// The search that left it, as an index of [`Predictor::answers`].
    search: u32,
    /// The note that was left at the same frame before.
    earlier: u32,
}

/// The choices made in the frame last entered, for the wording of what is expected.
#[derive(Default)]
pub(super) struct Log {
    pub(super) is_on: bool,
    /// The rules that it opened to read its terminal, outermost first.
    pub(super) opened: Vec<Rule>,
    /// How many rules passed the terminal on before that.
    pub(super) passes: u8,
}

pub(super) struct Predictor<'t> {
    pub(super) tables: &'t Tables,
    links: Vec<Link>,
    notes: Vec<Note>,
    answers: Vec<Stack>,
    /// What is left of the frame last entered.
    pub(super) stepper: Stepper<false>,
    pub(super) log: Log,
}

impl<'t> Predictor<'t> {
    pub(super) fn new(tables: &'t Tables) -> Self {
        let stepper = Stepper::new(Item::END);
        let links = vec![Link { frame: stepper.top, below: 0, fingerprint: 0, note: 0 }];
        Predictor { tables, links, notes: Vec::new(), answers: Vec::new(), stepper, log: Log::default() }
    }

    fn link(&self, stack: Stack) -> &Link {
        &self.links[stack.frame as usize]
    }

    /// What is under the top frame of `stack`, which the stepper has just run.
    pub(super) fn below(&self, stack: Stack) -> Stack {
        Stack { frame: self.link(stack).below, tag: self.stepper.tag }
    }

    /// Equal for stacks that predict the same.
    pub(super) fn fingerprint(&self, stack: Stack) -> u32 {
        self.link(stack).fingerprint ^ u32::from(stack.tag.0)
    }

    /// The stack made last.
    pub(super) fn newest(&self) -> Stack {
        Stack { frame: self.links.len() as u32 - 1, ..Stack::EMPTY }
    }

    /// Frees the stacks made since `stack`.
    pub(super) fn forget_after(&mut self, stack: Stack) {
        self.links.truncate(stack.frame as usize + 1);
    }

    /// `below` with `frame` on top, less the ops at its start that only trees and traces need.
    #[inline(never)]
    pub(super) fn push(&mut self, below: Stack, mut frame: Frame) -> Stack {
        loop {
            match self.tables.op(frame.item) {
                Op::Return => return below,
                op if op.steers() => break,
                _ => frame.item = self.tables.past_marks(frame.item),
            }
        }
        let mixed = self.link(below).fingerprint.rotate_left(13) ^ frame.item.0;
        let fingerprint = mixed.wrapping_mul(0x9e37_79b1).wrapping_add(1);
        self.links.push(Link { frame, below: below.frame, fingerprint, note: 0 });
        self.newest()
    }

    /// Keeps the frames of the stepper, on top of `below`.
    pub(super) fn keep(&mut self, mut below: Stack) -> Stack {
        for caller in 0..self.stepper.callers.len() {
            below = self.push(below, self.stepper.callers[caller]);
        }
        self.push(below, self.stepper.top)
    }

    /// Gives the stepper the top frame of `stack`, alone.
    pub(super) fn load(&mut self, stack: Stack) {
        self.log.opened.clear();
        self.log.passes = 0;
        self.stepper.callers.clear();
        (self.stepper.top, self.stepper.tag) = (self.link(stack).frame, stack.tag);
    }

    /// Runs the stepper at `lookahead`.
    #[inline(never)]
    pub(super) fn run(&mut self, lookahead: Terminal) -> Outcome {
        let log = &mut self.log;
        self.stepper.read(
            self.tables,
            lookahead,
            #[inline(always)]
            |stepped| match stepped {
                Stepped::Expanded { rule, reads: true, .. } if log.is_on => log.opened.push(rule),
                Stepped::Expanded { .. } if log.is_on => log.passes = log.passes.saturating_add(1),
                _ => {}
            },
        )
    }

    /// Runs the top frame of `stack`, alone, at `lookahead`.
    pub(super) fn enter(&mut self, stack: Stack, lookahead: Terminal) -> Outcome {
        self.load(stack);
        self.run(lookahead)
    }

    /// Enters frames from the top until one does not pass, and gives that one. `EOF` is read by the empty stack.
    #[inline(never)]
    pub(super) fn settle(&mut self, mut stack: Stack, lookahead: Terminal) -> (Stack, Outcome) {
        let mut passed = 0;
        loop {
            match self.enter(stack, lookahead) {
                Outcome::Passes if stack.frame != 0 => (stack, passed) = (self.below(stack), passed + 1),
                Outcome::Passes if lookahead == Terminal::EOF => return (stack, Outcome::Reads),
                Outcome::Passes => return (stack, Outcome::Fails),
                outcome => return (stack, outcome),
            }
            if passed == STRIDE {
                stack = self.search(stack, Query::Stops(lookahead), |predictor, stack| {
                    (predictor.enter(stack, lookahead) == Outcome::Passes).then(|| predictor.below(stack))
                });
            }
        }
    }

    pub(super) fn can_read(&mut self, stack: Stack, terminal: Terminal) -> bool {
        self.settle(stack, terminal).1 == Outcome::Reads
    }

    /// Whether `stack` could read something that an unfinished piece of text may grow into.
    #[inline(never)]
    pub(super) fn fits(&mut self, stack: Stack, growth: &Growth) -> bool {
        growth.skip || growth.terminals.iter().any(|&terminal| self.can_read(stack, terminal))
    }

    /// The stack after `terminal`, if it can be read.
    pub(super) fn read(&mut self, stack: Stack, terminal: Terminal) -> Option<Stack> {
        self.read_all(stack, core::iter::once(terminal)).ok()
    }

    /// As [`read`](Self::read), where no other stack made since `kept` is needed any more.
    pub(super) fn read_over(&mut self, stack: Stack, terminal: Terminal, kept: Stack) -> Option<Stack> {
        let (reader, Outcome::Reads) = self.settle(stack, terminal) else { return None };
        let below = self.below(reader);
        self.forget_after(if below.frame > kept.frame { below } else { kept });
        Some(self.keep(below))
    }

    /// The stack after all the `terminals`, or else how many of them can be read. No stack between them is kept.
    #[inline]
    pub(super) fn read_all(&mut self, stack: Stack, terminals: impl Iterator<Item = Terminal>) -> Result<Stack, usize> {
        let (tables, mut below) = (self.tables, stack);
        self.load(Stack { tag: stack.tag, ..Stack::EMPTY });
        for (read, terminal) in terminals.enumerate() {
            let mut passed = 0;
            let outcome = loop {
                let mut outcome = self.stepper.read(tables, terminal, |_| {});
                if outcome != Outcome::Passes {
                    break outcome;
                }
                if passed == STRIDE || below.frame == 0 {
                    (below, outcome) = self.settle(Stack { tag: self.stepper.tag, ..below }, terminal);
                    below = self.below(below);
                    break outcome;
                }
                (self.stepper.top, below, passed) = (self.link(below).frame, self.below(below), passed + 1);
            };
            if outcome != Outcome::Reads {
                return Err(read);
            }
        }
        Ok(self.keep(below))
    }

    /// The topmost frame of `stack` that answers `query`, or else the empty stack. Any other, `pass` goes under.
    pub(super) fn search(
        &mut self,
        mut stack: Stack,
        query: Query,
        mut pass: impl FnMut(&mut Self, Stack) -> Option<Stack>,
    ) -> Stack {
        let (search, notes) = (self.answers.len() as u32, self.notes.len());
        while stack.frame != 0 {
            let Link { fingerprint, note: earlier, .. } = *self.link(stack);
            if let Some(answer) = self.noted(earlier, query, stack.tag) {
                stack = answer;
                break;
            }
            let Some(below) = pass(self, stack) else { break };
            if (fingerprint >> 16).is_multiple_of(STRIDE) {
                self.notes.push(Note { query, tag: stack.tag, search, earlier });
                self.links[stack.frame as usize].note = self.notes.len() as u32;
            }
            stack = below;
        }
        if self.notes.len() > notes {
            self.answers.push(stack);
        }
        stack
    }

    /// The answer to `query` under `tag` in the note `latest` or an earlier one at its frame.
    fn noted(&self, mut latest: u32, query: Query, tag: Tag) -> Option<Stack> {
        loop {
            let note = self.notes.get((latest as usize).checked_sub(1)?)?;
            if note.query == query && note.tag == tag {
                return self.answers.get(note.search as usize).copied();
            }
            latest = note.earlier;
        }
    }

    /// Whether `lookahead` is an error because it would chain a `nonassoc` operator.
    ///
    /// The loops of tighter operators lie above the rule that refuses it and may fail at it first, so here a rule that
    /// can match nothing passes even the terminals that never follow it.
    pub(super) fn refuses(&mut self, mut stack: Stack, lookahead: Terminal) -> bool {
        const REACH: usize = 256;
        self.load(stack);
        for _ in 0..REACH {
            match (self.run(lookahead), self.tables.op(self.stepper.top.item)) {
                (Outcome::Passes, _) if stack.frame != 0 => {
                    stack = self.below(stack);
                    self.load(stack);
                }
                (Outcome::Fails, call @ (Op::Call(rule) | Op::Nest(rule))) if self.tables.info(rule).nullable => {
                    self.stepper.expand(self.tables, call, self.tables.info(rule).shortest);
                }
                (outcome, _) => return outcome == Outcome::Refuses,
            }
        }
        false
    }
}
