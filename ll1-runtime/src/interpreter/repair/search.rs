//! Choosing the edit for one error: candidates race over the input that follows, and the one that gets furthest wins.
//!
//! The winner's way is then parsed with no error, so all races together take time linear in the input.

use alloc::vec::Vec;

use super::progress::Progress;
use crate::interpreter::input::Input;
use crate::interpreter::predict::{Predictor, Stack};
use crate::interpreter::token::Role;
use crate::tables::Terminal;

/// How many tokens before an error a one-token repair may lie: a lost `if` shows only at its `then`.
pub(crate) const LOOK_BACK: usize = 32;

/// How far back each round of one-token repairs reaches. A later round runs only if the best so far fails too.
const ROUNDS: [usize; 3] = [0, 3, LOOK_BACK];

/// How many tokens past the error the first lap of a race goes. Each lap is this many times as long as the last.
const LAP: usize = 4;

/// An edit that gets this many tokens past the error has mended it.
const FAR: usize = 16;

/// How many places to resynchronise at are compared, and how many frames are tried for each token.
const PLACES: usize = 8;
const FRAMES: usize = 5;

/// How many tokens past the error the end of its line is looked for, and how many bytes back its start.
const LINE: usize = 48;
const LINE_BYTES: usize = 256;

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
    /// The shortest way to finish all frames above `frame`, `steps` more steps, and perhaps a guessed token.
    Forced {
        frame: Stack,
        steps: usize,
        then: Option<Terminal>,
    },
}

/// The edit that a search has chosen.
pub(super) struct Verdict {
    pub(super) edit: Edit,
    /// Whether all that it leaves out is one fault, bad text included.
    pub(super) is_one_fault: bool,
    /// How far the input parses after it.
    pub(super) parse: Progress,
}

/// An edit, and the parse after it.
#[derive(Clone, Copy)]
struct Run {
    edit: Edit,
    parse: Progress,
}

pub(super) struct Search<'a, 't> {
    predictor: &'a mut Predictor<'t>,
    input: &'a mut Input<'t>,
    /// The word that cannot be read.
    error: usize,
    /// The stack before each word that may be edited. The last is that of `error`.
    history: &'a [Stack],
    /// Whether the likeliest edit, once it has got a good way, may be taken to get to the end.
    may_assume: bool,
}

impl<'a, 't> Search<'a, 't> {
    pub(super) fn new(
        predictor: &'a mut Predictor<'t>,
        input: &'a mut Input<'t>,
        error: usize,
        history: &'a [Stack],
        may_assume: bool,
    ) -> Self {
        Search { predictor, input, error, history, may_assume }
    }

    /// The best edit. After it the parser gets past the error.
    pub(super) fn best(&mut self) -> Verdict {
        let newest = self.predictor.newest();
        let mut insertions = Vec::new();
        let (line_end, begins_line) =
            (self.after_unclosed_quote(), self.error > 0 && self.breaks_line(self.error - 1, self.error));
        let small = if line_end.is_none() { self.best_of_one_token(&mut insertions) } else { None };
        let small = small.filter(|&run| self.convinces(run));
        let best = match (small, line_end) {
            (_, Some(resume)) => self.best_without_line(resume),
            // A line may have been left unfinished, and the next may parse for a while as the rest of it.
            (Some(run), _) if !run.parse.has_failed || (self.is_far(run) && !begins_line) => run,
            _ => {
                let candidates = self.resynchronisations(small);
                self.race(candidates).expect("the end of input is always a place to resynchronise at")
            }
        };
        let edit = self.judge(best, &insertions);
        self.predictor.forget_after(newest);
        Verdict { edit, is_one_fault: line_end.is_some(), parse: best.parse }
    }

    /// The best edit of one token. Those that insert one at the error and get past it are added to `insertions`.
    fn best_of_one_token(&mut self, insertions: &mut Vec<Run>) -> Option<Run> {
        let (mut best, mut back) = (None, 0);
        for reach in ROUNDS {
            let mut runs: Vec<Run> = best.into_iter().collect();
            while back <= reach && back < self.history.len() {
                self.add_edits_at(self.error - back, &mut runs);
                back += 1;
            }
            if reach == 0 {
                insertions.extend(runs.iter().filter(|run| run.edit.resume == self.error));
            }
            best = self.race(runs);
            if back == self.history.len() || best.is_some_and(|run| !run.parse.has_failed) {
                break;
            }
        }
        best
    }

