//! A memo of where the automaton has run on and found no match, which keeps lexing linear.
//!
//! Falling back to the last match reads the text after it again, and `/* /* /* …` would do so for every token. As in
//! Reps's maximal-munch algorithm, a run stops at a state and offset from which an earlier run failed. Only one offset
//! in each block of the input is recorded, so a state that is recorded at all costs a bit per block.

use alloc::vec::Vec;

use super::lexicon::State;

/// The bytes in a block.
const BLOCK: usize = 8;

/// The bits in a word of a row.
const WORD: usize = u16::BITS as usize;

/// A failed run of fewer bytes is cheaper to repeat than to record.
pub(super) const WORTH_RECORDING: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct DeadEnds {
    /// No record lies beyond this offset.
    pub(super) horizon: usize,
    /// The block of each row's first bit.
    first_block: usize,
    /// For each state, a bit per block: it fails from the first character boundary in that block.
    rows: Vec<Vec<u16>>,
}

impl DeadEnds {
    /// The bit for a step from offset `from` to `to`, if that enters a block.
    #[inline]
    fn bit(&self, from: usize, to: usize) -> Option<usize> {
        if from / BLOCK == to / BLOCK { None } else { (to / BLOCK).checked_sub(self.first_block) }
    }

    /// Whether a run is known to fail after stepping from `from` to `to` into `state`.
    #[cold]
    pub(super) fn contains(&self, state: State, from: usize, to: usize) -> bool {
        let recorded = |bit: usize| Some(self.rows.get(state.0)?.get(bit / WORD)? >> (bit % WORD) & 1);
        self.bit(from, to).and_then(recorded) == Some(1)
    }

    /// Forgets all records if lexing, which is now at `at`, has passed them.
    #[inline]
    pub(super) fn forget_before(&mut self, at: usize) {
        if self.horizon <= at {
            self.rows.clear();
            self.first_block = at / BLOCK;
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, state: State, from: usize, to: usize) {
        self.horizon = self.horizon.max(to);
        let Some(bit) = self.bit(from, to) else { return };
        while self.rows.len() <= state.0 {
            self.rows.push(Vec::new());
        }
        let row = &mut self.rows[state.0];
        while row.len() <= bit / WORD {
            row.push(0);
        }
        row[bit / WORD] |= 1 << (bit % WORD);
    }
}
