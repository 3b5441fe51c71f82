//! What a grammar means as written, worked out by general methods that share nothing with the compiler.

mod derive;
mod earley;
mod evaluate;
mod greedy;
mod precedence;
mod textbook;

pub use derive::{Match, Node};
pub use earley::Chart;
pub use evaluate::Outcome;

use crate::generate::Random;
use crate::model::{Alternative, EOF, Grammar, Group, Item, Kind, Terminal};

#[derive(Clone, Copy, PartialEq)]
enum Symbol {
    Terminal(Terminal),
    Rule(usize),
}

struct Production {
    rule: usize,
    symbols: Vec<Symbol>,
    /// Which alternative of its rule or group this is. The productions that repeat or skip a group have none.
    alternative: Option<usize>,
    /// The number of its first dotted position, among those of all productions.
    first_dot: usize,
}

/// A grammar in plain BNF, with repetitions that recur on the right. The written rules come first.
pub struct Oracle<'g> {
    grammar: &'g Grammar,
    productions: Vec<Production>,
    /// The productions of each rule.
    rules: Vec<Vec<usize>>,
    dots: usize,
}

impl<'g> Oracle<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let rules = vec![Vec::new(); grammar.rules.len()];
        let mut oracle = Oracle { grammar, productions: Vec::new(), rules, dots: 0 };
        grammar.rules.iter().enumerate().for_each(|(at, rule)| oracle.add_alternatives(at, &rule.alternatives));
        oracle
    }

    /// Up to `most` derivations of `sentence` from `rule`, whatever levels and `greedy` say.
    pub fn derivations(&self, rule: usize, sentence: &[Terminal], most: usize) -> Vec<Node> {
        Chart::of(self, rule, sentence).derivations(most)
    }

    /// Whether the grammar's levels and `greedy` terminals leave this derivation standing.
    pub fn allows(&self, node: &Node, sentence: &[Terminal], lenient: bool) -> bool {
        precedence::judge(self, node, sentence)
            .is_some_and(|settled| greedy::allows(self, node, sentence, settled, lenient))
    }

    /// A sentence of `rule`, which takes the shortest way out once it has about `length` tokens.
    pub fn random_sentence(&self, rule: usize, length: usize, random: &mut Random) -> Vec<Terminal> {
        let (shortest, mut sentence, mut pending) = (self.shortest(), Vec::new(), vec![Symbol::Rule(rule)]);
        let mut choices = 4 * length;
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => sentence.extend((terminal != EOF).then_some(terminal)),
                Symbol::Rule(rule) => {
                    choices = choices.saturating_sub(1);
                    let has_room = choices > 0 && sentence.len() + pending.len() < length;
                    let production = if has_room { random.pick(&self.rules[rule]) } else { shortest[rule] };
                    pending.extend(self.productions[production].symbols.iter().rev());
                }
            }
        }
        sentence
    }

    /// For each rule, a production whose derivation is of least height.
    fn shortest(&self) -> Vec<usize> {
        let mut found = vec![None; self.rules.len()];
        while found.contains(&None) {
            let known = found.clone();
            for (at, production) in self.productions.iter().enumerate() {
                if production
                    .symbols
                    .iter()
                    .all(|symbol| !matches!(symbol, Symbol::Rule(rule) if known[*rule].is_none()))
                {
                    found[production.rule].get_or_insert(at);
                }
            }
            assert!(found != known, "a rule matches nothing");
        }
        found.into_iter().flatten().collect()
    }

    fn add_alternatives(&mut self, rule: usize, alternatives: &[Alternative]) {
        for (at, items) in alternatives.iter().enumerate() {
            let symbols = items.iter().filter_map(|item| self.symbol(item)).collect();
            self.add(rule, symbols, Some(at));
        }
    }

    fn symbol(&mut self, item: &Item) -> Option<Symbol> {
        match &item.kind {
            Kind::Terminal(terminal) => Some(Symbol::Terminal(*terminal)),
            Kind::Call(rule, _) => Some(Symbol::Rule(*rule)),
            Kind::Group(body, group) => Some(Symbol::Rule(self.group(body, *group))),
            _ => None,
        }
    }

    fn group(&mut self, body: &[Alternative], group: Group) -> usize {
        let mut whole = self.new_rule();
        self.add_alternatives(whole, body);
        if let Group::Star(separator) | Group::Plus(separator) = group {
            let (body, more) = (Symbol::Rule(whole), self.new_rule());
            self.add(
                more,
                separator.map(Symbol::Terminal).into_iter().chain([body, Symbol::Rule(more)]).collect(),
                None,
            );
            self.add(more, Vec::new(), None);
            whole = self.new_rule();
            self.add(whole, vec![body, Symbol::Rule(more)], None);
        }
        if let Group::Optional | Group::Star(_) = group {
            let present = std::mem::replace(&mut whole, self.new_rule());
            self.add(whole, vec![Symbol::Rule(present)], None);
            self.add(whole, Vec::new(), None);
        }
        whole
    }

    fn new_rule(&mut self) -> usize {
        self.rules.push(Vec::new());
        self.rules.len() - 1
    }

    fn add(&mut self, rule: usize, symbols: Vec<Symbol>, alternative: Option<usize>) {
        let first_dot = self.dots;
        self.dots += symbols.len() + 1;
        self.rules[rule].push(self.productions.len());
        self.productions.push(Production { rule, symbols, alternative, first_dot });
    }
}
