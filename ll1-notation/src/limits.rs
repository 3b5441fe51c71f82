//! The bounds on nesting and size that every pass which recurses relies on.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::cursor::{Fault, fault};

/// How deep brackets, generic arguments and `include`s may nest.
pub const MAX_NESTING: usize = 64;

/// The message for passing [`MAX_NESTING`].
pub fn too_deep() -> String {
    format!("this nests more than {MAX_NESTING} levels deep\nmove the inner part to a rule or function of its own")
}

/// Reports and empties each outermost group that nests too deeply.
pub fn limit_nesting(tokens: TokenStream, faults: &mut Vec<Fault>) -> TokenStream {
    tokens.into_iter().map(|tree| limit_tree(tree, faults)).collect()
}

fn limit_tree(tree: TokenTree, faults: &mut Vec<Fault>) -> TokenTree {
    let TokenTree::Group(group) = &tree else { return tree };
    let mut open = vec![group.stream().into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(inner)) if open.len() == MAX_NESTING => {
                faults.push(fault(inner.span_open(), too_deep()));
                let stand_in = match group.delimiter() {
                    Delimiter::Brace => quote_spanned!(Span::mixed_site()=> ::core::unreachable!()),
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
