//! The tokens of a yacc file and their levels. Afterwards each has a literal of its own, which stands in for a lexer.

use std::collections::{HashMap, HashSet};

use ll1_compiler::index::IndexVec;
use ll1_compiler::written::TerminalId;

use super::syntax::{Associativity, File, Item, Mention, Part, Spelling};
use crate::import::document::quoted;
use crate::import::names::Names;

/// A position among the levels, loosest first.
pub type Level = usize;

#[derive(Default)]
pub struct Token {
    /// Its name in the result. A token that is only ever quoted has none.
    pub name: Option<String>,
    pub literal: String,
    /// What its author wants messages to call it, if that is not its literal.
    pub label: Option<String>,
    pub level: Option<Level>,
}

#[derive(Default)]
pub struct Tokens<'a> {
    /// The first is the end of input.
    pub all: IndexVec<TerminalId, Token>,
    pub levels: Vec<Associativity>,
    by_spelling: HashMap<Spelling<'a>, TerminalId>,
    /// The spelling that each was first met in.
    first_spellings: IndexVec<TerminalId, Spelling<'a>>,
}

impl<'a> Tokens<'a> {
    pub fn new(file: &File<'a>, names: &mut Names) -> Self {
        let mut tokens = Tokens::default();
        tokens.add(&Spelling::Name("YYEOF"));
        for (part, _) in &file.parts {
            let Part::Tokens(declared) = part else { continue };
            for declaration in declared {
                let spelling = &declaration.token.spelling;
                let id = if declaration.is_end { TerminalId::EOF } else { tokens.add(spelling) };
                tokens.by_spelling.insert(spelling.clone(), id);
                if let Some(alias) = &declaration.alias {
                    tokens.by_spelling.insert(Spelling::Quoted(alias.clone()), id);
                    tokens.all[id].label = Some(alias.clone());
                }
            }
        }
        for (part, _) in &file.parts {
            let Part::Level(associativity, members) = part else { continue };
            for member in members {
                let id = tokens.add(&member.spelling);
                tokens.all[id].level = Some(tokens.levels.len());
            }
            tokens.levels.push(*associativity);
        }
        tokens.add_undeclared(file);
        tokens.spell(names);
        for (part, _) in &file.parts {
            if let Part::Label(token, label) = part
                && let Some(id) = tokens.find(&token.spelling).or_else(|| tokens.find_quoted(token))
            {
                tokens.all[id].label = Some(label.clone()).filter(|label| *label != tokens.all[id].literal);
            }
        }
        tokens
    }

    /// The token with this spelling. In grmtools, a token's name may also stand in quotes.
    pub fn find(&self, spelling: &Spelling) -> Option<TerminalId> {
        let by_name = || match spelling {
            Spelling::Quoted(name) => self.by_spelling.get(&Spelling::Name(name)).copied(),
            _ => None,
        };
        self.by_spelling.get(spelling).copied().or_else(by_name)
    }

    fn find_quoted(&self, token: &Mention) -> Option<TerminalId> {
        let Spelling::Name(name) = token.spelling else { return None };
        self.find(&Spelling::Quoted(name.to_owned()))
    }

    /// How the result spells a token: by its name, or by its literal if it has none.
    pub fn spelt(&self, id: TerminalId) -> String {
        self.all[id].name.clone().unwrap_or_else(|| quoted(&self.all[id].literal))
    }

    /// How the result spells one mention of a token: in quotes if its author used them.
    pub fn spelt_as(&self, id: TerminalId, mention: &Mention) -> String {
        let is_name = matches!(mention.spelling, Spelling::Name(_)) || id == TerminalId::EOF;
        if is_name { self.spelt(id) } else { quoted(&self.all[id].literal) }
    }

    fn add(&mut self, spelling: &Spelling<'a>) -> TerminalId {
        self.find(spelling).unwrap_or_else(|| {
            self.by_spelling.insert(spelling.clone(), self.all.next_id());
            self.first_spellings.push(spelling.clone());
            self.all.push(Token::default())
        })
    }

    /// Quotes and `%prec` make a token with no declaration.
    fn add_undeclared(&mut self, file: &File<'a>) {
        let rules =
            file.parts.iter().filter_map(|(part, _)| if let Part::Rule(rule) = part { Some(rule) } else { None });
        for (item, _) in rules.flat_map(|rule| &rule.alternatives).flat_map(|alternative| &alternative.items) {
            match item {
                Item::Symbol(Mention { spelling: Spelling::Name(_), .. }) => {}
                Item::Symbol(token) | Item::Prec(token) => drop(self.add(&token.spelling)),
                _ => {}
            }
        }
    }

    /// Gives out names and literals. Tokens in quotes choose first, since their text is known.
    fn spell(&mut self, names: &mut Names) {
        let mut ids: Vec<TerminalId> = self.all.ids().skip(1).collect();
        ids.sort_by_key(|&id| match self.first_spellings[id] {
            Spelling::Character(_) => 0,
            Spelling::Quoted(_) => 1,
            Spelling::Name(_) => 2,
        });
        let mut taken = HashSet::from([String::new()]);
        for id in ids {
            let token = &mut self.all[id];
            token.literal = match &self.first_spellings[id] {
                Spelling::Character(character) => character.to_string(),
                Spelling::Quoted(text) => text.clone(),
                Spelling::Name(name) => {
                    token.name = Some(names.keep(name));
                    let alias = token.label.as_deref().and_then(text_of_alias);
                    let alias = alias.filter(|alias| !taken.contains(*alias)).map(str::to_owned);
                    token.label.take_if(|_| alias.is_some());
                    alias.unwrap_or_else(|| (*name).to_owned())
                }
            };
            while !taken.insert(token.literal.clone()) {
                token.literal.push('_');
            }
        }
        self.all[TerminalId::EOF].name = Some("EOF".to_owned());
    }
}

/// The text that an alias such as `"if"` or `"'if'"` stands for. One of several words only describes its token.
fn text_of_alias(alias: &str) -> Option<&str> {
    let inner = alias.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).filter(|inner| !inner.is_empty());
    Some(inner.unwrap_or(alias)).filter(|text| !text.contains(char::is_whitespace))
}
