//! Hands stretches of tokens to `syn`, but none so deep that its recursion could overflow the stack.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};

use crate::cursor::{Cursor, MAX_TYPE_TOKENS};
use crate::limits::too_deep;

/// How many operators, keywords and brackets may be open at once.
const MAX_DEPTH: usize = 160;

/// How many commas one element of a list may hold outside brackets, as `|a, b| f::<A, B>(a, b)` holds two.
const MAX_COMMAS: usize = 32;

/// The keywords that an expression or a type can follow.
const OPENERS: [&str; 13] =
    ["become", "box", "break", "dyn", "fn", "for", "if", "impl", "let", "match", "return", "while", "yield"];

/// What is being read. It decides whether `<` and `>` are brackets.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Types,
    Code,
}

pub type Parse<T> = fn(ParseStream) -> syn::Result<T>;

/// Reads all of `tokens`.
pub fn whole<T>(tokens: TokenStream, dialect: Dialect, parse: Parse<T>) -> syn::Result<T> {
    if is_too_deep(&tokens, dialect, 0) {
        return Err(syn::Error::new(Span::call_site(), too_deep()));
    }
    parse.parse2(tokens)
}

/// Moves over a type or a path, wherever it ends. `prepare` may replace tokens, one for one.
pub fn leading<T>(cursor: &mut Cursor, prepare: fn(TokenStream) -> TokenStream, parse: Parse<T>) -> syn::Result<T> {
    let (mut ahead, mut open, mut after_bang) = (*cursor, 0, false);
    while !ahead.is_empty() && !ahead.sees(";") && cursor.rest.len() - ahead.rest.len() <= MAX_TYPE_TOKENS {
        let at_block = ahead.group(Delimiter::Brace).is_some() && !after_bang;
        if open == 0 && (at_block || matches!(ahead.punct(0), Some(',' | '=' | '|'))) {
            break;
        }
        after_bang = ahead.sees("!");
        open = ahead.step(open);
    }
    let candidate = ahead.since(*cursor);
    if is_too_deep(&candidate.stream(), Dialect::Types, 0) {
        return Err(syn::Error::new(cursor.here(), too_deep()));
    }
    let with_rest = |input: ParseStream| Ok((parse(input)?, input.parse::<TokenStream>()?));
    let (value, rest) = with_rest.parse2(prepare(candidate.stream()))?;
    cursor.take(candidate.rest.len().saturating_sub(rest.into_iter().count()));
    Ok(value)
}

/// Moves over one element of a list of code: up to the first `,` or `;` at which it is complete.
pub fn element<T>(cursor: &mut Cursor, parse: Parse<T>) -> Option<T> {
    let mut ahead = *cursor;
    for _ in 0..=MAX_COMMAS {
        while !ahead.is_empty() && !ahead.sees(",") && !ahead.sees(";") {
            ahead.take(1);
        }
        if let Ok(value) = whole(ahead.since(*cursor).stream(), Dialect::Code, parse) {
            *cursor = ahead;
            return Some(value);
        }
        if !ahead.eat(",") {
            break;
        }
    }
    None
}

/// Whether `tokens`, which lie `outer` levels deep, may nest more than [`MAX_DEPTH`] levels.
///
/// Brackets are not the only nesting: so is each operator of `- - x` or `a + b + c`. Every sign, keyword and bracket
/// is taken for one more level, until something comes that no construct spans.
pub fn is_too_deep(tokens: &TokenStream, dialect: Dialect, outer: usize) -> bool {
    // The depth at each `<` or `|` that may be open. A comma inside goes back only that far.
    let (mut depth, mut open, mut previous) = (outer, Vec::new(), None);
    for token in tokens.clone() {
        let sign = if let TokenTree::Punct(sign) = &token { Some(sign.as_char()) } else { None };
        match (sign, &token) {
            (Some(';'), _) => (depth, open) = (outer, Vec::new()),
            // No expression spans the `=>` of an arm.
            (Some('>'), _) if previous == Some('=') && dialect == Dialect::Code => (depth, open) = (outer, Vec::new()),
            (Some('>'), _) if previous != Some('-') && dialect == Dialect::Types => depth = open.pop().unwrap_or(depth),
            (Some(','), _) => depth = open.last().copied().unwrap_or(outer),
            (Some(':' | '\''), _) | (_, TokenTree::Literal(_)) => {}
            (_, TokenTree::Ident(word)) if !OPENERS.contains(&&*word.to_string()) => {}
            _ => depth += 1,
        }
        open.extend(matches!(sign, Some('<' | '|')).then_some(depth));
        if depth > MAX_DEPTH
            || matches!(&token, TokenTree::Group(group) if is_too_deep(&group.stream(), dialect, depth))
        {
            return true;
        }
        previous = sign;
    }
    false
}
