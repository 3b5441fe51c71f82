//! Decides which copies of a block, or of the arguments of a rule, are one action.
//!
//! Alternatives that go on alike can be factored only if their actions are the same, so copies that may be due at one
//! place in the input become one. Other copies stay apart, so that a panic in each reports its own line.

use std::collections::HashMap;

use crate::index::{Id, id};
use crate::lean::Gather;
use crate::written::{Alternative, Code, Grammar, Item, ItemKind, Placement, TerminalId};

id! {
    /// Copies of some code that are one action, if their inputs and results agree too.
    pub struct CopyId;
}

/// The copies that are one action, for each item that has code.
pub struct Copies(HashMap<*const Item, CopyId>);

/// The code of an item: its block, or its arguments.
pub fn code_of(item: &Item) -> &[Code] {
    match &item.kind {
        ItemKind::Block(code) => std::slice::from_ref(code),
        ItemKind::Call { arguments, .. } => arguments,
        _ => &[],
    }
}

/// One copy, with the items before it in its alternative.
struct Occurrence<'g> {
    item: &'g Item,
    before: &'g [Item],
    placement: Placement,
    id: CopyId,
}

impl Copies {
    pub fn find(grammar: &Grammar) -> Copies {
        let (mut by_spelling, mut count) = (HashMap::<String, Vec<Occurrence>>::new(), 0);
        for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
            alternative.walk(&mut |Alternative { items, .. }| {
                for (at, item) in items.iter().enumerate() {
                    let Some(placement) = code_of(item).iter().map(|code| code.facts.placement).max() else { continue };
                    let spelling = code_of(item).iter().map(|code| &*code.facts.spelling).into_vec().join(",");
                    let new = Occurrence { item, before: &items[..at], placement, id: CopyId::new(count) };
                    count += 1;
                    add(by_spelling.entry(spelling).or_default(), new);
                }
            });
        }
        Copies(by_spelling.into_values().flatten().map(|copy| (std::ptr::from_ref(copy.item), copy.id)).collect())
    }

    pub fn of(&self, item: &Item) -> CopyId {
        self.0[&std::ptr::from_ref(item)]
    }
}

/// Adds a copy, and gives one id to it and to all the `earlier` ones that it may meet.
fn add<'g>(earlier: &mut Vec<Occurrence<'g>>, mut new: Occurrence<'g>) {
    match new.placement {
        Placement::Free => new.id = earlier.first().map_or(new.id, |first| first.id),
        Placement::Calls => {
            let mut met = Vec::new();
            for copy in earlier.iter() {
                if !met.contains(&copy.id) && may_meet(copy.before, new.before) {
                    met.push(copy.id);
                }
            }
            earlier.iter_mut().filter(|copy| met.contains(&copy.id)).for_each(|copy| copy.id = new.id);
        }
        Placement::Fixed => {}
    }
    earlier.push(new);
}

/// Whether two runs of items may end at one place. They do not if, read backwards, they first differ in a terminal.
fn may_meet(ours: &[Item], theirs: &[Item]) -> bool {
    let [ours, theirs] = [ours, theirs].map(|items| items.iter().rev().filter(|item| item.is_symbol()));
    for (ours, theirs) in ours.zip(theirs) {
        match (&ours.kind, &theirs.kind) {
            (ItemKind::Terminal { id: a, .. }, ItemKind::Terminal { id: b, .. }) if a != b => {
                return [a, b].contains(&&TerminalId::EOF);
            }
            (ItemKind::Terminal { .. }, ItemKind::Terminal { .. }) => {}
            (ItemKind::Call { rule: a, .. }, ItemKind::Call { rule: b, .. }) if a == b => {}
            _ => break,
        }
    }
    true
}