    /// The word after the error's line, if that has several strings, and ends in one with no closing quote.
    ///
    /// The quote may be missing anywhere on the line, with the inside and outside of all later strings swapped.
    fn after_unclosed_quote(&mut self) -> Option<usize> {
        let text = self.input.source?.bytes();
        let end = self.input.clamp(self.error + LINE);
        let next = (self.error + 1..end)
            .find(|&word| self.input.words[word].terminal == Terminal::EOF || self.breaks_line(word - 1, word))?;
        let last = self.input.word(next - 1);
        let is_unclosed = match text[last.span.start..last.span.end] {
            [quote @ (b'"' | b'\'' | b'`'), ref rest @ ..] => rest.last() != Some(&quote),
            _ => false,
        };
        let is_on_line = |byte: &&u8| !matches!(byte, b'\n' | b'\r');
        let mut before = text[..last.span.start].iter().rev().take(LINE_BYTES).take_while(is_on_line);
        (is_unclosed && before.any(|&byte| byte == text[last.span.start])).then_some(next)
    }

    /// The best way to leave out all from the error up to the word `resume`, or up to the first after it that will do.
    fn best_without_line(&mut self, mut resume: usize) -> Run {
        loop {
            let (tables, first) = (self.input.tables, self.input.words[resume].terminal);
            let (at, mut runs) = (self.error, Vec::new());
            for filling in self.anchors(first, false) {
                runs.push(self.run(Edit { at, resume, filling }, 0));
            }
            // The line may well have ended in a separator or an operator.
            for last in (1..tables.terminal_count).map(Terminal).filter(|&last| tables.may_follow(last, first)) {
                for filling in self.anchors(last, true) {
                    let run = self.run(Edit { at, resume, filling }, resume + 1);
                    runs.extend((run.parse.next > resume).then_some(run));
                }
            }
            if let Some(best) = self.race(runs) {
                return best;
            }
            resume = self.input.clamp(resume + 2) - 1;
        }
    }

    fn is_far(&self, run: Run) -> bool {
        !run.parse.has_failed || run.parse.next >= self.error + FAR
    }

    /// Adds the edits of the word `at`, or in front of it, that get past the error, likeliest first.
    fn add_edits_at(&mut self, at: usize, runs: &mut Vec<Run>) {
        let (tables, before) = (self.input.tables, self.stack_before(at));
        let has_next = self.input.has(at + 1);
        let (own, next) = (self.input.words[at].terminal, self.input.words[at + usize::from(has_next)].terminal);
        // A contextual lexer may cut the words after an edit differently.
        let (is_contextual, is_error) = (self.input.is_contextual, at == self.error);
        let may_insert = |terminal| is_contextual || tables.may_follow(terminal, own);
        let may_replace = |terminal| has_next && (is_contextual || tables.may_follow(terminal, next));
        // An edit that tells only much later is one of structure: it adds or removes an opener or a closer.
        let is_structure = |terminal| tables.pairs.iter().any(|pair| pair.0 == terminal || pair.1 == terminal);
        let needs_structure = self.error - at > ROUNDS[1] && !is_structure(own);
        // The word before the earliest may have been left out by another edit.
        let previous = (self.error - at + 1 < self.history.len()).then(|| self.input.words[at - 1].terminal);

        let mut tokens: Vec<(Terminal, Stack)> = Vec::with_capacity(tables.terminal_count.into());
        for terminal in (1..tables.terminal_count).map(Terminal) {
            let may_fit = previous.is_none_or(|previous| tables.may_follow(previous, terminal))
                && (may_insert(terminal) || may_replace(terminal))
                && (!needs_structure || is_structure(terminal));
            let Some(stack) = may_fit.then(|| self.predictor.read(before, terminal)).flatten() else { continue };
            let fingerprint = self.predictor.fingerprint(stack);
            // At the error, `judge` counts the terminals that do alike.
            if is_error || tokens.iter().all(|&(_, other)| self.predictor.fingerprint(other) != fingerprint) {
                tokens.push((terminal, stack));
            }
        }
        let guess = |resume, terminal| Edit { at, resume, filling: Filling::Token(terminal, Role::Guessed) };
        for &(terminal, stack) in tokens.iter().filter(|token| may_insert(token.0)) {
            runs.extend(self.past_error(guess(at, terminal), stack));
        }
        if has_next {
            runs.extend(self.past_error(Edit { at, resume: at + 1, filling: Filling::Nothing }, before));
        }
        for &(terminal, stack) in tokens.iter().filter(|token| may_replace(token.0)) {
            runs.extend(self.past_error(guess(at + 1, terminal), stack));
        }
    }

