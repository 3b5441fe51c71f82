//! Recovery: edits any tokens into a sentence of the grammar, with one error for each edit.
//!
//! An edit deletes, inserts or replaces one token, at the error or a little before it. Failing that, it skips tokens
//! and finishes open rules the shortest way. Each edit gets past its error, so recovery always ends.

mod forcing;
mod search;

use alloc::vec;
use alloc::vec::Vec;

use super::brackets::Brackets;
use super::expected::Expected;
use super::first_error::fits;
use super::predict::{Predictor, Stack};
use super::stepper::{Frame, Stepped};
use super::token::{Role, Token, Tokens};
use super::wording::{Rejection, too_deep};
use crate::error::SyntaxError;
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Item, Op, Setup, Tables, Terminal};
use search::{Edit, Filling, LOOK_BACK, Search};

/// The errors of an input, and the edits that make it a sentence.
#[derive(Default)]
pub(super) struct Repair {
    pub(super) errors: Vec<SyntaxError>,
    /// The significant tokens, in their new roles.
    input: Vec<Token>,
    /// Each invented token, with the position in `input` that it goes before.
    invented: Vec<(usize, Token)>,
}

impl Repair {
    /// `tokens`, edited. An invented token comes straight after the token before it, ahead of any skipped text.
    pub(super) fn apply(&self, tokens: &[Token]) -> Vec<Token> {
        let mut edited = Vec::with_capacity(tokens.len() + self.invented.len());
        let (mut invented, mut at) = (self.invented.iter().peekable(), 0);
        for token in tokens {
            while let Some(&(_, token)) = invented.next_if(|&&(before, _)| before == at) {
                edited.push(token);
            }
            edited.push(if token.is_significant() { self.input[at] } else { *token });
            at += usize::from(token.is_significant());
        }
        edited
    }
}

pub(super) fn repair(tables: &Tables, tokens: &Tokens, source: Option<Source<'_>>, setup: Setup) -> Repair {
    let mut predictor = Predictor::new(tables);
    let stack = predictor.push(Stack::EMPTY, Frame { item: Item::call(setup.entry), depth: 0 });
    let input = tokens.list.iter().copied().filter(Token::is_significant).collect();
    let mut repairer = Repairer {
        tables,
        tokens,
        source,
        max_depth: setup.max_depth,
        predictor,
        resumed: 0,
        history: vec![stack],
        brackets: Brackets::default(),
        bracketed: 0,
        may_grow: None,
        was_too_deep: false,
        out: Repair { input, ..Repair::default() },
    };
    while repairer.position() < repairer.out.input.len() {
        repairer.step();
    }
    repairer.out
}

struct Repairer<'a> {
    tables: &'a Tables,
    tokens: &'a Tokens,
    source: Option<Source<'a>>,
    max_depth: usize,
    predictor: Predictor<'a>,
    /// The first token after the last edit.
    resumed: usize,
    /// The stack before each token from there up to the next one to read.
    history: Vec<Stack>,
    /// The brackets open before the token `bracketed`, which lags so that no edit comes before it.
    brackets: Brackets,
    bracketed: usize,
    /// Once the unfinished piece of text is reached, whether it could grow to fit.
    may_grow: Option<bool>,
    was_too_deep: bool,
    out: Repair,
}

