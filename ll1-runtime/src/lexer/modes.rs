//! The stack of lexer modes, which allocates only when it is deep.

use alloc::vec::Vec;

use super::lexicon::Mode;

const INLINE: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Modes {
    pub(super) current: Mode,
    /// How many modes wait under the current one.
    pub(super) depth: usize,
    outermost: [Mode; INLINE],
    deeper: Vec<Mode>,
}

impl Modes {
    pub(super) fn push(&mut self, mode: Mode) {
        match self.outermost.get_mut(self.depth) {
            Some(slot) => *slot = self.current,
            None => self.deeper.push(self.current),
        }
        (self.current, self.depth) = (mode, self.depth + 1);
    }

    /// Returns to the mode before, if there is one.
    pub(super) fn pop(&mut self) -> Option<()> {
        self.depth = self.depth.checked_sub(1)?;
        self.current = self.deeper.pop().unwrap_or_else(|| self.outermost[self.depth]);
        Some(())
    }
}
