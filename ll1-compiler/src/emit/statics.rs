//! Emits the interpreter's tables. Each is a `static` of its own, so the linker drops those that go unused.

use proc_macro2::{Literal, TokenStream};

use super::Context;
use crate::rewritten;
use crate::tables::Encoded;

pub(super) fn emit(cx: &Context, rewritten: &rewritten::Grammar, tables: &Encoded) -> TokenStream {
    let written_id = |id: Option<ll1_runtime::__private::WrittenId>| {
        option(id.map(|id| id.0).map(|id| code!(__ll1::WrittenId(#id))))
    };
    let (terminal_count, names, name_starts) = (tables.terminal_count, &tables.names, &tables.name_starts);
    let brackets = tables
        .brackets
        .iter()
        .map(|(open, close)| (open.0, close.0))
        .map(|(open, close)| code!((__ll1::Terminal(#open), __ll1::Terminal(#close))));
    let firsts = Literal::byte_string(&tables.firsts);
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
            brackets: &[#(#brackets),*],
            firsts: #firsts,
            rules: &[#(#rules),*],
            select: __ll1::Cells::new(#select),
            resumes: __ll1::Cells::new(#resumes),
            productions: &[#(#productions),*],
            code: #ops.as_chunks().0,
        };
        static __LL1_SHAPES: __ll1::Shapes = __ll1::Shapes { shapes: &[#(#shapes),*] };
        const __LL1_ENTRIES: &[__ll1::Rule] = &[#(__ll1::Rule(#entries)),*];
        #text_only
    }
}

/// An `Option` as an expression.
pub(super) fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(|| code!(__ll1::None), |value| code!(__ll1::Some(#value)))
}