impl Repairer<'_> {
    fn position(&self) -> usize {
        self.resumed + self.history.len() - 1
    }

    /// Reads a token, or else reports it and makes an edit.
    fn step(&mut self) {
        let (at, stack) = (self.position(), self.history[self.history.len() - 1]);
        let token = self.out.input[at];
        let unfinished = self.tokens.unfinished.as_ref().filter(|(start, _)| token.span.start >= *start);
        if let (None, Some((_, growth))) = (self.may_grow, unfinished) {
            self.may_grow = Some(fits(&mut self.predictor, stack, growth));
        }
        self.predictor.stepper.deepest = 0;
        match self.predictor.read(stack, token.terminal) {
            Some(next) => {
                self.history.push(next);
                if self.predictor.stepper.deepest as usize > self.max_depth {
                    self.note_too_deep(at);
                }
            }
            None => self.mend(at, stack),
        }
    }

    /// Nothing here recurses, so parsing goes on. The limit guards the user's values, and one error says all.
    fn note_too_deep(&mut self, at: usize) {
        self.out.input[at].role = Role::Illegal;
        if !core::mem::replace(&mut self.was_too_deep, true) {
            self.out.errors.push(too_deep(self.out.input[at].span, self.max_depth));
        }
    }

    fn mend(&mut self, error: usize, stack: Stack) {
        let earliest = error.saturating_sub(LOOK_BACK).max(self.resumed);
        self.read_brackets(earliest);
        let mut brackets = self.brackets.innermost(LOOK_BACK);
        self.out.input[earliest..error].iter().for_each(|token| brackets.read(self.tables, token.terminal, token.span));
        let expected = Expected::of(&mut self.predictor, stack);
        let is_refused = self.predictor.refuses(stack, self.out.input[error].terminal);
        self.report(error, is_refused, &expected, &brackets);

        let history = &self.history[earliest - self.resumed..];
        let edit =
            Search { predictor: &mut self.predictor, input: &self.out.input, source: self.source, error, history }
                .best();
        for skipped in error + 1..edit.resume {
            if let Role::Bad(_) = self.out.input[skipped].role {
                self.report(skipped, false, &Expected::unknown(self.tables), &brackets);
            }
        }
        self.make(edit);
    }

    fn report(&mut self, at: usize, is_refused: bool, expected: &Expected<'_>, brackets: &Brackets) {
        let Repairer { tables, source, max_depth, .. } = *self;
        let (token, may_grow) = (self.out.input[at], self.may_grow == Some(true));
        let lex_error = self.tokens.lex_error(token);
        let rejection =
            Rejection { tables, source, token, is_refused, expected, brackets, lex_error, may_grow, max_depth };
        self.out.errors.push(rejection.word());
    }

    fn read_brackets(&mut self, until: usize) {
        for token in &self.out.input[self.bracketed..until] {
            self.brackets.read(self.tables, token.terminal, token.span);
        }
        self.bracketed = until;
    }

    fn make(&mut self, Edit { at, resume, filling }: Edit) {
        self.read_brackets(at);
        let before = self.history[at - self.resumed];
        let (stack, left_out) = match filling {
            Filling::Nothing => (before, if resume - at == 1 { Role::Stray } else { Role::Junk }),
            Filling::Token(terminal, role) => {
                self.brackets.read(self.tables, terminal, Span::default());
                self.invent(resume, terminal, role);
                (self.predictor.read(before, terminal).unwrap_or(before), Role::Stray)
            }
            Filling::Forced { frame, steps } => {
                let (mut stack, mut invents) = (before, false);
                while stack != frame {
                    invents |= self.force(&mut stack, resume);
                }
                (0..steps).for_each(|_| invents |= self.force(&mut stack, resume));
                if at == resume && !invents {
                    self.out.input[at].role = Role::Illegal;
                }
                (stack, Role::Junk)
            }
        };
        self.out.input[at..resume].iter_mut().for_each(|token| token.role = left_out);
        (self.resumed, self.bracketed) = (resume, resume);
        self.history.clear();
        self.history.push(stack);
    }

    /// Forces one step before the token `at`, and says whether that invents a token.
    fn force(&mut self, stack: &mut Stack, at: usize) -> bool {
        let (next, stepped) = self.predictor.force(*stack);
        *stack = next;
        let terminal = match stepped {
            Stepped::Ran(Op::Match(terminal)) => Some(terminal),
            Stepped::Expanded { .. } => None,
            // The stepper takes any other step whatever the lookahead.
            _ => return false,
        };
        terminal.inspect(|&terminal| self.brackets.read(self.tables, terminal, Span::default()));
        self.invent(at, self.tables.bad_text(), Role::Forced);
        terminal.is_some_and(|terminal| terminal != Terminal::EOF)
    }

    fn invent(&mut self, at: usize, terminal: Terminal, role: Role) {
        let end = self.out.input[..at].last().map_or(0, |token| token.span.end);
        let token = Token { span: Span { start: end, end }, terminal, role, index: self.out.input[at].index };
        self.out.invented.push((at, token));
    }
}
