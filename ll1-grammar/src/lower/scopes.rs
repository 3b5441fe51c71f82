//! Resolves the names in actions and arguments to bindings, and orders each alternative so that they have values.

use proc_macro2::{Ident, Span};

use super::copies::{Copies, code_of};
use crate::diagnostic::Diagnostics;
use crate::graph::{Components, Graph};
use crate::index::{IndexVec, id};
use crate::lean::{Gather, sort_and_dedup};
use crate::written::{Alternative, Grammar, Item, ItemKind, Mention, Pattern, RuleId, unraw};

id! {
    /// A name in a binding, or an argument of a rule.
    pub struct VariableId;
}

pub struct Variable {
    pub ident: Ident,
    pub name: String,
    pub mutable: Option<Span>,
    pub is_argument: bool,
    /// How many pieces of code mention it.
    pub users: usize,
}

/// An item, with what it binds and needs.
pub struct Element<'g> {
    pub item: &'g Item,
    /// The names of its pattern, left to right.
    pub binds: Vec<VariableId>,
    /// The variables from outside it that it mentions, at any depth.
    pub uses: Vec<VariableId>,
    /// The `param`s that its own code mentions.
    pub params: Vec<usize>,
    /// The alternatives of a group.
    pub body: Vec<Sequence<'g>>,
    /// Whether it is a use of a rule with no symbol or action before it.
    pub leftmost: bool,
}

/// An alternative.
pub struct Sequence<'g> {
    pub written: &'g Alternative,
    pub elements: Vec<Element<'g>>,
    /// The positions of the elements in the order of evaluation.
    pub order: Vec<usize>,
}

pub struct RuleScope<'g> {
    pub arguments: Vec<VariableId>,
    pub alternatives: Vec<Sequence<'g>>,
}

/// The whole grammar, resolved.
pub struct Scopes<'g> {
    pub variables: IndexVec<VariableId, Variable>,
    pub rules: IndexVec<RuleId, RuleScope<'g>>,
    /// The groups of rules that are left ends of each other.
    pub families: Components<RuleId>,
    pub copies: Copies,
}

impl<'g> Scopes<'g> {
    pub fn resolve(grammar: &'g Grammar, diagnostics: &mut Diagnostics) -> Self {
        let mut builder = ScopeBuilder {
            grammar,
            diagnostics,
            variables: IndexVec::default(),
            left: Vec::new(),
            right: Vec::new(),
            left_ends: Vec::new(),
        };
        let mut left_ends = Graph::default();
        let rules = grammar.rules.map(|rule| {
            let arguments = rule
                .arguments
                .iter()
                .map(|argument| builder.declare(&argument.name, argument.mutable, true))
                .into_vec();
            builder.left.clone_from(&arguments);
            let alternatives =
                rule.alternatives.iter().map(|alternative| builder.sequence(alternative, true)).into_vec();
            left_ends.push(std::mem::take(&mut builder.left_ends));
            RuleScope { arguments, alternatives }
        });
        Scopes {
            variables: builder.variables,
            rules,
            families: Components::new(&left_ends),
            copies: Copies::find(grammar),
        }
    }
}

struct ScopeBuilder<'g, 'd> {
    grammar: &'g Grammar,
    diagnostics: &'d mut Diagnostics,
    variables: IndexVec<VariableId, Variable>,
    /// The variables to the left and to the right of the item at hand, nearest last.
    left: Vec<VariableId>,
    right: Vec<VariableId>,
    left_ends: Vec<RuleId>,
}

