//! Emits the fast path: its stacks, a function for each shape of step, and the loop that picks among them.

use std::ops::Range;

use proc_macro2::{Literal, TokenStream};

use super::operations::{Store, Writer};
use super::selector::Selector;
use super::steps::{StepWriter, pull};
use super::{Context, local};
use crate::fuse::{self, Tokens};
use crate::index::{Id, IndexVec};
use crate::lean::sort_and_dedup;
use crate::lexer::{Lexer, Places};
use crate::lowered::Stack;
use crate::rewritten;
use crate::tables::Encoded;
use crate::written::TerminalId;

/// Up to this many operations, the steps are inlined into one loop whatever LLVM's own estimate.
const ONE_LOOP: usize = 4_000;
/// How many values all the stacks together hold inline. Each costs a store when a parse starts.
const INLINE_VALUES: usize = 64;
/// The same for the items of lists, of which many more wait at a time.
const INLINE_ITEMS: usize = 128;
/// How many each stack of plain numbers holds inline. They are cleared several to a store.
const INLINE_NUMBERS: usize = 16;

pub(super) fn emit(cx: &Context, grammar: &rewritten::Grammar, tables: &Encoded, lexer: Option<&Lexer>) -> TokenStream {
    // Eating a literal would not keep track of the token before it.
    let quick_test = |terminal| lexer.filter(|_| !cx.reads_leading)?.quick_test(terminal);
    let quick: IndexVec<TerminalId, _> = cx.grammar.terminals.ids().map(quick_test).collect();
    let tokens = lexer
        .map_or(Tokens::Extern, |_| Tokens::Text(quick.ids().filter(|&terminal| quick[terminal].is_some()).collect()));
    let plan = fuse::plan(grammar, cx.lowered, &tokens);
    let selector = Selector::new(&plan, cx.grammar.terminals.len() + 1, lexer.is_none());
    let rivals = lexer.and_then(Lexer::rivals);
    let places = rivals.map(|rivals| {
        let numbers = plan.actions.ids().map(|state| selector.number(state)).collect();
        let places = Places::new(&plan, rivals.len()).emit(&numbers, selector.len(), rivals);
        code!(const __LL1_PLACES: &__ll1::Places = &#places;)
    });
    let mut emitter = StepWriter {
        writer: Writer::new(cx, false),
        grammar,
        states: IndexVec::default(),
        constant: TokenStream::new(),
        quick,
        is_contextual: rivals.is_some(),
    };

    let (text, error, declarations, arguments) = (&cx.text, &cx.error, &cx.param_declarations, &cx.param_arguments);
    let input = cx
        .token_type()
        .map_or_else(|| code!(__ll1::TextInput<'_, 'input, #text>), |token| code!(__ll1::TokenInput<'_, #token>));
    let inline = if plan.size <= ONE_LOOP {
        code!(#[cfg_attr(not(debug_assertions), inline(always))])
    } else {
        code!(#[inline])
    };
    let signature = code!((__m: &mut __ll1::Machine<'_, #input, Self, #error>, __step: ::core::primitive::usize #declarations) -> __ll1::Next);
    let prologue = lexer.map(|_| code!(let __text = __m.input.text;));
    let (mut steps, mut arms) = (TokenStream::new(), Vec::new());
    for (shape, code) in plan.shapes.entries() {
        (emitter.states, emitter.constant) = (selector.operands(shape), selector.constant(shape, &cx.owner));
        let (name, body) = (local("step", shape.index()), emitter.step(code));
        steps.extend([code!(#inline fn #name #signature { #prologue #body })]);
        arms.push((selector.numbers[shape].clone(), code!(Self::#name(__m, __step #arguments))));
    }
    let run = run(cx, &selector, tables, &dispatch(&arms), rivals.is_some());

    let mut used = emitter.writer.used;
    used.extend(super::api::result_stacks(cx).into_iter().flatten().map(Store::Lowered));
    sort_and_dedup(&mut used);
    let (fields, types): (Vec<_>, Vec<_>) =
        used.iter().map(|&store| (store.field(), stack_type(cx, store, &used))).unzip();
    let (definition, this) = cx.generic_struct(&code!(__Ll1Stacks), &code!(#(#fields: #types,)*));
    let (parameters, table) = (&cx.grammar.header.generics.parameters, selector.table());
    let resumes = selector.resumes();
    let starts = plan.entries.iter().map(|&entry| selector.state(entry));
    let lex_apart = lexer.map(|_| {
        code! {
            #[inline(never)]
            fn __ll1_lex_apart(__lexer: &mut __ll1::Lexer<'_>, __bytes: &[::core::primitive::u8], __at: ::core::primitive::usize, mut __place: impl __ll1::Place) -> __ll1::Lexed {
                __ll1::Lexed::new(__ll1_lex::<_, false>(__lexer, __bytes, __at, &mut __place))
            }
        }
    });
    code! {
        const __LL1_SELECT: &[[::core::primitive::u8; 2]] = #table;
        #resumes
        const __LL1_STARTS: &[__ll1::State] = &[#(#starts),*];
        #places
        #lex_apart
        #definition

        impl<'input, #parameters> #this {
            // Inlined in a debug build, it would leave a second copy of every stack in its caller's frame.
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn __new() -> Self {
                Self { #(#fields: ::core::default::Default::default(),)* __marker: ::core::marker::PhantomData }
            }

            #run
            #steps
        }
    }
}

/// Goes on as a `step` says. One such `match` for all steps would cost a flag and its test at each.
fn then(step: &TokenStream) -> TokenStream {
    code! {
        match #step {
            __ll1::Next::Read => continue 'read,
            __ll1::Next::Stay => {}
            __ll1::Next::Done => break 'read true,
            __ll1::Next::Stop => break 'read false,
        }
    }
}

/// Picks among `arms`, each with the step numbers that it serves. Any other number stops the parse.
fn dispatch(arms: &[(Range<usize>, TokenStream)]) -> TokenStream {
    // LLVM makes a jump table of single numbers, and a chain of comparisons of ranges.
    let arms = arms.iter().map(|(numbers, step)| {
        let (numbers, step) = (numbers.clone().map(Literal::usize_unsuffixed), then(step));
        code!(#(#numbers)|* => #step,)
    });
    code!(match __step { #(#arms)* _ => break 'read false })
}

/// The runtime's types of stack.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Values,
    Items,
    Numbers,
}

fn holds(cx: &Context, store: Store) -> Holds {
    match store {
        Store::Lowered(stack) => match cx.lowered.stacks[stack] {
            Stack::Values(_) => Holds::Values,
            Stack::Items(_) => Holds::Items,
            Stack::Marks | Stack::Starts => Holds::Numbers,
        },
        Store::Held => Holds::Values,
        Store::Agenda => Holds::Numbers,
    }
}

/// The type of one of `all` the stacks. Those that hold the same share their inline slots out.
fn stack_type(cx: &Context, store: Store, all: &[Store]) -> TokenStream {
    let (element, own) = (store.element(cx), holds(cx, store));
    let (kind, shared) = match own {
        Holds::Values => (code!(Stack), INLINE_VALUES),
        Holds::Items => (code!(Items), INLINE_ITEMS),
        Holds::Numbers => return code!(__ll1::Numbers<#element, #INLINE_NUMBERS>),
    };
    let sharers = all.iter().filter(|&&other| holds(cx, other) == own).count();
    let slots = Literal::usize_unsuffixed((shared / sharers.next_power_of_two()).clamp(4, 16));
    // A constant in a type cannot depend on generic parameters, so the function is what hides `'input`.
    if !cx.grammar.header.generics.parameters.is_empty() {
        return code!(__ll1::#kind<#element, #slots>);
    }
    code!(__ll1::#kind<#element, {
        const fn __slots<'input>() -> ::core::primitive::usize { __ll1::slots_for::<#element>(#slots) }
        __slots()
    }>)
}

/// The function that parses from one entry and leaves the result on its stack.
fn run(
    cx: &Context,
    selector: &Selector,
    tables: &Encoded,
    dispatch: &TokenStream,
    is_contextual: bool,
) -> TokenStream {
    let (text, error, declarations) = (&cx.text, &cx.error, &cx.param_declarations);
    let answers =
        is_contextual.then(|| code!(let mut __answers = <__ll1::Answers as ::core::default::Default>::default();));
    let place = if is_contextual {
        code!(__ll1::Here { places: __LL1_PLACES, state: __m.state, control: __m.control, answers: &mut __answers })
    } else {
        code!(())
    };
    let (input, source, read, failure) = match cx.token_type() {
        None => (
            code!(&'input #text),
            code! {
                let mut __lexer = __ll1::Lexer::new(&__LL1_LEXICON, __ll1::Text::source(__input), __depth);
                let __source = __ll1::TextInput { text: __input, lexer: &mut __lexer };
                #answers
            },
            code!(
                (__m.terminal, __m.span) =
                    __ll1_lex::<_, false>(__m.input.lexer, __ll1::Text::source(__m.input.text).bytes(), __m.last.end, &mut #place)
            ),
            code!(__stop.in_text(
                __LL1_LANGUAGE,
                __input,
                __ll1::Setup { max_depth: __depth, ..__ll1::Setup::new(__LL1_ENTRIES[__entry]) }
            )),
        ),
        Some(token) => {
            let (source, items) = (code!(let __source = __ll1::TokenInput::new(__input);), selector.items(tables));
            (code!(__ll1::Pull<'_, #token>), source, pull(cx), code!(__machine.error(&__LL1_TABLES, #items, __depth)))
        }
    };
    code! {
        #[inline(never)]
        fn __run(&mut self, __input: #input, __entry: ::core::primitive::usize, __depth: ::core::primitive::usize #declarations) -> ::core::result::Result<(), __ll1::Error<#error>> {
            let (mut __control, mut __stop) = (<__ll1::Control as ::core::default::Default>::default(), __ll1::Stop::Syntax);
            #source
            let mut __machine = __ll1::Machine::new(__source, self, &mut __control, &mut __stop, __LL1_STARTS[__entry], __depth);
            let __m = &mut __machine;
            let __accepted = 'read: loop {
                #read;
                loop {
                    let __step = __m.step(__LL1_SELECT);
                    #dispatch
                }
            };
            if __accepted { __ll1::Ok(()) } else { __ll1::Err(#failure) }
        }
    }
}
