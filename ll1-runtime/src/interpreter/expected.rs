//! The terminals that a stack can read next, and a short way to say them.

use alloc::vec::Vec;
use core::cell::Cell;
use core::fmt::{self, Display, Formatter};

use super::predict::{Outcome, Predictor, Stack};
use crate::tables::{Tables, Terminal, WrittenId, WrittenRule};

/// A list of up to this many terminals is given in full.
const SHORT: usize = 4;

/// No more than this many names are given.
const LONGEST: usize = 8;

struct Candidate {
    terminal: Terminal,
    /// The frame that reads it.
    reader: Stack,
    /// While the list is being displayed, whether it has yet to be accounted for.
    is_left: Cell<bool>,
}

/// The terminals that can come next, in the order of the tables. It displays as a phrase: `Expr or ")"`.
pub(super) struct Expected<'t> {
    tables: &'t Tables,
    candidates: Vec<Candidate>,
    /// The written rules that they would begin, outer ones first.
    begun: Vec<WrittenId>,
}

impl<'t> Expected<'t> {
    /// Tries every terminal with `settle`, which does the work of [`Predictor::settle`] on one stack.
    #[inline(never)]
    pub(super) fn new(
        predictor: &mut Predictor<'t>,
        mut settle: impl FnMut(&mut Predictor<'t>, Terminal) -> (Stack, Outcome),
    ) -> Self {
        let mut expected = Expected::unknown(predictor.tables);
        for terminal in (0..predictor.tables.bad_text().0).map(Terminal) {
            let (reader, Outcome::Reads) = settle(predictor, terminal) else { continue };
            expected.candidates.push(Candidate { terminal, reader, is_left: Cell::new(true) });
            for rule in predictor.opened.iter().filter_map(|rule| predictor.tables.rules[usize::from(rule.0)].begins) {
                if !expected.begun.iter().any(|begun| begun.0 == rule.0) {
                    expected.begun.push(rule);
                }
            }
        }
        expected
    }

    pub(super) fn unknown(tables: &'t Tables) -> Self {
        Expected { tables, candidates: Vec::new(), begun: Vec::new() }
    }

    pub(super) fn of(predictor: &mut Predictor<'t>, stack: Stack) -> Self {
        Self::new(predictor, |predictor, terminal| predictor.settle(stack, terminal))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.candidates.is_empty()
    }

    pub(super) fn contains(&self, terminal: Terminal) -> bool {
        self.candidates.iter().any(|candidate| candidate.terminal == terminal)
    }

    pub(super) fn names(&self) -> Vec<&'static str> {
        self.candidates.iter().map(|candidate| self.tables.name(candidate.terminal)).collect()
    }

    fn left(&self) -> impl Iterator<Item = &Candidate> {
        self.candidates.iter().filter(|candidate| candidate.is_left.get())
    }

    /// The rule that stands for most of the `left` terminals.
    ///
    /// A rule that the rewriting has dissolved, such as one of operators, is known only by its terminals. That is weaker
    /// evidence, so it is used only on a list that would otherwise be cut.
    fn widest_rule(&self, left: usize) -> Option<(&'t WrittenRule, usize)> {
        let (mut widest, mut least) = (None, 2);
        let mut consider = |rule: &'t WrittenRule, least: &mut usize| {
            let covered = self.covered_by(rule);
            if covered >= *least {
                (widest, *least) = (Some((rule, covered)), covered + 1);
            }
        };
        self.begun.iter().for_each(|rule| consider(&self.tables.written[usize::from(rule.0)], &mut least));
        if least == 2 && left > LONGEST {
            least = LONGEST;
            self.tables.written.iter().for_each(|rule| consider(rule, &mut least));
        }
        widest
    }

    /// How many of the terminals left can begin `rule`; none, unless all that can begin it are expected.
    #[inline(never)]
    fn covered_by(&self, rule: &WrittenRule) -> usize {
        let (mut candidates, mut covered) = (self.candidates.iter(), 0);
        for terminal in (0..self.tables.bad_text().0).map(Terminal).filter(|&terminal| begins(rule, terminal)) {
            let Some(candidate) = candidates.find(|candidate| candidate.terminal == terminal) else { return 0 };
            covered += usize::from(candidate.is_left.get());
        }
        covered
    }
}

fn begins(rule: &WrittenRule, terminal: Terminal) -> bool {
    rule.first.get(usize::from(terminal.0 / 8)).is_some_and(|byte| byte >> (terminal.0 % 8) & 1 == 1)
}

/// Rules where the list is long, then terminals, then the end of input.
impl Display for Expected<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.candidates.iter().for_each(|candidate| candidate.is_left.set(true));
        let (mut list, mut left) = (List { f, written: 0 }, self.candidates.len());
        while self.candidates.len() > SHORT && list.written < SHORT {
            let Some((rule, covered)) = self.widest_rule(left) else { break };
            self.left().for_each(|candidate| candidate.is_left.set(!begins(rule, candidate.terminal)));
            left -= covered;
            list.add(rule.name, left)?;
        }
        let others = if list.written + left > LONGEST { list.written + left - (LONGEST - 2) } else { 0 };
        for _ in 0..others {
            // What the outer frames read ends the construct, and is more often what is missing than an operator is.
            self.left().max_by_key(|candidate| candidate.reader).inspect(|innermost| innermost.is_left.set(false));
        }
        for candidate in self.left().filter(|candidate| candidate.terminal != Terminal::EOF) {
            left -= 1;
            list.add(self.tables.name(candidate.terminal), left)?;
        }
        if left > others {
            list.add("end of input", others)?;
        }
        if others > 0 { write!(f, " or one of {others} other tokens") } else { Ok(()) }
    }
}

/// Names with commas between them, and "or" before the last.
struct List<'a, 'f> {
    f: &'a mut Formatter<'f>,
    written: usize,
}

impl List<'_, '_> {
    #[inline(never)]
    fn add(&mut self, name: &str, left: usize) -> fmt::Result {
        if self.written > 0 {
            self.f.write_str(if left == 0 { " or " } else { ", " })?;
        }
        self.written += 1;
        self.f.write_str(name)
    }
}
