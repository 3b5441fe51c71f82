//! Removes left recursion by the left-corner transform. Afterwards only a rule that ascends can begin with itself.
//!
//! In a group of rules that begin each other, the tail `A/X` matches what is left of an `A` once an `X` has been read at
//! its front. With one rule in the group, `A/A` is the textbook's `A'`.

use std::collections::HashMap;

use super::base::{Grammar, Kind, Production, RuleId, Sets, Symbol, edge, rules_in};
use crate::diagnostic::Diagnostics;
use crate::graph::reachable;
use crate::index::Id;
use crate::lean::{Gather, sort};
use crate::lowered::{self, Operation, Role};
use crate::rewritten::Reason;

/// How many symbols the transform may write. A group of `n` rules, all used from outside, is copied `n` times.
const MOST_SYMBOLS: usize = 200_000;

/// Transforms each left-recursive group, and reports the left recursion that has something in front of it.
pub fn apply(grammar: &mut Grammar, lowered: &lowered::Grammar, diagnostics: &mut Diagnostics) {
    let (sets, live) = (Sets::new(grammar), reachable(&grammar.calls(), grammar.entries.iter().copied()));
    let (mut recursive, mut called) = (grammar.rules.map(|_| false), grammar.rules.map(|_| false));
    let mut reported = Vec::new();
    for (id, rule) in grammar.rules.entries().filter(|&(id, _)| live[id]) {
        for production in &rule.productions {
            let front = edge(&sets.nullable, production.symbols.iter()).count();
            for (at, &symbol) in production.symbols.iter().enumerate() {
                let Symbol::Rule(used) = symbol else { continue };
                if at >= front || !sets.left.together(id, used) {
                    called[used] = true;
                } else if at == 0 {
                    recursive[used] = true;
                } else if !reported.contains(&production.origin) {
                    reported.push(production.origin);
                    refuse_hidden(grammar, lowered, (id, production, at), diagnostics);
                }
            }
        }
    }
    let mut symbols = 0;
    for members in sets.left.members.iter().filter(|members| recursive[members[0]] && reported.is_empty()) {
        let mut members = members.clone();
        sort(&mut members);
        let originals =
            members.iter().map(|&member| (member, std::mem::take(&mut grammar.rules[member].productions))).into_vec();
        let goals = members.iter().copied().filter(|&member| called[member]).into_vec();
        let productions = originals.iter().flat_map(|(_, productions)| productions);
        let cost = goals.len() * productions.map(|production| production.symbols.len() + 1).sum::<usize>();
        if symbols + cost <= MOST_SYMBOLS {
            symbols += cost;
            goals.into_iter().for_each(|goal| transform(grammar, goal, &originals));
            continue;
        }
        for (member, productions) in originals {
            grammar.rules[member].productions = productions;
            grammar.rules[member].must_ascend = Some(Reason::TooLarge);
        }
    }
}

/// Gives `goal` its new productions and tails.
fn transform(grammar: &mut Grammar, goal: RuleId, group: &[(RuleId, Vec<Production>)]) {
    let origin = grammar.rules[goal].origin;
    let tails: HashMap<RuleId, RuleId> =
        group.iter().map(|&(member, _)| (member, grammar.add(Kind::Tail, origin, Vec::new()))).collect();
    for (member, productions) in group {
        for Production { symbols, origin } in productions {
            let (rule, rest) = match symbols.split_first() {
                Some((Symbol::Rule(corner), rest)) if tails.contains_key(corner) => (tails[corner], rest),
                _ => (goal, &symbols[..]),
            };
            grammar.rules[rule]
                .productions
                .push(Production { symbols: [rest, &[Symbol::Rule(tails[member])]].concat(), origin: *origin });
        }
    }
    grammar.rules[tails[&goal]].productions.push(Production { symbols: Vec::new(), origin: None });
}

fn refuse_hidden(
    grammar: &Grammar,
    lowered: &lowered::Grammar,
    (rule, production, at): (RuleId, &Production, usize),
    diagnostics: &mut Diagnostics,
) {
    let describe = |rule: RuleId| {
        let rule = &lowered.rules[grammar.rules[rule].origin];
        if rule.is_group { "a `$( … )` group".to_owned() } else { format!("`{}`", rule.name) }
    };
    let own = &lowered.rules[grammar.rules[rule].origin];
    let name = &lowered.rules[lowered::RuleId::new(own.owner.index())].name;
    let site = production.origin.map_or(own.site, |origin| lowered.productions[origin].site);
    let block = |symbol: &Symbol| match *symbol {
        Symbol::Act(action) => match lowered.actions[action].operation {
            Operation::Run { block, .. } => Some(&lowered.blocks[block]),
            _ => None,
        },
        _ => None,
    };
    let front = &production.symbols[..at];
    const DEFER: &str = "put `#[deferred]` on the grammar's struct to run the actions after parsing";
    let (site, message) = match (rules_in(front).next(), front.iter().find_map(block)) {
        (Some(empty), _) => (
            site,
            format!(
                "the left recursion in `{name}` is hidden behind {}, which can match nothing\n\
             the parser cannot know which round of the recursion that part belongs to\n\
             help: move it to the alternatives that do not begin with `{name}`, or to the rules that use `{name}`",
                describe(empty)
            ),
        ),
        (None, Some(block)) if block.role == Role::Arguments => (
            block.site,
            format!(
                "this left-recursive use in `{name}` changes its arguments\n\
             the parser would need to know, before the first token, how many times to change them\n\
             help: pass the rule's own arguments unchanged, or {DEFER}"
            ),
        ),
        (None, _) => (
            site,
            format!(
                "an action stands in front of the left recursion in `{name}`\n\
             the parser would need to know, before the first token, how many times to run it\n\
             help: move the action behind the first symbol, or {DEFER}"
            ),
        ),
    };
    diagnostics.error(site, message);
}
