//! Turns actions and markers into steps, and says when one may run after symbols that were written behind it.

use super::base::{Grammar, Kind, RuleId, Symbol};
use super::effects::Effects;
use crate::index::Id;
use crate::lowered::ActionId;
use crate::rewritten::{ProductionId, Step, Window};

#[derive(Clone, Copy)]
pub struct Late<'g> {
    pub grammar: &'g Grammar,
    pub effects: &'g Effects,
}

impl Late<'_> {
    /// The step for a symbol that reads nothing, where `later` holds a [`Symbol::Taken`] for each symbol read ahead of it.
    ///
    /// A [`Step::Defer`] holds the id of the deferred run, until the productions get their final ids.
    pub fn step(self, symbol: Symbol, later: &[Symbol]) -> Option<Step> {
        let (mut window, mut held) = (Window::default(), 0);
        for symbol in later {
            if let Symbol::Taken { rule, held: is_held } = *symbol {
                let pushes = rule.and_then(|rule| self.effects.pushes[self.grammar.rules[rule].origin].as_deref());
                window.symbols += 1;
                window.values.extend(pushes.unwrap_or_default());
                held += usize::from(is_held);
            }
        }
        // Where an action reads its last token, that was held when the next symbol was taken.
        window.held = held.checked_sub(1).filter(|_| self.reads_last(symbol));
        match symbol {
            Symbol::Act(action) => Some(Step::Act(action, window)),
            Symbol::Reduce(production) => Some(Step::Reduce(production, window)),
            Symbol::Open => Some(Step::Open),
            Symbol::Defer(deferred) => Some(Step::Defer(ProductionId::new(deferred.index()))),
            Symbol::Flush(_) => Some(Step::Flush(window)),
            Symbol::Taken { held: true, .. } => Some(Step::Release(held)),
            _ => None,
        }
    }

    /// Whether `symbol` looks at the token before it.
    pub fn reads_last(self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Flush(_)) || matches!(symbol, Symbol::Act(action) if self.effects.reads_last[action])
    }

    /// Whether `symbol` may run code whose order the user can see.
    pub fn is_visible(self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Act(action) => self.effects.is_visible[action],
            Symbol::Rule(rule) | Symbol::Flush(rule) => self.effects.rule_is_visible[self.grammar.rules[rule].origin],
            _ => false,
        }
    }

    /// Whether `rule` matches a whole lowered rule that only adds values, and leaves no list open.
    pub fn is_closed(self, rule: RuleId) -> bool {
        let rule = &self.grammar.rules[rule];
        let is_whole = matches!(rule.kind, Kind::Lowered | Kind::Operand) && !rule.uses_agenda;
        is_whole && self.effects.outputs[rule.origin].is_some()
    }

    /// Whether `action` would still find its values after the lowered `rule`.
    pub fn can_reach_under(self, action: ActionId, rule: RuleId) -> bool {
        let only_adds = self.effects.pushes[self.grammar.rules[rule].origin].is_some();
        only_adds && (self.is_closed(rule) || !self.effects.touches_lists[action])
    }

    /// Whether `action` may run after the lowered `rule`, with nothing different for the user to see.
    pub fn can_wait(self, action: ActionId, rule: RuleId) -> bool {
        let changes_order = self.is_visible(Symbol::Act(action)) && self.is_visible(Symbol::Rule(rule));
        self.can_reach_under(action, rule) && !changes_order
    }
}
