//! Adds types, arguments, bindings and blocks that rustc would accept.
//!
//! The choices for a symbol mostly depend only on the symbols up to it, so alternatives that begin alike get the same
//! code, as they do when people write them.

use super::Random;
use crate::model::{Alternative, Argument, Code, Grammar, Group, Item, Kind, Pattern, Type, Variable};

struct Decorator<'g> {
    grammar: &'g Grammar,
    random: Random,
    /// The chances of a block before a symbol, and of each of the `$` forms.
    blocks: usize,
    spans: usize,
    /// The variables to the left, nearest last.
    scope: Vec<Variable>,
    variables: usize,
}

pub fn add(grammar: &mut Grammar, random: &mut Random) {
    let arity = random.pick(&[0, 0, 0, 1, 1, 2]);
    for (at, rule) in grammar.rules.iter_mut().enumerate() {
        rule.ty = random.pick(&[Type::Unit, Type::A, Type::A, Type::B, Type::B, Type::pair()]);
        rule.long_type = random.percent(15);
        if !grammar.entries.contains(&at) && random.percent(85) {
            let argument = |id| Variable { id, name: format!("p{id}"), ty: Type::A, mutable: random.percent(10) };
            rule.arguments = (0..arity).map(argument).collect();
        }
    }
    grammar.deferred = random.percent(15);
    let (blocks, spans, alike) = (random.pick(&[0, 10, 30]), random.pick(&[0, 0, 5, 15]), random.pick(&[50, 90, 100]));
    let (shared, plain) = (random.fork(0), grammar.clone());
    for rule in &mut grammar.rules {
        for items in &mut rule.alternatives {
            let own = if random.percent(alike) { shared.clone() } else { random.fork(1) };
            let (scope, variables) = (rule.arguments.clone(), rule.arguments.len());
            let mut decorator = Decorator { grammar: &plain, random: own, blocks, spans, scope, variables };
            *items = decorator.sequence(items, true);
            decorator.random = random.fork(2);
            grammar.looks_right |= plain.deferred && decorator.look_right(items, &rule.arguments);
            decorator.end(items, &rule.ty);
        }
    }
}

/// A number that alike symbols share.
fn key(item: &Item) -> u64 {
    match &item.kind {
        Kind::Terminal(terminal) => u64::from(*terminal),
        Kind::Call(rule, _) => *rule as u64,
        _ => 1000,
    }
}

