//! Sorts the readings of one state into groups that begin differently, and that each want one symbol next.

use super::{Factoring, Failure, Method};
use crate::lean::{Gather, sort, sort_by_key};
use crate::rewrite::Cause;
use crate::rewrite::base::{self, Kind, Symbol};
use crate::rewrite::candidate::Candidate;
use crate::rewrite::sequences::Sequence;
use crate::rewritten::RuleId;
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// A leading rule that is to be replaced by its alternatives.
struct Replacement {
    rule: base::RuleId,
    /// Whether that is to merge it with what follows it.
    merges: bool,
    /// The terminals at which it has no rival, and is still called. Replacing it there too could go on for ever, as
    /// it would at each `(` in `E -> ( id ) => E | ( E ) | id`.
    uncontested: TerminalSet,
}

impl Factoring<'_> {
    pub(super) fn state(&mut self, id: RuleId, readings: &[Sequence]) -> Result<(), Failure> {
        let mut candidates = readings.iter().map(|&reading| Candidate::new(reading, &self.sequences)).into_vec();
        let leads =
            base::rules_in(&candidates.iter().filter_map(|candidate| self.lead(candidate)).into_vec()).into_vec();
        self.out.states[id].leads = leads;
        let groups = self.separate(id, &mut candidates)?;
        for group in groups {
            let choice = self.choice(id, group.iter().map(|&at| candidates[at].clone()).into_vec())?;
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

    /// Replaces leading rules until each group can read on, and gives the groups.
    fn separate(&mut self, id: RuleId, candidates: &mut Vec<Candidate>) -> Result<Vec<Vec<usize>>, Failure> {
        loop {
            self.spend(candidates)?;
            self.apply_greedy(candidates);
            self.sift(id, candidates)?;
            let groups = overlapping(candidates);
            let (mut replacements, mut group_of) = (Vec::new(), vec![0; candidates.len()]);
            for group in &groups {
                group.iter().for_each(|&at| group_of[at] = replacements.len());
                replacements.push(self.replacement(&group.iter().map(|&at| &candidates[at]).into_vec())?);
            }
            if replacements.iter().all(Option::is_none) {
                return Ok(groups);
            }
            for (candidate, group) in std::mem::take(candidates).into_iter().zip(group_of) {
                match &replacements[group] {
                    Some(replacement) if self.lead(&candidate) == Some(Symbol::Rule(replacement.rule)) => {
                        self.replace(candidate, replacement, candidates);
                    }
                    _ => candidates.push(candidate),
                }
            }
        }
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
                candidate.ban(&taken);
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
        let ending = candidates.iter().filter(|candidate| cells[candidate.rest].begins.nullable).into_vec();
        if ending.len() > 1 { Err((Some(Cause::BothEnd), ending.into_iter().cloned().into_vec())) } else { Ok(()) }
    }

    /// What to replace before `group` can read on.
    fn replacement(&self, group: &[&Candidate]) -> Result<Option<Replacement>, Failure> {
        let leads = group.iter().filter_map(|candidate| self.lead(candidate)).into_vec();
        let failure = |cause| Err((cause, group.iter().map(|&candidate| candidate.clone()).into_vec()));
        let Some(rule) = base::rules_in(&leads).max_by_key(|&rule| self.rank[rule]) else {
            // After `EOF` there is nothing more to tell readings apart by.
            let ends = group.len() > 1 && leads[0] == Symbol::Terminal(TerminalId::EOF);
            return if ends { failure(Some(Cause::BothEnd)) } else { Ok(None) };
        };
        let own = &self.runner.grammar.rules[rule];
        let refuses = own.productions.iter().any(|production| production.symbols.last() == Some(&Symbol::Dead));
        if !refuses && self.common_lead(group).is_some() {
            return Ok(None);
        }
        if self.method[rule] == Method::Failed {
            return failure(None);
        }
        let (led, rivals): (Vec<&Candidate>, Vec<_>) =
            group.iter().partition(|candidate| self.lead(candidate) == Some(Symbol::Rule(rule)));
        let mut uncontested = TerminalSet::default();
        let can_end = led.iter().any(|candidate| self.sequences.cells[candidate.rest].begins.nullable);
        if self.recurs[rule] && !can_end && own.kind != Kind::Operators && self.common_lead(&led).is_some() {
            let free = self.sequences.rules[rule].all().and(&led[0].first);
            uncontested = rivals.iter().fold(free, |free, rival| free.without(&rival.first));
        }
        Ok(Some(Replacement { rule, merges: !self.can_call(rule, &led), uncontested }))
    }

    /// The symbol that all of `group` can read next, as it is.
    pub(super) fn common_lead(&self, group: &[&Candidate]) -> Option<Symbol> {
        let lead = self.lead(group[0]).filter(|&lead| group.iter().all(|other| self.lead(other) == Some(lead)))?;
        let can_read = match lead {
            Symbol::Rule(rule) => {
                self.can_call(rule, group)
                    && (group.len() == 1 || (self.runner.can_pass(group, rule) && self.are_equally_free(group)))
            }
            _ => group.len() == 1 || lead != Symbol::Terminal(TerminalId::EOF),
        };
        can_read.then_some(lead)
    }

    /// Whether none of `group` is kept from a terminal that another may read. Reading on together would lift that.
    fn are_equally_free(&self, group: &[&Candidate]) -> bool {
        let restricted =
            group.iter().filter(|candidate| !candidate.banned.is_empty() || !candidate.declined.is_empty());
        restricted.into_iter().all(|candidate| {
            let lost = self.sequences.cells[candidate.rest].begins.all().without(&candidate.first);
            group.iter().all(|other| !other.first.meets(&lost))
        })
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

    /// Adds a reading for each alternative of the rule that leads `candidate`.
    fn replace(&mut self, mut candidate: Candidate, replacement: &Replacement, into: &mut Vec<Candidate>) {
        let (grammar, mut rule, mut rest) = (self.runner.grammar, replacement.rule, self.after_lead(&candidate));
        if !replacement.uncontested.is_empty() {
            let mut caller = candidate.clone();
            caller.ban(&candidate.first.without(&replacement.uncontested));
            into.push(caller);
            candidate.ban(&replacement.uncontested);
        }
        if self.holds_greedy[rule] && !matches!(self.sequences.cells[rest].split, None | Some((Symbol::Exit, _))) {
            rest = self.sequences.join(&[Symbol::Exit], rest);
        }
        let twin = grammar.rules[rule].agenda_twin.filter(|_| replacement.merges);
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
}

/// The positions of the `candidates`, in groups such that no two groups can begin alike.
fn overlapping(candidates: &[Candidate]) -> Vec<Vec<usize>> {
    let (mut groups, mut seen) = (Vec::<(TerminalSet, Vec<usize>)>::new(), TerminalSet::default());
    for (at, candidate) in candidates.iter().enumerate() {
        let (mut first, mut members) = (candidate.first.clone(), vec![at]);
        if seen.meets(&first) {
            for (theirs, mut others) in groups.extract_if(.., |(theirs, _)| theirs.meets(&candidate.first)) {
                first.add(&theirs);
                // Moving the shorter keeps a group of thousands from taking quadratic time.
                if others.len() > members.len() {
                    std::mem::swap(&mut members, &mut others);
                }
                members.extend(others);
            }
        }
        seen.add(&first);
        groups.push((first, members));
    }
    groups.iter_mut().for_each(|(_, members)| sort(members));
    sort_by_key(&mut groups, |(_, members)| members[0]);
    groups.into_iter().map(|(_, members)| members).into_vec()
}
