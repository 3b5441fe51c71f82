//! Prediction stacks that can be searched again and again, however deep they are.
//!
//! A long right-recursive list leaves a frame per item that any terminal may pass through. Each error would walk them
//! all, so a long search leaves its answer at some of the frames that it passed.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::interpreter::expected::Expected;
use crate::interpreter::predict::{Outcome, Predictor, Stack};
use crate::tables::{Tables, Terminal};

/// How many frames a search passes before it uses the memo, and how far apart its answers are left on average.
const STRIDE: u32 = 8;

/// What a search looks for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Query {
    /// A frame that does not pass the terminal on.
    Stops(Terminal),
    /// A frame that reads the terminal somewhere on the shortest way to its end.
    Anchors(Terminal),
}

type Memo = BTreeMap<(Stack, Query), Stack>;

pub(super) struct Stacks<'t> {
    pub(super) predictor: Predictor<'t>,
    memo: Memo,
}

impl<'t> Stacks<'t> {
    pub(super) fn new(tables: &'t Tables) -> Self {
        Stacks { predictor: Predictor::new(tables), memo: Memo::new() }
    }

    /// The stack after `terminal`, if it can be read.
    pub(super) fn read(&mut self, stack: Stack, terminal: Terminal) -> Option<Stack> {
        match settle(&mut self.predictor, &mut self.memo, stack, terminal) {
            (reader, Outcome::Reads) => Some(self.predictor.after_reading(self.predictor.below(reader))),
            _ => None,
        }
    }

    pub(super) fn expected(&mut self, stack: Stack) -> Expected<'t> {
        let memo = &mut self.memo;
        Expected::new(&mut self.predictor, |predictor, terminal| settle(predictor, memo, stack, terminal))
    }

    /// The topmost frame of `stack` that reads `terminal` if it is forced far enough, and by how many steps.
    pub(super) fn anchor(&mut self, stack: Stack, terminal: Terminal) -> Option<(Stack, usize)> {
        let frame = search(&mut self.predictor, &mut self.memo, stack, Query::Anchors(terminal));
        Some((frame, steps_to_read(&mut self.predictor, frame, terminal)?))
    }

    /// Runs `trial`, then frees the stacks that it made.
    pub(super) fn attempt<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T {
        let newest = self.predictor.newest();
        let result = trial(self);
        self.predictor.forget_after(newest);
        while let Some(entry) = self.memo.last_entry().filter(|entry| entry.key().0 > newest) {
            entry.remove();
        }
        result
    }
}

/// As [`Predictor::settle`].
fn settle(predictor: &mut Predictor<'_>, memo: &mut Memo, mut stack: Stack, terminal: Terminal) -> (Stack, Outcome) {
    for _ in 0..STRIDE {
        if stack == Stack::EMPTY {
            break;
        }
        match predictor.enter(stack, terminal) {
            Outcome::Passes => stack = predictor.below(stack),
            outcome => return (stack, outcome),
        }
    }
    let frame = search(predictor, memo, stack, Query::Stops(terminal));
    predictor.settle(frame, terminal)
}

/// The topmost frame of `stack` that answers `query`, or else the empty stack.
fn search(predictor: &mut Predictor<'_>, memo: &mut Memo, stack: Stack, query: Query) -> Stack {
    let (mut frame, mut landmarks) = (stack, Vec::new());
    while frame != Stack::EMPTY {
        if frame == stack || (predictor.fingerprint(frame) >> 16).is_multiple_of(STRIDE) {
            if let Some(&answer) = memo.get(&(frame, query)) {
                frame = answer;
                break;
            }
            landmarks.push(frame);
        }
        let answers = match query {
            Query::Stops(terminal) => predictor.enter(frame, terminal) != Outcome::Passes,
            Query::Anchors(terminal) => steps_to_read(predictor, frame, terminal).is_some(),
        };
        if answers {
            break;
        }
        frame = predictor.below(frame);
    }
    memo.extend(landmarks.into_iter().map(|landmark| ((landmark, query), frame)));
    frame
}

/// How many steps the top frame of `stack` must be forced before it reads `terminal`.
fn steps_to_read(predictor: &mut Predictor<'_>, mut stack: Stack, terminal: Terminal) -> Option<usize> {
    let (below, newest, mut steps) = (predictor.below(stack), predictor.newest(), 0);
    while stack != below && predictor.enter(stack, terminal) != Outcome::Reads {
        (stack, steps) = (predictor.force(stack).0, steps + 1);
    }
    predictor.forget_after(newest);
    (stack != below).then_some(steps)
}
