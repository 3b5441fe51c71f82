//! Chooses the fix that fits a finding. A declaration is chosen only once a trial has shown that it works.

use super::finding::{Finding, PARSE_WORK};
use super::levels::{self, NewLevel};
use super::likeness::Likeness;
use super::readings::Explorer;
use super::tree::{NodeId, repeats};
use super::trial::Trial;
use crate::diagnostic::Site;
use crate::index::Id;
use crate::lean::{Gather, both, sort_and_dedup};
use crate::lowered::{self, Operation, PlanStep, Role};
use crate::rewrite::base::{RuleId, Symbol};
use crate::rewrite::{Conflict, Outcome};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

pub enum Advice {
    /// Declare these levels, which keep the tree on this side if they keep either.
    Levels(Vec<NewLevel>, Option<usize>),
    /// Declare these terminals `greedy`, likewise.
    Greedy(TerminalSet, Option<usize>),
    /// Only actions are in the way, so `#[deferred]` settles it. The side and the site of the first of them.
    Defer(Option<(usize, Site)>),
    /// These two repetitions match the same, and differ in what they do. The side of the one that alone is bound.
    Twins([NodeId; 2], Option<usize>),
    /// The rules must change.
    Rewrite,
    /// No work was left to try a declaration.
    Untried,
}

impl Advice {
    /// The side whose alternative should change.
    pub fn at_fault(&self) -> Option<usize> {
        match *self {
            Advice::Defer(Some((side, _))) => Some(side),
            Advice::Twins(_, Some(bound)) => Some(1 - bound),
            _ => None,
        }
    }
}

/// The advice for `finding`. If the trial has taken it, also the outcome of that.
pub fn advise(trial: &mut Trial, explorer: &Explorer, finding: &Finding) -> (Advice, Option<Outcome>) {
    let advice = untried(trial.original, finding);
    if !matches!(advice, Advice::Untried) || !trial.can_rewrite() {
        return (advice, None);
    }
    let tried = match &finding.likeness {
        Some(likeness) => try_deferred(trial, finding, likeness).map(|advice| (advice, None)),
        None => try_levels(trial, finding).or_else(|| try_greedy(trial, explorer, finding)),
    };
    tried.unwrap_or((if trial.can_rewrite() { Advice::Rewrite } else { Advice::Untried }, None))
}

/// The advice that needs no trial.
pub fn untried(lowered: &lowered::Grammar, finding: &Finding) -> Advice {
    finding.likeness.as_ref().and_then(|likeness| twins(lowered, finding, likeness)).unwrap_or(Advice::Untried)
}

fn try_levels(trial: &mut Trial, finding: &Finding) -> Option<(Advice, Option<Outcome>)> {
    let (new, old) = (levels::missing(trial, finding)?, trial.written.levels.clone());
    for level in new.iter().rev() {
        trial.written.levels.insert(level.position, level.level.clone());
    }
    let Some((outcome, kept)) = settles(trial, finding) else {
        trial.written.levels = old;
        return None;
    };
    Some((Advice::Levels(new, kept), Some(outcome)))
}

/// Tries the terminal of the example, and then all that could stand in its place.
fn try_greedy(trial: &mut Trial, explorer: &Explorer, finding: &Finding) -> Option<(Advice, Option<Outcome>)> {
    let handover = finding.handover?;
    let tree = &finding.trees[handover.ends_in];
    let leaf = tree.leaf(handover.at)?;
    let one: TerminalSet = [tree.tokens[handover.at]].into_iter().collect();
    let base = |node| Some(RuleId::new(tree.rule(node)?.index()));
    let mut all = one.clone();
    if let Some(follower) = tree.beginning_at(handover.at).and_then(base) {
        let ended = tree.above(handover.ended).take_while(|&node| tree.nodes[node].end == handover.at);
        // The rounds of a left recursion so far are followed by the next round, which is no choice.
        let is_rounds = |node: NodeId| {
            tree.nodes[node].parent.is_some_and(|(parent, at)| at == 0 && tree.rule(parent) == tree.rule(node))
        };
        for rule in ended.filter(|&node| node == handover.ended || !is_rounds(node)).filter_map(base) {
            all.add(&explorer.outcome.open[rule].all.and(&explorer.sets.first[follower]));
        }
        all = all.iter().filter(|&terminal| terminal != TerminalId::EOF && terminal < trial.first_bracket).collect();
    }
    let mut choices = vec![one.without(&explorer.greedy), all.without(&explorer.greedy)];
    choices.dedup();
    let declared = trial.written.greedy.len();
    for terminals in choices.into_iter().filter(|set| !set.is_empty()) {
        trial.written.greedy.extend(terminals.iter().map(|terminal| (terminal, tree.site(leaf))));
        if let Some((outcome, kept)) = settles(trial, finding) {
            return Some((Advice::Greedy(terminals, kept), Some(outcome)));
        }
        trial.written.greedy.truncate(declared);
    }
    None
}

