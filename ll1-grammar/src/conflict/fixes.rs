//! Proposes declarations for a cause, and keeps those that a trial shows to settle it.
//!
//! A trial builds the automaton of a changed copy of the grammar. It also looks for a sentence that the change loses.

use std::collections::HashSet;

use super::causes::{Cause, Mark, marks};
use super::examples::{Example, Finder, endings};
use super::general::{Way, derivations, terminals_in, ways};
use super::levels::{self, Proposal};
use super::tree::NodeId;
use crate::index::Id;
use crate::lean::{Gather, sort_by_key};
use crate::lowered::{self, Guard, ProductionId};
use crate::rewrite::ascent::Machine;
use crate::rewrite::ascent::settle::Move;
use crate::rewrite::base::{self, Symbol};
use crate::rewrite::bottom_up;
use crate::terminal_set::TerminalSet;
use crate::written::{self, TerminalId};

/// How many cells the automata of all trials may have together, and what each trial costs at least.
const ALL_TRIALS: usize = 200_000;
const LEAST_TRIAL: usize = 1_000;
/// How many fixes one error offers.
const MOST_FIXES: usize = 2;
/// At how many cells a lost sentence is looked for, and with how many terminals after that of each.
const PROBED_CELLS: usize = 24;
const PROBED_TERMINALS: usize = 8;

/// A change to the grammar.
pub enum Change {
    Levels(Proposal),
    Greedy(TerminalSet),
    /// `#[prefer]` with this rank, on the alternative of this node of the tree on this side.
    Prefer {
        side: usize,
        node: NodeId,
        rank: u32,
    },
    /// `$not` of these terminals, in front of this node likewise.
    Not {
        side: usize,
        node: NodeId,
        terminals: TerminalSet,
    },
}

/// A change that settles a cause.
pub struct Fix {
    pub change: Change,
    /// The side whose tree the example keeps.
    pub keeps: Option<usize>,
    /// A sentence that it loses, if one was found.
    pub loses: Option<Vec<TerminalId>>,
}

#[derive(Clone)]
struct Draft {
    written: written::Grammar,
    lowered: lowered::Grammar,
}

pub struct Trials {
    /// The grammar with the first fix of each error so far, unless that loses sentences.
    draft: Draft,
    /// The clashes that it still has, once a fix has changed them.
    pub left: Option<HashSet<Mark>>,
    /// What a trial costs, and how much is left for them.
    cost: usize,
    work: usize,
}

impl Trials {
    pub fn new(written: &written::Grammar, lowered: &lowered::Grammar, machine: &Machine) -> Trials {
        let cost = LEAST_TRIAL.max(machine.rows.iter().map(Vec::len).sum());
        let draft = Draft { written: written.clone(), lowered: lowered.clone() };
        Trials { draft, left: None, cost, work: ALL_TRIALS.max(cost) }
    }

    pub fn have_work_left(&self) -> bool {
        self.work >= self.cost
    }

    /// The fixes that work, those that lose no sentence first.
    pub fn fixes(&mut self, finder: &Finder, cause: &Cause, example: &Example) -> Vec<Fix> {
        let mut tried = Vec::new();
        for change in self.changes(finder.machine, cause, example) {
            // One fix that loses nothing is enough, except that a keyword is usually meant not to be a name.
            let is_enough = tried.iter().any(|(fix, ..): &(Fix, _, _)| fix.loses.is_none());
            let is_of_use = !is_enough || matches!((&change, example.handover), (Change::Not { .. }, None));
            if is_of_use && tried.len() <= MOST_FIXES && self.have_work_left() {
                self.work -= self.cost;
                tried.extend(self.attempt(change, finder, cause, example));
            }
        }
        sort_by_key(&mut tried, |(fix, ..)| fix.loses.is_some());
        if let Some((_, draft, left)) = tried.first().filter(|(fix, ..)| fix.loses.is_none()) {
            (self.draft, self.left) = (draft.clone(), Some(left.clone()));
        }
        tried.into_iter().map(|(fix, ..)| fix).take(MOST_FIXES).into_vec()
    }

