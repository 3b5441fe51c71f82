//! What the names in a lalrpop file stand for: their types, and whether they match anything or may be empty.

use std::collections::{HashMap, HashSet};

use ll1_runtime::Span;

use super::ast::{Action, Alternative, Item, Repetition, Rule, Symbol, Terminal, selected};
use super::lexicon::{Lexicon, Token};
use super::rust;
use crate::import::report::Unreadable;

/// A type that is longer than this comes from macros that keep growing.
const MAX_TYPE: usize = 10_000;

pub struct Grammar<'g> {
    pub lexicon: &'g Lexicon,
    rules: HashMap<&'g str, &'g Rule>,
    types: HashMap<&'g str, String>,
    productive: HashSet<&'g str>,
    /// Each rule that may match no token, with whether its parameters may then.
    nullable: HashSet<(&'g str, bool)>,
}

impl<'g> Grammar<'g> {
    /// Until `is_final`, a literal may be only the argument of a condition, and so no token.
    pub fn new(rules: &[&'g Rule], lexicon: &'g Lexicon, is_final: bool) -> Result<Self, Unreadable> {
        let by_name = rules.iter().map(|&rule| (rule.name.as_str(), rule)).collect();
        let types = rules.iter().filter_map(|rule| Some((rule.name.as_str(), rule.ty.clone()?))).collect();
        let mut grammar =
            Grammar { lexicon, rules: by_name, types, productive: HashSet::new(), nullable: HashSet::new() };
        // Rules under different `#[cfg]`s may share a name.
        let arities = rules.iter().map(|rule| (rule.name.as_str(), rule.parameters.len())).collect();
        rules.iter().try_for_each(|rule| grammar.check_names(rule, &arities, is_final))?;
        let mut is_growing = true;
        while is_growing {
            let known = grammar.types.len() + grammar.productive.len() + grammar.nullable.len();
            rules.iter().chain(rules.iter().rev()).for_each(|rule| grammar.learn(rule));
            is_growing = grammar.types.len() + grammar.productive.len() + grammar.nullable.len() > known;
        }
        Ok(grammar)
    }

    pub fn rule(&self, name: &str) -> Option<&'g Rule> {
        self.rules.get(name).copied()
    }

