//! All the matches at one offset, with a memo that keeps a contextual lexer linear.
//!
//! A token such as `[^\n]+` matches from every offset to the end of the line, and is mostly not wanted. What a run
//! finds does not depend on what is wanted, so a long run leaves it at each block of the input that it enters. A later
//! run that enters the block in the same state stops there, and takes the rest from the memo.

use alloc::vec::Vec;

use super::dead_ends::WORTH_RECORDING;
use super::growth::Growth;
use super::lexicon::{Lexicon, Match, State};
use super::{Lexer, ScannedKind};
use crate::source::Source;

/// The bytes in a block.
const BLOCK: usize = 16;

/// What one run of the automaton finds.
#[derive(Clone, Debug, Default)]
pub(super) struct Outlook {
    /// Each match with its last end, longest first. An end that splits a word within a longer token is left out.
    pub(super) ends: Vec<(Match, usize)>,
    /// The end of the longest match that is a token, or 0.
    token_end: usize,
    /// The last state.
    pub(super) state: State,
    /// The offset there.
    pub(super) stop: usize,
}

/// That a recorded run entered a block.
#[derive(Clone, Copy, Debug)]
struct Entrance {
    state: State,
    outlook: usize,
    /// The entrance to the same block that was recorded before this one.
    earlier: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Outlooks {
    recorded: Vec<Outlook>,
    entrances: Vec<Entrance>,
    /// The latest entrance to each block from `first_block` on.
    blocks: Vec<Option<u32>>,
    first_block: usize,
    /// The growth of the states that runs have stopped in.
    growths: Vec<(State, Growth)>,
    /// The run at hand: its outlook, the first and last end of each stretch of one match, and the blocks it entered.
    current: Outlook,
    stretches: Vec<(Match, usize, usize)>,
    entered: Vec<(State, usize)>,
}

impl Outlooks {
    /// The outlook from `start`.
    pub(super) fn survey(&mut self, lexer: &mut Lexer<'_>, start: usize) -> &Outlook {
        if !lexer.has_failed_beyond(start) || start / BLOCK < self.first_block {
            self.recorded.clear();
            self.entrances.clear();
            self.blocks.clear();
            self.first_block = start / BLOCK;
        }
        let read_to = self.run(lexer, start);
        self.add_stretches(lexer);
        if read_to - start >= WORTH_RECORDING {
            self.record();
            lexer.dead_ends.horizon = lexer.dead_ends.horizon.max(self.current.stop);
        }
        &self.current
    }

    /// Runs to the end, or to where the memo knows the rest, and gives that offset.
    fn run(&mut self, lexer: &Lexer<'_>, start: usize) -> usize {
        let (lexicon, source) = (lexer.lexicon, &lexer.source);
        let (mut state, mut at) = (lexicon.start(lexer.mode()), start);
        self.stretches.clear();
        self.entered.clear();
        self.current.ends.clear();
        while let Some((next, end)) = lexicon.leave(state, source, &mut at, false) {
            if at / BLOCK != end / BLOCK {
                if let Some(known) = self.known(next, end / BLOCK) {
                    let (known, current) = (&self.recorded[known], &mut self.current);
                    current.ends.extend(known.ends.iter().take_while(|later| later.1 >= end));
                    current.token_end = if known.token_end >= end { known.token_end } else { 0 };
                    (current.state, current.stop) = (known.state, known.stop);
                    return end;
                }
                self.entered.push((next, end / BLOCK));
            }
            match (lexicon.matched(next, source, end), self.stretches.last_mut()) {
                (Some(found), Some(last)) if (last.0, last.2) == (found, at) => last.2 = end,
                (Some(found), _) => self.stretches.push((found, end, end)),
                (None, _) => {}
            }
            (state, at) = (next, end);
        }
        (self.current.state, self.current.stop, self.current.token_end) = (state, at, 0);
        at
    }

    /// Adds to the outlook what the run found itself.
    fn add_stretches(&mut self, lexer: &Lexer<'_>) {
        let Outlook { ends, token_end, .. } = &mut self.current;
        for &(found, first, last) in self.stretches.iter().rev() {
            if let ScannedKind::Token(_) = lexer.lexicon.kind(found) {
                *token_end = last.max(*token_end);
            }
            if ends.iter().all(|later| later.0 != found) {
                let counts = |&end: &usize| end >= *token_end || is_word_boundary(lexer.source, end);
                ends.extend((first..=last).rfind(counts).map(|end| (found, end)));
            }
        }
    }

    fn known(&self, state: State, block: usize) -> Option<usize> {
        let mut entrance = self.entrances[(*self.blocks.get(block - self.first_block)?)? as usize];
        while entrance.state != state {
            entrance = self.entrances[entrance.earlier? as usize];
        }
        Some(entrance.outlook)
    }

    fn record(&mut self) {
        for &(state, block) in &self.entered {
            let block = block - self.first_block;
            self.blocks.resize(self.blocks.len().max(block + 1), None);
            let earlier = self.blocks[block].replace(self.entrances.len() as u32);
            self.entrances.push(Entrance { state, outlook: self.recorded.len(), earlier });
        }
        self.recorded.push(self.current.clone());
    }

    /// [`Lexicon::growth`], worked out once for each state.
    pub(super) fn growth(&mut self, lexicon: &Lexicon, state: State) -> &Growth {
        let known = self.growths.iter().position(|known| known.0 == state).unwrap_or_else(|| {
            self.growths.push((state, lexicon.growth(state)));
            self.growths.len() - 1
        });
        &self.growths[known].1
    }
}

/// Whether `at` lies between two characters that are not both letters, digits or `_`.
fn is_word_boundary(source: Source<'_>, at: usize) -> bool {
    match source {
        Source::Str(text) => text.split_at_checked(at).is_some_and(|(before, after)| {
            let is_word = |character: char| character.is_alphanumeric() || character == '_';
            !(before.ends_with(is_word) && after.starts_with(is_word))
        }),
        Source::Bytes(bytes) => {
            let is_word = |at| bytes.get(at).is_some_and(|&byte: &u8| byte.is_ascii_alphanumeric() || byte == b'_');
            !(is_word(at - 1) && is_word(at))
        }
    }
}
