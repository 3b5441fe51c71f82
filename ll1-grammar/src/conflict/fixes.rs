//! Proposes declarations for a cause, and keeps those that a trial shows to settle it.
//!
//! A trial builds the automaton of a changed copy of the grammar. It also looks for a sentence that the change loses.

use std::collections::HashSet;

use super::causes::{Cause, Clash, Mark, marks, traces_of};
use super::examples::{Example, Finder};
use super::general::{Way, derivations};
use super::levels::{self, Proposal};
use super::losses::lost_sentence;
use super::tree::{NodeId, Tree, shapes};
use crate::index::Id;
use crate::lean::{Gather, sort_by_key};
use crate::lowered::{self, Guard, ProductionId};
use crate::rewrite::ascent::LrParser;
use crate::rewrite::base::{self, Symbol};
use crate::rewrite::bottom_up;
use crate::terminal_set::TerminalSet;
use crate::written::{self, TerminalId};

/// How many cells the automata of all trials may have together, and what each trial costs at least.
const ALL_TRIALS: usize = 200_000;
const LEAST_TRIAL: usize = 3_000;
/// How many fixes one error offers.
const MOST_FIXES: usize = 2;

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
    pub fn new(written: &written::Grammar, lowered: &lowered::Grammar, parser: &LrParser) -> Trials {
        let cost = LEAST_TRIAL.max(parser.rows.iter().map(Vec::len).sum());
        let draft = Draft { written: written.clone(), lowered: lowered.clone() };
        Trials { draft, left: None, cost, work: ALL_TRIALS.max(cost) }
    }

    pub fn have_work_left(&self) -> bool {
        self.work >= self.cost
    }

    /// The fixes that work, those that lose no sentence first.
    pub fn fixes(&mut self, finder: &Finder, cause: &Cause, example: &Example) -> Vec<Fix> {
        let mut tried = Vec::new();
        for change in self.changes(finder.parser, cause, example) {
            let is_enough = tried.iter().any(|(fix, ..): &(Fix, _, _)| fix.loses.is_none());
            if !is_enough && tried.len() <= MOST_FIXES && self.have_work_left() && !finder.effort.is_used_up() {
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
    fn changes(&self, parser: &LrParser, cause: &Cause, example: &Example) -> Vec<Change> {
        let (written, terminals, mut changes) = (&self.draft.written, cause.terminals(), Vec::new());
        let [mut plain_guards, other_guards] = guards(parser, example, &terminals);
        let can_read_on = cause.clashes.iter().all(|clash| clash.other == Way::Read);
        if !can_read_on || example.handover.is_none() {
            changes.append(&mut plain_guards);
        }
        let levelled: TerminalSet = written.levels.iter().flat_map(|level| &level.terminals).map(|it| it.0).collect();
        let greedy = |terminals: &TerminalSet| {
            let new = terminals.without(&written.greedy.iter().map(|&(terminal, _)| terminal).collect());
            (!terminals.meets(&levelled) && !new.is_empty() && !new.contains(TerminalId::EOF))
                .then_some(Change::Greedy(new))
        };
        if can_read_on {
            let has_level = terminals.meets(&levelled);
            if example.is_ambiguous && (cause.is_of_operators || has_level) {
                changes.extend(levels::propose(written, &self.draft.lowered, parser, cause).map(Change::Levels));
            }
            if example.handover.is_some() || !example.is_ambiguous {
                changes.extend(greedy(&terminals));
            }
        } else if example.is_ambiguous {
            // Writing a rule out can turn the choice whether it goes on into one between two ends.
            let continuing = example.handover.map(|handover| TerminalSet::of(example.trees[1].tokens[handover.at]));
            changes.extend(continuing.and_then(|terminals| greedy(&terminals)));
            changes.extend(self.preferences(parser, cause.clashes[0], example));
        }
        changes.extend(if other_guards.is_empty() { plain_guards } else { other_guards });
        changes
    }

    /// `#[prefer]` for the written alternatives that are in only one of the trees, and that could end at `clash`.
    ///
    /// Those at which the trees part come first, and of them the one with more terminals.
    fn preferences(&self, parser: &LrParser, clash: Clash, example: &Example) -> Vec<Change> {
        let (productions, mut nodes) = (&self.draft.lowered.productions, Vec::new());
        let ending = traces_of(clash, parser).map(|(_, production)| production).into_vec();
        let shapes = shapes(&example.trees);
        for (side, tree) in example.trees.iter().enumerate() {
            for node in tree.below(example.forks[side]) {
                let Some(id) = tree.nodes[node].production.filter(|id| ending.contains(id)) else { continue };
                let is_own = !tree.is_group(node) && !shapes[1 - side].contains(&shapes[side][node]);
                nodes.extend((is_own && nodes.iter().all(|&(_, _, other)| other != id)).then_some((side, node, id)));
            }
        }
        let rank = nodes.iter().filter_map(|it| productions[it.2].prefer).map(|(rank, _)| rank).max().unwrap_or(0) + 1;
        let is_terminal = |symbol: &&lowered::Symbol| matches!(symbol, lowered::Symbol::Terminal(_));
        let terminals = |id: ProductionId| productions[id].symbols.iter().filter(is_terminal).count();
        sort_by_key(&mut nodes, |&(side, node, id)| (usize::MAX - terminals(id), node != example.forks[side], id));
        nodes.retain(|it| productions[it.2].prefer.is_none());
        nodes.into_iter().take(MOST_FIXES).map(|(side, node, _)| Change::Prefer { side, node, rank }).into_vec()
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
        let (parser, _) = bottom_up(&draft.written, &draft.lowered)?;
        let (left, found) =
            (marks(&parser), derivations(&parser, example.entry, &example.trees[0].tokens, &finder.effort));
        if cause.persists(finder.parser, &left) || (example.is_ambiguous && found.len() != 1) {
            return None;
        }
        let reductions =
            found.iter().flatten().filter_map(|it| if let Symbol::Reduce(id) = *it { Some(id) } else { None });
        let is_kept = |tree: &Tree| tree.nodes.iter().filter_map(|node| node.production).eq(reductions.clone());
        let keeps = example.trees.iter().position(is_kept).filter(|_| example.is_ambiguous);
        let touched = match &change {
            Change::Greedy(terminals) | Change::Not { terminals, .. } => terminals.clone(),
            Change::Levels(_) | Change::Prefer { .. } => TerminalSet::default(),
        };
        let mut others = example.trees.iter().map(|tree| &tree.tokens).filter(|_| !example.is_ambiguous);
        let lost =
            others.find(|tokens| derivations(&parser, example.entry, tokens, &finder.effort).is_empty()).cloned();
        let loses = lost.or_else(|| lost_sentence(finder, &parser, &left, &touched));
        // A search that was cut short does not show that nothing is lost.
        if finder.effort.is_used_up() {
            return None;
        }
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

/// `$not` in front of the rules that begin where the trees part, if they could also begin otherwise.
///
/// First come those that begin with a token which the other alternative spells out, as it does a keyword.
fn guards(parser: &LrParser, example: &Example, clashing: &TerminalSet) -> [Vec<Change>; 2] {
    let (mut plain, mut others) = (Vec::new(), Vec::new());
    for (side, tree) in example.trees.iter().enumerate().filter(|_| example.is_ambiguous) {
        let guard = |node: NodeId, mut terminals: TerminalSet| {
            let first = &parser.facts.rules[base::RuleId::new(tree.rule(node)?.index())].reads;
            let (parent, at) = tree.nodes[node].parent?;
            let own = &tree.nodes[node];
            terminals = terminals.and(first);
            terminals.insert(*tree.tokens[own.start..own.end].first()?);
            // A group may be shared with other places, and a ban on a left operand would hold for the whole rule.
            let has_a_place = !tree.is_group(parent) && (at > 0 || tree.rule(parent) != tree.rule(node));
            (has_a_place && !first.without(&terminals).is_empty()).then_some(Change::Not { side, node, terminals })
        };
        let other = &example.trees[1 - side];
        let spelt_out = |node: NodeId| {
            let (parent, theirs) = (tree.nodes[node].parent?.0, other.written(other.leaf(tree.nodes[node].start)?));
            let are_rivals = tree.rule(parent) == other.rule(theirs)
                && tree.nodes[parent].start == other.nodes[theirs].start
                && tree.nodes[parent].production != other.nodes[theirs].production;
            guard(node, TerminalSet::default()).filter(|_| are_rivals)
        };
        plain.extend(tree.below(example.forks[side]).into_iter().find_map(spelt_out));
        let follower = example.handover.and_then(|handover| tree.beginning_at(handover.at));
        others.extend(follower.and_then(|node| guard(node, clashing.clone())));
    }
    [plain, others]
}
