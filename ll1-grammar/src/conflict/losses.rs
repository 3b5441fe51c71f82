//! Looks for a sentence that a proposed declaration would lose. The search is bounded, so it can miss one.
//!
//! It begins at each move that the change touches, and reads on from there. A loss shows when the construct at hand
//! ends and its context goes on, so the parses that have opened least since then come first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::causes::{Mark, clashes};
use super::examples::Finder;
use super::general::{Parse, derivations, endings, terminals_in, ways};
use crate::lean::{Gather, sort_by_key};
use crate::rewrite::ascent::LrParser;
use crate::rewrite::ascent::settle::Move;
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// At how many cells the search begins, and after how many different prefixes at each.
const MOST_CELLS: usize = 24;
const PREFIXES: usize = 2;
/// By how many states the stack may grow from there.
const MOST_OPENED: usize = 3;
/// How many moves the search may try, and how many more once it has a sentence that may not be the shortest.
const MOST_MOVES: usize = 30_000;
const MOVES_FOR_SHORTER: usize = 2_000;

/// A parse of the unchanged grammar that has gone through a touched move.
#[derive(Clone)]
struct Probe {
    entry: usize,
    parse: Parse,
    last: TerminalId,
    /// The height of its stack in front of that move.
    floor: usize,
}

/// A short sentence that the `changed` parser refuses. That still has the clashes `left`, and treats `touched` anew.
pub fn lost_sentence(
    finder: &Finder,
    changed: &LrParser,
    left: &HashSet<Mark>,
    touched: &TerminalSet,
) -> Option<Vec<TerminalId>> {
    let (parser, effort) = (finder.parser, &finder.effort);
    let (mut probes, mut queued) = (first_probes(finder, left, touched), 0);
    let (mut queue, mut seen, mut lost) = (BinaryHeap::new(), HashSet::new(), Vec::new());
    let mut last_move = effort.spent() + MOST_MOVES;
    loop {
        for (at, probe) in probes.iter().enumerate().skip(queued) {
            let stack = probe.parse.key();
            let opened = stack.len().saturating_sub(probe.floor);
            queue.extend((opened <= MOST_OPENED && seen.insert(stack)).then_some(Reverse((opened, at))));
        }
        queued = probes.len();
        let Some(Reverse((_, at))) = queue.pop().filter(|_| effort.spent() < last_move) else {
            return lost.into_iter().min_by_key(Vec::len);
        };
        let Probe { entry, parse, last, floor } = probes[at].clone();
        if let Some(tokens) = finder.sentence(vec![parse.clone()], last).map(|derivation| terminals_in(&derivation)) {
            let is_taken_by = |parser| !derivations(parser, entry, &tokens, effort).is_empty();
            if !is_taken_by(changed) && is_taken_by(parser) {
                lost.push(tokens);
                last_move = last_move.min(effort.spent() + MOVES_FOR_SHORTER);
            }
        }
        for next in parse.candidates(parser).iter().filter(|_| last != TerminalId::EOF) {
            let parses = parse.read(parser, next, None, effort).into_iter();
            probes.extend(parses.map(|parse| Probe { entry, parse, last: next, floor }));
        }
    }
}

/// A probe through each move of the cells that the change has settled, and then of those at the `touched` terminals.
fn first_probes(finder: &Finder, left: &HashSet<Mark>, touched: &TerminalSet) -> Vec<Probe> {
    let (parser, mut places, mut probes) = (finder.parser, Vec::new(), Vec::new());
    let gone = clashes(parser).into_iter().filter(|clash| !left.contains(&clash.mark(parser)));
    let gone: HashSet<_> = gone.map(|clash| (clash.state, clash.terminal)).collect();
    for (state, row) in parser.rows.entries() {
        for cell in row {
            let settled = cell.terminals.iter().next().filter(|&terminal| gone.contains(&(state, terminal)));
            let terminal = settled.or_else(|| cell.terminals.and(touched).iter().next());
            places.extend(terminal.map(|terminal| (settled.is_none(), state, cell, terminal)));
        }
    }
    sort_by_key(&mut places, |&(is_plain, state, ..)| (is_plain, finder.prefixes.distance(state)));
    for (_, state, cell, last) in places.into_iter().take(MOST_CELLS) {
        let is_call = matches!(cell.action, Move::Call(_));
        for way in if is_call { vec![None] } else { ways(cell).into_iter().map(Some).into_vec() } {
            for prefix in finder.prefixes.to(state, &endings(way.as_slice()), last, PREFIXES) {
                let (entry, floor) = (prefix.entry, prefix.parse.key().len());
                let parses = prefix.parse.read(parser, last, way, &finder.effort).into_iter();
                probes.extend(parses.map(|parse| Probe { entry, parse, last, floor }));
            }
        }
    }
    probes
}
