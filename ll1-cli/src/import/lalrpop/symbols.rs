//! Spells the symbols of a lalrpop rule so that each has the value that it has there.
//!
//! Our groups gather the valued symbols, and lalrpop's those in angle brackets. Where the two differ, the group becomes a
//! rule of its own.

use std::collections::HashMap;

use super::ast::{Alternative, Item, Noted, Rule, Symbol, selected};
use super::conditions::spell;
use super::grammar::Grammar;
use super::lexicon::Value;
use crate::import::names::Names;

/// Whether a symbol of the result is a valued symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Valued {
    No,
    /// It is a parameter, or holds one.
    ByArgument,
    Yes,
}

pub struct Speller<'s> {
    pub grammar: &'s Grammar<'s>,
    pub names: &'s mut Names,
    /// The rules made from groups that are still to be written.
    pub lifted: Vec<Rule>,
    /// The use of each such rule, by its group.
    known: HashMap<String, String>,
}

impl<'s> Speller<'s> {
    pub fn new(grammar: &'s Grammar<'s>, names: &'s mut Names) -> Self {
        Speller { grammar, names, lifted: Vec::new(), known: HashMap::new() }
    }

    /// One symbol of `rule`. Unless it `needs_value`, only what it matches counts, and the result may be empty.
    pub fn symbol(&mut self, symbol: &Symbol, needs_value: bool, rule: &Rule) -> String {
        if needs_value && self.must_lift(symbol, rule) {
            return self.lift(symbol, rule);
        }
        if let Some(token) = self.grammar.token(symbol, rule) {
            return token.spelling.clone();
        }
        match symbol {
            Symbol::Name(name, arguments, _) if arguments.is_empty() => self.names.keep(name),
            Symbol::Name(name, arguments, _) => {
                let spell = |(at, argument)| {
                    let needs_value = self.grammar.rule(name).is_some_and(|used| uses_value(used, at));
                    Some(self.symbol(argument, needs_value, rule))
                        .filter(|text| !text.is_empty())
                        .unwrap_or("$( )".to_owned())
                };
                let arguments: Vec<String> = arguments.iter().enumerate().map(spell).collect();
                format!("{}<{}>", self.names.keep(name), arguments.join(", "))
            }
            Symbol::Group(_) => match &self.body(symbol, needs_value, rule)[..] {
                [] => String::new(),
                [only] => only.clone(),
                several => format!("$({})", several.join(" ")),
            },
            Symbol::Repeated(body, repetition) => {
                format!("$({}){}", self.body(body, needs_value, rule).join(" "), repetition.sign())
            }
            Symbol::Terminal(_) | Symbol::Position(_) => String::new(),
            Symbol::Error => "!".to_owned(),
        }
    }

    /// What stands in the brackets of a group or repetition.
    fn body(&mut self, symbol: &Symbol, needs_value: bool, rule: &Rule) -> Vec<String> {
        match symbol {
            Symbol::Group(items) if !(needs_value && self.must_lift(symbol, rule)) => {
                self.sequence(items, needs_value, rule)
            }
            _ => vec![self.symbol(symbol, needs_value, rule)],
        }
    }

    /// The items, with no bindings.
    pub fn sequence(&mut self, items: &[Item], needs_value: bool, rule: &Rule) -> Vec<String> {
        let selected = selected(items);
        let spell = |(at, item): (usize, &Item)| self.symbol(&item.symbol, needs_value && selected.contains(&at), rule);
        items.iter().enumerate().map(spell).filter(|text| !text.is_empty()).collect()
    }

    /// Whether the valued symbols among `items` are exactly the selected ones, so that no block is needed.
    pub fn gives_selected(&self, items: &[Item], rule: &Rule) -> bool {
        let selected = selected(items);
        let least = if selected.len() == 1 { Valued::ByArgument } else { Valued::Yes };
        let fits = |(at, item): (usize, &Item)| match selected.contains(&at) {
            true => !self.is_computed(&item.symbol, rule) && self.valued(&item.symbol, true, rule) >= least,
            false => self.valued(&item.symbol, false, rule) == Valued::No,
        };
        !items.is_empty() && items.iter().enumerate().all(fits)
    }

