//! Finishing open rules with no input, each by its shortest production.

use crate::interpreter::predict::{Predictor, Query, Stack};
use crate::interpreter::stepper::{Outcome, Stepped};
use crate::tables::Terminal;

impl Predictor<'_> {
    /// Takes one step on the shortest way to the end.
    pub(super) fn force(&mut self, stack: Stack) -> (Stack, Stepped) {
        self.load(stack);
        let stepped = self.stepper.force(self.tables);
        (self.keep(self.below(stack)), stepped)
    }

    /// The topmost frame of `stack` that reads `terminal` if it is forced far enough, and by how many steps.
    pub(super) fn anchor(&mut self, stack: Stack, terminal: Terminal) -> Option<(Stack, usize)> {
        let pass = |predictor: &mut Self, stack| predictor.steps_to_read(stack, terminal).err();
        let frame = self.search(stack, Query::Anchors(terminal), pass);
        Some((frame, self.steps_to_read(frame, terminal).ok()?))
    }

    /// What is left of `stack` once its top frame has been forced to its end.
    pub(super) fn finish(&mut self, stack: Stack) -> Stack {
        self.steps_to_read(stack, self.tables.bad_text()).err().unwrap_or(Stack::EMPTY)
    }

    /// How many steps the top frame of `stack` must be forced before it reads `terminal`, or else what is under it.
    fn steps_to_read(&mut self, mut stack: Stack, terminal: Terminal) -> Result<usize, Stack> {
        let (below, mut steps) = (self.below(stack).frame, 0);
        let newest = self.newest();
        while stack.frame != below && self.enter(stack, terminal) != Outcome::Reads {
            (stack, steps) = (self.force(stack).0, steps + 1);
        }
        self.forget_after(newest);
        if stack.frame == below { Err(stack) } else { Ok(steps) }
    }
}
