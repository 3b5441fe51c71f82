//! Searches for the shortest sentence that has two derivations.
//!
//! Two derivations of a rule in conflict advance in step, cheapest first, until they have chosen differently and yet
//! have the same left to read. Where both want one rule that knows where to stop, only its shortest text is tried: that
//! keeps the search small in a large grammar. The search only proposes sentences; the general parser judges them.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::Work;
use super::readings::Explorer;
use super::shortest::{NEVER, terminals_in};
use crate::index::Id;
use crate::lean::{Gather, both};
use crate::rewrite::base::{Kind, RuleId, Symbol};
use crate::rewrite::sequences::Sequence;
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// One derivation, without its actions and markers.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Side {
    rest: Sequence,
    /// The terminals that it may not read next as operators, because a loop that it has ended takes them.
    declined: TerminalSet,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    sides: [Side; 2],
    /// The terminals that cannot come next.
    banned: TerminalSet,
    /// Whether the two have chosen differently.
    forked: bool,
}

#[derive(Clone)]
struct Node {
    pair: Pair,
    root: RuleId,
    /// The tokens that both have read.
    read: Sequence,
    /// The cost of those and of the root's context.
    cost: u64,
}

pub struct Search {
    nodes: Vec<Node>,
    /// By least total, then by most read, then newest first.
    queue: BinaryHeap<(Reverse<u64>, u64, usize)>,
    seen: HashSet<Pair>,
    /// The least cost of each sequence.
    costs: Vec<u64>,
    /// The rules in conflict.
    failed: Vec<RuleId>,
    /// Those and the other parts of the same lowered rules, where the same cause may have a shorter example.
    roots: Vec<RuleId>,
}

impl Search {
    pub fn new(explorer: &mut Explorer, failed: Vec<RuleId>) -> Search {
        let rules = &explorer.grammar.rules;
        let mut is_origin = rules.map(|_| false);
        failed.iter().for_each(|&rule| is_origin[RuleId::new(rules[rule].origin.index())] = true);
        let is_root = |&rule: &RuleId| is_origin[RuleId::new(rules[rule].origin.index())] && !rules[rule].uses_agenda;
        let roots = rules.ids().filter(is_root).into_vec();
        let (nodes, queue, seen) = (Vec::new(), BinaryHeap::new(), HashSet::new());
        let mut search = Search { nodes, queue, seen, costs: Vec::new(), failed, roots: roots.clone() };
        for root in roots.into_iter().rev() {
            let rest = explorer.sequences.join(&[Symbol::Rule(root)], Sequence::EMPTY);
            let side = Side { rest, declined: TerminalSet::default() };
            let pair = Pair { sides: [side.clone(), side], banned: TerminalSet::default(), forked: false };
            search
                .add(explorer, Node { pair, root, read: Sequence::EMPTY, cost: explorer.shortest.context_cost(root) });
        }
        search
    }

    /// The next rule and symbols that it may derive in two ways.
    pub fn next(&mut self, explorer: &mut Explorer, work: &mut Work) -> Option<(RuleId, Vec<Symbol>)> {
        loop {
            work.spend(4)?;
            let node = self.nodes[self.queue.pop()?.2].clone();
            let [left, right] = &node.pair.sides;
            if node.pair.forked && left.rest == right.rest {
                let mut symbols = explorer.sequences.symbols(node.read).into_vec();
                symbols.reverse();
                symbols.extend(explorer.sequences.symbols(left.rest));
                return Some((node.root, symbols));
            }
            if self.seen.insert(node.pair.clone()) {
                self.expand(explorer, &node, work)?;
            }
        }
    }

    /// Replaces the outermost rule that leads a side, on both sides if it leads both.
    fn expand(&mut self, explorer: &mut Explorer, node: &Node, work: &mut Work) -> Option<()> {
        let leads = both(|side| match explorer.sequences.cells[node.pair.sides[side].rest].split {
            Some((Symbol::Rule(rule), _)) => Some(rule),
            _ => None,
        });
        let Some(rule) = leads.into_iter().flatten().max_by_key(|&rule| explorer.sets.left.of[rule]) else {
            return Some(());
        };
        let in_step = leads[0] == leads[1] && !self.may_differ(explorer, &node.pair, rule);
        let choices = match in_step && !explorer.sets.first[rule].meets(&node.pair.banned) {
            true => explorer.shortest.production(rule)..explorer.shortest.production(rule) + 1,
            false => 0..explorer.grammar.rules[rule].productions.len(),
        };
        let mut options = [Vec::new(), Vec::new()];
        for ((side, lead), options) in node.pair.sides.iter().zip(leads).zip(&mut options) {
            match lead == Some(rule) {
                true => options.extend(choices.clone().map(|at| choose(explorer, side, rule, at))),
                false => options.push(side.clone()),
            }
        }
        work.spend(2 * (options[0].len() + options[1].len()) + options[0].len() * options[1].len() / 4)?;
        for (i, left) in options[0].iter().enumerate().rev() {
            let skipped = if in_step || !node.pair.forked { i } else { 0 };
            for (j, right) in options[1].iter().enumerate().skip(skipped).take(if in_step { 1 } else { usize::MAX }) {
                if can_agree(explorer, left.rest, right.rest) {
                    work.spend(4)?;
                    let (banned, forked) = (node.pair.banned.clone(), node.pair.forked || i != j);
                    self.add(
                        explorer,
                        Node { pair: Pair { sides: [left.clone(), right.clone()], banned, forked }, ..*node },
                    );
                }
            }
        }
        Some(())
    }

