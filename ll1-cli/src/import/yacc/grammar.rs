//! A yacc file as the plain grammar that yacc builds its automaton from.
//!
//! Names are resolved, and an action in the middle of an alternative is an empty rule, as it is for yacc.

use std::collections::HashMap;

use ll1_compiler::graph::{Derivation, cheapest};
use ll1_compiler::index::{Id, IndexVec, id};
use ll1_compiler::written::TerminalId;
use ll1_runtime::Span;

use super::syntax::{Alternative, File, Item, Mention, Part, Spelling};
use super::tokens::Tokens;
use crate::import::names::Names;
use crate::import::report::Unreadable;

id! {
    pub struct RuleId;
}

id! {
    /// An alternative. Of two that can end at one place, yacc takes the one with the lower number.
    pub struct ProductionId;
}

pub struct Grammar<'a> {
    pub tokens: Tokens<'a>,
    pub rules: IndexVec<RuleId, Rule>,
    pub productions: IndexVec<ProductionId, Production>,
    /// The rules to start from: at least one.
    pub starts: Vec<RuleId>,
    /// A free name, for a level below all the others.
    pub loosest_level: String,
    by_name: HashMap<&'a str, RuleId>,
    /// The production of each alternative and of each action inside one, by where it begins.
    by_offset: HashMap<usize, ProductionId>,
}

pub struct Rule {
    pub name: String,
    /// Whether any input matches it.
    pub is_productive: bool,
}

pub struct Production {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    /// The token whose level it has when it ends: the one after `%prec`, or its last.
    pub level_token: Option<TerminalId>,
    pub has_prec: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Token(TerminalId),
    Rule(RuleId),
    /// The token `error`.
    Error,
}

impl Symbol {
    pub fn token(self) -> Option<TerminalId> {
        if let Symbol::Token(id) = self { Some(id) } else { None }
    }

    pub fn rule(self) -> Option<RuleId> {
        if let Symbol::Rule(id) = self { Some(id) } else { None }
    }
}

impl<'a> Grammar<'a> {
    pub fn new(file: &File<'a>) -> Result<Self, Unreadable> {
        let mut names = Names::new(written_names(file));
        let mut grammar = Grammar {
            tokens: Tokens::new(file, &mut names),
            rules: IndexVec::default(),
            productions: IndexVec::default(),
            starts: Vec::new(),
            loosest_level: names.invent("loosest"),
            by_name: HashMap::new(),
            by_offset: HashMap::new(),
        };
        let rules =
            file.parts.iter().filter_map(|(part, _)| if let Part::Rule(rule) = part { Some(rule) } else { None });
        for rule in rules.clone() {
            grammar.declare(&rule.name, &mut names)?;
        }
        let has_no_default = file.parts.iter().any(|(part, _)| matches!(part, Part::Directive("%no-default-prec")));
        for rule in rules.clone() {
            let id = grammar.rule(&rule.name)?;
            for alternative in &rule.alternatives {
                grammar.add_alternative(id, alternative, !has_no_default, &mut names)?;
            }
        }
        grammar.mark_productive();
        let declared =
            file.parts.iter().flat_map(|(part, _)| if let Part::Start(starts) = part { &starts[..] } else { &[] });
        let mut starts: Vec<&Mention> = declared.collect();
        starts.extend(rules.map(|rule| &rule.name).take(usize::from(starts.is_empty())));
        for start in starts {
            let id = grammar.rule(start)?;
            if !grammar.rules[id].is_productive {
                return Err(Unreadable::Meaning(start.span, "no input matches the start rule".to_owned()));
            }
            grammar.starts.push(id);
        }
        if grammar.starts.is_empty() {
            let end = file.parts.last().map_or(0, |(_, span)| span.end);
            return Err(Unreadable::Meaning(Span { start: end, end }, "the file has no rule".to_owned()));
        }
        Ok(grammar)
    }

    /// What a name or a quoted token stands for.
    pub fn symbol(&self, mention: &Mention) -> Option<Symbol> {
        match mention.spelling {
            Spelling::Name(name) if self.by_name.contains_key(name) => Some(Symbol::Rule(self.by_name[name])),
            Spelling::Name("error" | "YYerror") => Some(Symbol::Error),
            _ => self.tokens.find(&mention.spelling).map(Symbol::Token),
        }
    }

