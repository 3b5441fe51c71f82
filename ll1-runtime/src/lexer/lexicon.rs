//! The static description of a lexer: one automaton over character classes, with a start state for each mode.

use super::contextual::Context;
use super::effects::Effects;
use super::{ScannedKind, SkipName};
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
    /// A row for each state, with the next state for each class. State 0 is dead, and every other leads to a match.
    pub next: Cells,
    /// The states after the last row, where there are too many for a row each.
    pub trie: Option<Trie>,
    /// For each state: 0 if it accepts nothing, the number of its match, or `first_test` plus a row of `tests`.
    pub accepts: Cells,
    /// One more than the number of the last match.
    pub first_test: u16,
    /// For each state that tests the next character, a row of matches: one for each class, then one for no character.
    pub tests: Cells,
    /// For each match: its terminal, `first_skip` for a skip with no name, or more for a [`SkipName`].
    pub yields: Cells,
    /// One more than the last terminal.
    pub first_skip: u16,
    /// For each match: 0, or an index of `effects` plus 1. Empty where there are none.
    pub effect_of: Cells,
    /// The effects of the lexemes that have one, if any does.
    pub effects: Option<Effects>,
    /// What `#[contextual]` needs, unless it would change nothing.
    pub context: Option<Context>,
    /// The start state of each mode.
    pub starts: Cells,
}

/// The states within literals. Each has a few edges of its own, and otherwise goes on as a state with a row does.
#[derive(Debug)]
pub struct Trie {
    /// For each state: the state whose row it shares, and the end of its `edges`.
    states: &'static [[u8; 8]],
    /// A class, and the state that it leads to.
    edges: &'static [[u8; 8]],
    /// A pointer, so that other parsers do not link the code.
    next: fn(&Trie, &Lexicon, State, usize) -> State,
}

impl Trie {
    /// Both arrays hold pairs of little-endian `u32`s.
    pub const fn new(states: &'static [u8], edges: &'static [u8]) -> Trie {
        Trie { states: states.as_chunks().0, edges: edges.as_chunks().0, next: Trie::next }
    }

    fn next(&self, lexicon: &Lexicon, state: State, class: usize) -> State {
        let pair = |bytes: &[u8; 8]| {
            let both = u64::from_le_bytes(*bytes);
            (both as u32 as usize, (both >> 32) as usize)
        };
        let index = state.0 - (lexicon.state_count() - self.states.len());
        let (shared, end) = pair(&self.states[index]);
        let start = index.checked_sub(1).map_or(0, |before| pair(&self.states[before]).1);
        match self.edges[start..end].binary_search_by_key(&class, |edge| pair(edge).0) {
            Ok(edge) => State(pair(&self.edges[start + edge]).1),
            Err(_) => lexicon.next(State(shared), class),
        }
    }
}

/// A state of the automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct State(pub(super) usize);

/// A lexeme that matches some text, together with those that it beats on that text. It is never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Match(pub(super) u16);

impl Match {
    #[inline(always)]
    pub(super) fn new(cell: u16) -> Option<Match> {
        (cell != 0).then_some(Match(cell))
    }
}

impl Lexicon {
    /// Whether the cut of a text may depend on what the parser can read next.
    #[inline]
    pub fn is_contextual(&self) -> bool {
        self.context.is_some()
    }

    #[inline]
    pub(super) fn start(&self, mode: Mode) -> State {
        State(self.starts.get(mode.0.into()).into())
    }

    pub(super) fn state_count(&self) -> usize {
        self.accepts.0.len()
    }

    /// The state after a character of `class`.
    #[inline(never)]
    pub(super) fn next(&self, state: State, class: usize) -> State {
        match (self.row(state).get(class), &self.trie) {
            (Some(&cell), _) => State(u16::from_le_bytes(cell).into()),
            (None, Some(trie)) => (trie.next)(trie, self, state, class),
            (None, None) => State(0),
        }
    }

    /// Reads the character at `at`, if there is one and `state` takes it. Gives the new state and offset.
    #[inline(never)]
    pub(super) fn step(&self, state: State, source: &Source<'_>, at: usize) -> Option<(State, usize)> {
        let (class, width) = self.class_at(source, at)?;
        let next = self.next(state, class);
        (next.0 != 0).then_some((next, at + width))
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
        while let Some(&class) = classes.get(usize::from(*bytes.get(*at)?)) {
            let Some(&cell) = row.get(usize::from(class)) else { break };
            match usize::from(u16::from_le_bytes(cell)) {
                next if next == own => *at += 1,
                next => return (next != 0).then_some((State(next), *at + 1)),
            }
        }
        self.step(state, source, *at)
    }

    /// The row of `state`, and those after it. Empty for a state of the trie.
    #[inline(always)]
    fn row(&self, state: State) -> &'static [[u8; 2]] {
        self.next.0.get(state.0.saturating_mul(self.class_count)..).unwrap_or_default()
    }

    /// The class and width of the character at `at`.
    #[inline(never)]
    fn class_at(&self, source: &Source<'_>, at: usize) -> Option<(usize, usize)> {
        if let Some(&class) = self.byte_classes.get(usize::from(*source.bytes().get(at)?)) {
            return Some((class.into(), 1));
        }
        let Source::Str(text) = source else { return None };
        let character = text.get(at..)?.chars().next()?;
        let (starts, _) = self.range_starts.as_chunks();
        let range = starts.partition_point(|&start| u32::from_le_bytes(start) <= character.into()) - 1;
        Some((self.range_classes.get(range).into(), character.len_utf8()))
    }

    /// Whether what `state` matches depends on the next character.
    #[inline(always)]
    pub(super) fn is_test(&self, state: State) -> bool {
        self.accepts.get(state.0) >= self.first_test
    }

    /// What matches where the automaton is in `state` at offset `at`.
    #[inline(always)]
    pub(super) fn matched(&self, state: State, source: &Source<'_>, at: usize) -> Option<Match> {
        if !self.is_test(state) {
            return Match::new(self.accepts.get(state.0));
        }
        self.matched_before(state, self.class_at(source, at).map_or(self.class_count, |(class, _)| class))
    }

    /// What `state` matches in front of a character of `class`.
    #[inline(never)]
    pub(super) fn matched_before(&self, state: State, class: usize) -> Option<Match> {
        let cell = self.accepts.get(state.0);
        let test = |row: u16| self.tests.get(usize::from(row) * (self.class_count + 1) + class);
        Match::new(cell.checked_sub(self.first_test).map_or(cell, test))
    }

    #[inline(always)]
    pub(super) fn kind(&self, found: Match) -> ScannedKind {
        let cell = self.yields.get(found.0.into());
        match cell.checked_sub(self.first_skip) {
            None => ScannedKind::Token(Terminal(cell)),
            Some(skip) => ScannedKind::Skipped(skip.checked_sub(1).map(SkipName)),
        }
    }

    /// The effect of a match, as an index of the effects.
    #[inline]
    pub(super) fn effect(&self, found: Match) -> Option<(&Effects, usize)> {
        let effects = self.effects.as_ref()?;
        Some((effects, usize::from(self.effect_of.get(found.0.into())).checked_sub(1)?))
    }

    /// The best of the lexemes that `found` beats. Only a contextual lexer knows any.
    #[inline]
    pub(super) fn runner_up(&self, found: Match) -> Option<Match> {
        Match::new(self.context.as_ref()?.runners_up.get(found.0.into()))
    }
}
