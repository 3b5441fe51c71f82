//! Makes the rewritten grammar of the states that the entries reach: names them, and finds FOLLOW and the nesting calls.

use std::collections::HashMap;

use super::base::{self, DeferredId, Kind};
use super::candidate::Runner;
use super::effects::Effects;
use super::nesting::mark_levels;
use super::states::{States, state_of};
use crate::diagnostic::Diagnostics;
use crate::graph::{Components, Graph, close_sets, reachable};
use crate::index::{Id, IndexVec};
use crate::lean::{Gather, sort_by_key};
use crate::rewritten::{Grammar, Production, Rule, RuleId, Step, callees};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;
use crate::{lowered, written};

pub fn finish(states: &States, base: &base::Grammar, lowered: &lowered::Grammar, effects: &Effects) -> Grammar {
    let calls: Graph<RuleId> =
        states.map(|state| state.choices.iter().flat_map(|choice| callees(&choice.steps)).into_vec());
    let live = reachable(&calls, base.entries.iter().map(|&entry| state_of(entry)));
    let root = |id: RuleId| &base.rules[states[id].root];
    let mut order = states.ids().filter(|&id| live[id]).into_vec();
    sort_by_key(&mut order, |&id| {
        (root(id).kind == Kind::Entry, lowered.rules[root(id).origin].owner, root(id).origin)
    });
    let mut renumbered = states.map(|_| RuleId::new(0));
    order.iter().enumerate().for_each(|(at, &id)| renumbered[id] = RuleId::new(at));

    let begins = beginnings(states, base, lowered);
    let mut grammar = Grammar {
        entries: base.entries.iter().map(|&entry| renumbered[state_of(entry)]).into_vec(),
        ..Default::default()
    };
    let (mut primes, mut deferred) = (lowered.rules.map(|_| 0), HashMap::new());
    for id in order {
        let (state, origin) = (&states[id], &lowered.rules[root(id).origin]);
        let is_whole = id.index() < lowered.rules.len();
        let suffix = match root(id).kind {
            _ if is_whole => String::new(),
            Kind::Entry if state.parent.is_none() => "$".to_owned(),
            _ => next_prime(&mut primes[root(id).origin]),
        };
        let (name, none) = (format!("{}{suffix}", origin.name), TerminalSet::default);
        let mut rule = Rule {
            name,
            owner: origin.owner,
            begins: begins[id],
            is_whole,
            productions: Vec::new(),
            empty: None,
            first: none(),
            follow: none(),
            refused: state.refused.clone(),
        };
        for choice in &state.choices {
            let mut steps = choice.steps.clone();
            for step in steps.iter_mut().rev() {
                match step {
                    Step::Call { rule, .. } => *rule = renumbered[*rule],
                    Step::Defer(run) => {
                        let symbols = &base.deferred[DeferredId::new(run.index())];
                        let steps = symbols
                            .iter()
                            .filter_map(|&symbol| Runner { grammar: base, effects }.step(symbol, &[]))
                            .into_vec();
                        *run = *deferred
                            .entry(*run)
                            .or_insert_with(|| grammar.productions.push(Production { steps, first: none() }));
                    }
                    _ => {}
                }
            }
            let production = grammar.productions.push(Production { steps, first: choice.first.clone() });
            rule.first.add(&choice.first);
            rule.productions.push(production);
            rule.empty = rule.empty.or(choice.nullable.then_some(production));
        }
        grammar.rules.push(rule);
    }
    find_follow(&mut grammar);
    mark_levels(&mut grammar);
    grammar
}

fn next_prime(count: &mut usize) -> String {
    *count += 1;
    if *count <= 3 { "'".repeat(*count) } else { format!("'{count}") }
}

/// For each state, the written rule that it is, or else the widest one that it can begin with.
fn beginnings(
    states: &States,
    base: &base::Grammar,
    lowered: &lowered::Grammar,
) -> IndexVec<RuleId, Option<written::RuleId>> {
    let leads: Graph<RuleId> = states.map(|state| state.leads.iter().map(|&lead| state_of(lead)).into_vec());
    let mut widest = states.map(|_| None);
    for id in Components::new(&leads).members.into_iter().flatten() {
        let (state, rule) = (&states[id], &base.rules[states[id].root]);
        let is_written = state.parent.is_none()
            && matches!(rule.kind, Kind::Lowered | Kind::Operand)
            && !lowered.rules[rule.origin].is_group;
        widest[id] = match is_written {
            true => Some((
                state.choices.iter().map(|choice| choice.first.iter().count()).sum::<usize>(),
                lowered.rules[rule.origin].owner,
            )),
            false => leads[id].iter().filter_map(|&lead| widest[lead]).max(),
        };
    }
    widest.map(|widest| widest.map(|(_, rule)| rule))
}

fn find_follow(grammar: &mut Grammar) {
    let (mut follow, mut ends) = (grammar.rules.map(|_| TerminalSet::default()), grammar.rules.map(|_| Vec::new()));
    for (id, rule) in grammar.rules.entries() {
        for &production in &rule.productions {
            let (mut after, mut at_end) = (TerminalSet::default(), true);
            for step in grammar.productions[production].steps.iter().rev() {
                match *step {
                    Step::Match(terminal) => (after, at_end) = ([terminal].into_iter().collect(), false),
                    Step::Call { rule, .. } => {
                        follow[rule].add(&after);
                        ends[rule].extend(at_end.then_some(id));
                        if grammar.rules[rule].empty.is_none() {
                            (after, at_end) = (TerminalSet::default(), false);
                        }
                        after.add(&grammar.rules[rule].first);
                    }
                    _ => {}
                }
            }
        }
    }
    close_sets(&ends, &mut follow);
    grammar.rules.iter_mut().zip(follow.iter_mut()).for_each(|(rule, follow)| rule.follow = std::mem::take(follow));
}

/// Matching `EOF` consumes nothing, so a rule that recurs after it would never end.
pub fn refuse_endless_eof(grammar: &Grammar, written: &written::Grammar, diagnostics: &mut Diagnostics) {
    let at_eof: Graph<RuleId> = grammar.rules.map(|rule| {
        let steps =
            rule.select(grammar, TerminalId::EOF).map_or(&[][..], |production| &grammar.productions[production].steps);
        let passes = |step: &Step| match *step {
            Step::Match(terminal) => terminal == TerminalId::EOF,
            Step::Call { rule, .. } => grammar.rules[rule].select(grammar, TerminalId::EOF).is_some(),
            _ => true,
        };
        callees(&steps[..steps.iter().take_while(|step| passes(step)).count()]).into_vec()
    });
    let cycles = Components::new(&at_eof);
    if let Some((id, _)) =
        at_eof.entries().find(|(id, callees)| callees.iter().any(|&callee| cycles.together(*id, callee)))
    {
        let rule = &written.rules[grammar.rules[id].owner];
        let message = format!(
            "`{}` can repeat after `EOF`, so at the end of input it would never stop\nhelp: let nothing follow `EOF`",
            rule.name
        );
        diagnostics.error(rule.ident.span(), message);
    }
}
