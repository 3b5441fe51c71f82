//! What is left to search for conflicts in a grammar that already has errors.

use super::derivations;
use super::units::{UnitId, Units};
use crate::diagnostic::Diagnostics;
use crate::graph::reachable;
use crate::written::{
    Alternative, Entry, Fixity, Grammar, GroupKind, Item, ItemKind, Level, RuleId, Terminal, TokenValue,
};

/// The grammar without its actions and values, if that is free of errors.
///
/// Leaving out actions and alternatives adds no conflict, so each one that it has will outlast the other errors.
pub fn skeleton(written: &Grammar) -> Option<Grammar> {
    if written.misread || written.entries.is_empty() {
        return None;
    }
    let mut grammar = written.clone();
    grammar.numbered = Default::default();
    for rule in grammar.rules.iter_mut() {
        (rule.ty, rule.arguments, rule.damaged) = (None, Vec::new(), false);
        strip(&mut rule.alternatives);
    }
    let lengths = derivations::lengths(&Units::new(&grammar));
    for rule in grammar.rules.ids().filter(|&rule| lengths[UnitId::of(rule)].is_none()) {
        add_stand_in(&mut grammar, rule);
    }
    if written.rules.iter().any(|rule| rule.damaged) {
        enter_orphans(&mut grammar);
    }
    let mut found = Diagnostics::default();
    derivations::check(&Units::new(&grammar), &mut found);
    (found.error_count() == 0).then_some(grammar)
}

fn strip(alternatives: &mut Vec<Alternative>) {
    alternatives.retain(|alternative| !alternative.is_error());
    for alternative in alternatives {
        for guard in &mut alternative.guards {
            guard.before = alternative.items[..guard.before].iter().filter(|item| item.is_symbol()).count();
        }
        alternative.items.retain_mut(|item| {
            item.binding = None;
            match &mut item.kind {
                ItemKind::Terminal { .. } => {}
                ItemKind::Call { arguments, .. } => arguments.clear(),
                ItemKind::Group(body, kind) => {
                    if matches!(kind, GroupKind::Spanned | GroupKind::Text) {
                        *kind = GroupKind::Once;
                    }
                    strip(body);
                }
                _ => return false,
            }
            true
        });
    }
}

/// Makes entries of the rules that perhaps only the alternatives left out would reach.
fn enter_orphans(grammar: &mut Grammar) {
    let uses = Units::new(grammar).uses();
    let mut reached = reachable(&uses, grammar.entries.iter().map(|entry| UnitId::of(entry.rule)));
    for rule in grammar.rules.ids() {
        if !reached[UnitId::of(rule)] {
            grammar.entries.push(Entry { rule, suffix: String::new() });
            reached = reachable(&uses, grammar.entries.iter().map(|entry| UnitId::of(entry.rule)));
        }
    }
}

/// Lets a rule that matches nothing match a terminal of its own, with levels in case the rule is an operator.
fn add_stand_in(grammar: &mut Grammar, rule: RuleId) {
    let rule = &mut grammar.rules[rule];
    let (name, site) = (format!("<{}>", rule.name), rule.ident.span().into());
    let terminal =
        Terminal { literal: Some(name.clone()), name, label: None, ident: None, value: TokenValue::None, site };
    let id = grammar.terminals.push(terminal);
    let items = vec![Item { binding: None, kind: ItemKind::Terminal { id, named: false }, site }];
    rule.alternatives.push(Alternative::new(items, site));
    let levels = [Fixity::Left, Fixity::Prefix, Fixity::Postfix];
    grammar.levels.extend(levels.map(|fixity| Level { fixity, terminals: vec![(id, site)], names: Vec::new() }));
}
