//! Factors the base grammar, as the subset construction does an automaton.
//!
//! A state is a set of readings, memoised so that loops close. Readings that can begin alike form a group, and a group
//! reads on for as long as all its readings want the same symbol; where they do not, the outermost rule is replaced by
//! its alternatives. A rule whose open end meets what follows it is replaced likewise. The open ends come from the
//! result, so the whole is repeated until they stop growing.

mod budget;
mod choice;
mod failure;
mod state;

use std::collections::HashMap;

use super::base::{self, Grammar, Sets, Symbol};
use super::candidate::{Candidate, Runner};
use super::effects::Effects;
use super::sequences::{Sequence, Sequences};
use super::states::{Choice, OpenEnd, State, States, open_ends, state_of};
use super::{Cause, Conflict};
use crate::graph::{Components, close_sets, reachable};
use crate::index::IndexVec;
use crate::lean::{Gather, sort};
use crate::rewritten::RuleId;
use crate::terminal_set::TerminalSet;
use budget::Budget;
use failure::Failure;

#[derive(Default)]
pub struct Factored {
    pub states: States,
    pub conflicts: Vec<Conflict>,
    pub greedy_used: TerminalSet,
    pub open: IndexVec<base::RuleId, OpenEnd>,
    pub work: usize,
}

pub fn factor(grammar: &Grammar, effects: &Effects, greedy: TerminalSet) -> Factored {
    let (sets, calls) = (Sets::new(grammar), grammar.calls());
    let (live, cycles) = (reachable(&calls, grammar.entries.iter().copied()), Components::new(&calls));
    let callees_first = cycles.members.iter().flat_map(|members| members.iter().rev()).filter(|&&rule| live[rule]);
    let mut terminals = grammar.rules.map(|rule| {
        let symbols = rule.productions.iter().flat_map(|production| &production.symbols);
        symbols
            .filter_map(|symbol| if let Symbol::Terminal(terminal) = *symbol { Some(terminal) } else { None })
            .collect()
    });
    close_sets(&calls, &mut terminals);
    let mut factoring = Factoring {
        runner: Runner { grammar, effects },
        sequences: Sequences::new(grammar, &sets),
        rank: sets.left.of,
        recurs: calls
            .entries()
            .map(|(id, callees)| callees.iter().any(|&callee| cycles.together(id, callee)))
            .collect(),
        holds_greedy: terminals.map(|terminals| terminals.meets(&greedy)),
        greedy,
        open: grammar.rules.map(|_| OpenEnd::default()),
        method: grammar.rules.map(|rule| if rule.uses_agenda { Method::Agenda } else { Method::Plain }),
        wants_agenda: false,
        twins: Vec::new(),
        budget: Budget::new(grammar),
        out: Factored::default(),
        memo: HashMap::new(),
        readings: Vec::new(),
        calls: Vec::new(),
    };
    loop {
        factoring.start_round();
        callees_first.clone().for_each(|&rule| factoring.root(rule));
        if !factoring.learn_open_ends() {
            return Factored { open: factoring.open, work: factoring.budget.spent, ..factoring.out };
        }
    }
}

/// How a base rule is factored.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Plain,
    Agenda,
    Failed,
}

struct Factoring<'g> {
    runner: Runner<'g>,
    sequences: Sequences,
    /// A rule ranks above all those that can begin it.
    rank: IndexVec<base::RuleId, usize>,
    /// Whether each rule can hold itself.
    recurs: IndexVec<base::RuleId, bool>,
    greedy: TerminalSet,
    open: IndexVec<base::RuleId, OpenEnd>,
    method: IndexVec<base::RuleId, Method>,
    /// Whether each rule can read a `greedy` terminal at all.
    holds_greedy: IndexVec<base::RuleId, bool>,
    /// Whether the rule at hand has merged a rule that has an agenda twin.
    wants_agenda: bool,
    /// The agenda twins in use.
    twins: Vec<base::RuleId>,
    budget: Budget,
    out: Factored,
    memo: HashMap<Vec<Sequence>, RuleId>,
    /// The readings of the states that the rule at hand has made so far.
    readings: Vec<(RuleId, Vec<Sequence>)>,
    /// Each rule that was called as it is, and what followed it.
    calls: Vec<(base::RuleId, Sequence)>,
}

