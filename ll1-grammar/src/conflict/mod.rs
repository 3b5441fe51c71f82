//! Explains why a grammar is refused: one error for each cause, in terms of the grammar as written.
//!
//! The evidence comes from an automaton in which every rule ascends, since that can parse a whole sentence by itself.
//! `causes` groups its conflicts, `examples` finds inputs for each, `fixes` tries declarations on a copy of the grammar,
//! and `wording` writes the error. A cause that an earlier fix settles too gets no error of its own.
//!
//! All of it is bounded by counts of work, so that a refusal is quick and the same on every machine.

mod causes;
mod examples;
mod fixes;
mod general;
mod levels;
mod losses;
mod notation;
mod prefixes;
mod top_down;
mod tree;
mod wording;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lean::{Gather, sort_by_key};
use crate::lowered::ActionId;
use crate::rewrite::ascent::timing::Blocked;
use crate::rewrite::ascent::{LrParser, MOST_STATES};
use crate::rewrite::{self, Conflict, Direction, Outcome, Refusal, base, bottom_up};
use crate::rewritten::Reason;
use crate::written::TerminalId;
use crate::{lowered, written};
use causes::{Cause, Clash};
use examples::{Example, Finder, Key};
use fixes::Trials;
use general::{Effort, terminals_in};
use notation::Notation;
use prefixes::Prefixes;
use wording::Writer;

/// After this many errors, the others wait for the next build.
const MOST_ERRORS: usize = 50;
/// How many clashes of one cause are tried for an ambiguity.
const TRIED_CLASHES: usize = 3;

/// Adds an error for each cause of the conflicts in `outcome`. `sample` gives a text for a terminal.
pub fn report(
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    outcome: &Outcome,
    sample: &dyn Fn(TerminalId) -> String,
    diagnostics: &mut Diagnostics,
) {
    let Some(refusal) = &outcome.refusal else { return };
    let mut reporter =
        Reporter { notation: Notation { written, lowered, sample }, told: Vec::new(), errors: Vec::new() };
    reporter.explain(refusal);
    if reporter.errors.is_empty() {
        let message = format!(
            "this grammar is too large: the rules that ascend need more than {MOST_STATES} states\n\
             help: let alternatives that begin alike share a rule"
        );
        diagnostics.error(written.header.name.span(), message);
    }
    sort_by_key(&mut reporter.errors, |(rule, _)| *rule);
    diagnostics.0.extend(reporter.errors.into_iter().map(|(_, error)| error));
}

struct Reporter<'g> {
    notation: Notation<'g>,
    told: Vec<Key>,
    /// Each error, with the rule that it is about.
    errors: Vec<(written::RuleId, Diagnostic)>,
}

