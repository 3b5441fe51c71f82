//! Explains the conflicts that rewriting left: one error for each cause, in terms of the grammar as written.
//!
//! One cause often shows in several rewritten rules, and one rule shows only its first cause. So the causes are taken
//! one at a time: `finding` gets an example, `advice` tries fixes on a copy of the grammar, and `wording` writes the
//! error. The copy keeps the change that settled the cause, and the conflicts that it still has are other causes.
//!
//! All of it is bounded by counts of work, so that a refusal is quick and the same on every machine.

mod advice;
mod finding;
mod levels;
mod likeness;
mod notation;
mod readings;
mod search;
mod shortest;
mod tree;
mod trial;
mod wording;

use crate::diagnostic::Diagnostics;
use crate::index::IndexVec;
use crate::lean::{Gather, sort_and_dedup, sort_by_key};
use crate::rewrite::{Cause, Outcome};
use crate::written::TerminalId;
use crate::{lowered, written};
use finding::{Finding, Key};
use notation::Notation;
use trial::Trial;

/// After this many errors, the rules that still have conflicts are only named.
const MOST_EXPLAINED: usize = 50;

/// Adds an error for each cause of the conflicts in `outcome`. `sample` gives a text for a terminal.
pub fn report(
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    outcome: &Outcome,
    sample: &dyn Fn(TerminalId) -> String,
    diagnostics: &mut Diagnostics,
) {
    if outcome.conflicts.is_empty() {
        return;
    }
    let (trial, notation) = (Trial::new(written, lowered, outcome), Notation { written, lowered, sample });
    let mut at_fault = lowered.rules.map(|_| false);
    outcome.conflicts.iter().for_each(|conflict| at_fault[outcome.base.rules[conflict.rule].origin] = true);
    let mut reporter = Reporter { trial, notation, at_fault, told: Vec::new(), errors: Vec::new() };
    let mut next = reporter.round(outcome);
    while let Some(outcome) = next.filter(|outcome| !outcome.conflicts.is_empty()) {
        next = reporter.round(&outcome);
    }
    sort_by_key(&mut reporter.errors, |(rule, _)| *rule);
    diagnostics.0.extend(reporter.errors.into_iter().flat_map(|(_, error)| error.0));
}

struct Reporter<'g> {
    trial: Trial<'g>,
    notation: Notation<'g>,
    /// The lowered rules that had a conflict before any trial.
    at_fault: IndexVec<lowered::RuleId, bool>,
    told: Vec<Key>,
    /// Each error, with the rule that it is about.
    errors: Vec<(written::RuleId, Diagnostics)>,
}

impl<'g> Reporter<'g> {
    /// Reports one cause, and gives the outcome without it. Where that cannot be had, it reports all that it can see.
    fn round(&mut self, outcome: &Outcome) -> Option<Outcome> {
        let mut conflicts = outcome.conflicts.iter().into_vec();
        sort_by_key(&mut conflicts, |conflict| conflict.cause == Cause::Budget);
        let mut explorer = self.trial.explorer(outcome);
        let mut seen = self.notation.lowered.rules.map(|_| false);
        if let Some(finding) = self.trial.find(&mut explorer, &conflicts, None) {
            let (advice, settled) = advice::advise(&mut self.trial, &explorer, &finding);
            self.tell(&finding, &advice);
            if let Some(next) = settled.or_else(|| self.trial.set_aside(&finding, advice.at_fault())) {
                return Some(next);
            }
            seen[finding.origin] = true;
        }
        let mut unexplained = Vec::new();
        for conflict in conflicts {
            let origin = outcome.base.rules[conflict.rule].origin;
            if std::mem::replace(&mut seen[origin], true) {
                continue;
            }
            let has_room = self.errors.len() < MOST_EXPLAINED;
            match has_room.then(|| self.trial.find(&mut explorer, &[conflict], None)).flatten() {
                Some(finding) => self.tell(&finding, &advice::untried(self.notation.lowered, &finding)),
                // A conflict that first shows among brackets may be of their making.
                None if !self.at_fault[origin] && !self.trial.aside.is_empty() => {}
                None => unexplained.push(self.notation.lowered.rules[origin].owner),
            }
        }
        unexplained.retain(|rule| self.errors.iter().all(|(told, _)| told != rule));
        sort_and_dedup(&mut unexplained);
        if let Some(&last) = unexplained.last() {
            self.errors.push((last, wording::without_example(&self.notation, &unexplained)));
        }
        None
    }

    fn tell(&mut self, finding: &Finding<'g>, advice: &advice::Advice) {
        // Brackets turn a loop into nesting, which can make a conflict that the grammar as written does not have.
        let is_doubtful = finding.likeness.is_some()
            && finding.bracketed.iter().filter(|&&terminal| terminal > self.trial.first_bracket).count() > 1;
        // Where nothing else is wrong, lowering makes one rule of a bound repetition and its unbound twin.
        let is_passing = matches!(advice, advice::Advice::Twins(_, Some(_))) && !self.errors.is_empty();
        if !is_doubtful && !is_passing && !self.told.contains(&finding.key()) {
            self.told.push(finding.key());
            let rule = self.notation.owner(&finding.trees[0], finding.forks[0]);
            self.errors.push((rule, wording::explain(&self.notation, finding, advice)));
        }
    }
}

/// How much more may be done.
struct Work(usize);

impl Work {
    /// Takes `amount`, or fails and leaves nothing.
    fn spend(&mut self, amount: usize) -> Option<()> {
        let left = self.0.checked_sub(amount);
        self.0 = left.unwrap_or(0);
        left.map(drop)
    }

    /// Runs `task` on at most `most` of what is left.
    fn within<T>(&mut self, most: usize, task: impl FnOnce(&mut Work) -> T) -> T {
        let mut share = Work(most.min(self.0));
        self.0 -= share.0;
        let result = task(&mut share);
        self.0 += share.0;
        result
    }
}
