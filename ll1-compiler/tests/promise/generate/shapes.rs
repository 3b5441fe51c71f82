//! The symbols of a random grammar. Most terminals are used once, so that most overlaps are the ones made on purpose.

use super::Random;
use crate::model::{Alternative, EOF, Grammar, Group, Item, Kind, Terminal, is_named};

struct Shaper<'r> {
    random: &'r mut Random,
    rules: Vec<Vec<Alternative>>,
    /// The rule at hand.
    own: usize,
    fresh: Vec<Terminal>,
    used: Vec<Terminal>,
    /// The chance that a terminal is one that is in use already.
    reuse: usize,
    greedy: Option<Vec<Terminal>>,
}

pub fn shape(random: &mut Random, greedy: bool) -> Grammar {
    let mut fresh: Vec<Terminal> = ('a'..='z').collect();
    random.shuffle(&mut fresh);
    fresh.sort_by_cached_key(|&terminal| random.below(if is_named(terminal) { 4 } else { 10 }));
    fresh.reverse();
    let (count, reuse) = (random.pick(&[1, 2, 2, 3, 3, 4, 5]), random.pick(&[0, 10, 20, 40, 70]));
    let (rules, greedy) = (vec![Vec::new(); count], greedy.then(Vec::new));
    let mut shaper = Shaper { random, rules, own: 0, fresh, used: Vec::new(), reuse, greedy };
    for own in (0..count).rev() {
        shaper.own = own;
        shaper.rule();
    }
    shaper.finish()
}

