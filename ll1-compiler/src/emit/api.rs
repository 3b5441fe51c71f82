//! Emits the public methods, on the user's struct and on the configured parser that `parser()` returns.

use proc_macro2::{Ident, Span, TokenStream};
use quote::ToTokens;

use super::operations::Store;
use super::{Context, is_reference, local, number};
use crate::lean::Gather;
use crate::lowered::{Stack, StackId};
use crate::tables::rule_name;
use crate::written::Generics;

/// A method, as the configured parser has it.
struct Method {
    name: String,
    doc: String,
    runs_actions: bool,
    result: TokenStream,
    /// Its statements, in which `__src` is the input and `__setup` names the entry.
    body: TokenStream,
    entry: usize,
    /// Whether the user's struct has it too. A new method must not, since a rule's constant may have its name.
    is_on_struct: bool,
}

/// With no `machinery` the methods only have their signatures, so that their callers compile.
pub(super) fn emit(cx: &Context, machinery: bool) -> TokenStream {
    let header = &cx.grammar.header;
    let (Generics { parameters, arguments, where_clause, .. }, owner, text) = (&header.generics, &cx.owner, &cx.text);
    let input = cx.token_type().map_or_else(
        || code!(&'input #text),
        |token| code!(impl ::core::iter::IntoIterator<Item = impl __ll1::TokenItem<#token>>),
    );
    let names = header
        .params
        .iter()
        .map(|param| Ident::new(&format!("__param_{}", param.name).replace("r#", ""), Span::mixed_site()))
        .into_vec();
    let types = header.params.iter().map(|param| &param.ty);
    let (declared, passed) = (code!(#(, #names: #types)*), code!(#(, #names)*));
    let lend = header.params.iter().zip(&names).enumerate().map(|(at, (param, name))| {
        let lent = local("param", at);
        if is_reference(param) { code!(let #lent = #name;) } else { code!(let #lent = &mut __ll1::Some(#name);) }
    });
    let lend: TokenStream = lend.collect();

    let methods = methods(cx);
    let (mut on_struct, mut on_parser) = (kinds(cx, &methods), TokenStream::new());
    for Method { name, doc, runs_actions, result, body, entry, is_on_struct } in &methods {
        let [declared, passed, lend] = [&declared, &passed, &lend].map(|params| runs_actions.then_some(params));
        let name = Ident::new(name, Span::call_site());
        let setup = code! {
            let __setup = __ll1::Setup {
                max_depth: self.max_depth,
                max_errors: self.max_errors,
                ..__ll1::Setup::new(__LL1_ENTRIES[#entry])
            };
        };
        let body = if machinery { code!(#setup #lend #body) } else { code!(__ll1::never()) };
        on_parser.extend(
            code!(#[doc = #doc] #[inline] pub fn #name<'input>(&self, __src: #input #declared) -> #result { #body }),
        );
        if !is_on_struct {
            continue;
        }
        on_struct.extend(code!(#[doc = #doc] #[inline] pub fn #name<'input>(__src: #input #declared) -> #result { Self::parser().#name(__src #passed) }));
    }
    let (visibility, parser) = (&header.visibility, code!(__Ll1Parser<#arguments>));
    code! {
        /// A parser with limits of its own.
        #visibility struct __Ll1Parser<#parameters> #where_clause {
            max_depth: ::core::primitive::usize,
            max_errors: ::core::primitive::usize,
            grammar: ::core::marker::PhantomData<fn() -> #owner>,
        }

        impl<#parameters> ::core::marker::Copy for #parser #where_clause {}

        #[automatically_derived]
        impl<#parameters> ::core::clone::Clone for #parser #where_clause {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<#parameters> ::core::fmt::Debug for #parser #where_clause {
            fn fmt(&self, __out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                __out.debug_struct("Parser").field("max_depth", &self.max_depth).field("max_errors", &self.max_errors).finish()
            }
        }

        impl<#parameters> #parser #where_clause {
            /// Sets how deep the input may nest. `usize::MAX` lifts the limit.
            #[must_use]
            pub const fn max_depth(self, __levels: ::core::primitive::usize) -> Self {
                Self { max_depth: __levels, ..self }
            }

            /// Sets how many errors are reported at most. The input from the next error on is one piece of damage.
            #[must_use]
            pub const fn max_errors(self, __count: ::core::primitive::usize) -> Self {
                Self { max_errors: __count, ..self }
            }

            #on_parser
        }

        impl<#parameters> #owner #where_clause {
            /// A parser with the same methods, whose limits can be set.
            #[must_use]
            pub const fn parser() -> #parser {
                __Ll1Parser { max_depth: __ll1::DEFAULT_MAX_DEPTH, max_errors: ::core::primitive::usize::MAX, grammar: ::core::marker::PhantomData }
            }

            #on_struct
        }
    }
}

/// For each entry, the stack that its value is left on.
pub(super) fn result_stacks(cx: &Context) -> Vec<Option<StackId>> {
    let stack_of =
        |ty| cx.lowered.stacks.ids().find(|&id| matches!(&cx.lowered.stacks[id], Stack::Values(own) if own == ty));
    cx.grammar.entries.iter().map(|entry| cx.grammar.rules[entry.rule].ty.as_ref().and_then(stack_of)).into_vec()
}

fn methods(cx: &Context) -> Vec<Method> {
    let (grammar, error, owner, params) = (cx.grammar, &cx.error, &cx.owner, &cx.param_arguments);
    let (is_extern, stacks) = (cx.token_type().is_some(), result_stacks(cx));
    let suffix = if is_extern { "_tokens" } else { "" };
    let value_type = |at: usize| {
        grammar
            .entries
            .get(at)
            .and_then(|entry| grammar.rules[entry.rule].ty.as_ref())
            .map_or_else(|| code!(()), ToTokens::to_token_stream)
    };
    let pop = |at: usize| {
        stacks
            .get(at)
            .copied()
            .flatten()
            .map(|stack| Store::Lowered(stack).field())
            .map(|field| code!(__values.#field.pop()))
    };
    let evaluated = |at: usize| pop(at).map_or_else(|| code!(()), |pop| cx.value_in(&code!(__ll1::present(#pop))));

    let arguments = &grammar.header.generics.arguments;
    let collect = is_extern.then(|| code!(let (__tokens, mut __payloads) = __ll1::Tokens::collect(&__LL1_TABLES, __src, <#owner>::__ll1_classify);));
    let (language, source, text) = match is_extern {
        true => (code!(&__LL1_TABLES), code!(&__tokens), code!(&mut __payloads)),
        false => (code!(__LL1_LANGUAGE), code!(__ll1::Text::source(__src)), code!(__src)),
    };
    let function = |name: &str| Ident::new(&format!("{name}{suffix}"), Span::call_site());
    // The emitted lexers are linked only where they are named.
    let scanning =
        |scan: TokenStream| if is_extern { code!(__setup) } else { code!(__ll1::Setup { scan: #scan, ..__setup }) };
    let (with_skips, setup) = (scanning(code!(__ll1_scan)), scanning(code!(__ll1_scan_tokens)));
    let over_derivation = |name: &str| {
        let (function, source) = (function(name), if name == "prefix" { &text } else { &source });
        code! {
            #collect
            let mut __values = <__Ll1Values<'input, #arguments>>::__new();
            let __outcome = __ll1::#function(#language, &__LL1_ACTIONS, #source, #setup, &mut __values, |__values, __action, __last| {
                <__Ll1Values<'input, #arguments>>::__act(__values, __action, __last, #text #params)
            });
        }
    };
    let parse = |at: usize| {
        if grammar.header.deferred {
            let (evaluate, value) = (over_derivation("evaluate"), evaluated(at));
            return code!(#evaluate __outcome.map(|()| #value));
        }
        let input = match is_extern {
            true => code!({
                let mut __items = ::core::iter::IntoIterator::into_iter(__src);
                &mut move |__end| {
                    ::core::iter::Iterator::next(&mut __items).map(|__item| __ll1::TokenItem::split(__item, __end))
                }
            }),
            false => code!(__src),
        };
        let value = pop(at).map_or_else(|| code!(()), |pop| cx.value_in(&pop));
        code! {
            let __input = #input;
            let mut __values = <__Ll1Stacks<'input, #arguments>>::__new();
            __values.__run(__input, #at, __setup.max_depth #params).map(|()| #value)
        }
    };

    let mut methods = Vec::new();
    for entry in 0..grammar.entries.len().max(1) {
        let (written, value) = (grammar.entries.get(entry), value_type(entry));
        let own_suffix = written.map(|entry| entry.suffix.as_str()).filter(|suffix| !suffix.is_empty());
        let rule = written.map_or("", |entry| &grammar.rules[entry.rule].name);
        let doc = format!(
            "Parses all of the input as `{rule}`, running the actions.\n\n# Errors\n\nStops at the first error."
        );
        let result = code!(::core::result::Result<#value, __ll1::Error<#error>>);
        methods.push(Method {
            name: format!("parse{}", own_suffix.unwrap_or(suffix)),
            doc,
            runs_actions: true,
            result,
            body: parse(entry),
            entry,
            is_on_struct: true,
        });
    }
    if !is_extern {
        let (evaluate, value, popped, text) = (over_derivation("prefix"), value_type(0), evaluated(0), &cx.text);
        methods.push(Method {
            name: "prefix".to_owned(),
            doc: "Parses up to the first text that cannot go on with the input so far, and also gives all that follows the \
                  last token. It never backtracks.\n\n# Errors\n\nFails where what it has read is no whole match, or an \
                  action fails."
                .to_owned(),
            runs_actions: true,
            result: code!(::core::result::Result<(#value, &'input #text), __ll1::Error<#error>>),
            body: code!(#evaluate __outcome.map(|__rest| (#popped, __rest))),
            entry: 0,
            is_on_struct: false,
        });
    }
    let mut add = |name: &str, doc: &str, runs_actions, result, body| {
        methods.push(Method {
            name: format!("{name}{suffix}"),
            doc: doc.to_owned(),
            runs_actions,
            result,
            body,
            entry: 0,
            is_on_struct: true,
        })
    };
    let (recover, value, popped, check) = (over_derivation("recover"), value_type(0), evaluated(0), function("check"));
    add(
        "recover",
        "Parses the input in spite of errors, using the `$error` alternatives, and gives all the errors.",
        true,
        code!((::core::option::Option<#value>, __ll1::Vec<__ll1::Error<#error>>)),
        code!(#recover (__outcome.0.then(|| #popped), __outcome.1)),
    );
    add(
        "check",
        "Finds every syntax error in the input, running no action.",
        false,
        code!(__ll1::Vec<__ll1::Error>),
        code!(#collect __ll1::#check(#language, #source, #setup)),
    );
    if !is_extern {
        let text = &cx.text;
        add(
            "tree",
            "The lossless tree of the input, whatever it holds, in the terms of the grammar as written.",
            false,
            code!(__ll1::Tree<'input, #text>),
            code!(__ll1::tree(#language, &__LL1_SHAPES, __src, #with_skips)),
        );
        add(
            "complete",
            "The names of the terminals that may follow the input.",
            false,
            code!(__ll1::Vec<&'static ::core::primitive::str>),
            code!(__ll1::complete(#language, #source, __setup)),
        );
        add(
            "trace",
            "The steps of parsing the input: prediction stack, lookahead and move.",
            false,
            code!(__ll1::Trace),
            code!(__ll1::trace(#language, __LL1_TRACE_NAMES, #source, __setup)),
        );
    }
    methods
}

/// A constant for the kind of each rule's nodes, each named token and each named skip. A name that is taken gets a trailing `_`.
fn kinds(cx: &Context, methods: &[Method]) -> TokenStream {
    let mut seen = std::collections::HashSet::new();
    let rules = cx.grammar.rules.iter().map(rule_name).filter(|name| seen.insert(name.clone())).enumerate();
    let rules = rules.map(|(at, name)| (name, at as u16)).map(|(name, at)| (name, code!(rule(__ll1::WrittenId(#at)))));
    let tokens = cx
        .grammar
        .terminals
        .entries()
        .filter_map(|(id, terminal)| Some((terminal.ident.as_ref()?.to_string().replace("r#", ""), number(id))));
    let all = rules.chain(tokens.map(|(name, id)| (name, code!(token(__ll1::Terminal(#id))))));
    let skips = cx.grammar.skips.entries().map(|(id, name)| (name.to_string().replace("r#", ""), number(id)));
    let all = all.chain(skips.map(|(name, id)| (name, code!(skip(#id))))).into_vec();
    let reserved = ["parser", "self", "Self", "super", "crate", "_"];
    let mut taken: std::collections::HashSet<String> = methods
        .iter()
        .filter(|method| method.is_on_struct)
        .map(|method| method.name.clone())
        .chain(reserved.map(String::from))
        .collect();
    let constant = |(mut name, kind): (String, TokenStream)| {
        let doc = format!("The kind of `{name}` in a tree.");
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        let name = Ident::new_raw(&name, Span::call_site());
        code!(#[doc = #doc] pub const #name: __ll1::Kind = __ll1::Kind::#kind;)
    };
    all.into_iter().filter(|_| cx.token_type().is_none()).map(constant).collect()
}
