//! Writes a rule out in the alternatives that use it, so that the parser need not decide where that rule ends.
//!
//! `S -> Opt a b; Opt -> a | ε` becomes `S -> a a b | a b`. The rule's actions and markers stay, in the gaps.

use super::facts::Facts;
use super::plain::{Alternative, AlternativeId, Grammar, Item};
use crate::lean::Gather;
use crate::rewrite::base::{RuleId, Symbol};
use crate::rewrite::declarations::Declarations;
use crate::terminal_set::TerminalSet;

impl Grammar {
    pub fn mentions_itself(&self, rule: RuleId) -> bool {
        self.rules[rule].iter().any(|&id| self.alternatives[id].symbols.contains(&Symbol::Rule(rule)))
    }
}

/// Whether two of the `ending` items are one rule with the same symbols. No context can tell those apart.
pub fn has_duplicates(grammar: &Grammar, ending: &[Item]) -> bool {
    let shape = |item: Item| (grammar.of(item).rule, &grammar.of(item).symbols);
    ending.iter().enumerate().any(|(at, &ours)| ending[..at].iter().any(|&theirs| shape(ours) == shape(theirs)))
}

/// Writes `rule` out wherever there is room, and says whether it did so anywhere.
pub fn write_out(grammar: &mut Grammar, rule: RuleId, bans: &[TerminalSet]) -> bool {
    let (mut changed, mut next) = (false, crate::index::Id::new(grammar.rules.len()));
    // New alternatives are added at the end, so the loop also meets those that use the rule a second time.
    while next < grammar.alternatives.next_id() {
        let alternative = &grammar.alternatives[next];
        let at = alternative.symbols.iter().position(|&symbol| symbol == Symbol::Rule(rule));
        if let Some(at) = at.filter(|_| grammar.rules[alternative.rule].contains(&next)) {
            changed |= replace(grammar, next, at, false, bans);
        }
        next = AlternativeId(next.0 + 1);
    }
    changed
}

/// Writes out the rule at position `at` of one alternative, unless that rule has changed since `facts` were found.
pub fn write_out_at(
    grammar: &mut Grammar,
    id: AlternativeId,
    at: usize,
    is_operator: bool,
    facts: &Facts,
    declared: &Declarations,
) -> bool {
    let Some(rule) = grammar.alternatives[id].rule_at(at) else { return false };
    match greedy_bans(grammar, rule, facts, declared) {
        Some(bans) => replace(grammar, id, at, is_operator, &bans),
        // The next round has new facts.
        None => true,
    }
}

/// For each alternative of `rule`, the `greedy` terminals with which a longer one goes on where it ends.
///
/// Once the rule is written out, only a ban can keep it from ending in front of those. There is no answer if the rule
/// has changed since `facts` were found.
pub fn greedy_bans(
    grammar: &Grammar,
    rule: RuleId,
    facts: &Facts,
    declared: &Declarations,
) -> Option<Vec<TerminalSet>> {
    let ids = &grammar.rules[rule];
    let ban = |&id: &AlternativeId| {
        let (symbols, mut ban) = (&grammar.alternatives[id].symbols, TerminalSet::default());
        for &other in ids.iter().filter(|_| !declared.greedy.is_empty()) {
            if grammar.alternatives[other].symbols.starts_with(symbols) {
                ban.add(&facts.at(Item { alternative: other, dot: symbols.len() }).reads.and(&declared.greedy));
            }
        }
        ban
    };
    ids.iter().all(|&id| facts.knows(id)).then(|| ids.iter().map(ban).into_vec())
}

/// Replaces an alternative by one for each alternative of the rule at position `at`, if there is room.
fn replace(grammar: &mut Grammar, id: AlternativeId, at: usize, is_operator: bool, bans: &[TerminalSet]) -> bool {
    let outer = grammar.alternatives[id].clone();
    let Some(inner) = outer.rule_at(at).map(|rule| grammar.rules[rule].clone()) else { return false };
    let size = inner.iter().map(|&inner| grammar.alternatives[inner].symbols.len() + outer.symbols.len()).sum();
    let Some(room) = grammar.room.checked_sub(size) else { return false };
    grammar.room = room;
    let mut new = Vec::new();
    for (&inner, ban) in inner.iter().zip(bans) {
        let alternative = splice(&outer, at, &grammar.alternatives[inner], is_operator, ban);
        new.push(grammar.alternatives.push(alternative));
    }
    let own = &mut grammar.rules[outer.rule];
    let position = own.iter().position(|&other| other == id).unwrap_or(0);
    own.splice(position..=position, new);
    true
}

fn splice(outer: &Alternative, at: usize, inner: &Alternative, is_operator: bool, ban: &TerminalSet) -> Alternative {
    let mut whole = outer.clone();
    whole.symbols.splice(at..=at, inner.symbols.iter().copied());
    whole.gaps.truncate(at + 1);
    for (part, gaps) in [&inner.gaps[..], &outer.gaps[at + 1..]].into_iter().enumerate() {
        let joint = whole.gaps.len() - 1;
        whole.gaps[joint].work.extend(&gaps[0].work);
        whole.gaps[joint].banned.add(&gaps[0].banned);
        if part == 1 {
            whole.gaps[joint].banned.add(ban);
        }
        whole.gaps.extend_from_slice(&gaps[1..]);
    }
    let ends_together = at + 1 == outer.symbols.len();
    if inner.cites.is_some() && (ends_together || (is_operator && outer.cites.is_none())) {
        (whole.level, whole.cites) = (inner.level, inner.cites);
    }
    if is_operator || outer.symbols.len() == 1 {
        whole.reading_level = outer.reading_level.or(inner.reading_level);
    }
    if ends_together && whole.level.is_none() {
        (whole.level, whole.has_operator_level) = (inner.level, inner.has_operator_level);
    }
    if ends_together {
        whole.prefer = outer.prefer.max(inner.prefer);
    }
    whole
}
