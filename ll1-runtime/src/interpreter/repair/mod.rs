//! Recovery: edits any input into a sentence of the grammar, with one error for each edit.
//!
//! An edit deletes, inserts or replaces one token, at the error or a little before it. Failing that, it skips tokens
//! and finishes open rules the shortest way. Each edit gets past its error, so recovery always ends.
//!
//! Sound input is read in strides, with a stack kept only between them. At an error the last two are read again, with
//! a stack kept for each word.

mod forcing;
mod progress;
mod search;

use alloc::vec::Vec;

pub(super) use search::LOOK_BACK;

use super::input::Input;
use super::openers::Openers;
use super::predict::{Predictor, Stack};
use super::stepper::{Frame, Stepped, Stepper};
use super::token::{Packed, Role};
use super::wording::{Rejection, blamed, too_deep};
use crate::error::SyntaxError;
use crate::span::Span;
use crate::tables::{Item, Op, Setup, Terminal};
use progress::Progress;
use search::{Edit, Filling, Search, Verdict};

/// What it took to make an input a sentence.
#[derive(Default)]
pub(super) struct Repairs {
    pub(super) errors: Vec<SyntaxError>,
    /// The tokens before this one are as they were given.
    pub(super) first_edit: Option<usize>,
    /// Whether there were more errors than may be reported.
    pub(super) is_cut_short: bool,
    /// Whether the rest of the input was not read. The repairs are then right only if it is sound.
    pub(super) assumes_sound_rest: bool,
}

/// A start of the input that need not be read again: it is sound, and so are [`LOOK_BACK`] words after it.
#[derive(Clone, Copy)]
pub(super) struct Head<'a> {
    pub(super) words: usize,
    /// The stack after them.
    pub(super) stepper: &'a Stepper<true>,
}

/// Makes the tokens of `input` a sentence. An invented one comes straight after the word before it, ahead of any skips.
///
/// With `may_assume`, it stops after the first edit if that gets a good way.
pub(super) fn repair(input: &mut Input<'_>, setup: Setup, head: Option<Head<'_>>, may_assume: bool) -> Repairs {
    let mut predictor = Predictor::new(input.tables);
    let start = Progress::new(predictor.push(Stack::EMPTY, Frame { item: Item::call(setup.entry), depth: 0 }), 0);
    let from = head.map_or(start, |Head { words, stepper }| {
        let frames = stepper.callers.iter().chain([&stepper.top]);
        Progress::new(frames.fold(Stack::EMPTY, |below, &frame| predictor.push(below, frame)), words)
    });
    let mut repairer = Repairer {
        setup,
        predictor,
        resumed: start,
        history: Vec::new(),
        openers: Openers::new(input.tables, input.source.map_or(&[], |source| source.bytes())),
        opened_until: 0,
        last_error: None,
        may_grow: None,
        was_too_deep: false,
        may_assume,
        invented: Vec::new(),
        repairs: Repairs::default(),
        input,
    };
    repairer.run(from);
    insert_all(&mut repairer.input.tokens.list, &repairer.invented);
    repairer.repairs
}

/// Puts each of `invented` in front of the token that it names.
fn insert_all(list: &mut Vec<Packed>, invented: &[(usize, Packed)]) {
    let mut end = list.len();
    list.extend(invented.iter().map(|&(_, token)| token));
    for (earlier, &(at, token)) in invented.iter().enumerate().rev() {
        list.copy_within(at..end, at + earlier + 1);
        (list[at + earlier], end) = (token, at);
    }
}

struct Repairer<'i, 'a> {
    input: &'i mut Input<'a>,
    setup: Setup,
    predictor: Predictor<'a>,
    /// The parse straight after the last edit.
    resumed: Progress,
    /// At an error, the stack before each word that may be edited.
    history: Vec<Stack>,
    /// What is open before the word `opened_until`, which lags so that no edit comes before it.
    openers: Openers<'a>,
    opened_until: usize,
    /// Where the token of the last error starts, as `Tokens::start` counts.
    last_error: Option<usize>,
    /// Once the lexer's unfinished piece of text is reached, whether it could grow to fit.
    may_grow: Option<bool>,
    was_too_deep: bool,
    /// Whether the search for the next edit may take the rest of the input to be sound.
    may_assume: bool,
    invented: Vec<(usize, Packed)>,
    repairs: Repairs,
}