impl<'g> ScopeBuilder<'g, '_> {
    fn declare(&mut self, ident: &Ident, mutable: Option<Span>, is_argument: bool) -> VariableId {
        self.variables.push(Variable { ident: ident.clone(), name: unraw(ident), mutable, is_argument, users: 0 })
    }

    fn declare_pattern(&mut self, pattern: &Pattern) -> Vec<VariableId> {
        match pattern {
            Pattern::Ignore(_) => Vec::new(),
            Pattern::Name { name, mutable } => vec![self.declare(name, *mutable, false)],
            Pattern::Tuple(fields, _) => fields.iter().flat_map(|field| self.declare_pattern(field)).into_vec(),
        }
    }

    fn sequence(&mut self, written: &'g Alternative, leftmost: bool) -> Sequence<'g> {
        let outer = self.left.len();
        let bindings: Vec<Vec<_>> = written
            .items
            .iter()
            .map(|item| item.binding.iter().flat_map(|pattern| self.declare_pattern(pattern)).into_vec())
            .into_vec();
        self.right.extend(bindings.iter().flatten().rev());
        let mut elements = Vec::new();
        for (item, binds) in written.items.iter().zip(bindings) {
            let element = self.element(item, binds, leftmost && elements.is_empty());
            self.right.truncate(self.right.len() - element.binds.len());
            self.left.extend(&element.binds);
            elements.push(element);
        }
        self.left.truncate(outer);
        let order = self.order(&elements);
        Sequence { written, elements, order }
    }

    fn element(&mut self, item: &'g Item, binds: Vec<VariableId>, leftmost: bool) -> Element<'g> {
        let mut element = Element { item, binds, uses: Vec::new(), params: Vec::new(), body: Vec::new(), leftmost };
        match &item.kind {
            ItemKind::Call { rule, .. } => self.left_ends.extend(leftmost.then_some(*rule)),
            ItemKind::Group(body, _) => element.body = body.iter().map(|body| self.sequence(body, leftmost)).into_vec(),
            _ => {}
        }
        for mention in code_of(item).iter().flat_map(|code| &code.facts.names) {
            let param = || self.grammar.header.params.iter().position(|param| unraw(&param.name) == mention.name);
            if let Some(variable) = self.find(&self.left, mention) {
                element.uses.push(variable);
            } else if let Some(param) = param() {
                element.params.push(param);
            } else if let (ItemKind::Call { .. }, Some(variable), false) =
                (&item.kind, self.find(&self.right, mention), mention.called)
            {
                if !self.grammar.header.deferred
                    && !element.uses.contains(&variable)
                    && !element.binds.contains(&variable)
                {
                    self.refuse_use_from_the_right(mention);
                }
                element.uses.push(variable);
            }
        }
        sort_and_dedup(&mut element.uses);
        sort_and_dedup(&mut element.params);
        element.uses.iter().for_each(|&variable| self.variables[variable].users += 1);
        for body in &element.body {
            let is_outer = |variable: &&VariableId| !body.elements.iter().any(|inner| inner.binds.contains(variable));
            element.uses.extend(body.elements.iter().flat_map(|inner| &inner.uses).filter(is_outer));
        }
        element
    }

    fn find(&self, among: &[VariableId], mention: &Mention) -> Option<VariableId> {
        among.iter().rev().copied().find(|&variable| self.variables[variable].name == mention.name)
    }

    fn refuse_use_from_the_right(&mut self, mention: &Mention) {
        let message = format!(
            "`{}` is bound further right, so it has no value yet when the parser gets here\n\
             help: put `#[deferred]` on the grammar's struct to run the actions after parsing",
            mention.name
        );
        self.diagnostics.error(mention.span, message);
    }

    /// Left to right, except that an element waits for the elements that it needs.
    fn order(&mut self, elements: &[Element]) -> Vec<usize> {
        let binder = |variable| elements.iter().position(|element| element.binds.contains(variable));
        let needs: Vec<Vec<usize>> = (elements.iter().enumerate())
            .map(|(at, element)| match element.item.kind {
                ItemKind::Span | ItemKind::Leading => (0..at).into_vec(),
                _ => element.uses.iter().filter_map(binder).into_vec(),
            })
            .into_vec();
        let (mut order, mut done) = (Vec::new(), vec![false; elements.len()]);
        let mut waiting: std::collections::VecDeque<usize> = (0..elements.len()).collect();
        let mut reported = false;
        while let Some(&first) = waiting.front() {
            let ready = waiting.iter().position(|&at| needs[at].iter().all(|&need| done[need]));
            if ready.is_none() && !std::mem::replace(&mut reported, true) {
                self.refuse_cycle(elements, first, |at| {
                    needs[at].iter().copied().find(|&need| !done[need]).unwrap_or(at)
                });
            }
            let next = waiting.remove(ready.unwrap_or(0)).unwrap_or(first);
            done[next] = true;
            order.push(next);
        }
        order
    }

    fn refuse_cycle(&mut self, elements: &[Element], from: usize, waits_for: impl Fn(usize) -> usize) {
        let inside = (0..elements.len()).fold(from, |at, _| waits_for(at));
        let mut cycle =
            std::iter::successors(Some(inside), |&at| Some(waits_for(at)).filter(|&next| next != inside)).into_vec();
        let leftmost = (0..cycle.len()).min_by_key(|&at| cycle[at]).unwrap_or(0);
        cycle.rotate_left(leftmost);
        cycle.push(cycle[0]);
        let name = |&at: &usize| {
            format!("`{}`", elements[at].binds.first().map_or("_", |&variable| &self.variables[variable].name))
        };
        let chain = cycle.iter().map(name).into_vec();
        let message = format!(
            "these arguments form a cycle: {} needs {}\nno order of evaluation can give each of them its value first",
            chain[0],
            chain[1..].join(", which needs ")
        );
        self.diagnostics.error(elements[cycle[0]].item.site, message);
    }
}
