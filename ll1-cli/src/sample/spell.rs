//! Finds text that the lexer cuts into given terminals.
//!
//! Each token and each gap is drawn by itself. Where the lexer then cuts otherwise, the pieces there are drawn again.

use std::collections::HashMap;

use fastrand::Rng;
use ll1_compiler::index::IndexVec;
use ll1_compiler::lexer::{Lexer, read_regex};
use ll1_compiler::terminal_set::TerminalSet;
use ll1_compiler::written::{Grammar, Input, Lexeme, Matcher, ModeId, Switch, TerminalId, TokenValue};
use regex_syntax::hir::Hir;

use super::regex;
use crate::interpreter::Interpreter;
use crate::project::Project;

/// How often one token is drawn, and how often one place is mended.
const ATTEMPTS: usize = 12;

pub struct Speller<'p> {
    /// The terminals that can be written with no Rust code.
    pub spellable: TerminalSet,
    grammar: &'p Grammar,
    /// Nothing for `extern` tokens, which are written by their names.
    lexing: Option<(&'p Lexer, Interpreter)>,
    modes: IndexVec<ModeId, Vocabulary<'p>>,
}

/// What can be written in one mode.
#[derive(Default)]
struct Vocabulary<'p> {
    tokens: HashMap<TerminalId, (&'p Lexeme, Hir)>,
    skips: Vec<Hir>,
    /// The usual gap between two tokens.
    blank: Vec<u8>,
}

/// A token, and the gap in front of it.
struct Piece {
    mode: ModeId,
    gap: Vec<u8>,
    text: Vec<u8>,
}

impl<'p> Speller<'p> {
    pub fn new(project: &'p Project, interpreter: Option<Interpreter>) -> Self {
        let grammar = &project.analysis.grammar;
        let (spellable, modes) = match &grammar.input {
            Input::Extern { .. } => (grammar.terminals.ids().collect(), IndexVec::default()),
            Input::Text(modes) => {
                let modes = modes.map(|mode| Vocabulary::new(grammar, &mode.lexemes));
                (modes.iter().flat_map(|mode| mode.tokens.keys().copied()).chain([TerminalId::EOF]).collect(), modes)
            }
        };
        Speller { spellable, grammar, lexing: project.analysis.lexer.as_ref().zip(interpreter), modes }
    }

    /// The first terminal that only Rust code can lex.
    pub fn needing_rust(&self) -> Option<TerminalId> {
        self.grammar.terminals.ids().find(|&id| !self.spellable.contains(id))
    }

    /// A text that parses, and its terminals. They are the `wanted` ones, unless no text was found that keeps them apart.
    pub fn spell(&self, wanted: &[TerminalId], rng: &mut Rng) -> Option<(Vec<u8>, Vec<TerminalId>)> {
        let Some((_, interpreter)) = &self.lexing else {
            let terminals = wanted.iter().map(|&id| &self.grammar.terminals[id]);
            let words = terminals.map(|terminal| terminal.literal.as_deref().unwrap_or(&terminal.name));
            return Some((words.collect::<Vec<_>>().join(" ").into_bytes(), wanted.to_vec()));
        };
        let mut pieces = self.draft(wanted, rng)?;
        let mut repairs = vec![0_usize; wanted.len()];
        loop {
            let (mut text, mut ends) = (Vec::new(), Vec::new());
            for piece in &pieces {
                text.extend(piece.gap.iter().chain(&piece.text));
                ends.push(text.len());
            }
            let tokens = interpreter.tokens(&text);
            let is_right =
                |at: usize| tokens.get(at).is_some_and(|got| (got.terminal, got.span.end) == (wanted[at], ends[at]));
            let Some(at) = (0..wanted.len()).find(|&at| !is_right(at)).filter(|&at| repairs[at] < ATTEMPTS) else {
                let terminals = tokens.iter().map(|token| token.terminal).collect();
                return interpreter.accepts(&text).then_some((text, terminals));
            };
            repairs[at] += 1;
            for near in at..wanted.len().min(at + 2) {
                pieces[near].text = self.token(wanted[near], pieces[near].mode, repairs[at].is_multiple_of(4), rng)?;
                if near > 0 && repairs[at] > 1 {
                    pieces[near].gap = self.modes[pieces[near].mode].any_gap(rng);
                }
            }
        }
    }

