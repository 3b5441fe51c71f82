//! Blocks, and the arguments of rules, each with the [`Facts`] that later passes need.
//!
//! Code that does not parse yet is passed on all the same, for rustc to report and for editors to complete.

use proc_macro2::{Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::Expr;
use syn::parse::Parse;

use super::fragments::bracket_fragments;
use super::reading::{Dialect, element, whole};
use super::walk::Walker;
use crate::cursor::Cursor;
use crate::lean::Gather;
use crate::written::{Code, Facts, Placement, Tail, unraw};

/// A block, under the lint attributes of the declaration that it stands in. It has `parameters` of its own.
pub fn block(group: &Group, lints: &TokenStream, parameters: &[Ident]) -> Code {
    let span = group.span();
    let with_lints =
        |block: TokenStream| if lints.is_empty() { block } else { quote_spanned!(span=> { #lints #block }) };
    let mut facts = facts(bracket_fragments(group.to_token_stream()), parameters);
    facts.with_exits = facts.with_exits.map(with_lints);
    // The text holds the lint levels, so that a copy of the block does not lose its own.
    facts.spelling += &lints.to_string();
    Code { tokens: with_lints(group.to_token_stream()), site: span.into(), facts, origin: None }
}

/// The expressions in the brackets after the name of a rule. One that is missing has no tokens.
pub fn arguments(group: &Group) -> Vec<Code> {
    let tokens = bracket_fragments(group.stream()).into_iter().into_vec();
    let (mut cursor, mut found) = (Cursor::new(&tokens, group.span_open()), Vec::new());
    while !cursor.is_empty() {
        let start = cursor;
        if element(&mut cursor, Expr::parse).is_none() || cursor.sees(";") {
            while !cursor.is_empty() && !cursor.sees(",") {
                cursor.take(1);
            }
        }
        let (tokens, site) = (cursor.since(start).stream(), cursor.since(start).site());
        found.push(Code { facts: facts(tokens.clone(), &[]), tokens, site, origin: None });
        cursor.eat(",");
    }
    found
}

fn facts(mut tokens: TokenStream, parameters: &[Ident]) -> Box<Facts> {
    let mut walker = Walker::default();
    walker.facts.placement = Placement::Calls;
    spell(tokens.clone(), &mut walker.facts);
    match whole(tokens.clone(), Dialect::Code, Expr::parse) {
        Ok(mut code) => {
            walker.facts.tail = tail(&code);
            if is_inert(&code) {
                walker.facts.placement = Placement::Free;
            }
            walker.expression(&mut code);
            walker.facts.with_exits = walker.facts.returns.then(|| code.into_token_stream());
        }
        Err(_) => {
            walker.tokens(&mut tokens);
            walker.facts.with_exits = walker.facts.returns.then_some(tokens);
        }
    }
    let Walker { mut facts, assigned, .. } = walker;
    // The place assigned to is a mention too, so one more shows that the old value is read.
    for name in &assigned {
        let mentions = facts.names.iter().filter(|mention| mention.name == *name).count();
        if mentions > assigned.iter().filter(|other| *other == name).count() {
            facts.rebuilds.push(name.clone());
        }
    }
    for parameter in parameters.iter().map(unraw) {
        if facts.mentions(&parameter) {
            facts.names.retain(|mention| mention.name != parameter);
            facts.used_parameters.push(parameter);
        }
    }
    Box::new(facts)
}

/// Spells out `tokens`, and notes whether they name their own place or state.
fn spell(tokens: TokenStream, facts: &mut Facts) {
    let trees = tokens.into_iter().into_vec();
    for (at, tree) in trees.iter().enumerate() {
        let (before, after) = (Cursor::new(&trees[at.saturating_sub(1)..], Span::call_site()), trees.get(at + 1));
        match tree {
            TokenTree::Group(group) => {
                facts.spelling += &format!("{:?}⟨", group.delimiter());
                spell(group.stream(), facts);
                facts.spelling.push('⟩');
            }
            TokenTree::Punct(sign) => {
                facts.spelling.push(sign.as_char());
                if sign.spacing() == Spacing::Joint && matches!(after, Some(TokenTree::Punct(_))) {
                    continue;
                }
            }
            _ => {
                let word = tree.to_string();
                let is_macro = matches!(after, Some(TokenTree::Punct(bang)) if bang.as_char() == '!');
                if (is_macro && ["line", "column", "dbg"].contains(&&*word)) || (word == "static" && !before.sees("'"))
                {
                    facts.placement = Placement::Fixed;
                }
                facts.spelling += &word;
            }
        }
        facts.spelling.push(' ');
    }
}

/// Whether nothing in `code` can panic or ask where it stands.
fn is_inert(code: &Expr) -> bool {
    match code {
        Expr::Reference(syn::ExprReference { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) => is_inert(expr),
        _ => matches!(code, Expr::Path(_) | Expr::Lit(_)),
    }
}

/// What a block of one expression plainly gives.
fn tail(code: &Expr) -> Tail {
    let Expr::Block(block) = code else { return Tail::Unknown };
    let only = match &block.block.stmts[..] {
        [syn::Stmt::Expr(only, None)] => only,
        _ => return Tail::Unknown,
    };
    let variable = |code: &Expr| match code {
        Expr::Path(path) => path.path.get_ident().map_or(Tail::Unknown, |name| Tail::Like(unraw(name))),
        _ => Tail::Unknown,
    };
    match only {
        Expr::Lit(_) | Expr::Struct(_) => Tail::Value,
        Expr::Macro(call) if call.mac.path.is_ident("format") || call.mac.path.is_ident("vec") => Tail::Value,
        Expr::Call(call) if is_constructor(&call.func) => Tail::Value,
        Expr::Binary(syn::ExprBinary { left, op, .. }) => match op {
            syn::BinOp::Add(_) | syn::BinOp::Sub(_) | syn::BinOp::Mul(_) | syn::BinOp::Div(_) => variable(left),
            _ => Tail::Unknown,
        },
        _ if is_constructor(only) => Tail::Value,
        _ => variable(only),
    }
}

/// Whether `code` is a path to something named like a struct or a variant, such as `Expr::Name`.
fn is_constructor(code: &Expr) -> bool {
    let Expr::Path(path) = code else { return false };
    let name = path.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
    name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
}
