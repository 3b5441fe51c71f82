//! Gives each token and literal its terminal, and each mode its lexemes.

use std::collections::HashMap;

use proc_macro2::{Ident, Span};

use super::Resolver;
use super::spelling::{looks_like_regex, quoted};
use crate::diagnostic::{Severity, Site};
use crate::index::{Id, IndexVec};
use crate::syntax::{self, Form, suggestion};
use crate::written::{
    ExternPattern, Input, Lexeme, Matcher, Mode, ModeId, SkipId, Switch, Terminal, TerminalId, TokenValue, unraw,
};

/// The ways to refer to a terminal.
#[derive(Default)]
pub struct Names {
    tokens: HashMap<String, TerminalId>,
    /// The literals of mode `default` or of `extern`; nothing for one that has been reported as missing.
    literals: HashMap<Vec<u8>, Option<TerminalId>>,
    /// The literals of other modes; nothing for one that several tokens have.
    in_modes: HashMap<Vec<u8>, Option<TerminalId>>,
}

impl Resolver<'_> {
    pub(super) fn declare_terminals(&mut self) {
        let site = Span::call_site().into();
        let end =
            Terminal { name: "EOF".to_owned(), label: None, ident: None, literal: None, value: TokenValue::None, site };
        self.grammar.terminals.push(end);
        match &self.file.external {
            Some(external) => self.declare_external(external),
            None => self.declare_lexemes(),
        }
    }

    fn declare_lexemes(&mut self) {
        let mut modes: IndexVec<ModeId, Mode> = IndexVec::default();
        for name in ["default".to_owned()].into_iter().chain(self.file.modes.iter().map(unraw)) {
            if modes.iter().all(|mode| mode.name != name) {
                modes.push(Mode { name, lexemes: Vec::new() });
            }
        }
        for declared in &self.file.lexemes {
            let mode = declared.mode.as_ref().and_then(|name| self.mode(name, &modes)).unwrap_or(ModeId::DEFAULT);
            let switch = match &declared.switch {
                Some(syntax::Switch::Push(name) | syntax::Switch::PopPush(name)) => {
                    self.mode(name, &modes).map(Switch::Push)
                }
                Some(syntax::Switch::Pop) => Some(Switch::Pop),
                None => None,
            };
            let (terminal, skip) = match &declared.name {
                Some(name) if declared.is_skip => (None, Some(self.skip(name))),
                Some(name) => (Some(self.token(name, declared, mode, &modes[mode])), None),
                None => (None, None),
            };
            let readable = match &declared.matcher {
                Matcher::Literal(text) => self.check_literal(text, declared.site),
                Matcher::Regex(_) => true,
            };
            if readable && terminal != Some(None) {
                let (matcher, scanner) = (declared.matcher.clone(), declared.scanner.clone());
                modes[mode].lexemes.push(Lexeme {
                    terminal: terminal.flatten(),
                    matcher,
                    scanner,
                    switch,
                    skip,
                    replaces: switch.is_some() && matches!(declared.switch, Some(syntax::Switch::PopPush(_))),
                    site: declared.site,
                });
            }
        }
        self.grammar.input = Input::Text(modes);
    }

    fn mode(&mut self, ident: &Ident, modes: &[Mode]) -> Option<ModeId> {
        let name = unraw(ident);
        let found = modes.iter().position(|mode| mode.name == name);
        if found.is_none() && !self.file.damaged {
            let help = suggestion(&name, &mut modes.iter().map(|mode| &*mode.name));
            let help = help.unwrap_or_else(|| format!(": declare it with `mode {ident} {{ … }}`"));
            self.diagnostics.error(ident.span(), format!("no mode is named `{name}`{help}"));
        }
        found.map(ModeId::new)
    }

    fn skip(&mut self, name: &Ident) -> SkipId {
        let earlier = self.grammar.skips.iter().position(|other| unraw(other) == unraw(name));
        earlier.map_or_else(|| self.grammar.skips.push(name.clone()), SkipId::new)
    }

    /// The terminal of a `token` declaration, unless that is refused.
    fn token(&mut self, name: &Ident, declared: &syntax::Lexeme, mode: ModeId, so_far: &Mode) -> Option<TerminalId> {
        let literal = match &declared.matcher {
            Matcher::Literal(text) => Some(text),
            Matcher::Regex(_) => None,
        };
        let fixed =
            literal.filter(|_| declared.scanner.is_none()).map(|text| String::from_utf8_lossy(text).into_owned());
        let id = match self.terminals.tokens.get(&unraw(name)) {
            None => self.named_terminal(name, fixed, &declared.value),
            Some(&id) => {
                let earlier = &mut self.grammar.terminals[id];
                earlier.literal = fixed.filter(|text| earlier.literal.as_ref() == Some(text));
                let help = if so_far.lexemes.iter().any(|lexeme| lexeme.terminal == Some(id)) {
                    Some("to match either pattern, join them in one regex: `r\"a|b\"`")
                } else if !same_value(&earlier.value, &declared.value) {
                    Some("a token in several modes has the same type and the same conversion in each")
                } else if earlier.label.is_some() && declared.label.is_some() && earlier.label != declared.label {
                    Some("a token in several modes has one label")
                } else {
                    None
                };
                if let Some(help) = help {
                    self.diagnostics.error(name.span(), format!("the token `{name}` is declared twice\n{help}"));
                    return None;
                }
                id
            }
        };
        if declared.label.is_some() {
            self.grammar.terminals[id].label.clone_from(&declared.label);
        }
        match literal.map(|text| self.key(text)) {
            Some(key) if mode == ModeId::DEFAULT => drop(self.terminals.literals.entry(key).or_insert(Some(id))),
            Some(key) => drop(self.terminals.in_modes.entry(key).or_insert(Some(id)).take_if(|other| *other != id)),
            None => {}
        }
        Some(id)
    }

    fn declare_external(&mut self, external: &syntax::Extern) {
        if let Some(lexeme) = self.file.lexemes.first() {
            let message = "a grammar with `extern` tokens has no lexer of its own, so no `token`, `skip` or `mode`";
            self.diagnostics.error(lexeme.site, message);
        }
        let mut patterns = Vec::new();
        for token in &external.tokens {
            let id = match (&token.name, &token.literal) {
                (Some(name), _) if !self.terminals.tokens.contains_key(&unraw(name)) => {
                    self.named_terminal(name, None, &token.value)
                }
                (_, Some(text)) if !self.terminals.literals.contains_key(text) => {
                    let id = self.literal_terminal(text, TokenValue::None, token.site);
                    self.terminals.literals.insert(text.clone(), Some(id));
                    id
                }
                _ => {
                    let message = "this token is declared twice\nto match either pattern, join them: `Tok::A | Tok::B`";
                    self.diagnostics.error(token.site, message);
                    continue;
                }
            };
            self.grammar.terminals[id].label.clone_from(&token.label);
            let (pattern, guard, tested) = (token.pattern.clone(), token.guard.clone(), token.tested.clone());
            patterns.push(ExternPattern { terminal: id, pattern, guard, tested });
        }
        self.grammar.input = Input::Extern { ty: external.ty.clone(), patterns };
    }

    fn named_terminal(&mut self, name: &Ident, literal: Option<String>, value: &TokenValue) -> TerminalId {
        let (ident, site) = (Some(name.clone()), name.span().into());
        let id = self.grammar.terminals.push(Terminal {
            name: unraw(name),
            label: None,
            ident,
            literal,
            value: value.clone(),
            site,
        });
        self.terminals.tokens.insert(unraw(name), id);
        id
    }

    fn literal_terminal(&mut self, text: &[u8], value: TokenValue, site: Site) -> TerminalId {
        let literal = Some(String::from_utf8_lossy(text).into_owned());
        self.grammar.terminals.push(Terminal { name: quoted(text), label: None, ident: None, literal, value, site })
    }

    /// What literals that are the same terminal have in common.
    fn key(&self, text: &[u8]) -> Vec<u8> {
        let header = &self.file.header;
        match std::str::from_utf8(text) {
            _ if !header.ignore_case || self.file.external.is_some() => text.to_vec(),
            Ok(text) if header.unicode_case => text.chars().map(fold_case).collect::<String>().into_bytes(),
            _ => text.to_ascii_lowercase(),
        }
    }

    /// Whether the lexer can match a literal.
    fn check_literal(&mut self, text: &[u8], site: Site) -> bool {
        match std::str::from_utf8(text) {
            Ok(plain) if looks_like_regex(plain) => {
                let regex = plain.replace('\n', "\\n").replace('\t', "\\t").replace('\r', "\\r");
                let hashes = if regex.contains('"') { "#" } else { "" };
                let message = format!(
                    "{} is a plain string, so it matches only that very text\n\
                     for a regex, declare it with a raw string: `r{hashes}\"{regex}\"{hashes}`",
                    quoted(text)
                );
                self.diagnostics.report(Severity::Suspicious, site, message);
            }
            Ok(plain) if self.file.header.ignore_case && !self.file.header.unicode_case => {
                let has_case = |letter: &char| !letter.to_lowercase().eq(letter.to_uppercase());
                if let Some(letter) = plain.chars().filter(|letter| !letter.is_ascii()).find(has_case) {
                    let message = format!(
                        "`#[ignore_case]` is for ASCII letters, so the `{letter}` in {} matches only in this case\n\
                         for all letters, write `#[ignore_case(unicode)]`",
                        quoted(text)
                    );
                    self.diagnostics.report(Severity::Suspicious, site, message);
                }
            }
            Err(_) if !self.file.header.bytes => {
                self.diagnostics.error(site, "these bytes are not UTF-8: to parse bytes, put `#[bytes]` on the struct");
                return false;
            }
            _ => {}
        }
        true
    }

    /// The terminal that a symbol names, if it has one yet.
    pub(super) fn known_terminal(&self, form: &Form) -> Option<TerminalId> {
        match form {
            Form::End => Some(TerminalId::EOF),
            Form::Token(name) => self.terminals.tokens.get(name).copied(),
            Form::Literal(text) => {
                let key = self.key(text);
                *self.terminals.literals.get(&key).or(self.terminals.in_modes.get(&key))?
            }
            _ => None,
        }
    }

    /// The terminal that a symbol names. The first use of a literal adds it to mode `default`.
    pub(super) fn terminal(&mut self, item: &syntax::Item) -> Option<TerminalId> {
        if let Form::Literal(text) = &item.form
            && !self.terminals.literals.contains_key(&self.key(text))
        {
            let id = self.new_literal(text, item);
            self.terminals.literals.insert(self.key(text), id);
        }
        self.known_terminal(&item.form)
    }

    fn new_literal(&mut self, text: &[u8], item: &syntax::Item) -> Option<TerminalId> {
        if self.file.external.is_some() {
            if !self.file.damaged {
                let name = quoted(text);
                self.diagnostics
                    .error(item.site, format!("`extern` has no token `{name}`: add `{name} = Pattern` to it"));
            }
            return None;
        }
        self.check_literal(text, item.site).then_some(())?;
        let declared = self.known_terminal(&item.form);
        let id = declared.unwrap_or_else(|| self.literal_terminal(text, TokenValue::Text, item.site));
        if let Input::Text(modes) = &mut self.grammar.input {
            let matcher = Matcher::Literal(text.to_vec());
            let lexeme = Lexeme {
                terminal: Some(id),
                matcher,
                skip: None,
                scanner: None,
                switch: None,
                replaces: false,
                site: item.site,
            };
            modes[ModeId::DEFAULT].lexemes.push(lexeme);
        }
        Some(id)
    }
}

/// Whether a token's declaration for another mode gives it the value that it has. No rule can tell the modes apart.
fn same_value(first: &TokenValue, later: &TokenValue) -> bool {
    let spell = |value: &TokenValue| match value {
        TokenValue::Converted { ty, text, body } => Some((ty.clone(), text.to_string(), body.facts.spelling.clone())),
        _ => None,
    };
    match (first, later) {
        (TokenValue::Text, TokenValue::Text) => true,
        (TokenValue::Parsed(a), TokenValue::Parsed(b)) => a == b,
        (TokenValue::Converted { .. }, TokenValue::Converted { .. }) => spell(first) == spell(later),
        _ => false,
    }
}

/// One letter for all those that simple Unicode case folding makes equal.
fn fold_case(letter: char) -> char {
    // The dotless `ı` has `I` as its capital, yet folds to itself.
    let upper = if letter.to_uppercase().len() == 1 && letter != 'ı' { letter.to_uppercase().next() } else { None };
    let mut lower = upper.unwrap_or(letter).to_lowercase();
    if lower.len() == 1 { lower.next().unwrap_or(letter) } else { letter }
}
