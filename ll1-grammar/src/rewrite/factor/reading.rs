//! One way to read the input that the parser has not yet ruled out, with the work that it has passed and not done.

use crate::rewrite::base::{RuleId, Symbol};
use crate::rewrite::late::Late;
use crate::rewrite::sequences::{Sequence, Sequences};
use crate::rewritten::Step;
use crate::terminal_set::TerminalSet;

#[derive(Clone)]
pub struct Reading {
    /// The actions that it has passed and not run, among the symbols that were read ahead of them.
    pub pending: Vec<Symbol>,
    /// What it has yet to read. It begins with a terminal or rule, or is empty.
    pub rest: Sequence,
    /// The suffixes at which it has just left a rule that a `greedy` terminal could continue.
    pub exits: Vec<Sequence>,
    /// Whether `rest` begins with an operator that has a level.
    pub is_operator: bool,
    /// The terminals that it may not read next, because another reading takes them.
    pub banned: TerminalSet,
    /// Those that it may not read next as operators, because an inner loop takes them.
    pub declined: TerminalSet,
    /// The terminals that it can read next.
    pub first: TerminalSet,
}

impl Reading {
    pub fn new(sequence: Sequence, sequences: &Sequences) -> Reading {
        let none = TerminalSet::default;
        let mut reading = Reading {
            pending: Vec::new(),
            rest: sequence,
            exits: Vec::new(),
            is_operator: false,
            banned: none(),
            declined: none(),
            first: none(),
        };
        reading.go_on_with(sequence, sequences);
        reading
    }

    /// Makes `sequence` what it has yet to do, and moves up to the first symbol of that which reads.
    pub fn go_on_with(&mut self, sequence: Sequence, sequences: &Sequences) {
        self.rest = sequence;
        while let Some((symbol, rest)) = sequences.cells[self.rest].split.filter(|(symbol, _)| !symbol.reads()) {
            match symbol {
                Symbol::Operator => self.is_operator = true,
                Symbol::Boundary => (self.is_operator, self.declined) = (false, TerminalSet::default()),
                Symbol::Exit => self.exits.push(self.rest),
                _ => {}
            }
            self.pending.push(symbol);
            self.rest = rest;
        }
        let begins = &sequences.cells[self.rest].begins;
        self.first =
            if self.is_operator { begins.plain.without(&self.declined) } else { TerminalSet::clone(&begins.plain) };
        if !begins.operators.is_empty() {
            self.first.add(&begins.operators.without(&self.declined));
        }
        if !self.banned.is_empty() {
            self.first = self.first.without(&self.banned);
        }
    }

    /// Keeps it from reading any of `terminals` next.
    pub fn ban(&mut self, terminals: &TerminalSet) {
        self.first = self.first.without(terminals);
        self.banned.add(terminals);
    }

    /// The terminal or rule that it reads next.
    pub fn lead(&self, sequences: &Sequences) -> Option<Symbol> {
        sequences.cells[self.rest].split.map(|(lead, _)| lead)
    }

    pub fn after_lead(&self, sequences: &Sequences) -> Sequence {
        sequences.cells[self.rest].split.map_or(Sequence::EMPTY, |(_, rest)| rest)
    }

    /// Whether it can end without reading more.
    pub fn can_end(&self, sequences: &Sequences) -> bool {
        sequences.cells[self.rest].begins.nullable
    }

    /// Whether the actions that it has passed since it last read need the last token.
    pub fn needs_last(&self, late: Late) -> bool {
        let mut newest = self.pending.iter().rev().take_while(|symbol| !matches!(symbol, Symbol::Taken { .. }));
        newest.any(|&symbol| late.reads_last(symbol))
    }

    /// The pending symbols that do something at run time.
    fn work(&self) -> impl Iterator<Item = Symbol> {
        self.pending.iter().copied().filter(|symbol| !symbol.only_steers())
    }
}

/// Runs what all the `readings` have pending at their front.
pub fn run_common(readings: &mut [Reading], late: Late, steps: &mut Vec<Step>) {
    let ours = &readings[0].pending;
    let is_common = |at: &usize| {
        !ours[*at].only_steers() && readings.iter().all(|other| other.pending.get(*at) == Some(&ours[*at]))
    };
    let common = (0..ours.len()).take_while(is_common).count();
    steps.extend((0..common).filter_map(|at| late.step(ours[at], &ours[at + 1..])));
    for reading in readings {
        reading.pending.drain(..common);
    }
}

/// Whether all that the `readings` have pending may run after `rule`, with nothing different for the user to see.
pub fn can_wait_for(readings: &[&Reading], rule: RuleId, late: Late) -> bool {
    // What is common runs before the rule in any case.
    let is_common = |&(at, symbol): &(usize, Symbol)| readings.iter().all(|other| other.work().nth(at) == Some(symbol));
    let common = readings[0].work().enumerate().take_while(is_common).count();
    let mut waiting = readings.iter().flat_map(|reading| reading.work().skip(common)).peekable();
    if waiting.peek().is_none() {
        return true;
    }
    let changes_order = late.is_visible(Symbol::Rule(rule)) && waiting.any(|symbol| late.is_visible(symbol));
    late.is_closed(rule) && !changes_order
}
