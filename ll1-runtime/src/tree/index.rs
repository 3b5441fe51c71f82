//! Finds the first or last item of a long array that passes a test, in logarithmic time.
//!
//! The items are summed up in blocks of 16, those summaries in blocks again, and so on. That is quick to build and a
//! fifteenth of the array's length, so every tree has its indexes from the start, and needs no lock to be shared.

use alloc::vec::Vec;
use core::ops::Range;

const BLOCK_BITS: usize = 4;
const BLOCK: usize = 1 << BLOCK_BITS;

/// What a search needs to know of an item, or of several.
pub(super) trait Summary: Copy {
    /// The summary of both. It passes a search's test exactly if one of them does.
    fn merge(self, other: Self) -> Self;
}

/// The summaries of an array that is kept elsewhere. Each search takes `item`, which sums up one of its items.
#[derive(Clone)]
pub(super) struct Index<S> {
    /// Level 1 and up. Level 0 is the items themselves.
    levels: Vec<Vec<S>>,
}

impl<S: Summary> Index<S> {
    pub(super) fn new<T>(items: &[T], summary: impl Fn(&T) -> S) -> Self {
        let (mut levels, mut level) = (Vec::new(), merge_blocks(items, summary));
        while level.len() > 1 {
            let above = merge_blocks(&level, |&summary| summary);
            levels.push(core::mem::replace(&mut level, above));
        }
        Index { levels }
    }

    /// The first item in `range` that `passes`.
    #[inline]
    pub(super) fn first(
        &self,
        range: Range<u32>,
        item: impl Fn(usize) -> S,
        passes: impl Fn(S) -> bool,
    ) -> Option<u32> {
        let (mut level, mut at) = (0, range.start as usize);
        while at << (BLOCK_BITS * level) < range.end as usize {
            if !passes(if level == 0 { item(at) } else { self.levels[level - 1][at] }) {
                at += 1;
                if at % BLOCK == 0 && level < self.levels.len() {
                    (level, at) = (level + 1, at / BLOCK);
                }
            } else if level > 0 {
                (level, at) = (level - 1, at * BLOCK);
            } else {
                return Some(at as u32);
            }
        }
        None
    }

    /// The last item in `range` that `passes`.
    #[inline]
    pub(super) fn last(&self, range: Range<u32>, item: impl Fn(usize) -> S, passes: impl Fn(S) -> bool) -> Option<u32> {
        let (mut level, mut end) = (0, range.end as usize);
        while end << (BLOCK_BITS * level) > range.start as usize {
            if !passes(if level == 0 { item(end - 1) } else { self.levels[level - 1][end - 1] }) {
                end -= 1;
                if end % BLOCK == 0 && level < self.levels.len() {
                    (level, end) = (level + 1, end / BLOCK);
                }
            } else if level > 0 {
                (level, end) = (level - 1, end * BLOCK);
            } else {
                return Some(end as u32 - 1);
            }
        }
        None
    }
}

fn merge_blocks<T, S: Summary>(items: &[T], summary: impl Fn(&T) -> S) -> Vec<S> {
    let merge = |block: &[T]| block.iter().fold(summary(&block[0]), |sum, item| sum.merge(summary(item)));
    let (whole, rest) = items.as_chunks::<BLOCK>();
    whole.iter().map(|block| merge(block)).chain((!rest.is_empty()).then(|| merge(rest))).collect()
}