    /// The run of `edit`, which leads to `stack`, if it gets past the error.
    fn past_error(&mut self, edit: Edit, stack: Stack) -> Option<Run> {
        let mut parse = Progress::trial(stack, edit.resume, self.input);
        while parse.next <= self.error {
            // Back on the way that led to the error, it would fail there too.
            let original = self.stack_before(parse.next);
            if self.predictor.fingerprint(parse.stack) == self.predictor.fingerprint(original) {
                return None;
            }
            parse.advance(self.predictor, self.input, parse.next + 1);
            if parse.has_failed && parse.next <= self.error {
                return None;
            }
        }
        Some(Run { edit, parse })
    }

    /// `small`, and the first few ways to skip tokens and finish rules so that parsing goes on.
    ///
    /// None skips the token at which the first of them fails, since that may be another error. Nor does any skip much
    /// of what `small` reads, which may hold the cause of that error.
    fn resynchronisations(&mut self, small: Option<Run>) -> Vec<Run> {
        let mut runs: Vec<Run> = small.into_iter().collect();
        let mut limit = small.map_or(usize::MAX, |run| run.parse.next);
        let furthest = if small.is_some() { self.end_of_cut() } else { usize::MAX };
        let mut resume = self.error;
        while resume < limit && resume <= furthest && runs.len() < PLACES && self.input.has(resume) {
            for filling in self.anchors(self.input.words[resume].terminal, false) {
                let run = self.run(Edit { at: self.error, resume, filling }, resume + FAR);
                if run.parse.next > resume && self.convinces(run) {
                    limit = if runs.is_empty() { run.parse.next } else { limit };
                    runs.push(run);
                }
            }
            resume += 1;
        }
        if limit < usize::MAX && self.input.has(limit) {
            self.add_cuts(&mut runs, limit);
        }
        runs
    }

    /// Adds the ways to leave out a few tokens around the error, where the first of them happened to parse.
    ///
    /// Those may have led into a rule that the rest of the input does not belong to, and errors would follow to its end.
    fn add_cuts(&mut self, runs: &mut Vec<Run>, limit: usize) {
        let end = limit.min(self.end_of_cut() + 1);
        for back in 1..self.history.len().min(CUT + 1) {
            for resume in self.error..end {
                let run = self.run(Edit { at: self.error - back, resume, filling: Filling::Nothing }, limit + 1);
                if run.parse.next > limit {
                    runs.push(run);
                }
            }
        }
    }

    /// Where a short run of tokens from the error on must end: soon, and within its line.
    fn end_of_cut(&mut self) -> usize {
        let most = self.input.clamp(self.error + CUT + 1) - 1;
        (self.error + 1..most).find(|&word| self.breaks_line(word - 1, word)).unwrap_or(most)
    }

    /// Whether the word `to` starts on a later line than the word `from`.
    fn breaks_line(&self, from: usize, to: usize) -> bool {
        let between = self.input.word(from).span.start..self.input.word(to).span.start;
        self.input.source.is_some_and(|source| source.bytes()[between].iter().any(|byte| matches!(byte, b'\n' | b'\r')))
    }

    /// The nearest ways to get from the error to a state that reads `terminal`. They read it too, if it `is_guessed`.
    fn anchors(&mut self, terminal: Terminal, is_guessed: bool) -> Vec<Filling> {
        let then = is_guessed.then_some(terminal);
        let (mut stack, mut fillings) = (self.stack_before(self.error), Vec::new());
        if terminal == Terminal::EOF {
            fillings.push(Filling::Forced { frame: Stack::EMPTY, steps: 0, then: None });
        } else if terminal != self.input.tables.bad_text() {
            while fillings.len() < FRAMES {
                let Some((frame, steps)) = self.predictor.anchor(stack, terminal) else { break };
                fillings.push(Filling::Forced { frame, steps, then });
                stack = self.predictor.finish(frame);
            }
        }
        fillings
    }

    /// The first of the runs that get furthest.
    fn race(&mut self, mut runs: Vec<Run>) -> Option<Run> {
        let start = runs.iter().map(|run| run.edit.resume).fold(self.error, usize::max);
        let (mut length, mut seen) = (LAP, Vec::new());
        while runs.iter().any(|run| run.parse.is_live(self.input)) {
            let horizon = self.input.clamp(start.saturating_add(length));
            // Where there is one error, the first run is likely to get to the end, and then none can beat it.
            if length == LAP * FAR {
                let leader = &mut runs[0].parse;
                leader.advance(self.predictor, self.input, horizon);
                while leader.is_live(self.input) && !self.may_assume {
                    leader.advance(self.predictor, self.input, leader.next + length);
                }
                if !leader.has_failed {
                    return Some(runs[0]);
                }
            }
            runs.iter_mut().for_each(|run| run.parse.advance(self.predictor, self.input, horizon));
            if runs.iter().any(|run| run.parse.next >= horizon) {
                seen.clear();
                runs.retain(|Run { parse, .. }| {
                    let state = (parse.next, parse.cursor, self.predictor.fingerprint(parse.stack));
                    let is_new = parse.next >= horizon && !seen.contains(&state);
                    seen.extend(is_new.then_some(state));
                    is_new
                });
            }
            length = length.saturating_mul(LAP);
        }
        runs.into_iter().rev().max_by_key(|&run| self.score(run))
    }

