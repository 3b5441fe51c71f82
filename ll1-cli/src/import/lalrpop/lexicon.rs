//! The terminals of a lalrpop file: how the result declares and spells each, and what its value is.

use std::collections::HashMap;

use super::ast::{Extern, ExternToken, MatchEntry, Noted, Part, Symbol, Terminal, associated_type};
use super::rust;
use crate::import::document::{Declaration, Document, quoted};
use crate::import::names::{Names, snake_case};
use crate::import::report::Losses;

const TEXT: &str = "&'input str";
/// The user's function from an offset to their type of positions.
pub const TO_LOCATION: &str = "to_location";

pub struct Token {
    /// What stands for it in a rule.
    pub spelling: String,
    /// The type of its value in lalrpop.
    pub ty: String,
    pub value: Value,
}

/// How a token gets the value that it has in lalrpop.
pub enum Value {
    /// It is a valued symbol.
    Own,
    /// It is a literal, which gives its text when it is bound.
    Text,
    /// It has none. This expression is the token.
    Constant(String),
}

#[derive(Default)]
pub struct Lexicon {
    pub tokens: HashMap<Terminal, Token>,
    /// Everything that declares them.
    pub declarations: Document,
    /// Rules that take apart the tokens that hold several values.
    pub rules: Vec<Declaration>,
    /// The type of `@L` and `@R`, unless it is `usize`.
    location: Option<String>,
}

impl Lexicon {
    pub fn new(parts: &[Noted<Part>], names: &mut Names, losses: &mut Losses) -> Lexicon {
        let location = associated_type(parts, "Location").filter(|ty| *ty != "usize").map(str::to_owned);
        let mut lexicon = Lexicon { location, ..Lexicon::default() };
        let own_tokens = parts.iter().find_map(|part| match &part.value {
            Part::Extern(Extern { tokens: Some(tokens), .. }) => Some(tokens),
            _ => None,
        });
        match own_tokens {
            Some((ty, tokens)) => lexicon.declare_extern(ty, tokens, names, losses),
            None => lexicon.declare_lexer(parts, names),
        }
        lexicon
    }

    /// The type of `@L` and `@R`.
    pub fn location_type(&self) -> String {
        self.location.clone().unwrap_or_else(|| "usize".to_owned())
    }

    /// The value of `@L` or `@R`, from the expression for its offset.
    pub fn location(&self, offset: String) -> String {
        if self.location.is_some() { format!("{TO_LOCATION}({offset})") } else { offset }
    }