    /// The production of the alternative, or of the action inside one, that begins at `span`.
    pub fn production_at(&self, span: Span) -> Option<ProductionId> {
        self.by_offset.get(&span.start).copied()
    }

    /// Whether input without errors can match a production.
    pub fn is_usable(&self, production: &Production) -> bool {
        production.symbols.iter().all(|symbol| match *symbol {
            Symbol::Token(_) => true,
            Symbol::Rule(rule) => self.rules[rule].is_productive,
            Symbol::Error => false,
        })
    }

    pub fn usable(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.productions.entries().filter(|(_, production)| self.is_usable(production))
    }

    fn rule(&self, mention: &Mention) -> Result<RuleId, Unreadable> {
        let found = self.symbol(mention).and_then(Symbol::rule);
        found.ok_or_else(|| Unreadable::Meaning(mention.span, "there is no rule of this name".to_owned()))
    }

    fn declare(&mut self, mention: &Mention<'a>, names: &mut Names) -> Result<(), Unreadable> {
        match (&mention.spelling, self.tokens.find(&mention.spelling)) {
            (Spelling::Name(name), None) => {
                let mut rule = || Rule { name: names.keep(name), is_productive: false };
                self.by_name.entry(name).or_insert_with(|| self.rules.push(rule()));
                Ok(())
            }
            _ => Err(Unreadable::Meaning(mention.span, "this is a token, so it cannot have a rule".to_owned())),
        }
    }

    fn add_alternative(
        &mut self,
        rule: RuleId,
        alternative: &Alternative,
        has_default_level: bool,
        names: &mut Names,
    ) -> Result<(), Unreadable> {
        let (mut symbols, mut prec) = (Vec::new(), None);
        let last = alternative.items.iter().rposition(|(item, _)| matches!(item, Item::Symbol(_) | Item::Action(_)));
        for (at, (item, span)) in alternative.items.iter().enumerate() {
            match item {
                Item::Symbol(mention) => symbols.push(self.symbol(mention).ok_or_else(|| {
                    let message = "this name has no rule and is not declared as a token";
                    Unreadable::Meaning(mention.span, message.to_owned())
                })?),
                Item::Action(_) if Some(at) != last => {
                    let name = names.invent(&format!("{}_action", self.rules[rule].name.trim_start_matches("r#")));
                    let action = self.rules.push(Rule { name, is_productive: true });
                    let empty = Production { rule: action, symbols: Vec::new(), level_token: None, has_prec: false };
                    self.by_offset.insert(span.start, self.productions.push(empty));
                    symbols.push(Symbol::Rule(action));
                }
                Item::Prec(token) => prec = self.tokens.find(&token.spelling),
                _ => {}
            }
        }
        let last_token = symbols.iter().rev().find_map(|symbol| symbol.token()).filter(|_| has_default_level);
        let production = Production { rule, symbols, level_token: prec.or(last_token), has_prec: prec.is_some() };
        self.by_offset.insert(alternative.span.start, self.productions.push(production));
        Ok(())
    }

    fn mark_productive(&mut self) {
        let sound = self.productions.iter().filter(|production| !production.symbols.contains(&Symbol::Error));
        let derivation = |production: &Production| Derivation {
            node: production.rule,
            cost: 0,
            parts: production.symbols.iter().filter_map(|symbol| symbol.rule()).collect(),
        };
        let best = cheapest(self.rules.len(), &sound.map(derivation).collect::<Vec<_>>());
        for (at, rule) in self.rules.iter_mut().enumerate() {
            rule.is_productive = best[RuleId::new(at)].is_some();
        }
    }
}

fn written_names<'a>(file: &File<'a>) -> Vec<&'a str> {
    let mentions = file.parts.iter().flat_map(|(part, _)| match part {
        Part::Tokens(declared) => declared.iter().map(|declaration| &declaration.token).collect(),
        Part::Level(_, members) => members.iter().collect(),
        Part::Rule(rule) => vec![&rule.name],
        _ => Vec::new(),
    });
    mentions.filter_map(|mention| if let Spelling::Name(name) = mention.spelling { Some(name) } else { None }).collect()
}
