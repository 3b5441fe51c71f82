//! Types and paths. A type comes out in one spelling, whatever fragments it was made of.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::Parse;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Lifetime, Token};

use super::fragments::{bracket_fragments, bracket_in_type, has_several_bounds, regroup};
use super::patterns::rust_name;
use super::reading::{Dialect, is_too_deep, leading, whole};
use crate::cursor::{Cursor, MAX_TYPE_TOKENS, Parsed, fault};
use crate::limits::too_deep;
use crate::written::{Type, Variable};

/// Whether these tokens are one type, or too deep to tell.
pub fn is_type(tokens: Cursor) -> bool {
    let tokens = bracket_in_type(tokens.stream());
    is_too_deep(&tokens, Dialect::Types, 0) || whole(tokens, Dialect::Types, syn::Type::parse).is_ok()
}

/// Reads a type as it stands.
pub fn plain_type(cursor: &mut Cursor) -> Parsed<Type> {
    read(cursor, false).map(|ty| Type::new(ty.into_token_stream()))
}

/// Reads the type of a value, in which a lifetime that is left out is `'input`.
pub fn value_type(cursor: &mut Cursor) -> Parsed<Type> {
    read(cursor, true).map(|ty| Type::new(ty.into_token_stream()))
}

/// Reads an argument of a rule: `name: Type`, with an optional `mut`.
pub fn variable(cursor: &mut Cursor) -> Parsed<Variable> {
    typed_name(cursor, true).map(|(variable, _)| variable)
}

/// Reads what follows `param`.
pub fn param(cursor: &mut Cursor) -> Parsed<Variable> {
    let (mut param, ty) = typed_name(cursor, false)?;
    if let (syn::Type::Reference(mut reference), None) = (ty, param.mutable) {
        // Each action borrows a `&'a mut T` anew, and so for less than `'a`.
        reference.lifetime.take_if(|_| reference.mutability.is_some());
        param.reference = Some(Type::new(reference.into_token_stream()));
    }
    Ok(param)
}

fn typed_name(cursor: &mut Cursor, is_value: bool) -> Parsed<(Variable, syn::Type)> {
    let mutable = cursor.eat_word("mut");
    let name = rust_name(cursor, "a name and a type, as in `depth: usize`")?;
    if !cursor.eat_colon() {
        return Err(fault(name.span(), format!("`{name}` needs a type: write `{name}: Type`")));
    }
    let ty = read(cursor, is_value)?;
    Ok((Variable { name, mutable, ty: Type::new(ty.to_token_stream()), reference: None }, ty))
}

/// Moves over a path, and returns it.
pub fn path(cursor: &mut Cursor) -> Option<TokenStream> {
    leading(cursor, bracket_in_type, syn::ExprPath::parse).ok().map(ToTokens::into_token_stream)
}

fn read(cursor: &mut Cursor, is_value: bool) -> Parsed<syn::Type> {
    let start = *cursor;
    let too_long = || fault(start.here(), format!("this type is longer than {MAX_TYPE_TOKENS} tokens"));
    let mut ty = leading(cursor, bracket_in_type, syn::Type::parse).map_err(|error| match error.to_string() {
        message if message == too_deep() => fault(start.here(), message),
        _ if start.ident().is_none() || !start.after(1).sees("<") => start.expected("a type"),
        _ if start.after(1).eat_angled().is_none() => {
            fault(start.here(), format!("this type leaves a `<` open, or is longer than {MAX_TYPE_TOKENS} tokens"))
        }
        message => fault(start.here(), format!("this is not a type: {message}")),
    })?;
    if size(cursor.since(start).stream()) > MAX_TYPE_TOKENS {
        return Err(too_long());
    }
    Rewriter { names_lifetimes: is_value, values: &[] }.visit_type_mut(&mut ty);
    Ok(ty)
}