    /// Declares the regexes in the order of their priority.
    fn declare_lexer(&mut self, parts: &[Noted<Part>], names: &mut Names) {
        let tiers = parts.iter().flat_map(|part| if let Part::Match(tiers) = &part.value { &tiers[..] } else { &[] });
        let entries: Vec<&Noted<MatchEntry>> = tiers.flatten().collect();
        let mut patterns: HashMap<&Terminal, Vec<&Terminal>> = HashMap::new();
        for entry in &entries {
            if let MatchEntry::Token(pattern, terminal) = &entry.value {
                patterns.entry(terminal).or_default().push(pattern);
            }
        }
        let (mut in_rules, mut first_users) = (Vec::new(), HashMap::new());
        for rule in parts.iter().filter_map(|part| if let Part::Rule(rule) = &part.value { Some(rule) } else { None }) {
            for symbol in rule.symbols() {
                if let Symbol::Terminal(terminal) = symbol
                    && !first_users.contains_key(terminal)
                {
                    first_users.insert(terminal, rule.name.as_str());
                    in_rules.extend((!patterns.contains_key(terminal)).then_some(terminal));
                }
            }
        }
        if !entries.iter().any(|entry| matches!(entry.value, MatchEntry::Skip(_))) {
            self.declarations.declare(r#"skip r"\s+";"#);
        }
        let rest = Noted::new(MatchEntry::Rest, ll1_runtime::Span { start: 0, end: 0 });
        for entry in entries.into_iter().chain([&rest]) {
            entry.above.iter().for_each(|comment| self.declarations.comment(comment));
            match &entry.value {
                MatchEntry::Skip(pattern) => drop(self.declarations.declare(format!("skip {};", spell(&[pattern])))),
                MatchEntry::Token(_, terminal) if self.tokens.contains_key(terminal) => {}
                MatchEntry::Token(_, terminal) => {
                    self.declare_token(terminal, &patterns[terminal], first_users.get(terminal).copied(), names);
                }
                MatchEntry::Rest => {
                    for terminal in in_rules.drain(..) {
                        self.declare_token(terminal, &[terminal], Some(first_users[terminal]), names);
                    }
                }
            }
            self.declarations.remark(entry.remarks.clone());
        }
    }

    /// `user` is the first rule that quotes the terminal.
    fn declare_token(&mut self, terminal: &Terminal, patterns: &[&Terminal], user: Option<&str>, names: &mut Names) {
        let (spelling, value) = match (patterns, user) {
            ([Terminal::Literal(text)], Some(_)) => (quoted(text), Value::Text),
            _ => {
                let name = name_for(terminal, user, names);
                self.declarations.declare(format!("token {name} = {};", spell(patterns)));
                (name, Value::Own)
            }
        };
        self.tokens.insert(terminal.clone(), Token { spelling, ty: TEXT.to_owned(), value });
    }

    fn declare_extern(&mut self, ty: &str, tokens: &[Noted<ExternToken>], names: &mut Names, losses: &mut Losses) {
        let mut text = format!("extern {ty} {{\n");
        let last: HashMap<_, _> = tokens.iter().map(|token| (token.value.key(), token.span)).collect();
        for token in tokens {
            let comments = token.above.iter().chain(&token.remarks).flat_map(|comment| comment.lines());
            text.extend(comments.map(|line| format!("    // {line}").trim_end().to_owned() + "\n"));
            if last[&token.value.key()] != token.span {
                let what =
                    format!("`{}`, since a later pattern has its terminal", token.value.pattern.replace('\n', " "));
                text += &format!("    // {}\n", losses.omit(token.span.start, &what));
                continue;
            }
            text.extend(token.value.attributes.iter().map(|attribute| format!("    {attribute}\n")));
            text += &format!("    {},\n", self.extern_entry(ty, &token.value, names));
        }
        self.declarations.declare(text + "}");
    }

    fn extern_entry(&mut self, token_type: &str, token: &ExternToken, names: &mut Names) -> String {
        let ExternToken { terminal, pattern, attributes } = token;
        let known = self.tokens.get(terminal).map(|token| token.spelling.clone());
        let mut name = || known.clone().unwrap_or_else(|| name_for(terminal, None, names));
        let (between, types) = rust::split_pattern(pattern);
        let (spelling, ty, value, entry);
        match &types[..] {
            [] if !rust::has_wildcard(pattern) => {
                spelling = if let Terminal::Literal(text) = terminal { quoted(text) } else { name() };
                (ty, value) = (token_type.to_owned(), Value::Constant(pattern.clone()));
                entry = format!("{spelling} = {pattern}");
            }
            [] => {
                (spelling, ty, value) = (name(), token_type.to_owned(), Value::Own);
                entry = format!("{spelling}: {ty} = token @ {pattern}");
            }
            [only] => {
                (spelling, ty, value) = (name(), (*only).to_owned(), Value::Own);
                entry = format!("{spelling}: {ty} = {}", between.join("value"));
            }
            several => {
                (spelling, ty, value) = (name(), format!("({})", several.join(", ")), Value::Own);
                let whole = names.invent(&format!("{spelling}_token"));
                let label = quoted(spelling.trim_start_matches("r#"));
                entry = format!("#[label({label})] {whole}: {token_type} = token @ {}", between.join("_"));
                let mut rule = rust::unpacking_rule(&format!("{spelling}: {ty}"), &whole, &between);
                rule.attributes.extend(attributes.iter().cloned());
                self.rules.push(rule);
            }
        }
        self.tokens.insert(terminal.clone(), Token { spelling, ty, value });
        entry
    }
}

fn name_for(terminal: &Terminal, user: Option<&str>, names: &mut Names) -> String {
    let wanted = match terminal {
        Terminal::Bare(name) => return names.keep(name),
        Terminal::Literal(text) if text.contains(char::is_alphabetic) => text.clone(),
        _ => snake_case(user.unwrap_or("unused")),
    };
    names.invent(&if names.is_free(&wanted) { wanted } else { wanted + "_token" })
}

/// A literal or regex that matches what any of `patterns` does, save the empty string.
fn spell(patterns: &[&Terminal]) -> String {
    let as_regex = |pattern: &Terminal| match pattern {
        Terminal::Regex(regex) => without_empty_match(regex),
        Terminal::Literal(text) | Terminal::Bare(text) => regex_syntax::escape(text),
    };
    let regex = match patterns {
        [Terminal::Literal(text)] => return quoted(text),
        [only] => as_regex(only),
        several => several.iter().map(|pattern| format!("(?:{})", as_regex(pattern))).collect::<Vec<_>>().join("|"),
    };
    let hashes = (0..).map(|count| "#".repeat(count)).find(|hashes| !regex.contains(&format!("\"{hashes}")));
    format!("r{0}\"{regex}\"{0}", hashes.unwrap_or_default())
}

/// lalrpop's users skip blanks with `\s*`.
fn without_empty_match(regex: &str) -> String {
    use regex_syntax::hir::HirKind;
    let is_repetition = regex_syntax::parse(regex).is_ok_and(|hir| matches!(hir.kind(), HirKind::Repetition(_)));
    regex.strip_suffix('*').filter(|_| is_repetition).map_or(regex.to_owned(), |body| format!("{body}+"))
}