    fn draft(&self, wanted: &[TerminalId], rng: &mut Rng) -> Option<Vec<Piece>> {
        let (mut mode, mut outer, mut pieces) = (ModeId::DEFAULT, Vec::new(), Vec::new());
        for &terminal in wanted {
            let gap = if pieces.is_empty() { Vec::new() } else { self.modes[mode].blank.clone() };
            pieces.push(Piece { mode, gap, text: self.token(terminal, mode, false, rng)? });
            let lexeme = self.modes[mode].tokens[&terminal].0;
            match lexeme.switch {
                Some(Switch::Push(inner)) if lexeme.replaces => mode = inner,
                Some(Switch::Push(inner)) => outer.push(std::mem::replace(&mut mode, inner)),
                Some(Switch::Pop) => mode = outer.pop()?,
                None => {}
            }
        }
        Some(pieces)
    }

    /// A text for one token. With `is_cautious`, it is the shortest that wins against the other tokens.
    fn token(&self, terminal: TerminalId, mode: ModeId, is_cautious: bool, rng: &mut Rng) -> Option<Vec<u8>> {
        let ((lexer, interpreter), (lexeme, pattern)) =
            (self.lexing.as_ref()?, self.modes[mode].tokens.get(&terminal)?);
        if let Matcher::Literal(text) = &lexeme.matcher {
            return Some(text.clone());
        }
        let value = &self.grammar.terminals[terminal].value;
        // Elsewhere a token cannot be tried by itself.
        let can_try = mode == ModeId::DEFAULT && !self.grammar.header.contextual;
        let draw = |_| {
            let mut text = Vec::new();
            regex::random(pattern, !matches!(value, TokenValue::Text), rng, &mut text);
            let wins = || matches!(interpreter.tokens(&text)[..], [only] if (only.terminal, only.span.end) == (terminal, text.len()));
            (converts(value, &text) && (!can_try || wins())).then_some(text)
        };
        let drawn = (0..if is_cautious { 0 } else { ATTEMPTS }).find_map(draw);
        Some(drawn.unwrap_or_else(|| lexer.sample(terminal).into_bytes()))
    }
}

impl<'p> Vocabulary<'p> {
    fn new(grammar: &Grammar, lexemes: &'p [Lexeme]) -> Self {
        let mut vocabulary = Vocabulary::default();
        for lexeme in lexemes.iter().filter(|lexeme| lexeme.scanner.is_none()) {
            let pattern = match &lexeme.matcher {
                Matcher::Literal(text) => Some(Hir::literal(text.clone())),
                Matcher::Regex(regex) => read_regex(grammar, regex),
            };
            match (lexeme.terminal, pattern) {
                (Some(terminal), Some(pattern)) => drop(vocabulary.tokens.insert(terminal, (lexeme, pattern))),
                (None, Some(pattern)) if lexeme.switch.is_none() => vocabulary.skips.push(pattern),
                _ => {}
            }
        }
        let blanks = vocabulary.skips.iter().filter_map(regex::blank);
        vocabulary.blank = blanks.min_by_key(|blank| regex::awkwardness(blank)).unwrap_or_default();
        vocabulary
    }

    fn any_gap(&self, rng: &mut Rng) -> Vec<u8> {
        let mut gap = Vec::new();
        match (rng.u8(..4), rng.choice(&self.skips)) {
            (0, Some(skip)) => regex::random(skip, true, rng, &mut gap),
            (1, _) => gap.clone_from(&self.blank),
            _ => {}
        }
        gap
    }
}

/// Whether `FromStr` takes the text, for the types that the command knows.
fn converts(value: &TokenValue, text: &[u8]) -> bool {
    let (TokenValue::Parsed(ty), Ok(text)) = (value, str::from_utf8(text)) else { return true };
    macro_rules! as_one_of {
        ($($ty:ident)*) => {
            match &*ty.tokens.to_string() {
                $(stringify!($ty) => text.parse::<$ty>().is_ok(),)*
                _ => true,
            }
        };
    }
    as_one_of!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64 bool char)
}
