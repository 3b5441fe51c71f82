//! Factors the base grammar, as the subset construction does an automaton.
//!
//! A state is a set of readings, memoised so that loops close. Readings that can begin alike form a group, and a group
//! reads on for as long as all its readings want the same symbol; where they do not, the outermost rule is replaced by
//! its alternatives. A rule whose open end meets what follows it is replaced likewise. The open ends come from the
//! result, so the whole is repeated until they stop growing.

use std::collections::HashMap;

use super::base::{self, Grammar, Kind, Sets, Symbol};
use super::candidate::{Candidate, Runner};
use super::effects::Effects;
use super::sequences::{Sequence, Sequences};
use super::states::{Choice, OpenEnd, State, States, open_ends, read_step, state_of};
use super::{Cause, Conflict};
use crate::graph::{Components, close_sets, reachable};
use crate::index::{Id, IndexVec};
use crate::rewritten::{RuleId, Step};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// How many symbols a reading may hold beyond those of the longest production.
const MOST_GROWTH: usize = 200;
/// How many symbols factoring may handle for one rule, beyond [`WORK_PER_SYMBOL`] for each of the rule's own.
const WORK_PER_RULE: usize = 100_000;
const WORK_PER_SYMBOL: usize = 50;
/// How many times [`WORK_PER_RULE`] it may spend on the whole grammar.
const COSTLY_RULES: usize = 3;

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
    let live = reachable(&calls, grammar.entries.iter().copied());
    let callees_first: Vec<_> = Components::new(&calls)
        .members
        .into_iter()
        .flat_map(|members| members.into_iter().rev())
        .filter(|&rule| live[rule])
        .collect();
    let mut terminals = grammar.rules.map(|rule| {
        let symbols = rule.productions.iter().flat_map(|production| &production.symbols);
        symbols
            .filter_map(|symbol| if let Symbol::Terminal(terminal) = *symbol { Some(terminal) } else { None })
            .collect()
    });
    close_sets(&calls, &mut terminals);
    let holds_greedy = terminals.map(|terminals| terminals.meets(&greedy));
    let lengths = || grammar.rules.iter().flat_map(|rule| &rule.productions).map(|production| production.symbols.len());
    let mut factoring = Factoring {
        runner: Runner { grammar, effects },
        sequences: Sequences::new(grammar, &sets),
        rank: sets.left.of,
        greedy,
        open: grammar.rules.map(|_| OpenEnd::default()),
        method: grammar.rules.map(|rule| if rule.uses_agenda { Method::Agenda } else { Method::Plain }),
        holds_greedy,
        wants_agenda: false,
        twins: Vec::new(),
        longest: lengths().max().unwrap_or(0) + MOST_GROWTH,
        spare_work: COSTLY_RULES * WORK_PER_RULE + WORK_PER_SYMBOL * lengths().sum::<usize>(),
        work: 0,
        out: Factored::default(),
        memo: HashMap::new(),
        readings: Vec::new(),
        calls: Vec::new(),
    };
    loop {
        factoring.start_round();
        callees_first.iter().for_each(|&rule| factoring.root(rule));
        if !factoring.learn_open_ends() {
            return Factored { open: factoring.open, ..factoring.out };
        }
    }
}

