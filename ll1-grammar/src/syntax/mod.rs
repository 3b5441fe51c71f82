//! Reads the notation: tokens in, surface syntax out.
//!
//! Declarations are read first, because the names they declare decide how `<` and `(` in a rule are read.
//! Afterwards every name in a rule is known and every call has the right number of arguments.
//! An alternative with a mistake is left out, and its rule is marked as damaged.

mod alternatives;
mod ast;
mod boundary;
mod cursor;
mod habits;
mod header;
mod heads;
mod lexemes;
mod literal;
mod outline;
mod patterns;
mod scope;
mod symbols;
mod types;

pub use ast::*;
pub use cursor::unraw;
pub use literal::{looks_like_regex, quoted};
pub use scope::suggestion;
pub use types::{MAX_TYPE_TOKENS, is_unit, show_type, substitute};

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;

use crate::diagnostic::Diagnostics;
use cursor::{Cursor, flatten};
use outline::Outline;

/// How deep brackets and generic arguments may nest. Every pass that recurses relies on it.
pub const MAX_NESTING: usize = 64;

/// Reads a whole grammar.
pub fn parse(input: TokenStream, diagnostics: &mut Diagnostics) -> File {
    let shallow = input.into_iter().map(|tree| limit_nesting(tree, diagnostics)).collect();
    let tokens = flatten(shallow);
    let cursor = unwrap(Cursor::new(&tokens, Span::call_site()), diagnostics);
    let mut outline = Outline::read(cursor, None);
    if outline.doubtful {
        outline = Outline::read(cursor, Some(outline.scope));
    }
    let cut = diagnostics.error_count() > 0;
    let mut file = outline.finish(diagnostics);
    file.misread |= cut;
    file
}

/// Empties a group that nests too deeply.
fn limit_nesting(tree: TokenTree, diagnostics: &mut Diagnostics) -> TokenTree {
    let TokenTree::Group(group) = &tree else { return tree };
    let mut open = vec![group.stream().into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(inner)) if open.len() == MAX_NESTING => {
                diagnostics.error(inner.span_open(), too_deep());
                let stand_in = match group.delimiter() {
                    Delimiter::Brace => quote!(::core::unreachable!()),
                    _ => quote!("…"),
                };
                let mut emptied = Group::new(group.delimiter(), stand_in);
                emptied.set_span(group.span());
                return emptied.into();
            }
            Some(TokenTree::Group(inner)) => open.push(inner.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    tree
}

/// The message for passing [`MAX_NESTING`].
pub fn too_deep() -> String {
    format!("this nests more than {MAX_NESTING} levels deep\nmove the inner part to a rule or function of its own")
}

/// Removes the optional `< … >` around a grammar.
fn unwrap<'a>(mut cursor: Cursor<'a>, diagnostics: &mut Diagnostics) -> Cursor<'a> {
    if cursor.eat("<") {
        let from_end = |back: usize| cursor.rest.len().checked_sub(back).and_then(|at| cursor.punct(at));
        match (from_end(2), from_end(1)) {
            (_, Some('>')) => return cursor.take(cursor.rest.len() - 1),
            (Some('>'), Some(';')) => return cursor.take(cursor.rest.len() - 2),
            _ => diagnostics.error(cursor.previous, "this `<` is never closed: end the grammar with `>`"),
        };
    }
    cursor
}