impl Reporter<'_> {
    fn explain(&mut self, refusal: &Refusal) {
        let Notation { written, lowered, .. } = self.notation;
        match refusal {
            Refusal::TooLarge => {}
            Refusal::Ascent(refusal) => {
                let Some((parser, blocked)) = bottom_up(written, lowered) else { return };
                let finder = Finder::new(&parser, lowered);
                let real = causes::traces(&refusal.parser);
                self.conflicts(&finder, &|clash| causes::traces_of(clash, &parser).any(|trace| real.contains(&trace)));
                self.late_actions(&finder, &blocked, &|action| refusal.blocked.iter().any(|it| it.action == action));
                // The two automata may have written out different rules, and so meet one cause at different terminals.
                if self.errors.is_empty() {
                    self.conflicts(&finder, &|_| true);
                    self.late_actions(&finder, &blocked, &|_| true);
                }
                if self.errors.is_empty() {
                    self.without_sentence(&parser, &blocked);
                }
                if self.errors.is_empty() {
                    self.without_sentence(&refusal.parser, &refusal.blocked);
                }
            }
            Refusal::TopDown(base, conflicts) => {
                // What ascent would refuse as well has the better example and the better advice.
                let free = rewrite::rewrite_in(Direction::Either, written, lowered, &mut Diagnostics::default());
                match free.and_then(|outcome| outcome.refusal) {
                    Some(refusal @ Refusal::Ascent(_)) => self.explain(&refusal),
                    _ => self.top_down(base, conflicts),
                }
            }
        }
    }

    /// Reports the causes of the clashes that are real: the refused parser, with factored rules to help it, has them too.
    fn conflicts(&mut self, finder: &Finder, is_real: &dyn Fn(Clash) -> bool) {
        let parser = finder.parser;
        let mut trials = Trials::new(self.notation.written, self.notation.lowered, parser);
        // The trials have moves of their own, so that they cannot keep a later cause from its example.
        let for_trials = Finder::new(parser, self.notation.lowered);
        for mut cause in causes::causes(parser) {
            cause.clashes.retain(|&clash| is_real(clash));
            if let Some(left) = &trials.left {
                cause.clashes.retain(|clash| left.contains(&clash.mark(parser)));
            }
            sort_by_key(&mut cause.clashes, |clash| finder.prefixes.distance(clash.state));
            if cause.clashes.is_empty() || self.errors.len() == MOST_ERRORS || finder.effort.is_used_up() {
                continue;
            }
            let Some(example) = example(finder, &cause).filter(|example| self.is_new(example)) else { continue };
            let has_trials = trials.have_work_left();
            let fixes = trials.fixes(&for_trials, &cause, &example);
            // A choice between the same alternatives that outlasts this fix is news.
            if fixes.first().is_some_and(|fix| fix.loses.is_none()) {
                self.told.pop();
            }
            let could_try = has_trials && !for_trials.effort.is_used_up();
            let writer = Writer { notation: &self.notation, example: &example };
            let error = writer.conflict(parser, cause.clashes[0], &fixes, could_try);
            self.errors.push((writer.owner(), error));
        }
    }

    fn late_actions(&mut self, finder: &Finder, blocked: &[Blocked], is_real: &dyn Fn(ActionId) -> bool) {
        let mut told = Vec::new();
        for blocked in blocked.iter().filter(|blocked| is_real(blocked.action)) {
            let Some(example) = finder.through(blocked.state, [blocked.waiting, blocked.rival]) else { continue };
            if !told.contains(&blocked.action) && self.is_new(&example) && self.errors.len() < MOST_ERRORS {
                told.push(blocked.action);
                let writer = Writer { notation: &self.notation, example: &example };
                self.errors.push((writer.owner(), writer.late_action(blocked)));
            }
        }
    }

    /// Reports the first conflict of a parser by the input that leads up to it.
    ///
    /// No sentence goes on from there if the shortest is huge, or if the declarations leave no way to the end.
    fn without_sentence(&mut self, parser: &LrParser, blocked: &[Blocked]) {
        let clash = causes::clashes(parser).first().map(|clash| (clash.state, clash.ending, Some(clash.terminal)));
        let late = blocked.first().map(|blocked| (blocked.state, blocked.waiting, None));
        let Some((state, item, terminal)) = clash.or(late) else { return };
        let prefix = Prefixes::new(parser).to(state, &[], TerminalId::EOF, 1).pop();
        let input = prefix.map(|prefix| terminals_in(&prefix.parse.matched()));
        self.errors.push(wording::without_sentence(&self.notation, parser, item, input, terminal));
    }

    fn top_down(&mut self, base: &base::Grammar, conflicts: &[Conflict]) {
        let Notation { written, lowered, .. } = self.notation;
        let (sentences, parser) = (top_down::Sentences::new(base), bottom_up(written, lowered));
        let effort = Effort::default();
        let is_own = |conflict: &&Conflict| conflict.reason != Reason::HoldsAscent;
        for conflict in conflicts.iter().filter(is_own).take(MOST_ERRORS) {
            let example = parser.as_ref().zip(sentences.of(conflict)).and_then(|((parser, _), (entry, texts))| {
                let [ours, theirs] = texts.map(|text| general::derivations(parser, entry, &text, &effort).pop());
                Some(Example::new(lowered, entry, &[ours?, theirs?], false))
            });
            let rule = &lowered.rules[base.rules[conflict.rule].origin];
            if self.errors.iter().all(|(told, _)| *told != rule.owner) {
                let alike = sentences.text(&conflict.alike).unwrap_or_default();
                let error = wording::top_down(&self.notation, rule, conflict.reason, example.as_ref(), &alike);
                self.errors.push((rule.owner, error));
            }
        }
    }

    fn is_new(&mut self, example: &Example) -> bool {
        let is_new = !self.told.contains(&example.key());
        self.told.push(example.key());
        is_new
    }
}

/// The shortest ambiguity among the first clashes of `cause`, or else two sentences for one of them.
fn example<'g>(finder: &Finder<'g>, cause: &Cause) -> Option<Example<'g>> {
    let clashes = || cause.clashes.iter().take(TRIED_CLASHES);
    let ambiguities =
        clashes().filter_map(|clash| finder.ambiguity(clash.state, clash.terminal, clash.ways())).into_vec();
    let shortest = ambiguities.into_iter().min_by_key(|example| example.trees[0].tokens.len());
    shortest.or_else(|| clashes().find_map(|clash| finder.likeness(clash.state, clash.terminal, clash.ways())))
}
