//! The table-driven lexer: longest match, scanner functions, modes and context, in linear time.
//!
//! It defines how text is cut into tokens. The lexer that the macro emits as code is a short cut for the common cases,
//! and hands everything else to this one.

mod contextual;
mod dead_ends;
mod effects;
mod emitted;
mod growth;
mod lexicon;
mod modes;
mod outlook;
mod words;

use alloc::boxed::Box;
use core::any::Any;

pub use contextual::{Context, Wanted};
pub use effects::{Effect, Effects, Entry, Scanner};
pub use emitted::{Place, Reading, Scan, may_split_word};
pub use growth::{Attempt, Growth};
pub use lexicon::{Lexicon, Mode, Trie};
pub use modes::Mark;
pub use words::{FirstBytes, Keyword, KeywordHasher, Keywords, RaggedRun, Run, skip_blanks, stands_at};

use crate::source::Source;
use crate::span::Span;
use crate::tables::Terminal;
use dead_ends::{DeadEnds, WORTH_RECORDING};
use lexicon::{Match, State};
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
    /// A `skip` with its name, if it has one; or a leading byte-order mark that no token matches.
    Skipped(Option<SkipName>),
    /// Neither. The mode is unchanged, and lexing may go on after it.
    Fault(Fault),
}

/// The name of a skip. Names are numbered from 0, in the order of their first declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SkipName(pub u16);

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
#[derive(Debug)]
pub struct Lexer<'input> {
    lexicon: &'static Lexicon,
    source: Source<'input>,
    max_depth: usize,
    modes: Modes,
    dead_ends: DeadEnds,
    /// The `Outlooks` of a contextual lexer. With their type hidden, other parsers link no code to drop them.
    outlooks: Option<Box<dyn Any + Send + Sync>>,
    unfinished: Option<(Mode, usize)>,
    attempt: Option<Attempt>,
}

/// How far the automaton got from some offset.
struct Reach {
    /// Its last state.
    state: State,
    /// The offset there.
    stop: usize,
    /// The longest match on the way, and its end.
    longest: Option<(Match, usize)>,
}

impl<'input> Lexer<'input> {
    /// A lexer in the default mode, which lets `max_depth` modes be open.
    #[inline]
    pub fn new(lexicon: &'static Lexicon, source: Source<'input>, max_depth: usize) -> Self {
        let (modes, dead_ends) = Default::default();
        Lexer { lexicon, source, max_depth, modes, dead_ends, outlooks: None, unfinished: None, attempt: None }
    }

    /// The input.
    #[inline(always)]
    pub fn bytes(&self) -> &'input [u8] {
        self.source.bytes()
    }

    /// Reads the piece that starts at `start`, and changes mode if it says so. The next piece starts at its end.
    #[inline(never)]
    pub fn scan(&mut self, start: usize) -> Scanned {
        let length = self.source.bytes().len();
        if start >= length {
            return Scanned { kind: ScannedKind::Token(Terminal::EOF), span: Span { start: length, end: length } };
        }
        let Reach { state, stop, longest } = self.run_with_memo(start);
        if stop == length && self.lexicon.can_grow(state) {
            self.unfinished.get_or_insert((self.mode(), start));
        }
        let Some((found, end)) = longest else { return self.unmatched(start) };
        if end < stop {
            self.fall_back(Span { start, end }, stop);
        }
        self.piece(found, Span { start, end })
    }

    /// Whether a run of the automaton has failed beyond `at`. Only the table lexer can avoid repeating it.
    #[inline]
    pub fn has_failed_beyond(&self, at: usize) -> bool {
        at < self.dead_ends.horizon
    }

    /// The piece for a match, once its effect has run.
    #[inline]
    fn piece(&mut self, found: Match, span: Span) -> Scanned {
        let kind = self.lexicon.kind(found);
        match self.lexicon.effect(found) {
            Some((effects, effect)) => (effects.finish)(self, kind, effect, span),
            None => Scanned { kind, span },
        }
    }

    /// Runs the automaton as far as it goes.
    #[inline(never)]
    fn run(&self, mode: Mode, start: usize) -> Reach {
        let mut reach = Reach { state: self.lexicon.start(mode), stop: start, longest: None };
        while let Some((state, stop)) = self.lexicon.step(reach.state, &self.source, reach.stop) {
            let found = self.lexicon.matched(state, &self.source, stop);
            reach = Reach { state, stop, longest: found.map(|found| (found, stop)).or(reach.longest) };
        }
        reach
    }

    /// Runs the automaton as far as it goes, or to a known dead end.
    #[inline(always)]
    fn run_with_memo(&self, start: usize) -> Reach {
        let (lexicon, source) = (self.lexicon, self.source);
        let (mut state, mut at, mut longest) = (lexicon.start(self.mode()), start, None);
        let horizon = self.dead_ends.horizon;
        loop {
            // Short of the horizon each step may meet a dead end, and at a test each may change the match.
            let loops = at >= horizon && !lexicon.is_test(state);
            let step = lexicon.leave(state, &source, &mut at, loops);
            if let Some(found) = lexicon.matched(state, &source, at) {
                longest = Some((found, at));
            }
            match step {
                Some((next, end)) if end > horizon || !self.dead_ends.contains(next, at, end) => {
                    (state, at) = (next, end)
                }
                _ => return Reach { state, stop: at, longest },
            }
        }
    }

    /// Notes that a run went on from the match at `span` to `stop`, and found no other.
    #[cold]
    fn fall_back(&mut self, span: Span, stop: usize) {
        self.note_attempt(Span { start: span.start, end: stop });
        if stop - span.end < WORTH_RECORDING {
            return;
        }
        self.dead_ends.forget_before(span.end);
        let (mut state, mut at) = (self.lexicon.start(self.mode()), span.start);
        while at < stop {
            let Some((next, end)) = self.lexicon.step(state, &self.source, at) else { break };
            if end > span.end {
                self.dead_ends.insert(next, at, end);
            }
            (state, at) = (next, end);
        }
    }

    /// The piece at `start`, where nothing matches. It covers all that the automaton read, so none is read again.
    #[cold]
    fn unmatched(&self, start: usize) -> Scanned {
        let (bytes, stop) = (self.source.bytes(), self.run(self.mode(), start).stop);
        let (kind, end) = if self.is_byte_order_mark(start) {
            (ScannedKind::Skipped(None), BYTE_ORDER_MARK.len())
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

    fn is_byte_order_mark(&self, at: usize) -> bool {
        at == 0 && self.source.bytes().starts_with(BYTE_ORDER_MARK)
    }

    fn is_boundary(&self, at: usize) -> bool {
        match self.source {
            Source::Str(text) => text.is_char_boundary(at),
            Source::Bytes(bytes) => at <= bytes.len(),
        }
    }
}
