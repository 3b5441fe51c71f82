//! Parsing on from a kept stack, over many words at a time.

use crate::interpreter::input::{Cursor, Input};
use crate::interpreter::predict::{Predictor, Stack};
use crate::tables::Terminal;

/// A parse that has got as far as the word `next`.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// The stack before that word, unless the parse has failed.
    pub(super) stack: Stack,
    pub(super) next: usize,
    /// Whether it cannot read that word.
    pub(super) has_failed: bool,
    /// In a trial that cuts the text for itself, where it is. `next` is then the first word that ends after that.
    pub(super) cursor: Option<Cursor>,
}

impl Progress {
    /// A parse that cuts no text of its own, and adds to the words where it runs out of them.
    pub(super) fn new(stack: Stack, next: usize) -> Self {
        Progress { stack, next, has_failed: false, cursor: None }
    }

    /// A trial, which leaves the words as they would be cut without it.
    pub(super) fn trial(stack: Stack, next: usize, input: &Input<'_>) -> Self {
        Progress { cursor: input.is_contextual.then(|| input.cursor_before(next)), ..Progress::new(stack, next) }
    }

    /// Whether it has neither failed nor read the whole input.
    #[inline]
    pub(super) fn is_live(&self, input: &Input<'_>) -> bool {
        !self.has_failed && !input.ends_before(self.next)
    }

    /// Reads up to the word `horizon`, or as far as it can.
    pub(super) fn advance(&mut self, predictor: &mut Predictor<'_>, input: &mut Input<'_>, horizon: usize) {
        if self.next >= horizon || !self.is_live(input) {
            return;
        }
        if input.is_contextual {
            return self.advance_in_context(predictor, input, horizon);
        }
        let horizon = input.clamp(horizon);
        let terminals = input.words[self.next..horizon].iter().map(|word| word.terminal);
        match predictor.read_all(self.stack, terminals) {
            Ok(stack) => (self.stack, self.next) = (stack, horizon),
            Err(read) => (self.next, self.has_failed) = (self.next + read, true),
        }
    }

    fn advance_in_context(&mut self, predictor: &mut Predictor<'_>, input: &mut Input<'_>, horizon: usize) {
        let kept = predictor.newest();
        while self.next < horizon && self.is_live(input) {
            let stack = self.stack;
            let wanted = &mut |terminal| predictor.can_read(stack, terminal);
            let Some((token, after)) = self.cursor.and_then(|cursor| input.try_cut(cursor, wanted)) else {
                input.cut(self.next + 1, wanted);
                self.read(predictor, input.words[self.next].terminal, kept);
                self.next += usize::from(!self.has_failed);
                continue;
            };
            self.read(predictor, token.terminal, kept);
            let offset = if self.has_failed { token.span.start } else { after.offset };
            let has_accepted = !self.has_failed && token.terminal == Terminal::EOF;
            while input.has(self.next) && input.word(self.next).span.end <= offset {
                if input.words[self.next].terminal == Terminal::EOF && !has_accepted {
                    break;
                }
                self.next += 1;
            }
            self.cursor = Some(after);
        }
    }

    fn read(&mut self, predictor: &mut Predictor<'_>, terminal: Terminal, kept: Stack) {
        match predictor.read_over(self.stack, terminal, kept) {
            Some(stack) => self.stack = stack,
            None => self.has_failed = true,
        }
    }
}
