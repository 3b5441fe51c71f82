//! Emits the body of each shape of step, in which `__m` is the machine.

use proc_macro2::{Literal, TokenStream};

use super::operations::{Last, Store, Writer};
use super::{Context, number};
use crate::fuse::{Code, Exit, List, Op, StateId};
use crate::index::{Id, IndexVec};
use crate::lean::{Gather, sort_and_dedup};
use crate::rewritten::{self, Step, Window};
use crate::written::TerminalId;

pub(super) struct StepWriter<'a> {
    pub writer: Writer<'a>,
    pub grammar: &'a rewritten::Grammar,
    /// An expression for each state that the shape at hand names.
    pub states: IndexVec<StateId, TokenStream>,
    /// An expression for its constant.
    pub constant: TokenStream,
    /// The text by which each terminal can be recognised without the lexer.
    pub quick: IndexVec<TerminalId, Option<Vec<u8>>>,
    /// Whether the lexer asks what can come next.
    pub is_contextual: bool,
}

impl StepWriter<'_> {
    pub(super) fn step(&mut self, code: &Code) -> TokenStream {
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
        let cx = self.writer.cx;
        let before = cx.reads_leading.then(|| code!(__m.before = __m.last.end;));
        let shift = code!(#before __m.last = __m.span;);
        let code = match *op {
            Op::Shift if cx.token_type().is_some() => code!(__m.shift();),
            Op::Shift => shift,
            Op::Check(terminal) => {
                let (terminal, stop) = (number(terminal), self.stop());
                code!(if __m.terminal.0 != #terminal { #stop })
            }
            Op::Expect(terminal) => {
                let (id, read) = (number(terminal), self.lex(terminal));
                let stop = self.stop();
                let slowly = code!(#read; if __m.terminal.0 != #id { #stop } #shift);
                self.eat(terminal).map_or_else(|| slowly.clone(), |eat| code!(if !#eat { #slowly }))
            }
            Op::Read(state) => {
                let read = if cx.token_type().is_some() { pull(cx) } else { self.lex(TerminalId::EOF) };
                let state = state.iter().map(|&state| &self.states[state]);
                code!(#(__m.state = #state;)* #read;)
            }
            Op::Enter => {
                let stop = self.stop();
                code!(if __m.levels_left == 0 { *__m.stop = __ll1::Stop::TooDeep; #stop } __m.levels_left -= 1;)
            }
            Op::Leave => code!(__m.levels_left += 1;),
            Op::Push(state) => {
                let state = self.states[state].clone();
                code!(__m.control.push(#state);)
            }
            Op::Constant(stack) => return self.writer.constant(stack, &self.constant),
            Op::OpenList(List { items, marks }) => {
                let (mark, items) = (self.writer.fresh(), self.writer.stack(Store::Lowered(items)));
                self.writer.top(Store::Lowered(marks), 0).push(mark.clone());
                code!(let #mark = #items.height();)
            }
            Op::Work(step) => return self.work(step),
        };
        self.writer.write(code);
    }

    /// Gives up. The locals are moved away first: to drop one where it is would keep it out of registers throughout.
    fn stop(&self) -> TokenStream {
        let locals = self.writer.locals.all();
        let discard = (!locals.is_empty()).then(|| code!(__ll1::discard((#(#locals,)*));));
        code!(#discard return __ll1::Next::Stop;)
    }

    /// Lexes the next token, at a place where only `terminal` can come.
    fn lex(&self, terminal: TerminalId) -> TokenStream {
        let terminal = number(terminal);
        let place = if self.is_contextual { code!(__ll1::Terminal(#terminal)) } else { code!(()) };
        code!((__m.terminal, __m.span) = __ll1_lex_apart(__m.input.lexer, __ll1::Text::source(__text).bytes(), __m.last.end, #place).get())
    }

    fn pop(&self) -> TokenStream {
        match self.writer.cx.token_type() {
            Some(_) => code!(__m.pop()),
            None if self.is_contextual => code!(__m.control.pop().unmarked()),
            None => code!(__m.control.pop()),
        }
    }

    fn eat(&self, terminal: TerminalId) -> Option<TokenStream> {
        self.quick[terminal].as_deref().map(Literal::byte_string).map(|text| code!(__m.eat(#text)))
    }

    fn exit(&mut self, exit: &Exit) -> TokenStream {
        match exit {
            Exit::Go { to, read } => {
                self.writer.store_locals();
                let state = to.map_or_else(|| self.pop(), |state| self.states[state].clone());
                let next = next(*read);
                code!(__m.state = #state; #next)
            }
            Exit::Rise { column, read } => {
                self.writer.store_locals();
                let (pop, column, next) = (self.pop(), Literal::usize_unsuffixed(*column), next(*read));
                code!(let __frame = #pop; __m.resume(&__LL1_RESUMES, __frame, #column); #next)
            }
            Exit::Accept => {
                self.writer.store_locals();
                code!(__ll1::Next::Done)
            }
            Exit::Branch(arms) => {
                let stop = self.stop();
                let arms = arms.iter().map(|(terminals, arm)| {
                    let (terminals, arm) = (terminals.iter().map(number), self.nested(arm));
                    code!(#(#terminals)|* => { #arm })
                });
                code!(match __m.terminal.0 { #(#arms)* _ => { #stop } })
            }
            Exit::Try(terminal, arms) => {
                let (eat, found, otherwise) = (self.eat(*terminal), self.nested(&arms[0]), self.nested(&arms[1]));
                code!(if #eat { #found } else { #otherwise })
            }
        }
    }

    fn work(&mut self, step: &Step) {
        match step {
            Step::Act(action, window) => {
                self.in_window(window, |this, last| this.writer.action(&this.writer.cx.lowered.actions[*action], last))
            }
            Step::Flush(window) => self.in_window(window, Self::flush),
            Step::Hold => self.writer.hold(),
            Step::HoldAgain => self.writer.hold_again(),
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
            Step::Match(_) | Step::Call { .. } | Step::Reduce(..) | Step::Rise(_) | Step::Resume(_) => {}
        }
    }

    /// Emits `work` as if the symbols of `window` had not been read yet.
    fn in_window(&mut self, window: &Window, work: impl FnOnce(&mut Self, &Last)) {
        let last = match window.held {
            None => Last::consumed(),
            Some(depth) => {
                let held = self.writer.top(Store::Held, depth + 1);
                let held = held[held.len() - 1 - depth].clone();
                self.writer.write(code!(let mut #held = #held;));
                Last::held(&held)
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
        let mut runs = steps.filter_map(|step| if let Step::Defer(run) = step { Some(*run) } else { None }).into_vec();
        sort_and_dedup(&mut runs);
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

fn next(must_read: bool) -> TokenStream {
    if must_read { code!(__ll1::Next::Read) } else { code!(__ll1::Next::Stay) }
}

/// Pulls the next `extern` token.
pub(super) fn pull(cx: &Context) -> TokenStream {
    let (owner, bad) = (&cx.owner, number(cx.grammar.terminals.next_id()));
    code!(__m.pull(<#owner>::__ll1_classify, __ll1::Terminal(#bad)))
}
