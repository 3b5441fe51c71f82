//! For a conflict that is no ambiguity: finds the choice that stays open, and measures for how long.

use std::collections::HashSet;

use super::Work;
use super::readings::{Explorer, Reading, Readings, passed};
use super::shortest::terminals_in;
use crate::graph::Components;
use crate::lean::{Gather, both, sort};
use crate::rewrite::base::{RuleId, Symbol};
use crate::written::TerminalId;

/// How many tokens of likeness are enough to show.
const ENOUGH: usize = 24;
/// How many readings of one input are compared with each other.
const MOST_COMPARED: usize = 32;

/// How far two derivations look alike after they have parted.
pub struct Likeness {
    /// The tokens that both can read, up to [`ENOUGH`].
    pub tokens: Vec<TerminalId>,
    /// Whether they repeat themselves on the way, and so could go on.
    pub recurs: bool,
    /// The actions and markers that each passes on the way, from the first that the other does not.
    pub waiting: [Vec<Symbol>; 2],
}

/// The earliest place at which the choice comes up.
pub struct Parting {
    /// What both derivations have passed before the token at which they part.
    pub before: Vec<Symbol>,
    /// The rest of each derivation, which begins with that token.
    pub after: [Vec<Symbol>; 2],
    /// What each chooses for that token, from the first choice that differs.
    pub choices: [Vec<(RuleId, usize)>; 2],
}

/// Two readings of one input, with an entry for each token.
type Histories<'r> = [Vec<&'r Reading>; 2];

/// The productions, by rule and position, at which two readings part.
type Choice = Option<((RuleId, usize), (RuleId, usize))>;

impl Explorer<'_> {
    /// Follows `read`, on which the rewriting of `root` gave up, for the choice that stays open longest.
    pub fn likeness(&mut self, root: RuleId, read: &[Symbol], work: &mut Work) -> Option<(Parting, Likeness)> {
        let readings = work.within(work.0 / 2, |work| self.follow(root, read, work))?;
        let length = (1..readings.0.len()).rev().max_by_key(|&length| open_for(&readings, length))?;
        let histories = self.furthest_apart(&readings, length)?;
        let (at, mut likeness) = (parted(&histories)?, self.measure(&histories)?);

        let wanted = choice([histories[0][at], histories[1][at]]);
        let nearest = work.within(work.0 / 2, |work| self.nearest(root, wanted, work));
        let mut earliest =
            nearest.or_else(|| (1..readings.0.len()).find_map(|length| cut(&readings.0[..=length], wanted)))?;
        let length = earliest.0.len() - 1;
        let pair = both(|side| &earliest.last()[side]);
        let parting = Parting {
            before: passed(&earliest.history(length, 0)[..length - 1]),
            after: pair.map(|it| it.passed.iter().copied().chain(self.sequences.symbols(it.rest)).into_vec()),
            choices: pair.map(|it| it.choices[common(&pair[0].choices, &pair[1].choices)..].to_vec()),
        };
        // The input at hand may have settled the choice by chance.
        if likeness.tokens.len() < ENOUGH {
            let mut longest = Vec::new();
            self.prolong(&mut earliest, length, &mut longest, work);
            if longest.len() >= likeness.tokens.len() {
                earliest.0.extend(longest);
                likeness = self.measure(&self.furthest_apart(&earliest, earliest.0.len() - 1)?)?;
            }
        }
        Some((parting, likeness))
    }

    /// The readings of `root` on the shortest text of `read`, and on one more token that it can read in several ways.
    fn follow(&mut self, root: RuleId, read: &[Symbol], work: &mut Work) -> Option<Readings> {
        let mut readings = self.start(root);
        for terminal in terminals_in(&self.shortest.expand(read)?) {
            match self.advance(readings.last(), terminal, work) {
                Some(next) if !next.is_empty() => readings.0.push(next),
                _ => return Some(readings),
            }
        }
        if let [only] = readings.last() {
            let next = self.sequences.cells[only.rest].begins.all();
            let mut steps = next.iter().filter_map(|terminal| self.advance(readings.last(), terminal, work));
            let several = steps.find(|step| step.len() > 1);
            readings.0.extend(several);
        }
        Some(readings)
    }

    /// The readings of a shortest input at whose last token `root` faces the `wanted` choice.
    fn nearest(&mut self, root: RuleId, wanted: Choice, work: &mut Work) -> Option<Readings> {
        let (mut readings, mut seen) = (self.start(root), HashSet::new());
        while !readings.last().is_empty() {
            let mut all = Vec::new();
            for (parent, reading) in readings.last().iter().enumerate() {
                for terminal in self.sequences.cells[reading.rest].begins.all().iter() {
                    let mut next = self.advance(std::slice::from_ref(reading), terminal, work)?;
                    next.iter_mut().for_each(|next| next.parent = parent);
                    if parts_by(&next, wanted).is_some() {
                        return cut(&[&readings.0[..], &[next]].concat(), wanted);
                    }
                    all.extend(next.into_iter().filter(|next| seen.insert(next.rest)));
                }
            }
            readings.0.push(all);
        }
        None
    }

    /// Finds the `longest` run of readings that keeps open the choice made at token number `from`, up to [`ENOUGH`].
    fn prolong(&mut self, readings: &mut Readings, from: usize, longest: &mut Vec<Vec<Reading>>, work: &mut Work) {
        let (open, last) = (readings.0.len() - from, readings.last());
        if open - 1 > longest.len() {
            *longest = readings.0[from + 1..].to_vec();
        }
        let [ours, theirs] = [0, last.len() - 1].map(|end| self.sequences.cells[last[end].rest].begins.all());
        for terminal in ours.and(&theirs).iter() {
            let next = (longest.len() + 1 < ENOUGH).then(|| self.advance(readings.last(), terminal, work));
            let Some(next) = next.flatten() else { break };
            readings.0.push(next);
            if open_for(readings, readings.0.len() - 1) > open {
                self.prolong(readings, from, longest, work);
            }
            readings.0.pop();
        }
    }

    /// The first reading of `length` tokens, and the one that the parser must remember most about to tell from it.
    fn furthest_apart<'r>(&self, readings: &'r Readings, length: usize) -> Option<Histories<'r>> {
        let (first, count) = (readings.history(length, 0), readings.0[length].len());
        let apart = |[ours, theirs]: [Vec<Symbol>; 2]| ours.len() + theirs.len() - 2 * common(&ours, &theirs);
        let rest = |history: &Vec<&Reading>| self.sequences.symbols(history[length - 1].rest).into_vec();
        let distance =
            |pair: &Histories| apart(both(|side| passed(&pair[side]))) + apart(both(|side| rest(&pair[side])));
        let pairs = (1..count).rev().take(MOST_COMPARED).map(|at| [first.clone(), readings.history(length, at)]);
        pairs.max_by_key(|pair| (std::cmp::Reverse(parted(pair)), distance(pair)))
    }

    fn measure(&self, histories: &Histories) -> Option<Likeness> {
        let (at, streams) = (parted(histories)?, both(|side| passed(&histories[side])));
        let calls = self.grammar.calls();
        let cycles = Components::new(&calls);
        let recurs = |history: &Vec<&Reading>| {
            let mut choices = history[at..].iter().flat_map(|reading| &reading.choices).copied().into_vec();
            choices.retain(|&(rule, _)| calls[rule].iter().any(|&callee| cycles.together(rule, callee)));
            sort(&mut choices);
            choices.windows(3).any(|three| three[0] == three[2])
        };
        Some(Likeness {
            tokens: terminals_in(&passed(&histories[0][at..])).into_iter().take(ENOUGH).into_vec(),
            recurs: histories.iter().any(recurs),
            waiting: both(|side| streams[side][common(&streams[0], &streams[1])..].to_vec()),
        })
    }
}

