//! The recogniser: prediction stacks that read one terminal at a time.
//!
//! Stacks are linked lists in one arena, and reading never changes one. So a stack is a number, any terminal can be
//! tried against it, and recovery can go back to an earlier one for nothing.

use alloc::vec;
use alloc::vec::Vec;

use crate::tables::{Choice, Item, Op, Rule, Tables, Terminal};

/// A prediction stack, named by its top frame. A frame's number is greater than that of any frame under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stack(pub(super) u32);

impl Stack {
    pub(super) const EMPTY: Stack = Stack(0);
}

/// What a frame has yet to match.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Rule(Rule),
    Rest(Item),
}

#[derive(Clone, Copy)]
struct Frame {
    goal: Goal,
    /// The level of nesting that the goal runs at.
    depth: u32,
    below: Stack,
    /// A hash of the goals from here down.
    fingerprint: u32,
}

/// What one frame does with a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// It consumes the terminal. Never `EOF`, which stays to be matched again.
    Reads,
    /// It ends, and leaves the terminal to the frames under it.
    Passes,
    /// The terminal is an error.
    Fails,
    /// The terminal would chain a `nonassoc` operator.
    Refuses,
}

pub(super) struct Predictor<'t> {
    pub(super) tables: &'t Tables,
    frames: Vec<Frame>,
    /// What is left of the frame last entered, with the depth of each part.
    left: Vec<(Item, u32)>,
    /// The rules that the frame last entered opened to read its terminal, outermost first.
    pub(super) opened: Vec<Rule>,
    /// The greatest level of nesting reached since this was last reset.
    pub(super) deepest: u32,
    /// Whether a rule that can match nothing passes even the terminals that never follow it.
    is_lenient: bool,
}

impl<'t> Predictor<'t> {
    pub(super) fn new(tables: &'t Tables) -> Self {
        let bottom = Frame { goal: Goal::Rest(Item(0)), depth: 0, below: Stack::EMPTY, fingerprint: 0 };
        Predictor { tables, frames: vec![bottom], left: Vec::new(), opened: Vec::new(), deepest: 0, is_lenient: false }
    }

    fn frame(&self, stack: Stack) -> Frame {
        self.frames[stack.0 as usize]
    }

    pub(super) fn below(&self, stack: Stack) -> Stack {
        self.frame(stack).below
    }

    /// Equal for stacks that predict the same.
    pub(super) fn fingerprint(&self, stack: Stack) -> u32 {
        self.frame(stack).fingerprint
    }

    /// The stack made last.
    pub(super) fn newest(&self) -> Stack {
        Stack(self.frames.len() as u32 - 1)
    }

    /// Frees the stacks made since `stack`.
    pub(super) fn forget_after(&mut self, stack: Stack) {
        self.frames.truncate(stack.0 as usize + 1);
    }

    pub(super) fn push(&mut self, below: Stack, goal: Goal, depth: u32) -> Stack {
        let (goal, code) = match goal {
            Goal::Rule(_) => (goal, u32::MAX),
            Goal::Rest(item) => match self.next_symbol(item) {
                Some(item) => (Goal::Rest(item), item.0),
                None => return below,
            },
        };
        let fingerprint = (self.fingerprint(below).rotate_left(13) ^ code).wrapping_mul(0x9e37_79b1).wrapping_add(1);
        self.frames.push(Frame { goal, depth, below, fingerprint });
        self.newest()
    }

    /// The first terminal or rule from `item` on.
    fn next_symbol(&self, mut item: Item) -> Option<Item> {
        loop {
            match self.tables.op(item) {
                Op::Return => return None,
                Op::Match(_) | Op::Call(_) | Op::Nest(_) => return Some(item),
                _ => item = item.next(),
            }
        }
    }

