//! One style of action in a grammar, and each `name @ token` directly before its token.

use crate::diagnostic::{Diagnostics, Site};
use crate::written::{Alternative, Grammar, GroupKind, ItemKind};

/// Reports misplaced and mixed actions, and returns whether the styles are mixed.
pub fn check(grammar: &Grammar, diagnostics: &mut Diagnostics) -> bool {
    let Some(definition) = grammar.numbered.first() else { return false };
    let (mut inline, mut numbered): (Vec<(Site, &str)>, Vec<Site>) = (Vec::new(), Vec::new());
    for rule in grammar.rules.iter() {
        rule.walk(&mut |item| match &item.kind {
            ItemKind::Numbered(_) => numbered.push(item.site),
            ItemKind::Block(_) => inline.push((item.site, "this block")),
            _ if item.binding.is_some() => inline.push((item.site, "binding this symbol")),
            ItemKind::Span | ItemKind::Leading | ItemKind::Group(_, GroupKind::Spanned | GroupKind::Text) => {
                inline.push((item.site, "this `$` form"))
            }
            _ => {}
        });
        let site = rule.ident.span().into();
        inline.extend(rule.ty.as_ref().map(|_| (site, "the type of this rule")));
        inline.extend(rule.arguments.first().map(|_| (site, "the argument of this rule")));
        lookaheads(grammar, &rule.alternatives, diagnostics);
    }
    let Some(&(site, what)) = inline.first() else { return false };
    const MIXED: &str = "mixed action styles: a grammar cannot mix numbered and inline actions";
    // The rarer style is the likelier mistake.
    if inline.len() <= numbered.len() + grammar.numbered.len() {
        let help = format!("{what} belongs to the inline style, but the grammar defines `#{}`", definition.number);
        diagnostics.error(site, format!("{MIXED}\n{help}\nuse only `#k` actions, or only types, bindings and blocks"));
    } else {
        let help = "the other rules have types, bindings or blocks: write this action as a block too";
        diagnostics.error(*numbered.first().unwrap_or(&definition.site), format!("{MIXED}\n{help}"));
    }
    true
}

fn lookaheads(grammar: &Grammar, alternatives: &[Alternative], diagnostics: &mut Diagnostics) {
    for items in alternatives.iter().map(|alternative| &alternative.items) {
        for (at, item) in items.iter().enumerate() {
            let action = match &item.kind {
                ItemKind::Numbered(id) => &grammar.numbered[*id],
                ItemKind::Group(body, _) => {
                    lookaheads(grammar, body, diagnostics);
                    continue;
                }
                _ => continue,
            };
            let next = items.get(at + 1).map(|next| &next.kind);
            if let Some((pattern, wanted)) = &action.lookahead
                && !matches!(next, Some(ItemKind::Terminal { id, .. }) if id == wanted)
            {
                let (number, token) = (action.number, &grammar.terminals[*wanted].name);
                let message = format!(
                    "`#{number}` must stand directly before `{token}`: write `#{number} {token}`\n\
                     its `{pattern} @ {token}` reads the token that comes next"
                );
                diagnostics.error(item.site, message);
            }
        }
    }
}

/// Leaves a grammar of mixed styles with the inline one alone, and no block whose value lacks a type.
pub fn drop_numbered(grammar: &mut Grammar) {
    grammar.numbered = Default::default();
    for rule in grammar.rules.iter_mut() {
        let is_mixed = |kind: &ItemKind| match kind {
            ItemKind::Block(_) => rule.ty.is_none(),
            kind => matches!(kind, ItemKind::Numbered(_)),
        };
        rule.alternatives.retain(|alternative| {
            let mut mixed = false;
            alternative.items.iter().for_each(|item| item.walk(&mut |item| mixed |= is_mixed(&item.kind)));
            !mixed
        });
    }
}
