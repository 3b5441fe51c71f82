//! Tells a contextual lexer which terminals the fast path can read next, before any step runs.
//!
//! A table says what each state does with each terminal: it reads it, fails, or returns to the state under it. Mostly
//! the state at hand settles the matter. Otherwise the states to return to are asked in turn.

use alloc::vec::Vec;

use super::{Control, Resumes, State};
use crate::lexer::{Lexer, Place, Scanned};
use crate::tables::{Cells, Terminal};

/// A long walk down the stack leaves its answer at each state of a height that is a multiple of this.
const SPACING: usize = 16;

/// The bit of a state on the stack that says that the answers at its height are its own.
const ANSWERED: u32 = 1 << 31;

impl State {
    /// The state, as it was pushed.
    #[inline(always)]
    pub fn unmarked(self) -> State {
        State(self.0 & !ANSWERED)
    }
}

/// What a state does with a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It is an error, on any stack.
    Fails,
    /// It is read.
    Reads,
    /// The state returns.
    Returns {
        /// The column of the tag that it rises with, if it ascends.
        tag: Option<u16>,
        /// Whether its text could be cut in another way here. If not, a wrong yes leads to an error, as a no would.
        has_rival: bool,
    },
}

impl Fate {
    /// The cell that stands for this in [`Places::fates`].
    pub const fn encode(self) -> u16 {
        match self {
            Fate::Fails => 0,
            Fate::Reads => 1,
            Fate::Returns { tag: None, has_rival } => 2 + has_rival as u16,
            Fate::Returns { tag: Some(column), has_rival } => 4 + 2 * column + has_rival as u16,
        }
    }

    #[inline(always)]
    fn decode(cell: u16) -> Fate {
        match cell {
            0 => Fate::Fails,
            1 => Fate::Reads,
            _ => Fate::Returns { tag: (cell / 2).checked_sub(2), has_rival: cell & 1 == 1 },
        }
    }
}

/// The tables. States that treat all terminals alike share a row of `fates` and of `bits`.
pub struct Places {
    /// The length of the selector table.
    pub selector_length: usize,
    /// By how many bits the offsets of its rows can be shifted and still differ.
    pub shift: u32,
    /// The row of each state, by [`Places::key`].
    pub rows: Cells,
    /// How many terminals there are.
    pub terminal_count: usize,
    /// A [`Fate`] for each terminal.
    pub fates: Cells,
    /// A bit for each terminal that does not fail, in whole little-endian words.
    pub bits: &'static [[u8; 8]],
    /// Where the states that resume go.
    pub resumes: Resumes,
}

impl Places {
    /// A small number that tells `state` from all others.
    #[inline(always)]
    pub fn key(selector_length: usize, shift: u32, state: usize) -> usize {
        if state < selector_length { state >> shift } else { state - selector_length + (selector_length >> shift) + 1 }
    }

    /// It has no way to panic, so that the look-up is dropped wherever the lexer asks nothing.
    #[inline(always)]
    fn row(&self, state: State) -> usize {
        let cell = self.rows.0.get(Places::key(self.selector_length, self.shift, state.0 as usize));
        cell.map_or(0, |&cell| u16::from_le_bytes(cell).into())
    }

    #[inline(always)]
    fn fate(&self, state: State, terminal: Terminal) -> Fate {
        let cell = self.fates.0.get(self.row(state) * self.terminal_count + usize::from(terminal.0));
        Fate::decode(cell.map_or(0, |&cell| u16::from_le_bytes(cell)))
    }

    /// What a state on the stack does when the one above it returns.
    #[inline(always)]
    fn fate_on_return(&self, frame: State, (terminal, tag): Question) -> Fate {
        let Some(mut column) = tag else { return self.fate(frame, terminal) };
        loop {
            let (state, stays) = self.resumes.get(frame, column.into());
            match self.fate(state, terminal) {
                Fate::Returns { tag: Some(next), .. } if stays => column = next,
                fate => return fate,
            }
        }
    }
}

/// A terminal, and the tag that the state above rose with.
type Question = (Terminal, Option<u16>);

/// What long walks down the stack have found, so that a deep stack is not walked for each token.
#[derive(Default)]
pub struct Answers {
    /// For every [`SPACING`]th height, whether the states from there down read some terminals.
    known: Vec<Vec<(Question, bool)>>,
    /// The positions in `known` that the walk at hand has passed, with what it asked there.
    passed: Vec<(usize, Question)>,
}

impl Answers {
    /// Whether the states on `control` read the terminal.
    #[inline(never)]
    fn ask(&mut self, places: &Places, control: &mut Control, mut question: Question) -> bool {
        let (top, mut answer) = (control.height(), false);
        for height in (0..top).rev() {
            let state = control.at(height);
            if height % SPACING == 0 && top - height > SPACING {
                if let Some(known) = self.recall(height / SPACING, state, question) {
                    answer = known;
                    break;
                }
            }
            match places.fate_on_return(state.unmarked(), question) {
                Fate::Returns { tag, .. } => question.1 = tag,
                fate => {
                    answer = fate == Fate::Reads;
                    break;
                }
            }
        }
        while let Some((position, question)) = self.passed.pop() {
            self.known[position].push((question, answer));
        }
        answer
    }

    #[cold]
    fn recall(&mut self, position: usize, state: &mut State, question: Question) -> Option<bool> {
        if state.0 & ANSWERED == 0 {
            state.0 |= ANSWERED;
            self.known.resize_with(self.known.len().max(position + 1), Vec::new);
            self.known[position].clear();
        }
        let answer = self.known[position].iter().find(|known| known.0 == question).map(|known| known.1);
        if answer.is_none() {
            self.passed.push((position, question));
        }
        answer
    }
}

/// The place that the fast path is at.
pub struct Here<'a> {
    /// The grammar's tables.
    pub places: &'static Places,
    /// The state at hand.
    pub state: State,
    /// The states to return to.
    pub control: &'a mut Control,
    /// What is known of those.
    pub answers: &'a mut Answers,
}

impl Place for Here<'_> {
    #[inline(always)]
    fn may_want(&mut self, word: usize, bits: u64) -> bool {
        let row = self.places.row(self.state) * self.places.terminal_count.div_ceil(64);
        self.places.bits.get(row + word).is_some_and(|&own| u64::from_le_bytes(own) & bits != 0)
    }

    #[inline(always)]
    fn wants(&mut self, terminal: Terminal) -> bool {
        match self.places.fate(self.state, terminal) {
            Fate::Fails => false,
            Fate::Reads | Fate::Returns { has_rival: false, .. } => true,
            Fate::Returns { has_rival: true, tag } => self.answers.ask(self.places, self.control, (terminal, tag)),
        }
    }

    /// It lends a copy, so that the place itself can stay in registers.
    #[inline(always)]
    fn scan(&mut self, lexer: &mut Lexer<'_>, at: usize) -> Scanned {
        let mut copy = Here { places: self.places, state: self.state, control: self.control, answers: self.answers };
        lexer.scan_wanted(at, &mut |terminal| copy.wants(terminal))
    }
}
