//! Finds the evidence for a conflict: one sentence with two trees, or else two sentences that begin alike.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::general::{Derivation, Effort, Parse, Way, derivations, endings, terminals_in};
use super::prefixes::{Prefix, Prefixes, expand};
use super::tree::{self, Handover, NodeId, Tree};
use crate::index::Id;
use crate::lean::{Gather, both, sort};
use crate::lowered::{self, ProductionId};
use crate::rewrite::ascent::LrParser;
use crate::rewrite::ascent::lookahead::StateId;
use crate::rewrite::ascent::plain::Item;
use crate::rewrite::base::Symbol;
use crate::written::TerminalId;

/// How many terminals may be tried in one search, and for each terminal of the grammar beyond that.
const ONE_SEARCH: usize = 150;
const PER_TERMINAL: usize = 20;
/// How many moves one search may try.
const MOVES_PER_SEARCH: usize = 40_000;
/// How many searches may fail: for an ambiguity, and for any way to finish a parse.
const FAILED_SEARCHES: usize = 40;
/// How many ways to go on with one terminal are kept.
const MOST_BRANCHES: usize = 6;
/// After how many different prefixes an ambiguity is looked for.
const PREFIXES: usize = 4;

/// Two derivations that the parser cannot tell apart in time.
pub struct Example<'g> {
    /// The position of their entry.
    pub entry: usize,
    pub trees: [Tree<'g>; 2],
    /// In each tree, the node at which they part.
    pub forks: [NodeId; 2],
    pub handover: Option<Handover>,
    /// Whether the trees are of one sentence.
    pub is_ambiguous: bool,
}

/// What two examples with one cause have in common: the alternatives at which they part.
pub type Key = [Option<ProductionId>; 2];

impl<'g> Example<'g> {
    pub fn new(lowered: &'g lowered::Grammar, entry: usize, derivations: &[Derivation; 2], is_ambiguous: bool) -> Self {
        let mut trees = both(|side| Tree::new(lowered, &derivations[side]));
        let mut forks = tree::difference(&trees, is_ambiguous).unwrap_or([trees[0].root, trees[1].root]);
        let mut handover = tree::handover(&trees, forks).filter(|_| is_ambiguous);
        // The reading that groups to the left comes first.
        if let Some(handover) = handover.as_mut().filter(|handover| handover.ends_in == 1) {
            handover.ends_in = 0;
            trees.reverse();
            forks.reverse();
        }
        Example { entry, trees, forks, handover, is_ambiguous }
    }

    pub fn key(&self) -> Key {
        let mut key = both(|side| self.trees[side].alternative(self.forks[side]));
        sort(&mut key);
        key
    }
}

pub struct Finder<'g> {
    pub parser: &'g LrParser,
    pub lowered: &'g lowered::Grammar,
    pub prefixes: Prefixes<'g>,
    pub effort: Effort,
    /// How many more searches with one parse, and with two, may fail.
    failures_left: [Cell<usize>; 2],
}

impl<'g> Finder<'g> {
    pub fn new(parser: &'g LrParser, lowered: &'g lowered::Grammar) -> Self {
        Finder {
            parser,
            lowered,
            prefixes: Prefixes::new(parser),
            effort: Effort::default(),
            failures_left: both(|_| Cell::new(FAILED_SEARCHES)),
        }
    }

