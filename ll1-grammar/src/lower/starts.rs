//! Finds the rules and repetitions that must report where they began.
//!
//! A span needs the start of its first token. That is passed up like a value, by just those rules that can stand at the
//! front of something whose span is wanted.

use std::collections::HashSet;

use super::scopes::{Node, Scopes, Sequence};
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::written::{Alternative, Grammar, GroupKind, Item, ItemKind, RuleId, TerminalId};

/// The symbols of a repetition without its bindings and actions.
#[derive(PartialEq, Eq, Hash)]
pub enum Outline {
    Terminal(TerminalId),
    Rule(RuleId),
    List(Vec<Outline>),
}

pub struct Starts {
    /// Whether each rule gives its start.
    pub rules: IndexVec<RuleId, bool>,
    /// Repetitions that give their start. Those that look alike all do, or they could not be factored.
    repetitions: HashSet<Outline>,
    /// Whether each rule can match no text.
    blank: IndexVec<RuleId, bool>,
}

impl Starts {
    pub fn find(grammar: &Grammar, scopes: &Scopes) -> Starts {
        let none = grammar.rules.map(|_| false);
        let mut starts = Starts { rules: none.clone(), repetitions: HashSet::new(), blank: none };
        let mut measured = Vec::new();
        scopes
            .rules
            .iter()
            .flat_map(|rule| &rule.alternatives)
            .for_each(|sequence| find_measured(sequence, false, &mut measured));
        let mut changed = !measured.is_empty();
        while std::mem::take(&mut changed) {
            for (id, rule) in grammar.rules.entries().rev() {
                if !starts.blank[id] && starts.body_is_blank(&rule.alternatives) {
                    (starts.blank[id], changed) = (true, true);
                }
            }
        }
        while let Some(alternative) = measured.pop() {
            for item in &alternative.items[..starts.front(alternative)] {
                match &item.kind {
                    ItemKind::Call { rule, .. } if !std::mem::replace(&mut starts.rules[*rule], true) => {
                        measured.extend(&grammar.rules[*rule].alternatives);
                    }
                    ItemKind::Group(body, kind) => {
                        starts.repetitions.extend(matches!(kind, GroupKind::Repeated { .. }).then(|| outline(body)));
                        measured.extend(body);
                    }
                    _ => {}
                }
            }
        }
        starts
    }

    /// How many items of `alternative` could hold its first token.
    pub fn front(&self, alternative: &Alternative) -> usize {
        alternative.items.iter().position(|item| !self.is_blank(item)).map_or(alternative.items.len(), |at| at + 1)
    }

    pub fn repetition_gives_start(&self, body: &[Alternative]) -> bool {
        !self.repetitions.is_empty() && self.repetitions.contains(&outline(body))
    }

    pub fn body_is_blank(&self, body: &[Alternative]) -> bool {
        body.iter().any(|alternative| alternative.items.iter().all(|item| self.is_blank(item)))
    }

    fn is_blank(&self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Terminal { id, .. } => *id == TerminalId::EOF,
            ItemKind::Call { rule, .. } => self.blank[*rule],
            ItemKind::Group(_, GroupKind::Optional | GroupKind::Repeated { at_least_once: false, .. }) => true,
            ItemKind::Group(body, _) => self.body_is_blank(body),
            ItemKind::Block(_) | ItemKind::Numbered(_) | ItemKind::Span | ItemKind::Leading => true,
            ItemKind::Error => false,
        }
    }
}

/// Whether a node needs the start of its alternative: for `$span`, or to say where an action's error is.
pub fn needs_start(node: &Node) -> bool {
    matches!(node.item.kind, ItemKind::Span | ItemKind::Leading)
        || matches!(&node.item.kind, ItemKind::Block(code) if code.facts.fails)
}

fn find_measured<'g>(sequence: &Sequence<'g>, wanted: bool, measured: &mut Vec<&'g Alternative>) {
    if wanted || sequence.nodes.iter().any(needs_start) {
        measured.push(sequence.written);
    }
    for node in &sequence.nodes {
        let wanted = matches!(node.item.kind, ItemKind::Group(_, GroupKind::Spanned | GroupKind::Text));
        node.body.iter().for_each(|body| find_measured(body, wanted, measured));
    }
}

pub fn outline(body: &[Alternative]) -> Outline {
    let item = |item: &Item| match &item.kind {
        ItemKind::Terminal { id, .. } => Some(Outline::Terminal(*id)),
        ItemKind::Call { rule, .. } => Some(Outline::Rule(*rule)),
        ItemKind::Group(body, _) => Some(outline(body)),
        _ => None,
    };
    Outline::List(
        body.iter().map(|alternative| Outline::List(alternative.items.iter().filter_map(item).into_vec())).into_vec(),
    )
}
