//! Spells one alternative of a yacc rule, with the declarations that settle its end.

use std::collections::HashSet;

use super::grammar::{Grammar, RuleId, Symbol};
use super::settle::{Ending, EndingLevel, LevelPlace, Settlement};
use super::syntax::{self, Item};
use crate::import::code::dedent;
use crate::import::document::{Alternative, Declaration};
use crate::import::report::Losses;

/// A longer action in the middle of an alternative is shown below it.
const MAX_INLINE_ACTION: usize = 32;

pub struct AlternativeWriter<'w> {
    grammar: &'w Grammar<'w>,
    settlement: &'w Settlement,
    losses: &'w mut Losses,
    /// Empty rules for the actions that take part in a choice. Without them, the choice would not be there.
    pub action_rules: Vec<Declaration>,
    with_recovery: HashSet<RuleId>,
}

impl<'w> AlternativeWriter<'w> {
    pub fn new(grammar: &'w Grammar, settlement: &'w Settlement, losses: &'w mut Losses) -> Self {
        AlternativeWriter { grammar, settlement, losses, action_rules: Vec::new(), with_recovery: HashSet::new() }
    }

    pub fn write(&mut self, alternative: &syntax::Alternative) -> Alternative {
        let (grammar, at) = (self.grammar, alternative.span.start);
        let id = grammar.production_at(alternative.span).expect("each alternative has a production");
        let (production, ending) = (&grammar.productions[id], &self.settlement.endings[id]);
        let (mut written, mut words, mut actions) = (Alternative::default(), Vec::new(), Vec::new());
        for (item, span) in &alternative.items {
            match item {
                Item::Symbol(mention) => words.push(match grammar.symbol(mention) {
                    Some(Symbol::Token(token)) => grammar.tokens.spelt_as(token, mention),
                    Some(Symbol::Rule(rule)) => grammar.rules[rule].name.clone(),
                    _ => "error".to_owned(),
                }),
                Item::Action(code) => {
                    self.losses.omit(span.start, "actions, which are kept as comments");
                    let Some(inner) = grammar.production_at(*span) else {
                        actions.push(dedent(code));
                        continue;
                    };
                    let is_short = code.len() <= MAX_INLINE_ACTION && !code.contains(['\n', '/']);
                    actions.extend((!is_short).then(|| dedent(code)));
                    words.push(format!("/* {} */", if is_short { code } else { "{…}" }));
                    let name = &grammar.rules[grammar.productions[inner].rule].name;
                    words.extend(self.inner_action(name, &self.settlement.endings[inner], span.start, &mut written));
                }
                Item::Prec(_) if ending.level.is_some() => {}
                Item::Prec(token) => {
                    let token = grammar.tokens.find(&token.spelling).map(|token| grammar.tokens.spelt(token));
                    written.remarks.push(format!("`%prec {}` settles nothing", token.unwrap_or_default()));
                }
                Item::Empty => {}
                Item::Directive(word) => written.remarks.push(self.losses.omit(span.start, &format!("`{word}`"))),
            }
        }
        let is_productive = grammar.rules[production.rule].is_productive;
        if production.symbols == [Symbol::Error] && is_productive && self.with_recovery.insert(production.rule) {
            words = vec!["$error".to_owned()];
        } else if !grammar.is_usable(production) {
            written.is_left_out = true;
            let what = if production.symbols.contains(&Symbol::Error) {
                "an alternative with `error`; recovery needs none"
            } else {
                "an alternative that no input without errors matches"
            };
            written.remarks.push(self.losses.omit(at, what));
        }
        self.finish(words, ending, at, &mut written);
        written.remarks.extend(actions);
        written
    }

    /// What stands for an action in the middle of an alternative, which makes yacc choose that alternative there.
    fn inner_action(&mut self, name: &str, ending: &Ending, at: usize, outer: &mut Alternative) -> Option<String> {
        if !ending.is_contested {
            return self.not(ending, outer);
        }
        let mut empty = Alternative::default();
        empty.remarks.push("yacc must choose where this action stands".to_owned());
        self.finish(Vec::new(), ending, at, &mut empty);
        self.action_rules.push(Declaration { head: name.to_owned(), alternatives: vec![empty], ..Default::default() });
        Some(name.to_owned())
    }

    fn not(&self, ending: &Ending, written: &mut Alternative) -> Option<String> {
        if ending.not_before.is_empty() {
            return None;
        }
        written.remarks.push("`$not`: yacc does not reduce there".to_owned());
        let tokens: Vec<String> = ending.not_before.iter().map(|&token| self.grammar.tokens.spelt(token)).collect();
        Some(format!("$not( {} )", tokens.join(" | ")))
    }

    fn finish(&mut self, mut words: Vec<String>, ending: &Ending, at: usize, written: &mut Alternative) {
        let mut attributes = Vec::new();
        match ending.preference {
            0 => {}
            1 => attributes.push("#[prefer]".to_owned()),
            preference => attributes.push(format!("#[prefer({preference})]")),
        }
        if ending.preference > 0 {
            written.remarks.push("`#[prefer]`: yacc reduces by this alternative".to_owned());
        }
        match ending.level {
            Some(EndingLevel::Of(token)) => attributes.push(format!("#[level({})]", self.grammar.tokens.spelt(token))),
            Some(EndingLevel::Loosest) => {
                attributes.push(format!("#[level({})]", self.grammar.loosest_level));
                written.remarks.push("`#[level]`: yacc shifts, by default".to_owned());
            }
            None => {}
        }
        if ending.differs {
            let how = "yacc settles a conflict of three alternatives here in a way that no declaration can";
            written.remarks.push(self.losses.differ(at, how));
        }
        let last_symbol = words.iter().rposition(|word| !word.starts_with(['/', '$']));
        let start = match ending.level_place {
            LevelPlace::Whole => None,
            LevelPlace::LastSymbol => last_symbol,
            LevelPlace::Behind => last_symbol.map(|_| {
                words.push("ε".to_owned());
                words.len() - 1
            }),
        };
        words.extend(self.not(ending, written));
        if words.iter().all(|word| word.starts_with('/')) {
            words.push("ε".to_owned());
        }
        words.splice(start.unwrap_or(0)..start.unwrap_or(0), attributes);
        if let Some(start) = start {
            words.insert(start, "$(".to_owned());
            words.push(")".to_owned());
        }
        written.symbols = words.join(" ");
    }
}