    /// The token that a symbol in `rule` is.
    pub fn token(&self, symbol: &Symbol, rule: &Rule) -> Option<&'g Token> {
        match symbol {
            Symbol::Terminal(terminal) => self.lexicon.tokens.get(terminal),
            Symbol::Name(name, ..) if !rule.parameters.contains(name) => {
                self.lexicon.tokens.get(&Terminal::Bare(name.clone()))
            }
            _ => None,
        }
    }

    /// The type of a rule, if it is declared or can be inferred.
    pub fn rule_type(&self, rule: &Rule) -> Option<String> {
        rule.ty.clone().or_else(|| self.types.get(rule.name.as_str()).cloned())
    }

    /// The type of a symbol in `rule`.
    pub fn type_of(&self, symbol: &Symbol, rule: &Rule) -> Option<String> {
        if let Some(token) = self.token(symbol, rule) {
            return Some(token.ty.clone());
        }
        let ty = match symbol {
            Symbol::Name(name, ..) if rule.parameters.contains(name) => name.clone(),
            Symbol::Name(name, arguments, _) => {
                let arguments: Option<Vec<String>> = arguments.iter().map(|one| self.type_of(one, rule)).collect();
                rust::substitute(self.types.get(name.as_str())?, &self.rule(name)?.parameters, &arguments?)
            }
            Symbol::Group(items) => self.type_of_selected(items, rule)?,
            Symbol::Repeated(body, Repetition::Optional) => format!("Option<{}>", self.type_of(body, rule)?),
            Symbol::Repeated(body, _) => format!("Vec<{}>", self.type_of(body, rule)?),
            Symbol::Position(_) => self.lexicon.location_type(),
            Symbol::Terminal(_) | Symbol::Error => return None,
        };
        Some(ty).filter(|ty| ty.len() <= MAX_TYPE)
    }

    pub fn type_of_selected(&self, items: &[Item], rule: &Rule) -> Option<String> {
        let types = selected(items).into_iter().map(|at| self.type_of(&items[at].symbol, rule));
        match types.collect::<Option<Vec<String>>>()?.as_slice() {
            [only] => Some(only.clone()),
            several => Some(format!("({})", several.join(", "))),
        }
    }

    /// Whether a symbol needs no `!`, neither in itself nor in the rules that it uses.
    pub fn is_productive(&self, symbol: &Symbol, rule: &Rule) -> bool {
        symbol.all().all(|part| match part.name() {
            Some(name) => !self.is_unproductive_rule(name, rule),
            None => !matches!(part, Symbol::Error),
        })
    }

    fn is_unproductive_rule(&self, name: &str, user: &Rule) -> bool {
        self.rules.contains_key(name)
            && !self.productive.contains(name)
            && !user.parameters.iter().any(|own| own == name)
    }

    /// Whether a symbol may match no token. A parameter may.
    pub fn is_nullable(&self, symbol: &Symbol, rule: &Rule) -> bool {
        self.is_nullable_if(true, symbol, rule)
    }

    fn is_nullable_if(&self, parameters_are: bool, symbol: &Symbol, rule: &Rule) -> bool {
        let is_nullable = |part: &Symbol| self.is_nullable_if(parameters_are, part, rule);
        match symbol {
            Symbol::Name(name, ..) if rule.parameters.contains(name) => parameters_are,
            Symbol::Name(name, arguments, _) => self.nullable.contains(&(name, arguments.iter().any(is_nullable))),
            Symbol::Group(items) => items.iter().all(|item| is_nullable(&item.symbol)),
            Symbol::Repeated(body, Repetition::AtLeastOnce) => is_nullable(body),
            Symbol::Repeated(..) | Symbol::Position(_) => true,
            Symbol::Terminal(_) | Symbol::Error => false,
        }
    }

    /// Whether a symbol cannot match without one that is not known to be productive.
    fn is_blocked(&self, symbol: &Symbol, rule: &Rule) -> bool {
        match symbol {
            Symbol::Group(items) => items.iter().any(|item| self.is_blocked(&item.symbol, rule)),
            Symbol::Repeated(body, repetition) => *repetition == Repetition::AtLeastOnce && self.is_blocked(body, rule),
            // A macro may leave its arguments out.
            Symbol::Name(name, ..) => self.is_unproductive_rule(name, rule),
            _ => false,
        }
    }

    /// Adds what follows for `rule` from what is known so far.
    fn learn(&mut self, rule: &'g Rule) {
        for Alternative { items, action, .. } in rule.alternatives.iter().map(|alternative| &alternative.value) {
            let has_error =
                items.iter().flat_map(|item| item.symbol.all()).any(|symbol| matches!(symbol, Symbol::Error));
            if !has_error && !items.iter().any(|item| self.is_blocked(&item.symbol, rule)) {
                self.productive.insert(&rule.name);
            }
            for parameters_are in [false, true] {
                if items.iter().all(|item| self.is_nullable_if(parameters_are, &item.symbol, rule)) {
                    self.nullable.insert((&rule.name, parameters_are));
                }
            }
            if !self.types.contains_key(rule.name.as_str()) {
                let ty = match action {
                    Action::Default => self.type_of_selected(items, rule),
                    Action::Position(_) => Some(self.lexicon.location_type()),
                    Action::Code(_) | Action::Fallible(_) => None,
                };
                self.types.extend(ty.map(|ty| (rule.name.as_str(), ty)));
            }
        }
    }

    fn check_names(&self, rule: &Rule, arities: &HashSet<(&str, usize)>, is_final: bool) -> Result<(), Unreadable> {
        let refuse = |span: Span, message: String| Err(Unreadable::Meaning(span, message));
        for alternative in &rule.alternatives {
            let symbols = alternative.value.items.iter().flat_map(|item| item.symbol.all());
            for symbol in symbols.filter(|symbol| self.token(symbol, rule).is_none()) {
                match symbol {
                    Symbol::Terminal(Terminal::Literal(text) | Terminal::Regex(text)) if is_final => {
                        return refuse(alternative.span, format!("the `extern` block has no token {text:?}"));
                    }
                    Symbol::Name(name, arguments, span) if !rule.parameters.contains(name) => match self.rule(name) {
                        None => return refuse(*span, format!("there is no rule or terminal `{name}`")),
                        Some(used) if !arities.contains(&(name, arguments.len())) => {
                            let wanted = used.parameters.len();
                            return refuse(
                                *span,
                                format!("`{name}` needs one argument for each of its {wanted} parameters"),
                            );
                        }
                        Some(_) => {}
                    },
                    _ => {}
                }
            }
        }
        Ok(())
    }
}