    /// What might settle `cause`. None of it is declared already, and none overrides a level.
    fn changes(&self, machine: &Machine, cause: &Cause, example: &Example) -> Vec<Change> {
        let (written, terminals, mut changes) = (&self.draft.written, cause.terminals(), Vec::new());
        if cause.clashes.iter().all(|clash| clash.other == Way::Read) {
            let declared = written.levels.iter().flat_map(|level| &level.terminals);
            let has_level = declared.map(|&(terminal, _)| terminal).any(|terminal| terminals.contains(terminal));
            if example.is_ambiguous && (cause.is_of_operators || has_level) {
                changes.extend(levels::propose(written, &self.draft.lowered, machine, cause).map(Change::Levels));
            }
            let new = terminals.without(&written.greedy.iter().map(|&(terminal, _)| terminal).collect());
            if !has_level && !new.is_empty() && !new.contains(TerminalId::EOF) {
                changes.push(Change::Greedy(new));
            }
        } else if example.is_ambiguous {
            changes.extend(self.preferences(example));
        }
        changes.extend(guards(machine, example, &terminals).into_iter().filter(|_| example.is_ambiguous));
        changes
    }

    /// `#[prefer]` for each of the two alternatives at which the trees part, the one with more terminals first.
    fn preferences(&self, example: &Example) -> Vec<Change> {
        let productions = &self.draft.lowered.productions;
        let mut nodes = Vec::new();
        for (side, (tree, &fork)) in example.trees.iter().zip(&example.forks).enumerate() {
            // Where one alternative holds the other's end, the choice lies further down.
            let last = std::iter::successors(Some(fork), |&node| tree.nodes[node].children.last().copied());
            nodes.extend(
                last.take(3)
                    .filter_map(|node| Some((side, node, tree.nodes[node].production?)))
                    .filter(|it| !tree.is_group(it.1) || it.1 == fork),
            );
        }
        let rank = nodes.iter().filter_map(|it| productions[it.2].prefer).map(|(rank, _)| rank).max().unwrap_or(0) + 1;
        let terminals = |id: ProductionId| {
            productions[id].symbols.iter().filter(|it| matches!(it, lowered::Symbol::Terminal(_))).count()
        };
        sort_by_key(&mut nodes, |&(side, node, id)| (node != example.forks[side], usize::MAX - terminals(id), id));
        nodes.retain(|it| productions[it.2].prefer.is_none());
        nodes.into_iter().map(|(side, node, _)| Change::Prefer { side, node, rank }).into_vec()
    }

    fn attempt(
        &self,
        change: Change,
        finder: &Finder,
        cause: &Cause,
        example: &Example,
    ) -> Option<(Fix, Draft, HashSet<Mark>)> {
        let mut draft = self.draft.clone();
        draft.apply(&change, example)?;
        let (machine, _) = bottom_up(&draft.written, &draft.lowered)?;
        let (left, found) = (marks(&machine), derivations(&machine, example.entry, &example.trees[0].tokens));
        if cause.persists(finder.machine, &left) || (example.is_ambiguous && found.len() != 1) {
            return None;
        }
        let reductions =
            found.iter().flatten().filter_map(|it| if let Symbol::Reduce(id) = *it { Some(id) } else { None });
        let is_kept =
            |tree: &super::tree::Tree| tree.nodes.iter().filter_map(|node| node.production).eq(reductions.clone());
        let keeps = example.trees.iter().position(is_kept).filter(|_| example.is_ambiguous);
        let touched = match &change {
            Change::Greedy(terminals) | Change::Not { terminals, .. } => terminals.clone(),
            Change::Levels(_) | Change::Prefer { .. } => TerminalSet::default(),
        };
        let mut others = example.trees.iter().map(|tree| &tree.tokens).filter(|_| !example.is_ambiguous);
        let lost = others.find(|tokens| derivations(&machine, example.entry, tokens).is_empty()).cloned();
        let loses = lost.or_else(|| lost_sentence(finder, &machine, &left, &touched));
        // A choice that is no ambiguity cannot be settled without a loss, so the fix needs an example of one.
        (example.is_ambiguous || loses.is_some()).then_some((Fix { change, keeps, loses }, draft, left))
    }
}

