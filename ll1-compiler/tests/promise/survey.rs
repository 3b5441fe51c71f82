//! Runs a property on a range of seeds, tallies what it met, and reports the shortest grammars that break it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::agreement::Verdict;

/// How many grammars of each kind were met.
#[derive(Default)]
pub struct Tally(BTreeMap<&'static str, u64>);

impl Tally {
    pub fn count(&mut self, kind: &'static str, is_one: bool) {
        *self.0.entry(kind).or_default() += u64::from(is_one);
    }

    /// Fails unless this share of the grammars were of `kind`: a property that meets none proves nothing.
    pub fn require(&self, kind: &str, per_thousand: u64) {
        let (met, all) = (self.0.get(kind).copied().unwrap_or(0), self.0["grammars"]);
        assert!(all < 300 || met * 1000 >= all * per_thousand, "only {met} of {all} grammars were {kind}");
    }
}

/// The seeds to try: `count` of them, unless the environment says otherwise in `variable` and `LL1_SEED`.
pub fn seeds(variable: &str, count: u64) -> Range<u64> {
    let number =
        |name| std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} is no number")));
    let first = number("LL1_SEED").unwrap_or(0);
    first..first + number(variable).unwrap_or(count)
}

pub fn survey<Grammar: Display>(
    count: u64,
    generate: fn(u64) -> Grammar,
    property: impl Fn(&Grammar, u64, &mut Tally) -> Verdict,
) -> Tally {
    let (mut tally, mut failures) = (Tally::default(), Vec::new());
    for seed in seeds("LL1_GRAMMARS", count) {
        let grammar = generate(seed);
        tally.count("grammars", true);
        let verdict = catch_unwind(AssertUnwindSafe(|| property(&grammar, seed, &mut tally)));
        if let Err(why) = verdict.unwrap_or_else(|_| Err("a panic".to_owned())) {
            failures.push(format!("seed {seed}:\n{grammar}{why}\n"));
        }
    }
    println!("{:#?}", tally.0);
    fail_with_shortest(failures);
    tally
}

pub fn fail_with_shortest(mut failures: Vec<String>) {
    failures.sort_by_key(String::len);
    let shortest = failures[..failures.len().min(5)].join("\n");
    assert!(failures.is_empty(), "{} grammars fail; the shortest are:\n\n{shortest}", failures.len());
}
