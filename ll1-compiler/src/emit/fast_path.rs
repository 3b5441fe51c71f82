//! Emits the fast path: its selector table, a function for each step, and the `match` that the runtime's driver calls.

use proc_macro2::{Literal, TokenStream};

use super::operations::{Last, Store, Writer};
use super::{Context, local, number};
use crate::fuse::{self, Action, Code, CodeId, Exit, Frame, Op, Plan, StateId, Tokens};
use crate::index::{Id, IndexVec};
use crate::lexer::Lexer;
use crate::rewritten::{self, Step, Window};
use crate::tables::{Encoded, set_cell};
use crate::written::TerminalId;

/// Up to this many operations, the steps are inlined into one loop whatever LLVM's own estimate.
const ONE_LOOP: usize = 4_000;

pub(super) fn emit(cx: &Context, grammar: &rewritten::Grammar, tables: &Encoded, lexer: Option<&Lexer>) -> TokenStream {
    let quick =
        cx.grammar.terminals.ids().map(|terminal| lexer?.quick_test(terminal)).collect::<IndexVec<TerminalId, _>>();
    let tokens = lexer
        .map_or(Tokens::Extern, |_| Tokens::Text(quick.ids().filter(|&terminal| quick[terminal].is_some()).collect()));
    let plan = fuse::plan(grammar, &tokens);
    let numbers = Numbers::new(&plan, lexer.is_none());
    let mut emitter = Emitter { writer: Writer::new(cx, false), grammar, numbers: &numbers, quick };

    let (error, declarations, arguments) = (&cx.error, &cx.param_declarations, &cx.param_arguments);
    let text = &cx.text;
    let input = cx
        .token_type()
        .map_or_else(|| code!(__ll1::TextInput<'_, 'input, #text>), |token| code!(__ll1::TokenInput<'_, #token>));
    let inline = if plan.size <= ONE_LOOP {
        code!(#[cfg_attr(not(debug_assertions), inline(always))])
    } else {
        code!(#[inline])
    };
    let signature = code!((__m: &mut __ll1::Machine<'_, #input, Self> #declarations) -> ::core::result::Result<__ll1::Next, __ll1::Stop<#error>>);
    let prologue = lexer.map(|_| code!(let __text = __m.input.text;));
    let steps: TokenStream = (plan.code.entries())
        .map(|(id, step)| {
            let (name, body) = (local("step", id.index()), emitter.step(step));
            code!(#inline fn #name #signature { #prologue #body })
        })
        .collect();
    let arms = numbers.steps.iter().map(|(id, numbers)| {
        let name = local("step", id.index());
        code!(#(#numbers)|* => Self::#name(__m #arguments),)
    });
    let dispatch =
        code!(#[inline(always)] |__m, __step| match __step { #(#arms)* _ => __ll1::Err(__ll1::Stop::Syntax) });
    let run = run(cx, &plan, &numbers, tables, &dispatch);

    let mut used = emitter.writer.used;
    used.extend(super::api::result_stacks(cx).into_iter().flatten().map(Store::Lowered));
    // The stacks lie in one frame, which must stay small however many types there are.
    let slots = Literal::usize_unsuffixed((512 / used.len().max(1)).clamp(2, 32));
    let (fields, types): (Vec<_>, Vec<_>) = used.iter().map(|store| (store.field(), store.element(cx))).unzip();
    let (definition, this) = cx.generic_struct(&code!(__Ll1Stacks), &code!(#(#fields: __ll1::Stack<#types, #slots>,)*));
    let (parameters, selector) =
        (&cx.grammar.header.generics.parameters, numbers.selector(&plan, cx.grammar.terminals.len() + 1));
    let starts = plan.entries.iter().map(|&entry| numbers.state(entry));
    let lex_apart = lexer.map(|_| {
        code! {
            #[inline(never)]
            fn __ll1_lex_apart(__lexer: &mut __ll1::Lexer<'_>, __bytes: &[::core::primitive::u8], __at: ::core::primitive::usize) -> (__ll1::Terminal, __ll1::Span) {
                __ll1_lex(__lexer, __bytes, __at)
            }
        }
    });
    code! {
        const __LL1_SELECT: __ll1::Selector = #selector;
        const __LL1_STARTS: &[__ll1::State] = &[#(#starts),*];
        #lex_apart
        #definition

        impl<'input, #parameters> #this {
            #[inline(always)]
            fn __new() -> Self {
                Self { #(#fields: ::core::default::Default::default(),)* __marker: ::core::marker::PhantomData }
            }

            #run
            #steps
        }
    }
}

/// The function that parses from one entry and leaves the result on its stack.
fn run(cx: &Context, plan: &Plan, numbers: &Numbers, tables: &Encoded, dispatch: &TokenStream) -> TokenStream {
    let (text, error, declarations) = (&cx.text, &cx.error, &cx.param_declarations);
    let (input, body) = match cx.token_type() {
        None => (
            code!(&'input #text),
            code! {
                let mut __lexer = __ll1::Lexer::new(&__LL1_LEXICON, __ll1::Text::source(__input), __depth);
                let __source = __ll1::TextInput { text: __input, lexer: &mut __lexer };
                let __outcome = __ll1::Machine::new(__source, self, &mut __control, __LL1_STARTS[__entry], __depth).drive(
                    __LL1_SELECT,
                    #[inline(always)] |__m| (__m.terminal, __m.span) = __ll1_lex(__m.input.lexer, __ll1::Text::source(__m.input.text).bytes(), __m.last.end),
                    #dispatch,
                );
                __outcome.map_err(|__stop| __stop.in_text(__LL1_LANGUAGE, __input, __ll1::Setup { entry: __LL1_ENTRIES[__entry], max_depth: __depth }))
            },
        ),
        Some(token) => {
            let (pull, items) = (pull(cx), numbers.items(plan, tables));
            (
                code!(__ll1::Pull<'_, #token>),
                code! {
                    let mut __machine = __ll1::Machine::new(__ll1::TokenInput::new(__input), self, &mut __control, __LL1_STARTS[__entry], __depth);
                    let __outcome = __machine.drive(__LL1_SELECT, |__m| #pull, #dispatch);
                    __outcome.map_err(|__stop| __machine.error(__stop, &__LL1_TABLES, #items, __depth))
                },
            )
        }
    };
    code! {
        #[inline(never)]
        fn __run(&mut self, __input: #input, __entry: ::core::primitive::usize, __depth: ::core::primitive::usize #declarations) -> ::core::result::Result<(), __ll1::Error<#error>> {
            let mut __control = <__ll1::Control as ::core::default::Default>::default();
            #body
        }
    }
}

fn pull(cx: &Context) -> TokenStream {
    let (owner, bad) = (&cx.owner, number(cx.grammar.terminals.next_id()));
    code!(__m.pull(<#owner>::__ll1_classify, __ll1::Terminal(#bad)))
}

/// The numbers that the driver knows states and steps by: first the rows, then the steps.
struct Numbers {
    states: IndexVec<StateId, usize>,
    rows: usize,
    /// Each step with all the numbers that run it.
    steps: Vec<(CodeId, Vec<Literal>)>,
}

impl Numbers {
    /// With `distinct`, states that have the same step still get a number each, so that an error can tell them apart.
    fn new(plan: &Plan, distinct: bool) -> Numbers {
        let rows = plan.actions.iter().filter(|action| matches!(action, Action::Row(_))).count().max(1);
        let mut steps: Vec<_> =
            plan.code.ids().map(|id| (id, vec![Literal::usize_unsuffixed(rows + id.index())])).collect();
        let (mut next_row, mut next_other) = (0.., rows + steps.len()..);
        let states = plan.actions.map(|action| match action {
            Action::Row(_) => next_row.next(),
            Action::Step(step) if !distinct => Some(rows + step.index()),
            Action::Step(step) => {
                next_other.next().inspect(|&own| steps[step.index()].1.push(Literal::usize_unsuffixed(own)))
            }
            Action::None => next_other.next(),
        });
        Numbers { states: states.map(|number| number.unwrap_or(0)), rows, steps }
    }

    fn state(&self, state: StateId) -> TokenStream {
        let number = Literal::usize_unsuffixed(self.states[state]);
        code!(__ll1::State(#number))
    }

    fn selector(&self, plan: &Plan, columns: usize) -> TokenStream {
        let mut cells = vec![0; self.rows * columns * 2];
        for (state, action) in plan.actions.entries() {
            let Action::Row(row) = action else { continue };
            for (terminals, step) in row {
                terminals.iter().for_each(|terminal| {
                    set_cell(
                        &mut cells,
                        self.states[state] * columns + terminal.index(),
                        (self.rows + step.index()) as u16,
                    )
                });
            }
        }
        let (cells, rows) = (Literal::byte_string(&cells), self.rows as u16);
        code!(__ll1::Selector { cells: __ll1::Cells(#cells), rows: #rows, columns: #columns })
    }

    /// For each state number, the interpreter's items for its frames.
    fn items(&self, plan: &Plan, tables: &Encoded) -> TokenStream {
        let mut items = vec![Vec::new(); self.states.iter().max().map_or(0, |most| most + 1)];
        for (state, frames) in plan.frames.entries() {
            let item = |frame: &Frame| match *frame {
                Frame::At(production, at) => tables.items[production].get(at).copied(),
                Frame::Call(rule) => Some(tables.calls[rule]),
                Frame::Leave | Frame::Accept => None,
            };
            items[self.states[state]] = frames.iter().filter_map(item).collect();
        }
        code!(&[#(&[#(#items),*]),*])
    }
}

/// Emits the bodies of steps, in which `__m` is the machine.
struct Emitter<'a> {
    writer: Writer<'a>,
    grammar: &'a rewritten::Grammar,
    numbers: &'a Numbers,
    quick: IndexVec<TerminalId, Option<Vec<u8>>>,
}

impl Emitter<'_> {
    fn step(&mut self, code: &Code) -> TokenStream {
        self.writer.locals = Default::default();
        self.nested(code)
    }

    /// Code that starts with the locals at hand, and leaves them as they were for its siblings.
    fn nested(&mut self, code: &Code) -> TokenStream {
        let (outer, locals) = (std::mem::take(&mut self.writer.out), self.writer.locals.clone());
        code.ops.iter().for_each(|op| self.op(op));
        let exit = self.exit(&code.exit);
        self.writer.write(exit);
        self.writer.locals = locals;
        std::mem::replace(&mut self.writer.out, outer)
    }

    fn op(&mut self, op: &Op) {
        let (cx, read) = (
            self.writer.cx,
            code!(
                (__m.terminal, __m.span) =
                    __ll1_lex_apart(__m.input.lexer, __ll1::Text::source(__text).bytes(), __m.last.end)
            ),
        );
        let code = match *op {
            Op::Shift if cx.token_type().is_some() => code!(__m.shift();),
            Op::Shift => code!(__m.last = __m.span;),
            Op::Check(terminal, blame) => {
                let (terminal, fail) = (number(terminal), self.fail(blame));
                code!(if __m.terminal.0 != #terminal #fail)
            }
            Op::Expect(terminal) => {
                let (id, fail) = (number(terminal), self.fail(None));
                let slowly = code!(#read; if __m.terminal.0 != #id #fail __m.last = __m.span;);
                self.eat(terminal).map_or_else(|| slowly.clone(), |eat| code!(if !#eat { #slowly }))
            }
            Op::Read => {
                let read = if cx.token_type().is_some() { pull(cx) } else { read };
                code!(#read;)
            }
            Op::Enter => {
                code!(if __m.levels_left == 0 { return __ll1::Err(__ll1::Stop::TooDeep); } __m.levels_left -= 1;)
            }
            Op::Leave => code!(__m.levels_left += 1;),
            Op::Push(state) => {
                let state = self.numbers.state(state);
                code!(__m.control.push(#state);)
            }
            Op::Pass(rule) => {
                let rule = number(rule);
                code!(__m.pass(__ll1::Rule(#rule));)
            }
            Op::Work(step) => return self.work(step),
        };
        self.writer.write(code);
    }

    fn eat(&self, terminal: TerminalId) -> Option<TokenStream> {
        self.quick[terminal].as_deref().map(Literal::byte_string).map(|text| code!(__m.eat(#text)))
    }

    fn fail(&self, blame: Option<StateId>) -> TokenStream {
        let blame = blame.map(|state| self.numbers.state(state)).into_iter();
        code!({ #(__m.state = #blame;)* return __ll1::Err(__ll1::Stop::Syntax); })
    }

    fn exit(&mut self, exit: &Exit) -> TokenStream {
        match exit {
            Exit::Go { to, read } => {
                self.writer.store_locals();
                let state = to.map_or_else(|| code!(__m.control.pop()), |state| self.numbers.state(state));
                if *read {
                    code!(__ll1::Ok(__ll1::Next::Read(#state)))
                } else {
                    code!(__ll1::Ok(__ll1::Next::Stay(#state)))
                }
            }
            Exit::Accept => {
                self.writer.store_locals();
                code!(__ll1::Ok(__ll1::Next::Done))
            }
            Exit::Branch(arms, blame) => {
                let fail = self.fail(*blame);
                let arms = arms.iter().map(|(terminals, arm)| {
                    let (terminals, arm) = (terminals.iter().map(number), self.nested(arm));
                    code!(#(#terminals)|* => { #arm })
                });
                code!(match __m.terminal.0 { #(#arms)* _ => #fail })
            }
            Exit::Try(terminal, arms) => {
                let (eat, found, otherwise) = (self.eat(*terminal), self.nested(&arms[0]), self.nested(&arms[1]));
                code!(if #eat { #found } else { #otherwise })
            }
        }
    }

    fn work(&mut self, step: &Step) {
        match step {
            Step::Act(action, window) => self.in_window(window, |emitter, last| {
                emitter.writer.action(&emitter.writer.cx.lowered.actions[*action], last)
            }),
            Step::Flush(window) => self.in_window(window, Self::flush),
            Step::Hold => {
                let (held, token) =
                    (self.writer.fresh(), self.writer.cx.token_type().map(|_| code!(__m.input.last.take())));
                self.writer.write(code!(let #held = (__m.last, #token);));
                self.writer.top(Store::Held, 0).push(held);
            }
            Step::Release(depth) => {
                let held = self.writer.top(Store::Held, depth + 1);
                held.remove(held.len() - 1 - depth);
            }
            Step::Open | Step::Defer(_) => {
                let entry = Literal::usize_unsuffixed(if let Step::Defer(production) = step {
                    production.index() + 1
                } else {
                    0
                });
                let agenda = self.writer.stack(Store::Agenda);
                self.writer.write(code!(#agenda.push(#entry);));
            }
            Step::Match(_) | Step::Call { .. } | Step::Reduce(..) => {}
        }
    }

    /// Emits `work` as if the symbols of `window` had not been read yet.
    fn in_window(&mut self, window: &Window, work: impl FnOnce(&mut Self, &Last)) {
        let last = match window.held {
            None => Last { span: code!(__m.last), token: code!(__m.input.last.take()) },
            Some(depth) => {
                let held = self.writer.top(Store::Held, depth + 1);
                let held = held[held.len() - 1 - depth].clone();
                self.writer.write(code!(let mut #held = #held;));
                Last { span: code!(#held.0), token: code!(#held.1.take()) }
            }
        };
        let aside = self.writer.set_aside(&window.values);
        work(self, &last);
        self.writer.put_back(aside);
    }

    fn flush(&mut self, last: &Last) {
        let held = std::mem::take(self.writer.top(Store::Held, 0));
        self.writer.store_locals();
        let steps = self.grammar.productions.iter().flat_map(|production| &production.steps);
        let runs: std::collections::BTreeSet<_> =
            steps.filter_map(|step| if let Step::Defer(run) = step { Some(*run) } else { None }).collect();
        let (outer, mut arms) = (std::mem::take(&mut self.writer.out), TokenStream::new());
        for run in runs {
            for step in &self.grammar.productions[run].steps {
                if let Step::Act(action, _) = step {
                    self.writer.action(&self.writer.cx.lowered.actions[*action], last);
                }
            }
            self.writer.store_locals();
            let (entry, body) = (Literal::usize_unsuffixed(run.index() + 1), std::mem::take(&mut self.writer.out));
            arms.extend(code!(#entry => { #body }));
        }
        let agenda = self.writer.stack(Store::Agenda);
        self.writer.out = outer;
        self.writer.write(code!(loop { match #agenda.pop() { #arms _ => break } }));
        *self.writer.top(Store::Held, 0) = held;
    }
}