/// For how many tokens the oldest choice among the readings of `length` tokens has been open.
fn open_for(readings: &Readings, length: usize) -> usize {
    let (mut ends, mut open) = ([0, readings.0[length].len().saturating_sub(1)], 0);
    while ends[0] != ends[1] {
        ends = ends.map(|end| readings.0[length - open][end].parent);
        open += 1;
    }
    open
}

/// The position of the token at which two histories part.
fn parted([ours, theirs]: &Histories) -> Option<usize> {
    ours.iter().zip(theirs).position(|(ours, theirs)| ours.choices != theirs.choices)
}

fn choice([ours, theirs]: [&Reading; 2]) -> Choice {
    ours.choices.iter().copied().zip(theirs.choices.iter().copied()).find(|(ours, theirs)| ours != theirs)
}

/// Two of `readings` that part at their last token by the `wanted` choice.
fn parts_by(readings: &[Reading], wanted: Choice) -> Option<[&Reading; 2]> {
    let mut pairs = readings.iter().enumerate().flat_map(|(at, ours)| {
        let siblings = readings[at + 1..].iter().take_while(|theirs| theirs.parent == ours.parent);
        siblings.take(MOST_COMPARED).map(move |theirs| [ours, theirs])
    });
    pairs.find(|&pair| choice(pair) == wanted)
}

/// `readings`, with only such a pair after the last token.
fn cut(readings: &[Vec<Reading>], wanted: Choice) -> Option<Readings> {
    let (last, before) = readings.split_last()?;
    let pair = parts_by(last, wanted)?.map(Reading::clone).to_vec();
    Some(Readings([before, &[pair]].concat()))
}

/// The length of what two slices both begin with.
pub fn common<T: PartialEq>(ours: &[T], theirs: &[T]) -> usize {
    ours.iter().zip(theirs).take_while(|(ours, theirs)| ours == theirs).count()
}
