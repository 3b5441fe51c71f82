//! Parts a left-recursive group from the groups elsewhere that share its rule because they have the same text.
//!
//! Only `greedy` can tell them apart: a rule that ends at the front of the one is going on, and in the others it is not.

use super::base::{Grammar, Kind, RuleId, Sets, Symbol};
use crate::index::Id;
use crate::lowered;

/// Afterwards a group that is part of another rule's left recursion is used only there.
pub fn separate(grammar: &mut Grammar, lowered: &lowered::Grammar) {
    let cycles = Sets::new(grammar).left;
    let is_group = grammar.rules.map(|rule| rule.kind == Kind::Lowered && lowered.rules[rule.origin].is_group);
    let (mut copies, mut next) = (grammar.rules.map(|_| None), 0);
    while next < grammar.rules.len() {
        let user = RuleId::new(next);
        let mut productions = grammar.rules[user].productions.clone();
        for (at, symbol) in productions.iter_mut().flat_map(|production| production.symbols.iter_mut().enumerate()) {
            let Symbol::Rule(used) = symbol else { continue };
            // A repetition in the cycle holds its body twice, and the second time not at the front.
            let is_own = next < is_group.len() && cycles.together(user, *used) && (at == 0 || is_group[user]);
            if is_group[*used] && cycles.members[cycles.of[*used]].len() > 1 && !is_own {
                let original = grammar.rules[*used].clone();
                *used = *copies[*used].get_or_insert_with(|| grammar.rules.push(original));
            }
        }
        grammar.rules[user].productions = productions;
        next += 1;
    }
}