impl Decorator<'_> {
    /// Little goes in front of a `leftmost` symbol, where it could hide left recursion.
    fn sequence(&mut self, symbols: &[Item], mut leftmost: bool) -> Alternative {
        let mut items = Vec::new();
        for symbol in symbols {
            self.random = self.random.fork(key(symbol));
            let is_risky = leftmost && !matches!(symbol.kind, Kind::Terminal(_)) && !self.grammar.deferred;
            if !is_risky || self.random.percent(15) {
                self.extras(&mut items);
            }
            let item = self.symbol(symbol, leftmost);
            items.push(self.bind(item));
            leftmost = false;
        }
        items
    }

    fn extras(&mut self, items: &mut Alternative) {
        if self.random.percent(self.spans) {
            items.push(self.bind(Kind::Span.into()));
        }
        while self.random.percent(self.blocks) {
            items.push(Kind::Block(self.code(50)).into());
        }
    }

    fn symbol(&mut self, symbol: &Item, leftmost: bool) -> Item {
        if self.random.percent(self.spans) {
            let group = self.random.pick(&[Group::Spanned, Group::Text]);
            return self.symbol(&Item::group(vec![vec![symbol.clone()]], group), leftmost);
        }
        match &symbol.kind {
            Kind::Call(rule, _) => {
                let arguments = (0..self.grammar.rules[*rule].arguments.len()).map(|at| self.argument(at, leftmost));
                Kind::Call(*rule, arguments.collect()).into()
            }
            Kind::Group(body, group) => {
                Item::group(body.iter().map(|symbols| self.body(symbols, leftmost)).collect(), *group)
            }
            _ => symbol.clone(),
        }
    }

    fn body(&mut self, symbols: &[Item], leftmost: bool) -> Alternative {
        let outer = self.scope.len();
        let mut items = self.sequence(symbols, leftmost);
        self.extras(&mut items);
        self.scope.truncate(outer);
        items
    }

    fn argument(&mut self, at: usize, leftmost: bool) -> Argument {
        let copies: Vec<_> = self.visible().into_iter().filter(|variable| variable.ty == Type::A).collect();
        match copies.get(at) {
            Some(own) if leftmost && self.random.percent(if self.grammar.deferred { 50 } else { 95 }) => {
                Argument::Pass(own.clone())
            }
            Some(_) if self.random.percent(50) => Argument::Pass(self.random.pick(&copies)),
            _ => Argument::Compute(self.code(40)),
        }
    }

    fn bind(&mut self, mut item: Item) -> Item {
        let chance = if self.grammar.is_valued(&item) { 75 } else { 20 };
        if let Some(ty) = self.grammar.type_of(&item).filter(|_| self.random.percent(chance)) {
            item.binding = Some(self.pattern(ty, true));
        }
        item
    }

    fn pattern(&mut self, ty: Type, whole: bool) -> Pattern {
        match ty {
            Type::Tuple(fields) if self.random.percent(50) => {
                Pattern::Tuple(fields.into_iter().map(|field| self.pattern(field, false)).collect())
            }
            _ if self.random.percent(if whole { 3 } else { 20 }) => Pattern::Ignore,
            _ => {
                let shadows = whole && !self.scope.is_empty() && self.random.percent(8);
                let name = if shadows { self.random.pick(&self.scope).name } else { format!("v{}", self.scope.len()) };
                let mutable = matches!(ty, Type::A | Type::B) && self.random.percent(20);
                self.scope.push(Variable { id: self.variables, name, ty, mutable });
                self.variables += 1;
                Pattern::Name(self.scope[self.scope.len() - 1].clone())
            }
        }
    }

    fn visible(&self) -> Vec<Variable> {
        let is_hidden = |at: usize| self.scope[at + 1..].iter().any(|later| later.name == self.scope[at].name);
        (0..self.scope.len()).filter(|&at| !is_hidden(at)).map(|at| self.scope[at].clone()).collect()
    }

    fn code(&mut self, chance_of_use: usize) -> Code {
        let (label, fallible) = (self.random.below(1000), self.random.percent(self.spans));
        let mut uses = self.visible();
        uses.retain(|_| self.random.percent(chance_of_use));
        Code { label, uses, fallible }
    }

    /// Perhaps makes an argument use a binding to its right, and says whether it did.
    fn look_right(&mut self, items: &mut [Item], arguments: &[Variable]) -> bool {
        let bound = items.iter().flat_map(Item::flatten).flat_map(Item::binds).chain(arguments);
        let names: Vec<String> = bound.map(|variable| variable.name.clone()).collect();
        let is_unique = |variable: &Variable| names.iter().filter(|&name| *name == variable.name).count() == 1;
        let source = items.iter().rposition(|item| item.uses().is_empty() && item.binds().into_iter().any(is_unique));
        let Some(source) = source.filter(|_| !items.iter().any(|item| matches!(item.kind, Kind::Span))) else {
            return false;
        };
        let uses: Vec<_> = items[source].binds().into_iter().filter(|variable| is_unique(variable)).cloned().collect();
        let mut slots = items[..source].iter_mut().filter_map(|item| match &mut item.kind {
            Kind::Call(_, arguments) => arguments.first_mut(),
            _ => None,
        });
        slots.next().map(|slot| *slot = Argument::Compute(Code { uses, ..self.code(0) })).is_some()
    }

    /// Ends an alternative of a rule with a block, unless it can do without one and chance says so.
    fn end(&mut self, items: &mut Alternative, ty: &Type) {
        let passes = match self.grammar.valued(items)[..] {
            [only] => self.grammar.type_of(&items[only]).as_ref() == Some(ty),
            _ => false,
        };
        if !((passes || *ty == Type::Unit) && self.random.percent(60)) {
            self.extras(items);
            items.push(Kind::Block(self.code(85)).into());
        }
    }
}
