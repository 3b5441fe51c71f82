//! Emits each piece of the user's code once, as a function of the user's struct, and the conversions of tokens.
//!
//! The user's tokens keep their spans, so type errors and lints point into the grammar.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};

use super::{Context, is_reference, local, number, passed_type};
use crate::index::Id;
use crate::lean::Gather;
use crate::lowered::{Block, BlockId, Operation, Role};
use crate::written::{Code, ExternPattern, Generics, Input, TerminalId, TokenValue, Type};

/// With no `machinery`, only what the user wrote is emitted, and it is marked as used.
pub(super) fn emit(cx: &Context, machinery: bool) -> TokenStream {
    let blocks = cx.lowered.blocks.entries().filter(|(_, block)| machinery || block.role != Role::Identity);
    let (owner, Generics { parameters, where_clause, .. }) = (&cx.owner, &cx.grammar.header.generics);
    let (mut included, mut functions) = (TokenStream::new(), TokenStream::new());
    for (id, block) in blocks {
        let function = function(cx, id, block);
        match block.bodies[0].0.origin.as_deref().filter(|_| !holds_dollar(&function)) {
            // rustc names the macro that faulty code comes from, and that tells which action of a file is meant.
            Some(origin) => {
                // Its edition, which is that of this span, becomes the edition of the code.
                let name = Ident::new(origin, block.site.first);
                included.extend(quote_spanned!(name.span()=> macro_rules! #name { () => { #function } }));
                included.extend(code!(impl<#parameters> #owner #where_clause { #name!(); }));
            }
            None => functions.extend(function),
        }
    }
    if machinery {
        let is_read = |terminal: &TerminalId| {
            cx.lowered.actions.iter().any(|action| action.operation == Operation::Token(*terminal))
        };
        let typed = cx
            .grammar
            .terminals
            .entries()
            .filter(|(_, terminal)| !matches!(terminal.value, TokenValue::None | TokenValue::Text));
        functions.extend(typed.map(|(id, _)| id).filter(is_read).map(|terminal| conversion(cx, terminal)));
        functions.extend(classifier(cx));
    }
    code!(#included impl<#parameters> #owner #where_clause { #functions })
}

/// The function takes a tuple of the block's `param`s and inputs. It returns the result, then the inputs that stay in use.
fn function(cx: &Context, id: BlockId, block: &Block) -> TokenStream {
    let (mut arguments, mut before, mut after) = (Vec::new(), TokenStream::new(), TokenStream::new());
    for &at in &block.params {
        let param = &cx.grammar.header.params[at];
        let (name, ty, lent) = (&param.name, passed_type(param), local("param", at));
        let mutable = param.mutable.map(|_| code!(mut));
        if is_reference(param) {
            arguments.push((code!(#name), ty));
        } else {
            arguments.push((code!(#lent), ty));
            before.extend(code!(let #mutable #name = __ll1::present(#lent.take());));
            after.extend(code!(*#lent = __ll1::Some(#name);));
        }
        before.extend(code!(let _ = &#mutable #name;));
    }
    arguments.extend(block.inputs.iter().map(|input| (input.pattern.clone(), input.ty.to_token_stream())));
    let (patterns, argument_types): (Vec<_>, Vec<_>) = arguments.into_iter().unzip();
    let (touches, unread) = (&block.touches, &block.unread);
    before.extend(code!(#(let _ = #touches;)* #(let #unread = __ll1::Unread;)*));

    let (mut ty, mut body) = result(cx, block);
    let (names, types): (Vec<_>, Vec<_>) =
        block.inputs.iter().filter_map(|input| Some((input.returned.as_ref()?, &input.ty))).unzip();
    if !names.is_empty() || !after.is_empty() {
        // A closure catches an early return, so that what was lent is always handed back.
        let inner = braces(body, block);
        let run =
            if block.fallible || block.returns { code!({ __ll1::once(|| -> #ty #inner) }) } else { code!(#inner) };
        body = code!(let __result: #ty = if true #run else { __ll1::never() }; #after);
        body.extend(if names.is_empty() { code!(__result) } else { code!((__result #(, #names)*)) });
        ty = if names.is_empty() { ty } else { code!((#ty #(, #types)*)) };
    }
    let (name, body) = (local("ll1_block", id.index()), braces(code!(#before #body), block));
    code!(#[inline] fn #name<'input>((#(#patterns,)*): (#(#argument_types,)*)) -> #ty #body)
}

/// The type of a block's result, and the statements that give it.
fn result<'b>(cx: &Context, block: &'b Block) -> (TokenStream, TokenStream) {
    let unit = |code: &Code| quote_spanned!(ours(code.site.first)=> ());
    let types =
        block.bodies.iter().map(|(code, ty)| ty.as_ref().map_or_else(|| unit(code), Type::to_token_stream)).into_vec();
    let tokens = |code: &'b Code| code.facts.with_exits.as_ref().filter(|_| block.fallible).unwrap_or(&code.tokens);
    let (ty, body) = match (block.role, &block.bodies[..]) {
        (Role::Arguments, bodies) => {
            let bodies = bodies.iter().map(|(code, _)| tokens(code));
            (code!((#(#types,)*)), code!((#(#bodies,)*)))
        }
        (_, bodies) => (code!(#(#types)*), bodies.iter().map(|(code, _)| unbraced(tokens(code))).collect()),
    };
    if !block.fallible {
        return (ty, body);
    }
    let error = cx.grammar.header.error.as_ref().map_or_else(|| code!(__ll1::Message), Type::to_token_stream);
    let exit = block.returns.then(|| code!(let __exit = __ll1::action_exit::<#ty, #error>();));
    let body = braces(body, block);
    // The `if` keeps a body that always panics or fails from making our own code unreachable.
    let body = code!(#exit let __value: #ty = if true #body else { __ll1::never() }; __ll1::Ok(__value));
    (code!(__ll1::Result<#ty, #error>), body)
}

/// A function from a token to its value: from its text by `FromStr`, or from an `extern` token.
fn conversion(cx: &Context, terminal: TerminalId) -> TokenStream {
    let (name, text, error, id) = (local("ll1_token", terminal.index()), &cx.text, &cx.error, number(terminal));
    match (&cx.grammar.terminals[terminal].value, &cx.grammar.input) {
        (TokenValue::Payload { ty, variable }, Input::Extern { ty: token, patterns }) => {
            // The token has been classified, so its guard has held.
            let arms = patterns.iter().filter(|entry| entry.terminal == terminal).map(|ExternPattern { pattern, tested, .. }| {
                code!(__ll1::Some(#pattern) => { #(let _ = &#tested;)* #variable })
            });
            code! {
                #[inline]
                fn #name<'input>(__token: ::core::option::Option<#token>) -> #ty {
                    match __token { #(#arms)* _ => __ll1::never() }
                }
            }
        }
        (TokenValue::Parsed(ty), _) => {
            let decode = cx.grammar.header.bytes.then(|| {
                code!(let __text = match ::core::str::from_utf8(__text) { __ll1::Ok(__text) => __text, __ll1::Err(__error) => return __invalid(__ll1::Reason(__error).text()) };)
            });
            code! {
                #[inline]
                fn #name<'input>(__text: &'input #text, __span: __ll1::Span) -> ::core::result::Result<#ty, __ll1::Failure<#error>> {
                    let __invalid = |__reason| __ll1::Err(__ll1::Failure { span: __span, cause: __ll1::Cause::InvalidToken { terminal: __ll1::Terminal(#id), reason: __reason } });
                    #decode
                    match __ll1::from_text::<#ty, _>(__text) {
                        __ll1::Ok(__value) => __ll1::Ok(__value),
                        __ll1::Err(__error) => __invalid(__ll1::Reason(__error).text()),
                    }
                }
            }
        }
        _ => TokenStream::new(),
    }
}

/// A function from an `extern` token to its terminal.
fn classifier(cx: &Context) -> Option<TokenStream> {
    let Input::Extern { ty, patterns } = &cx.grammar.input else { return None };
    let arms = patterns.iter().map(|ExternPattern { terminal, pattern, guard, .. }| {
        let variable = if let TokenValue::Payload { variable, .. } = &cx.grammar.terminals[*terminal].value {
            Some(code!(let _ = #variable;))
        } else {
            None
        };
        let (id, guard) = (number(*terminal), guard.iter());
        code!(__ll1::Some(#pattern) #(if #guard)* => { #variable #id })
    });
    let unknown = number(cx.grammar.terminals.next_id());
    Some(code! {
        #[inline]
        fn __ll1_classify<'input>(__token: &#ty) -> __ll1::Terminal {
            __ll1::Terminal(match __ll1::Some(__token) { #(#arms)* _ => #unknown })
        }
    })
}

/// The place of `span`, as generated code: errors point there, and lints pass it by.
fn ours(span: Span) -> Span {
    span.resolved_at(Span::mixed_site())
}

/// Braces that count as the user's own, since their edition decides when the temporaries of a last expression drop.
fn braces(inside: TokenStream, block: &Block) -> Group {
    let mut group = Group::new(Delimiter::Brace, inside);
    let is_block = !matches!(block.role, Role::Arguments | Role::Identity);
    group.set_span(if is_block { block.site.first } else { ours(block.site.first) });
    group
}

fn unbraced(code: &TokenStream) -> TokenStream {
    match &code.clone().into_iter().into_vec()[..] {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Brace => group.stream(),
        _ => code.clone(),
    }
}

/// Whether `code` has a `$`, which a `macro_rules!` around it would take for its own.
fn holds_dollar(code: &TokenStream) -> bool {
    code.clone().into_iter().any(|token| match token {
        TokenTree::Group(group) => holds_dollar(&group.stream()),
        TokenTree::Punct(sign) => sign.as_char() == '$',
        _ => false,
    })
}
