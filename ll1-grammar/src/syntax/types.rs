//! Rust types, read just far enough to find where they end. The Rust compiler checks the rest.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

use super::cursor::{Cursor, Parsed, fault, flatten};
use crate::written::Type;

/// How many tokens a type may hold. It bounds both nesting and the growth of types in generic rules.
pub const MAX_TYPE_TOKENS: usize = 1000;

/// Moves over `< … >` and returns what is inside.
pub fn angled<'a>(cursor: &mut Cursor<'a>) -> Option<Cursor<'a>> {
    let (mut ahead, mut depth) = (*cursor, 0_usize);
    while !ahead.is_empty() && !ahead.sees(";") && (depth > 0 || ahead.sees("<")) {
        depth = step(&mut ahead, depth);
        if depth == 0 {
            let mut inside = ahead.since(*cursor).after(1);
            *cursor = ahead;
            return Some(inside.take(inside.rest.len() - 1));
        }
        if cursor.rest.len() - ahead.rest.len() > MAX_TYPE_TOKENS {
            break;
        }
    }
    None
}

/// Moves over one token or arrow, and returns how many `<` are open after it.
fn step(cursor: &mut Cursor, depth: usize) -> usize {
    if cursor.eat("->") {
        return depth;
    }
    match cursor.take(1).punct(0) {
        Some('<') => depth + 1,
        Some('>') => depth.saturating_sub(1),
        _ => depth,
    }
}

/// Moves up to the first `stop` outside angle brackets, or to the end, and returns what it passed.
pub fn until<'a>(cursor: &mut Cursor<'a>, stop: &str) -> Cursor<'a> {
    let (start, mut depth) = (*cursor, 0);
    while !cursor.is_empty() {
        if cursor.eat("::") {
            continue;
        }
        if depth == 0 && cursor.sees(stop) {
            break;
        }
        depth = step(cursor, depth);
    }
    cursor.since(start)
}

/// Splits a list that holds types at its commas.
pub fn split_list(mut cursor: Cursor) -> Vec<Cursor> {
    let mut parts = Vec::new();
    while !cursor.is_empty() {
        parts.push(until(&mut cursor, ","));
        cursor.eat(",");
    }
    parts
}

/// Moves over a path, with any generic arguments.
pub fn skip_path(cursor: &mut Cursor) -> Option<()> {
    angled(cursor);
    cursor.eat("::");
    loop {
        cursor.eat_ident()?;
        if cursor.sees("::<") {
            cursor.take(2);
        }
        if !cursor.sees("<-") {
            angled(cursor);
        }
        if cursor.sees("::=") || !cursor.eat("::") {
            return Some(());
        }
    }
}

/// Moves over a type, up to the `->` after a function's arguments. Returns whether it ends in such arguments.
fn skip_operand(cursor: &mut Cursor) -> Option<bool> {
    let mut bounds = false;
    loop {
        let word = cursor.ident().map(Ident::to_string).unwrap_or_default();
        if cursor.sees("'") || cursor.sees("*") {
            cursor.take(2);
        } else if matches!(&*word, "mut" | "dyn" | "impl" | "unsafe" | "for" | "extern") {
            bounds |= word == "dyn" || word == "impl";
            cursor.take(1 + usize::from(matches!(cursor.rest.get(1), Some(TokenTree::Literal(_)))));
            angled(cursor);
        } else if !cursor.eat("&") {
            break;
        }
    }
    if cursor.eat("!")
        || cursor.eat_group(Delimiter::Parenthesis).or_else(|| cursor.eat_group(Delimiter::Bracket)).is_some()
    {
        return Some(false);
    }
    skip_path(cursor)?;
    if cursor.eat("!") {
        return matches!(cursor.take(1).rest, [TokenTree::Group(_)]).then_some(false);
    }
    let function = cursor.eat_group(Delimiter::Parenthesis).is_some();
    while bounds && cursor.eat("+") {
        cursor.eat("'");
        skip_path(cursor)?;
    }
    Some(function)
}

/// Moves over a type and returns it. With `before_arrow`, the last `->` is left for the rule that the type is of.
pub fn skip_type<'a>(cursor: &mut Cursor<'a>, before_arrow: bool) -> Option<Cursor<'a>> {
    let start = *cursor;
    let mut function = skip_operand(cursor)?;
    while function && cursor.sees("->") {
        let mut ahead = cursor.after(2);
        let Some(next) = skip_operand(&mut ahead).filter(|_| !before_arrow || ahead.sees_arrow()) else { break };
        (*cursor, function) = (ahead, next);
    }
    while !before_arrow && cursor.eat("+") {
        cursor.eat("'");
        skip_path(cursor)?;
    }
    Some(cursor.since(start))
}

