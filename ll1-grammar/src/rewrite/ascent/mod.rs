//! Parses the rules that factoring fails on from the bottom up, by an LR(1) automaton that calls the factored rules.
//!
//! | Module | Decides |
//! | --- | --- |
//! | `partition` | Which rules ascend. |
//! | `plain`, `facts`, `declared` | The grammar that they ascend in, with its sets and levels. |
//! | `cores`, `lookahead` | The states and their lookaheads. |
//! | `settle` | The move at each lookahead. |
//! | `write_out`, `second_look` | What to do about a choice that is left. |
//! | `timing`, `nesting`, `rows` | When actions run, what counts as nesting, and the rules that the parser runs. |
//!
//! Each remedy changes the automaton, so it is built again until none applies.

pub mod cores;
pub mod declared;
pub mod facts;
pub mod lookahead;
mod nesting;
mod partition;
pub mod plain;
mod rows;
mod second_look;
pub mod settle;
pub mod shortest;
pub mod timing;
mod write_out;

use super::base::{self, RuleId};
use super::declarations::{Declarations, Used};
use super::factor::Factored;
use super::late::Late;
use super::states::States;
use crate::graph::reachable;
use crate::index::IndexVec;
use crate::lean::{Gather, sort_and_dedup};
use crate::lowered;
use crate::rewritten::{Reason, TagId};
use crate::terminal_set::TerminalSet;
use cores::Calling;
use facts::Facts;
use lookahead::Automaton;
use partition::{Descent, Partition};
use plain::Item;
use settle::{Judge, Move, Rows, Verdicts};
use shortest::Shortest;
use timing::{Blocked, Timing};

/// How many states the automaton may have. The tables could not number many more.
pub const MOST_STATES: usize = 30_000;
/// How many times rules are written out, each time those whose ends are in conflict.
const MOST_WRITING_OUT: usize = 12;

/// An automaton with its moves, and the grammar that it is of.
pub struct LrParser {
    pub grammar: plain::Grammar,
    pub facts: Facts,
    pub shortest: Shortest,
    pub automaton: Automaton,
    pub rows: Rows,
    /// The rule of each of the automaton's starts.
    pub starts: Vec<RuleId>,
    /// The declarations that it needs.
    pub used: Used,
    /// The rules that ascend, and why.
    pub ascents: Vec<(RuleId, Reason)>,
}

/// The rule that each tag is about.
pub type Tags = IndexVec<TagId, RuleId>;

/// How far to go beyond LR(1) and the declarations.
#[derive(Clone, Copy, PartialEq)]
pub enum Remedies {
    All,
    #[cfg(feature = "tools")]
    None,
}

/// What ascent works on.
pub struct Ascent<'a> {
    /// The lowered grammar before any rewriting.
    pub base: &'a base::Grammar,
    pub lowered: &'a lowered::Grammar,
    pub declared: &'a Declarations<'a>,
}