impl Shaper<'_> {
    /// The first alternative uses only later rules, so that each rule matches something.
    fn rule(&mut self) {
        let mut first = self.sequence(1, 0, self.own + 1);
        let is_called = |rule| self.rules.iter().flatten().flatten().any(|item| calls(item, rule));
        if self.own + 1 < self.rules.len() && !first.iter().any(|item| calls(item, self.own + 1)) {
            let wrapped = is_called(self.own + 1);
            let at = self.random.below(first.len() + 1);
            let call = Item::call(self.own + 1);
            first.insert(
                at,
                if wrapped { Item::group(vec![vec![self.terminal(), call]], Group::Optional) } else { call },
            );
        }
        self.rules[self.own].push(first);
        for _ in 0..self.random.pick(&[0, 1, 1, 2, 2, 3]) {
            let alternatives = self.alternatives();
            self.rules[self.own].extend(alternatives);
        }
    }

    fn alternatives(&mut self) -> Vec<Alternative> {
        let (itself, earlier) = (Item::call(self.own), self.random.pick(&self.rules[self.own]));
        let start = match self.random.below(if self.greedy.is_some() { 24 } else { 19 }) {
            0 => return vec![self.sequence(1, 0, 0)],
            1 => return vec![Vec::new()],
            2 | 3 => Vec::new(),
            4..=6 => vec![itself],
            7 | 8 => vec![Item::call(self.random.below(self.own + 1))],
            9 => {
                let mut body = vec![vec![itself, self.terminal()]];
                body.extend(self.random.percent(50).then(|| vec![self.terminal()]));
                let group = if body.len() == 1 { Group::Optional } else { Group::Once };
                vec![Item::group(body, group)]
            }
            10..=12 => self.prefix(earlier),
            13 | 14 => {
                let other = self.own + self.random.below(self.rules.len() - self.own);
                let theirs = self.random.pick(&self.rules[other]);
                self.prefix(theirs)
            }
            15 | 16 => return self.right_recursion(earlier),
            17 | 18 => return vec![self.list_and_trailer()],
            _ => return self.dangling(),
        };
        let terminal = self.terminal();
        vec![[start, vec![terminal], self.sequence(0, 0, 0)].concat()]
    }

    fn prefix(&mut self, mut items: Alternative) -> Alternative {
        items.truncate(1 + self.random.below(items.len().max(1)));
        items
    }

    /// `X , L`, perhaps with `X ,` or with a rule that puts a separator after the list.
    fn right_recursion(&mut self, element: Alternative) -> Vec<Alternative> {
        let (separator, itself) = (self.terminal(), Item::call(self.own));
        let mut alternatives = vec![[element.clone(), vec![separator.clone(), itself.clone()]].concat()];
        match self.random.below(3) {
            0 => alternatives.push([element, vec![separator]].concat()),
            1 => {
                let user = [vec![self.terminal(), itself], self.trailer(separator), vec![self.terminal()]].concat();
                if self.own == 0 { alternatives.push(user) } else { self.rules[self.own - 1].push(user) }
            }
            _ => {}
        }
        alternatives
    }

    /// A list in one of its spellings, and then something that begins with its separator.
    fn list_and_trailer(&mut self) -> Alternative {
        let (separator, element) = (self.literal(), self.sequence(1, 1, 0));
        let mark = Item::terminal(separator);
        let list = match self.random.below(4) {
            0 => vec![Item::group(vec![element], Group::Star(Some(separator)))],
            1 => vec![Item::group(vec![element], Group::Plus(Some(separator)))],
            2 => {
                let more = Item::group(vec![[vec![mark.clone()], element.clone()].concat()], Group::Star(None));
                [element, vec![more]].concat()
            }
            _ => {
                let most = Item::group(vec![[element.clone(), vec![mark.clone()]].concat()], Group::Star(None));
                [vec![most], element].concat()
            }
        };
        [vec![self.terminal()], list, self.trailer(mark)].concat()
    }

    fn trailer(&mut self, separator: Item) -> Alternative {
        let mut items = vec![separator];
        items.extend(self.random.percent(40).then(|| self.terminal()));
        if self.random.percent(70) { vec![Item::group(vec![items], Group::Optional)] } else { items }
    }

    /// A construct with an open end, in one of its spellings, where its own continuation can follow it.
    fn dangling(&mut self) -> Vec<Alternative> {
        let (word, inner) = (self.literal(), Item::call(self.random.below(self.own + 1)));
        self.greedy.iter_mut().for_each(|greedy| greedy.push(word));
        let short = vec![self.terminal(), inner.clone()];
        let more = vec![Item::terminal(word), if self.random.percent(60) { inner } else { self.terminal() }];
        match self.random.pick(&[Group::Once, Group::Once, Group::Optional, Group::Star(None)]) {
            Group::Once => vec![short.clone(), [short, more].concat()],
            group => vec![[short, vec![Item::group(vec![more], group)]].concat()],
        }
    }

    /// At least `least` items, which use the rules from `lowest` on. Its first item is never an earlier rule.
    fn sequence(&mut self, least: usize, depth: usize, lowest: usize) -> Alternative {
        let count = least + self.random.pick(if depth == 0 { &[0, 1, 1, 2] } else { &[0, 0, 0, 1] });
        let mut items = Vec::new();
        for at in 0..count {
            let lowest = if at == 0 && least > 0 { lowest.max(self.own + 1) } else { lowest };
            match self.random.below(10) {
                0..=2 if lowest < self.rules.len() => {
                    let rule = lowest + self.random.below(self.rules.len() - lowest);
                    items.push(Item::call(rule));
                    items.extend((rule <= self.own && self.random.percent(80)).then(|| self.terminal()));
                }
                3 | 4 if depth < 2 => items.push(self.group(depth, lowest, at == 0 && depth > 0)),
                _ => items.push(self.terminal()),
            }
        }
        items
    }

    fn group(&mut self, depth: usize, lowest: usize, solid: bool) -> Item {
        let body = (0..self.random.pick(&[1, 1, 2])).map(|_| self.sequence(1, depth + 1, lowest)).collect();
        let separator = self.random.percent(40).then(|| self.literal());
        let groups = [Group::Once, Group::Plus(separator), Group::Star(separator), Group::Optional, Group::Optional];
        Item::group(body, self.random.pick(&groups[..if solid { 2 } else { 5 }]))
    }

    fn terminal(&mut self) -> Item {
        Item::terminal(self.letter())
    }

    fn literal(&mut self) -> Terminal {
        Some(self.letter()).filter(|&terminal| !is_named(terminal)).unwrap_or(',')
    }

    fn letter(&mut self) -> Terminal {
        if self.fresh.is_empty() || (!self.used.is_empty() && self.random.percent(self.reuse)) {
            return self.random.pick(&self.used);
        }
        self.used.extend(self.fresh.pop());
        self.used[self.used.len() - 1]
    }

    fn finish(mut self) -> Grammar {
        if self.random.percent(8) {
            let (rule, end) = (self.random.below(self.rules.len()), Item::terminal(EOF));
            let or_terminal = Item::group(vec![vec![end.clone()], vec![self.terminal()]], Group::Once);
            self.rules[rule][0].push(if rule == 0 && self.random.percent(50) { end } else { or_terminal });
        }
        self.rules.iter_mut().for_each(|alternatives| self.random.shuffle(alternatives));
        let mut grammar = Grammar::of(self.rules);
        grammar.entries.extend((1..grammar.rules.len()).filter(|_| self.random.percent(12)));
        if let Some(mut greedy) = self.greedy {
            let terminals: Vec<_> = grammar.terminals().into_iter().filter(|&terminal| terminal != EOF).collect();
            greedy.extend((greedy.is_empty() || self.random.percent(30)).then(|| self.random.pick(&terminals)));
            grammar.greedy = terminals.into_iter().filter(|terminal| greedy.contains(terminal)).collect();
        }
        grammar
    }
}

fn calls(item: &Item, rule: usize) -> bool {
    item.flatten().iter().any(|item| matches!(item.kind, Kind::Call(called, _) if called == rule))
}