    /// A sentence that can take both `ways` at `terminal` in `state`.
    pub fn ambiguity(&self, state: StateId, terminal: TerminalId, ways: [Way; 2]) -> Option<Example<'g>> {
        let prefixes = self.prefixes.to(state, &endings(&ways), terminal, PREFIXES);
        prefixes.into_iter().find_map(|Prefix { entry, parse }| {
            let [ours, theirs] = ways.map(|way| parse.read(self.parser, terminal, Some(way), &self.effort));
            let found = self.finish(pairs(&ours, &theirs), terminal);
            // The shortest text of the prefix may be one that the declarations do not allow there.
            let is_real = |both: &[Derivation; 2]| {
                derivations(self.parser, entry, &terminals_in(&both[0]), &self.effort).len() > 1
            };
            found.filter(is_real).map(|both| Example::new(self.lowered, entry, &both, true))
        })
    }

    /// A sentence for each of the `ways`, after one prefix.
    pub fn likeness(&self, state: StateId, terminal: TerminalId, ways: [Way; 2]) -> Option<Example<'g>> {
        self.prefixes.to(state, &endings(&ways), terminal, PREFIXES).into_iter().find_map(|Prefix { entry, parse }| {
            let [ours, theirs] =
                ways.map(|way| self.sentence(parse.read(self.parser, terminal, Some(way), &self.effort), terminal));
            Some(Example::new(self.lowered, entry, &[ours?, theirs?], false))
        })
    }

    /// A sentence that goes on with each of two items of `state`.
    pub fn through(&self, state: StateId, items: [Item; 2]) -> Option<Example<'g>> {
        self.prefixes.to(state, &[], TerminalId::EOF, PREFIXES).into_iter().find_map(|Prefix { entry, parse }| {
            let [ours, theirs] = items.map(|item| {
                let rest = terminals_in(&expand(self.parser, &self.parser.grammar.of(item).symbols[item.dot..])?);
                let last = rest.last().copied().unwrap_or(TerminalId::new(1));
                self.sentence(parse.clone().read_all(self.parser, &rest, &self.effort), last)
            });
            Some(Example::new(self.lowered, entry, &[ours?, theirs?], false))
        })
    }

    /// A short sentence that one of `parses` begins, which have just read `last`.
    pub fn sentence(&self, parses: Vec<Parse>, last: TerminalId) -> Option<Derivation> {
        let [derivation] = self.finish(parses.into_iter().map(|parse| [parse]).into_vec(), last)?;
        Some(derivation)
    }

    /// Finds a short text with which all the parses of one of the `starts` come to an end, best first.
    ///
    /// Once too many have failed, a search gets an eighth of the work.
    fn finish<const N: usize>(&self, starts: Vec<[Parse; N]>, last: TerminalId) -> Option<[Derivation; N]> {
        if let found @ Some(_) = self.by_way_out(&starts, last) {
            return found;
        }
        let (left, full) =
            (&self.failures_left[N - 1], ONE_SEARCH + PER_TERMINAL * self.parser.facts.all.iter().count());
        let found = self.search(starts, last, if left.get() > 0 { full } else { full / 8 });
        left.set(left.get().saturating_sub(usize::from(found.is_none())));
        found
    }

    /// Tries the one text that mostly does: the way out of the nearest of the `starts`.
    fn by_way_out<const N: usize>(&self, starts: &[[Parse; N]], last: TerminalId) -> Option<[Derivation; N]> {
        let distance = |parse: &&Parse| parse.distance(self.parser);
        let nearest = starts.iter().min_by_key(|parses| parses.iter().map(|parse| distance(&parse)).max())?;
        let way_out = nearest.iter().max_by_key(distance)?.way_out(self.parser);
        let rest = terminals_in(&expand(self.parser, &way_out).filter(|_| last != TerminalId::EOF)?);
        let found = nearest.each_ref().map(|parse| parse.clone().finish_with(self.parser, &rest, &self.effort).pop());
        found.iter().all(Option::is_some).then(|| found.map(Option::unwrap_or_default))
    }

    fn search<const N: usize>(
        &self,
        starts: Vec<[Parse; N]>,
        last: TerminalId,
        mut work: usize,
    ) -> Option<[Derivation; N]> {
        let (parser, mut seen, mut queue) = (self.parser, HashSet::new(), BinaryHeap::new());
        let last_move = self.effort.spent() + MOVES_PER_SEARCH;
        let (mut nodes, mut queued) = (starts.into_iter().map(|parses| (parses, 0, last)).into_vec(), 0);
        loop {
            for (at, (parses, read, _)) in nodes.iter().enumerate().skip(queued) {
                let left = parses.iter().map(|parse| parse.distance(parser)).max().unwrap_or(0);
                if seen.insert(parses.each_ref().map(Parse::key)) {
                    queue.push(Reverse((left.saturating_add(*read), left, at)));
                }
            }
            queued = nodes.len();
            let (parses, read, last) = nodes[queue.pop()?.0.2].clone();
            let accepted = parses.each_ref().map(|parse| parse.accepted(parser));
            if accepted.iter().all(Option::is_some) {
                return Some(accepted.map(Option::unwrap_or_default));
            }
            let candidates =
                parses.iter().fold(parser.facts.all.clone(), |all, parse| all.and(&parse.candidates(parser)));
            for terminal in candidates.iter().filter(|&terminal| last != TerminalId::EOF || terminal == last) {
                work = work.checked_sub(1).filter(|_| self.effort.spent() < last_move)?;
                let next = parses.each_ref().map(|parse| parse.read(parser, terminal, None, &self.effort));
                // A second look at `EOF` only ends the entry.
                let length =
                    read + if last == TerminalId::EOF { 0 } else { parser.shortest.length(Symbol::Terminal(terminal)) };
                // Other conflicts multiply the parses, and any one of them will do.
                for at in 0..next.iter().map(Vec::len).product::<usize>().min(MOST_BRANCHES) {
                    let pick = |side: usize| {
                        next[side][at / if side == 0 { 1 } else { next[0].len() } % next[side].len()].clone()
                    };
                    nodes.push((std::array::from_fn(pick), length, terminal));
                }
            }
        }
    }
}

fn pairs(ours: &[Parse], theirs: &[Parse]) -> Vec<[Parse; 2]> {
    ours.iter().flat_map(|ours| theirs.iter().map(|theirs| [ours.clone(), theirs.clone()])).into_vec()
}
