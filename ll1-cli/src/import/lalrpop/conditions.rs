//! Our generic rules have no conditions, so a macro with one becomes a plain rule for each of its uses.
//!
//! So does a macro that passes a parameter on to such a macro.

use std::collections::{HashMap, HashSet};

use ll1_runtime::Span;

use super::ast::{Condition, Rule, Symbol, Terminal, selected};
use super::grammar::Grammar;
use super::rust;
use crate::import::names::Names;
use crate::import::report::Unreadable;

/// How many symbols all the copies may have together.
const MAX_SYMBOLS: usize = 100_000;
/// How long the name of a copy may be, and how many symbols its arguments may have.
const MAX_NAME: usize = 200;

struct Copier<'c> {
    grammar: &'c Grammar<'c>,
    conditional: HashSet<&'c str>,
    names: &'c mut Names,
    /// The name of the copy for each use, by how the use is spelt.
    known: HashMap<String, String>,
    /// The use that each copy is for, by the copy's name.
    uses: HashMap<String, Use>,
    /// The names of the copies that are still to be made.
    pending: Vec<String>,
}

#[derive(Clone)]
struct Use {
    template: String,
    arguments: Vec<Symbol>,
    types: Vec<String>,
    span: Span,
}

/// For each of `rules`, the rules that stand for it.
pub fn expand(rules: &[&Rule], grammar: &Grammar, names: &mut Names) -> Result<Vec<Vec<Rule>>, Unreadable> {
    let mut copier = Copier {
        grammar,
        conditional: conditional(rules),
        names,
        known: HashMap::new(),
        uses: HashMap::new(),
        pending: Vec::new(),
    };
    let mut keep = |rule: &&Rule| {
        let is_kept = !copier.conditional.contains(rule.name.as_str());
        is_kept.then(|| copier.rename_uses((*rule).clone())).into_iter().collect()
    };
    let mut expanded: Vec<Vec<Rule>> = rules.iter().map(&mut keep).collect();
    let mut size = 0;
    while !copier.pending.is_empty() {
        for name in std::mem::take(&mut copier.pending) {
            let Use { template, arguments, types, span } = copier.uses[&name].clone();
            for (at, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.name == template) {
                let copy = copy(rule, &name, &arguments, &types)?;
                size += copy.symbols().count() + 1;
                if size > MAX_SYMBOLS
                    || name.len() > MAX_NAME
                    || arguments.iter().flat_map(Symbol::all).count() > MAX_NAME
                {
                    return Err(Unreadable::Meaning(span, format!("the uses of `{template}` grow without end")));
                }
                expanded[at].push(copier.rename_uses(copy));
            }
        }
    }
    Ok(expanded)
}

fn conditional<'r>(rules: &[&'r Rule]) -> HashSet<&'r str> {
    let mut found = HashSet::new();
    loop {
        let passes_on = |rule: &Rule, symbol: &Symbol| {
            symbol.name().is_some_and(|name| found.contains(name))
                && symbol.all().filter_map(Symbol::name).any(|name| rule.parameters.iter().any(|own| own == name))
        };
        let is_conditional = |rule: &&&Rule| {
            let has_condition = rule.alternatives.iter().any(|alternative| alternative.value.condition.is_some());
            !rule.parameters.is_empty() && (has_condition || rule.symbols().any(|symbol| passes_on(rule, symbol)))
        };
        let next: HashSet<&str> = rules.iter().filter(is_conditional).map(|rule| rule.name.as_str()).collect();
        if next.len() == found.len() {
            return found;
        }
        found = next;
    }
}

