//! The symbols and levels of a random expression grammar, in a context that may share its terminals.

use super::Random;
use crate::model::{Alternative, Fixity, Grammar, Group, Item, NUMBER, TEXT, Terminal};

/// The rule of expressions. The start rule uses it.
const EXPRESSION: usize = 1;

struct Shaper<'r> {
    random: &'r mut Random,
    rules: Vec<Vec<Alternative>>,
    /// Each operator's terminal, and the keyword that its form suggests.
    operators: Vec<(Terminal, Fixity)>,
    greedy: Vec<Terminal>,
}

pub fn shape(random: &mut Random) -> Grammar {
    let rules = vec![Vec::new(), vec![vec![Item::terminal(NUMBER)]]];
    let mut shaper = Shaper { random, rules, operators: Vec::new(), greedy: Vec::new() };
    for _ in 0..2 + shaper.random.below(4) {
        let alternatives = shaper.alternatives();
        shaper.rules[EXPRESSION].extend(alternatives);
    }
    shaper.rules[0] = shaper.context();
    shaper.random.shuffle(&mut shaper.rules[EXPRESSION]);
    let levels = shaper.levels();
    let grammar = Grammar { levels, ..Grammar::of(shaper.rules) };
    Grammar { greedy: grammar.terminals().into_iter().filter(|used| shaper.greedy.contains(used)).collect(), ..grammar }
}

/// `E` is an expression, and any other character a terminal.
fn items(text: &str) -> Alternative {
    text.chars().map(|symbol| if symbol == 'E' { Item::call(EXPRESSION) } else { Item::terminal(symbol) }).collect()
}

impl Shaper<'_> {
    fn alternatives(&mut self) -> Vec<Alternative> {
        let operand = || Item::call(EXPRESSION);
        let alternative = match self.random.below(20) {
            0..=5 => vec![operand(), self.operator(Fixity::Left), operand()],
            6..=8 => vec![self.operator(Fixity::Prefix), operand()],
            9 | 10 => vec![operand(), self.operator(Fixity::Postfix)],
            11 => self.mixfix("E[E]", '[', Fixity::Postfix),
            12 => self.mixfix("E?E:E", '?', Fixity::Left),
            13 => items("(E)"),
            14 => {
                let list = Item::group(vec![items("E")], Group::Star(Some(',')));
                [self.mixfix("E(", '(', Fixity::Postfix), vec![list], items(")")].concat()
            }
            15 => return self.conditional(),
            16 => {
                let mut tail = || vec![self.operator(Fixity::Left), operand()];
                vec![operand(), Item::group(vec![tail(), tail()], Group::Once)]
            }
            17 => {
                let inner = vec![operand(), self.operator(Fixity::Left), operand()];
                vec![self.rule(vec![inner])]
            }
            18 => {
                let bound = self.shared();
                items(&format!("{{E{bound}"))
            }
            _ => vec![Item::terminal(TEXT)],
        };
        vec![alternative]
    }

    fn conditional(&mut self) -> Vec<Alternative> {
        let (short, long) = (self.mixfix("iEtE", 'i', Fixity::Prefix), items("iEtEeE"));
        self.greedy.extend(self.random.percent(80).then_some('e'));
        match self.random.below(3) {
            0 => vec![long],
            1 => vec![short, long],
            _ => vec![[short, vec![Item::group(vec![items("eE")], Group::Optional)]].concat()],
        }
    }

    fn mixfix(&mut self, text: &str, terminal: Terminal, fixity: Fixity) -> Alternative {
        self.operators.push((terminal, fixity));
        items(text)
    }

    /// A terminal, or a group or rule of two.
    fn operator(&mut self, fixity: Fixity) -> Item {
        let count = self.random.pick(&[1, 1, 1, 2]);
        let mut body: Vec<Alternative> = (0..count).map(|_| vec![Item::terminal(self.sign(fixity))]).collect();
        match count {
            1 => body.remove(0).remove(0),
            _ if self.random.percent(50) => Item::group(body, Group::Once),
            _ => self.rule(body),
        }
    }

    /// A new terminal, or now and then one that has another use.
    fn sign(&mut self, fixity: Fixity) -> Terminal {
        let is_new = |sign: &Terminal| self.operators.iter().all(|(used, _)| used != sign);
        let fresh = "+-*/^!~<>=&%@abcdfghjklm".chars().find(is_new).unwrap_or('+');
        let sign =
            if self.random.percent(if fixity == Fixity::Prefix { 40 } else { 5 }) { self.shared() } else { fresh };
        self.operators.push((sign, fixity));
        sign
    }

    fn shared(&mut self) -> Terminal {
        if self.operators.is_empty() { '+' } else { self.random.pick(&self.operators).0 }
    }

    fn rule(&mut self, alternatives: Vec<Alternative>) -> Item {
        self.rules.push(alternatives);
        Item::call(self.rules.len() - 1)
    }

    fn context(&mut self) -> Vec<Alternative> {
        let sign = self.shared();
        let contexts = ["E", "E", "E", "E", "E;|n.E", "E_;", "oE_", "E_", "EE", "E_E;", "E|_;", "E;|n_z", "E_z|E"];
        let context = self.random.pick(&contexts).replace('_', &sign.to_string());
        self.greedy.extend(self.random.percent(8).then_some(sign));
        context.split('|').map(items).collect()
    }

    fn levels(&mut self) -> Vec<(Fixity, Vec<Terminal>)> {
        let mut levels: Vec<(Fixity, Vec<Terminal>)> = Vec::new();
        let is_infix = |fixity| !matches!(fixity, Fixity::Prefix | Fixity::Postfix);
        for (terminal, form) in self.operators.clone() {
            let infix = self.random.pick(&[Fixity::Left, Fixity::Left, Fixity::Right, Fixity::Nonassoc]);
            let fixity = if form == Fixity::Left || self.random.percent(10) { infix } else { form };
            let is_alike = |other| other == fixity || (is_infix(other) && is_infix(fixity));
            let is_declared = levels.iter().any(|(other, terminals)| is_alike(*other) && terminals.contains(&terminal));
            match levels.iter_mut().find(|(other, _)| *other == fixity) {
                _ if is_declared || self.random.percent(4) => {}
                Some((_, terminals)) if self.random.percent(30) => terminals.push(terminal),
                _ => levels.push((fixity, vec![terminal])),
            }
        }
        self.random.shuffle(&mut levels);
        levels
    }
}
