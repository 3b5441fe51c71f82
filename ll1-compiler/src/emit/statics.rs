//! Emits the interpreter's tables. Each is a `static` of its own, so the linker drops those that go unused.

use ll1_runtime::__private::Terminal;
use proc_macro2::{Literal, TokenStream};

use super::{Context, number};
use crate::rewritten;
use crate::tables::{Encoded, Failures};

pub(super) fn emit(cx: &Context, rewritten: &rewritten::Grammar, tables: &Encoded) -> TokenStream {
    let written_id = |id: Option<ll1_runtime::__private::WrittenId>| {
        option(id.map(|id| id.0).map(|id| code!(__ll1::WrittenId(#id))))
    };
    let (terminal_count, names, name_starts) = (tables.terminal_count, &tables.names, &tables.name_starts);
    let (pairs, continuations, skips) = (pairs(&tables.pairs), pairs(&tables.continuations), &tables.skips);
    let labels = tables.labels.iter().map(|(name, label)| code!((#name, #label)));
    let Failures { conversions, fallible } = Failures::new(cx.grammar, cx.lowered, rewritten);
    let conversions = conversions.iter().map(|conversion| {
        let (terminal, actions) = (number(conversion.terminal), &conversion.actions);
        let (is_prompt, is_certain) = (conversion.is_prompt, conversion.is_certain);
        code!(__ll1::Conversion {
            terminal: __ll1::Terminal(#terminal),
            actions: &[#(__ll1::ActionId(#actions)),*],
            is_prompt: #is_prompt,
            is_certain: #is_certain,
        })
    });
    let (firsts, followers) = (Literal::byte_string(&tables.firsts), Literal::byte_string(&tables.followers));
    let rules = tables.rules.iter().map(|rule| {
        let (nullable, shortest, begins) = (rule.nullable, rule.shortest.0, written_id(rule.begins));
        code!(__ll1::RuleInfo { nullable: #nullable, shortest: __ll1::Production(#shortest), begins: #begins })
    });
    let shapes = tables.shapes.iter().map(|shape| {
        let (children, written) = (shape.children, written_id(shape.written));
        code!(__ll1::Shape { children: #children, written: #written })
    });
    let (select, productions, ops) =
        (Literal::byte_string(&tables.select), &tables.productions, Literal::byte_string(&tables.code));
    let reads_leading = cx.reads_leading;
    let resumes = Literal::byte_string(&tables.resumes);
    let entries = tables.entries.iter().map(|entry| entry.0);
    let text_only = cx.token_type().is_none().then(|| {
        let (names, tags) = (rewritten.rules.iter().map(|rule| &rule.name), &tables.tag_names);
        code! {
            const __LL1_LANGUAGE: __ll1::Language = __ll1::Language { tables: &__LL1_TABLES, lexicon: &__LL1_LEXICON };
            static __LL1_TRACE_NAMES: __ll1::TraceNames = __ll1::TraceNames { rules: &[#(#names),*], tags: &[#(#tags),*] };
        }
    });
    code! {
        static __LL1_TABLES: __ll1::Tables = __ll1::Tables {
            terminal_count: #terminal_count,
            names: #names,
            name_starts: &[#(#name_starts),*],
            labels: &[#(#labels),*],
            pairs: #pairs,
            continuations: #continuations,
            firsts: #firsts,
            followers: #followers,
            rules: &[#(#rules),*],
            select: __ll1::Cells::new(#select),
            resumes: __ll1::Cells::new(#resumes),
            productions: &[#(#productions),*],
            code: #ops.as_chunks().0,
        };
        static __LL1_SHAPES: __ll1::Shapes = __ll1::Shapes { shapes: &[#(#shapes),*], skips: &[#(#skips),*] };
        static __LL1_ACTIONS: __ll1::Actions = __ll1::Actions {
            shapes: &__LL1_SHAPES,
            plans: __LL1_PLANS,
            conversions: &[#(#conversions),*],
            fallible: &[#(#fallible),*],
            reads_leading: #reads_leading,
        };
        const __LL1_ENTRIES: &[__ll1::Rule] = &[#(__ll1::Rule(#entries)),*];
        #text_only
    }
}

fn pairs(pairs: &[(Terminal, Terminal)]) -> TokenStream {
    let pairs = pairs
        .iter()
        .map(|&(Terminal(first), Terminal(second))| code!((__ll1::Terminal(#first), __ll1::Terminal(#second))));
    code!(&[#(#pairs),*])
}

/// An `Option` as an expression.
pub(super) fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(|| code!(__ll1::None), |value| code!(__ll1::Some(#value)))
}
