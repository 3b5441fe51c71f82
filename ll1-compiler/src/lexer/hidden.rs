//! Finds the lexemes that can never win, because whatever they match goes to another.

use super::{Lexer, is_plain_skip, literal, name};
use crate::diagnostic::{Diagnostics, Severity};
use crate::lean::{Gather, sort_and_dedup};
use crate::written::{Grammar, Lexeme};

/// The most hiding lexemes that a message names.
const NAMED: usize = 4;

impl Lexer {
    pub(super) fn report_hidden(&self, grammar: &Grammar, diagnostics: &mut Diagnostics) {
        let mut winners = self.lexemes.map(|_| Vec::new());
        for state in self.dfa.states.iter() {
            for &lexeme in &state.matches {
                winners[lexeme].push(state.matches[0]);
            }
        }
        for (id, lexeme) in self.lexemes.entries().filter(|&(id, _)| !winners[id].contains(&id)) {
            let mut hiders = winners[id].clone();
            sort_and_dedup(&mut hiders);
            report(grammar, lexeme, &hiders.iter().map(|&hider| &self.lexemes[hider]).into_vec(), diagnostics);
        }
    }
}

fn report(grammar: &Grammar, hidden: &Lexeme, hiders: &[&Lexeme], diagnostics: &mut Diagnostics) {
    let mut names = hiders.iter().take(NAMED).map(|hider| name(grammar, hider)).into_vec();
    if hiders.len() > NAMED {
        names.push("another".to_owned());
    }
    let harmless = is_plain_skip(hidden) && hiders.iter().all(|hider| is_plain_skip(hider));
    let advice = if harmless {
        "help: remove it"
    } else if literal(hidden).is_some() && grammar.header.ignore_case {
        "note: with `#[ignore_case]`, literals that differ only in case are the same\nhelp: use one of them throughout"
    } else if literal(hidden).is_some() {
        "help: use one of them throughout"
    } else if hiders.iter().all(|hider| literal(hider).is_some()) {
        "note: on a tie, a literal beats a regex\nhelp: make it a rule with those literals as its alternatives"
    } else {
        "note: on a tie, an earlier regex beats a later one\nhelp: declare it first, or make the other match less"
    };
    let (subject, names) = (name(grammar, hidden), names.join(" or "));
    let message = format!("{subject} can never win: all that it matches goes to {names}\n{advice}");
    diagnostics.report(if harmless { Severity::Unused } else { Severity::Error }, hidden.site, message);
}
