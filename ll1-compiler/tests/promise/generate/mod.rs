//! Seeded random grammars: first the symbols, then the actions among them.

mod inline;
mod numbered;
mod operators;
mod shapes;

use crate::model::Grammar;

/// A grammar with no precedence and no `greedy`.
pub fn grammar(seed: u64) -> Grammar {
    let mut random = Random::new(seed);
    with_actions(shapes::shape(&mut random, false), &mut random)
}

/// A grammar with `greedy` terminals, which it may or may not need.
pub fn greedy_grammar(seed: u64) -> Grammar {
    let mut random = Random::new(seed);
    with_actions(shapes::shape(&mut random, true), &mut random)
}

/// A grammar around a rule of operators, most of which have levels.
pub fn operator_grammar(seed: u64) -> Grammar {
    let mut random = Random::new(seed);
    with_actions(operators::shape(&mut random), &mut random)
}

pub fn with_actions(mut grammar: Grammar, random: &mut Random) -> Grammar {
    match random.below(10) {
        0 => {}
        1..=3 => numbered::add(&mut grammar, random),
        _ => inline::add(&mut grammar, random),
    }
    grammar
}

/// SplitMix64, so that a seed names the same grammar with any version of any library.
#[derive(Clone)]
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(0).fork(seed)
    }

    /// A generator that depends only on this one's state and on `key`.
    pub fn fork(&self, key: u64) -> Random {
        Random(Random(self.0 ^ key).next())
    }

    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Clone>(&mut self, among: &[T]) -> T {
        among[self.below(among.len())].clone()
    }

    pub fn shuffle<T>(&mut self, values: &mut [T]) {
        (1..values.len()).for_each(|at| values.swap(at, self.below(at + 1)));
    }
}
