//! One reading of the input that the parser has not yet ruled out, and the running of its late actions.

use super::base::{Grammar, RuleId, Symbol};
use super::effects::Effects;
use super::sequences::{Sequence, Sequences};
use crate::index::Id;
use crate::lowered::StackId;
use crate::rewritten::{ProductionId, Step, Window};
use crate::terminal_set::TerminalSet;

#[derive(Clone)]
pub struct Candidate {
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

impl Candidate {
    pub fn new(sequence: Sequence, sequences: &Sequences) -> Candidate {
        let none = TerminalSet::default;
        let mut candidate = Candidate {
            pending: Vec::new(),
            rest: sequence,
            exits: Vec::new(),
            is_operator: false,
            banned: none(),
            declined: none(),
            first: none(),
        };
        candidate.go_on_with(sequence, sequences);
        candidate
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

    /// The pending symbols that do something at run time.
    pub fn work(&self) -> impl Iterator<Item = Symbol> {
        self.pending.iter().copied().filter(|symbol| !symbol.is_guard())
    }
}

/// Says what pending symbols do.
#[derive(Clone, Copy)]
pub struct Runner<'g> {
    pub grammar: &'g Grammar,
    pub effects: &'g Effects,
}

impl<'g> Runner<'g> {
    /// Runs what all the `candidates` have pending at their front.
    pub fn run_common(self, candidates: &mut [Candidate], steps: &mut Vec<Step>) {
        let ours = &candidates[0].pending;
        let is_common = |at: &usize| {
            !ours[*at].is_guard() && candidates.iter().all(|other| other.pending.get(*at) == Some(&ours[*at]))
        };
        let common = (0..ours.len()).take_while(is_common).count();
        steps.extend((0..common).filter_map(|at| self.step(ours[at], &ours[at + 1..])));
        candidates.iter_mut().for_each(|candidate| _ = candidate.pending.drain(..common));
    }

    /// The step for a symbol that reads nothing, where `later` are the pending symbols after it.
    ///
    /// A [`Step::Defer`] holds the id of the deferred run, until the productions get their final ids.
    pub fn step(self, symbol: Symbol, later: &[Symbol]) -> Option<Step> {
        let (mut window, mut held) = (Window::default(), 0);
        for symbol in later {
            if let Symbol::Taken { rule, held: is_held } = *symbol {
                window.symbols += 1;
                window.values.extend(rule.and_then(|rule| self.outputs(rule)).unwrap_or_default());
                held += usize::from(is_held);
            }
        }
        // Where an action reads its last token, that was held when the next symbol was taken.
        window.held = held.checked_sub(1).filter(|_| self.reads_last(symbol));
        match symbol {
            Symbol::Act(action) => Some(Step::Act(action, window)),
            Symbol::Reduce(production) => Some(Step::Reduce(production, window)),
            Symbol::Open => Some(Step::Open),
            Symbol::Defer(deferred) => Some(Step::Defer(ProductionId::new(deferred.index()))),
            Symbol::Flush(_) => Some(Step::Flush(window)),
            Symbol::Taken { held: true, .. } => Some(Step::Release(held)),
            _ => None,
        }
    }

    /// Whether the actions that `candidate` has passed since it last read need the last token.
    pub fn needs_last(self, candidate: &Candidate) -> bool {
        candidate
            .pending
            .iter()
            .rev()
            .take_while(|symbol| !matches!(symbol, Symbol::Taken { .. }))
            .any(|&symbol| self.reads_last(symbol))
    }

    /// Whether all that `candidates` have pending may run after `rule`, with nothing different for the user to see.
    pub fn can_pass(self, candidates: &[&Candidate], rule: RuleId) -> bool {
        let rule_is_visible = |rule: RuleId| self.effects.rule_is_visible[self.grammar.rules[rule].origin];
        let is_visible = |symbol: &Symbol| match *symbol {
            Symbol::Act(action) => self.effects.is_visible[action],
            Symbol::Flush(rule) => rule_is_visible(rule),
            _ => false,
        };
        // What is common runs before the rule in any case.
        let is_common =
            |&(at, symbol): &(usize, Symbol)| candidates.iter().all(|other| other.work().nth(at) == Some(symbol));
        let common = candidates[0].work().enumerate().take_while(is_common).count();
        let mut late = candidates.iter().flat_map(|candidate| candidate.work().skip(common)).peekable();
        late.peek().is_none()
            || (self.outputs(rule).is_some() && !(rule_is_visible(rule) && late.any(|symbol| is_visible(&symbol))))
    }

    fn outputs(self, rule: RuleId) -> Option<&'g [StackId]> {
        let rule = &self.grammar.rules[rule];
        let is_whole =
            matches!(rule.kind, super::base::Kind::Lowered | super::base::Kind::Operand) && !rule.uses_agenda;
        self.effects.outputs[rule.origin].as_deref().filter(|_| is_whole)
    }

    fn reads_last(self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Flush(_)) || matches!(symbol, Symbol::Act(action) if self.effects.reads_last[action])
    }
}