    /// Runs the top frame of `stack`, alone, at `lookahead`.
    pub(super) fn enter(&mut self, stack: Stack, lookahead: Terminal) -> Outcome {
        self.left.clear();
        self.opened.clear();
        let Frame { goal, mut depth, .. } = self.frame(stack);
        let mut next = match goal {
            Goal::Rule(rule) => self.expand(rule, lookahead),
            Goal::Rest(item) => Ok(item),
        };
        loop {
            let item = match next {
                Ok(item) => item,
                Err(outcome) => return outcome,
            };
            next = Ok(item.next());
            match self.tables.op(item) {
                Op::Return => {
                    let Some(caller) = self.left.pop() else { return Outcome::Passes };
                    (next, depth) = (Ok(caller.0), caller.1);
                }
                Op::Match(terminal) if terminal != lookahead => return Outcome::Fails,
                Op::Match(terminal) if terminal != Terminal::EOF => {
                    self.left.push((item.next(), depth));
                    return Outcome::Reads;
                }
                op @ (Op::Call(rule) | Op::Nest(rule)) => {
                    self.left.push((item.next(), depth));
                    depth += u32::from(matches!(op, Op::Nest(_)));
                    self.deepest = self.deepest.max(depth);
                    next = self.expand(rule, lookahead);
                }
                _ => {}
            }
        }
    }

    fn expand(&mut self, rule: Rule, lookahead: Terminal) -> Result<Item, Outcome> {
        match self.tables.choose(rule, lookahead) {
            Choice::Error if self.is_lenient && self.tables.rules[usize::from(rule.0)].nullable => {
                Ok(self.tables.shortest(rule))
            }
            Choice::Error => Err(Outcome::Fails),
            Choice::Refuse => Err(Outcome::Refuses),
            Choice::Pass(production) => Ok(self.tables.begin(production)),
            Choice::Read(production) => {
                self.opened.push(rule);
                Ok(self.tables.begin(production))
            }
        }
    }

    /// Enters frames from the top until one does not pass, and gives that one. `EOF` is read by the empty stack.
    #[inline(never)]
    pub(super) fn settle(&mut self, mut stack: Stack, lookahead: Terminal) -> (Stack, Outcome) {
        while stack != Stack::EMPTY {
            match self.enter(stack, lookahead) {
                Outcome::Passes => stack = self.below(stack),
                outcome => return (stack, outcome),
            }
        }
        self.left.clear();
        self.opened.clear();
        (stack, if lookahead == Terminal::EOF { Outcome::Reads } else { Outcome::Fails })
    }

    /// Whether `lookahead` is an error because it would chain a `nonassoc` operator.
    ///
    /// The loops of tighter operators lie above the rule that refuses it, and may fail at it first.
    pub(super) fn refuses(&mut self, mut stack: Stack, lookahead: Terminal) -> bool {
        const REACH: usize = 32;
        let mut outcome = Outcome::Passes;
        self.is_lenient = true;
        for _ in 0..REACH {
            if outcome != Outcome::Passes || stack == Stack::EMPTY {
                break;
            }
            (outcome, stack) = (self.enter(stack, lookahead), self.below(stack));
        }
        self.is_lenient = false;
        outcome == Outcome::Refuses
    }

    /// The stack after the terminal that was just read, given the stack `below` the frame that read it.
    pub(super) fn after_reading(&mut self, below: Stack) -> Stack {
        (0..self.left.len()).fold(below, |stack, part| {
            let (item, depth) = self.left[part];
            self.push(stack, Goal::Rest(item), depth)
        })
    }

    /// Takes one step on the shortest way to the end, with no input. Also gives the terminal that this invents.
    pub(super) fn force(&mut self, stack: Stack) -> (Stack, Option<Terminal>) {
        let Frame { goal, depth, below, .. } = self.frame(stack);
        let (op, rest) = match goal {
            Goal::Rule(rule) => (Op::Call(rule), below),
            Goal::Rest(item) => (self.tables.op(item), self.push(below, Goal::Rest(item.next()), depth)),
        };
        match op {
            Op::Call(rule) | Op::Nest(rule) => {
                let depth = depth + u32::from(matches!(op, Op::Nest(_)));
                (self.push(rest, Goal::Rest(self.tables.shortest(rule)), depth), None)
            }
            Op::Match(terminal) => (rest, Some(terminal)),
            _ => (rest, None),
        }
    }
}
