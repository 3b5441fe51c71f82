//! Stand-ins for the parts of `std` that cost most to compile.
//!
//! Every user builds the compiler unoptimised, where `collect` is some fifteen functions for each iterator, and `sort`
//! some thirty for each type or key.

use std::cmp::Ordering;

/// `collect` for vectors.
pub trait Gather: Iterator + Sized {
    /// The items, in a new vector.
    fn into_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> Gather for I {}

/// What `make` gives for 0 and for 1.
pub fn both<T>(mut make: impl FnMut(usize) -> T) -> [T; 2] {
    [make(0), make(1)]
}

/// Sorts `values`.
pub fn sort<T: Ord>(values: &mut [T]) {
    for (a, b) in sorting_swaps(values.len(), &|a, b| values[a].cmp(&values[b])) {
        values.swap(a, b);
    }
}

/// Sorts `values` by `key`. Those with equal keys keep their order.
pub fn sort_by_key<T, K: Ord>(values: &mut [T], key: impl Fn(&T) -> K) {
    let keys = values.iter().map(key).into_vec();
    for (a, b) in sorting_swaps(keys.len(), &|a, b| keys[a].cmp(&keys[b])) {
        values.swap(a, b);
    }
}

/// Sorts `values` and leaves one of each.
pub fn sort_and_dedup<T: Ord>(values: &mut Vec<T>) {
    sort(values);
    values.dedup();
}

/// The swaps that sort `len` values, given a comparison of the values at two positions.
fn sorting_swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut swaps = Vec::new();
    if (1..len).all(|at| compare(at - 1, at).is_le()) {
        return swaps;
    }
    let mut sources = (0..len).into_vec();
    sources.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    for start in 0..len {
        // Each swap along a cycle of the permutation settles one position.
        let mut at = start;
        while sources[at] != start {
            let source = std::mem::replace(&mut sources[at], at);
            swaps.push((at, source));
            at = source;
        }
        sources[at] = at;
    }
    swaps
}
