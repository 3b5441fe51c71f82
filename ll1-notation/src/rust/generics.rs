//! The generics of the grammar's struct.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::GenericParam;
use syn::parse::Parse;

use super::fragments::bracket_fragments;
use super::reading::{Dialect, whole};
use crate::cursor::{Cursor, Fault, MAX_TYPE_TOKENS, Parsed, fault};
use crate::written::Generics;

/// Reads `< … >` and a `where` clause, if they come next. A parameter with a mistake is left out, and added to `faults`.
pub fn generics(cursor: &mut Cursor, faults: &mut Vec<Fault>) -> Parsed<Generics> {
    let (mut generics, mut used) = (Generics::default(), TokenStream::new());
    if let Some(declared) = cursor.eat_angled() {
        for parameter in declared.split_list() {
            faults.extend(add(&mut generics, &mut used, parameter).err());
        }
        generics.marker = quote!(fn() -> (#used));
    } else if cursor.sees("<") {
        return Err(cursor.expected(&format!("a `>` to close this, within {MAX_TYPE_TOKENS} tokens")));
    }
    if cursor.ident().is_some_and(|word| word == "where") {
        let clause = cursor.until(";");
        generics.where_clause = bracket_fragments(clause.stream());
        if let Err(error) = whole(generics.where_clause.clone(), Dialect::Types, syn::WhereClause::parse) {
            generics.where_clause = TokenStream::new();
            faults.push(fault(clause.site(), format!("this is not a `where` clause: {error}")));
        }
    }
    Ok(generics)
}

/// Adds one parameter. `used` gathers a type that uses each.
fn add(generics: &mut Generics, used: &mut TokenStream, written: Cursor) -> Parsed<()> {
    let mut parameter = whole(bracket_fragments(written.stream()), Dialect::Types, GenericParam::parse)
        .map_err(|error| fault(written.site(), format!("this is not a generic parameter: {error}")))?;
    if matches!(&parameter, GenericParam::Lifetime(own) if own.lifetime.ident == "input") {
        return Err(fault(written.site(), "`'input` is always in scope, as the lifetime of the text: remove it here"));
    }
    generics.declared.extend(quote!(#parameter,));
    let name = match &mut parameter {
        GenericParam::Lifetime(syn::LifetimeParam { lifetime, .. }) => {
            used.extend(quote!(&#lifetime (),));
            lifetime.to_token_stream()
        }
        GenericParam::Type(syn::TypeParam { ident, default, .. }) => {
            *default = None;
            used.extend(quote!(*const #ident,));
            ident.to_token_stream()
        }
        GenericParam::Const(syn::ConstParam { ident, default, .. }) => {
            *default = None;
            ident.to_token_stream()
        }
    };
    generics.parameters.extend(quote!(#parameter,));
    generics.arguments.extend(quote!(#name,));
    Ok(())
}
