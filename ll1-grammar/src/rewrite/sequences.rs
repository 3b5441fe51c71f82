//! Sequences of symbols as shared lists: equal sequences have one id, and each knows what can begin it.

use std::collections::HashMap;
use std::rc::Rc;

use super::base::{Grammar, Kind, RuleId, Sets, Symbol};
use crate::index::{Id, IndexVec, id};
use crate::terminal_set::TerminalSet;

id! {
    /// A sequence of symbols.
    pub struct Sequence;
}

impl Sequence {
    pub const EMPTY: Sequence = Sequence(0);
}

/// What can begin something.
#[derive(Clone, Default)]
pub struct Beginning {
    pub nullable: bool,
    /// The terminals that begin it as operators with a level, within the expression at hand.
    pub operators: Rc<TerminalSet>,
    /// The terminals that begin it in any other way.
    pub plain: Rc<TerminalSet>,
}

impl Beginning {
    pub fn all(&self) -> Rc<TerminalSet> {
        union(&self.plain, &self.operators)
    }
}

#[derive(Default)]
pub struct Cell {
    pub split: Option<(Symbol, Sequence)>,
    pub length: usize,
    /// A hash of the terminals and rules in it.
    pub fingerprint: usize,
    /// Whether it holds a [`Symbol::Boundary`], so that its front lies in an expression of its own.
    pub bounded: bool,
    pub begins: Beginning,
}

pub struct Sequences {
    pub cells: IndexVec<Sequence, Cell>,
    pub rules: IndexVec<RuleId, Beginning>,
    ids: HashMap<(Symbol, Sequence), Sequence>,
}

impl Sequences {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Sequences {
        let beginning = |(id, rule): (RuleId, &super::base::Rule)| {
            let (mut operators, mut plain) = (TerminalSet::default(), TerminalSet::default());
            if rule.kind != Kind::Operators {
                plain.add(&sets.first[id]);
            }
            for production in rule.productions.iter().filter(|_| rule.kind == Kind::Operators) {
                let is_operator = production.symbols.first() == Some(&Symbol::Operator);
                if is_operator { &mut operators } else { &mut plain }.add(&sets.first_of(&production.symbols));
            }
            Beginning { nullable: sets.nullable[id], operators: Rc::new(operators), plain: Rc::new(plain) }
        };
        let empty = Cell { begins: Beginning { nullable: true, ..Default::default() }, ..Default::default() };
        Sequences {
            cells: [empty].into_iter().collect(),
            rules: grammar.rules.entries().map(beginning).collect(),
            ids: HashMap::new(),
        }
    }

    /// `symbols`, then `rest`.
    pub fn join(&mut self, symbols: &[Symbol], rest: Sequence) -> Sequence {
        symbols.iter().rev().fold(rest, |rest, &symbol| self.prepend(symbol, rest))
    }

    pub fn symbols(&self, sequence: Sequence) -> impl Iterator<Item = Symbol> {
        std::iter::successors(self.cells[sequence].split, |&(_, rest)| self.cells[rest].split).map(|(symbol, _)| symbol)
    }

    /// Whether the two differ only in what they do, and no `greedy` terminal could come to favour one.
    pub fn read_alike(&self, a: Sequence, b: Sequence) -> bool {
        let choices = |sequence| self.symbols(sequence).filter(|symbol| symbol.reads() || symbol.only_steers());
        choices(a).eq(choices(b)) && choices(a).all(|symbol| symbol != Symbol::Exit)
    }

    /// What can begin the part of `sequence` that stands before `suffix`; nothing, if it does not end so.
    pub fn first_before(&self, mut sequence: Sequence, suffix: Sequence) -> TerminalSet {
        let (mut first, mut open) = (TerminalSet::default(), true);
        while let Some((symbol, rest)) =
            self.cells[sequence].split.filter(|_| self.cells[sequence].length > self.cells[suffix].length)
        {
            match symbol {
                Symbol::Terminal(terminal) if open => first.insert(terminal),
                Symbol::Rule(rule) if open => _ = first.add(&self.rules[rule].all()),
                _ => {}
            }
            open &= if let Symbol::Rule(rule) = symbol { self.rules[rule].nullable } else { !symbol.reads() };
            sequence = rest;
        }
        if sequence == suffix { first } else { TerminalSet::default() }
    }

    fn prepend(&mut self, symbol: Symbol, rest: Sequence) -> Sequence {
        *self.ids.entry((symbol, rest)).or_insert_with(|| {
            let Cell { length, fingerprint, bounded, begins: after, .. } = &self.cells[rest];
            let begins = match symbol {
                Symbol::Terminal(terminal) => {
                    Beginning { plain: Rc::new([terminal].into_iter().collect()), ..Default::default() }
                }
                Symbol::Rule(rule) if self.rules[rule].nullable => {
                    let own = &self.rules[rule];
                    Beginning {
                        nullable: after.nullable,
                        operators: union(&own.operators, &after.operators),
                        plain: union(&own.plain, &after.plain),
                    }
                }
                Symbol::Rule(rule) => self.rules[rule].clone(),
                Symbol::Dead => Beginning::default(),
                Symbol::Operator => {
                    Beginning { nullable: after.nullable, operators: after.all(), plain: Rc::default() }
                }
                Symbol::Boundary => {
                    Beginning { nullable: after.nullable, operators: Rc::default(), plain: after.all() }
                }
                _ => after.clone(),
            };
            self.cells.push(Cell {
                split: Some((symbol, rest)),
                length: length + 1,
                fingerprint: match symbol {
                    Symbol::Terminal(terminal) => fingerprint.wrapping_mul(8191) ^ (2 * terminal.index() + 1),
                    Symbol::Rule(rule) => fingerprint.wrapping_mul(8191) ^ (2 * rule.index() + 2),
                    _ => *fingerprint,
                },
                bounded: *bounded || symbol == Symbol::Boundary,
                begins,
            })
        })
    }
}

fn union(a: &Rc<TerminalSet>, b: &Rc<TerminalSet>) -> Rc<TerminalSet> {
    if b.is_empty() {
        return Rc::clone(a);
    }
    let mut both = TerminalSet::clone(b);
    both.add(a);
    Rc::new(both)
}
