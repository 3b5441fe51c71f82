//! Knuth's LR(1) construction, with no merging, and yacc's way with levels.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use super::{EOF, Grammar, Symbol, node};

/// An alternative, how much of it has been read, and a lookahead. The alternative after the last matches the start.
type Item = (usize, usize, char);

#[derive(Clone, Copy)]
enum Action {
    Go(usize),
    Reduce(usize),
}

pub struct Canonical<'g> {
    grammar: &'g Grammar,
    actions: Vec<BTreeMap<Symbol, Action>>,
    /// How many choices the declarations have settled.
    pub settled: usize,
}

impl<'g> Canonical<'g> {
    /// The parser, unless it has a conflict.
    pub fn new(grammar: &'g Grammar) -> Option<Self> {
        let (mut parser, firsts) = (Canonical { grammar, actions: Vec::new(), settled: 0 }, firsts(grammar));
        let mut kernels = vec![BTreeSet::from([(grammar.alternatives.len(), 0, EOF)])];
        while let Some(kernel) = kernels.get(parser.actions.len()) {
            let (mut moves, mut ends) = (BTreeMap::<_, BTreeSet<Item>>::new(), BTreeMap::<_, Vec<_>>::new());
            for (alternative, dot, lookahead) in parser.closure(kernel, &firsts) {
                match parser.symbols(alternative).get(dot) {
                    Some(&symbol) => _ = moves.entry(symbol).or_default().insert((alternative, dot + 1, lookahead)),
                    None => ends.entry(lookahead).or_default().push(alternative),
                }
            }
            let mut row = BTreeMap::new();
            for (symbol, target) in moves {
                let known = kernels.iter().position(|kernel| *kernel == target);
                row.insert(symbol, Action::Go(known.unwrap_or(kernels.len())));
                kernels.extend(known.is_none().then_some(target));
            }
            ends.into_iter().try_for_each(|(lookahead, ending)| parser.add_reduction(&mut row, lookahead, &ending))?;
            parser.actions.push(row);
        }
        Some(parser)
    }

    fn symbols(&self, alternative: usize) -> &[Symbol] {
        self.grammar.alternatives.get(alternative).map_or(&[Symbol::Rule(0)], |own| &own.symbols)
    }

    fn closure(&self, kernel: &BTreeSet<Item>, firsts: &Firsts) -> BTreeSet<Item> {
        let (mut all, mut pending) = (kernel.clone(), Vec::from_iter(kernel.iter().copied()));
        while let Some((alternative, dot, lookahead)) = pending.pop() {
            let [Symbol::Rule(rule), rest @ ..] = &self.symbols(alternative)[dot..] else { continue };
            for next in first(rest, firsts) {
                let items = self.grammar.of(*rule).map(|(inner, _)| (inner, 0, next.unwrap_or(lookahead)));
                pending.extend(items.filter(|&item| all.insert(item)));
            }
        }
        all
    }

    fn add_reduction(&mut self, row: &mut BTreeMap<Symbol, Action>, lookahead: char, ending: &[usize]) -> Option<()> {
        let (grammar, symbol) = (self.grammar, Symbol::Terminal(lookahead));
        if ending.len() > 1 || row.contains_key(&symbol) {
            // Where anything is declared, the earlier alternative is the preferred one.
            grammar.alternatives.get(ending[ending.len() - 1])?.level?;
            self.settled += 1;
        }
        if row.contains_key(&symbol) {
            let level = |terminal| grammar.levels.iter().position(|&(_, own)| own == terminal);
            let (ours, theirs) = (level(grammar.alternatives[ending[0]].level?)?, level(lookahead)?);
            match (ours.cmp(&theirs), grammar.levels[ours].0) {
                (Ordering::Less, _) | (Ordering::Equal, "right") => return Some(()),
                (Ordering::Equal, "nonassoc") => return row.remove(&symbol).map(drop),
                _ => {}
            }
        }
        row.insert(symbol, Action::Reduce(ending[0]));
        Some(())
    }

    /// The tree of `text`, if it is a sentence.
    pub fn parse(&self, text: &str) -> Option<String> {
        let (mut states, mut trees, mut input) = (vec![0], Vec::new(), text.chars().peekable());
        loop {
            let lookahead = input.peek().copied().unwrap_or(EOF);
            let symbol = match *self.actions[*states.last()?].get(&Symbol::Terminal(lookahead))? {
                Action::Go(_) => {
                    trees.push(format!("\"{}\"", input.next()?));
                    Symbol::Terminal(lookahead)
                }
                Action::Reduce(alternative) => {
                    let Some(own) = self.grammar.alternatives.get(alternative) else { return trees.pop() };
                    let children = trees.split_off(trees.len() - own.symbols.len());
                    states.truncate(states.len() - children.len());
                    trees.push(node(own.rule, &children));
                    Symbol::Rule(own.rule)
                }
            };
            let Action::Go(next) = self.actions[*states.last()?][&symbol] else { return None };
            states.push(next);
        }
    }
}

/// What can begin each rule. `None` stands for the empty match.
type Firsts = BTreeMap<usize, BTreeSet<Option<char>>>;

fn firsts(grammar: &Grammar) -> Firsts {
    let mut firsts = Firsts::new();
    loop {
        let before = firsts.clone();
        for own in &grammar.alternatives {
            firsts.entry(own.rule).or_default().extend(first(&own.symbols, &before));
        }
        if firsts == before {
            return firsts;
        }
    }
}

fn first(symbols: &[Symbol], firsts: &Firsts) -> BTreeSet<Option<char>> {
    let mut all = BTreeSet::from([None]);
    for symbol in symbols {
        if !all.remove(&None) {
            break;
        }
        match symbol {
            Symbol::Terminal(terminal) => _ = all.insert(Some(*terminal)),
            Symbol::Rule(rule) => all.extend(firsts.get(rule).into_iter().flatten()),
        }
    }
    all
}
