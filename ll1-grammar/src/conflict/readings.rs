//! A general parser for the base grammar. It keeps every reading of its input that the levels and `greedy` leave.

use super::Work;
use super::shortest::Shortest;
use crate::lean::Gather;
use crate::rewrite::Outcome;
use crate::rewrite::base::{Grammar, Kind, RuleId, Sets, Symbol};
use crate::rewrite::sequences::{Beginning, Sequence, Sequences};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// How many times `EOF` may be matched at the end of one sentence.
const MOST_EOFS: usize = 4;

/// A base grammar, with all that is needed to derive from it.
pub struct Explorer<'g> {
    pub outcome: &'g Outcome,
    pub grammar: &'g Grammar,
    pub shortest: Shortest<'g>,
    pub sets: Sets,
    pub sequences: Sequences,
    pub greedy: TerminalSet,
}

/// One way to read the input up to some token.
#[derive(Clone)]
pub struct Reading {
    /// Its position among the readings of one token fewer.
    pub parent: usize,
    /// The productions that it has chosen since then, by rule and position.
    pub choices: Vec<(RuleId, usize)>,
    /// The actions and markers that it has passed since then, and the token.
    pub passed: Vec<Symbol>,
    /// What it has yet to read.
    pub rest: Sequence,
    /// The places at which it has left a rule on the way to a `greedy` token.
    exits: Vec<Sequence>,
    /// Whether it has ended an operator loop that could take the token.
    declined: bool,
}

/// The readings after each token, in the order of their choices. The first entry stands before any token.
pub struct Readings(pub Vec<Vec<Reading>>);

impl Reading {
    fn new(parent: usize, rest: Sequence) -> Reading {
        Reading { parent, choices: Vec::new(), passed: Vec::new(), rest, exits: Vec::new(), declined: false }
    }
}

impl Readings {
    pub fn last(&self) -> &[Reading] {
        &self.0[self.0.len() - 1]
    }

    /// How the reading at `position` after `tokens` tokens came about: an entry for each token.
    pub fn history(&self, tokens: usize, mut position: usize) -> Vec<&Reading> {
        let mut history = Vec::new();
        for readings in self.0[1..=tokens].iter().rev() {
            history.push(&readings[position]);
            position = readings[position].parent;
        }
        history.reverse();
        history
    }
}

/// The tokens, actions and markers of a history, in the order written.
pub fn passed(history: &[&Reading]) -> Vec<Symbol> {
    history.iter().flat_map(|reading| &reading.passed).copied().into_vec()
}

impl<'g> Explorer<'g> {
    pub fn new(outcome: &'g Outcome, greedy: TerminalSet, first_bracket: TerminalId) -> Self {
        let (grammar, sets) = (&outcome.base, Sets::new(&outcome.base));
        let (shortest, sequences) = (Shortest::new(grammar, first_bracket), Sequences::new(grammar, &sets));
        Explorer { outcome, grammar, shortest, sets, sequences, greedy }
    }

    pub fn start(&mut self, rule: RuleId) -> Readings {
        Readings(vec![vec![Reading::new(0, self.sequences.join(&[Symbol::Rule(rule)], Sequence::EMPTY))]])
    }

    /// The derivations of a whole sentence, each as its tokens and markers. There is no answer if `work` runs out.
    pub fn parse(&mut self, entry: RuleId, tokens: &[TerminalId], work: &mut Work) -> Option<Vec<Vec<Symbol>>> {
        let (mut readings, mut derivations) = (self.start(entry), Vec::new());
        for &terminal in tokens.iter().chain(&[TerminalId::EOF; MOST_EOFS]) {
            let next = self.advance(readings.last(), terminal, work)?;
            readings.0.push(next);
            for (at, _) in readings.last().iter().enumerate().filter(|(_, reading)| reading.rest == Sequence::EMPTY) {
                derivations.push(passed(&readings.history(readings.0.len() - 1, at)));
            }
        }
        Some(derivations)
    }

    /// All the ways in which `readings` go on with `terminal`.
    pub fn advance(&mut self, readings: &[Reading], terminal: TerminalId, work: &mut Work) -> Option<Vec<Reading>> {
        let resume = |(parent, reading): (usize, &Reading)| Reading::new(parent, reading.rest);
        let (mut pending, mut done): (Vec<_>, _) =
            (readings.iter().enumerate().rev().map(resume).into_vec(), Vec::new());
        while let Some(mut reading) = pending.pop() {
            work.spend(1)?;
            let cell = &self.sequences.cells[reading.rest];
            let Some((symbol, rest)) = cell.split.filter(|_| begins_with(&cell.begins, terminal)) else { continue };
            match symbol {
                Symbol::Rule(rule) => {
                    self.choose(&reading, rule, rest, terminal, &mut pending, work)?;
                    continue;
                }
                Symbol::Operator if reading.declined => continue,
                Symbol::Operator => {}
                Symbol::Boundary => reading.declined = false,
                Symbol::Exit => reading.exits.push(reading.rest),
                _ => reading.passed.push(symbol),
            }
            reading.rest = rest;
            if symbol.reads() { &mut done } else { &mut pending }.push(reading);
        }
        if self.greedy.contains(terminal) {
            work.spend(done.len() * done.len())?;
            let rivals = done.clone();
            let is_taken = |&exit: &Sequence| rivals.iter().any(|rival| self.is_inside(rival, exit));
            done.retain(|reading| !reading.exits.iter().any(is_taken));
        }
        done.retain(|reading| !matches!(self.sequences.cells[reading.rest].split, Some((Symbol::Dead, _))));
        Some(done)
    }

    /// Adds a reading for each production of `rule` that can lead to `terminal`, the first one last.
    fn choose(
        &mut self,
        reading: &Reading,
        rule: RuleId,
        mut rest: Sequence,
        terminal: TerminalId,
        into: &mut Vec<Reading>,
        work: &mut Work,
    ) -> Option<()> {
        if !self.greedy.is_empty() && !matches!(self.sequences.cells[rest].split, None | Some((Symbol::Exit, _))) {
            rest = self.sequences.join(&[Symbol::Exit], rest);
        }
        let own = &self.grammar.rules[rule];
        work.spend(own.productions.len() / 8 + reading.choices.len() / 64)?;
        for (at, production) in own.productions.iter().enumerate().rev() {
            match production.symbols.iter().find(|symbol| symbol.reads()) {
                Some(&Symbol::Terminal(first)) if first != terminal => continue,
                Some(&Symbol::Rule(first))
                    if !self.sets.nullable[first] && !self.sets.first[first].contains(terminal) =>
                {
                    continue;
                }
                _ => work.spend(production.symbols.len())?,
            }
            let mut next = Reading { rest: self.sequences.join(&production.symbols, rest), ..reading.clone() };
            next.choices.push((rule, at));
            next.declined |= own.kind == Kind::Operators
                && production.symbols.is_empty()
                && self.sequences.rules[rule].operators.contains(terminal);
            into.push(next);
        }
        Some(())
    }

    /// Whether `reading` has read its token within the rule that ends at `exit`.
    fn is_inside(&self, reading: &Reading, exit: Sequence) -> bool {
        let (cells, mut rest) = (&self.sequences.cells, reading.rest);
        while let Some((_, after)) = cells[rest].split.filter(|_| rest > exit) {
            rest = after;
        }
        rest == exit && !reading.exits.contains(&exit)
    }
}

fn begins_with(begins: &Beginning, terminal: TerminalId) -> bool {
    begins.plain.contains(terminal) || begins.operators.contains(terminal)
}
