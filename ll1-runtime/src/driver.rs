//! The loop of the fast path: read a token, look up a step in the selector table, run it.
//!
//! A step is generated code that does all the predictions and actions up to the next real choice. It does not word
//! syntax errors: for text the interpreter reads the input again, and for `extern` tokens it takes over the stack.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::error::{Error, Failure};
use crate::external::LexError;
use crate::interpreter::{Language, first_error, token_error, too_deep};
use crate::lexer::Lexer;
use crate::source::Text;
use crate::span::Span;
use crate::stack::Stack;
use crate::tables::{Cells, Item, Rule, Setup, Tables, Terminal};

/// What is left to do in some open rules: a row of the selector table, or else a step that needs no choice.
#[derive(Clone, Copy)]
pub struct State(pub u16);

/// The states to return to.
pub type Control = Stack<State, 64>;

/// The selector table of the fast path.
#[derive(Clone, Copy)]
pub struct Selector {
    /// For each row and lookahead, a step; 0 for an error.
    pub cells: Cells,
    /// How many states are rows. The others are the numbers of their steps.
    pub rows: u16,
    /// How many cells a row has.
    pub columns: usize,
}

/// How a step ends.
pub enum Next {
    /// Reads the next token, then goes to the state.
    Read(State),
    /// Goes to the state with the same lookahead.
    Stay(State),
    /// The input is accepted.
    Done,
}

/// Why the fast path gave up.
pub enum Stop<E> {
    /// The lookahead does not fit.
    Syntax,
    /// The input nests too deep.
    TooDeep,
    /// The user's code failed.
    Failed(Box<Failure<E>>),
}

impl<E> From<Failure<E>> for Stop<E> {
    #[cold]
    #[inline(never)]
    fn from(failure: Failure<E>) -> Self {
        Stop::Failed(Box::new(failure))
    }
}

/// The registers of a parse. What is large lies behind references, so that the rest can stay in real registers.
pub struct Machine<'a, Input, Values> {
    /// Where tokens come from.
    pub input: Input,
    /// The grammar's value stacks.
    pub values: &'a mut Values,
    /// The states to return to.
    pub control: &'a mut Control,
    /// The state whose step is running.
    pub state: State,
    /// The lookahead.
    pub terminal: Terminal,
    /// Its span.
    pub span: Span,
    /// The span of the last token consumed.
    pub last: Span,
    /// How many more levels may be opened.
    pub levels_left: usize,
}

impl<'a, Input, Values> Machine<'a, Input, Values> {
    /// A machine at the start of the input.
    #[inline(always)]
    pub fn new(input: Input, values: &'a mut Values, control: &'a mut Control, start: State, max_depth: usize) -> Self {
        let none = Span::default();
        Machine {
            input,
            values,
            control,
            state: start,
            terminal: Terminal::EOF,
            span: none,
            last: none,
            levels_left: max_depth,
        }
    }

    /// Runs steps until one accepts or stops.
    #[inline(always)]
    pub fn drive<E>(
        &mut self,
        selector: Selector,
        mut read: impl FnMut(&mut Self),
        mut run: impl FnMut(&mut Self, u16) -> Result<Next, Stop<E>>,
    ) -> Result<(), Stop<E>> {
        loop {
            read(self);
            loop {
                let State(mut step) = self.state;
                if step < selector.rows {
                    step = selector.cells.get(usize::from(step) * selector.columns + usize::from(self.terminal.0));
                }
                match run(self, step)? {
                    Next::Read(state) => break self.state = state,
                    Next::Stay(state) => self.state = state,
                    Next::Done => return Ok(()),
                }
            }
        }
    }
}

/// Text, with the lexer's rarely used state.
pub struct TextInput<'a, 'input, I: ?Sized> {
    /// The text.
    pub text: &'input I,
    /// The table-driven lexer, which the emitted one falls back on.
    pub lexer: &'a mut Lexer<'input>,
}

impl<I: Text + ?Sized, Values> Machine<'_, TextInput<'_, '_, I>, Values> {
    /// Consumes the next token without the lexer, if the input goes on with exactly `literal`.
    #[inline(always)]
    pub fn eat<const LENGTH: usize>(&mut self, literal: &[u8; LENGTH]) -> bool {
        let (bytes, start) = (self.input.text.source().bytes(), self.last.end);
        let found = start < bytes.len() && bytes[start..].first_chunk() == Some(literal);
        if found {
            self.last = Span { start, end: start + LENGTH };
        }
        found
    }
}

impl<E> Stop<E> {
    /// The error for a parse of text.
    #[cold]
    #[inline(never)]
    pub fn in_text<I: Text + ?Sized>(self, language: Language, text: &I, setup: Setup) -> Error<E> {
        match self {
            Stop::Failed(failure) => failure.locate(language.tables, Some(text.source())),
            Stop::Syntax | Stop::TooDeep => first_error(language, text.source(), setup),
        }
    }
}

/// Gives the next `extern` token, if any. Its argument is the end of the one before.
pub type Pull<'a, Tok> = &'a mut dyn FnMut(usize) -> Option<(Result<Tok, LexError>, Span)>;

/// Tokens from the user's lexer.
pub struct TokenInput<'a, Tok> {
    pull: Pull<'a, Tok>,
    lookahead: Option<Result<Tok, LexError>>,
    /// The last token consumed, until an action takes its payload.
    pub last: Option<Tok>,
    /// The rules that matched nothing at the lookahead: they could have read other terminals.
    passed: Stack<Rule, 32>,
}

impl<'a, Tok> TokenInput<'a, Tok> {
    /// The tokens that `pull` gives.
    #[inline]
    pub fn new(pull: Pull<'a, Tok>) -> Self {
        TokenInput { pull, lookahead: None, last: None, passed: Stack::default() }
    }
}

impl<Tok, Values> Machine<'_, TokenInput<'_, Tok>, Values> {
    /// Pulls the next token. One that `classify` does not know, and a lexer error, become the terminal `bad`.
    #[inline]
    pub fn pull(&mut self, classify: impl Fn(&Tok) -> Terminal, bad: Terminal) {
        let end = self.last.end;
        (self.terminal, self.span, self.input.lookahead) = match (self.input.pull)(end) {
            Some((token, span)) => (token.as_ref().map_or(bad, classify), span, Some(token)),
            None => (Terminal::EOF, Span { start: end, end }, None),
        };
    }

    /// Consumes the lookahead.
    #[inline]
    pub fn shift(&mut self) {
        self.last = self.span;
        self.input.last = self.input.lookahead.take().and_then(Result::ok);
        while self.input.passed.height() > 0 {
            self.input.passed.pop();
        }
    }

    /// Notes that `rule` matches nothing at the lookahead.
    #[inline]
    pub fn pass(&mut self, rule: Rule) {
        self.input.passed.push(rule);
    }

    /// The error for a stop in `self.state`. `items` says what is left of each state's productions, innermost last.
    #[cold]
    pub fn error<E>(mut self, stop: Stop<E>, tables: &Tables, items: &[&[u32]], max_depth: usize) -> Error<E> {
        match stop {
            Stop::Failed(failure) => failure.locate(tables, None),
            Stop::TooDeep => too_deep(self.span, max_depth),
            Stop::Syntax => {
                let states = self.control.split_off(0).into_iter().chain([self.state]);
                let open: Vec<Item> =
                    states.flat_map(|state| items[usize::from(state.0)]).map(|&item| Item(item)).collect();
                let lex_error = self.input.lookahead.and_then(Result::err);
                token_error(tables, &self.input.passed.split_off(0), &open, (self.terminal, self.span), lex_error)
            }
        }
    }
}
