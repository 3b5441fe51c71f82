//! Factors the base grammar, as the subset construction does an automaton.
//!
//! A state is a set of readings, memoised so that loops close. Readings that can begin alike form a group, and a group
//! reads on for as long as all its readings want the same symbol; where they do not, the outermost rule is replaced by
//! its alternatives. A rule whose open end meets what follows it is replaced likewise. The open ends come from the
//! result, so the whole is repeated until they stop growing.
//!
//! `groups` and `choice` are that construction. `greedy`, `loops`, `agendas` and `budget` each add one thing to it.

mod agendas;
mod budget;
mod choice;
mod failure;
mod greedy;
mod groups;
mod loops;
mod reading;

pub use failure::Conflict;

use std::collections::HashMap;

use super::base::{self, Sets};
use super::late::Late;
use super::sequences::{Sequence, Sequences};
use super::states::{Choice, OpenEnd, State, States, open_ends, state_of};
use crate::graph::{Components, reachable};
use crate::index::IndexVec;
use crate::lean::{Gather, sort};
use crate::rewritten::{Reason, RuleId};
use crate::terminal_set::TerminalSet;
use agendas::Agendas;
use budget::Budget;
use failure::Failure;
use greedy::Greedy;

pub struct Factored {
    /// The state of a rule that failed has that rule's productions as they stand.
    pub states: States,
    /// One for each rule that failed.
    pub conflicts: Vec<Conflict>,
    pub greedy_used: TerminalSet,
    pub open: IndexVec<base::RuleId, OpenEnd>,
}

pub fn factor(late: Late, greedy: TerminalSet) -> Factored {
    let grammar = late.grammar;
    let (sets, calls) = (Sets::new(grammar), grammar.calls());
    let (live, cycles) = (reachable(&calls, grammar.entries.iter().copied()), Components::new(&calls));
    let callees_first = cycles.members.iter().flat_map(|members| members.iter().rev()).filter(|&&rule| live[rule]);
    let recurs = |(id, callees): (_, &Vec<_>)| callees.iter().any(|&callee| cycles.together(id, callee));
    let method = |rule: &base::Rule| match rule.must_ascend {
        Some(reason) => Method::Failed(reason),
        None if rule.uses_agenda => Method::Agenda,
        None => Method::Plain,
    };
    let mut factoring = Factoring {
        late,
        sequences: Sequences::new(grammar, &sets),
        rank: sets.left.of,
        recurs: calls.entries().map(recurs).collect(),
        open: grammar.rules.map(|_| OpenEnd::default()),
        method: grammar.rules.map(method),
        greedy: Greedy::new(greedy, grammar, &calls),
        agendas: Agendas::default(),
        budget: Budget::new(grammar),
        states: States::default(),
        conflicts: Vec::new(),
        memo: HashMap::new(),
        made: Vec::new(),
        calls: Vec::new(),
    };
    loop {
        factoring.start_round();
        callees_first.clone().for_each(|&rule| factoring.root(rule));
        if !factoring.learn_open_ends() {
            let Factoring { states, conflicts, greedy, open, .. } = factoring;
            return Factored { states, conflicts, greedy_used: greedy.used, open };
        }
    }
}

/// How a base rule is factored.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Plain,
    Agenda,
    Failed(Reason),
}

struct Factoring<'g> {
    late: Late<'g>,
    sequences: Sequences,
    /// A rule ranks above all those that can begin it.
    rank: IndexVec<base::RuleId, usize>,
    /// Whether each rule can hold itself.
    recurs: IndexVec<base::RuleId, bool>,
    open: IndexVec<base::RuleId, OpenEnd>,
    method: IndexVec<base::RuleId, Method>,
    greedy: Greedy,
    agendas: Agendas,
    budget: Budget,
    states: States,
    conflicts: Vec<Conflict>,
    /// The state for each set of remainders. A remainder is all that a reading has pending and has yet to read.
    memo: HashMap<Vec<Sequence>, RuleId>,
    /// The states that the rule at hand has made so far, with their remainders.
    made: Vec<(RuleId, Vec<Sequence>)>,
    /// Each rule that was called as it is, and what followed it.
    calls: Vec<(base::RuleId, Sequence)>,
}

