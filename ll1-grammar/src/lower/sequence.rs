//! Lowers one alternative: its items, their bindings, and its value.
//!
//! A value is made only where something wants it. A bound one stays on its stack until the last code that mentions it
//! takes it, or else to the end of its alternative.

use quote::quote;

use super::Lowerer;
use super::frame::{SlotId, Stretch, consumed};
use super::scopes::{Element, Sequence, VariableId};
use super::starts::needs_start;
use crate::index::Id;
use crate::lean::{Gather, sort_by_key};
use crate::lowered::{Operation, RuleId, Symbol};
use crate::written::{self, BodyValue, Input, ItemKind, Pattern, TerminalId, Type, tuple_type};

/// What an alternative belongs to, which decides where it gets its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Rule,
    Group,
}

/// What something is to leave on the stacks.
#[derive(Clone, Default)]
pub struct Wants {
    pub value: Option<Type>,
    pub start: bool,
}

/// What something left on the stacks. It may leave out a start if it matches no text.
#[derive(Clone, Copy, Default)]
pub struct Made {
    pub value: Option<SlotId>,
    pub start: Option<SlotId>,
}

/// The value of an item, which a tuple pattern has perhaps taken apart.
enum Parts {
    Whole(SlotId),
    Fields(Vec<Parts>, Type),
}

impl<'g> Lowerer<'g> {
    /// Lowers an alternative, after which the variables in `live` are still needed. It leaves exactly what is wanted.
    pub(super) fn sequence(
        &mut self,
        sequence: &'g Sequence<'g>,
        goal: Goal,
        wants: Wants,
        live: &[VariableId],
    ) -> (Stretch, Made) {
        let (grammar, elements, written) = (self.grammar, &sequence.elements, sequence.written);
        let own_from = if goal == Goal::Rule { 0 } else { self.slot_count };
        let ends_in_block = goal == Goal::Rule
            && elements.last().is_some_and(|element| matches!(element.item.kind, ItemKind::Block(_)));
        let source = match goal {
            _ if wants.value.is_none() || ends_in_block => BodyValue::Items(Vec::new()),
            Goal::Rule => BodyValue::Items(grammar.passed_on(written).into_iter().into_vec()),
            Goal::Group => grammar.body_value(written),
        };
        let gives_text = matches!(source, BodyValue::Text) && matches!(grammar.input, Input::Text(_));
        let passed = if let BodyValue::Items(passed) = &source { &passed[..] } else { &[] };
        let measured = wants.start || gives_text || elements.iter().any(needs_start);
        let front = if measured { self.starts.front(written) } else { 0 };

        let mut parts = vec![Stretch::default(); elements.len()];
        let (mut made, mut values) = (Made::default(), Vec::new());
        for (done, &at) in sequence.order.iter().enumerate() {
            let (element, to) = (&elements[at], &mut parts[at]);
            if ends_in_block && at + 1 == elements.len() {
                made.value = self.final_block(to, sequence, wants.value.as_ref(), made.start, live);
                continue;
            }
            let later = || {
                let later = sequence.order[done + 1..].iter().flat_map(|&later| &elements[later].uses);
                later.chain(passed.iter().flat_map(|&at| &elements[at].binds)).chain(live).copied().into_vec()
            };
            let later: Vec<_> = if element.uses.is_empty() { Vec::new() } else { later() };
            let is_passed = passed.contains(&at);
            let value = (is_passed || self.is_bound(element)).then(|| grammar.item_type(element.item));
            let item = self.item(to, elements, at, Wants { value, start: at < front }, &mut made.start, &later);
            if item.start.is_some() {
                made.start = Some(self.earliest(to, [made.start, item.start]));
            }
            if let Some(value) = item.value {
                let parts = self.bind(to, value, element.item.binding.as_ref(), &mut element.binds.iter(), is_passed);
                values.extend(parts.filter(|_| is_passed).map(|parts| (at, parts)));
            }
        }

        let mut whole = Stretch::join(&parts, &written.guards, &sequence.order);
        if measured && (wants.start || gives_text) {
            made.start = Some(self.earliest(&mut whole, [made.start, None]));
        }
        if let (Some(ty), None) = (&wants.value, made.value) {
            sort_by_key(&mut values, |&(at, _)| at);
            let value = match (&source, made.start) {
                (BodyValue::Text, Some(start)) if gives_text => {
                    self.measure(&mut whole, start, Operation::Text, &grammar.text_type())
                }
                (BodyValue::Text, _) => self.fixed_text(&mut whole, &written.items),
                (BodyValue::Items(_), _) => {
                    self.gather(&mut whole, values.into_iter().map(|(_, parts)| parts).into_vec())
                }
            };
            let site = if let [only] = passed { elements[*only].item.site } else { written.site };
            made.value = Some(self.retype(&mut whole, value, ty, site));
        }
        made.start = made.start.filter(|_| wants.start);
        let needed = |slot: &&super::Slot| {
            [made.value, made.start].contains(&Some(slot.id))
                || slot.variable.is_some_and(|variable| live.contains(&variable))
        };
        let unneeded = self.frame.iter().filter(|slot| slot.id.index() >= own_from && !needed(slot));
        let unneeded = unneeded.map(|slot| slot.id).into_vec();
        self.discard(&mut whole, &unneeded);
        (whole, made)
    }

