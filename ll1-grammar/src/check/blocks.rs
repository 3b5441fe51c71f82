//! Finds blocks that plainly give a value where none is taken, for which Rust would only say "expected `()`".
//!
//! The macro knows no types, so it goes by the few shapes of expression that are never `()`, and leaves the rest to Rust.

use crate::diagnostic::Site;
use crate::written::{Alternative, Grammar, ItemKind, Pattern, Rule, Tail, unraw};

/// Why an alternative is left out.
pub struct Flaw {
    pub site: Site,
    pub message: String,
    /// Whether one change to the rule mends it in all the alternatives, so that it is said once.
    pub is_of_rule: bool,
}

/// The first block of an alternative whose value would be lost.
pub fn lost_value(grammar: &Grammar, rule: &Rule, alternative: &Alternative) -> Option<Flaw> {
    if let Some(site) = in_groups(grammar, alternative) {
        let message = "a block inside `$( … )` gives no value\n\
                       move the group's body to a rule of its own, with a type, and use that rule here";
        return Some(Flaw { site, message: message.to_owned(), is_of_rule: false });
    }
    let at = valued_block(grammar, alternative)?;
    let is_last = at + 1 == alternative.items.len();
    let message = match &rule.ty {
        _ if !is_last => "only a block at the very end of an alternative gives a value\n\
             to use the value further right, move the block to a rule of its own, with a type, and bind that\n\
             for braces as terminals, write `\"{\"` and `\"}\"`"
            .to_owned(),
        None => format!("this block gives a value, but `{0}` has no type\ngive it one: `{0}: Type -> …;`", rule.ident),
        Some(_) => return None,
    };
    Some(Flaw { site: alternative.items[at].site, message, is_of_rule: is_last })
}

fn in_groups(grammar: &Grammar, alternative: &Alternative) -> Option<Site> {
    alternative.items.iter().find_map(|item| {
        let ItemKind::Group(body, _) = &item.kind else { return None };
        body.iter().find_map(|inner| {
            in_groups(grammar, inner).or_else(|| valued_block(grammar, inner).map(|at| inner.items[at].site))
        })
    })
}

fn valued_block(grammar: &Grammar, alternative: &Alternative) -> Option<usize> {
    let holds_value = |variable: &str| {
        alternative.items.iter().any(|item| {
            matches!(&item.binding, Some(Pattern::Name { name, .. }) if unraw(name) == variable)
                && !grammar.item_type(item).is_unit()
        })
    };
    alternative.items.iter().position(|item| {
        let ItemKind::Block(code) = &item.kind else { return false };
        match &code.facts.tail {
            Tail::Unknown => false,
            Tail::Value => true,
            Tail::Like(variable) => holds_value(variable),
        }
    })
}
