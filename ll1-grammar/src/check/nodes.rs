//! A flat view of a grammar, in which rules and groups alike are nodes with alternatives.

use crate::diagnostic::Site;
use crate::graph::Graph;
use crate::index::{Id, IndexVec, id};
use crate::lean::Gather;
use crate::written::{Alternative, Grammar, GroupKind, Item, ItemKind, RuleId};

id! {
    /// A rule or group. The rules come first, in their own order.
    pub struct NodeId;
}

pub struct Node<'g> {
    /// The rule that it is, or stands in.
    pub rule: RuleId,
    /// What kind of group it is, unless it is a rule.
    pub kind: Option<GroupKind>,
    pub site: Site,
    pub choices: Vec<Choice<'g>>,
}

/// One alternative of a node.
pub struct Choice<'g> {
    pub written: &'g Alternative,
    /// Each item, with its node if it is a call or a group.
    pub parts: Vec<(&'g Item, Option<NodeId>)>,
}

pub struct Nodes<'g> {
    pub grammar: &'g Grammar,
    pub all: IndexVec<NodeId, Node<'g>>,
}

impl NodeId {
    pub fn of(rule: RuleId) -> NodeId {
        NodeId::new(rule.index())
    }
}

impl<'g> Nodes<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut nodes = Nodes { grammar, all: IndexVec::default() };
        for (rule, written) in grammar.rules.entries() {
            nodes.all.push(Node { rule, kind: None, site: written.ident.span().into(), choices: Vec::new() });
        }
        for (rule, written) in grammar.rules.entries() {
            nodes.all[NodeId::of(rule)].choices = nodes.choices(rule, &written.alternatives);
        }
        nodes
    }

    fn choices(&mut self, rule: RuleId, alternatives: &'g [Alternative]) -> Vec<Choice<'g>> {
        let mut node = |item: &'g Item| match &item.kind {
            ItemKind::Call { rule, .. } => Some(NodeId::of(*rule)),
            ItemKind::Group(body, kind) => {
                let choices = self.choices(rule, body);
                Some(self.all.push(Node { rule, kind: Some(*kind), site: item.site, choices }))
            }
            _ => None,
        };
        let choice = |written: &'g Alternative| Choice {
            written,
            parts: written.items.iter().map(|item| (item, node(item))).into_vec(),
        };
        alternatives.iter().map(choice).into_vec()
    }

    /// For each node, the nodes that stand in its alternatives.
    pub fn uses(&self) -> Graph<NodeId> {
        self.all.map(|node| node.choices.iter().flat_map(|choice| &choice.parts).filter_map(|part| part.1).into_vec())
    }

    /// Whether a node may be passed over, whatever its alternatives.
    pub fn is_optional(&self, node: NodeId) -> bool {
        matches!(self.all[node].kind, Some(GroupKind::Optional | GroupKind::Repeated { at_least_once: false, .. }))
    }

    /// The name of the rule that a node is, or stands in.
    pub fn name(&self, node: NodeId) -> &'g str {
        &self.grammar.rules[self.all[node].rule].name
    }
}