/// Why a rule could not be factored. With no cause, it holds another rule whose conflict is known.
type Failure = (Option<Cause>, Vec<Candidate>);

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
    greedy: TerminalSet,
    open: IndexVec<base::RuleId, OpenEnd>,
    method: IndexVec<base::RuleId, Method>,
    /// Whether each rule can read a `greedy` terminal at all.
    holds_greedy: IndexVec<base::RuleId, bool>,
    /// Whether the rule at hand has merged a rule that has an agenda twin.
    wants_agenda: bool,
    /// The agenda twins in use.
    twins: Vec<base::RuleId>,
    longest: usize,
    spare_work: usize,
    /// What the rule at hand may still spend.
    work: usize,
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
            let own: Vec<_> = productions
                .iter()
                .map(|production| self.sequences.join(&production.symbols, Sequence::EMPTY))
                .collect();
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
                self.out.states[state_of(rule)].choices =
                    own.iter().map(|&sequence| self.unfactored(sequence)).collect();
            }
            if pending.is_empty() {
                pending.extend(self.twins.iter().find(|&&twin| self.out.states[state_of(twin)].choices.is_empty()));
            }
        }
    }

    /// Factors a rule and all the new states that it leads to, nearest first so that a conflict is a short one.
    fn attempt(&mut self, rule: base::RuleId, own: &[Sequence]) -> Result<(), Option<Conflict>> {
        let own_work =
            WORK_PER_SYMBOL * own.iter().map(|&sequence| self.sequences.cells[sequence].length + 1).sum::<usize>();
        let (allowed, first_new, twins) =
            (own_work + WORK_PER_RULE.min(self.spare_work), self.out.states.next_id(), self.twins.len());
        // Once other conflicts have used up the budget, running out says nothing about this rule.
        let starved = self.spare_work < WORK_PER_RULE && !self.out.conflicts.is_empty();
        (self.work, self.readings, self.wants_agenda) = (allowed, vec![(state_of(rule), own.to_vec())], false);
        let (mut at, mut result) = (0, Ok(()));
        while let Some((state, readings)) = self.readings.get(at).filter(|_| result.is_ok()).cloned() {
            result = self.state(state, &readings).map_err(|(cause, candidates)| {
                cause
                    .filter(|&cause| cause != Cause::Budget || !starved)
                    .map(|cause| self.conflict(state, cause, &candidates))
            });
            at += 1;
        }
        self.out.work += allowed - self.work;
        self.spare_work = self.spare_work.saturating_sub((allowed - self.work).saturating_sub(own_work));
        if result.is_err() {
            self.out.states.truncate(first_new);
            self.out.states[state_of(rule)].choices.clear();
            self.twins.truncate(twins);
            self.readings[1..].iter().for_each(|(_, readings)| _ = self.memo.remove(&sorted(readings)));
        }
        result
    }

    fn state(&mut self, id: RuleId, readings: &[Sequence]) -> Result<(), Failure> {
        let mut candidates: Vec<_> = readings.iter().map(|&reading| Candidate::new(reading, &self.sequences)).collect();
        let leads = base::rules_in(&candidates.iter().filter_map(|candidate| self.lead(candidate)).collect::<Vec<_>>())
            .collect();
        self.out.states[id].leads = leads;
        let groups = loop {
            self.spend(&candidates)?;
            self.apply_greedy(&mut candidates);
            self.sift(id, &mut candidates)?;
            let groups = overlapping(&candidates);
            let mut replace = vec![None; candidates.len()];
            for group in &groups {
                let members: Vec<&Candidate> = group.iter().map(|&at| &candidates[at]).collect();
                let replacement = self.replacement(&members)?;
                for &at in group {
                    replace[at] =
                        replacement.filter(|&(rule, _)| self.lead(&candidates[at]) == Some(Symbol::Rule(rule)));
                }
            }
            if replace.iter().all(Option::is_none) {
                break groups;
            }
            for (candidate, replacement) in std::mem::take(&mut candidates).into_iter().zip(replace) {
                match replacement {
                    Some((rule, merges)) => self.expand(&candidate, rule, merges, &mut candidates),
                    None => candidates.push(candidate),
                }
            }
        };
        for group in groups {
            let choice = self.choice(id, group.iter().map(|&at| candidates[at].clone()).collect())?;
            let state = &mut self.out.states[id];
            state.refused = state.refused.without(&choice.first);
            state.choices.push(choice);
        }
        for candidate in &candidates {
            let cell = &self.sequences.cells[candidate.rest];
            if cell.bounded || !candidate.is_operator {
                self.out.states[id].plain.add(&if cell.bounded {
                    candidate.first.clone()
                } else {
                    candidate.first.and(&cell.begins.plain)
                });
            }
        }
        Ok(())
    }

    /// Keeps a reading that has left a rule from reading a `greedy` terminal with which another continues that rule.
    fn apply_greedy(&mut self, candidates: &mut [Candidate]) {
        for at in 0..candidates.len() {
            for exit in std::mem::take(&mut candidates[at].exits) {
                let mut taken = TerminalSet::default();
                candidates
                    .iter()
                    .for_each(|rival| _ = taken.add(&self.sequences.first_before(rival.rest, exit).and(&self.greedy)));
                let candidate = &mut candidates[at];
                self.out.greedy_used.add(&taken.and(&candidate.first));
                candidate.first = candidate.first.without(&taken);
                candidate.banned.add(&taken);
            }
        }
    }

    /// Removes the readings that cannot go on, and fails if two can end.
    fn sift(&mut self, id: RuleId, candidates: &mut Vec<Candidate>) -> Result<(), Failure> {
        let (cells, state) = (&self.sequences.cells, &mut self.out.states[id]);
        candidates.retain(|candidate| {
            let cell = &cells[candidate.rest];
            let is_refusal = cell.split.is_some_and(|(_, after)| matches!(cells[after].split, Some((Symbol::Dead, _))));
            if is_refusal {
                state.refused.add(&candidate.first);
                _ = cell.bounded && state.plain.add(&candidate.first);
            }
            !is_refusal && (cell.begins.nullable || !candidate.first.is_empty())
        });
        let ending: Vec<_> = candidates.iter().filter(|candidate| cells[candidate.rest].begins.nullable).collect();
        if ending.len() > 1 { Err((Some(Cause::BothEnd), ending.into_iter().cloned().collect())) } else { Ok(()) }
    }

    /// The rule to replace before `group` can read on, and whether that is to merge it with what follows.
    fn replacement(&mut self, group: &[&Candidate]) -> Result<Option<(base::RuleId, bool)>, Failure> {
        let leads: Vec<_> = group.iter().filter_map(|candidate| self.lead(candidate)).collect();
        let outermost = base::rules_in(&leads).max_by_key(|&rule| self.rank[rule]);
        let refuses = |rule: base::RuleId| {
            self.runner.grammar.rules[rule]
                .productions
                .iter()
                .any(|production| production.symbols.last() == Some(&Symbol::Dead))
        };
        let failure = |cause| Err((cause, group.iter().map(|&candidate| candidate.clone()).collect()));
        match outermost {
            // After `EOF` there is nothing more to tell readings apart by.
            None if group.len() > 1 && leads[0] == Symbol::Terminal(TerminalId::EOF) => failure(Some(Cause::BothEnd)),
            None => Ok(None),
            Some(rule) if !refuses(rule) && self.common_lead(group).is_some() => Ok(None),
            Some(rule) if self.method[rule] == Method::Failed => failure(None),
            Some(rule) => {
                let led: Vec<_> = group
                    .iter()
                    .copied()
                    .filter(|candidate| self.lead(candidate) == Some(Symbol::Rule(rule)))
                    .collect();
                Ok(Some((rule, !self.can_call(rule, &led))))
            }
        }
    }

    /// The symbol that all of `group` can read next, as it is.
    fn common_lead(&self, group: &[&Candidate]) -> Option<Symbol> {
        let lead = self.lead(group[0]).filter(|&lead| group.iter().all(|other| self.lead(other) == Some(lead)))?;
        let can_read = match lead {
            Symbol::Rule(rule) => self.can_call(rule, group) && (group.len() == 1 || self.runner.can_pass(group, rule)),
            _ => group.len() == 1 || lead != Symbol::Terminal(TerminalId::EOF),
        };
        can_read.then_some(lead)
    }

    /// Whether `rule`, which leads all of `group`, knows where to stop without knowing what follows it.
    fn can_call(&self, rule: base::RuleId, group: &[&Candidate]) -> bool {
        let open = &self.open[rule];
        let clashes = |ours: &TerminalSet, theirs: &TerminalSet| {
            ours.meets(theirs) && !ours.and(theirs).without(&self.greedy).is_empty()
        };
        group.iter().all(|candidate| {
            let after = &self.sequences.cells[self.after_lead(candidate)].begins;
            !clashes(&open.all, &after.plain) && !clashes(&open.plain, &after.operators)
        })
    }

    /// Adds a reading for each alternative of the `rule` that leads `candidate`.
    fn expand(&mut self, candidate: &Candidate, mut rule: base::RuleId, merges: bool, into: &mut Vec<Candidate>) {
        let (grammar, mut rest, mut candidate) = (self.runner.grammar, self.after_lead(candidate), candidate.clone());
        if self.holds_greedy[rule] && !matches!(self.sequences.cells[rest].split, None | Some((Symbol::Exit, _))) {
            rest = self.sequences.join(&[Symbol::Exit], rest);
        }
        let twin = grammar.rules[rule].agenda_twin.filter(|_| merges);
        self.wants_agenda |= twin.is_some();
        if let Some(twin) = twin.filter(|_| self.method[self.out.states[self.readings[0].0].root] == Method::Agenda) {
            candidate.pending.push(Symbol::Open);
            rest = self.sequences.join(&[Symbol::Flush(rule)], rest);
            rule = twin;
        }
        for production in &grammar.rules[rule].productions {
            let mut reading = candidate.clone();
            if grammar.rules[rule].kind == Kind::Operators && production.symbols.is_empty() {
                reading.declined.add(&self.sequences.rules[rule].operators);
            }
            reading.go_on_with(self.sequences.join(&production.symbols, rest), &self.sequences);
            into.push(reading);
        }
    }

    /// The production for a group that can read on: all that it does before it must choose again.
    fn choice(&mut self, state: RuleId, mut group: Vec<Candidate>) -> Result<Choice, Failure> {
        let mut choice = Choice::default();
        for candidate in &group {
            choice.first.add(&candidate.first);
            choice.nullable |= self.sequences.cells[candidate.rest].begins.nullable;
        }
        loop {
            group.iter_mut().for_each(|candidate| candidate.pending.retain(|symbol| !symbol.is_guard()));
            self.runner.run_common(&mut group, &mut choice.steps);
            let Some(lead) = self.lead(&group[0]) else { return Ok(choice) };
            self.read(lead, &mut group, &mut choice);
            self.spend(&group)?;
            let members: Vec<&Candidate> = group.iter().collect();
            let goes_on = match &group[..] {
                [only] => only.rest == Sequence::EMPTY || self.common_lead(&members).is_some(),
                _ => group.iter().all(|candidate| candidate.exits.is_empty()) && self.common_lead(&members).is_some(),
            };
            if !goes_on {
                self.runner.run_common(&mut group, &mut choice.steps);
                let readings: Vec<_> =
                    group.iter().map(|candidate| self.sequences.join(&candidate.pending, candidate.rest)).collect();
                choice.steps.push(Step::Call { rule: self.state_for(readings, state), nests: false });
                return Ok(choice);
            }
        }
    }

    /// Reads the symbol that leads all of `group`, ahead of whatever they still have pending.
    fn read(&mut self, lead: Symbol, group: &mut [Candidate], choice: &mut Choice) {
        let rule = base::rules_in([&lead]).next();
        let is_ahead = group.iter().any(|candidate| !candidate.pending.is_empty());
        let held = group.iter().any(|candidate| self.runner.needs_last(candidate));
        choice.steps.extend(held.then_some(Step::Hold));
        for candidate in group {
            let rest = self.after_lead(candidate);
            if let Some(rule) = rule {
                let after = &self.sequences.cells[rest];
                choice.bounded.extend(after.bounded.then_some(choice.steps.len()));
                self.calls.push((rule, rest));
                if self.runner.grammar.rules[rule].uses_agenda && !self.twins.contains(&rule) {
                    self.twins.push(rule);
                }
                if self.open[rule].all.meets(&self.greedy) {
                    self.out.greedy_used.add(&self.open[rule].all.and(&after.begins.plain));
                    self.out.greedy_used.add(&self.open[rule].plain.and(&after.begins.operators));
                }
            }
            let mut pending = std::mem::take(&mut candidate.pending);
            pending.extend(is_ahead.then_some(Symbol::Taken { rule, held }));
            *candidate = Candidate::new(rest, &self.sequences);
            candidate.pending.splice(..0, pending);
        }
        choice.steps.extend(read_step(lead));
    }

    fn state_for(&mut self, readings: Vec<Sequence>, parent: RuleId) -> RuleId {
        *self.memo.entry(sorted(&readings)).or_insert_with(|| {
            let id = self.out.states.push(State::new(self.out.states[parent].root, Some(parent)));
            self.readings.push((id, readings));
            id
        })
    }

    /// A production of a rule in conflict, as it stands.
    fn unfactored(&self, sequence: Sequence) -> Choice {
        let steps = self
            .sequences
            .symbols(sequence)
            .filter_map(|symbol| read_step(symbol).or_else(|| self.runner.step(symbol, &[])));
        let begins = &self.sequences.cells[sequence].begins;
        Choice {
            steps: steps.collect(),
            first: TerminalSet::clone(&begins.all()),
            nullable: begins.nullable,
            bounded: Vec::new(),
        }
    }

    fn spend(&mut self, candidates: &[Candidate]) -> Result<(), Failure> {
        let mut too_long = false;
        for candidate in candidates {
            too_long |= candidate.pending.len() + self.sequences.cells[candidate.rest].length > self.longest;
            self.work = self.work.saturating_sub(1 + candidate.pending.len() / 2);
        }
        if too_long || self.work == 0 { Err((Some(Cause::Budget), candidates.to_vec())) } else { Ok(()) }
    }

    fn conflict(&self, mut state: RuleId, cause: Cause, candidates: &[Candidate]) -> Conflict {
        let (states, mut read) = (&self.out.states, Vec::new());
        while let Some(parent) = states[state].parent {
            let leads_here = |choice: &&Choice| choice.steps.last() == Some(&Step::Call { rule: state, nests: false });
            let steps = states[parent].choices.iter().find(leads_here).map_or(&[][..], |choice| &choice.steps);
            read.extend(steps.iter().rev().skip(1).filter_map(|step| match *step {
                Step::Match(terminal) => Some(Symbol::Terminal(terminal)),
                Step::Call { rule, .. } => Some(Symbol::Rule(base::RuleId::new(rule.index()))),
                _ => None,
            }));
            state = parent;
        }
        read.reverse();
        let readings = candidates
            .iter()
            .map(|candidate| candidate.pending.iter().copied().chain(self.sequences.symbols(candidate.rest)).collect());
        Conflict { rule: states[state].root, cause, read, readings: readings.collect() }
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
    key.sort_unstable();
    key
}

/// The positions of the `candidates`, in groups such that no two groups can begin alike.
fn overlapping(candidates: &[Candidate]) -> Vec<Vec<usize>> {
    let (mut groups, mut seen) = (Vec::<(TerminalSet, Vec<usize>)>::new(), TerminalSet::default());
    for (at, candidate) in candidates.iter().enumerate() {
        let (mut first, mut members) = (candidate.first.clone(), vec![at]);
        if seen.meets(&first) {
            for (theirs, others) in groups.extract_if(.., |(theirs, _)| theirs.meets(&candidate.first)) {
                first.add(&theirs);
                members.extend(others);
            }
            members.sort_unstable();
        }
        seen.add(&first);
        groups.push((first, members));
    }
    groups.sort_by_key(|(_, members)| members[0]);
    groups.into_iter().map(|(_, members)| members).collect()
}