    /// Whether the sides may gain by deriving `rule`, which leads both, in different ways.
    fn may_differ(&self, explorer: &Explorer, pair: &Pair, rule: RuleId) -> bool {
        let (cells, open) = (&explorer.sequences.cells, &explorer.outcome.open[rule]);
        let clashes = |ours: &TerminalSet, theirs: &TerminalSet| {
            ours.meets(theirs) && !ours.and(theirs).without(&explorer.greedy).is_empty()
        };
        pair.sides.iter().filter_map(|side| cells[side.rest].split).any(|(_, after)| {
            let begins = &cells[after].begins;
            (after == Sequence::EMPTY && self.roots.binary_search(&rule).is_ok())
                // The open end of a rule in conflict is known only in part.
                || (pair.forked && self.failed.contains(&rule))
                || clashes(&open.all, &begins.plain)
                || clashes(&open.plain, &begins.operators)
        })
    }

    /// Reads the tokens that both sides want next, and queues what is left.
    fn add(&mut self, explorer: &mut Explorer, mut node: Node) {
        loop {
            let Pair { sides, banned, .. } = &mut node.pair;
            let [Some((left, after_left)), Some((right, after_right))] =
                sides.each_mut().map(|side| pass_guards(explorer, side, banned))
            else {
                break;
            };
            match (left, right) {
                (Symbol::Rule(_), _) | (_, Symbol::Rule(_)) => break,
                (Symbol::Terminal(terminal), _) if left == right && !banned.contains(terminal) => {
                    *sides = [after_left, after_right].map(|rest| Side { rest, declined: TerminalSet::default() });
                    *banned = TerminalSet::default();
                    node.read = explorer.sequences.join(&[left], node.read);
                    node.cost += explorer.shortest.cost(left);
                }
                _ => return,
            }
        }
        for cell in explorer.sequences.cells.iter().skip(self.costs.len()) {
            let cost = |(symbol, rest): (_, Sequence)| explorer.shortest.cost(symbol) + self.costs[rest.index()];
            self.costs.push(cell.split.map_or(0, cost));
        }
        let [left, right] = both(|side| node.pair.sides[side].rest);
        let total = node.cost + self.costs[left.index()].max(self.costs[right.index()]);
        if total < NEVER && can_agree(explorer, left, right) {
            self.queue.push((Reverse(total), node.cost, self.nodes.len()));
            self.nodes.push(node);
        }
    }
}

impl Explorer<'_> {
    /// The entry and tokens of the shortest sentence in which `rule` derives `symbols`.
    pub fn sentence(&self, rule: RuleId, symbols: &[Symbol]) -> Option<(RuleId, Vec<TerminalId>)> {
        let (entry, derivation) = self.complete(rule, symbols)?;
        let mut tokens = terminals_in(&derivation);
        tokens.retain(|&terminal| terminal != TerminalId::EOF);
        Some((entry, tokens))
    }

    /// Like [`Self::sentence`], with the markers. There is none if a token would follow `EOF`.
    pub fn complete(&self, rule: RuleId, symbols: &[Symbol]) -> Option<(RuleId, Vec<Symbol>)> {
        let (entry, before, after) = self.shortest.context(rule)?;
        let derivation = self.shortest.expand(&[&before, symbols, &after].concat())?;
        let is_whole = terminals_in(&derivation).is_sorted_by_key(|&terminal| terminal == TerminalId::EOF);
        is_whole.then_some((entry, derivation))
    }
}

/// `side`, with the `rule` that leads it replaced by one of its productions.
fn choose(explorer: &mut Explorer, side: &Side, rule: RuleId, at: usize) -> Side {
    let (own, mut side) = (&explorer.grammar.rules[rule], side.clone());
    let symbols = &own.productions[at].symbols;
    if own.kind == Kind::Operators && symbols.is_empty() {
        side.declined.add(&explorer.sequences.rules[rule].operators);
    }
    side.rest = explorer.sequences.cells[side.rest].split.map_or(side.rest, |(_, after)| after);
    for &symbol in symbols.iter().rev().filter(|symbol| symbol.reads() || symbol.is_guard()) {
        side.rest = explorer.sequences.join(&[symbol], side.rest);
    }
    side
}

/// Moves `side` up to its next terminal or rule, and gives that with what follows it.
fn pass_guards(explorer: &Explorer, side: &mut Side, banned: &mut TerminalSet) -> Option<(Symbol, Sequence)> {
    loop {
        let (symbol, rest) = explorer.sequences.cells[side.rest].split?;
        if symbol.reads() {
            return Some((symbol, rest));
        }
        let declined = std::mem::take(&mut side.declined);
        if symbol == Symbol::Operator {
            banned.add(&declined);
        }
        side.rest = rest;
    }
}

/// Whether two sequences can begin alike, or both match nothing.
fn can_agree(explorer: &Explorer, left: Sequence, right: Sequence) -> bool {
    let (left, right) = (&explorer.sequences.cells[left].begins, &explorer.sequences.cells[right].begins);
    let meets = |ours: &TerminalSet| ours.meets(&right.plain) || ours.meets(&right.operators);
    (left.nullable && right.nullable) || meets(&left.plain) || meets(&left.operators)
}
