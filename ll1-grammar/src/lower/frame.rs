//! Tracks where each value of an alternative lies, so that an action can name it by a fixed depth.

use super::Lowerer;
use super::scopes::VariableId;
use crate::diagnostic::Site;
use crate::index::{Id, id};
use crate::lean::{Gather, sort_by_key};
use crate::lowered::{Action, Guard, Operation, Place, PlanStep, Production, RuleId, Stack, StackId, Symbol};
use crate::written::{Alternative, Type};

id! {
    /// A value on the stacks.
    pub struct SlotId;
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub id: SlotId,
    pub stack: StackId,
    pub variable: Option<VariableId>,
}

/// Part of a production.
#[derive(Clone, Default)]
pub struct Stretch {
    pub symbols: Vec<Symbol>,
    pub sites: Vec<Site>,
    pub plan: Vec<PlanStep>,
    pub guards: Vec<Guard>,
}

impl Stretch {
    pub fn of(symbol: Symbol, site: Site) -> Stretch {
        Stretch { symbols: vec![symbol], sites: vec![site], plan: vec![PlanStep::Child(0)], guards: Vec::new() }
    }

    pub fn append(&mut self, other: &Stretch) {
        self.plan.extend(other.plan_after(self.symbols.len()));
        for guard in &other.guards {
            self.guards.push(Guard { before: self.symbols.len() + guard.before, ..guard.clone() });
        }
        self.symbols.extend(&other.symbols);
        self.sites.extend(&other.sites);
    }

    /// The `parts` side by side with the `guards` between them, evaluated in `order`.
    pub fn join(parts: &[Stretch], guards: &[Guard], order: &[usize]) -> Stretch {
        let (mut whole, mut offsets) = (Stretch::default(), Vec::new());
        for part in parts {
            offsets.push(whole.symbols.len());
            whole.append(part);
        }
        offsets.push(whole.symbols.len());
        whole.guards.extend(guards.iter().map(|guard| Guard { before: offsets[guard.before], ..guard.clone() }));
        sort_by_key(&mut whole.guards, |guard| guard.before);
        whole.plan = order.iter().flat_map(|&at| parts[at].plan_after(offsets[at])).into_vec();
        whole
    }

    /// A whole production, which no written alternative stands for.
    pub fn into_production(self, rule: RuleId, site: Site) -> Production {
        let Stretch { symbols, sites, plan, guards } = self;
        Production { rule, symbols, sites, plan, guards, level: None, cited: None, prefer: None, site }
    }

    /// The production of a written alternative.
    pub fn of_alternative(self, rule: RuleId, written: &Alternative) -> Production {
        let (level, cited, prefer) = (written.level, written.cited.clone(), written.prefer);
        Production { level, cited, prefer, ..self.into_production(rule, written.site) }
    }

    fn plan_after(&self, offset: usize) -> impl Iterator<Item = PlanStep> {
        self.plan.iter().map(move |&step| match step {
            PlanStep::Child(at) => PlanStep::Child(at + offset),
            PlanStep::Act(action, at) => PlanStep::Act(action, at + offset),
        })
    }
}

impl Lowerer<'_> {
    /// The stack for values of `ty`.
    pub(super) fn values(&mut self, ty: &Type) -> StackId {
        self.stacks.intern(Stack::Values(ty.clone()))
    }

    /// Notes that a value has been pushed.
    pub(super) fn push(&mut self, stack: StackId) -> SlotId {
        let id = SlotId::new(self.slot_count);
        self.slot_count += 1;
        self.frame.push(Slot { id, stack, variable: None });
        id
    }

    pub(super) fn push_start(&mut self) -> SlotId {
        let starts = self.stacks.intern(Stack::Starts);
        self.push(starts)
    }

    /// Notes that something other than an action has taken these values.
    pub(super) fn forget(&mut self, slots: &[SlotId]) {
        self.frame.retain(|slot| !slots.contains(&slot.id));
    }

    pub(super) fn name(&mut self, slot: SlotId, variable: VariableId) {
        let at = self.position(slot);
        self.frame[at].variable = Some(variable);
    }

    pub(super) fn slot_of(&self, variable: VariableId) -> Option<SlotId> {
        self.frame.iter().find(|slot| slot.variable == Some(variable)).map(|slot| slot.id)
    }

    pub(super) fn type_of(&self, slot: SlotId) -> Type {
        match &self.stacks.values[self.frame[self.position(slot)].stack] {
            Stack::Values(ty) => ty.clone(),
            _ => unreachable!("only values have types"),
        }
    }

    /// Appends an action on the given slots, each with whether it stays, and returns the slots of its results.
    pub(super) fn act(
        &mut self,
        to: &mut Stretch,
        takes: &[(SlotId, bool)],
        operation: Operation,
        gives: Vec<StackId>,
    ) -> Vec<SlotId> {
        let place = |&(slot, keep): &(SlotId, bool)| {
            let at = self.position(slot);
            let stack = self.frame[at].stack;
            Place { stack, depth: self.frame[at + 1..].iter().filter(|above| above.stack == stack).count(), keep }
        };
        let places = takes.iter().map(place).into_vec();
        self.frame.retain(|slot| !takes.contains(&(slot.id, false)));
        let results = gives.iter().map(|&stack| self.push(stack)).into_vec();
        let action = self.actions.intern(Action { takes: places, operation, gives });
        to.plan.push(PlanStep::Act(action, to.symbols.len()));
        results
    }

    /// Appends an action that consumes `operands` and gives one value of `ty`.
    pub(super) fn compute(&mut self, to: &mut Stretch, operands: &[SlotId], operation: Operation, ty: &Type) -> SlotId {
        let gives = vec![self.values(ty)];
        self.act(to, &consumed(operands), operation, gives)[0]
    }

    /// Appends an action that consumes `operands` and gives a start.
    pub(super) fn compute_start(&mut self, to: &mut Stretch, operands: &[SlotId], operation: Operation) -> SlotId {
        let gives = vec![self.stacks.intern(Stack::Starts)];
        self.act(to, &consumed(operands), operation, gives)[0]
    }

    /// The earliest of `starts`, which it consumes.
    pub(super) fn earliest(&mut self, to: &mut Stretch, starts: [Option<SlotId>; 2]) -> SlotId {
        match starts {
            [Some(only), None] | [None, Some(only)] => only,
            [Some(older), Some(newer)] => self.compute_start(to, &[older, newer], Operation::EarliestStart),
            [None, None] => self.compute_start(to, &[], Operation::EarliestStart),
        }
    }

    pub(super) fn discard(&mut self, to: &mut Stretch, slots: &[SlotId]) {
        if !slots.is_empty() {
            self.act(to, &consumed(slots), Operation::Drop, Vec::new());
        }
    }

    fn position(&self, slot: SlotId) -> usize {
        self.frame.iter().position(|other| other.id == slot).expect("a slot is used only while it is on its stack")
    }
}

pub fn consumed(slots: &[SlotId]) -> Vec<(SlotId, bool)> {
    slots.iter().map(|&slot| (slot, false)).into_vec()
}