/// The outcome of the trial, if the example now has one tree and its cause is gone. Also which tree that is.
fn settles(trial: &mut Trial, finding: &Finding) -> Option<(Outcome, Option<usize>)> {
    let outcome = trial.rewrite()?;
    let mut explorer = trial.explorer(&outcome);
    let entry = outcome.base.entries[finding.entry];
    let derivations = trial.searches.within(PARSE_WORK, |work| explorer.parse(entry, &finding.bracketed, work))?;
    let [derivation] = &derivations[..] else { return None };
    let reductions =
        || derivation.iter().filter_map(|symbol| if let Symbol::Reduce(id) = *symbol { Some(id) } else { None });
    let kept =
        finding.trees.iter().position(|tree| tree.nodes.iter().filter_map(|node| node.production).eq(reductions()));
    is_gone(trial, &mut explorer, finding).then_some(())?;
    Some((outcome, kept))
}

/// Whether any conflict that is left in the rule of `finding` has another cause.
fn is_gone(trial: &mut Trial, explorer: &mut Explorer, finding: &Finding) -> bool {
    let outcome = explorer.outcome;
    let is_near = |conflict: &&Conflict| outcome.base.rules[conflict.rule].origin == finding.origin;
    let near = outcome.conflicts.iter().filter(is_near).into_vec();
    near.is_empty() || trial.find(explorer, &near, Some(finding.key())).is_some_and(|next| next.key() != finding.key())
}

fn try_deferred(trial: &mut Trial, finding: &Finding, likeness: &Likeness) -> Option<Advice> {
    let lowered = trial.original;
    let has_action = likeness.waiting.iter().flatten().any(|symbol| matches!(symbol, Symbol::Act(_)));
    has_action.then_some(())?;
    trial.written.header.deferred = true;
    let outcome = trial.rewrite();
    trial.written.header.deferred = false;
    let outcome = outcome?;
    is_gone(trial, &mut trial.explorer(&outcome), finding).then_some(())?;
    let first_code = |waiting: &Vec<Symbol>| {
        waiting.iter().enumerate().find_map(|(at, symbol)| {
            let Symbol::Act(action) = *symbol else { return None };
            let Operation::Run { block, .. } = lowered.actions[action].operation else { return None };
            let block = &lowered.blocks[block];
            (!matches!(block.role, Role::Conversion(_))).then_some((at, block.site))
        })
    };
    let first =
        (0..2).filter_map(|side| Some((side, first_code(&likeness.waiting[side])?))).min_by_key(|(_, code)| code.0);
    Some(Advice::Defer(first.map(|(side, (_, site))| (side, site))))
}

/// Two repetitions are one rule only if they do the same, and only then can the parser be in both at once.
fn twins(lowered: &lowered::Grammar, finding: &Finding, likeness: &Likeness) -> Option<Advice> {
    let [ours, theirs] = both(|side| {
        let rule =
            |symbol: &Symbol| if let Symbol::Reduce(id) = *symbol { Some(lowered.productions[id].rule) } else { None };
        let mut rules =
            likeness.waiting[side].iter().filter_map(rule).filter(|&rule| repeats(lowered, rule)).into_vec();
        sort_and_dedup(&mut rules);
        rules
    });
    let symbols = |rule: lowered::RuleId| {
        let symbols = lowered.rules[rule].productions.iter().flat_map(|&id| &lowered.productions[id].symbols);
        symbols.filter(|symbol| !matches!(**symbol, lowered::Symbol::Rule(inner) if lowered.rules[inner].is_group))
    };
    let rules = ours.iter().filter(|rule| !theirs.contains(rule)).find_map(|&rule| {
        Some([rule, *theirs.iter().find(|&&twin| !ours.contains(&twin) && symbols(rule).eq(symbols(twin)))?])
    })?;
    let [first, second] = both(|side| {
        let tree = &finding.trees[side];
        tree.nodes.ids().find(|&node| tree.rule(node) == Some(rules[side]))
    });
    let does = |rule: lowered::RuleId, wanted: fn(&Operation) -> bool| {
        let mut plan = lowered.rules[rule].productions.iter().flat_map(|&id| &lowered.productions[id].plan);
        plan.any(|step| matches!(*step, PlanStep::Act(id, _) if wanted(&lowered.actions[id].operation)))
    };
    let is_bound = rules.map(|rule| does(rule, |operation| matches!(operation, Operation::Append(_))));
    let runs_code = rules.map(|rule| does(rule, |operation| matches!(operation, Operation::Run { .. })));
    let bound = (is_bound[0] != is_bound[1] && runs_code[0] == runs_code[1]).then_some(usize::from(is_bound[1]));
    Some(Advice::Twins([first?, second?], bound))
}
