//! Emits what the runtime needs to run the actions over a finished derivation, for `recover` and `#[deferred]`.

use proc_macro2::{Literal, TokenStream};

use super::operations::{Last, Store, Writer};
use super::statics::option;
use super::{Context, local, number};
use crate::lean::Gather;
use crate::lowered::{ActionId, Operation, PlanStep, Symbol};
use crate::rewrite::Effects;
use crate::tables::narrow;

/// How many actions share a function. rustc's time grows faster than a function's size.
const ACTIONS_PER_FUNCTION: usize = 32;

pub(super) fn emit(cx: &Context) -> TokenStream {
    let stores = cx.lowered.stacks.ids().map(Store::Lowered).into_vec();
    let (fields, types): (Vec<_>, Vec<_>) = stores.iter().map(|store| (store.field(), store.element(cx))).unzip();
    let (definition, this) = cx.generic_struct(&code!(__Ll1Values), &code!(#(#fields: __ll1::Vec<#types>,)*));
    let (parameters, text, error) = (&cx.grammar.header.generics.parameters, &cx.text, &cx.error);
    let input =
        cx.token_type().map_or_else(|| code!(&'input #text), |token| code!(&mut [::core::option::Option<#token>]));
    let (declarations, arguments) = (&cx.param_declarations, &cx.param_arguments);
    let signature = code!((__values: &mut Self, __action: __ll1::ActionId, __last: __ll1::Last, __text: #input #declarations) -> ::core::result::Result<(), __ll1::Failure<#error>>);
    let ids = cx.lowered.actions.ids().into_vec();
    let (names, bodies): (Vec<_>, Vec<_>) =
        ids.chunks(ACTIONS_PER_FUNCTION).enumerate().map(|(at, ids)| (local("act", at), actions(cx, ids))).unzip();
    let (chunks, positions) = ((0..names.len()).map(Literal::usize_unsuffixed), 0..fields.len());
    let (size, plans) = (Literal::usize_unsuffixed(ACTIONS_PER_FUNCTION), plans(cx));
    code! {
        #plans
        #definition

        impl<'input, #parameters> __ll1::Values for #this {
            #[inline]
            fn heights(&self, __heights: &mut __ll1::Vec<::core::primitive::usize>) {
                __heights.extend_from_slice(&[#(self.#fields.len()),*]);
            }

            #[inline]
            fn truncate(&mut self, __heights: &[::core::primitive::usize]) {
                #(self.#fields.truncate(__heights[#positions]);)*
            }
        }

        impl<'input, #parameters> #this {
            #[inline]
            fn __new() -> Self {
                Self { #(#fields: __ll1::Vec::new(),)* __marker: ::core::marker::PhantomData }
            }

            #[inline]
            fn __act #signature {
                match __action.0 / #size {
                    #(#chunks => Self::#names(__values, __action, __last, __text #arguments),)*
                    _ => __ll1::Ok(()),
                }
            }

            #(#[inline] fn #names #signature { #bodies })*
        }
    }
}

fn actions(cx: &Context, ids: &[ActionId]) -> TokenStream {
    let last =
        Last { span: code!(__last.span), token: code!(__text[__last.index].take()), before: code!(__last.before) };
    let arms = ids.iter().map(|&id| {
        let mut writer = Writer::new(cx, true);
        writer.action(&cx.lowered.actions[id], &last);
        writer.store_locals();
        let (id, body) = (number(id), writer.out);
        code!(#id => { #body })
    });
    code!(match __action.0 { #(#arms)* _ => {} } __ll1::Ok(()))
}

fn plans(cx: &Context) -> TokenStream {
    let lowered = cx.lowered;
    let effects = lowered.rules.iter().any(|rule| rule.on_error.is_some()).then(|| Effects::infer(lowered, false));
    let plans = lowered.productions.iter().map(|production| {
        let is_idle =
            |step| matches!(step, PlanStep::Child(at) if matches!(production.symbols[at], Symbol::Terminal(_)));
        let steps = production.plan.iter().filter(|&&step| !is_idle(step)).map(|&step| match step {
            PlanStep::Child(at) => {
                let at = at as u16;
                code!(__ll1::PlanStep::Child(#at))
            }
            PlanStep::Act(action, at) => {
                let reads = matches!(lowered.actions[action].operation, Operation::Token(_) | Operation::TokenText);
                let (kind, action, at) = (if reads { code!(Read) } else { code!(Act) }, narrow(action), at as u16);
                code!(__ll1::PlanStep::#kind(__ll1::ActionId(#action), #at))
            }
        });
        let on_error = option(lowered.rules[production.rule].on_error.map(narrow).map(|id| code!(__ll1::ShapeId(#id))));
        let closed = effects.as_ref().is_some_and(|effects| effects.outputs[production.rule].is_some());
        code!(__ll1::Plan { steps: &[#(#steps),*], on_error: #on_error, closed: #closed })
    });
    code!(static __LL1_PLANS: &[__ll1::Plan] = &[#(#plans),*];)
}