/// Replaces the parameters of a generic rule in a type. Gives the result with its size in tokens, unless that is too large.
pub fn substitute(ty: &Type, values: &[(&Ident, Type)]) -> Option<(Type, usize)> {
    let mut parsed = whole(ty.tokens.clone(), Dialect::Types, syn::Type::parse).ok()?;
    Rewriter { names_lifetimes: false, values }.visit_type_mut(&mut parsed);
    let tokens = parsed.into_token_stream();
    Some(size(tokens.clone())).filter(|&size| size <= MAX_TYPE_TOKENS).map(|size| (Type::new(tokens), size))
}

fn size(tokens: TokenStream) -> usize {
    tokens.into_iter().map(|tree| if let TokenTree::Group(group) = tree { 1 + size(group.stream()) } else { 1 }).sum()
}

/// Takes the invisible brackets out of a type, and makes the changes that it is asked for.
struct Rewriter<'a> {
    names_lifetimes: bool,
    /// The types that stand for some names.
    values: &'a [(&'a Ident, Type)],
}

impl Rewriter<'_> {
    /// A function type has its own rules for lifetimes that are left out.
    fn in_function(&self) -> Self {
        Rewriter { names_lifetimes: false, ..*self }
    }

    fn value(&self, name: &Ident) -> Option<&Type> {
        self.values.iter().find(|(parameter, _)| *parameter == name).map(|(_, value)| value)
    }

    /// Replaces names where nothing tells what they mean: in a constant, or in a macro that takes no types.
    fn replace_names(&self, tokens: TokenStream) -> TokenStream {
        let replace = |tree| match tree {
            TokenTree::Group(group) => regroup(&group, self.replace_names(group.stream())).into_token_stream(),
            TokenTree::Ident(name) => self.value(&name).map_or_else(|| quote!(#name), Type::to_token_stream),
            other => other.into(),
        };
        tokens.into_iter().map(replace).collect()
    }
}

impl VisitMut for Rewriter<'_> {
    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        while let syn::Type::Group(group) = ty {
            *ty = std::mem::replace(&mut *group.elem, syn::Type::Verbatim(TokenStream::new()));
        }
        visit_mut::visit_type_mut(self, ty);
        match ty {
            syn::Type::Reference(syn::TypeReference { elem, .. }) | syn::Type::Ptr(syn::TypePtr { elem, .. })
                if has_several_bounds(elem) =>
            {
                **elem = syn::Type::Verbatim(quote_spanned!(proc_macro2::Span::mixed_site()=> (#elem)));
            }
            syn::Type::Path(syn::TypePath { qself: None, path, .. }) if path.leading_colon.is_none() => {
                if let Some(value) = self.value(&path.segments[0].ident) {
                    let rest = path.segments.iter().skip(1);
                    *ty = syn::Type::Verbatim(quote!(#value #(:: #rest)*));
                }
            }
            _ => {}
        }
    }

    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        if self.names_lifetimes && reference.lifetime.is_none() {
            reference.lifetime = Some(Lifetime::new("'input", reference.and_token.span));
        }
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if self.names_lifetimes && lifetime.ident == "_" {
            *lifetime = Lifetime::new("'input", lifetime.ident.span());
        }
    }

    fn visit_type_fn_ptr_mut(&mut self, function: &mut syn::TypeFnPtr) {
        visit_mut::visit_type_fn_ptr_mut(&mut self.in_function(), function);
    }

    fn visit_parenthesized_generic_arguments_mut(&mut self, function: &mut syn::ParenthesizedGenericArguments) {
        visit_mut::visit_parenthesized_generic_arguments_mut(&mut self.in_function(), function);
    }

    fn visit_expr_mut(&mut self, constant: &mut syn::Expr) {
        let tokens = self.replace_names(bracket_fragments(constant.to_token_stream()));
        *constant = whole(tokens.clone(), Dialect::Code, syn::Expr::parse).unwrap_or(syn::Expr::Verbatim(tokens));
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let types = Punctuated::<syn::Type, Token![,]>::parse_terminated;
        call.tokens = match whole(call.tokens.clone(), Dialect::Types, types) {
            Ok(mut types) => {
                types.iter_mut().for_each(|ty| self.visit_type_mut(ty));
                types.into_token_stream()
            }
            Err(_) => self.replace_names(bracket_fragments(call.tokens.clone())),
        };
    }

    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {}
}
