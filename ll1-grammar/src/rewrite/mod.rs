//! Rewrites the lowered grammar until the lookahead decides everything. `docs/rewriting.md` works through an example.
//!
//! Actions and the end-of-alternative markers are symbols, and travel through each pass in their order:
//!
//! | Pass | Before | After |
//! | --- | --- | --- |
//! | `precedence` | `E -> E + E #1 \| n` | `E -> n Ops`, `Ops -> + Tighter #1 Ops \| ε` |
//! | `atoms` | `E -> E x \| ( E )` | `E -> E x \| Atom`, only if the grammar is refused without |
//! | `left_corner` | `A -> A x #1 \| y` | `A -> y A'`, `A' -> x #1 A' \| ε` |
//! | `agenda` | `L -> x L #1 \| y` | also `L° -> x defer(#1) L° \| y`, for `factor` to use |
//! | `factor` | `S -> #1 a b \| #2 a c` | `S -> a S'`, `S' -> #1 b \| #2 c` |
//! | `ascent` | the rules that `factor` fails on | the states of an LR automaton, as rules |
//!
//! Unless it is refused, the result has the derivations of the written grammar that the declarations leave.

mod agenda;
#[cfg(feature = "tools")]
mod as_written;
pub(crate) mod ascent;
mod atoms;
pub mod base;
pub(crate) mod declarations;
mod effects;
mod endless;
mod factor;
mod finish;
mod late;
mod left_corner;
mod lookalikes;
mod nesting;
pub(crate) mod operators;
mod precedence;
mod sequences;
mod states;
#[cfg(feature = "tools")]
mod unsettled;

#[cfg(feature = "tools")]
pub use as_written::as_written;
pub use effects::Effects;
pub(crate) use factor::Conflict;
#[cfg(feature = "tools")]
pub use unsettled::{Unsettled, unsettled};

use crate::diagnostic::Diagnostics;
use crate::lean::Gather;
use crate::rewritten::Reason;
use crate::{lowered, rewritten, written};
use ascent::timing::Blocked;
use ascent::{Ascent, Remedies};
use base::Symbol;
use declarations::{Declarations, Used};
use late::Late;

/// The result of rewriting.
pub struct Outcome {
    /// The rewritten grammar. If it is refused, a rule in conflict keeps its alternatives, whose `first` sets may overlap.
    pub grammar: rewritten::Grammar,
    pub(crate) refusal: Option<Refusal>,
}

impl Outcome {
    /// Whether the grammar has a conflict.
    pub fn is_refused(&self) -> bool {
        self.refusal.is_some()
    }

    /// How many conflicts it has, each counted wherever it shows.
    pub fn conflict_count(&self) -> usize {
        match &self.refusal {
            None => 0,
            Some(Refusal::TopDown(_, conflicts)) => conflicts.len(),
            Some(Refusal::Ascent(refusal)) => refusal.parser.conflicts().count() + refusal.blocked.len(),
            Some(Refusal::TooLarge) => usize::MAX,
        }
    }
}

/// Why a grammar is refused.
pub(crate) enum Refusal {
    /// It may not ascend, and these rules of its base grammar cannot be factored.
    TopDown(base::Grammar, Vec<Conflict>),
    Ascent(Box<ascent::Refusal>),
    /// Its automaton has too many states.
    TooLarge,
}

/// Which rules may ascend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Those that factoring fails on.
    Either,
    /// None.
    TopDown,
    /// All of them, as a check on the two methods.
    BottomUp,
}

/// Rewrites a grammar that has no errors so far. There is no outcome if its left recursion or its levels are at fault.
pub fn rewrite(
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    diagnostics: &mut Diagnostics,
) -> Option<Outcome> {
    let direction = if written.header.top_down { Direction::TopDown } else { Direction::Either };
    rewrite_in(direction, written, lowered, diagnostics)
}

/// As [`rewrite`], whatever the grammar's attributes say about the direction.
pub fn rewrite_in(
    direction: Direction,
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    diagnostics: &mut Diagnostics,
) -> Option<Outcome> {
    let rewriter = Rewriter::new(direction, Atoms::InPlace, written, lowered, diagnostics)?;
    let trusting = rewriter.effects.trusting_inline(lowered);
    let outcome = rewriter.attempt(&rewriter.effects, &trusting, diagnostics);
    if !outcome.is_refused() || direction == Direction::BottomUp {
        return Some(outcome);
    }
    // Two things can make factoring reach further. They change its result, so they are only a last resort.
    let second = Rewriter::new(direction, Atoms::Apart, written, lowered, &mut Diagnostics::default());
    let is_different = |second: &Rewriter| second.has_atoms_apart || trusting.is_visible != rewriter.effects.is_visible;
    let retry = second.filter(is_different).map(|second| second.attempt(&trusting, &trusting, diagnostics));
    Some(retry.filter(|retry| retry.conflict_count() < outcome.conflict_count()).unwrap_or(outcome))
}

/// Where the alternatives stand with which a left-recursive rule begins.
#[derive(Clone, Copy, PartialEq)]
enum Atoms {
    InPlace,
    Apart,
}

/// The automaton in which every rule ascends, conflicts and all, and the actions that cannot run in it when they must.
pub(crate) fn bottom_up(
    written: &written::Grammar,
    lowered: &lowered::Grammar,
) -> Option<(ascent::LrParser, Vec<Blocked>)> {
    let rewriter = Rewriter::new(Direction::BottomUp, Atoms::InPlace, written, lowered, &mut Diagnostics::default())?;
    let (parser, effects) = (rewriter.whole_parser(Remedies::All)?, rewriter.effects.trusting_inline(lowered));
    let blocked = parser.timing(Late { grammar: &rewriter.original, effects: &effects }).blocked;
    Some((parser, blocked))
}

