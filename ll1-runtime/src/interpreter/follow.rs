//! Following the input through the tables, to build what the written grammar makes of it.
//!
//! Most input is sound, so it is followed before it is checked. At an error, `repair` takes over from a checkpoint, and
//! following then goes on from the last one in front of the first edit. A file with an error mostly has only one, so
//! `repair` first leaves it to the follower to find out whether the rest is sound.

use core::mem::take;

use super::input::Input;
use super::repair::{Head, LOOK_BACK, Repairs, repair};
use super::stepper::{Outcome, Stepped, Stepper};
use super::token::Role;
use crate::tables::{Item, Op, Setup, ShapeId, Terminal};

/// How many words there are at least between checkpoints.
const STRIDE: usize = 2 * LOOK_BACK;

/// Where the parser is among the tokens.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// The lookahead.
    pub(super) next: u32,
    /// One past the last token read.
    pub(super) end: u32,
}

/// Something that keeps a stack of the symbols that have no parent yet.
pub(super) trait Builder {
    /// What it takes to go back to an earlier state.
    type Saved: Clone;

    fn save(&self) -> Self::Saved;
    fn restore(&mut self, saved: Self::Saved);
    /// How many symbols are on its stack.
    fn height(&self) -> usize;
    /// Makes room for the rest of `input`, judging by what the part before `at` took.
    fn make_room(&mut self, input: &Input<'_>, at: Position);
    /// Pushes the token `at.next`, or `EOF` if `at.end` is not past that.
    fn shift(&mut self, at: Position);
    /// Does what [`Op::Reduce`] says.
    fn reduce(&mut self, shape: ShapeId, under: usize, at: Position);
}

/// Shows `builder` the symbols of `input`, and says whether it is a sentence.
pub(super) fn follow(input: &mut Input<'_>, setup: Setup, builder: &mut impl Builder) -> bool {
    Follower::new(builder, setup).run(input, setup.max_depth)
}

/// Shows `builder` the symbols of `input`, which is repaired if need be.
pub(super) fn follow_repaired(input: &mut Input<'_>, setup: Setup, builder: &mut impl Builder) -> Repairs {
    let mut follower = Follower::new(builder, setup);
    let start = follower.checkpoint();
    // A contextual lexer needs stacks that can be asked without being changed, which only `repair` keeps.
    if !input.is_contextual && follower.run(input, setup.max_depth) {
        return Repairs::default();
    }
    let [newer, older] = take(&mut follower.checkpoints);
    let (mut unedited, mut may_assume) = (usize::MAX, input.lexer.is_some() && !input.is_contextual);
    loop {
        let is_sound = |older: &&Checkpoint<_>| older.stepper.deepest as usize <= setup.max_depth;
        let head = older.as_ref().filter(is_sound).filter(|older| older.at.end as usize <= unedited);
        let head = head.map(|older| Head { words: older.words, stepper: &older.stepper });
        let repairs = repair(input, setup, head, take(&mut may_assume));
        unedited = unedited.min(repairs.first_edit.unwrap_or(usize::MAX));
        let checkpoint = newer.iter().chain(&older).find(|checkpoint| checkpoint.at.end as usize <= unedited);
        follower.go_back(checkpoint.unwrap_or(&start).clone());
        if follower.run(input, if repairs.assumes_sound_rest { setup.max_depth } else { usize::MAX }) {
            return repairs;
        }
        assert!(repairs.assumes_sound_rest, "repaired tokens are a sentence");
        input.undo_edits(unedited);
    }
}

/// The state of a [`Follower`] after some words.
#[derive(Clone)]
struct Checkpoint<Saved> {
    words: usize,
    at: Position,
    stepper: Stepper<true>,
    builder: Saved,
}

struct Follower<'b, B: Builder> {
    /// How many words have been read.
    words: usize,
    at: Position,
    stepper: Stepper<true>,
    builder: &'b mut B,
    /// The last two, latest first.
    checkpoints: [Option<Checkpoint<B::Saved>>; 2],
}

impl<'b, B: Builder> Follower<'b, B> {
    fn new(builder: &'b mut B, setup: Setup) -> Self {
        let stepper = Stepper::new(Item::call(setup.entry));
        Follower { words: 0, at: Position::default(), stepper, builder, checkpoints: [None, None] }
    }

    fn checkpoint(&self) -> Checkpoint<B::Saved> {
        Checkpoint { words: self.words, at: self.at, stepper: self.stepper.clone(), builder: self.builder.save() }
    }

    fn go_back(&mut self, checkpoint: Checkpoint<B::Saved>) {
        (self.words, self.at, self.stepper) = (checkpoint.words, checkpoint.at, checkpoint.stepper);
        self.builder.restore(checkpoint.builder);
    }

    /// Follows the rest of `input`, and says whether it is a sentence.
    fn run(&mut self, input: &mut Input<'_>, max_depth: usize) -> bool {
        loop {
            input.make_room();
            self.builder.make_room(input, self.at);
            // A checkpoint must cost no more than the words since the last.
            let count = STRIDE.max(self.builder.height() + self.stepper.height());
            match read(&mut self.stepper, self.builder, input, &mut self.at, count) {
                Outcome::Reads => self.words += count,
                Outcome::Passes => return self.stepper.deepest as usize <= max_depth,
                Outcome::Fails | Outcome::Refuses => return false,
            }
            self.checkpoints = [Some(self.checkpoint()), self.checkpoints[0].take()];
        }
    }
}

/// Reads `count` words from `position` on, or up to the end or an error. Forced tokens get their terminals.
#[inline(never)]
fn read(
    stepper: &mut Stepper<true>,
    builder: &mut impl Builder,
    input: &mut Input<'_>,
    position: &mut Position,
    count: usize,
) -> Outcome {
    let (tables, mut at) = (input.tables, *position);
    for _ in 0..count {
        let word = input.word_from(at.next as usize, &mut |_| true);
        at.next = word.token;
        match stepper.read(
            tables,
            word.terminal,
            #[inline(always)]
            |stepped| show(builder, stepped, &mut at),
        ) {
            Outcome::Reads => {}
            _ if input.tokens.role(at.next as usize) == Role::Forced => force(stepper, builder, input, &mut at),
            outcome => return outcome,
        }
        at.next += 1;
    }
    *position = at;
    Outcome::Reads
}

#[inline(always)]
fn show(builder: &mut impl Builder, stepped: Stepped, at: &mut Position) {
    match stepped {
        Stepped::Ran(Op::Match(terminal)) => {
            if terminal != Terminal::EOF {
                at.end = at.next + 1;
            }
            builder.shift(*at);
        }
        Stepped::Ran(Op::Reduce { shape, under }) => builder.reduce(shape, under.into(), *at),
        _ => {}
    }
}

/// Takes a step that recovery has forced. If it matches a terminal, the lookahead becomes that terminal.
#[inline(always)]
fn force(stepper: &mut Stepper<true>, builder: &mut impl Builder, input: &mut Input<'_>, at: &mut Position) {
    let (stepped, token) = (stepper.force(input.tables), &mut input.tokens.list[at.next as usize]);
    match stepped {
        Stepped::Ran(Op::Match(Terminal::EOF)) => {}
        Stepped::Ran(Op::Match(terminal)) => (token.terminal, token.role) = (terminal, Role::Guessed),
        _ => return,
    }
    show(builder, stepped, at);
}
