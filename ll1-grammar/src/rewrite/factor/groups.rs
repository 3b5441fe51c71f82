//! Sorts the readings of one state into groups that begin differently, and that each want one symbol next.

use super::reading::{Reading, can_wait_for};
use super::{Factoring, Failure, Method, loops};
use crate::lean::{Gather, sort, sort_by_key};
use crate::rewrite::base::{self, Kind, Symbol};
use crate::rewrite::sequences::Sequence;
use crate::rewritten::{Reason, RuleId};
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
    /// Gives the state `id` a choice for each group of the readings that have these `remainders`.
    pub(super) fn state(&mut self, id: RuleId, remainders: &[Sequence]) -> Result<(), Failure> {
        let mut readings = remainders.iter().map(|&remainder| Reading::new(remainder, &self.sequences)).into_vec();
        self.states[id].leads = readings.iter().filter_map(|reading| reading.lead(&self.sequences)?.rule()).into_vec();
        for group in self.separate(id, &mut readings)? {
            let choice = self.choice(id, group.iter().map(|&at| readings[at].clone()).into_vec())?;
            let state = &mut self.states[id];
            state.refused = state.refused.without(&choice.first);
            state.choices.push(choice);
        }
        readings.iter().for_each(|reading| loops::note_plain(reading, &mut self.states[id], &self.sequences));
        Ok(())
    }

    /// Replaces leading rules until each group can read on, and gives the groups.
    fn separate(&mut self, id: RuleId, readings: &mut Vec<Reading>) -> Result<Vec<Vec<usize>>, Failure> {
        loop {
            self.spend(readings)?;
            self.greedy.apply(readings, &self.sequences);
            self.sift(id, readings)?;
            let groups = overlapping(readings);
            let (mut replacements, mut group_of) = (Vec::new(), vec![0; readings.len()]);
            for group in &groups {
                group.iter().for_each(|&at| group_of[at] = replacements.len());
                replacements.push(self.replacement(&group.iter().map(|&at| &readings[at]).into_vec())?);
            }
            if replacements.iter().all(Option::is_none) {
                return Ok(groups);
            }
            for (reading, group) in std::mem::take(readings).into_iter().zip(group_of) {
                match &replacements[group] {
                    Some(replacement) if reading.lead(&self.sequences) == Some(Symbol::Rule(replacement.rule)) => {
                        self.replace(reading, replacement, readings);
                    }
                    _ => readings.push(reading),
                }
            }
        }
    }

    /// Removes the readings that cannot go on, and fails if two can end.
    fn sift(&mut self, id: RuleId, readings: &mut Vec<Reading>) -> Result<(), Failure> {
        let (sequences, state) = (&self.sequences, &mut self.states[id]);
        readings.retain(|reading| !loops::take_refusal(reading, state, sequences));
        readings.retain(|reading| reading.can_end(sequences) || !reading.first.is_empty());
        let ending = readings.iter().filter(|reading| reading.can_end(sequences)).into_vec();
        if ending.len() > 1 { Err(Failure::new(Reason::EndTogether, ending)) } else { Ok(()) }
    }

    /// What to replace before `group` can read on.
    fn replacement(&self, group: &[&Reading]) -> Result<Option<Replacement>, Failure> {
        let leads = group.iter().filter_map(|reading| reading.lead(&self.sequences)).into_vec();
        let Some(rule) = base::rules_in(&leads).max_by_key(|&rule| self.rank[rule]) else {
            // After `EOF` there is nothing more to tell readings apart by.
            let all_end = group.len() > 1 && leads[0] == Symbol::Terminal(TerminalId::EOF);
            return if all_end { Err(Failure::new(Reason::EndTogether, group.iter().copied())) } else { Ok(None) };
        };
        if !loops::refuses(self.late.grammar, rule) && self.common_lead(group).is_some() {
            return Ok(None);
        }
        if matches!(self.method[rule], Method::Failed(_)) {
            return Err(Failure::new(Reason::HoldsAscent, group.iter().copied()));
        }
        let (led, rivals): (Vec<&Reading>, Vec<_>) =
            group.iter().partition(|reading| reading.lead(&self.sequences) == Some(Symbol::Rule(rule)));
        let uncontested = self.uncontested(rule, &led, &rivals);
        Ok(Some(Replacement { rule, merges: !self.can_call(rule, &led), uncontested }))
    }

    /// The terminals at which the readings `led` by `rule` can still call it, since no rival begins with them.
    fn uncontested(&self, rule: base::RuleId, led: &[&Reading], rivals: &[&Reading]) -> TerminalSet {
        let can_end = led.iter().any(|reading| reading.can_end(&self.sequences));
        let is_loop = self.late.grammar.rules[rule].kind == Kind::Operators;
        if !self.recurs[rule] || can_end || is_loop || self.common_lead(led).is_none() {
            return TerminalSet::default();
        }
        let free = self.sequences.rules[rule].all().and(&led[0].first);
        rivals.iter().fold(free, |free, rival| free.without(&rival.first))
    }

    /// The symbol that all of `group` can read next, as it is.
    pub(super) fn common_lead(&self, group: &[&Reading]) -> Option<Symbol> {
        let lead = group[0].lead(&self.sequences)?;
        if group.iter().any(|other| other.lead(&self.sequences) != Some(lead)) {
            return None;
        }
        let is_alone = group.len() == 1;
        let can_read = match lead {
            Symbol::Rule(rule) if !self.can_call(rule, group) => false,
            Symbol::Rule(rule) => is_alone || (can_wait_for(group, rule, self.late) && self.are_equally_free(group)),
            _ => is_alone || lead != Symbol::Terminal(TerminalId::EOF),
        };
        can_read.then_some(lead)
    }

    /// Whether none of `group` is kept from a terminal that another may read. Reading on together would lift that.
    fn are_equally_free(&self, group: &[&Reading]) -> bool {
        let mut restricted = group.iter().filter(|reading| !reading.banned.is_empty() || !reading.declined.is_empty());
        restricted.all(|reading| {
            let lost = self.sequences.cells[reading.rest].begins.all().without(&reading.first);
            group.iter().all(|other| !other.first.meets(&lost))
        })
    }

    /// Whether `rule`, which leads all of `group`, knows where to stop without knowing what follows it.
    fn can_call(&self, rule: base::RuleId, group: &[&Reading]) -> bool {
        let after = |reading: &Reading| &self.sequences.cells[reading.after_lead(&self.sequences)].begins;
        group.iter().all(|reading| self.greedy.can_stop(&self.open[rule], after(reading)))
    }

    /// Adds a reading for each alternative of the rule that leads `reading`.
    fn replace(&mut self, mut reading: Reading, replacement: &Replacement, into: &mut Vec<Reading>) {
        if !replacement.uncontested.is_empty() {
            let mut caller = reading.clone();
            caller.ban(&reading.first.without(&replacement.uncontested));
            into.push(caller);
            reading.ban(&replacement.uncontested);
        }
        let (grammar, mut rule) = (self.late.grammar, replacement.rule);
        let mut rest = self.greedy.mark_exit(rule, reading.after_lead(&self.sequences), &mut self.sequences);
        if replacement.merges {
            (rule, rest) = self.agendas.merge(&mut reading, (rule, rest), grammar, &mut self.sequences);
        }
        for production in &grammar.rules[rule].productions {
            let mut reading = reading.clone();
            loops::decline(&mut reading, rule, production, grammar, &self.sequences);
            reading.go_on_with(self.sequences.join(&production.symbols, rest), &self.sequences);
            into.push(reading);
        }
    }
}

/// The positions of the `readings`, in groups such that no two groups can begin alike.
fn overlapping(readings: &[Reading]) -> Vec<Vec<usize>> {
    let (mut groups, mut seen) = (Vec::<(TerminalSet, Vec<usize>)>::new(), TerminalSet::default());
    for (at, reading) in readings.iter().enumerate() {
        let (mut first, mut members) = (reading.first.clone(), vec![at]);
        if seen.meets(&first) {
            for (theirs, mut others) in groups.extract_if(.., |(theirs, _)| theirs.meets(&reading.first)) {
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
