//! A flat view of a grammar, in which rules and groups alike are units with alternatives.

use crate::diagnostic::Site;
use crate::graph::Graph;
use crate::index::{Id, IndexVec, id};
use crate::lean::Gather;
use crate::written::{Alternative, Grammar, GroupKind, Item, ItemKind, RuleId};

id! {
    /// A rule or group. The rules come first, in their own order.
    pub struct UnitId;
}

pub struct Unit<'g> {
    /// The rule that it is, or stands in.
    pub rule: RuleId,
    /// What kind of group it is, unless it is a rule.
    pub kind: Option<GroupKind>,
    pub site: Site,
    pub choices: Vec<Choice<'g>>,
}

/// One alternative of a unit.
pub struct Choice<'g> {
    pub written: &'g Alternative,
    /// Each item, with its unit if it is a call or a group.
    pub parts: Vec<(&'g Item, Option<UnitId>)>,
}

pub struct Units<'g> {
    pub grammar: &'g Grammar,
    pub all: IndexVec<UnitId, Unit<'g>>,
}

impl UnitId {
    pub fn of(rule: RuleId) -> UnitId {
        UnitId::new(rule.index())
    }
}

impl<'g> Units<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut units = Units { grammar, all: IndexVec::default() };
        for (rule, written) in grammar.rules.entries() {
            units.all.push(Unit { rule, kind: None, site: written.ident.span().into(), choices: Vec::new() });
        }
        for (rule, written) in grammar.rules.entries() {
            units.all[UnitId::of(rule)].choices = units.choices(rule, &written.alternatives);
        }
        units
    }

    fn choices(&mut self, rule: RuleId, alternatives: &'g [Alternative]) -> Vec<Choice<'g>> {
        let mut unit = |item: &'g Item| match &item.kind {
            ItemKind::Call { rule, .. } => Some(UnitId::of(*rule)),
            ItemKind::Group(body, kind) => {
                let choices = self.choices(rule, body);
                Some(self.all.push(Unit { rule, kind: Some(*kind), site: item.site, choices }))
            }
            _ => None,
        };
        let choice = |written: &'g Alternative| Choice {
            written,
            parts: written.items.iter().map(|item| (item, unit(item))).into_vec(),
        };
        alternatives.iter().map(choice).into_vec()
    }

    /// For each unit, the units that stand in its alternatives.
    pub fn uses(&self) -> Graph<UnitId> {
        self.all.map(|unit| unit.choices.iter().flat_map(|choice| &choice.parts).filter_map(|part| part.1).into_vec())
    }

    /// Whether a unit may be passed over, whatever its alternatives.
    pub fn is_optional(&self, unit: UnitId) -> bool {
        matches!(self.all[unit].kind, Some(GroupKind::Optional | GroupKind::Repeated { at_least_once: false, .. }))
    }

    /// The name of the rule that a unit is, or stands in.
    pub fn name(&self, unit: UnitId) -> &'g str {
        &self.grammar.rules[self.all[unit].rule].name
    }
}