impl Draft {
    fn apply(&mut self, change: &Change, example: &Example) -> Option<()> {
        let site = self.lowered.rules[self.lowered.entries[0]].site;
        match change {
            Change::Levels(proposal) => proposal.apply(&mut self.written, &mut self.lowered),
            Change::Greedy(terminals) => self.written.greedy.extend(terminals.iter().map(|terminal| (terminal, site))),
            &Change::Prefer { side, node, rank } => {
                self.lowered.productions[example.trees[side].nodes[node].production?].prefer = Some((rank, site));
            }
            Change::Not { side, node, terminals } => {
                let (parent, before) = example.trees[*side].nodes[*node].parent?;
                let guards = &mut self.lowered.productions[example.trees[*side].nodes[parent].production?].guards;
                guards.push(Guard { before, terminals: terminals.clone(), site });
            }
        }
        Some(())
    }
}

/// `$not` in front of each rule that begins where the trees part, and that could also begin otherwise.
fn guards(machine: &Machine, example: &Example, clashing: &TerminalSet) -> Vec<Change> {
    let mut changes = Vec::new();
    for (side, (tree, &fork)) in example.trees.iter().zip(&example.forks).enumerate() {
        let node = match example.handover {
            Some(handover) => tree.beginning_at(handover.at),
            None => tree.nodes[fork].children.first().copied(),
        };
        // A group's alternatives may be shared with other places, so the `$not` stands in a written one.
        let is_in_rule = |&node: &NodeId| tree.nodes[node].parent.is_some_and(|(parent, _)| !tree.is_group(parent));
        let Some(node) = node.filter(is_in_rule).filter(|&node| tree.nodes[node].end > tree.nodes[node].start) else {
            continue;
        };
        let Some(rule) = tree.rule(node) else { continue };
        let first = &machine.facts.rules[base::RuleId::new(rule.index())].reads;
        let mut terminals = example.handover.map(|_| clashing.and(first)).unwrap_or_default();
        terminals.insert(tree.tokens[tree.nodes[node].start]);
        if !first.without(&terminals).is_empty() {
            changes.push(Change::Not { side, node, terminals });
        }
    }
    changes
}

/// A short sentence of the grammar that the `changed` machine refuses.
///
/// It is looked for through each move of the cells that the change has settled, and of those at the `touched` terminals.
fn lost_sentence(
    finder: &Finder,
    changed: &Machine,
    left: &HashSet<Mark>,
    touched: &TerminalSet,
) -> Option<Vec<TerminalId>> {
    let (machine, mut places, mut seen) = (finder.machine, Vec::new(), HashSet::new());
    for (state, row) in machine.rows.entries() {
        for cell in row {
            let is_left =
                |terminal, item| machine.grammar.of(item).origin.is_some_and(|id| left.contains(&(terminal, id)));
            let settled = match &cell.action {
                Move::Conflict { terminal, ending, .. } => Some(*terminal).filter(|&it| !is_left(it, ending[0])),
                _ => None,
            };
            let terminal = settled.or_else(|| cell.terminals.and(touched).iter().next());
            places.extend(terminal.map(|terminal| (settled.is_none(), state, cell, terminal)));
        }
    }
    sort_by_key(&mut places, |&(is_plain, state, ..)| (is_plain, finder.prefixes.distance(state)));
    let mut lost = Vec::new();
    for (_, state, cell, terminal) in places.into_iter().take(PROBED_CELLS) {
        let ways =
            if let Move::Call(_) = cell.action { vec![None] } else { ways(cell).into_iter().map(Some).into_vec() };
        for way in ways {
            let Some(prefix) = finder.prefixes.to(state, &endings(way.as_slice()), terminal, 1).pop() else { continue };
            for parse in prefix.parse.read(machine, terminal, way).into_iter().take(2) {
                let seconds = parse.candidates(machine);
                let read = seconds.iter().map(|next| (parse.read(machine, next, None), next));
                for (parses, next) in read.filter(|(parses, _)| !parses.is_empty()).take(PROBED_TERMINALS) {
                    let Some(tokens) = finder.sentence(parses, next).map(|derivation| terminals_in(&derivation)) else {
                        continue;
                    };
                    let is_taken_by = |machine| !derivations(machine, prefix.entry, &tokens).is_empty();
                    if seen.insert(tokens.clone()) && !is_taken_by(changed) && is_taken_by(machine) {
                        lost.push(tokens);
                    }
                }
            }
        }
        if !lost.is_empty() {
            break;
        }
    }
    lost.into_iter().min_by_key(Vec::len)
}
