//! Bounds how deep parsing and printing the user's Rust can recurse.
//!
//! Brackets are not the only nesting: so is each operator of `- - x` or `a + b + c`. Every token but a literal is taken
//! for one more level, until one comes that no construct spans.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// The most levels that are allowed. The command's stack has room for them in a debug build.
pub const MAX_RUN: usize = 4_000;

/// Where the Rust in a grammar may nest too deeply. Outside blocks there are only types, which end with a rule's head.
pub fn in_grammar(grammar: &TokenStream) -> Option<Span> {
    let tokens: Vec<TokenTree> = grammar.clone().into_iter().collect();
    let ends_type = |token: &TokenTree| match token {
        TokenTree::Punct(sign) => sign.as_char() == '|',
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        _ => false,
    };
    tokens.split_inclusive(ends_type).find_map(|run| in_rust(&run.iter().cloned().collect(), 0))
}

/// Where `code`, which lies `outer` levels deep, may nest too deeply.
pub fn in_rust(code: &TokenStream, outer: usize) -> Option<Span> {
    // Generic arguments and the parameters of a closure hold commas without being in brackets.
    let (mut levels, mut commas_nest) = (outer, false);
    code.clone().into_iter().find_map(|token| {
        let sign = if let TokenTree::Punct(sign) = &token { Some(sign.as_char()) } else { None };
        (levels, commas_nest) = match sign {
            Some(';') => (outer, false),
            Some(',') if !commas_nest => (outer, false),
            _ if matches!(token, TokenTree::Literal(_)) => (levels, commas_nest),
            _ => (levels + 1, commas_nest || matches!(sign, Some('<' | '|'))),
        };
        match token {
            _ if levels > MAX_RUN => Some(token.span()),
            TokenTree::Group(group) => in_rust(&group.stream(), levels),
            _ => None,
        }
    })
}
