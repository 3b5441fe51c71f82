//! Choosing the edit for one error: candidates race over the input that follows, and the one that gets furthest wins.
//!
//! The winner's way is then parsed with no error, so all races together take time linear in the input.

use alloc::vec::Vec;
use core::iter::once;

use crate::interpreter::predict::{Predictor, Stack};
use crate::interpreter::token::{Role, Token};
use crate::source::Source;
use crate::tables::Terminal;

/// How many tokens before an error a one-token repair may lie: a lost `if` shows only at its `then`.
pub(super) const LOOK_BACK: usize = 32;

/// How many tokens past the error the first lap of a race goes. Each lap is this many times as long as the last.
const LAP: usize = 4;

/// An edit that gets this many tokens past the error has mended it.
const FAR: usize = 16;

/// How many places to resynchronise at are compared, and how many frames are tried for each token.
const PLACES: usize = 8;
const FRAMES: usize = 3;

/// How far a run of left-out tokens may reach to either side of the error.
const CUT: usize = 4;

/// Leaves out the tokens `at..resume`, and puts something in their place.
#[derive(Clone, Copy)]
pub(super) struct Edit {
    pub(super) at: usize,
    pub(super) resume: usize,
    pub(super) filling: Filling,
}

#[derive(Clone, Copy)]
pub(super) enum Filling {
    Nothing,
    Token(Terminal, Role),
    /// The shortest way to finish all frames above `frame`, and `steps` more steps.
    Forced {
        frame: Stack,
        steps: usize,
    },
}

/// An edit, with the first token that the parser did not read after it.
#[derive(Clone, Copy)]
struct Run {
    edit: Edit,
    reached: usize,
}

pub(super) struct Search<'a, 't> {
    pub(super) predictor: &'a mut Predictor<'t>,
    pub(super) input: &'a [Token],
    pub(super) source: Option<Source<'a>>,
    /// The token that cannot be read.
    pub(super) error: usize,
    /// The stack before each token that may be edited. The last is that of `error`.
    pub(super) history: &'a [Stack],
}

impl Search<'_, '_> {
    /// The best edit. After it the parser gets past the error.
    pub(super) fn best(&mut self) -> Edit {
        let candidates = self.one_token_edits();
        let small = self.race(candidates).filter(|&run| self.convinces(run));
        let best = match small {
            Some(run) if run.reached >= self.input.len().min(self.error + FAR) => run,
            _ => {
                let candidates = self.resynchronisations(small);
                self.race(candidates).expect("the end of input is always a place to resynchronise at")
            }
        };
        self.judge(best)
    }

    /// The edits of one token that get past the error, likeliest first.
    fn one_token_edits(&mut self) -> Vec<Edit> {
        let mut edits = Vec::new();
        for at in (self.error + 1 - self.history.len()..=self.error).rev() {
            let fillings = self.insertions(at);
            edits.extend(fillings.iter().map(|&filling| Edit { at, resume: at, filling }));
            if at + 1 < self.input.len() {
                let replacements = once(Filling::Nothing).chain(fillings);
                edits.extend(replacements.map(|filling| Edit { at, resume: at + 1, filling }));
            }
        }
        edits.retain(|&edit| self.run(edit, self.error + 1).0 > self.error);
        edits
    }

    /// The terminals that could be read before the token `at`.
    fn insertions(&mut self, at: usize) -> Vec<Filling> {
        let stack = self.stack_before(at);
        let terminals = (1..self.predictor.tables.bad_text().0).map(Terminal);
        let readable =
            terminals.filter(|&terminal| self.predictor.attempt(|predictor| predictor.read(stack, terminal).is_some()));
        readable.map(|terminal| Filling::Token(terminal, Role::Guessed)).collect()
    }

    /// `small`, and the first few ways to skip tokens and finish rules so that parsing goes on.
    ///
    /// None skips the token at which the first of them fails, since that may be another error. Nor does any skip much
    /// of what `small` reads, which may hold the cause of that error.
    fn resynchronisations(&mut self, small: Option<Run>) -> Vec<Edit> {
        let mut edits: Vec<Edit> = small.iter().map(|run| run.edit).collect();
        let mut limit = small.map_or(self.input.len(), |run| run.reached);
        let furthest = if small.is_some() { self.end_of_cut() } else { self.input.len() };
        let mut resume = self.error;
        while resume < limit && resume <= furthest && edits.len() < PLACES {
            for filling in self.anchors(self.input[resume].terminal) {
                let edit = Edit { at: self.error, resume, filling };
                let reached = self.run(edit, resume + FAR).0;
                if self.convinces(Run { edit, reached }) {
                    limit = if edits.is_empty() { reached } else { limit };
                    edits.push(edit);
                }
            }
            resume += 1;
        }
        if limit < self.input.len() {
            self.add_cuts(&mut edits, limit);
        }
        edits
    }

    /// Adds the ways to leave out a few tokens around the error, where the first of them happened to parse.
    ///
    /// Those may have led into a rule that the rest of the input does not belong to, and errors would follow to its end.
    fn add_cuts(&mut self, edits: &mut Vec<Edit>, limit: usize) {
        let end = limit.min(self.end_of_cut() + 1);
        for back in 1..self.history.len().min(CUT + 1) {
            for resume in self.error..end {
                let edit = Edit { at: self.error - back, resume, filling: Filling::Nothing };
                if self.run(edit, limit + 1).0 > limit {
                    edits.push(edit);
                }
            }
        }
    }

