//! The table-driven lexer: longest match, scanner functions and modes, in linear time.
//!
//! It defines how text is cut into tokens. The lexer that the macro emits as code is a short cut for the common cases,
//! and hands everything else to this one.

mod dead_ends;
mod effects;
mod lexicon;
mod modes;
mod words;

pub use effects::{Effect, Effects, Scanner, Switch};
pub use lexicon::{Growth, Lexicon, Mode};
pub use words::{Keyword, KeywordHasher, Keywords, Run, short_token, skip_blanks, stands_at};

use crate::source::Source;
use crate::span::Span;
use crate::tables::Terminal;
use dead_ends::{DeadEnds, WORTH_RECORDING};
use lexicon::State;
use modes::Modes;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// One piece of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scanned {
    /// What it is.
    pub kind: ScannedKind,
    /// Where it is: on character boundaries, and empty only for `EOF`.
    pub span: Span,
}

/// The kinds of [`Scanned`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScannedKind {
    /// A token, or `EOF`.
    Token(Terminal),
    /// A `skip`, or a leading byte-order mark that no token matches.
    Skipped,
    /// Neither. The mode is unchanged, and lexing may go on after it.
    Fault(Fault),
}

/// Why text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// No lexeme begins with this character.
    BadCharacter,
    /// The span begins a lexeme, and the character after it cannot go on with that.
    Malformed,
    /// The input ends inside a lexeme, or its scanner gave `None`. The span runs from its start to the end of input.
    Unterminated,
    /// The scanner gave a length that is out of range or splits a character. The span is the match before it.
    BadLength,
    /// A `pop` with no mode open.
    NothingToPop,
    /// A `push` beyond the depth limit.
    TooDeep,
}

/// The state of lexing one input.
#[derive(Clone, Debug)]
pub struct Lexer<'input> {
    lexicon: &'static Lexicon,
    source: Source<'input>,
    max_depth: usize,
    modes: Modes,
    dead_ends: DeadEnds,
    unfinished: Option<(Mode, usize)>,
}

impl<'input> Lexer<'input> {
    /// A lexer in the default mode, which lets `max_depth` modes be open.
    #[inline]
    pub fn new(lexicon: &'static Lexicon, source: Source<'input>, max_depth: usize) -> Self {
        Lexer { lexicon, source, max_depth, modes: Modes::default(), dead_ends: DeadEnds::default(), unfinished: None }
    }

    /// The mode of the next [`scan`](Self::scan).
    #[inline]
    pub fn mode(&self) -> Mode {
        self.modes.current
    }

    /// Reads the piece that starts at `at`, and changes mode if it says so. The next piece starts at its end.
    #[inline(never)]
    pub fn scan(&mut self, at: usize) -> Scanned {
        let length = self.source.bytes().len();
        if at >= length {
            return Scanned { kind: ScannedKind::Token(Terminal::EOF), span: Span { start: length, end: length } };
        }
        let Some((state, end)) = self.longest_match(at) else { return self.unmatched(at) };
        let (terminal, span) = (self.lexicon.terminal(state), Span { start: at, end });
        match self.lexicon.effect(state) {
            Some((effects, effect)) => (effects.finish)(self, terminal, effect, span),
            None => Scanned { kind: terminal.map_or(ScannedKind::Skipped, ScannedKind::Token), span },
        }
    }

    /// Whether a run of the automaton has failed beyond `at`. Only [`scan`](Self::scan) can avoid repeating it.
    #[inline]
    pub fn has_failed_beyond(&self, at: usize) -> bool {
        at < self.dead_ends.horizon
    }

    /// The mode and start of the first piece scanned that more input could make longer.
    ///
    /// In `a /* b`, with `/` and `*` as tokens, that is the `/`, which could yet begin a comment.
    pub fn unfinished(&self) -> Option<(Mode, usize)> {
        self.unfinished
    }

