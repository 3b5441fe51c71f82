//! The textbook test for LL(1), by the textbook's iteration.

use std::collections::BTreeSet;

use super::{Oracle, Symbol};
use crate::model::{EOF, Terminal};

/// A set of terminals, in which `None` is ε.
type Set = BTreeSet<Option<Terminal>>;

impl Oracle<'_> {
    /// Whether no cell of the selector table holds two entries.
    pub fn is_ll1(&self) -> bool {
        let (mut first, mut follow) = (vec![Set::new(); self.rules.len()], vec![Set::new(); self.rules.len()]);
        self.grammar.entries.iter().for_each(|&entry| _ = follow[entry].insert(Some(EOF)));
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for production in self.productions.iter().rev() {
                let found = first_of(&production.symbols, &first, &Set::from([None]));
                grew |= add(&mut first[production.rule], found);
                for (at, symbol) in production.symbols.iter().enumerate() {
                    if let Symbol::Rule(rule) = *symbol {
                        let found = first_of(&production.symbols[at + 1..], &first, &follow[production.rule]);
                        grew |= add(&mut follow[rule], found);
                    }
                }
            }
        }
        self.rules.iter().zip(&follow).all(|(productions, follow)| {
            let mut row = Set::new();
            let mut cells = productions.iter().flat_map(|&id| first_of(&self.productions[id].symbols, &first, follow));
            cells.all(|terminal| row.insert(terminal))
        })
    }

    /// Whether `inner` can be the first symbol of `rule`, or of a first symbol of it, and so on.
    pub(super) fn can_begin_with(&self, rule: usize, inner: usize) -> bool {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![rule]);
        while let Some(rule) = pending.pop() {
            for &id in &self.rules[rule] {
                if let Some(&Symbol::Rule(first)) = self.productions[id].symbols.first() {
                    pending.extend(seen.insert(first).then_some(first));
                }
            }
        }
        seen.contains(&inner)
    }
}

/// What can begin `symbols` where `after` can follow them.
fn first_of(symbols: &[Symbol], first: &[Set], after: &Set) -> Set {
    match symbols {
        [] => after.clone(),
        [Symbol::Terminal(terminal), ..] => Set::from([Some(*terminal)]),
        [Symbol::Rule(rule), rest @ ..] => {
            let mut set = first[*rule].clone();
            if set.remove(&None) {
                set.extend(first_of(rest, first, after));
            }
            set
        }
    }
}

fn add(set: &mut Set, more: Set) -> bool {
    let before = set.len();
    set.extend(more);
    set.len() > before
}