impl Factoring<'_> {
    fn start_round(&mut self) {
        self.states = self.late.grammar.rules.ids().map(|rule| State::new(rule, None)).collect();
        self.budget.start_round();
        self.memo.clear();
        self.calls.clear();
        self.agendas.called.clear();
    }

    /// Takes in the open ends of this round, and says whether they call for another.
    fn learn_open_ends(&mut self) -> bool {
        let mut grew = self.open.map(|_| false);
        for (rule, found) in open_ends(&self.states, self.late.grammar).entries() {
            grew[rule] = self.open[rule].all.add(&found.all) | self.open[rule].plain.add(&found.plain);
        }
        let matters = |&(rule, rest): &(base::RuleId, Sequence)| {
            let after = &self.sequences.cells[rest].begins;
            grew[rule] && (self.open[rule].all.meets(&after.plain) || self.open[rule].all.meets(&after.operators))
        };
        self.calls.iter().any(matters)
    }

    /// Factors one base rule, and then the twins that this called for.
    fn root(&mut self, rule: base::RuleId) {
        let mut next = Some(rule);
        while let Some(rule) = next {
            let productions = self.late.grammar.rules[rule].productions.iter();
            let own =
                productions.map(|production| self.sequences.join(&production.symbols, Sequence::EMPTY)).into_vec();
            if let Err(conflict) = self.try_methods(rule, &own) {
                self.method[rule] = Method::Failed(conflict.reason);
                let choices = own.iter().map(|&sequence| Choice::unfactored(sequence, &self.sequences, self.late));
                self.states[state_of(rule)].choices = choices.into_vec();
                if self.conflicts.iter().all(|known| known.rule != rule) {
                    self.conflicts.push(conflict);
                }
            }
            next = self.agendas.called.iter().copied().find(|&twin| self.states[state_of(twin)].choices.is_empty());
        }
    }

    /// Factors a rule that has the productions `own`, with agendas only if it cannot do without.
    fn try_methods(&mut self, rule: base::RuleId, own: &[Sequence]) -> Result<(), Conflict> {
        if let Method::Failed(reason) = self.method[rule] {
            return Err(Conflict { rule, reason, alike: Vec::new(), read: Vec::new(), readings: Vec::new() });
        }
        // Once other conflicts have used up the budget, running out says nothing about this rule.
        let is_starved = self.budget.is_starved() && !self.conflicts.is_empty();
        let Err(conflict) = self.attempt(rule, own) else { return Ok(()) };
        let has_grown = conflict.reason == Reason::StayAlike && !is_starved;
        if self.method[rule] == Method::Agenda || !self.agendas.could_help || !has_grown {
            return Err(conflict);
        }
        self.method[rule] = Method::Agenda;
        self.attempt(rule, own).map_err(|_| conflict)
    }

    /// Factors a rule and all the new states that it leads to, nearest first so that a conflict is a short one.
    fn attempt(&mut self, rule: base::RuleId, own: &[Sequence]) -> Result<(), Conflict> {
        self.budget.start_rule(&self.late.grammar.rules[rule]);
        self.agendas.start_rule(self.method[rule] == Method::Agenda);
        let (first_new, twins_before) = (self.states.next_id(), self.agendas.called.len());
        self.made = vec![(state_of(rule), own.to_vec())];
        let mut done = 0;
        while let Some((state, remainders)) = self.made.get(done).cloned() {
            if let Err(failure) = self.state(state, &remainders) {
                let conflict = self.conflict(state, failure);
                self.budget.end_rule(true);
                self.states.truncate(first_new);
                self.states[state_of(rule)].choices.clear();
                self.agendas.called.truncate(twins_before);
                for (_, remainders) in &self.made[1..] {
                    self.memo.remove(&sorted(remainders));
                }
                return Err(conflict);
            }
            done += 1;
        }
        self.budget.end_rule(false);
        Ok(())
    }
}

fn sorted(remainders: &[Sequence]) -> Vec<Sequence> {
    let mut key = remainders.to_vec();
    sort(&mut key);
    key
}
