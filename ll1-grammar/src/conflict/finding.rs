//! Finds the evidence for a conflict: one sentence with two trees, or two sentences that begin alike.

use super::Work;
use super::likeness::Likeness;
use super::readings::Explorer;
use super::search::Search;
use super::shortest::terminals_in;
use super::tree::{self, Handover, NodeId, Tree};
use crate::index::Id;
use crate::lean::{Gather, both, sort};
use crate::lowered::{self, ProductionId};
use crate::rewrite::base::{RuleId, Symbol};
use crate::rewrite::{Cause, Conflict};
use crate::written::TerminalId;

/// The work for one search: the least, the most, and how much more for each rule in between.
const LEAST_SEARCH: usize = 15_000;
const MOST_SEARCH: usize = 60_000;
const SEARCH_PER_RULE: usize = 500;
/// The work for one run of the general parser.
pub const PARSE_WORK: usize = 20_000;

/// Two derivations that the parser cannot tell apart in time.
pub struct Finding<'g> {
    /// The lowered rule in whose rewriting they met.
    pub origin: lowered::RuleId,
    /// The position of their entry.
    pub entry: usize,
    pub trees: [Tree<'g>; 2],
    /// In each tree, the node at which they part.
    pub forks: [NodeId; 2],
    pub handover: Option<Handover>,
    /// Nothing if the trees are of one sentence.
    pub likeness: Option<Likeness>,
    /// The ambiguous sentence, or the tokens that look alike, with the brackets of the trial.
    pub bracketed: Vec<TerminalId>,
}

/// What two findings with one cause have in common: the alternatives at which they part.
pub type Key = [Option<ProductionId>; 2];

impl Finding<'_> {
    pub fn key(&self) -> Key {
        let mut key = both(|side| self.trees[side].alternative(self.forks[side]));
        sort(&mut key);
        key
    }
}

pub struct Finder<'a, 'e, 'g> {
    pub explorer: &'a mut Explorer<'e>,
    /// The grammar without brackets.
    pub lowered: &'g lowered::Grammar,
    pub first_bracket: TerminalId,
}

