//! Finds blocks that plainly give a value where none is taken, for which Rust would only say "expected `()`".
//!
//! The macro knows no types, so it goes by the few shapes of expression that are never `()`, and leaves the rest to Rust.

use proc_macro2::{Delimiter, TokenTree};

use super::values::Fault;
use crate::diagnostic::Site;
use crate::lean::Gather;
use crate::syntax::is_unit;
use crate::written::{Alternative, Code, Grammar, ItemKind, Pattern, Rule};

/// The first block of an alternative whose value would be lost.
pub fn lost_value(grammar: &Grammar, rule: &Rule, alternative: &Alternative) -> Option<Fault> {
    if let Some(site) = in_groups(grammar, alternative) {
        let message = "a block inside `$( … )` gives no value\n\
                       move the group's body to a rule of its own, with a type, and use that rule here";
        return Some(Fault { site, message: message.to_owned(), is_of_rule: false });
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
    Some(Fault { site: alternative.items[at].site, message, is_of_rule: is_last })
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
    let holds_value = |word: &TokenTree| {
        alternative.items.iter().any(|item| {
            matches!(&item.binding, Some(Pattern::Name { name, .. }) if name == &word.to_string())
                && !is_unit(&grammar.item_type(item))
        })
    };
    alternative.items.iter().position(|item| {
        let ItemKind::Block(code) = &item.kind else { return false };
        match &expression(code)[..] {
            [TokenTree::Literal(_)] => true,
            [word @ TokenTree::Ident(_)] if holds_value(word) => true,
            [left, TokenTree::Punct(sign), _] if "+-*/".contains(sign.as_char()) => holds_value(left),
            [TokenTree::Ident(name), TokenTree::Punct(bang), TokenTree::Group(_)] if bang.as_char() == '!' => {
                name == "format" || name == "vec"
            }
            [path @ .., TokenTree::Group(fields)] => fields.delimiter() != Delimiter::Bracket && is_constructor(path),
            path => is_constructor(path),
        }
    })
}

fn expression(code: &Code) -> Vec<TokenTree> {
    match code.tokens.clone().into_iter().next() {
        Some(TokenTree::Group(block)) => block.stream().into_iter().into_vec(),
        _ => Vec::new(),
    }
}

/// Whether the tokens are a path to something named like a struct or a variant, such as `Expr::Name`.
fn is_constructor(path: &[TokenTree]) -> bool {
    match path {
        [TokenTree::Ident(name)] => {
            let name = name.to_string();
            name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
        }
        [TokenTree::Ident(_), TokenTree::Punct(colon), TokenTree::Punct(_), rest @ ..] => {
            colon.as_char() == ':' && rest.len() < 16 && is_constructor(rest)
        }
        _ => false,
    }
}
