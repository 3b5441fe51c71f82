//! Compiles a grammar's literals and regexes into a lexer.
//!
//! Patterns become one automaton over character classes (`regex`, `pattern`, `alphabet`, `nfa`, `subsets`, `dfa`), which
//! the runtime's table lexer runs (`tables`). A second, without the keywords, is cut down to its common paths
//! (`keywords`, `hot`, `stages`) and emitted as code (`flow`, `emit`, `accept`). In a lexer that is built, no lexeme
//! matches the empty string, and every token can win where it is wanted (`hidden`). `rivals` and `places` serve
//! `#[contextual]`, and `traps` checks the tokens against the rules.

/// Like `quote!`, with locals and labels that the user's names cannot touch.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

mod accept;
mod alphabet;
mod dfa;
mod effects;
mod emit;
mod firsts;
mod flow;
mod hidden;
mod hot;
mod keywords;
mod mode_flow;
mod nfa;
mod pattern;
mod places;
mod regex;
mod rivals;
mod sample;
mod stages;
mod subsets;
mod swallowed;
mod tables;
mod traps;

use std::cell::OnceCell;

pub(crate) use places::Places;
pub use regex::is_test;
#[cfg(feature = "tools")]
pub use regex::read_regex;

use crate::diagnostic::Diagnostics;
use crate::index::{IndexVec, id};
use crate::lean::{Gather, sort_by_key};
use crate::terminal_set::TerminalSet;
use crate::written::{Grammar, Input, Lexeme, Matcher, TerminalId};
use alphabet::Alphabet;
use dfa::Dfa;
use nfa::Nfa;
use pattern::{Case, Reader};
use regex::Regexes;
use rivals::Rivals;
use subsets::{MAX_STATES, StateId};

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
    case: Case,
    terminal_count: usize,
    reserved: TerminalSet,
    alphabet: Alphabet,
    nfa: Nfa,
    dfa: Dfa,
    rivals: Option<Rivals>,
    samples: OnceCell<IndexVec<LexemeId, String>>,
}

impl Lexer {
    /// Builds the lexer, unless tokens are `extern` or one is at fault.
    pub fn build(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Lexer> {
        let Input::Text(written) = &grammar.input else { return None };
        let errors = diagnostics.error_count();
        let mut reader = Reader::new(&grammar.header, Regexes::new(grammar, diagnostics));
        let (mut lexemes, mut patterns, mut modes) = (IndexVec::default(), Vec::new(), Vec::new());
        for mode in written.iter() {
            let (mut ranked, mut members) = (mode.lexemes.iter().into_vec(), Vec::new());
            let yields_to_tokens = |lexeme: &Lexeme| grammar.header.contextual && lexeme.terminal.is_none();
            sort_by_key(&mut ranked, |lexeme| (yields_to_tokens(lexeme), literal(lexeme).is_none()));
            for lexeme in ranked {
                match reader.read(&lexeme.matcher, &name(grammar, lexeme)) {
                    Ok(pattern) => {
                        patterns.push((pattern, literal(lexeme).is_some()));
                        members.push(lexemes.push(lexeme.clone()));
                    }
                    Err(Some(message)) => drop(diagnostics.error(lexeme.site, message)),
                    Err(None) => {}
                }
            }
            modes.push(members);
        }
        if diagnostics.error_count() == 0 {
            reader.regexes.report_unused(diagnostics);
        }
        let bytes = grammar.header.bytes;
        let alphabet = Alphabet::new(&reader.sets.values, if bytes { 0x100 } else { 0x11_0000 });
        let mut nfa = Nfa::default();
        let added = patterns.iter().try_for_each(|(pattern, is_literal)| nfa.add(pattern, *is_literal));
        let dfa = match added.and_then(|()| Dfa::new(&nfa, &alphabet, &modes)) {
            Ok(dfa) => dfa,
            Err(TooLarge(culprit)) => {
                diagnostics.error(lexemes[culprit].site, too_large(grammar, &lexemes[culprit]));
                return None;
            }
        };
        let (case, terminal_count) = (Case::of(&grammar.header), grammar.terminals.len());
        let reserved = grammar.reserved.iter().map(|reserved| reserved.0).collect();
        let (rivals, samples) = (None, OnceCell::new());
        let mut lexer =
            Lexer { lexemes, modes, bytes, case, terminal_count, reserved, alphabet, nfa, dfa, rivals, samples };
        if grammar.header.contextual {
            lexer.rivals = lexer.find_rivals(terminal_count);
        }
        lexer.report_hidden(grammar, diagnostics);
        (diagnostics.error_count() == errors).then_some(lexer)
    }

    /// Bytes which, found where `terminal` may start, prove that the next token is that one and ends after them.
    pub fn quick_test(&self, terminal: TerminalId) -> Option<Vec<u8>> {
        let (id, lexeme) = self.lexemes.entries().find(|(_, lexeme)| lexeme.terminal == Some(terminal))?;
        let text = literal(lexeme).filter(|_| self.modes.len() == 1 && !has_effect(lexeme))?;
        let end = self.read(self.dfa.starts[0], text);
        (self.dfa.winner(end) == Some(id) && self.dfa.successors(end).is_empty()).then(|| text.to_vec())
    }

    fn characters(&self, text: &[u8]) -> Vec<u32> {
        pattern::characters(text, self.bytes)
    }

    /// The state after `text`.
    fn read(&self, state: StateId, text: &[u8]) -> StateId {
        self.characters(text).into_iter().fold(state, |state, character| self.step(state, character))
    }

    fn step(&self, state: StateId, character: u32) -> StateId {
        self.dfa.next(state, self.alphabet.class_of(character))
    }

    /// Whether `lexeme` matches at `state`, if only with some next character and as a loser.
    fn may_match(&self, state: StateId, lexeme: LexemeId) -> bool {
        self.dfa.states[state].matches.all().any(|found| found == lexeme)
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

fn too_large(grammar: &Grammar, lexeme: &Lexeme) -> String {
    let has_count =
        |regex: &str| regex.split('{').skip(1).any(|rest| rest.starts_with(|next: char| next.is_ascii_digit()));
    let advice = match &lexeme.matcher {
        Matcher::Regex(regex) if has_count(regex) => {
            "note: a count such as `{20}` multiplies states, most of all after a loop over the same characters\n\
             help: match loosely and check the text in a `=> |text| { … }` block, or match the rest with a `then` function"
        }
        Matcher::Regex(_) => {
            "note: regexes take states for each of their characters, and for each way in which they overlap\n\
             help: write fixed words as literals, which have no such limit, or match loosely and check the text in a block"
        }
        Matcher::Literal(_) => {
            "help: declare a regex for such words, and look their text up in a `=> |text| { … }` block"
        }
    };
    let name = name(grammar, lexeme);
    format!(
        "{name} makes the lexer's automaton too large: the limit is {MAX_STATES} DFA states, or fewer if they are complex\n\
         {advice}"
    )
}
