//! Spells one alternative of a lalrpop rule: its bindings, its symbols and its block.

use super::ast::{self, Action, Item, Noted, Repetition, Rule, Selection, Side, Symbol, attribute_name, selected};
use super::lexicon::Value;
use super::positions::Spans;
use super::symbols::Speller;
use super::{errors, rust};
use crate::import::document::Alternative;
use crate::import::names::snake_case;
use crate::import::report::Losses;

pub struct AlternativeWriter<'w, 's> {
    pub speller: &'w mut Speller<'s>,
    pub losses: &'w mut Losses,
    pub rule: &'w Rule,
    /// The rule's type.
    pub ty: &'w str,
    /// The type that `=>?` fails with.
    pub error_type: &'w str,
}

/// An action with its `<>` filled in.
struct Code {
    statements: String,
    /// For each item, the pattern that the action takes its value by.
    patterns: Vec<Option<String>>,
    /// The names that have been made up for it.
    invented: Vec<String>,
}

impl AlternativeWriter<'_, '_> {
    /// `may_recover` says whether it may become the rule's `$error`.
    pub fn write(&mut self, source: &Noted<ast::Alternative>, may_recover: bool) -> Alternative {
        let (mut alternative, at) = (source.value.clone(), source.span.start);
        let mut written =
            Alternative { above: source.above.clone(), remarks: source.remarks.clone(), ..Default::default() };
        if let Action::Position(side) = alternative.action {
            alternative.items.iter_mut().for_each(|item| item.selection = Selection::Unmarked);
            alternative.items.push(Item { selection: Selection::Chosen, symbol: Symbol::Position(side) });
            alternative.action = Action::Default;
        }
        let ast::Alternative { items, action, .. } = &alternative;
        let is_sound = items.iter().all(|item| self.speller.grammar.is_productive(&item.symbol, self.rule));
        let mut words = Vec::new();
        if is_sound && self.needs_no_block(items, action) {
            words = self.speller.sequence(items, self.ty != "()", self.rule);
        } else if is_sound {
            let code = self.code(items, action);
            let has_position =
                items.iter().zip(&code.patterns).any(|(item, pattern)| is_position(item) && pattern.is_some());
            if has_position
                && items.iter().all(|item| self.speller.grammar.is_nullable(&item.symbol, self.rule))
                && self.rule.parameters.is_empty()
            {
                written.remarks.push(
                    self.losses
                        .differ(at, "where this matches nothing, it stands after the last token, and not at the next"),
                );
            }
            written.action = Some(self.bind(items, code, action, &mut words));
        } else if !(may_recover && self.recover(&alternative, at, &mut words, &mut written)) {
            words = self.speller.sequence(items, false, self.rule);
            written.action = matches!(action, Action::Code(_) | Action::Fallible(_)).then(|| self.original(action));
            written.is_left_out = true;
            written.remarks.push(self.losses.omit(at, "an alternative that needs `!`; recovery works without it"));
        }
        if !written.is_left_out && written.action.as_deref().is_some_and(errors::needs_lalrpop) {
            written.remarks.push(self.losses.differ(at, "this action still uses a type of `lalrpop_util`"));
        }
        if words.is_empty() {
            words.push("ε".to_owned());
        }
        for attribute in alternative.attributes.iter().rev() {
            if attribute_name(attribute) == "cfg" {
                words.insert(0, attribute.clone());
            } else {
                written.remarks.push(self.losses.omit(at, &format!("`{attribute}`")));
            }
        }
        written.symbols = words.join(" ");
        written
    }

    fn original(&self, action: &Action) -> String {
        let (Action::Code(code) | Action::Fallible(code)) = action else { return String::new() };
        rust::block(&[], &rust::statements(code))
    }

    fn needs_no_block(&self, items: &[Item], action: &Action) -> bool {
        let code = match action {
            Action::Code(code) => rust::statements(code),
            Action::Fallible(_) => return false,
            _ => "<>".to_owned(),
        };
        if self.ty == "()" {
            return matches!(&*code, "" | "()" | "<>");
        }
        code == "<>" && selected(items).len() == 1 && self.speller.gives_selected(items, self.rule)
    }

    fn code(&self, items: &[Item], action: &Action) -> Code {
        let selected = selected(items);
        let statements = match action {
            Action::Code(code) | Action::Fallible(code) => rust::statements(code),
            _ => if selected.len() == 1 { "<>" } else { "(<>)" }.to_owned(),
        };
        let named =
            |item: &Item| if let Selection::Named(pattern) = &item.selection { Some(pattern.clone()) } else { None };
        let mut code = Code { statements, patterns: items.iter().map(named).collect(), invented: Vec::new() };
        let (holes, is_named) = (code.statements.matches("<>").count(), code.patterns.iter().any(Option::is_some));
        if !is_named && holes > 0 {
            for &at in &selected {
                code.patterns[at] = Some(code.fresh(&variable_for(&items[at].symbol)));
            }
        }
        let values: Vec<String> = code.patterns.iter().flatten().map(|pattern| pattern.replace("mut ", "")).collect();
        code.statements = if !is_named && holes > 1 && holes == values.len() {
            values.iter().fold(code.statements, |statements, value| statements.replacen("<>", value, 1))
        } else {
            code.statements.replace("<>", &values.join(", "))
        };
        for pattern in &mut code.patterns {
            pattern.take_if(|pattern| {
                !rust::bound_names(pattern).iter().any(|name| rust::mentions(&code.statements, name))
            });
        }
        code
    }

