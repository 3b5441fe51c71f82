//! The tokens of an input, cut from its text as far as the parser or recovery has looked.
//!
//! A *word* is a token that the parser is shown: any but skipped text. In a `#[contextual]` grammar the words up to the
//! parser's place are cut for the stacks that read them. Those beyond are cut as if any terminal could come, and serve
//! only to skip by and to measure how far a repair gets; they are cut again after it.

use alloc::vec::Vec;

use super::Language;
use super::token::{Packed, Role, Share, Token, Tokens, narrow};
use crate::lexer::{Attempt, Fault, Lexer, Mark, Scan, Scanned, ScannedKind, Wanted};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Setup, Tables, Terminal};

#[derive(Clone, Copy)]
pub(super) struct Word {
    /// Which token it is.
    pub(super) token: u32,
    pub(super) terminal: Terminal,
}

/// A place in the text that scanning can go on from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Cursor {
    pub(super) offset: usize,
    modes: Mark,
}

pub(super) struct Input<'a> {
    pub(super) tables: &'a Tables,
    pub(super) source: Option<Source<'a>>,
    pub(super) tokens: Tokens,
    /// The words that recovery has looked at. Sound input needs none.
    pub(super) words: Vec<Word>,
    pub(super) is_contextual: bool,
    /// There is none if the tokens were all there from the start.
    pub(super) lexer: Option<Lexer<'a>>,
    scan: Scan,
    /// Where the tokens end.
    end: Cursor,
    /// Each place where the modes changed.
    switches: Vec<Cursor>,
    /// Each attempt that got further than all before it.
    attempts: Vec<Attempt>,
}

impl<'a> Input<'a> {
    pub(super) fn text(language: Language, source: Source<'a>, setup: Setup) -> Self {
        let mut input = Input::cut_already(language.tables, Tokens::default(), setup);
        (input.source, input.is_contextual) = (Some(source), language.lexicon.is_contextual());
        input.lexer = Some(Lexer::new(language.lexicon, source, setup.max_depth));
        input
    }

    pub(super) fn cut_already(tables: &'a Tables, tokens: Tokens, setup: Setup) -> Self {
        Input {
            tables,
            source: None,
            words: Vec::new(),
            tokens,
            is_contextual: false,
            lexer: None,
            scan: setup.scan,
            end: Cursor::default(),
            switches: Vec::new(),
            attempts: Vec::new(),
        }
    }

    /// How much of the input lies before `token`.
    pub(super) fn share_before(&self, token: usize) -> Share {
        let all = self.source.map_or(self.tokens.start(self.tokens.list.len()), |source| source.bytes().len());
        Share { done: self.tokens.start(token), all }
    }

    /// Makes room for the tokens that are yet to be cut.
    pub(super) fn make_room(&mut self) {
        self.share_before(self.tokens.list.len()).make_room(&mut self.tokens.list);
    }

    /// The lesser of `count` and the number of words. That many have then been cut.
    #[inline]
    pub(super) fn clamp(&mut self, count: usize) -> usize {
        if self.words.len() < count {
            self.cut(count, &mut |_| true);
        }
        count.min(self.words.len())
    }

    /// Whether there is a word at `at`. It has then been cut.
    #[inline]
    pub(super) fn has(&mut self, at: usize) -> bool {
        self.clamp(at + 1) > at
    }

    /// Whether the last word is before `at`.
    #[inline]
    pub(super) fn ends_before(&self, at: usize) -> bool {
        at >= self.words.len() && self.words.last().is_some_and(|last| last.terminal == Terminal::EOF)
    }

    #[inline]
    pub(super) fn word(&self, at: usize) -> Token {
        self.tokens.get(self.words[at].token as usize)
    }

    /// How many tokens there are up to the end of the first `count` words.
    pub(super) fn end_of_words(&self, count: usize) -> usize {
        self.words[..count].last().map_or(0, |last| last.token as usize + 1)
    }

