//! Refuses a grammar that could go round for ever at the end of input, where matching `EOF` consumes nothing.

use super::ascent::{LrParser, plain};
use super::base::{self, Symbol};
use crate::diagnostic::Diagnostics;
use crate::graph::{Components, Derivation, Graph, cheapest};
use crate::lean::Gather;
use crate::lowered;
use crate::rewritten::{Grammar, Kind, RuleId, Step, callees};
use crate::written::{self, TerminalId};

/// Reports the first rule that can recur after `EOF`. `parser` is that of the rules that ascend, if any do.
pub fn refuse(
    grammar: &Grammar,
    parser: Option<&LrParser>,
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    diagnostics: &mut Diagnostics,
) {
    let ascending = || {
        let LrParser { grammar, facts, .. } = parser?;
        let rule = in_ascent(grammar).into_iter().find(|&rule| !facts.follow[rule].is_empty())?;
        Some(lowered.rules[grammar.origins[rule]].owner)
    };
    if let Some(rule) = in_descent(grammar).or_else(ascending).map(|rule| &written.rules[rule]) {
        let message = format!(
            "`{}` can repeat after `EOF`, so at the end of input it would never stop\nhelp: let nothing follow `EOF`",
            rule.name
        );
        diagnostics.error(rule.ident.span(), message);
    }
}

fn in_descent(grammar: &Grammar) -> Option<written::RuleId> {
    let at_eof: Graph<RuleId> = grammar.rules.map(|rule| {
        let chosen = rule.select(grammar, TerminalId::EOF).filter(|_| matches!(rule.kind, Kind::Descending));
        let steps = chosen.map_or(&[][..], |production| &grammar.productions[production].steps);
        let passes = |step: &Step| match *step {
            Step::Match(terminal) => terminal == TerminalId::EOF,
            Step::Call { rule, .. } => grammar.rules[rule].select(grammar, TerminalId::EOF).is_some(),
            _ => true,
        };
        callees(&steps[..steps.iter().take_while(|step| passes(step)).count()]).into_vec()
    });
    let cycles = Components::new(&at_eof);
    let recurs = |&id: &RuleId| at_eof[id].iter().any(|&callee| cycles.together(id, callee));
    at_eof.ids().find(recurs).map(|id| grammar.rules[id].owner)
}

/// The rules that can go round by reading only `EOF`: before they recur, or after they have recurred at the left.
fn in_ascent(grammar: &plain::Grammar) -> Vec<base::RuleId> {
    let eof = Symbol::Terminal(TerminalId::EOF);
    let could_be_blank = |own: &&plain::Alternative| own.symbols.iter().all(|&it| it == eof || it.rule().is_some());
    let derivation = |own: &plain::Alternative| {
        let cost = u64::from(own.symbols.contains(&eof));
        Derivation { node: own.rule, cost, parts: base::rules_in(&own.symbols).into_vec() }
    };
    let derivations = grammar.ever_used().map(|(_, own)| own).filter(could_be_blank).map(derivation).into_vec();
    let blanks = cheapest(grammar.rules.len(), &derivations);
    let is_blank = |symbol: &Symbol| symbol.rule().map_or(*symbol == eof, |rule| blanks[rule].is_some());
    let (mut begins, mut equals, mut late) = (blanks.map(|_| Vec::new()), blanks.map(|_| Vec::new()), Vec::new());
    for (_, own) in grammar.ever_used() {
        let front = own.symbols.iter().take_while(|symbol| is_blank(symbol)).count();
        for (at, used) in (0..=front).filter_map(|at| Some((at, own.rule_at(at)?))) {
            begins[own.rule].push(used);
            equals[own.rule].extend(own.symbols[at + 1..].iter().all(is_blank).then_some(used));
            late.extend((at > 0).then_some((own.rule, used)));
        }
    }
    // Earlier passes have refused the cycles that read nothing at all, so each of these reads `EOF`.
    let (left, same) = (Components::new(&begins), Components::new(&equals));
    let after_eof = late.into_iter().filter(|&(rule, used)| left.together(rule, used)).map(|(rule, _)| rule);
    after_eof.chain(equals.ids().filter(|&rule| equals[rule].iter().any(|&used| same.together(rule, used)))).into_vec()
}