/// Reads a type as it stands.
pub fn plain_type(cursor: &mut Cursor) -> Parsed<Type> {
    Ok(Type::new(type_tokens(cursor)?.stream()))
}

/// Reads the type of a value, in which a lifetime that is left out is `'input`.
pub fn value_type(cursor: &mut Cursor) -> Parsed<Type> {
    Ok(Type::new(name_lifetimes(type_tokens(cursor)?)))
}

fn type_tokens<'a>(cursor: &mut Cursor<'a>) -> Parsed<Cursor<'a>> {
    let start = *cursor;
    let tokens = skip_type(cursor, false).ok_or_else(|| start.expected("a type"))?;
    let mut left = MAX_TYPE_TOKENS;
    let unclosed = cursor.sees("<") && !cursor.sees("<-");
    if unclosed || substitute(tokens.stream(), &[], &mut left).is_none() {
        let message = format!("this type leaves a `<` open, or is longer than {MAX_TYPE_TOKENS} tokens");
        return Err(fault(start.here(), message));
    }
    Ok(tokens)
}

fn name_lifetimes(mut cursor: Cursor) -> TokenStream {
    let mut named: Vec<TokenTree> = Vec::new();
    let input = |span: Span| {
        let mut quote = Punct::new('\'', Spacing::Joint);
        quote.set_span(span);
        [TokenTree::from(quote), Ident::new("input", span).into()]
    };
    while let Some(tree) = cursor.rest.first() {
        let start = cursor;
        cursor.take(1);
        match tree {
            // A function type has its own rules for lifetimes that are left out.
            TokenTree::Ident(word)
                if word != "mut" && word != "const" && cursor.eat_group(Delimiter::Parenthesis).is_some() =>
            {
                if cursor.eat("->") {
                    skip_operand(&mut cursor);
                }
                named.extend(cursor.since(start).stream());
            }
            TokenTree::Punct(_) if start.sees("'") => match cursor.eat_word("_") {
                Some(span) => named.extend(input(span)),
                None => named.extend([tree].into_iter().chain(cursor.take(1).rest).cloned()),
            },
            TokenTree::Punct(_) if start.sees("&") && !cursor.sees("'") => {
                named.push(tree.clone());
                named.extend(input(tree.span()));
            }
            // What follows is the length of an array.
            TokenTree::Punct(_) if start.sees(";") => return named.into_iter().chain(start.stream()).collect(),
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                named.push(regroup(group, name_lifetimes(Cursor::new(&flatten(group.stream()), group.span()))));
            }
            _ => named.push(tree.clone()),
        }
    }
    named.into_iter().collect()
}

fn regroup(group: &Group, stream: TokenStream) -> TokenTree {
    let mut changed = Group::new(group.delimiter(), stream);
    changed.set_span(group.span());
    changed.into()
}

/// Replaces names in a type. Fails if the result has more tokens than are `left`.
pub fn substitute(ty: TokenStream, values: &[(&Ident, Type)], left: &mut usize) -> Option<TokenStream> {
    let tokens = flatten(ty);
    let mut result: Vec<TokenTree> = Vec::new();
    for (at, tree) in tokens.iter().enumerate() {
        *left = left.checked_sub(1)?;
        let back = |count: usize| Cursor::new(&tokens[at.saturating_sub(count)..at], tree.span());
        match tree {
            TokenTree::Group(group) => result.push(regroup(group, substitute(group.stream(), values, left)?)),
            TokenTree::Ident(ident) => match values.iter().find(|(name, _)| *name == ident) {
                Some((_, value)) if !back(2).sees("::") && !back(1).sees("'") => {
                    result.extend(substitute(value.tokens.clone(), &[], left)?);
                }
                _ => result.push(tree.clone()),
            },
            _ => result.push(tree.clone()),
        }
    }
    Some(result.into_iter().collect())
}

/// Whether a type is `()`.
pub fn is_unit(ty: &Type) -> bool {
    *ty == crate::written::tuple_type(&[])
}

/// A type as rustfmt would space it, for a message.
pub fn show_type(ty: &Type) -> String {
    let mut text = String::new();
    for word in ty.tokens.to_string().split_whitespace() {
        let tight =
            text.is_empty() || text.ends_with(['<', '&', ':', '(']) || word.starts_with(['<', '>', ',', ':', ';']);
        text += if tight { "" } else { " " };
        text += word;
    }
    text
}