    /// Adds the symbols with their bindings to `words`, and gives the block.
    fn bind(&mut self, items: &[Item], mut code: Code, action: &Action, words: &mut Vec<String>) -> String {
        let (grammar, rule) = (self.speller.grammar, self.rule);
        let (mut spans, mut computed) = (Spans::new(items, grammar, rule), Vec::new());
        for (at, item) in
            items.iter().enumerate().rev().filter(|(at, _)| code.patterns[*at].is_some()).collect::<Vec<_>>()
        {
            let value = match (&item.symbol, grammar.token(&item.symbol, rule).map(|token| &token.value)) {
                (&Symbol::Position(side), _) => {
                    grammar.lexicon.location(spans.offset(at, side, &mut |name| code.fresh(name)))
                }
                (_, Some(Value::Constant(token))) => token.clone(),
                (symbol, _) if grammar.type_of(symbol, rule).as_deref() == Some("()") => "()".to_owned(),
                _ => continue,
            };
            computed.insert(0, (at, value));
        }
        let computed: Vec<(String, String)> =
            computed.into_iter().filter_map(|(at, value)| Some((code.patterns[at].take()?, value))).collect();
        for (at, item) in items.iter().enumerate() {
            let pattern = code.patterns[at].as_deref();
            let symbol =
                self.speller.symbol(&item.symbol, pattern.is_some_and(|name| !self.is_flag(item, name, &code)), rule);
            words.extend(match (pattern, &spans.own[at]) {
                (_, Some(span)) => Some(format!("({}, {span}):$spanned({symbol})", pattern.unwrap_or("_"))),
                (Some(pattern), None) => Some(format!("{pattern}:{symbol}")),
                (None, None) => Some(symbol).filter(|symbol| !symbol.is_empty()),
            });
            words.extend(spans.so_far[at].as_ref().map(|span| format!("{span}:$span")));
        }
        let statements = match action {
            Action::Fallible(_) => errors::fallible(&code.statements, self.error_type),
            _ => rust::infallible(&code.statements, self.ty),
        };
        rust::block_with(&computed, &statements)
    }

    /// Whether an item is an optional literal of which the action only asks whether it is there.
    fn is_flag(&self, item: &Item, name: &str, code: &Code) -> bool {
        let Symbol::Repeated(body, Repetition::Optional) = &item.symbol else { return false };
        let is_literal =
            self.speller.grammar.token(body, self.rule).is_some_and(|token| token.spelling.starts_with('"'));
        is_literal && rust::bound_names(name) == [name] && rust::only_tests(&code.statements, name)
    }

    /// Writes an alternative with `!` as `$error`, if its value needs nothing but positions.
    fn recover(
        &mut self,
        source: &ast::Alternative,
        at: usize,
        words: &mut Vec<String>,
        written: &mut Alternative,
    ) -> bool {
        let ast::Alternative { items, action, .. } = source;
        let mut code = self.code(items, action);
        let errors = items.iter().zip(&code.patterns).filter(|(item, _)| matches!(item.symbol, Symbol::Error));
        let errors: Vec<&str> =
            errors.filter_map(|(_, pattern)| pattern.as_deref()).flat_map(rust::bound_names).collect();
        let statements = if self.ty == "()" && *action == Action::Default { Some(String::new()) } else { None };
        let Some(statements) = statements.or_else(|| rust::without_uses(&code.statements, &errors)) else {
            return false;
        };
        let (span, mut positions) = (code.fresh("span"), Vec::new());
        let is_used =
            |pattern: &&String| rust::bound_names(pattern).iter().any(|name| rust::mentions(&statements, name));
        for (item, pattern) in items.iter().zip(&code.patterns) {
            match (pattern.as_ref().filter(is_used), &item.symbol) {
                (None, _) => {}
                (Some(name), Symbol::Position(side)) => {
                    let offset = format!("{span}.{}", if *side == Side::Start { "start" } else { "end" });
                    positions.push((name.clone(), self.speller.grammar.lexicon.location(offset)));
                }
                (Some(_), _) => return false,
            }
        }
        words.push("$error".to_owned());
        words.extend((!positions.is_empty()).then(|| format!("{span}:$span")));
        let statements = if matches!(action, Action::Fallible(_)) {
            errors::fallible(&statements, self.error_type)
        } else {
            statements
        };
        written.action = (!statements.is_empty()).then(|| rust::block_with(&positions, &statements));
        written
            .remarks
            .push(self.losses.differ(at, "`!` is now `$error`, which only `recover` takes; it returns the errors"));
        true
    }
}

impl Code {
    /// A name like `wanted` that means nothing else in the action.
    fn fresh(&mut self, wanted: &str) -> String {
        let is_free = |name: &String| {
            let is_bound = self.patterns.iter().flatten().any(|pattern| rust::mentions(pattern, name));
            let is_identifier = syn::parse_str::<syn::Ident>(name).is_ok() && name != "gen";
            is_identifier && !is_bound && !self.invented.contains(name) && !rust::mentions(&self.statements, name)
        };
        let numbered = (2..).map(|number| format!("{wanted}{number}"));
        let name = [wanted.to_owned()].into_iter().chain(numbered).find(is_free).expect("there is no end of numbers");
        self.invented.push(name.clone());
        name
    }
}

fn is_position(item: &Item) -> bool {
    matches!(item.symbol, Symbol::Position(_))
}

/// A name for the value of a symbol that has none.
fn variable_for(symbol: &Symbol) -> String {
    let named = symbol.all().filter_map(Symbol::name).map(snake_case).next();
    let is_short = |name: &String| name.len() <= 12 && syn::parse_str::<syn::Ident>(name).is_ok();
    named.filter(is_short).unwrap_or_else(|| "value".to_owned())
}