struct Rewriter<'g> {
    direction: Direction,
    written: &'g written::Grammar,
    lowered: &'g lowered::Grammar,
    declared: Declarations<'g>,
    effects: Effects,
    /// The lowered grammar as it stands, which ascent works on.
    original: base::Grammar,
    /// The same with its precedence applied and its left recursion removed, which factoring works on.
    base: base::Grammar,
    has_atoms_apart: bool,
    /// The declarations that this needed.
    used: Used,
}

impl<'g> Rewriter<'g> {
    fn new(
        direction: Direction,
        atoms: Atoms,
        written: &'g written::Grammar,
        lowered: &'g lowered::Grammar,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let (errors, declared) = (diagnostics.error_count(), Declarations::new(written));
        let original = base::Grammar::new(lowered, written.header.deferred);
        let mut base = original.clone();
        let used = precedence::apply(&mut base, written, lowered, &declared, diagnostics);
        if !written.greedy.is_empty() {
            lookalikes::separate(&mut base, lowered);
        }
        let has_atoms_apart = atoms == Atoms::Apart && atoms::separate(&mut base, &declared.greedy);
        left_corner::apply(&mut base, lowered, diagnostics);
        if diagnostics.error_count() > errors {
            return None;
        }
        leave_to_ascent(&mut base, lowered, &used, direction);
        agenda::add_twins(&mut base);
        let mut effects = Effects::infer(lowered, written.header.deferred);
        if written.header.max_height.is_some() {
            // Any block may fail for its height, and the error points at the token before it.
            effects.is_visible.entries().for_each(|(action, &is_visible)| effects.reads_last[action] |= is_visible);
        }
        Some(Rewriter { direction, written, lowered, declared, effects, original, base, has_atoms_apart, used })
    }

    fn attempt(&self, descending: &Effects, ascending: &Effects, diagnostics: &mut Diagnostics) -> Outcome {
        let late = Late { grammar: &self.base, effects: descending };
        let mut factored = factor::factor(late, self.declared.greedy.clone());
        let mut used = Used { greedy: factored.greedy_used.clone(), ..self.used.clone() };
        let (mut tags, mut parser, mut refusal) = (Default::default(), None, None);
        if !factored.conflicts.is_empty() {
            match self.ascend(&mut factored, ascending) {
                Ok(ascended) => (tags, parser) = (ascended.0, Some(ascended.1)),
                Err(cause) => refusal = Some(cause),
            }
        }
        let mut grammar = finish::finish(factored.states, &tags, late, self.lowered);
        if refusal.is_none() {
            let ascents = parser.as_ref().map_or(&[][..], |parser: &ascent::LrParser| &parser.ascents);
            let is_lowered = |&&(rule, _): &&(base::RuleId, Reason)| self.base.rules[rule].kind == base::Kind::Lowered;
            let origin = |&(rule, reason): &(base::RuleId, Reason)| (self.base.rules[rule].origin, reason);
            grammar.ascents = ascents.iter().filter(is_lowered).map(origin).into_vec();
            endless::refuse(&grammar, parser.as_ref(), self.written, self.lowered, diagnostics);
            used.add(parser.map(|parser| parser.used).unwrap_or_default());
            used.warn_of_idle(self.written, self.lowered, diagnostics);
        }
        Outcome { grammar, refusal }
    }

    /// Adds states for the rules that `factored` lacks.
    fn ascend(
        &self,
        factored: &mut factor::Factored,
        effects: &Effects,
    ) -> Result<(ascent::Tags, ascent::LrParser), Refusal> {
        if self.direction == Direction::TopDown {
            return Err(Refusal::TopDown(self.base.clone(), factored.conflicts.clone()));
        }
        let parser = self.ascent().build(factored, Remedies::All).ok_or(Refusal::TooLarge)?;
        let timing = parser.timing(Late { grammar: &self.original, effects });
        if parser.conflicts().next().is_some() || !timing.blocked.is_empty() {
            let blocked = timing.blocked;
            return Err(Refusal::Ascent(Box::new(ascent::Refusal { parser, blocked })));
        }
        Ok((parser.write(&timing, &mut factored.states), parser))
    }

    /// The automaton of a grammar that goes [`Direction::BottomUp`].
    fn whole_parser(&self, remedies: Remedies) -> Option<ascent::LrParser> {
        let late = Late { grammar: &self.base, effects: &self.effects };
        self.ascent().build(&factor::factor(late, self.declared.greedy.clone()), remedies)
    }

    fn ascent(&self) -> Ascent<'_> {
        Ascent { base: &self.original, lowered: self.lowered, declared: &self.declared }
    }
}

/// Marks the rules whose declarations factoring would not see: a `$not`, or a `#[level]` that is on no plain operator.
///
/// A rule that uses an alternative with such a `#[level]` is marked too, since its operator may be that alternative.
fn leave_to_ascent(base: &mut base::Grammar, lowered: &lowered::Grammar, used: &Used, direction: Direction) {
    let has_loose_level = |id| lowered.productions[id].level.is_some() && !used.cited.contains(&id);
    let is_loose = base.rules.map(|rule| lowered.rules[rule.origin].productions.iter().copied().any(has_loose_level));
    let is_unseen = |symbol: &Symbol| match *symbol {
        Symbol::Reduce(id) => has_loose_level(id) || !lowered.productions[id].guards.is_empty(),
        Symbol::Rule(rule) => is_loose[rule],
        _ => false,
    };
    for rule in base.rules.iter_mut() {
        let mut symbols = rule.productions.iter().flat_map(|production| &production.symbols);
        if direction == Direction::BottomUp || symbols.any(is_unseen) {
            rule.must_ascend.get_or_insert(Reason::Declared);
        }
    }
}
