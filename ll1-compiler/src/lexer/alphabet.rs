//! Splits the characters into classes that no pattern tells apart.
//!
//! The automata run on classes, so `\w` costs them no more than `[a-z]`.

use super::pattern::{Ranges, SetId};
use crate::index::IndexVec;
use crate::lean::{Gather, sort_and_dedup};

pub(super) struct Alphabet {
    /// Where each range begins, and its class. Classes are numbered in order of their first character.
    pub(super) ranges: Vec<(u32, usize)>,
    pub(super) class_count: usize,
    /// The classes that make up each set.
    pub(super) classes: IndexVec<SetId, Vec<usize>>,
}

impl Alphabet {
    /// The classes of the characters below `limit`.
    pub(super) fn new(sets: &IndexVec<SetId, Ranges>, limit: u32) -> Alphabet {
        let mut starts = vec![0];
        for &(first, last) in sets.iter().flatten() {
            starts.extend([first, last + 1]);
        }
        starts.retain(|&start| start < limit);
        sort_and_dedup(&mut starts);
        let covered = sets.map(|set| {
            let place = |character| starts.binary_search(&character).unwrap_or(starts.len());
            set.iter().flat_map(|&(first, last)| place(first)..place(last + 1)).into_vec()
        });
        let (class_of, class_count) = refine(starts.len(), &covered);
        let classes = covered.map(|ranges| {
            let mut classes = ranges.iter().map(|&range| class_of[range]).into_vec();
            sort_and_dedup(&mut classes);
            classes
        });
        let mut ranges = starts.into_iter().zip(class_of).into_vec();
        ranges.dedup_by_key(|range| range.1);
        Alphabet { ranges, class_count, classes }
    }

    /// The position in `ranges` of a character.
    pub(super) fn range_of(&self, character: u32) -> usize {
        self.ranges.partition_point(|range| range.0 <= character) - 1
    }

    pub(super) fn class_of(&self, character: u32) -> usize {
        self.ranges[self.range_of(character)].1
    }
}

/// Gives each of `count` items a class, the same where they are in the same sets. Also gives the number of classes.
fn refine(count: usize, sets: &[Vec<usize>]) -> (Vec<usize>, usize) {
    let mut class_of = vec![0; count];
    // For each class, the newest class split off it.
    let mut split = vec![0];
    for set in sets {
        let first_new = split.len();
        for &item in set {
            let old = class_of[item];
            if split[old] < first_new {
                split[old] = split.len();
                split.push(0);
            }
            class_of[item] = split[old];
        }
    }
    let (mut numbers, mut used) = (vec![None; split.len()], 0);
    for class in &mut class_of {
        *class = *numbers[*class].get_or_insert_with(|| {
            used += 1;
            used - 1
        });
    }
    (class_of, used)
}
