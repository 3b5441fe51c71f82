//! Earley's recogniser. A chart shares its columns with the charts of its prefixes.

use std::rc::Rc;

use super::{Oracle, Symbol};
use crate::model::{EOF, Terminal};

/// The items at one position. A set of origins is the bits of a word, so a sentence has fewer than 128 tokens.
#[derive(Clone)]
pub(super) struct Column {
    /// Each production, dot and origin.
    items: Vec<(usize, usize, usize)>,
    /// The origins of each dotted position.
    pub origins: Vec<u128>,
    /// The origins from which each rule ends here.
    pub ended: Vec<u128>,
}

#[derive(Clone)]
pub struct Chart<'o> {
    pub(super) oracle: &'o Oracle<'o>,
    pub(super) start: usize,
    pub(super) columns: Vec<Rc<Column>>,
    pub sentence: Vec<Terminal>,
}

impl<'o> Chart<'o> {
    /// The chart of `sentence` from the rule `start`.
    pub fn of(oracle: &'o Oracle<'o>, start: usize, sentence: &[Terminal]) -> Self {
        let mut chart = Chart { oracle, start, columns: Vec::new(), sentence: Vec::new() };
        chart.add_column(oracle.rules[start].iter().map(|&production| (production, 0, 0)).collect(), false);
        sentence.iter().for_each(|&terminal| chart.push(terminal));
        chart
    }

    pub fn push(&mut self, terminal: Terminal) {
        let moved = self.waiting_for(&self.columns[self.sentence.len()], Symbol::Terminal(terminal));
        self.sentence.push(terminal);
        self.add_column(moved, false);
    }

    /// The terminals but `EOF` that can come next, in order.
    pub fn next(&self) -> Vec<Terminal> {
        let after = |&(production, dot, _): &(usize, usize, usize)| match self.oracle.productions[production]
            .symbols
            .get(dot)
        {
            Some(&Symbol::Terminal(terminal)) if terminal != EOF => Some(terminal),
            _ => None,
        };
        let mut next: Vec<Terminal> = self.columns[self.sentence.len()].items.iter().filter_map(after).collect();
        next.sort_unstable();
        next.dedup();
        next
    }

    pub fn accepts(&self) -> bool {
        self.at_end().columns[self.sentence.len()].ended[self.start] & 1 == 1
    }

    /// The chart where the input ends here, so that `EOF` matches as ε does.
    pub(super) fn at_end(&self) -> Self {
        let (mut chart, last) = (self.clone(), &self.columns[self.sentence.len()]);
        if !self.waiting_for(last, Symbol::Terminal(EOF)).is_empty() {
            chart.columns.pop();
            chart.add_column(last.items.clone(), true);
        }
        chart
    }

    /// The items of `column` that want `symbol` next, moved over it.
    fn waiting_for(&self, column: &Column, symbol: Symbol) -> Vec<(usize, usize, usize)> {
        let mut moved = Vec::new();
        for &(production, dot, origin) in &column.items {
            if self.oracle.productions[production].symbols.get(dot) == Some(&symbol) {
                moved.push((production, dot + 1, origin));
            }
        }
        moved
    }

    fn add_column(&mut self, mut pending: Vec<(usize, usize, usize)>, is_last: bool) {
        let (oracle, here) = (self.oracle, self.columns.len());
        let mut column =
            Column { items: Vec::new(), origins: vec![0; oracle.dots], ended: vec![0; oracle.rules.len()] };
        while let Some((id, dot, origin)) = pending.pop() {
            let production = &oracle.productions[id];
            let origins = &mut column.origins[production.first_dot + dot];
            if *origins >> origin & 1 == 1 {
                continue;
            }
            *origins |= 1 << origin;
            column.items.push((id, dot, origin));
            match production.symbols.get(dot) {
                Some(&Symbol::Rule(rule)) => {
                    pending.extend(oracle.rules[rule].iter().map(|&id| (id, 0, here)));
                    pending.extend((column.ended[rule] >> here & 1 == 1).then_some((id, dot + 1, origin)));
                }
                Some(&Symbol::Terminal(EOF)) if is_last => pending.push((id, dot + 1, origin)),
                Some(Symbol::Terminal(_)) => {}
                None => {
                    column.ended[production.rule] |= 1 << origin;
                    let from = if origin == here { &column } else { &self.columns[origin] };
                    pending.extend(self.waiting_for(from, Symbol::Rule(production.rule)));
                }
            }
        }
        self.columns.push(Rc::new(column));
    }
}
