//! The terminals that a stack can read next, and a short way to say them.

use alloc::vec::Vec;
use core::cell::Cell;
use core::fmt::{self, Display, Formatter};
use core::iter::from_fn;
use core::slice::Iter;

use super::predict::{Predictor, Stack};
use super::stepper::Outcome;
use crate::tables::{Tables, Terminal, WrittenId};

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

impl Candidate {
    /// Outer frames first, and then the order of the tables.
    fn rank(&self) -> u64 {
        u64::from(self.reader.frame) << u16::BITS | u64::from(self.terminal.0)
    }
}

/// The terminals that can come next, in the order of the tables. It displays as a phrase: `Expr or ")"`.
pub(super) struct Expected<'t> {
    tables: &'t Tables,
    candidates: Vec<Candidate>,
    /// The written rules that they would begin, outer ones first.
    begun: Vec<WrittenId>,
}

impl<'t> Expected<'t> {
    #[inline(never)]
    pub(super) fn of(predictor: &mut Predictor<'t>, stack: Stack) -> Self {
        let mut expected = Expected::unknown(predictor.tables);
        for terminal in (0..predictor.tables.bad_text().0).map(Terminal) {
            let (reader, Outcome::Reads) = predictor.settle(stack, terminal) else { continue };
            expected.candidates.push(Candidate { terminal, reader, is_left: Cell::new(true) });
            for rule in predictor.opened.iter().filter_map(|rule| predictor.tables.info(*rule).begins) {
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

    pub(super) fn is_empty(&self) -> bool {
        self.candidates.is_empty()
    }

    pub(super) fn contains(&self, terminal: Terminal) -> bool {
        self.candidates.iter().any(|candidate| candidate.terminal == terminal)
    }

    pub(super) fn add_names(&self, names: &mut Vec<&'static str>) {
        for candidate in &self.candidates {
            names.push(self.tables.name(candidate.terminal));
        }
    }

    fn left(&self) -> impl Iterator<Item = &Candidate> {
        let mut rest = self.candidates.iter();
        from_fn(move || next_left(&mut rest))
    }

    /// The rule that stands for most of the `left` terminals.
    ///
    /// A rule that the rewriting has dissolved, such as one of operators, is known only by its terminals. That is weaker
    /// evidence, so it is used only on a list that would otherwise be cut.
    fn widest_rule(&self, left: usize) -> Option<(WrittenId, usize)> {
        let (mut widest, mut least) = (None, 2);
        let mut consider = |rule: WrittenId, least: &mut usize| {
            let covered = self.covered_by(rule);
            if covered >= *least {
                (widest, *least) = (Some((rule, covered)), covered + 1);
            }
        };
        self.begun.iter().for_each(|&rule| consider(rule, &mut least));
        if least == 2 && left > LONGEST {
            least = LONGEST;
            self.tables.written().for_each(|rule| consider(rule, &mut least));
        }
        widest
    }

    /// How many of the terminals left can begin `rule`; none, unless all that can begin it are expected.
    #[inline(never)]
    fn covered_by(&self, rule: WrittenId) -> usize {
        let (mut candidates, mut covered) = (self.candidates.iter(), 0);
        for terminal in
            (0..self.tables.bad_text().0).map(Terminal).filter(|&terminal| self.tables.is_first(rule, terminal))
        {
            let Some(candidate) = candidates.find(|candidate| candidate.terminal == terminal) else { return 0 };
            covered += usize::from(candidate.is_left.get());
        }
        covered
    }
}

/// Out of line, so that no loop over it is unrolled.
#[inline(never)]
fn next_left<'a>(rest: &mut Iter<'a, Candidate>) -> Option<&'a Candidate> {
    rest.find(|candidate| candidate.is_left.get())
}

/// Rules where the list is long, then terminals, then the end of input.
impl Display for Expected<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.candidates.iter().for_each(|candidate| candidate.is_left.set(true));
        let (mut list, mut left) = (List { f, written: 0 }, self.candidates.len());
        while self.candidates.len() > SHORT && list.written < SHORT {
            let Some((rule, covered)) = self.widest_rule(left) else { break };
            self.left().for_each(|candidate| candidate.is_left.set(!self.tables.is_first(rule, candidate.terminal)));
            left -= covered;
            list.add(self.tables.written_name(rule), left)?;
        }
        let others = if list.written + left > LONGEST { list.written + left - (LONGEST - 2) } else { 0 };
        let kept = left - others;
        // What the outer frames read ends the construct, and is more often what is missing than an operator is.
        let is_kept = |own: &Candidate| self.left().filter(|other| other.rank() < own.rank()).count() < kept;
        for candidate in self.left().filter(|candidate| candidate.terminal != Terminal::EOF && is_kept(candidate)) {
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
