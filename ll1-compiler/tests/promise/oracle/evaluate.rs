//! Runs the actions of a derivation as the notation's reference says: in the order written, with lexical scope.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use super::{Match, Node};
use crate::model::{Argument, Code, Grammar, Group, Input, Item, Kind, Pattern, Source, Type};

/// All that a caller can see of a successful parse.
#[derive(Debug, PartialEq)]
pub struct Outcome {
    /// Each action that ran, with its inputs: `7(v0, x2)`. The value of the action at position 3 is `v3`.
    pub log: Vec<String>,
    pub value: String,
}

#[derive(Clone)]
enum Value {
    Plain(String),
    Tuple(Vec<Value>),
}

const UNIT: Value = Value::Tuple(Vec::new());

/// The variables of one use of a rule, by id.
type Locals = HashMap<usize, Value>;

struct Evaluator<'g> {
    grammar: &'g Grammar,
    input: &'g Input,
    log: Vec<String>,
    /// The values of numbered actions.
    stack: Vec<Value>,
}

impl Node {
    pub fn evaluate(&self, grammar: &Grammar, input: &Input) -> Outcome {
        let mut evaluator = Evaluator { grammar, input, log: Vec::new(), stack: Vec::new() };
        let value = evaluator.call(self.rule.expect("the root is a rule"), self, Vec::new());
        Outcome { value: evaluator.stack.pop().unwrap_or(value).to_string(), log: evaluator.log }
    }
}

