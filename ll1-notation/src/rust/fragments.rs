//! Keeps the grouping of the fragments that `macro_rules!` passes in.
//!
//! A fragment comes in a group with invisible brackets. rustc ignores those once a macro has taken the tokens around
//! them apart, so with `$e` as `1 + 2`, `$e * 2` would be 5. Such a fragment gets real brackets first.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::parse::Parse;
use syn::{Expr, Type};

use super::reading::{Dialect, whole};
use crate::cursor::Cursor;
use crate::lean::Gather;

/// The tokens of some notation, with those of its fragments in their place.
pub fn flatten(stream: TokenStream) -> Vec<TokenTree> {
    let (written, mut tokens) = (stream.into_iter().into_vec(), Vec::new());
    for (at, tree) in written.iter().enumerate() {
        match (bracketed_for_type(&written, at), as_fragment(tree)) {
            (Some(bracketed), _) => tokens.push(bracketed),
            (None, Some(fragment)) => tokens.extend(flatten(fragment.stream())),
            (None, None) => tokens.push(tree.clone()),
        }
    }
    tokens
}

/// A type, with brackets around each fragment that would not hold together without them.
pub fn bracket_in_type(stream: TokenStream) -> TokenStream {
    let written = stream.into_iter().into_vec();
    let bracket = |(at, tree): (usize, &TokenTree)| match (bracketed_for_type(&written, at), tree) {
        (Some(bracketed), _) => bracketed,
        (None, TokenTree::Group(group)) if group.delimiter() != Delimiter::Brace => {
            regroup(group, bracket_in_type(group.stream())).into()
        }
        (None, _) => tree.clone(),
    };
    written.iter().enumerate().map(bracket).collect()
}

/// The token `at` some place in brackets, if it is a fragment as in `&$bounds` or `Array<$length>`.
fn bracketed_for_type(written: &[TokenTree], at: usize) -> Option<TokenTree> {
    let fragment = as_fragment(&written[at])?;
    if let Some(ty) = type_of(fragment) {
        let is_loose = has_several_bounds(&ty) && follows_pointer(&written[..at]);
        return is_loose.then(|| bracketed(fragment, Delimiter::Parenthesis));
    }
    let is =
        |tree: Option<&TokenTree>, wanted| matches!(tree, Some(TokenTree::Punct(sign)) if sign.as_char() == wanted);
    let mut earlier = written[..at].iter().rev().take_while(|tree| !is(Some(tree), ';') && !is(Some(tree), '>'));
    let in_angles =
        is(written[..at].last(), '<') || (is(written[..at].last(), ',') && earlier.any(|tree| is(Some(tree), '<')));
    let is_argument = in_angles && (is(written.get(at + 1), '>') || is(written.get(at + 1), ','));
    let is_constant = is_argument && expression(fragment).is_some_and(|constant| !matches!(constant, Expr::Lit(_)));
    is_constant.then(|| bracketed(fragment, Delimiter::Brace))
}

/// Some code, with brackets around each fragment that would not hold together without them.
pub fn bracket_fragments(stream: TokenStream) -> TokenStream {
    let (written, mut tokens) = (stream.into_iter().into_vec(), TokenStream::new());
    for (at, tree) in written.iter().enumerate() {
        let TokenTree::Group(group) = tree else {
            tokens.extend([tree.clone()]);
            continue;
        };
        let group = regroup(group, bracket_fragments(group.stream()));
        let (before, after) = (&written[..at], Cursor::new(&written[at + 1..], tree.span()));
        let is_alone = before.last().is_none_or(is_separator) && after.rest.first().is_none_or(is_separator);
        if group.delimiter() != Delimiter::None || is_alone {
            tokens.extend([TokenTree::from(group)]);
            continue;
        }
        let needs_brackets = match (expression(&group), type_of(&group)) {
            // `-1` is a whole pattern, or the end of a range, only without brackets.
            (Some(Expr::Unary(negative)), _) if matches!(*negative.expr, Expr::Lit(_)) => {
                after.sees(".") && !after.sees("..")
            }
            (Some(Expr::Lit(_) | Expr::Path(_) | Expr::Macro(_) | Expr::Group(_)), _) => false,
            (Some(Expr::Call(_) | Expr::Tuple(_) | Expr::Array(_) | Expr::Paren(_)), _) if !after.sees("::") => false,
            // A block at the start of a statement would end that statement.
            (Some(Expr::Block(_)), _) => before.last().is_none_or(is_separator) && after.punct(0).is_some(),
            (_, Some(_)) if after.sees("::") => {
                tokens.extend(quote_spanned!(ours(group.span())=> <#group>));
                continue;
            }
            (Some(_), _) => true,
            (None, ty) => ty.is_some_and(|ty| has_several_bounds(&ty)) && follows_pointer(before),
        };
        tokens.extend([if needs_brackets { bracketed(&group, Delimiter::Parenthesis) } else { group.into() }]);
    }
    tokens
}

/// A group like `group`, with other tokens in it.
pub fn regroup(group: &Group, stream: TokenStream) -> Group {
    let mut changed = Group::new(group.delimiter(), stream);
    changed.set_span(group.span());
    changed
}

/// The place of `span`, as generated code: errors point there, and lints pass it by.
pub fn ours(span: Span) -> Span {
    span.resolved_at(Span::mixed_site())
}

pub fn has_several_bounds(ty: &Type) -> bool {
    match ty {
        Type::TraitObject(object) => object.bounds.len() > 1,
        Type::ImplTrait(opaque) => opaque.bounds.len() > 1,
        Type::Group(group) => has_several_bounds(&group.elem),
        _ => false,
    }
}

fn as_fragment(tree: &TokenTree) -> Option<&Group> {
    if let TokenTree::Group(group) = tree {
        Some(group).filter(|group| group.delimiter() == Delimiter::None)
    } else {
        None
    }
}

fn expression(fragment: &Group) -> Option<Expr> {
    whole(fragment.stream(), Dialect::Code, Expr::parse).ok()
}

fn type_of(fragment: &Group) -> Option<Type> {
    whole(fragment.stream(), Dialect::Types, Type::parse).ok()
}

fn bracketed(fragment: &Group, delimiter: Delimiter) -> TokenTree {
    let mut group = Group::new(delimiter, fragment.stream());
    group.set_span(ours(fragment.span()));
    group.into()
}

fn is_separator(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Punct(sign) if matches!(sign.as_char(), ',' | ';'))
}

/// Whether these tokens end in `&`, `&'a`, `mut` or `const`.
fn follows_pointer(before: &[TokenTree]) -> bool {
    match before {
        [.., TokenTree::Punct(sign)] => sign.as_char() == '&',
        [.., TokenTree::Punct(sign), TokenTree::Ident(_)] if sign.as_char() == '\'' => true,
        [.., TokenTree::Ident(word)] => word == "mut" || word == "const",
        [.., TokenTree::Group(lifetime)] => lifetime.delimiter() == Delimiter::None,
        _ => false,
    }
}
