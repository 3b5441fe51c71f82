//! In the inline style, each value that is bound or passed on exists, and no block plainly loses its own.

use super::blocks::{Flaw, lost_value};
use crate::diagnostic::Diagnostics;
use crate::lean::Gather;
use crate::written::{Alternative, BodyValue, Grammar, GroupKind, Input, Item, ItemKind, Pattern, Rule, Type};

/// Checks the values, and leaves out the alternatives that lack theirs, whose blocks Rust would object to again.
pub fn check(grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    let external = matches!(grammar.input, Input::Extern { .. });
    for id in grammar.rules.ids() {
        let rule = &grammar.rules[id];
        rule.walk(&mut |item| {
            if external && matches!(item.kind, ItemKind::Group(_, GroupKind::Text)) {
                let message = "`$text` needs the source text, which `extern` tokens do not have\nuse `$spanned( … )`";
                diagnostics.error(item.site, message);
            } else if external && matches!(item.kind, ItemKind::Leading) {
                diagnostics.error(item.site, "`$leading` needs the source text, which `extern` tokens do not have");
            } else if !matches!(item.binding, None | Some(Pattern::Ignore(_))) {
                wanted(grammar, item, diagnostics);
            }
        });
        let kept = sound_alternatives(grammar, rule, diagnostics);
        let rule = &mut grammar.rules[id];
        rule.damaged |= kept.contains(&false);
        let mut kept = kept.into_iter();
        rule.alternatives.retain(|_| kept.next() == Some(true));
    }
}

fn sound_alternatives(grammar: &Grammar, rule: &Rule, diagnostics: &mut Diagnostics) -> Vec<bool> {
    let mut is_rule_blamed = false;
    let is_sound = |alternative| {
        let flaw = missing_value(grammar, rule, alternative).or_else(|| lost_value(grammar, rule, alternative));
        let Some(Flaw { site, message, is_of_rule }) = flaw else {
            let passed = grammar.passed_on(alternative).filter(|_| rule.ty.is_some() && !has_block(alternative));
            passed.inspect(|&at| wanted(grammar, &alternative.items[at], diagnostics));
            return true;
        };
        if !(is_of_rule && is_rule_blamed) {
            diagnostics.error(site, message);
        }
        is_rule_blamed |= is_of_rule;
        false
    };
    rule.alternatives.iter().map(is_sound).into_vec()
}

fn has_block(alternative: &Alternative) -> bool {
    matches!(alternative.items.last(), Some(Item { kind: ItemKind::Block(_), .. }))
}

fn missing_value(grammar: &Grammar, rule: &Rule, alternative: &Alternative) -> Option<Flaw> {
    let ty = rule.ty.as_ref().filter(|_| !has_block(alternative))?;
    let passed = grammar.passed_on(alternative).map(|at| &alternative.items[at]);
    let has_value = passed.is_some_and(|item| grammar.is_valued(item) || !grammar.item_type(item).is_unit());
    (!has_value).then(|| Flaw {
        site: alternative.site,
        message: no_value(grammar, rule, ty, alternative),
        is_of_rule: is_choice_of_text(grammar, rule),
    })
}

/// Whether a rule has the type of text, and terminals alone, as in `Sign: &str -> "+" | "-"`.
fn is_choice_of_text(grammar: &Grammar, rule: &Rule) -> bool {
    let is_terminal = |body: &Alternative| matches!(body.items[..], [Item { kind: ItemKind::Terminal { .. }, .. }]);
    rule.ty == Some(grammar.text_type()) && rule.alternatives.iter().all(is_terminal)
}

fn no_value(grammar: &Grammar, rule: &Rule, ty: &Type, alternative: &Alternative) -> String {
    let name = &rule.name;
    let valued = alternative.items.iter().filter(|item| grammar.is_valued(item)).count();
    let untyped = alternative.items.iter().find_map(|item| match item.kind {
        ItemKind::Call { rule, .. } => Some(&grammar.rules[rule].name),
        _ => None,
    });
    let help = match untyped {
        _ if is_choice_of_text(grammar, rule) => {
            "a literal gives its text inside a group: put all the alternatives in one, as in `$( a | b )`".to_owned()
        }
        _ if valued > 1 => {
            format!("{valued} of its symbols have values, so none is passed on: bind them, as in `a:A b:B {{ … }}`")
        }
        _ if alternative.items.iter().any(|item| matches!(item.kind, ItemKind::Block(_))) => {
            "only a block at the very end gives the value: move it there, or add one".to_owned()
        }
        Some(untyped) => {
            format!("end it with a block, `{{ … }}`, or give `{untyped}` a type so that its value is passed on")
        }
        None => "end it with a block that gives the value: `{ … }`".to_owned(),
    };
    format!("this alternative has no value, but `{name}` has the type `{ty}`\n{help}")
}

/// Checks an item whose value is used.
fn wanted(grammar: &Grammar, item: &Item, diagnostics: &mut Diagnostics) {
    let ItemKind::Group(body, kind) = &item.kind else { return };
    if *kind == GroupKind::Text {
        return;
    }
    let types = body.iter().map(|alternative| grammar.alternative_type(alternative)).into_vec();
    if let (Some(without), Some(ty)) = (types.iter().position(Type::is_unit), types.iter().find(|ty| !ty.is_unit())) {
        let help = match body[without].items.is_empty() {
            true => "for an `Option`, remove it and write `$( … )?`",
            false => {
                "a block inside a group gives no value: move the choice to a rule of its own, with a block for each"
            }
        };
        let message = format!("this alternative has no value, but another of its group gives `{ty}`\n{help}");
        diagnostics.error(body[without].site, message);
        return;
    }
    for alternative in body {
        match grammar.body_value(alternative) {
            BodyValue::Items(parts) => {
                parts.iter().for_each(|&at| wanted(grammar, &alternative.items[at], diagnostics))
            }
            BodyValue::Text if matches!(grammar.input, Input::Extern { .. }) => {
                let message = "several literals give their source text, which `extern` tokens do not have\n\
                               move them to a rule of their own";
                diagnostics.error(alternative.site, message);
            }
            BodyValue::Text => {}
        }
    }
}