    /// What the text from `at` to the end of input could become in `mode`, given at least one more character.
    #[cold]
    pub fn growth(&self, mode: Mode, at: usize) -> Growth {
        let (last, stop, longest) = self.run(mode, at);
        let mut growth = Growth::default();
        if stop == self.source.bytes().len() {
            self.lexicon.grow(last, &mut growth);
        }
        let Some((state, end)) = longest else { return growth };
        let Some((effects, effect)) = self.lexicon.effect(state) else { return growth };
        let mut trial = Lexer::new(self.lexicon, self.source, self.max_depth);
        if (effects.finish)(&mut trial, None, effect, Span { start: at, end }).kind
            == ScannedKind::Fault(Fault::Unterminated)
        {
            growth.add(self.lexicon.terminal(state));
        }
        growth
    }

    /// Runs the automaton as far as it goes, with no memo: its last state and offset, and the longest match.
    #[inline(never)]
    fn run(&self, mode: Mode, at: usize) -> (State, usize, Option<(State, usize)>) {
        let (mut here, mut longest) = ((self.lexicon.start(mode), at), None);
        while let Some(next) = self.lexicon.step(here.0, &self.source, here.1) {
            here = next;
            if self.lexicon.accepts(here.0) {
                longest = Some(here);
            }
        }
        (here.0, here.1, longest)
    }

    /// The accepting state and the end of the longest match at `start`.
    #[inline]
    fn longest_match(&mut self, start: usize) -> Option<(State, usize)> {
        let (lexicon, source) = (self.lexicon, self.source);
        let (mut state, mut at, mut longest) = (lexicon.start(self.mode()), start, None);
        let horizon = self.dead_ends.horizon;
        loop {
            // Short of the horizon, each step may meet a dead end.
            let loops = at >= horizon;
            let step = lexicon.leave(state, &source, &mut at, loops);
            if lexicon.accepts(state) {
                longest = Some((state, at));
            }
            match step {
                Some((next, end)) if end > horizon || !self.dead_ends.contains(next, at, end) => {
                    (state, at) = (next, end)
                }
                _ => break,
            }
        }
        if at == source.bytes().len() && lexicon.successors(state).next().is_some() {
            self.unfinished.get_or_insert((self.mode(), start));
        }
        let (state, end) = longest?;
        if at - end >= WORTH_RECORDING {
            self.record_dead_end(state, end, at);
        }
        longest
    }

    #[cold]
    fn record_dead_end(&mut self, mut state: State, mut at: usize, stop: usize) {
        self.dead_ends.forget_before(at);
        while at < stop {
            let Some((next, end)) = self.lexicon.step(state, &self.source, at) else { break };
            self.dead_ends.insert(next, at, end);
            (state, at) = (next, end);
        }
    }

    /// The piece at `start`, where nothing matches. It covers all that the automaton read, so none is read again.
    #[cold]
    fn unmatched(&self, start: usize) -> Scanned {
        let (bytes, (_, stop, _)) = (self.source.bytes(), self.run(self.mode(), start));
        let (kind, end) = if start == 0 && bytes.starts_with(BYTE_ORDER_MARK) {
            (ScannedKind::Skipped, BYTE_ORDER_MARK.len())
        } else if stop == bytes.len() {
            (ScannedKind::Fault(Fault::Unterminated), stop)
        } else if stop > start {
            (ScannedKind::Fault(Fault::Malformed), stop)
        } else {
            let end = (start + 1..bytes.len()).find(|&end| self.is_boundary(end));
            (ScannedKind::Fault(Fault::BadCharacter), end.unwrap_or(bytes.len()))
        };
        Scanned { kind, span: Span { start, end } }
    }

    fn is_boundary(&self, at: usize) -> bool {
        match self.source {
            Source::Str(text) => text.is_char_boundary(at),
            Source::Bytes(bytes) => at <= bytes.len(),
        }
    }
}