impl<'g> Finder<'_, '_, 'g> {
    /// The shortest ambiguity in any of `conflicts`, with this key if one is `wanted`. Failing that, the evidence for
    /// the first of them.
    pub fn find(&mut self, conflicts: &[&Conflict], wanted: Option<Key>, work: &mut Work) -> Option<Finding<'g>> {
        work.spend(self.explorer.grammar.rules.len() / 4 * conflicts.len().div_ceil(16))?;
        let roots = conflicts.iter().map(|conflict| self.root(conflict)).into_vec();
        let (first, root) = (conflicts.first()?, roots[0]);
        let share = MOST_SEARCH.min(LEAST_SEARCH + SEARCH_PER_RULE * self.explorer.grammar.rules.len());
        // Later conflicts need some of the work too.
        let share = share.min(work.0 / 2);
        let searched = work.within(if wanted.is_some() { share / 4 } else { share }, |work| {
            let mut search = Search::new(self.explorer, roots);
            loop {
                let (root, symbols) = search.next(self.explorer, work)?;
                let found = self.ambiguity(root, &symbols, work);
                if let Some(finding) = found.filter(|finding| wanted.is_none_or(|key| key == finding.key())) {
                    return Some(finding);
                }
            }
        });
        // Where two readings have met, the rewriting has found an ambiguity itself, though perhaps not the shortest.
        let met = (first.cause == Cause::BothEnd).then_some(&first.read);
        searched
            .or_else(|| work.within(PARSE_WORK, |work| self.ambiguity(root, met?, work)))
            .map(|finding| work.within(PARSE_WORK, |work| self.shorten(&finding, work)).unwrap_or(finding))
            .or_else(|| work.within(PARSE_WORK, |work| self.likeness(root, &first.read, work)))
    }

    /// The rule in conflict, or the one that it is the agenda twin of.
    fn root(&self, conflict: &Conflict) -> RuleId {
        let mut rules = self.explorer.grammar.rules.entries();
        rules.find(|(_, rule)| rule.agenda_twin == Some(conflict.rule)).map_or(conflict.rule, |(id, _)| id)
    }

    /// The ambiguous part of an example in a shorter context, if it has one.
    fn shorten(&mut self, finding: &Finding, work: &mut Work) -> Option<Finding<'g>> {
        let tree = &finding.trees[0];
        let (node, rule) = (&tree.nodes[finding.forks[0]], tree.rule(finding.forks[0])?);
        let symbols = tree.tokens[node.start..node.end].iter().copied().map(Symbol::Terminal).into_vec();
        let shorter = self.ambiguity(RuleId::new(rule.index()), &symbols, work)?;
        let is_better = shorter.trees[0].tokens.len() < tree.tokens.len() && shorter.key() == finding.key();
        is_better.then_some(Finding { origin: finding.origin, ..shorter })
    }

    fn ambiguity(&mut self, root: RuleId, symbols: &[Symbol], work: &mut Work) -> Option<Finding<'g>> {
        let (entry, bracketed) = self.explorer.sentence(root, symbols)?;
        let derivations = self.explorer.parse(entry, &bracketed, work)?;
        let [first, second, ..] = &derivations[..] else { return None };
        let mut trees = [self.tree(first), self.tree(second)];
        let mut forks = tree::difference(&trees)?;
        let mut handover = tree::handover(&trees, forks, usize::MAX);
        // The reading that groups to the left comes first.
        if let Some(handover) = handover.as_mut().filter(|handover| handover.ends_in == 1) {
            handover.ends_in = 0;
            trees.reverse();
            forks.reverse();
        }
        Some(Finding { bracketed, ..self.finding(root, entry, trees, forks, handover) })
    }

    /// Completes two readings that stay alike, each to a shortest sentence.
    fn likeness(&mut self, root: RuleId, read: &[Symbol], work: &mut Work) -> Option<Finding<'g>> {
        let (parting, mut likeness) = self.explorer.likeness(root, read, work)?;
        let bracketed = likeness.tokens.clone();
        likeness.tokens.retain(|&terminal| terminal < self.first_bracket);
        let [ours, theirs] =
            both(|side| self.explorer.complete(root, &[&parting.before[..], &parting.after[side]].concat()));
        let ((entry, ours), (_, theirs)) = ours.zip(theirs)?;
        let trees = [self.tree(&ours), self.tree(&theirs)];
        if trees[0].tokens == trees[1].tokens
            && let Some(found) = self.ambiguity(root, &[&parting.before[..], &parting.after[0]].concat(), work)
        {
            return Some(found);
        }
        let (_, context, _) = self.explorer.shortest.context(root)?;
        let before = terminals_in(&self.explorer.shortest.expand(&[context, parting.before].concat())?);
        let at = before.iter().filter(|&&terminal| terminal < self.first_bracket).count();
        let forks = both(|side| self.fork(&trees[side], &parting.choices[side], at));
        let handover = tree::handover(&trees, [trees[0].root, trees[1].root], at + 1);
        Some(Finding { likeness: Some(likeness), bracketed, ..self.finding(root, entry, trees, forks, handover) })
    }

    /// The node of the first of `choices` that is a written one. They are made before the token at position `at`.
    fn fork(&self, tree: &Tree, choices: &[(RuleId, usize)], at: usize) -> NodeId {
        let rules = &self.explorer.grammar.rules;
        let chosen = choices.iter().find_map(|&(rule, position)| rules[rule].productions[position].origin);
        let is_chosen = |&id: &NodeId| {
            let node = &tree.nodes[id];
            node.production == chosen && node.start <= at && (node.end > at || node.start == at)
        };
        let holder = || Some(tree.nodes[tree.leaf(at)?].parent?.0);
        tree.nodes.ids().find(is_chosen).filter(|_| chosen.is_some()).or_else(holder).unwrap_or(tree.root)
    }

    fn finding(
        &self,
        root: RuleId,
        entry: RuleId,
        trees: [Tree<'g>; 2],
        forks: [NodeId; 2],
        handover: Option<Handover>,
    ) -> Finding<'g> {
        let grammar = self.explorer.grammar;
        let (origin, entry) = (grammar.rules[root].origin, entry.index() - grammar.entries[0].index());
        Finding { origin, entry, trees, forks, handover, likeness: None, bracketed: Vec::new() }
    }

    fn tree(&self, derivation: &[Symbol]) -> Tree<'g> {
        let is_written = |symbol: &Symbol| !matches!(*symbol, Symbol::Terminal(id) if id >= self.first_bracket);
        Tree::new(self.lowered, &derivation.iter().copied().filter(is_written).into_vec())
    }
}
