//! The other pieces of Rust that the notation looks into: bindings, variables and lists of expressions.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::cursor::{Cursor, Parsed, fault, flatten, unraw};
use super::types::{angled, skip_path, skip_type, split_list};
use crate::written::{Code, Pattern, Type, Variable};

/// The words that Rust refuses as the name of a variable or struct.
const RESERVED: &str = "_ Self abstract as async await become box break const continue crate do dyn else enum extern \
    false final fn for if impl in let loop macro match mod move mut override priv pub ref return self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield";

/// Reads a name that the generated code declares.
pub fn rust_name(cursor: &mut Cursor, what: &str) -> Parsed<Ident> {
    let name = cursor.name(what)?;
    let text = name.to_string();
    match RESERVED.split(' ').any(|word| word == text) {
        true => Err(fault(name.span(), format!("`{name}` is reserved in Rust: choose another name"))),
        false => Ok(name.clone()),
    }
}

/// Reads `x`, `mut x`, `_` or a tuple of those, adding the names that it binds to `names`.
pub fn pattern(mut cursor: Cursor, names: &mut Vec<Ident>) -> Parsed<Pattern> {
    let pattern = if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
        let tokens = flatten(group.stream());
        let mut parts = Vec::new();
        for part in split_list(Cursor::new(&tokens, group.span_open())) {
            parts.push(pattern(part, names)?);
        }
        Pattern::Tuple(parts, group.span())
    } else if let Some(span) = cursor.eat_word("_") {
        Pattern::Ignore(span)
    } else {
        let mutable = cursor.eat_word("mut");
        let name = rust_name(&mut cursor, "a name, `_` or a tuple of those")?;
        names.push(name.clone());
        Pattern::Name { name, mutable }
    };
    cursor.finish("`,`: a binding is a name, `_` or a tuple of those")?;
    Ok(pattern)
}

/// Fails at the second of two equal names.
pub fn distinct(names: &[Ident]) -> Parsed<()> {
    let mut seen = std::collections::HashSet::new();
    match names.iter().find(|name| !seen.insert(unraw(name))) {
        Some(name) => Err(fault(name.span(), format!("the name `{name}` is given twice"))),
        None => Ok(()),
    }
}

/// Reads `name: Type`, with an optional `mut`.
pub fn variable(cursor: &mut Cursor, read_type: fn(&mut Cursor) -> Parsed<Type>) -> Parsed<Variable> {
    let mutable = cursor.eat_word("mut");
    let name = rust_name(cursor, "a name and a type, as in `depth: usize`")?;
    if !cursor.eat_colon() {
        return Err(fault(name.span(), format!("`{name}` needs a type: write `{name}: Type`")));
    }
    Ok(Variable { name, mutable, ty: read_type(cursor)? })
}

/// Splits expressions or patterns at the commas that are in no generic arguments and no closure's head.
pub fn split_expressions(mut cursor: Cursor) -> Vec<Cursor> {
    let (mut parts, mut start, mut operand_next) = (Vec::new(), cursor, true);
    while !cursor.is_empty() {
        if cursor.sees(",") {
            parts.push(cursor.since(start));
            cursor.take(1);
            (start, operand_next) = (cursor, true);
        } else if cursor.eat_word("as").is_some() || cursor.eat("->") {
            skip_type(&mut cursor, true);
            operand_next = false;
        } else if operand_next && cursor.eat("|") {
            while !cursor.is_empty() && !cursor.take(1).sees("|") {}
        } else if operand_next && angled(&mut cursor).is_some() {
            operand_next = false;
        } else if cursor.eat("||") || cursor.eat("<<") || cursor.eat_word("move").is_some() {
            operand_next = true;
        } else {
            operand_next = cursor.take(1).punct(0).is_some_and(|punct| punct != '?');
        }
    }
    parts.extend((!start.is_empty()).then_some(start));
    parts
}

/// An expression. Rust ignores the invisible group around a fragment of `macro_rules!` once a macro has moved it,
/// so a fragment that is an operand gets brackets to keep its precedence.
pub fn expression(cursor: Cursor) -> Code {
    let bracket = |tree: &TokenTree| match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None && cursor.rest.len() > 1 => {
            let tokens = flatten(group.stream());
            let mut inside = Cursor::new(&tokens, group.span());
            let is_path = skip_path(&mut inside).is_some() && inside.is_empty();
            if is_path || tokens.len() < 2 { quote!(#tree) } else { quote!((#tree)) }
        }
        _ => quote!(#tree),
    };
    Code { tokens: cursor.rest.iter().map(bracket).collect(), site: cursor.site() }
}

/// The variables that a Rust pattern binds, told from constants and variants by their lower case.
pub fn bound_names(pattern: TokenStream, names: &mut Vec<Ident>) {
    let tokens = flatten(pattern);
    let mut cursor = Cursor::new(&tokens, Span::call_site());
    while let Some(tree) = cursor.rest.first() {
        cursor.take(if cursor.sees("::") { 3 } else { 1 });
        match tree {
            TokenTree::Group(group) => bound_names(group.stream(), names),
            TokenTree::Ident(ident) if ident == "if" => return,
            TokenTree::Ident(ident) if !cursor.sees(":") && !cursor.sees("!") && !names.contains(ident) => {
                let text = ident.to_string();
                if !text.starts_with(char::is_uppercase) && !RESERVED.split(' ').any(|word| word == text) {
                    names.push(ident.clone());
                }
            }
            _ => {}
        }
    }
}

/// A block, under the lint attributes of the declaration that it stands in.
pub fn block(group: &Group, lints: &TokenStream) -> Code {
    let span = group.span();
    let tokens =
        if lints.is_empty() { TokenTree::from(group.clone()).into() } else { quote_spanned!(span=> { #lints #group }) };
    Code { tokens, site: span.into() }
}