    /// How good a run that has ended is. Where errors are dense, leaving a token out does not count as getting past it.
    fn score(&self, Run { edit, parse }: Run) -> usize {
        let is_dense = parse.has_failed && parse.next < self.error + LAP;
        if is_dense { parse.next - edit.resume.saturating_sub(self.error) } else { parse.next }
    }

    /// Whether the token that `run` fails at, if any, looks like an error of its own.
    fn convinces(&self, Run { edit, parse }: Run) -> bool {
        if !parse.has_failed {
            return true;
        }
        let (first, reached) = (edit.resume.max(self.error), parse.next);
        let is_bad = |word: usize| matches!(self.input.word(word).role, Role::Bad(_));
        let is_unfinished =
            self.input.words[reached].terminal == Terminal::EOF && reached > first && is_bad(self.error);
        is_bad(reached) || is_unfinished || reached >= first + 2 || self.breaks_line(first, reached)
    }

    /// Marks an insertion at the error as implied if no other would do. If another would, a deletion invents less.
    fn judge(&mut self, Run { edit, parse }: Run, insertions: &[Run]) -> Edit {
        let Filling::Token(terminal, _) = edit.filling else { return edit };
        if edit.at != self.error || edit.resume != self.error {
            return edit;
        }
        let end = if parse.has_failed { parse.next } else { usize::MAX };
        let is_literal = self.input.tables.name(terminal).starts_with('"');
        let is_other = |run: &&Run| !matches!(run.edit.filling, Filling::Token(own, _) if own == terminal);
        if is_literal && !insertions.iter().filter(is_other).any(|rival| self.keeps_up(rival.edit, edit, end).0) {
            return Edit { filling: Filling::Token(terminal, Role::Implied), ..edit };
        }
        let deletion = Edit { resume: edit.at + 1, filling: Filling::Nothing, ..edit };
        let is_far = !parse.has_failed || parse.next >= self.error + LAP;
        let can_delete = is_far && self.input.words[edit.at].terminal != Terminal::EOF;
        if can_delete && self.keeps_up(deletion, edit, end).1 { deletion } else { edit }
    }

    /// Whether the parse after `rival` gets to the word `end` as that after `edit` does, and whether the two meet.
    fn keeps_up(&mut self, rival: Edit, edit: Edit, end: usize) -> (bool, bool) {
        let (mut other, mut own) = (self.run(rival, 0).parse, self.run(edit, 0).parse);
        let mut length = LAP;
        loop {
            let horizon = self.input.clamp(end.min(self.error.saturating_add(length)));
            other.advance(self.predictor, self.input, horizon);
            if other.next < horizon {
                return (false, false);
            }
            own.advance(self.predictor, self.input, horizon);
            let have_met = self.predictor.fingerprint(other.stack) == self.predictor.fingerprint(own.stack);
            if have_met || horizon == end || self.input.ends_before(horizon) {
                return (true, have_met);
            }
            length = length.saturating_mul(LAP);
        }
    }

    /// Parses on after `edit`, up to the word `horizon` at most.
    fn run(&mut self, edit: Edit, horizon: usize) -> Run {
        let before = self.stack_before(edit.at);
        let stack = match edit.filling {
            Filling::Nothing => before,
            Filling::Token(terminal, _) => self.predictor.read(before, terminal).unwrap_or(before),
            Filling::Forced { frame, steps, then } => {
                let forced = (0..steps).fold(frame, |stack, _| self.predictor.force(stack).0);
                then.and_then(|terminal| self.predictor.read(forced, terminal)).unwrap_or(forced)
            }
        };
        // With nothing left to read but `EOF`, the text is not cut again.
        let is_finished = stack == Stack::EMPTY && self.input.words[edit.resume].terminal == Terminal::EOF;
        let mut parse = match is_finished {
            true => Progress::new(stack, edit.resume),
            false => Progress::trial(stack, edit.resume, self.input),
        };
        parse.advance(self.predictor, self.input, horizon);
        Run { edit, parse }
    }

    fn stack_before(&self, word: usize) -> Stack {
        self.history[self.history.len() - 1 - (self.error - word)]
    }
}
