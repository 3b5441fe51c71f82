//! Adds numbered actions that pass the stack check. Rules may pop what was pushed before them, and leave several values.

use super::Random;
use crate::model::{Alternative, Grammar, Item, Kind, Numbered, Type, is_named};

/// What a rule pops and what it leaves in their place.
#[derive(Clone)]
struct Effect {
    takes: Vec<Type>,
    leaves: Vec<Type>,
}

struct Decorator<'r> {
    random: &'r mut Random,
    effects: Vec<Effect>,
    actions: Vec<Numbered>,
    /// The chances of an action that nothing calls for, and of using an action again where it fits.
    extra: usize,
    reuse: usize,
    /// The types of the values that the alternative at hand can reach.
    stack: Vec<Type>,
}

pub fn add(grammar: &mut Grammar, random: &mut Random) {
    let inherited = if random.percent(25) { vec![Type::A] } else { Vec::new() };
    let mut effect = |rule| {
        let is_entry = grammar.entries.contains(&rule);
        let count = random.pick(&[0, 1, 1, 1, 2][..if is_entry { 4 } else { 5 }]);
        let takes = if is_entry { Vec::new() } else { inherited.clone() };
        Effect { takes, leaves: (0..count).map(|_| random.pick(&[Type::A, Type::A, Type::B])).collect() }
    };
    let effects: Vec<Effect> = (0..grammar.rules.len()).map(&mut effect).collect();
    let (extra, reuse) = (random.pick(&[0, 10, 30]), random.pick(&[30, 80, 100]));
    let mut decorator = Decorator { random, effects, actions: Vec::new(), extra, reuse, stack: Vec::new() };
    for (rule, effect) in grammar.rules.iter_mut().zip(decorator.effects.clone()) {
        for items in &mut rule.alternatives {
            *items = decorator.sequence(items, &effect, true);
        }
    }
    grammar.numbered = decorator.actions;
    grammar.deferred = random.percent(10);
}

impl Decorator<'_> {
    fn sequence(&mut self, symbols: &[Item], effect: &Effect, mut leftmost: bool) -> Alternative {
        let mut items = Vec::new();
        self.stack.clone_from(&effect.takes);
        for symbol in symbols {
            let is_risky = leftmost && !matches!(symbol.kind, Kind::Terminal(_));
            if self.random.percent(if is_risky { self.extra / 6 } else { self.extra }) {
                self.any_action(&mut items, None);
            }
            self.symbol(&mut items, symbol, std::mem::take(&mut leftmost));
        }
        if self.stack != effect.leaves || self.random.percent(50) {
            let (first, rest) = effect.leaves.split_first().unwrap_or((&Type::Unit, &[]));
            self.action(&mut items, self.stack.len(), None, first.clone());
            rest.iter().for_each(|ty| self.action(&mut items, 0, None, ty.clone()));
        }
        items
    }

    fn symbol(&mut self, items: &mut Alternative, symbol: &Item, leftmost: bool) {
        match &symbol.kind {
            &Kind::Terminal(terminal) if is_named(terminal) && self.random.percent(70) => {
                self.any_action(items, Some(terminal));
            }
            Kind::Call(rule, _) => {
                let Effect { takes, leaves } = self.effects[*rule].clone();
                if !self.stack.ends_with(&takes) {
                    takes.iter().for_each(|ty| self.action(items, 0, None, ty.clone()));
                }
                self.stack.truncate(self.stack.len() - takes.len());
                self.stack.extend(leaves);
            }
            Kind::Group(body, group) => {
                let same = Effect { takes: self.stack.clone(), leaves: self.stack.clone() };
                let body = body.iter().map(|symbols| self.sequence(symbols, &same, leftmost)).collect();
                return items.push(Item::group(body, *group));
            }
            _ => {}
        }
        items.push(symbol.clone());
    }

    fn any_action(&mut self, items: &mut Alternative, lookahead: Option<char>) {
        let (pops, result) =
            (self.random.below(self.stack.len() + 1), self.random.pick(&[Type::Unit, Type::A, Type::B]));
        self.action(items, pops, lookahead, result);
    }

    fn action(&mut self, items: &mut Alternative, pops: usize, lookahead: Option<char>, result: Type) {
        let pops = self.stack.split_off(self.stack.len() - pops);
        self.stack.extend((result != Type::Unit).then(|| result.clone()));
        let action = Numbered { pops, lookahead, result, fallible: self.random.percent(self.extra / 3) };
        let known = self.actions.iter().position(|other| *other == action).filter(|_| self.random.percent(self.reuse));
        items.push(Kind::Numbered(known.unwrap_or(self.actions.len())).into());
        self.actions.extend(known.is_none().then_some(action));
    }
}