impl Evaluator<'_> {
    fn call(&mut self, rule: usize, node: &Node, arguments: Vec<Value>) -> Value {
        let (rule, found) = (&self.grammar.rules[rule], &node.matches[0]);
        let mut locals: Locals = rule.arguments.iter().map(|argument| argument.id).zip(arguments).collect();
        match &rule.alternatives[found.alternative][..] {
            [items @ .., Item { kind: Kind::Block(code), .. }] => {
                self.sequence(items, found, &mut locals);
                self.run(code, &rule.ty, true, &mut locals)
            }
            items => {
                let mut values = self.sequence(items, found, &mut locals);
                if rule.ty == Type::Unit { UNIT } else { values.swap_remove(self.grammar.valued(items)[0]) }
            }
        }
    }

    /// The value of each item at the end of the alternative. An item waits for the bindings that it uses.
    fn sequence(&mut self, items: &[Item], found: &Match, locals: &mut Locals) -> Vec<Value> {
        let (mut values, mut waiting) = (vec![UNIT; items.len()], (0..items.len()).collect::<Vec<_>>());
        while !waiting.is_empty() {
            let is_unbound = |id| waiting.iter().any(|&at| items[at].binds().iter().any(|bound| bound.id == id));
            let is_ready =
                |&at: &usize| !self.grammar.looks_right || !items[at].uses().iter().any(|used| is_unbound(used.id));
            let at = waiting.remove(waiting.iter().position(is_ready).expect("the generator makes no cycle"));
            let before = items[..at].iter().filter(|item| item.is_symbol()).count();
            values[at] = self.item(&items[at], found, before, locals);
            items[at].binding.iter().for_each(|pattern| bind(pattern, &values[at], locals));
        }
        for (item, value) in items.iter().zip(&mut values) {
            item.binding.iter().for_each(|pattern| take_changes(pattern, value, locals));
        }
        values
    }

    /// The value of an item that stands after `before` symbols.
    fn item(&mut self, item: &Item, found: &Match, before: usize, locals: &mut Locals) -> Value {
        let node = || &found.children[before];
        let here = found.children[..before].last().map_or(found.tokens.start, |child| child.tokens.end);
        match &item.kind {
            Kind::Terminal(_) if node().tokens.is_empty() => UNIT,
            Kind::Terminal(_) => self.text(&node().tokens),
            Kind::Call(rule, arguments) => {
                let arguments = arguments.iter().map(|argument| match argument {
                    Argument::Pass(variable) => locals[&variable.id].clone(),
                    Argument::Compute(code) => self.run(code, &Type::A, false, locals),
                });
                let arguments = arguments.collect();
                self.call(*rule, node(), arguments)
            }
            Kind::Group(body, group) => {
                let values = node().matches.iter().map(|found| self.body(&body[found.alternative], found, locals));
                let values = values.collect();
                self.group(*group, values, &node().tokens)
            }
            Kind::Block(code) => self.run(code, &Type::Unit, true, locals),
            Kind::Span => self.span(&(found.tokens.start..here)),
            Kind::Numbered(at) => {
                let action = &self.grammar.numbered[*at];
                let mut inputs = self.stack.split_off(self.stack.len() - action.pops.len());
                inputs.extend(action.lookahead.map(|_| self.text(&node().tokens)));
                let value = self.act(at + 1, &inputs, &action.result);
                self.stack.extend((action.result != Type::Unit).then_some(value));
                UNIT
            }
        }
    }

    fn body(&mut self, items: &[Item], found: &Match, locals: &mut Locals) -> Value {
        let values = self.sequence(items, found, locals);
        match self.grammar.source(items) {
            Source::Text => self.text(&found.tokens),
            Source::Items(at) if at.len() == 1 => values[at[0]].clone(),
            Source::Items(at) => Value::Tuple(at.iter().map(|&at| values[at].clone()).collect()),
        }
    }

    fn group(&self, group: Group, mut values: Vec<Value>, tokens: &Range<usize>) -> Value {
        match group {
            Group::Once => values.remove(0),
            Group::Optional => Value::Plain(values.pop().map_or("None".to_owned(), |value| format!("Some({value})"))),
            Group::Star(_) | Group::Plus(_) => Value::Plain(format!("[{}]", list(&values))),
            Group::Spanned => Value::Tuple(vec![values.remove(0), self.span(tokens)]),
            Group::Text => self.text(tokens),
        }
    }

    fn run(&mut self, code: &Code, ty: &Type, changes: bool, locals: &mut Locals) -> Value {
        let inputs: Vec<Value> = code.uses.iter().map(|variable| locals[&variable.id].clone()).collect();
        for (variable, value) in code.uses.iter().zip(&inputs).filter(|(variable, _)| variable.mutable && changes) {
            locals.insert(variable.id, Value::Plain(format!("{value}'")));
        }
        self.act(code.label, &inputs, ty)
    }

    fn act(&mut self, label: usize, inputs: &[Value], ty: &Type) -> Value {
        let name = format!("v{}", self.log.len());
        self.log.push(format!("{label}({})", list(inputs)));
        match ty {
            Type::Unit => UNIT,
            Type::Tuple(_) => Value::Tuple(vec![Value::Plain(name.clone()), Value::Plain(name + ".1")]),
            _ => Value::Plain(name),
        }
    }

    fn bytes(&self, tokens: &Range<usize>) -> Option<Range<usize>> {
        (!tokens.is_empty()).then(|| self.input.spans[tokens.start].start..self.input.spans[tokens.end - 1].end)
    }

    fn text(&self, tokens: &Range<usize>) -> Value {
        Value::Plain(self.input.text[self.bytes(tokens).unwrap_or_default()].to_owned())
    }

    /// Where an empty span lies is not promised, so all look alike.
    fn span(&self, tokens: &Range<usize>) -> Value {
        Value::Plain(self.bytes(tokens).map_or("..".to_owned(), |bytes| format!("{bytes:?}")))
    }
}

fn bind(pattern: &Pattern, value: &Value, locals: &mut Locals) {
    match (pattern, value) {
        (Pattern::Name(variable), _) => _ = locals.insert(variable.id, value.clone()),
        (Pattern::Tuple(patterns), Value::Tuple(fields)) => {
            patterns.iter().zip(fields).for_each(|(pattern, field)| bind(pattern, field, locals));
        }
        _ => {}
    }
}

/// A value that is passed on is its binding as the blocks have left it.
fn take_changes(pattern: &Pattern, value: &mut Value, locals: &Locals) {
    match (pattern, value) {
        (Pattern::Name(variable), value) => *value = locals[&variable.id].clone(),
        (Pattern::Tuple(patterns), Value::Tuple(fields)) => {
            patterns.iter().zip(fields).for_each(|(pattern, field)| take_changes(pattern, field, locals));
        }
        _ => {}
    }
}

fn list(values: &[Value]) -> String {
    values.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Plain(text) => f.write_str(text),
            Value::Tuple(fields) => write!(f, "({})", list(fields)),
        }
    }
}
