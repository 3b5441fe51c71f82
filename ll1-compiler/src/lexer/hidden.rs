//! Finds the lexemes that can never win, because whatever they match goes to another.

use super::{LexemeId, Lexer, is_plain_skip, literal, name};
use crate::diagnostic::{Diagnostics, Severity};
use crate::index::IndexVec;
use crate::lean::{Gather, sort_and_dedup};
use crate::terminal_set::TerminalSet;
use crate::written::{Grammar, Lexeme, TerminalId};

/// The most hiding lexemes that a message names.
const NAMED: usize = 4;

impl Lexer {
    /// For each lexeme, the lists of those that beat it on some text that it matches. An empty one comes first.
    fn betters(&self) -> IndexVec<LexemeId, Vec<&[LexemeId]>> {
        let mut betters = self.lexemes.map(|_| Vec::new());
        for list in self.dfa.reached.iter().flat_map(|&state| self.dfa.states[state].matches.lists()) {
            for (rank, &lexeme) in list.iter().enumerate() {
                if betters[lexeme].last() != Some(&&list[..rank]) {
                    betters[lexeme].push(&list[..rank]);
                }
            }
        }
        betters.iter_mut().for_each(sort_and_dedup);
        betters
    }

    /// Whether some place could leave all of these lexemes out.
    fn can_be_absent(&self, lexemes: &[LexemeId]) -> bool {
        lexemes.iter().all(|&id| self.needs(id).is_some())
    }

    /// Reports the lexemes that would win at no place, whatever the rules.
    pub(super) fn report_hidden(&self, grammar: &Grammar, diagnostics: &mut Diagnostics) {
        for (id, betters) in self.betters().entries() {
            if !betters.iter().any(|betters| self.can_be_absent(betters)) {
                self.report(grammar, id, betters, "", diagnostics);
            }
        }
    }

    /// Reports the tokens of a `#[contextual]` grammar that win at no place that the rules have.
    ///
    /// `comes_without` says whether there is a place where a terminal can be read, and none of some others.
    pub(super) fn report_hidden_at_places(
        &self,
        grammar: &Grammar,
        comes_without: &mut dyn FnMut(TerminalId, &TerminalSet) -> bool,
        diagnostics: &mut Diagnostics,
    ) {
        for (id, betters) in self.betters().entries() {
            let Some(terminal) = self.needs(id) else { continue };
            let wins = |betters: &&[LexemeId]| {
                let others = betters.iter().filter_map(|&better| self.needs(better));
                betters.is_empty() || self.can_be_absent(betters) && comes_without(terminal, &others.collect())
            };
            if !betters.iter().any(wins) {
                self.report(grammar, id, betters, ", which can come wherever it can", diagnostics);
            }
        }
    }

    fn report(&self, grammar: &Grammar, id: LexemeId, betters: &[&[LexemeId]], why: &str, out: &mut Diagnostics) {
        let hider = |list: &&[LexemeId]| list.iter().find(|&&id| self.needs(id).is_none()).or(list.first()).copied();
        let mut hiders = betters.iter().filter_map(hider).into_vec();
        sort_and_dedup(&mut hiders);
        let (hidden, hiders) = (&self.lexemes[id], hiders.iter().map(|&hider| &self.lexemes[hider]).into_vec());
        let mut names = hiders.iter().take(NAMED).map(|hider| name(grammar, hider)).into_vec();
        if hiders.len() > NAMED {
            names.push("another".to_owned());
        }
        let harmless = is_plain_skip(hidden) && hiders.iter().all(|hider| is_plain_skip(hider));
        let advice = if harmless { "help: remove it" } else { advice(grammar, hidden, &hiders) };
        let (subject, names) = (name(grammar, hidden), names.join(" or "));
        let mut message = format!("{subject} can never win: all that it matches goes to {names}{why}\n{advice}");
        if !harmless && !grammar.header.contextual && literal(hidden).is_none() {
            message += "\nhelp: if they never stand at the same place, put `#[contextual]` on the struct";
        }
        out.report(if harmless { Severity::Unused } else { Severity::Error }, hidden.site, message);
    }
}

fn advice(grammar: &Grammar, hidden: &Lexeme, hiders: &[&Lexeme]) -> &'static str {
    if literal(hidden).is_some() && grammar.header.ignore_case {
        "note: with `#[ignore_case]`, literals that differ only in case are the same\nhelp: use one of them throughout"
    } else if literal(hidden).is_some() {
        "help: use one of them throughout"
    } else if hiders.iter().all(|hider| literal(hider).is_some()) {
        "note: on a tie, a literal beats a regex\nhelp: make it a rule with those literals as its alternatives"
    } else {
        "note: on a tie, an earlier regex beats a later one\nhelp: declare it first, or make the other match less"
    }
}
