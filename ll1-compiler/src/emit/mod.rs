//! Writes the parser as Rust tokens.
//!
//! The user's struct is the only item added to their scope; all else stands in a `const _`. Locals carry `__` as well as
//! macro hygiene, because `ll1 generate` prints the code as text.

/// Like `quote!`, with locals and labels that the user's names cannot touch.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

mod api;
mod blocks;
mod evaluator;
mod fast_path;
mod heights;
mod operations;
mod selector;
mod statics;
mod steps;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::ToTokens;

use crate::Analysis;
use crate::index::Id;
use crate::lean::Gather;
use crate::lowered;
use crate::written::{self, Input, Type, Variable};

/// The struct and its parser. After an error, its methods are stubs and the user's code is still there for rustc and
/// editors to check.
pub fn emit(analysis: &Analysis) -> TokenStream {
    let cx = Context::new(&analysis.grammar, &analysis.lowered);
    let header = &cx.grammar.header;
    let (attributes, visibility, name) = (&header.attributes, &header.visibility, &header.name);
    let written::Generics { declared, marker, where_clause, .. } = &header.generics;
    let definition = match declared.is_empty() {
        true => code!(#name #where_clause;),
        false => code!(#name<#declared>(::core::marker::PhantomData<#marker>) #where_clause;),
    };
    let rewritten = analysis.rewritten.as_ref().filter(|_| analysis.diagnostics.error_count() == 0);
    let tables = rewritten.map(|rewritten| crate::tables::Encoded::new(cx.grammar, cx.lowered, rewritten));
    let machinery = rewritten.zip(tables.as_ref()).map(|(rewritten, tables)| {
        let mut machinery = statics::emit(&cx, rewritten, tables);
        machinery.extend(analysis.lexer.as_ref().map(|lexer| lexer.emit(cx.grammar)));
        machinery.extend(evaluator::emit(&cx));
        machinery.extend((!header.deferred).then(|| fast_path::emit(&cx, rewritten, tables, analysis.lexer.as_ref())));
        machinery
    });
    let (blocks, api) = (blocks::emit(&cx, machinery.is_some()), api::emit(&cx, machinery.is_some()));
    let (krate, shared) = (&header.krate, attributes.iter().filter(|attribute| applies_to_actions(attribute)));
    code! {
        #(#attributes)*
        #visibility struct #definition

        #(#shared)*
        const _: () = {
            use #krate::__private as __ll1;
            #api
            #blocks
            #machinery
        };
    }
}

/// Whether an attribute of the struct is a lint level or a `cfg`.
fn applies_to_actions(attribute: &TokenStream) -> bool {
    let inside = attribute
        .clone()
        .into_iter()
        .find_map(|token| if let TokenTree::Group(group) = token { group.stream().into_iter().next() } else { None });
    matches!(inside, Some(TokenTree::Ident(name)) if ["allow", "warn", "deny", "cfg"].iter().any(|known| name == known))
}

/// The grammar, and the pieces of code that all parts of the parser share.
struct Context<'g> {
    grammar: &'g written::Grammar,
    lowered: &'g lowered::Grammar,
    /// The user's struct with its generic arguments.
    owner: TokenStream,
    /// `str` or `[u8]`.
    text: TokenStream,
    /// The `E` of the `Error<E>` that running actions can give.
    error: TokenStream,
    /// The `param`s as generated functions declare them, after a comma: as one tuple, since clippy counts arguments.
    param_declarations: TokenStream,
    /// The same as arguments.
    param_arguments: TokenStream,
    /// Whether some action reads `$leading`, and so needs the end of the token before the last.
    reads_leading: bool,
}

impl<'g> Context<'g> {
    fn new(grammar: &'g written::Grammar, lowered: &'g lowered::Grammar) -> Self {
        let header = &grammar.header;
        let (name, arguments) = (&header.name, &header.generics.arguments);
        let names = (0..header.params.len()).map(|at| local("param", at)).into_vec();
        let types = header.params.iter().map(passed_type);
        Context {
            grammar,
            lowered,
            owner: code!(#name<#arguments>),
            text: if header.bytes { code!([::core::primitive::u8]) } else { code!(::core::primitive::str) },
            error: header.error.as_ref().map_or_else(|| code!(__ll1::String), Type::to_token_stream),
            param_declarations: code!(, (#(#names,)*): (#(#types,)*)),
            param_arguments: code!(, (#(#names,)*)),
            reads_leading: lowered.actions.iter().any(|action| action.operation == lowered::Operation::Leading),
        }
    }

    /// The type of `extern` tokens.
    fn token_type(&self) -> Option<&'g Type> {
        if let Input::Extern { ty, .. } = &self.grammar.input { Some(ty) } else { None }
    }

    /// The user's value in `element`, an expression for what was popped from a stack of values.
    fn value_in(&self, element: &TokenStream) -> TokenStream {
        if self.grammar.header.max_height.is_some() { code!(#element.0) } else { element.clone() }
    }

    /// A struct of `fields` that is generic over `'input` and the user's generics, and the head of an `impl` for it.
    fn generic_struct(&self, name: &TokenStream, fields: &TokenStream) -> (TokenStream, TokenStream) {
        let written::Generics { parameters, arguments, marker, where_clause, .. } = &self.grammar.header.generics;
        let marker = if marker.is_empty() { code!(()) } else { marker.clone() };
        let definition = code! {
            struct #name<'input, #parameters> #where_clause {
                #fields
                __marker: ::core::marker::PhantomData<(&'input (), ::core::marker::PhantomData<#marker>)>,
            }
        };
        (definition, code!(#name<'input, #arguments> #where_clause))
    }
}

/// Whether a `param` can be handed from action to action as it is. Others are lent inside an `Option`.
fn is_reference(param: &Variable) -> bool {
    param.reference.is_some()
}

fn passed_type(param: &Variable) -> TokenStream {
    let ty = &param.ty;
    param.reference.as_ref().map_or_else(|| code!(&mut __ll1::Option<#ty>), Type::to_token_stream)
}

/// A generated name, such as `__param2`.
fn local(stem: &str, number: usize) -> Ident {
    Ident::new(&format!("__{stem}{number}"), Span::mixed_site())
}

fn number(id: impl Id) -> Literal {
    Literal::usize_unsuffixed(id.index())
}