    pub(super) fn set_role(&mut self, at: usize, role: Role) {
        self.tokens.list[self.words[at].token as usize].role = role;
    }

    /// Adds to the words until there are `count`, or the input ends.
    pub(super) fn cut(&mut self, count: usize, wanted: Wanted<'_>) {
        let (mut next, mut has_ended) = (self.end_of_words(self.words.len()), self.ends_before(self.words.len()));
        while self.words.len() < count && !has_ended {
            let word = self.word_from(next, wanted);
            self.words.push(word);
            (next, has_ended) = (word.token as usize + 1, word.terminal == Terminal::EOF);
        }
    }

    /// The first token from `at` on that the parser is to be shown. It is cut now, if it has not been.
    #[inline(always)]
    pub(super) fn word_from(&mut self, mut at: usize, wanted: Wanted<'_>) -> Word {
        loop {
            let token;
            (at, token) = match self.tokens.list.get(at) {
                Some(&token) => (at, token),
                None => self.cut_token(wanted),
            };
            if token.is_significant() {
                return Word { token: narrow(at), terminal: token.terminal };
            }
            at += 1;
        }
    }

    /// Adds the next token, and gives its position. Any text that the lexer passes over gets a token in front of it.
    #[inline(always)]
    fn cut_token(&mut self, wanted: Wanted<'_>) -> (usize, Packed) {
        let lexer = self.lexer.as_mut().expect("tokens that were cut already end in `EOF`");
        let (start, piece) = (self.end.offset, (self.scan)(lexer, self.end.offset, wanted));
        if let Some(attempt) = lexer.furthest_attempt().filter(|attempt| attempt.span.start >= start) {
            let is_further = self.attempts.last().is_none_or(|last| last.span.end < attempt.span.end);
            self.attempts.extend(is_further.then_some(attempt));
        }
        if lexer.mark() != self.end.modes {
            self.end.modes = lexer.mark();
            self.switches.push(Cursor { offset: piece.span.end, ..self.end });
        }
        if start < piece.span.start {
            self.tokens.list.push(Packed::gap(piece.span.start));
        }
        let (at, Token { span, terminal, role }) = (self.tokens.list.len(), Token::new(self.tables, piece));
        let token = Packed::new(span.end, terminal, role);
        self.tokens.list.push(token);
        self.end.offset = span.end;
        if let Role::Bad(fault) = role {
            self.pass_fault(fault);
        }
        (at, token)
    }

    /// Takes in the text that belongs to the `fault` just cut. A run of bad characters is one token.
    #[cold]
    fn pass_fault(&mut self, fault: Fault) {
        let (Some(lexer), Some(last)) = (&mut self.lexer, self.tokens.list.last_mut()) else { return };
        let (end, terminal) = (&mut self.end.offset, last.terminal);
        if fault == Fault::BadCharacter {
            while let Scanned { kind: ScannedKind::Fault(Fault::BadCharacter), span } = lexer.scan(*end) {
                *end = span.end;
            }
            lexer.rewind(self.end.modes, *end);
            *last = Packed::new(*end, terminal, last.role);
        } else if fault == Fault::TooDeep && *end < lexer.bytes().len() {
            // The lexer has lost track of its modes, so all that it said of the rest would be noise.
            *end = lexer.bytes().len();
            self.tokens.list.push(Packed::new(*end, terminal, Role::Junk));
        }
    }

    /// The place at `offset`, which is between two tokens.
    pub(super) fn cursor(&self, offset: usize) -> Cursor {
        let switches = &self.switches[..self.switches.partition_point(|switch| switch.offset <= offset)];
        Cursor { offset, modes: switches.last().map_or(Mark::default(), |switch| switch.modes) }
    }

    /// The place after the word before `at`.
    pub(super) fn cursor_before(&self, at: usize) -> Cursor {
        self.cursor(at.checked_sub(1).map_or(0, |before| self.word(before).span.end))
    }