impl Copier<'_> {
    fn rename_uses(&mut self, mut rule: Rule) -> Rule {
        for item in rule.alternatives.iter_mut().flat_map(|alternative| &mut alternative.value.items) {
            item.symbol.edit(&mut |symbol| {
                if !symbol.name().is_some_and(|name| self.conditional.contains(name)) {
                    return;
                }
                let spelling = spell(symbol);
                let Symbol::Name(name, arguments, span) = symbol else { return };
                let arguments = std::mem::take(arguments);
                let types = arguments.iter().map(|argument| self.type_of(argument)).collect();
                let copy = self.known.entry(spelling).or_insert_with_key(|spelling| {
                    let words = spelling.split(|next: char| !next.is_alphanumeric()).filter(|word| !word.is_empty());
                    let copy = self.names.invent(&words.collect::<Vec<_>>().join("_"));
                    let used = Use { template: name.clone(), arguments, types, span: *span };
                    self.uses.insert(copy.clone(), used);
                    self.pending.push(copy.clone());
                    copy
                });
                name.clone_from(copy);
            });
        }
        rule
    }

    /// The type of an argument, which may hold the names of copies.
    fn type_of(&self, argument: &Symbol) -> String {
        let mut written = argument.clone();
        self.restore(&mut written);
        self.grammar.type_of(&written, &Rule::default()).unwrap_or_else(|| "()".to_owned())
    }

    fn restore(&self, symbol: &mut Symbol) {
        symbol.edit(&mut |part| {
            if let Some(used) = part.name().and_then(|name| self.uses.get(name)) {
                let mut arguments = used.arguments.clone();
                arguments.iter_mut().for_each(|argument| self.restore(argument));
                *part = Symbol::Name(used.template.clone(), arguments, used.span);
            }
        });
    }
}

fn copy(template: &Rule, name: &str, arguments: &[Symbol], types: &[String]) -> Result<Rule, Unreadable> {
    let argument = |name: &str| template.parameters.iter().position(|own| own == name).and_then(|at| arguments.get(at));
    let mut copy = Rule { name: name.to_owned(), parameters: Vec::new(), alternatives: Vec::new(), ..template.clone() };
    for mut alternative in template.alternatives.iter().cloned() {
        if let Some(condition) = alternative.value.condition.take() {
            let holds = condition.holds(argument(&condition.parameter));
            if !holds.map_err(|message| Unreadable::Meaning(alternative.span, message))? {
                continue;
            }
        }
        for item in &mut alternative.value.items {
            item.symbol.edit(&mut |symbol| {
                if let Some(given) = symbol.name().and_then(argument) {
                    *symbol = given.clone();
                }
            });
        }
        copy.alternatives.push(alternative);
    }
    copy.ty = template.ty.as_ref().map(|ty| rust::substitute(ty, &template.parameters, types));
    Ok(copy)
}

impl Condition {
    fn holds(&self, argument: Option<&Symbol>) -> Result<bool, String> {
        let Some(Symbol::Terminal(Terminal::Literal(given))) = argument else {
            return Err(format!("a condition needs a string as the argument for `{}`", self.parameter));
        };
        let matches = if self.is_regex {
            regex_lite::Regex::new(&self.text).map_err(|error| format!("this is no regex: {error}"))?.is_match(given)
        } else {
            *given == self.text
        };
        Ok(matches != self.is_negated)
    }
}

/// A text that only equal symbols share.
pub fn spell(symbol: &Symbol) -> String {
    match symbol {
        Symbol::Name(name, arguments, _) => {
            format!("{name}<{}>", arguments.iter().map(spell).collect::<Vec<_>>().join(","))
        }
        Symbol::Terminal(Terminal::Regex(text)) => format!("#{text:?}"),
        Symbol::Terminal(Terminal::Literal(text) | Terminal::Bare(text)) => format!("{text:?}"),
        Symbol::Group(items) => {
            let selected = selected(items);
            let mark = |at: usize| if selected.contains(&at) { '+' } else { '-' };
            let items = items.iter().enumerate().map(|(at, item)| format!("{}{}", mark(at), spell(&item.symbol)));
            format!("({})", items.collect::<String>())
        }
        Symbol::Repeated(body, repetition) => format!("{}{}", spell(body), repetition.sign()),
        Symbol::Position(side) => "@".repeat(1 + *side as usize),
        Symbol::Error => "!".to_owned(),
    }
}