impl Ascent<'_> {
    /// The automaton for the rules that `factored` lacks. It may have conflicts. There is none if it is too large.
    pub fn build(&self, factored: &Factored, remedies: Remedies) -> Option<LrParser> {
        let mut grammar = plain::Grammar::new(self.base, self.lowered);
        let guards = used_guards(&grammar, self.lowered, self.declared);
        let greedy = declared::ban_after_loops(&mut grammar, self.declared);
        let uncovered = declared::uncover(&grammar, self.base, self.lowered, self.declared);
        let mut best = uncovered.and_then(|uncovered| self.parser_for(uncovered, factored, remedies));
        // A rule that is written out in only some of its uses can be a conflict of our own making.
        let conflicts = |parser: &Option<LrParser>| parser.as_ref().map_or(usize::MAX, |it| it.conflicts().count());
        if conflicts(&best) > 0 {
            let covered = self.parser_for(grammar, factored, remedies);
            // An error must not show a choice that a hidden level settles.
            let is_better = conflicts(&covered) < if remedies == Remedies::All { 1 } else { conflicts(&best) };
            best = if is_better || best.is_none() { covered } else { best };
        }
        let mut parser = best?;
        parser.used.add(Used { guards, greedy, ..Used::default() });
        Some(parser)
    }

    fn parser_for(&self, mut grammar: plain::Grammar, factored: &Factored, remedies: Remedies) -> Option<LrParser> {
        let mut partition = Partition::new(factored, self.base.rules.len());
        let mut facts = Facts::new(&grammar, &self.declared.all);
        let mut ahead =
            ReadAhead { terminals: TerminalSet::default(), after: grammar.rules.map(|_| TerminalSet::default()) };
        let mut rounds_left = if remedies == Remedies::All { MOST_WRITING_OUT } else { 0 };
        loop {
            declared::give_levels(&mut grammar, &facts, self.declared);
            let (shortest, descent) = (Shortest::new(&grammar), partition.descent(&facts, &grammar.entries));
            let calling = self.calling(&partition, &facts, &ahead);
            let (cores, firsts) = cores::build(&grammar, &facts, &calling, &shortest, &descent.starts, MOST_STATES)?;
            let follows = descent.starts.iter().map(|&rule| descent.follow(rule).clone());
            let merged = Automaton::merged(cores, firsts.into_iter().zip(follows).into_vec(), &facts);
            let judge = Judge { grammar: &grammar, facts: &facts, declared: self.declared, automaton: &merged };
            let sways = merged.trace_back(judge.swaying(), &facts);
            if partition.take_in_callers(&descent, &needs_of_callers(&merged, &sways, &descent, &ahead)) {
                continue;
            }
            let automaton = merged.split(&sways, &facts, MOST_STATES)?;
            let judge = Judge { grammar: &grammar, facts: &facts, declared: self.declared, automaton: &automaton };
            let mut verdicts = judge.verdicts();
            if rounds_left > 0 && self.write_out_conflicts(&mut grammar, &facts, &verdicts) {
                (facts, rounds_left) = (Facts::new(&grammar, &self.declared.all), rounds_left - 1);
                continue;
            }
            if remedies == Remedies::All {
                second_look::look_again(&mut verdicts.rows, &automaton, &grammar, &facts);
            }
            if ahead.learn(&verdicts.rows, &grammar, &facts) {
                continue;
            }
            let Verdicts { rows, used, .. } = verdicts;
            let ascents = grammar.rules.ids().filter_map(|rule| Some((rule, partition.reason(rule)?))).into_vec();
            return Some(LrParser { grammar, facts, shortest, automaton, rows, starts: descent.starts, used, ascents });
        }
    }

    fn calling(&self, partition: &Partition, facts: &Facts, ahead: &ReadAhead) -> Calling {
        // A rule that can go on with a `greedy` terminal does so in any caller, unless levels have a say.
        let always_read = self.declared.greedy.without(&self.declared.levelled);
        let callee = |rule: RuleId| {
            let mut callee = partition.callee(rule, facts)?;
            callee.open_end = callee.open_end.without(&always_read);
            callee.open_end.add(&ahead.after[rule]);
            Some(callee)
        };
        Calling { rules: self.base.rules.ids().map(callee).collect(), never_at: ahead.terminals.clone() }
    }

    /// Writes out the rules whose ends are in conflict, and says whether there were any.
    ///
    /// A rule stays if a declaration has settled where it ends, since the declaration would lose its hold.
    fn write_out_conflicts(&self, grammar: &mut plain::Grammar, facts: &Facts, verdicts: &Verdicts) -> bool {
        let mut rules = Vec::new();
        for cell in verdicts.rows.iter().flatten() {
            if let Move::Conflict { ending, .. } = &cell.action
                && !write_out::has_duplicates(grammar, ending)
            {
                rules.extend(ending.iter().filter(|&&item| !grammar.is_call(item)).map(|&item| grammar.of(item).rule));
            }
        }
        sort_and_dedup(&mut rules);
        let mut changed = false;
        for rule in rules {
            // A rule that has changed in this round waits for the next.
            let Some(bans) = write_out::greedy_bans(grammar, rule, facts, self.declared) else { continue };
            let keeps_its_meaning = verdicts.settled.iter().all(|settled| {
                let own = grammar.rules[rule].iter().position(|&id| id == settled.alternative);
                own.is_none_or(|at| settled.is_outread && bans[at].contains(settled.terminal))
            });
            if keeps_its_meaning && !grammar.mentions_itself(rule) {
                changed |= write_out::write_out(grammar, rule, &bans);
            }
        }
        changed
    }
}

