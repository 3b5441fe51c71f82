//! Puts the levels and `greedy` into the plain grammar: each alternative gets its level, and some get a ban.

use super::facts::Facts;
use super::plain::{Alternative, AlternativeId, Grammar, Item};
use super::write_out::write_out_at;
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::lowered;
use crate::rewrite::base::{self, RuleId, Symbol};
use crate::rewrite::declarations::{Declarations, Position};
use crate::terminal_set::TerminalSet;
use crate::written::LevelId;

/// How deep the groups and operator rules of one alternative are written out.
const MOST_ROUNDS: usize = 8;

/// Writes out the rules that hide a declaration: an operator of several levels, and a group at the end of an
/// alternative that has a level or a `#[prefer]`. Gives nothing if there are none.
pub fn uncover(
    original: &Grammar,
    base: &base::Grammar,
    lowered: &lowered::Grammar,
    declared: &Declarations,
) -> Option<Grammar> {
    if !declared.has_levels() && original.alternatives.iter().all(|alternative| alternative.prefer == 0) {
        return None;
    }
    let mut uncovered = original.clone();
    let grammar = &mut uncovered;
    let is_group = base.rules.map(|rule| rule.kind == base::Kind::Lowered && lowered.rules[rule.origin].is_group);
    for _ in 0..MOST_ROUNDS {
        let facts = Facts::new(grammar, &declared.all);
        give_levels(grammar, &facts, declared);
        let is_finite = finite_rules(grammar);
        let hiding = |(id, alternative): (AlternativeId, &Alternative)| {
            let at = operator_position(alternative, &facts);
            let hides_levels = |&operator: &RuleId| {
                let mut own = grammar.rules[operator].iter().map(|&own| &grammar.alternatives[own]);
                // These declarations are about where the rule ends, and would lose their hold.
                let must_end = facts.rules[operator].is_nullable() || own.clone().any(|own| own.prefer > 0);
                let is_mixed =
                    || facts.has_right_operand(alternative) && operator_levels(grammar, id, &facts, declared).len() > 1;
                let can_be_written = alternative.cites.is_none() && is_finite[operator] && !must_end;
                can_be_written && (own.any(|own| own.cites.is_some()) || is_mixed())
            };
            let has_operand = facts.has_right_operand(alternative) || (at == 1 && facts.has_left_operand(alternative));
            if has_operand && alternative.rule_at(at).filter(hides_levels).is_some() {
                return Some((id, at));
            }
            let last = alternative.last_rule().filter(|&last| is_group[last] && !grammar.mentions_itself(last));
            let is_declared = alternative.level.is_some() || alternative.prefer > 0;
            last.filter(|_| is_declared).map(|_| (id, alternative.symbols.len() - 1))
        };
        let mut changed = false;
        for (id, at) in grammar.in_use().filter_map(hiding).into_vec() {
            let is_operator = at == operator_position(&grammar.alternatives[id], &facts);
            changed |= write_out_at(grammar, id, at, is_operator, &facts, declared);
        }
        if !changed {
            break;
        }
    }
    (uncovered.alternatives.len() > original.alternatives.len()).then_some(uncovered)
}

/// Gives a level to each alternative that has none and whose terminals tell one.
pub fn give_levels(grammar: &mut Grammar, facts: &Facts, declared: &Declarations) {
    let unknown = grammar.in_use().filter(|(_, alternative)| declared.has_levels() && alternative.level.is_none());
    for id in unknown.map(|(id, _)| id).into_vec() {
        let alternative = &grammar.alternatives[id];
        let after_operator = alternative.symbols.iter().skip(operator_position(alternative, facts) + 1);
        let last_terminal = after_operator.rev().find_map(|symbol| symbol.terminal());
        let has_operand = facts.has_left_operand(alternative) || facts.has_right_operand(alternative);
        let (level, has_operator_level) = match operator_levels(grammar, id, facts, declared)[..] {
            [Some(level)] => (Some(level), has_operand),
            _ => (last_terminal.and_then(|terminal| declared.any_level(terminal, Position::Infix)), false),
        };
        let alternative = &mut grammar.alternatives[id];
        (alternative.level, alternative.has_operator_level) = (level, has_operator_level);
    }
}

/// Where the operator of an alternative stands: after its left operand, or else first.
fn operator_position(alternative: &Alternative, facts: &Facts) -> usize {
    usize::from(facts.has_left_operand(alternative))
}

/// The different levels of the terminals that can begin the operator of an alternative.
fn operator_levels(
    grammar: &Grammar,
    id: AlternativeId,
    facts: &Facts,
    declared: &Declarations,
) -> Vec<Option<LevelId>> {
    let alternative = &grammar.alternatives[id];
    let terminals = &facts.at(Item { alternative: id, dot: operator_position(alternative, facts) }).reads;
    let position = position_of(alternative, facts);
    // An alternative that only passes on another rule is no operator.
    let is_unit = alternative.symbols.len() == 1 && alternative.last_rule().is_some();
    let is_infix = |terminal| {
        let reads_it = |&id: &AlternativeId| {
            position_of(&grammar.alternatives[id], facts) == Position::Infix
                && facts.at(Item { alternative: id, dot: 1 }).reads.contains(terminal)
        };
        let mut relatives = facts.left.members[facts.left.of[alternative.rule]].iter();
        position == Position::Prefix
            && facts.loops[alternative.rule].contains(terminal)
            && relatives.any(|&rule| grammar.rules[rule].iter().any(reads_it))
    };
    let levels =
        terminals.iter().filter(|_| !is_unit).map(|terminal| declared.level(terminal, position, is_infix(terminal)));
    let mut levels = levels.into_vec();
    levels.dedup();
    levels
}

/// How the operator of an alternative stands to its operands.
pub fn position_of(alternative: &Alternative, facts: &Facts) -> Position {
    match (facts.has_left_operand(alternative), alternative.symbols.len() > 1 && facts.has_right_operand(alternative)) {
        (true, true) => Position::Infix,
        (true, false) => Position::Postfix,
        (false, _) => Position::Prefix,
    }
}

/// Whether each rule has finitely many matches.
fn finite_rules(grammar: &Grammar) -> IndexVec<RuleId, bool> {
    let uses = grammar.uses();
    let mut is_finite = uses.map(|_| false);
    for members in crate::graph::Components::new(&uses).members {
        is_finite[members[0]] = uses[members[0]].iter().all(|&used| is_finite[used]);
    }
    is_finite
}

/// Keeps what follows a left-recursive rule from reading a `greedy` terminal with which that rule could go on.
///
/// This is the one case in which `greedy` has a say although one state could read the terminal for both. Gives the
/// terminals that it banned anywhere.
pub fn ban_after_loops(grammar: &mut Grammar, declared: &Declarations) -> TerminalSet {
    let mut all = TerminalSet::default();
    if declared.greedy.is_empty() {
        return all;
    }
    let facts = Facts::new(grammar, &declared.all);
    for id in grammar.in_use().map(|(id, _)| id).into_vec() {
        let alternative = &mut grammar.alternatives[id];
        // A left operand is what goes on.
        for at in usize::from(facts.has_left_operand(alternative))..alternative.symbols.len() {
            let Symbol::Rule(rule) = alternative.symbols[at] else { continue };
            let follows = &facts.at(Item { alternative: id, dot: at + 1 }).reads;
            let terminals = facts.loops[rule].and(&declared.greedy).and(follows);
            alternative.gaps[at + 1].banned.add(&terminals);
            all.add(&terminals);
        }
    }
    all
}
