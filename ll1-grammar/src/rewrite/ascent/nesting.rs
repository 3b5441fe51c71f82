//! Finds the items at which an ascending state opens a level of nesting, for the depth limit.
//!
//! As in descent, recursion is nesting where it leaves something to be read. A state that may be in a right-recursive
//! list opens no level, since a list of any length must be taken.

use super::cores::Core;
use super::facts::Facts;
use super::plain::{Grammar, Item};
use crate::graph::Components;
use crate::rewrite::base::RuleId;

pub struct Nesting<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    /// The groups of rules that hold each other.
    cycles: Components<RuleId>,
    /// The same, without the uses that have something on both sides.
    open_cycles: Components<RuleId>,
}

impl<'a> Nesting<'a> {
    pub fn new(grammar: &'a Grammar, facts: &'a Facts) -> Self {
        let mut open_uses = grammar.rules.map(|_| Vec::new());
        for (id, alternative) in grammar.in_use() {
            let is_open = |&dot: &usize| dot == 0 || facts.at(Item { alternative: id, dot: dot + 1 }).is_nullable();
            let open = (0..alternative.symbols.len()).filter(is_open);
            open_uses[alternative.rule].extend(open.filter_map(|dot| alternative.rule_at(dot)));
        }
        Nesting { grammar, facts, cycles: Components::new(&grammar.uses()), open_cycles: Components::new(&open_uses) }
    }

    /// Whether what `core` begins lies one level deeper.
    pub fn opens_level(&self, core: &Core) -> bool {
        let mut opens = false;
        for &item in core.kernel.items.iter().filter(|item| item.dot > 0) {
            let own = self.grammar.of(item);
            let Some(inner) = own.rule_at(item.dot) else { continue };
            let is_enclosed = !self.facts.at(item.advanced()).is_nullable();
            if !is_enclosed && self.facts.right.together(inner, own.rule) {
                return false;
            }
            opens |= if is_enclosed { &self.cycles } else { &self.open_cycles }.together(inner, own.rule);
        }
        opens
    }
}
