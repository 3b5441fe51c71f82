//! The loop of the fast path: read a token, look up a step in the selector table, run it.
//!
//! A step is generated code that does all the predictions and actions up to the next real choice. It does not word
//! syntax errors: for text the interpreter reads the input again, and for `extern` tokens it takes over the stack.

mod places;

use alloc::boxed::Box;
use alloc::vec::Vec;

pub use places::{Answers, Fate, Here, Places};

use crate::error::{Error, Failure};
use crate::external::LexError;
use crate::interpreter::{Language, first_error, token_error, too_deep};
use crate::lexer::Lexer;
use crate::source::Text;
use crate::span::Span;
use crate::stack::Numbers;
use crate::tables::{Item, Setup, Tables, Terminal};

/// What is left to do in some open rules: the offset of a row in the selector table or, counted from the table's
/// end, a step that needs no choice.
#[derive(Clone, Copy, Default)]
pub struct State(pub u32);

impl State {
    /// One of the states that steps with the same code go to. It has no way to panic, and so needs no clean-up.
    #[inline(always)]
    pub fn among(states: &[u32], index: usize) -> State {
        State(states.get(index).copied().unwrap_or(0))
    }
}

/// The states to return to.
pub type Control = Numbers<State, 48>;

/// Where a state that resumes goes for each tag.
pub struct Resumes {
    /// The first such state. Each is the offset of its row from this.
    pub first: u32,
    /// The rows, of [`Resumes::cell`]s.
    pub cells: &'static [[u8; 4]],
}

impl Resumes {
    /// The state that `frame` goes to with the tag of this `column`, and whether the frame stays under it.
    #[inline(always)]
    fn get(&self, frame: State, column: usize) -> (State, bool) {
        let cell = self.cells.get(frame.0.wrapping_sub(self.first) as usize + column);
        let cell = cell.map_or(0, |&cell| u32::from_le_bytes(cell));
        (State(cell >> 1), cell & 1 == 1)
    }

    /// The cell that goes `to` a state, while the one that resumes `stays` on the stack or not.
    pub const fn cell(to: State, stays: bool) -> [u8; 4] {
        (to.0 << 1 | stays as u32).to_le_bytes()
    }
}

/// How a step ends. It leaves the state to go to in the machine.
pub enum Next {
    /// Reads the next token first.
    Read,
    /// Keeps the lookahead.
    Stay,
    /// The input is accepted.
    Done,
    /// The lookahead does not fit, unless the machine holds another cause.
    Stop,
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

impl<E> Stop<E> {
    /// Notes that the user's code failed.
    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, failure: Failure<E>) {
        *self = Stop::Failed(Box::new(failure));
    }
}

/// The registers of a parse. What is large lies behind references, so that the rest can stay in real registers.
pub struct Machine<'a, Input, Values, E> {
    /// Where tokens come from.
    pub input: Input,
    /// The grammar's value stacks.
    pub values: &'a mut Values,
    /// The states to return to.
    pub control: &'a mut Control,
    /// The cause, should the parse stop.
    pub stop: &'a mut Stop<E>,
    /// The state at hand.
    pub state: State,
    /// The lookahead.
    pub terminal: Terminal,
    /// Its span.
    pub span: Span,
    /// The span of the last token consumed.
    pub last: Span,
    /// The end of the token before that. It is kept only where an action reads `$leading`.
    pub before: usize,
    /// How many more levels may be opened.
    pub levels_left: usize,
}

impl<'a, Input, Values, E> Machine<'a, Input, Values, E> {
    /// A machine at the start of the input.
    #[inline(always)]
    pub fn new(
        input: Input,
        values: &'a mut Values,
        control: &'a mut Control,
        stop: &'a mut Stop<E>,
        state: State,
        max_depth: usize,
    ) -> Self {
        let none = Span::default();
        Machine {
            input,
            values,
            control,
            stop,
            state,
            terminal: Terminal::EOF,
            span: none,
            last: none,
            before: 0,
            levels_left: max_depth,
        }
    }

