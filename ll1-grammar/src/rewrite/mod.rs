//! Rewrites the lowered grammar until one terminal of lookahead decides everything.
//!
//! Actions and the end-of-alternative markers are symbols, and travel through each pass in their order:
//!
//! | Pass | Before | After |
//! | --- | --- | --- |
//! | `precedence` | `E -> E + E #1 \| n` | `E -> n Ops`, `Ops -> + Tighter #1 Ops \| ε` |
//! | `left_corner` | `A -> A x #1 \| y` | `A -> y A'`, `A' -> x #1 A' \| ε` |
//! | `agenda` | `L -> x L #1 \| y` | also `L° -> x defer(#1) L° \| y`, for `factor` to use |
//! | `factor` | `S -> #1 a b \| #2 a c` | `S -> a S'`, `S' -> #1 b \| #2 c` |
//!
//! With no conflict, the result has the derivations of the written grammar that precedence and `greedy` leave.

mod agenda;
#[cfg(feature = "tools")]
mod as_written;
pub mod base;
mod candidate;
mod effects;
mod factor;
mod finish;
mod left_corner;
mod lookalikes;
mod nesting;
pub(crate) mod operators;
mod precedence;
pub(crate) mod sequences;
mod states;

#[cfg(feature = "tools")]
pub use as_written::as_written;
pub use effects::Effects;

use crate::diagnostic::{Diagnostics, Severity};
use crate::index::IndexVec;
use crate::{lowered, rewritten, written};

/// The result of rewriting.
pub struct Outcome {
    /// The rewritten grammar. A rule in conflict keeps its alternatives, whose `first` sets may then overlap.
    pub grammar: rewritten::Grammar,
    /// The grammar that was factored: free of left recursion, with precedence applied.
    pub base: base::Grammar,
    /// What could not be factored.
    pub conflicts: Vec<Conflict>,
    /// The terminals that can continue a complete match of each base rule.
    pub(crate) open: IndexVec<base::RuleId, states::OpenEnd>,
    /// How many symbols factoring handled.
    pub(crate) work: usize,
}

/// A rule of the base grammar that one terminal of lookahead cannot parse.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// The rule.
    pub rule: base::RuleId,
    /// What went wrong.
    pub cause: Cause,
    /// The terminals and rules that lead from the start of `rule` to the trouble.
    pub read: Vec<base::Symbol>,
    /// What is left there of each reading, late actions included.
    pub readings: Vec<Vec<base::Symbol>>,
}

/// The ways that factoring fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Two readings can both end here.
    BothEnd,
    /// The readings went on alike until the budget ran out.
    Budget,
}

/// Rewrites a grammar that has no errors so far. There is no outcome if its left recursion or its levels are at fault.
pub fn rewrite(
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    diagnostics: &mut Diagnostics,
) -> Option<Outcome> {
    let errors = diagnostics.error_count();
    let mut base = base::Grammar::new(lowered, written.header.deferred);
    let idle_levels = precedence::apply(&mut base, written, lowered, diagnostics);
    if !written.greedy.is_empty() {
        lookalikes::separate(&mut base, lowered);
    }
    left_corner::apply(&mut base, lowered, diagnostics);
    if diagnostics.error_count() > errors {
        return None;
    }
    let effects = Effects::infer(lowered, written.header.deferred);
    agenda::add_variants(&mut base);
    let greedy = written.greedy.iter().map(|&(terminal, _)| terminal).collect();
    let factored = factor::factor(&base, &effects, greedy);
    let grammar = finish::finish(&factored.states, &base, lowered, &effects);
    if factored.conflicts.is_empty() {
        finish::refuse_endless_eof(&grammar, written, diagnostics);
        let idle_greedy = written.greedy.iter().filter(|(terminal, _)| !factored.greedy_used.contains(*terminal));
        for (what, (terminal, site)) in
            idle_greedy.map(|idle| ("`greedy`", idle)).chain(idle_levels.iter().map(|idle| ("this level", idle)))
        {
            let name = &written.terminals[*terminal].name;
            diagnostics.report(
                Severity::Unused,
                *site,
                format!("{what} is never needed for {name}: it settles no choice in the grammar"),
            );
        }
    }
    Some(Outcome { grammar, base, conflicts: factored.conflicts, open: factored.open, work: factored.work })
}
