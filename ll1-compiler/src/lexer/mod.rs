//! Compiles a grammar's literals and regexes into a lexer.
//!
//! Patterns become one automaton over character classes (`pattern`, `alphabet`, `nfa`, `dfa`), which the runtime's
//! table lexer runs (`tables`). A second, without the keywords, is cut down to its common paths (`keywords`, `hot`) and
//! emitted as code (`emit`). In a lexer that is built, no lexeme matches the empty string and every token can win.

mod alphabet;
mod dfa;
mod emit;
mod flow;
mod hidden;
mod hot;
mod keywords;
mod nfa;
mod pattern;
mod sample;
mod short;
mod tables;

use std::cell::OnceCell;

use crate::diagnostic::Diagnostics;
use crate::index::{IndexVec, id};
use crate::written::{Grammar, Input, Lexeme, Matcher, TerminalId};
use alphabet::Alphabet;
use dfa::{Dfa, MAX_STATES, StateId};
use nfa::Nfa;
use pattern::Reader;

id! {
    /// A lexeme of any mode. Of two in one mode, the lower wins a tie.
    struct LexemeId;
}

/// The automaton is over its budget, mostly because of this lexeme.
struct TooLarge(LexemeId);

/// The lexer of one grammar.
pub struct Lexer {
    lexemes: IndexVec<LexemeId, Lexeme>,
    /// The lexemes of each mode.
    modes: Vec<Vec<LexemeId>>,
    bytes: bool,
    ignore_case: bool,
    alphabet: Alphabet,
    nfa: Nfa,
    dfa: Dfa,
    samples: OnceCell<IndexVec<LexemeId, String>>,
}

impl Lexer {
    /// Builds the lexer, unless tokens are `extern` or one is at fault.
    pub fn build(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Lexer> {
        let Input::Text(written) = &grammar.input else { return None };
        let errors = diagnostics.error_count();
        let mut reader = Reader::new(&grammar.header);
        let (mut lexemes, mut patterns, mut modes) = (IndexVec::default(), Vec::new(), Vec::new());
        for mode in written.iter() {
            let (literals, regexes): (Vec<_>, Vec<_>) =
                mode.lexemes.iter().partition(|lexeme| literal(lexeme).is_some());
            let mut members = Vec::new();
            for lexeme in literals.into_iter().chain(regexes) {
                match reader.read(&lexeme.matcher, &name(grammar, lexeme)) {
                    Ok(pattern) => {
                        patterns.push(pattern);
                        members.push(lexemes.push(lexeme.clone()));
                    }
                    Err(message) => drop(diagnostics.error(lexeme.site, message)),
                }
            }
            modes.push(members);
        }
        let (bytes, ignore_case) = (grammar.header.bytes, grammar.header.ignore_case);
        let alphabet = Alphabet::new(&reader.sets.values, if bytes { 0x100 } else { 0x11_0000 });
        let mut nfa = Nfa::default();
        let added = patterns.iter().try_for_each(|pattern| nfa.add(pattern));
        let dfa = match added.and_then(|()| Dfa::new(&nfa, &alphabet, &modes)) {
            Ok(dfa) => dfa,
            Err(TooLarge(culprit)) => {
                diagnostics.error(lexemes[culprit].site, too_large(&name(grammar, &lexemes[culprit])));
                return None;
            }
        };
        let lexer = Lexer { lexemes, modes, bytes, ignore_case, alphabet, nfa, dfa, samples: OnceCell::new() };
        lexer.report_hidden(grammar, diagnostics);
        (diagnostics.error_count() == errors).then_some(lexer)
    }

    /// Bytes which, found where a token may start, prove that the next token is `terminal` and ends after them.
    pub fn quick_test(&self, terminal: TerminalId) -> Option<Vec<u8>> {
        let lexeme = self.lexemes.iter().find(|lexeme| lexeme.terminal == Some(terminal))?;
        let text = literal(lexeme).filter(|_| self.modes.len() == 1 && !has_effect(lexeme))?;
        let step = |state, character| self.step(state, character);
        let end = pattern::characters(text, self.bytes).into_iter().fold(self.dfa.starts[0], step);
        self.dfa.states[end].next.iter().all(|&next| next == StateId::DEAD).then(|| text.to_vec())
    }

    fn step(&self, state: StateId, character: u32) -> StateId {
        self.dfa.states[state].next[self.alphabet.class_of(character)]
    }

    /// How many byte values are whole characters.
    fn single_bytes(&self) -> u32 {
        if self.bytes { 0x100 } else { 0x80 }
    }
}

fn literal(lexeme: &Lexeme) -> Option<&[u8]> {
    match &lexeme.matcher {
        Matcher::Literal(text) => Some(text),
        Matcher::Regex(_) => None,
    }
}

fn has_effect(lexeme: &Lexeme) -> bool {
    lexeme.scanner.is_some() || lexeme.switch.is_some()
}

fn is_plain_skip(lexeme: &Lexeme) -> bool {
    lexeme.terminal.is_none() && !has_effect(lexeme)
}

/// What messages call a lexeme.
fn name(grammar: &Grammar, lexeme: &Lexeme) -> String {
    match (lexeme.terminal, &lexeme.matcher) {
        (Some(terminal), _) => format!("token `{}`", grammar.terminals[terminal].name),
        (None, Matcher::Literal(text)) => format!("`skip {:?}`", String::from_utf8_lossy(text)),
        (None, Matcher::Regex(regex)) => {
            let start: String = regex.chars().take_while(|&next| next != '\n').take(30).collect();
            format!("`skip r\"{start}{}\"`", if start.len() < regex.len() { "…" } else { "" })
        }
    }
}

fn too_large(name: &str) -> String {
    format!(
        "{name} makes the lexer's automaton too large: the limit is {MAX_STATES} DFA states, or fewer if they are complex\n\
         note: a count such as `{{20}}` multiplies states, most of all after a loop over the same characters\n\
         help: match loosely and check the text in a `=> |text| {{ … }}` block, or match the rest with a `then` function"
    )
}