impl Factoring<'_> {
    fn start_round(&mut self) {
        self.out.states = self.runner.grammar.rules.ids().map(|rule| State::new(rule, None)).collect();
        self.budget.start_round();
        self.memo.clear();
        self.calls.clear();
        self.twins.clear();
    }

    /// Takes in the open ends of this round, and says whether they call for another.
    fn learn_open_ends(&mut self) -> bool {
        let mut grew = self.open.map(|_| false);
        for (rule, found) in open_ends(&self.out.states, self.runner.grammar).entries() {
            grew[rule] = self.open[rule].all.add(&found.all) | self.open[rule].plain.add(&found.plain);
        }
        let matters = |&(rule, rest): &(base::RuleId, Sequence)| {
            let after = &self.sequences.cells[rest].begins;
            grew[rule] && (self.open[rule].all.meets(&after.plain) || self.open[rule].all.meets(&after.operators))
        };
        self.calls.iter().any(matters)
    }

    /// Factors one base rule, with agendas only if it cannot do without, and then the twins that this called for.
    fn root(&mut self, rule: base::RuleId) {
        let mut pending = vec![rule];
        while let Some(rule) = pending.pop() {
            let productions = &self.runner.grammar.rules[rule].productions;
            let own = productions
                .iter()
                .map(|production| self.sequences.join(&production.symbols, Sequence::EMPTY))
                .into_vec();
            if self.method[rule] != Method::Failed
                && let Err(conflict) = self.attempt(rule, &own)
            {
                let retry = self.method[rule] == Method::Plain
                    && self.wants_agenda
                    && conflict.as_ref().is_some_and(|conflict| conflict.cause == Cause::Budget);
                self.method[rule] = Method::Agenda;
                if !retry || self.attempt(rule, &own).is_err() {
                    self.method[rule] = Method::Failed;
                    self.out.conflicts.extend(conflict);
                }
            }
            if self.method[rule] == Method::Failed {
                let choices = own.iter().map(|&sequence| Choice::unfactored(sequence, &self.sequences, self.runner));
                self.out.states[state_of(rule)].choices = choices.into_vec();
            }
            if pending.is_empty() {
                pending.extend(self.twins.iter().find(|&&twin| self.out.states[state_of(twin)].choices.is_empty()));
            }
        }
    }

    /// Factors a rule and all the new states that it leads to, nearest first so that a conflict is a short one.
    fn attempt(&mut self, rule: base::RuleId, own: &[Sequence]) -> Result<(), Option<Conflict>> {
        self.budget.start_rule(&self.runner.grammar.rules[rule]);
        let (first_new, twins) = (self.out.states.next_id(), self.twins.len());
        // Once other conflicts have used up the budget, running out says nothing about this rule.
        let starved = self.budget.is_starved() && !self.out.conflicts.is_empty();
        (self.readings, self.wants_agenda) = (vec![(state_of(rule), own.to_vec())], false);
        let (mut at, mut result) = (0, Ok(()));
        while let Some((state, readings)) = self.readings.get(at).filter(|_| result.is_ok()).cloned() {
            result = self.state(state, &readings).map_err(|(cause, candidates)| {
                cause
                    .filter(|&cause| cause != Cause::Budget || !starved)
                    .map(|cause| self.conflict(state, cause, &candidates))
            });
            at += 1;
        }
        self.budget.end_rule(result.is_err());
        if result.is_err() {
            self.out.states.truncate(first_new);
            self.out.states[state_of(rule)].choices.clear();
            self.twins.truncate(twins);
            self.readings[1..].iter().for_each(|(_, readings)| _ = self.memo.remove(&sorted(readings)));
        }
        result
    }

    fn lead(&self, candidate: &Candidate) -> Option<Symbol> {
        self.sequences.cells[candidate.rest].split.map(|(lead, _)| lead)
    }

    fn after_lead(&self, candidate: &Candidate) -> Sequence {
        self.sequences.cells[candidate.rest].split.map_or(Sequence::EMPTY, |(_, rest)| rest)
    }
}

fn sorted(readings: &[Sequence]) -> Vec<Sequence> {
    let mut key = readings.to_vec();
    sort(&mut key);
    key
}