impl Repairer<'_, '_> {
    fn run(&mut self, from: Progress) {
        let (mut older, mut newer) = (from, from);
        while newer.is_live(self.input) && !self.repairs.assumes_sound_rest {
            let mut ahead = newer;
            self.predictor.stepper.deepest = 0;
            self.input.make_room();
            ahead.advance(&mut self.predictor, self.input, newer.next + LOOK_BACK);
            if self.predictor.stepper.deepest as usize > self.setup.max_depth {
                self.replay(newer, ahead.next);
            }
            if ahead.has_failed {
                self.mend(older, ahead.next);
                (older, newer) = (self.resumed, self.resumed);
            } else {
                (older, newer) = (newer, ahead);
            }
        }
    }

    /// Reads the words up to `until` again one by one, fills `history`, and marks those that nest too deep.
    fn replay(&mut self, from: Progress, until: usize) {
        let mut stack = from.stack;
        self.history.clear();
        self.history.push(stack);
        for at in from.next..until {
            self.predictor.stepper.deepest = 0;
            stack = self.predictor.read(stack, self.input.words[at].terminal).unwrap_or(stack);
            self.history.push(stack);
            // Nothing here recurses, so parsing goes on. The limit guards the user's values, and one error says all.
            if self.predictor.stepper.deepest as usize > self.setup.max_depth {
                self.input.set_role(at, Role::Illegal);
                if !core::mem::replace(&mut self.was_too_deep, true) {
                    self.report(too_deep(self.input.word(at).span, self.setup.max_depth));
                }
            }
        }
    }

    /// Reports the word `error`, which the parse failed at some way after `from`, and makes an edit.
    fn mend(&mut self, from: Progress, error: usize) {
        self.note_growth(error);
        if self.blame_attempt(error) {
            return;
        }
        self.replay(from, error);
        let (earliest, stack) = (error.saturating_sub(LOOK_BACK).max(from.next), self.history[error - from.next]);
        self.history.drain(..earliest - from.next);
        self.read_openers(earliest);
        // Only a scanner function that keeps state can lead back to an error that an edit got past.
        let start = Some(self.input.tokens.start(self.input.words[error].token as usize));
        if core::mem::replace(&mut self.last_error, start) >= start
            || self.repairs.errors.len() >= self.setup.max_errors
        {
            return self.give_up(error, stack);
        }
        let mut openers = self.openers.innermost(LOOK_BACK);
        for word in (earliest..error).map(|at| self.input.word(at)) {
            openers.read(word.terminal, || word.span);
        }
        let mode = self.input.mode_at(self.input.word(error).span.start);
        let rejected = Rejection { mode, ..rejection(self.input, error, self.may_grow, self.setup) };
        self.repairs.errors.push(rejected.at(&mut self.predictor, stack, &openers));

        let may_assume = core::mem::take(&mut self.may_assume) && !self.was_too_deep;
        let Verdict { edit, is_one_fault, parse } =
            Search::new(&mut self.predictor, self.input, error, &self.history, may_assume).best();
        for skipped in error + 1..edit.resume {
            if matches!(self.input.word(skipped).role, Role::Bad(_)) && !is_one_fault {
                let rejected = rejection(self.input, skipped, self.may_grow, self.setup);
                self.report(rejected.in_passing(self.input.tables, &openers));
            }
        }
        self.make(edit, self.history[edit.at - earliest]);
        self.repairs.assumes_sound_rest = may_assume && parse.is_live(self.input);
        // Unless it has failed, the search has read all the rest already.
        if !parse.has_failed
            && !self.input.is_contextual
            && self.predictor.stepper.deepest as usize <= self.setup.max_depth
        {
            self.resumed.next = self.input.words.len();
        }
    }

    fn report(&mut self, error: SyntaxError) {
        if self.repairs.errors.len() < self.setup.max_errors {
            self.repairs.errors.push(error);
        } else {
            self.repairs.is_cut_short = true;
        }
    }

    /// Leaves out all the rest, from the word `error`, and finishes `stack`.
    fn give_up(&mut self, error: usize, stack: Stack) {
        self.repairs.is_cut_short = true;
        self.input.merge_rest(error);
        let (resume, filling) =
            (self.input.words.len() - 1, Filling::Forced { frame: Stack::EMPTY, steps: 0, then: None });
        self.make(Edit { at: error, resume, filling }, stack);
    }

    /// The stack before the text at `offset`, or after the last edit if that is later.
    fn stack_at(&mut self, offset: usize) -> Stack {
        let (mut progress, word) = (self.resumed, self.input.word_at(offset));
        progress.advance(&mut self.predictor, self.input, word);
        progress.stack
    }