    /// Whether only a block can give a symbol's value.
    fn is_computed(&self, symbol: &Symbol, rule: &Rule) -> bool {
        let is_constant =
            self.grammar.token(symbol, rule).is_some_and(|token| matches!(token.value, Value::Constant(_)));
        is_constant || matches!(symbol, Symbol::Position(_))
    }

    fn must_lift(&self, symbol: &Symbol, rule: &Rule) -> bool {
        match symbol {
            Symbol::Group(items) if items.len() == 1 => self.is_computed(&items[0].symbol, rule),
            Symbol::Group(items) => !items.is_empty() && !self.gives_selected(items, rule),
            _ => self.is_computed(symbol, rule),
        }
    }

    fn valued(&self, symbol: &Symbol, needs_value: bool, rule: &Rule) -> Valued {
        let yes_if = |condition: bool| if condition { Valued::Yes } else { Valued::No };
        if needs_value && self.must_lift(symbol, rule) {
            return yes_if(self.grammar.type_of(symbol, rule).as_deref() != Some("()"));
        }
        if let Some(token) = self.grammar.token(symbol, rule) {
            return yes_if(matches!(token.value, Value::Own));
        }
        match symbol {
            Symbol::Name(name, ..) if rule.parameters.contains(name) => Valued::ByArgument,
            Symbol::Name(..) => yes_if(self.grammar.type_of(symbol, rule).as_deref() != Some("()")),
            Symbol::Group(items) => {
                let selected = selected(items);
                let valued =
                    |(at, item): (usize, &Item)| self.valued(&item.symbol, needs_value && selected.contains(&at), rule);
                items.iter().enumerate().map(valued).max().unwrap_or(Valued::No)
            }
            Symbol::Repeated(body, _) => self.valued(body, needs_value, rule),
            Symbol::Terminal(_) | Symbol::Position(_) | Symbol::Error => Valued::No,
        }
    }

    /// Makes a rule of a symbol, and gives its use. lalrpop writes groups out in place, so the rule is `#[inline]`.
    fn lift(&mut self, symbol: &Symbol, owner: &Rule) -> String {
        let is_used = |parameter: &&String| symbol.all().any(|part| part.name() == Some(parameter));
        let parameters: Vec<String> = owner.parameters.iter().filter(is_used).cloned().collect();
        let conditions = owner.attributes.iter().filter(|attribute| super::ast::attribute_name(attribute) == "cfg");
        let attributes: Vec<String> = conditions.cloned().chain(["#[inline]".to_owned()]).collect();
        let key = format!("{attributes:?}{parameters:?}{}", spell(symbol));
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let name = self.names.invent(&format!("{}_part", owner.name));
        let generics = if parameters.is_empty() { String::new() } else { format!("<{}>", parameters.join(", ")) };
        self.known.insert(key, format!("{name}{generics}"));
        let items =
            if let Symbol::Group(items) = symbol { items.clone() } else { vec![Item::unmarked(symbol.clone())] };
        let alternatives = vec![Noted::new(Alternative::plain(items), owner.alternatives[0].span)];
        let ty = self.grammar.type_of(symbol, owner);
        self.lifted.push(Rule { attributes, is_public: false, name: name.clone(), parameters, ty, alternatives });
        name + &generics
    }
}

/// Whether a macro may use the value of its parameter at position `at`.
fn uses_value(rule: &Rule, at: usize) -> bool {
    fn holds(items: &[Item], parameter: &str) -> bool {
        selected(items).into_iter().any(|at| gives(&items[at].symbol, parameter))
    }
    fn gives(symbol: &Symbol, parameter: &str) -> bool {
        match symbol {
            Symbol::Group(items) => holds(items, parameter),
            Symbol::Repeated(body, _) => gives(body, parameter),
            _ => symbol.all().any(|part| part.name() == Some(parameter)),
        }
    }
    rule.parameters.get(at).is_none_or(|name| rule.alternatives.iter().any(|one| holds(&one.value.items, name)))
}