    /// Runs `look` with the lexer at `cursor`, and then puts it back.
    fn detour<T>(&mut self, cursor: Cursor, look: impl FnOnce(&mut Lexer<'a>) -> T) -> Option<T> {
        let lexer = self.lexer.as_mut()?;
        lexer.rewind(cursor.modes, usize::MAX);
        let seen = look(lexer);
        lexer.rewind(self.end.modes, self.end.offset);
        Some(seen)
    }

    /// The word at `cursor` where the `wanted` terminals can come, and the place after it. It is not kept.
    pub(super) fn try_cut(&mut self, mut cursor: Cursor, wanted: Wanted<'_>) -> Option<(Token, Cursor)> {
        let (tables, scan) = (self.tables, self.scan);
        self.detour(cursor, |lexer| {
            loop {
                let token = Token::new(tables, scan(lexer, cursor.offset, wanted));
                cursor = Cursor { offset: token.span.end, modes: lexer.mark() };
                if token.role != Role::Skipped {
                    return (token, cursor);
                }
            }
        })
    }

    /// What opened the mode that the text at `offset` is in.
    pub(super) fn mode_at(&mut self, offset: usize) -> Option<(Option<Terminal>, Span)> {
        self.detour(self.cursor(offset), |lexer| lexer.opener())?
    }

    /// The attempt that got furthest of those that start by `offset`.
    pub(super) fn attempt_by(&self, offset: usize) -> Option<Attempt> {
        self.attempts[..self.attempts.partition_point(|attempt| attempt.span.start <= offset)].last().copied()
    }

    /// The first word that starts at `offset` or later.
    pub(super) fn word_at(&self, offset: usize) -> usize {
        self.words.partition_point(|word| self.tokens.start(word.token as usize) < offset)
    }

    /// Forgets the tokens from `offset` on, so that the text there is cut again.
    pub(super) fn cut_back(&mut self, offset: usize) {
        self.words.truncate(self.word_at(offset));
        self.end = self.cursor(offset);
        let list = &mut self.tokens.list;
        list.truncate(list.partition_point(|token| token.end() <= offset && token.terminal != Terminal::EOF));
        self.switches.truncate(self.switches.partition_point(|switch| switch.offset <= offset));
        self.attempts.truncate(self.attempts.partition_point(|attempt| attempt.span.start < offset));
        if let Some(lexer) = &mut self.lexer {
            lexer.rewind(self.end.modes, offset);
        }
    }

    /// Undoes all edits from the token `at` on, by having the text there cut again.
    pub(super) fn undo_edits(&mut self, at: usize) {
        self.cut_back(self.tokens.start(at));
        self.tokens.list.truncate(at);
    }

    /// Has the text cut again from the word `at` on, unless that word is an error that was let through.
    pub(super) fn cut_again(&mut self, at: usize) {
        let is_let_through = self.words.get(at).is_some_and(|_| self.word(at).role == Role::Illegal);
        self.cut_back(self.cursor_before(at + usize::from(is_let_through)).offset);
    }

    /// Makes `token` the last word, in place of whatever was cut from its start on.
    pub(super) fn replace_rest(&mut self, token: Token) {
        self.cut_back(token.span.start);
        self.tokens.push(token);
        self.words.push(Word { token: narrow(self.tokens.list.len() - 1), terminal: token.terminal });
        self.end.offset = token.span.end;
    }

    /// Makes all from the word `at` to the end of input one word, unless that word is `EOF`.
    pub(super) fn merge_rest(&mut self, at: usize) {
        let first = self.words[at];
        if first.terminal == Terminal::EOF {
            return;
        }
        let end = self.share_before(0).all;
        self.tokens.list.truncate(first.token as usize);
        self.tokens.list.push(Packed::new(end, first.terminal, Role::Read));
        self.tokens.list.push(Packed::new(end, Terminal::EOF, Role::Read));
        self.words.truncate(at + 1);
        self.words.push(Word { token: first.token + 1, terminal: Terminal::EOF });
    }
}
