//! Words the conflicts that rewriting leaves.

use crate::diagnostic::Diagnostics;
use crate::written::TerminalId;
use crate::{lowered, rewrite, written};

/// Reports each conflict on the rule that the user wrote.
pub fn report(
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    outcome: &rewrite::Outcome,
    _sample: &dyn Fn(TerminalId) -> String,
    diagnostics: &mut Diagnostics,
) {
    for conflict in &outcome.conflicts {
        let rule = &lowered.rules[outcome.base.rules[conflict.rule].origin];
        diagnostics.error(rule.site, format!("conflict in `{}`: {:?}", written.rules[rule.owner].name, conflict.cause));
    }
}
