//! Names and patterns: those of bindings, of numbered actions and conversions, and of `extern` tokens.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::parse::ParseStream;
use syn::{Expr, Pat, Token};

use super::reading::{Dialect, element, whole};
use super::walk::Walker;
use crate::cursor::{Cursor, Parsed, fault};
use crate::written::{Pattern, unraw};

/// Reads a name that the generated code declares.
pub fn rust_name(cursor: &mut Cursor, what: &str) -> Parsed<Ident> {
    let name = cursor.name(what)?;
    syn::parse2(name.to_token_stream())
        .map_err(|_| fault(name.span(), format!("`{name}` is reserved in Rust: choose another name")))
}

/// Fails at the second of two equal names.
pub fn distinct(names: &[Ident]) -> Parsed<()> {
    let mut seen = HashSet::new();
    match names.iter().find(|name| !seen.insert(unraw(name))) {
        Some(name) => Err(fault(name.span(), format!("the name `{name}` is given twice"))),
        None => Ok(()),
    }
}

/// Reads `x`, `mut x`, `_` or a tuple of those, adding the names that it binds to `names`.
pub fn binding(tokens: Cursor, names: &mut Vec<Ident>) -> Parsed<Pattern> {
    const SHAPE: &str = "a name, `_` or a tuple of those";
    let mut word = tokens;
    word.eat_word("mut");
    if word.ident().is_some_and(|word| word != "_") {
        rust_name(&mut word, SHAPE)?;
    }
    let pattern = whole(tokens.stream(), Dialect::Code, Pat::parse_single).ok();
    pattern.and_then(|pattern| convert(pattern, names)).ok_or_else(|| tokens.expected(SHAPE))
}

fn convert(pattern: Pat, names: &mut Vec<Ident>) -> Option<Pattern> {
    match pattern {
        Pat::Wild(wild) => Some(Pattern::Ignore(wild.underscore_token.span)),
        Pat::Ident(syn::PatIdent { by_ref: None, subpat: None, ident, mutability, .. }) if ident != "self" => {
            names.push(ident.clone());
            Some(Pattern::Name { name: ident, mutable: mutability.map(|word| word.span) })
        }
        Pat::Paren(inner) => convert(*inner.pat, names),
        Pat::Tuple(tuple) => {
            let mut fields = Vec::new();
            for field in tuple.elems {
                fields.push(convert(field, names)?);
            }
            Some(Pattern::Tuple(fields, tuple.paren_token.span.join()))
        }
        _ => None,
    }
}

/// The variables that a pattern binds.
pub fn bound_names(pattern: &TokenStream) -> Vec<Ident> {
    let parsed = whole(pattern.clone(), Dialect::Code, Pat::parse_multi_with_leading_vert);
    parsed.map(|mut pattern| Walker::bound_by(&mut pattern)).unwrap_or_default()
}

/// A pattern and its guard, as in an arm of `match`.
pub struct GuardedPattern {
    pub pattern: TokenStream,
    /// The expression after `if`.
    pub guard: Option<TokenStream>,
    /// The variables of the pattern, each with whether the guard mentions it.
    pub variables: Vec<(Ident, bool)>,
}

/// Moves over a pattern and its guard, up to the comma after them.
pub fn guarded_pattern(cursor: &mut Cursor) -> Option<GuardedPattern> {
    let (mut pattern, mut guard) = element(cursor, |input: ParseStream| {
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        let has_guard = input.parse::<Option<Token![if]>>()?.is_some();
        Ok((pattern, if has_guard { Some(input.parse::<Expr>()?) } else { None }))
    })?;
    let written_guard = guard.as_ref().map(Expr::to_token_stream);
    let mut walker = Walker::default();
    guard.iter_mut().for_each(|guard| walker.expression(guard));
    let mut variables = Vec::new();
    // Nothing but its capital tells a constant or a variant from a variable.
    for name in Walker::bound_by(&mut pattern).into_iter().filter(|name| !unraw(name).starts_with(char::is_uppercase)) {
        let is_tested = walker.facts.mentions(&unraw(&name));
        variables.push((name, is_tested));
    }
    Some(GuardedPattern { pattern: pattern.into_token_stream(), guard: written_guard, variables })
}
