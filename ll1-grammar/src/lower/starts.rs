//! Finds the rules and repetitions that must report where they began.
//!
//! A span needs the start of its first token. That is passed up like a value, by just those rules that can stand at the
//! front of something whose span is wanted.

use std::collections::HashSet;

use super::scopes::{Element, Scopes, Sequence};
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::written::{Alternative, Grammar, GroupKind, Item, ItemKind, RuleId, TerminalId};

/// The symbols of a repetition without its bindings and actions.
#[derive(PartialEq, Eq, Hash)]
pub enum Silhouette {
    Terminal(TerminalId),
    Rule(RuleId),
    List(Vec<Silhouette>),
}

pub struct Starts {
    /// Whether each rule gives its start.
    pub rules: IndexVec<RuleId, bool>,
    /// Repetitions that give their start. Those that look alike all do, or they could not be factored.
    repetitions: HashSet<Silhouette>,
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
                        starts.repetitions.extend(matches!(kind, GroupKind::Repeated { .. }).then(|| silhouette(body)));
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
        !self.repetitions.is_empty() && self.repetitions.contains(&silhouette(body))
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

/// Whether an element needs the start of its alternative: for `$span`, or to say where an action's error is.
pub fn needs_start(element: &Element) -> bool {
    matches!(element.item.kind, ItemKind::Span | ItemKind::Leading)
        || matches!(&element.item.kind, ItemKind::Block(code) if code.facts.fails)
}

fn find_measured<'g>(sequence: &Sequence<'g>, wanted: bool, measured: &mut Vec<&'g Alternative>) {
    if wanted || sequence.elements.iter().any(needs_start) {
        measured.push(sequence.written);
    }
    for element in &sequence.elements {
        let wanted = matches!(element.item.kind, ItemKind::Group(_, GroupKind::Spanned | GroupKind::Text));
        element.body.iter().for_each(|body| find_measured(body, wanted, measured));
    }
}

pub fn silhouette(body: &[Alternative]) -> Silhouette {
    let item = |item: &Item| match &item.kind {
        ItemKind::Terminal { id, .. } => Some(Silhouette::Terminal(*id)),
        ItemKind::Call { rule, .. } => Some(Silhouette::Rule(*rule)),
        ItemKind::Group(body, _) => Some(silhouette(body)),
        _ => None,
    };
    Silhouette::List(
        body.iter()
            .map(|alternative| Silhouette::List(alternative.items.iter().filter_map(item).into_vec()))
            .into_vec(),
    )
}