/// For each start, the terminals in front of which it cannot be called from a descending rule.
fn needs_of_callers(
    automaton: &Automaton,
    sways: &IndexVec<lookahead::StateId, lookahead::Slots>,
    descent: &Descent,
    ahead: &ReadAhead,
) -> Vec<TerminalSet> {
    let needs = |(at, &rule): (usize, &RuleId)| {
        let mut terminals = automaton.swayed_by_caller(at, sways);
        terminals.add(&ahead.after[rule]);
        terminals
    };
    descent.starts.iter().enumerate().map(needs).into_vec()
}

/// The `$not`s that ban a terminal which could otherwise come next.
fn used_guards(
    grammar: &plain::Grammar,
    lowered: &lowered::Grammar,
    declared: &Declarations,
) -> Vec<(lowered::ProductionId, usize)> {
    if lowered.productions.iter().all(|production| production.guards.is_empty()) {
        return Vec::new();
    }
    let mut unguarded = grammar.clone();
    unguarded.alternatives.iter_mut().flat_map(|own| &mut own.gaps).for_each(|gap| gap.banned = TerminalSet::default());
    let (facts, mut used) = (Facts::new(&unguarded, &declared.all), Vec::new());
    for (alternative, origin) in grammar.in_use().filter_map(|(id, own)| Some((id, own.origin?))) {
        let next = |guard: &lowered::Guard| facts.reach(grammar, Item { alternative, dot: guard.before });
        let banning = lowered.productions[origin].guards.iter().filter(|guard| next(guard).meets(&guard.terminals));
        used.extend(banning.map(|guard| (origin, guard.before)));
    }
    used
}

/// Where a second look reads a terminal ahead. No call can begin or return while one is.
struct ReadAhead {
    terminals: TerminalSet,
    /// The terminals that may be read before each rule has ended.
    after: IndexVec<RuleId, TerminalSet>,
}

impl ReadAhead {
    /// Takes in the second looks of `rows`, and says whether any was new.
    fn learn(&mut self, rows: &Rows, grammar: &plain::Grammar, facts: &Facts) -> bool {
        let mut is_new = false;
        for cell in rows.iter().flatten() {
            let Move::SecondLook(look) = &cell.action else { continue };
            let ended = grammar.of(look.ending).rule;
            if !self.after[ended].contains(look.terminal) {
                is_new = true;
                self.terminals.insert(look.terminal);
                let ends_late = reachable(&facts.ends, [ended]);
                ends_late.ids().filter(|&rule| ends_late[rule]).for_each(|rule| self.after[rule].insert(look.terminal));
            }
        }
        is_new
    }
}

impl LrParser {
    /// The cells that nothing has settled.
    pub fn conflicts(&self) -> impl Iterator<Item = (lookahead::StateId, &settle::Cell)> {
        let cells = self.rows.entries().flat_map(|(state, row)| row.iter().map(move |cell| (state, cell)));
        cells.filter(|(_, cell)| matches!(cell.action, Move::Conflict { .. }))
    }

    /// When the actions run, and which cannot run when they must.
    pub fn timing<'a>(&'a self, late: Late<'a>) -> Timing<'a> {
        Timing::new(&self.grammar, &self.facts, late, &self.automaton, &self.rows)
    }

    /// Adds the rules of a parser without conflicts to the factored `states`.
    pub fn write(&self, timing: &Timing, states: &mut States) -> Tags {
        let LrParser { grammar, facts, shortest, automaton, rows, .. } = self;
        let (nesting, progress) = (nesting::Nesting::new(grammar, facts), Default::default());
        rows::Writer { grammar, facts, automaton, rows, timing, shortest, nesting, states, progress }
            .write(&self.starts)
    }
}

/// Why ascent does not take a grammar.
pub struct Refusal {
    pub parser: LrParser,
    pub blocked: Vec<Blocked>,
}
