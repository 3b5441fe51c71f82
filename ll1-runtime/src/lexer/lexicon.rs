//! The static description of a lexer: one automaton over character classes, with a start state for each mode.

use alloc::vec;
use alloc::vec::Vec;

use super::effects::Effects;
use crate::source::Source;
use crate::tables::{Cells, Terminal};

/// A lexer mode: an index of [`Lexicon::starts`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mode(pub u16);

/// Everything the table lexer needs.
#[derive(Debug)]
pub struct Lexicon {
    /// The class of each byte that is a whole character: 128 of them, or 256 under `#[bytes]`.
    pub byte_classes: &'static [u8],
    /// Where each range of the other characters begins, in order, as little-endian `u32`s.
    pub range_starts: &'static [u8],
    /// The class of each range.
    pub range_classes: Cells,
    /// How many classes there are.
    pub class_count: usize,
    /// For each state and class, the next state. State 0 is dead, and every other leads to a match.
    pub next: Cells,
    /// For each state: 0 if it accepts nothing, 1 for a skip, or else its terminal plus 1.
    pub yields: Cells,
    /// For each state: 0, or an index of `effects` plus 1. Empty where there are none.
    pub effect_of: Cells,
    /// The effects of the lexemes that have one, if any does.
    pub effects: Option<Effects>,
    /// The start state of each mode.
    pub starts: Cells,
}

/// A state of the automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct State(pub(super) usize);

/// What the text up to the end of input could become with more text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Growth {
    /// These terminals, each once.
    pub terminals: Vec<Terminal>,
    /// Skipped text.
    pub skip: bool,
}

impl Growth {
    /// Adds a terminal, or else a skip.
    #[inline(never)]
    pub(super) fn add(&mut self, terminal: Option<Terminal>) {
        let Some(terminal) = terminal else { return self.skip = true };
        if !self.terminals.contains(&terminal) {
            self.terminals.push(terminal);
        }
    }
}

impl Lexicon {
    #[inline]
    pub(super) fn start(&self, mode: Mode) -> State {
        State(self.starts.get(mode.0.into()).into())
    }

    /// Reads the character at `at`, if there is one and `state` takes it. Gives the new state and offset.
    #[inline(never)]
    pub(super) fn step(&self, state: State, source: &Source<'_>, at: usize) -> Option<(State, usize)> {
        self.leave(state, source, &mut { at }, false)
    }

    /// Like [`step`](Self::step). With `loops`, it first moves `at` past the bytes that lead back to `state`.
    ///
    /// No look-up in that loop waits for the one before, which makes it much faster than stepping.
    #[inline(always)]
    pub(super) fn leave(
        &self,
        state: State,
        source: &Source<'_>,
        at: &mut usize,
        loops: bool,
    ) -> Option<(State, usize)> {
        let (row, bytes, classes) = (self.row(state), source.bytes(), self.byte_classes);
        let own = if loops { state.0 } else { usize::MAX };
        let (next, width) = loop {
            let Some(&class) = classes.get(usize::from(*bytes.get(*at)?)) else {
                let (class, width) = self.wide_class(source, *at)?;
                break (u16::from_le_bytes(*row.get(class)?).into(), width);
            };
            match usize::from(u16::from_le_bytes(*row.get(usize::from(class))?)) {
                next if next == own => *at += 1,
                next => break (next, 1),
            }
        };
        (next != 0).then_some((State(next), *at + width))
    }

    /// The transitions of `state`, and of those after it.
    #[inline(always)]
    fn row(&self, state: State) -> &'static [[u8; 2]] {
        self.next.0.get(state.0 * self.class_count..).unwrap_or_default()
    }

    /// The class and width of the character at `at`, which is not ASCII.
    #[cold]
    fn wide_class(&self, source: &Source<'_>, at: usize) -> Option<(usize, usize)> {
        let Source::Str(text) = source else { return None };
        let character = text.get(at..)?.chars().next()?;
        let (starts, _) = self.range_starts.as_chunks();
        let range = starts.partition_point(|&start| u32::from_le_bytes(start) <= character.into()) - 1;
        Some((self.range_classes.get(range).into(), character.len_utf8()))
    }

    #[inline]
    pub(super) fn accepts(&self, state: State) -> bool {
        self.yields.get(state.0) != 0
    }

    /// The terminal of an accepting state; nothing for a skip.
    #[inline]
    pub(super) fn terminal(&self, state: State) -> Option<Terminal> {
        Some(Terminal(self.yields.get(state.0) - 1)).filter(|&terminal| terminal != Terminal::EOF)
    }

    /// The effect of an accepting state, as an index of the effects.
    #[inline]
    pub(super) fn effect(&self, state: State) -> Option<(&Effects, usize)> {
        let effects = self.effects.as_ref()?;
        Some((effects, usize::from(self.effect_of.get(state.0)).checked_sub(1)?))
    }

    pub(super) fn successors(&self, state: State) -> impl Iterator<Item = State> + use<> {
        let nexts = self.row(state).iter().take(self.class_count).map(|&next| State(u16::from_le_bytes(next).into()));
        nexts.filter(|next| next.0 != 0)
    }

    /// Adds to `growth` what the states after `from` accept.
    pub(super) fn grow(&self, from: State, growth: &mut Growth) {
        const BOTTOM: usize = usize::MAX;
        // A stack threaded through the states: each names the one under it, and has 0 until it is reached.
        let mut under = vec![0; self.yields.0.len()];
        let (mut state, mut top) = (from, BOTTOM);
        loop {
            for next in self.successors(state) {
                let Some(link @ 0) = under.get_mut(next.0) else { continue };
                (*link, top) = (top, next.0);
            }
            let Some(&link) = under.get(top) else { return };
            (state, top) = (State(top), link);
            if self.accepts(state) {
                growth.add(self.terminal(state));
            }
        }
    }
}