    fn note_growth(&mut self, error: usize) {
        let Some(lexer) = self.input.lexer.as_ref().filter(|_| self.may_grow.is_none()) else { return };
        let Some((mode, start)) = lexer.unfinished().filter(|&(_, start)| start <= self.input.word(error).span.start)
        else {
            return;
        };
        let growth = lexer.growth(mode, start);
        let stack = self.stack_at(start);
        self.may_grow = Some(self.predictor.fits(stack, &growth));
    }

    /// Where the error comes of a long token that failed, makes that one bad word, to be met again. Says if it did.
    fn blame_attempt(&mut self, error: usize) -> bool {
        let Input { tables, source, ref lexer, .. } = *self.input;
        let rejected = self.input.word(error);
        let earliest =
            self.input.cursor_before(self.resumed.next).offset.max(self.last_error.map_or(0, |last| last + 1));
        let attempt = self.input.attempt_by(rejected.span.start).filter(|attempt| attempt.span.start >= earliest);
        let (Some(attempt), Some(source), Some(lexer)) = (attempt, source, lexer) else { return false };
        let Some(whole) = blamed(attempt, rejected, tables, source) else { return false };
        let aims = lexer.aims(attempt);
        let stack = self.stack_at(attempt.span.start);
        let fits = self.predictor.fits(stack, &aims);
        if fits {
            self.input.replace_rest(whole);
        }
        fits
    }

    fn read_openers(&mut self, until: usize) {
        let input = &self.input;
        for (word, at) in input.words[self.opened_until..until].iter().zip(self.opened_until..) {
            self.openers.read(word.terminal, || input.word(at).span);
        }
        self.opened_until = until;
    }

    /// Makes an edit, given the stack `before` it.
    fn make(&mut self, Edit { at, resume, filling }: Edit, before: Stack) {
        self.read_openers(at);
        self.repairs.first_edit.get_or_insert(self.input.end_of_words(at));
        let (stack, left_out) = match filling {
            Filling::Nothing => (before, if resume - at == 1 { Role::Stray } else { Role::Junk }),
            Filling::Token(terminal, role) => (self.insert(before, resume, terminal, role), Role::Stray),
            Filling::Forced { frame, steps, then } => {
                let (mut stack, mut invents) = (before, false);
                while stack != frame {
                    invents |= self.force(&mut stack, resume);
                }
                (0..steps).for_each(|_| invents |= self.force(&mut stack, resume));
                if at == resume && !invents {
                    self.input.set_role(at, Role::Illegal);
                }
                (then.map_or(stack, |terminal| self.insert(stack, resume, terminal, Role::Guessed)), Role::Junk)
            }
        };
        (at..resume).for_each(|word| self.input.set_role(word, left_out));
        (self.resumed, self.opened_until) = (Progress::new(stack, resume), resume);
        if self.input.is_contextual && stack != Stack::EMPTY {
            self.input.cut_again(resume);
        }
    }

    /// Puts `terminal` before the word `at`, and gives the stack after it.
    fn insert(&mut self, stack: Stack, at: usize, terminal: Terminal, role: Role) -> Stack {
        self.openers.read(terminal, Span::default);
        self.invent(at, terminal, role);
        self.predictor.read(stack, terminal).unwrap_or(stack)
    }

    /// Forces one step before the word `at`, and says whether that invents a token.
    fn force(&mut self, stack: &mut Stack, at: usize) -> bool {
        let (next, stepped) = self.predictor.force(*stack);
        *stack = next;
        let terminal = match stepped {
            Stepped::Ran(Op::Match(terminal)) => Some(terminal),
            Stepped::Expanded { .. } => None,
            // The stepper takes any other step whatever the lookahead.
            _ => return false,
        };
        terminal.inspect(|&terminal| self.openers.read(terminal, Span::default));
        self.invent(at, self.input.tables.bad_text(), Role::Forced);
        terminal.is_some_and(|terminal| terminal != Terminal::EOF)
    }

    fn invent(&mut self, at: usize, terminal: Terminal, role: Role) {
        let place = self.input.end_of_words(at);
        self.invented.push((place, Packed::new(self.input.tokens.start(place), terminal, role)));
    }
}

/// The word `at` as an error.
fn rejection<'a>(input: &'a Input<'_>, at: usize, may_grow: Option<bool>, setup: Setup) -> Rejection<'a> {
    Rejection {
        source: input.source,
        lex_error: input.tokens.lex_error(input.words[at].token as usize),
        may_grow: may_grow == Some(true),
        ..Rejection::new(input.word(at), setup.max_depth)
    }
}