    /// Goes on from `frame`, the state that was pushed last, with the tag that has this `column`.
    #[inline(always)]
    pub fn resume(&mut self, resumes: &Resumes, frame: State, column: usize) {
        let (state, stays) = resumes.get(frame, column);
        if stays {
            self.control.push(frame);
        }
        self.state = state;
    }

    /// The step for the state at hand and the lookahead.
    ///
    /// A cell of the `selector` table is the little-endian number of a step. Step 0 is an error.
    #[inline(always)]
    pub fn step(&self, selector: &[[u8; 2]]) -> usize {
        let state = self.state.0 as usize;
        match selector.get(state + usize::from(self.terminal.0)) {
            Some(&cell) => usize::from(u16::from_le_bytes(cell)),
            None => state.wrapping_sub(selector.len()),
        }
    }
}

/// A token in two words, which a function returns in registers.
pub struct Lexed(u64, usize);

impl Lexed {
    /// Packs a token. No input has 2^48 bytes.
    #[inline(always)]
    pub fn new((terminal, span): (Terminal, Span)) -> Self {
        Lexed((span.start as u64) << 16 | u64::from(terminal.0), span.end)
    }

    /// The token.
    #[inline(always)]
    pub fn get(self) -> (Terminal, Span) {
        (Terminal(self.0 as u16), Span { start: (self.0 >> 16) as usize, end: self.1 })
    }
}

/// Text, with the lexer's rarely used state.
pub struct TextInput<'a, 'input, I: ?Sized> {
    /// The text.
    pub text: &'input I,
    /// The table-driven lexer, which the emitted one falls back on.
    pub lexer: &'a mut Lexer<'input>,
}

impl<I: Text + ?Sized, Values, E> Machine<'_, TextInput<'_, '_, I>, Values, E> {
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
    /// The stack as it was when the lookahead was pulled, from which an error learns what else could have come: the
    /// state at hand, then the states popped since, and how many of those on the stack are still the same.
    pulled_in: State,
    popped: Numbers<State, 32>,
    untouched: usize,
}

impl<'a, Tok> TokenInput<'a, Tok> {
    /// The tokens that `pull` gives.
    #[inline]
    pub fn new(pull: Pull<'a, Tok>) -> Self {
        TokenInput { pull, lookahead: None, last: None, pulled_in: State(0), popped: Numbers::default(), untouched: 0 }
    }
}

impl<Tok, Values, E> Machine<'_, TokenInput<'_, Tok>, Values, E> {
    /// Pulls the next token. One that `classify` does not know, and a lexer error, become the terminal `bad`.
    #[inline]
    pub fn pull(&mut self, classify: impl Fn(&Tok) -> Terminal, bad: Terminal) {
        (self.input.pulled_in, self.input.untouched) = (self.state, self.control.height());
        self.input.popped.clear();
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
    }

    /// Takes the state to return to.
    #[inline]
    pub fn pop(&mut self) -> State {
        let state = self.control.pop();
        if self.control.height() < self.input.untouched {
            self.input.untouched -= 1;
            self.input.popped.push(state);
        }
        state
    }

    /// The error for a stop at the lookahead.
    ///
    /// `items` says, for each state in order, what is left of its productions, innermost last.
    #[cold]
    pub fn error(self, tables: &Tables, items: &[(u32, &[u32])], max_depth: usize) -> Error<E> {
        match core::mem::replace(self.stop, Stop::Syntax) {
            Stop::Failed(failure) => failure.locate(tables, None),
            Stop::TooDeep => too_deep(self.span, max_depth),
            Stop::Syntax => {
                let (mut states, popped) = (self.control.to_vec(), self.input.popped.to_vec());
                states.truncate(self.input.untouched);
                let states = states.into_iter().chain(popped.into_iter().rev()).chain([self.input.pulled_in]);
                let known = states.filter_map(|state| items.binary_search_by_key(&state.0, |entry| entry.0).ok());
                let open: Vec<Item> = known.flat_map(|at| items[at].1).map(|&item| Item(item)).collect();
                let lex_error = self.input.lookahead.and_then(Result::err);
                token_error(tables, &open, (self.terminal, self.span), lex_error)
            }
        }
    }
}