    /// Whether an element's binding needs a value. A token's does only if code mentions it: else it is never converted.
    pub(super) fn is_bound(&self, element: &Element) -> bool {
        match element.item.kind {
            ItemKind::Terminal { .. } => {
                element.binds.iter().any(|&variable| self.scopes.variables[variable].users > 0)
            }
            _ => !element.binds.is_empty(),
        }
    }

    /// Lowers `elements[at]`. `start` is the start of its alternative so far.
    fn item(
        &mut self,
        to: &mut Stretch,
        elements: &'g [Element<'g>],
        at: usize,
        wants: Wants,
        start: &mut Option<SlotId>,
        live: &[VariableId],
    ) -> Made {
        let (element, mut made) = (&elements[at], Made::default());
        match &element.item.kind {
            ItemKind::Terminal { id, .. } => {
                *to = Stretch::of(Symbol::Terminal(*id), element.item.site);
                made.value = wants.value.as_ref().map(|ty| self.terminal_value(to, element.item, *id, ty));
                if let Some(ItemKind::Numbered(action)) = at.checked_sub(1).map(|before| &elements[before].item.kind) {
                    self.numbered(to, *action, Some(*id));
                }
                if wants.start && *id != TerminalId::EOF {
                    made.start = Some(self.compute_start(to, &[], Operation::TokenStart));
                }
            }
            ItemKind::Call { rule, arguments } => made = self.call(to, element, *rule, arguments, &wants, live),
            ItemKind::Group(_, kind) => (*to, made) = self.group(element, *kind, &wants, live),
            ItemKind::Block(code) => self.middle_block(to, element, code, *start, live),
            ItemKind::Numbered(action) => self.numbered(to, *action, None),
            ItemKind::Span | ItemKind::Leading => {
                if let Some(ty) = &wants.value {
                    let from = *start.insert(self.earliest(to, [*start, None]));
                    let operation =
                        if matches!(element.item.kind, ItemKind::Span) { Operation::Span } else { Operation::Leading };
                    made.value = Some(self.measure(to, from, operation, ty));
                }
            }
            ItemKind::Error => made.start = wants.start.then(|| self.compute_start(to, &[], Operation::TokenStart)),
        }
        if let (Some(ty), None) = (&wants.value, made.value) {
            made.value = Some(self.compute(to, &[], Operation::Tuple, ty));
        }
        made
    }

    fn call(
        &mut self,
        to: &mut Stretch,
        element: &Element,
        rule: written::RuleId,
        arguments: &[written::Code],
        wants: &Wants,
        live: &[VariableId],
    ) -> Made {
        let lent = self.lent_arguments(element, rule, arguments, live);
        let slots = match &lent {
            Some(slots) => slots.clone(),
            None => self.arguments(to, element, rule, arguments, live),
        };
        to.append(&Stretch::of(Symbol::Rule(RuleId::new(rule.index())), element.item.site));
        let (mut unwanted, mut taken) = (Vec::new(), Vec::new());
        for (at, slot) in slots.into_iter().enumerate() {
            match (self.is_lent(rule, at), &lent) {
                (true, Some(_)) => {}
                (true, None) => unwanted.push(slot),
                (false, _) => taken.push(slot),
            }
        }
        self.forget(&taken);
        let stack = self.result_type(rule).map(|ty| self.values(&ty));
        let mut made = Made {
            value: stack.map(|stack| self.push(stack)),
            start: self.starts.rules[rule].then(|| self.push_start()),
        };
        unwanted.extend(made.value.take_if(|_| wants.value.is_none()));
        unwanted.extend(made.start.take_if(|_| !wants.start));
        self.discard(to, &unwanted);
        made
    }

    /// The caller's own arguments, if this is a left-recursive use that passes them on unchanged.
    ///
    /// No action can run in front of such a use, so the callee works on the caller's slots.
    fn lent_arguments(
        &mut self,
        element: &Element,
        callee: written::RuleId,
        arguments: &[written::Code],
        live: &[VariableId],
    ) -> Option<Vec<SlotId>> {
        let (caller, scopes) = (self.owner.0, self.scopes);
        let (ours, theirs) = (&self.grammar.rules[caller].arguments, &self.grammar.rules[callee].arguments);
        let unchanged = |at: usize| ours[at].ty == theirs[at].ty && ours[at].name == arguments[at].tokens.to_string();
        let left_recursive =
            element.leftmost && !self.grammar.header.deferred && scopes.families.together(caller, callee);
        if !left_recursive || ours.len() != theirs.len() || !(0..ours.len()).all(unchanged) {
            return None;
        }
        let variables = &scopes.rules[caller].arguments;
        for at in (0..ours.len()).filter(|&at| live.contains(&variables[at])) {
            self.kept.stale |= self.kept.loans.insert((scopes.families.of[caller], at));
        }
        variables.iter().map(|&variable| self.slot_of(variable)).collect()
    }

    /// Gives the slots of `value` the names in `pattern`. What has no name is dropped, unless the whole is `needed`.
    fn bind(
        &mut self,
        to: &mut Stretch,
        value: SlotId,
        pattern: Option<&Pattern>,
        names: &mut std::slice::Iter<VariableId>,
        needed: bool,
    ) -> Option<Parts> {
        match pattern {
            Some(Pattern::Name { .. }) => self.name(value, *names.next()?),
            Some(Pattern::Tuple(fields, span)) => {
                let (krate, ty, count) = (&self.grammar.header.krate, self.type_of(value), fields.len());
                let field = |at: usize| {
                    Type::new(quote::quote_spanned!(*span=> <#ty as #krate::__private::Field<#at, #count>>::Type))
                };
                let gives = (0..count).map(|at| self.values(&field(at))).into_vec();
                let slots = self.act(to, &consumed(&[value]), Operation::Split, gives);
                let parts = slots
                    .into_iter()
                    .zip(fields)
                    .filter_map(|(slot, field)| self.bind(to, slot, Some(field), names, needed));
                return Some(Parts::Fields(parts.into_vec(), ty));
            }
            _ if needed => {}
            _ => self.discard(to, &[value]),
        }
        Some(Parts::Whole(value))
    }

    /// The only value among `parts`, or else their tuple.
    fn gather(&mut self, to: &mut Stretch, parts: Vec<Parts>) -> SlotId {
        let slots = parts.into_iter().map(|parts| self.reassemble(to, parts)).into_vec();
        if let [only] = slots[..] {
            return only;
        }
        let ty = tuple_type(&slots.iter().map(|&slot| self.type_of(slot)).into_vec());
        self.compute(to, &slots, Operation::Tuple, &ty)
    }

    fn reassemble(&mut self, to: &mut Stretch, parts: Parts) -> SlotId {
        match parts {
            Parts::Whole(slot) => slot,
            Parts::Fields(fields, ty) => {
                let slots = fields.into_iter().map(|field| self.reassemble(to, field)).into_vec();
                self.compute(to, &slots, Operation::Tuple, &ty)
            }
        }
    }

    /// The span or text from `start`, which stays, to the end of the last token.
    pub(super) fn measure(&mut self, to: &mut Stretch, start: SlotId, operation: Operation, ty: &Type) -> SlotId {
        let gives = vec![self.values(ty)];
        self.act(to, &[(start, true)], operation, gives)[0]
    }

    /// The text of literals whose tokens come from the user's lexer, and so have no source to show.
    fn fixed_text(&mut self, to: &mut Stretch, items: &[written::Item]) -> SlotId {
        let literal = |item: &written::Item| match item.kind {
            ItemKind::Terminal { id, .. } => self.grammar.terminals[id].literal.as_deref(),
            _ => None,
        };
        let text = items.iter().filter_map(literal).into_vec().join(" ");
        self.compute(to, &[], Operation::Fixed(text), &Type::new(quote!(&'input str)))
    }

    fn terminal_value(&mut self, to: &mut Stretch, item: &written::Item, id: TerminalId, ty: &Type) -> SlotId {
        let as_text = self.grammar.gives_text(item) && self.grammar.terminals[id].literal.is_some();
        match self.grammar.input {
            Input::Text(_) if as_text => self.compute(to, &[], Operation::TokenText, ty),
            Input::Extern { .. } if as_text => self.fixed_text(to, std::slice::from_ref(item)),
            _ => self.token_value(to, id, ty),
        }
    }
}