    /// Where a short run of tokens from the error on must end: soon, and within its line.
    fn end_of_cut(&self) -> usize {
        let most = (self.error + CUT).min(self.input.len() - 1);
        (self.error + 1..most).find(|&token| self.breaks_line(token - 1, token)).unwrap_or(most)
    }

    /// Whether the token `to` starts on a later line than the token `from`.
    fn breaks_line(&self, from: usize, to: usize) -> bool {
        let between = self.input[from].span.start..self.input[to].span.start;
        self.source.is_some_and(|source| source.bytes()[between].iter().any(|byte| matches!(byte, b'\n' | b'\r')))
    }

    /// The nearest ways to get from the error to a state that reads `terminal`.
    fn anchors(&mut self, terminal: Terminal) -> Vec<Filling> {
        let (mut stack, mut fillings) = (self.stack_before(self.error), Vec::new());
        if terminal == Terminal::EOF {
            fillings.push(Filling::Forced { frame: Stack::EMPTY, steps: 0 });
        } else if terminal != self.predictor.tables.bad_text() {
            while fillings.len() < FRAMES {
                let Some((frame, steps)) = self.predictor.anchor(stack, terminal) else { break };
                fillings.push(Filling::Forced { frame, steps });
                stack = self.predictor.finish(frame);
            }
        }
        fillings
    }

    /// The first of the edits that get furthest.
    fn race(&mut self, mut edits: Vec<Edit>) -> Option<Run> {
        let start = edits.iter().map(|edit| edit.resume).fold(self.error, usize::max);
        let mut length = LAP;
        loop {
            let horizon = start.saturating_add(length).min(self.input.len());
            let runs: Vec<_> = edits.iter().map(|&edit| (edit, self.run(edit, horizon))).collect();
            edits.clear();
            let mut seen = Vec::new();
            for &(edit, (reached, fingerprint)) in &runs {
                if reached == horizon && !seen.contains(&fingerprint) {
                    seen.push(fingerprint);
                    edits.push(edit);
                }
            }
            if edits.is_empty() {
                let runs = runs.iter().rev().map(|&(edit, (reached, _))| Run { edit, reached });
                return runs.max_by_key(|&run| self.score(run));
            }
            if horizon == self.input.len() || (edits.len() == 1 && length >= FAR) {
                return Some(Run { edit: edits[0], reached: horizon });
            }
            length = length.saturating_mul(LAP);
        }
    }

    /// How good a run that failed is. Where errors are dense, leaving a token out does not count as getting past it.
    fn score(&self, Run { edit, reached }: Run) -> usize {
        if reached < self.error + LAP { reached - edit.resume.saturating_sub(self.error) } else { reached }
    }

    /// Whether the token that `run` fails at, if any, looks like an error of its own.
    fn convinces(&self, Run { edit, reached }: Run) -> bool {
        let Some(next) = self.input.get(reached) else { return true };
        let first = edit.resume.max(self.error);
        let is_bad = |token: &Token| matches!(token.role, Role::Bad(_));
        let is_unfinished = next.terminal == Terminal::EOF && reached > first && is_bad(&self.input[self.error]);
        is_bad(next) || is_unfinished || reached >= first + 2 || self.breaks_line(first, reached)
    }

    /// Marks an insertion at the error as implied if no other would do. If another would, a deletion invents less.
    fn judge(&mut self, Run { edit, reached }: Run) -> Edit {
        let Filling::Token(terminal, _) = edit.filling else { return edit };
        if edit.at != self.error || edit.resume != self.error {
            return edit;
        }
        let fillings = self.insertions(edit.at);
        let rivals = fillings.into_iter().filter(|&filling| self.run(Edit { filling, ..edit }, reached).0 == reached);
        if rivals.count() == 1 && self.predictor.tables.name(terminal).starts_with('"') {
            return Edit { filling: Filling::Token(terminal, Role::Implied), ..edit };
        }
        let deletion = Edit { resume: edit.at + 1, filling: Filling::Nothing, ..edit };
        let is_far = reached >= self.input.len().min(self.error + LAP) && deletion.resume < self.input.len();
        if is_far && self.run(deletion, reached) == self.run(edit, reached) { deletion } else { edit }
    }

    /// Parses on after `edit`, up to `horizon` at most. Gives the first token not read, and the stack's fingerprint.
    fn run(&mut self, edit: Edit, horizon: usize) -> (usize, u32) {
        let (before, input) = (self.stack_before(edit.at), self.input);
        self.predictor.attempt(|predictor| {
            let mut stack = match edit.filling {
                Filling::Nothing => before,
                Filling::Token(terminal, _) => predictor.read(before, terminal).unwrap_or(before),
                Filling::Forced { frame, steps } => (0..steps).fold(frame, |stack, _| predictor.force(stack).0),
            };
            let mut at = edit.resume;
            while at < horizon.min(input.len()) {
                let Some(next) = predictor.read(stack, input[at].terminal) else { break };
                (stack, at) = (next, at + 1);
            }
            (at, predictor.fingerprint(stack))
        })
    }

    fn stack_before(&self, token: usize) -> Stack {
        self.history[self.history.len() - 1 - (self.error - token)]
    }
}
