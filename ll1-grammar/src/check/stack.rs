//! Infers each rule's effect on the stack of numbered actions, and reports whatever could fault.
//!
//! A unit's effect starts as that of any one alternative and only ever reaches deeper, so a fault that
//! shows on the way is real, and the search ends at a fixed point or at [`MAX_VALUES`].

use std::collections::VecDeque;

use super::effect::{Effect, Slot, TypeId};
use super::units::{Choice, UnitId, Units};
use crate::diagnostic::{Diagnostics, Site};
use crate::graph::{Components, Graph};
use crate::index::{IndexVec, Interner};
use crate::lean::Gather;
use crate::written::{GroupKind, Item, ItemKind, NumberedId, RuleId, Type};

/// How many values one rule may take or leave.
const MAX_VALUES: usize = 256;

/// Checks the stack, and returns the type that each entry rule leaves; after a fault, the likeliest.
pub fn check(units: &Units, diagnostics: &mut Diagnostics) -> Vec<(RuleId, Option<Type>)> {
    let mut types = Interner::default();
    let signatures = units.grammar.numbered.map(|action| {
        let pops = action.pops.iter().map(|(_, ty)| types.intern(ty.clone())).into_vec();
        (pops, action.result.clone().map(|ty| types.intern(ty)))
    });
    let (effects, faulty) = (units.all.map(|_| None), units.all.map(|_| false));
    let mut checker =
        Checker { units, diagnostics, types: types.values, signatures, effects, faulty, blamed: Vec::new() };
    checker.infer();
    units.grammar.entries.iter().map(|entry| (entry.rule, checker.entry(UnitId::of(entry.rule)))).into_vec()
}

/// A fault after which a unit's effect is unknown.
struct Faulty;

struct Checker<'a> {
    units: &'a Units<'a>,
    diagnostics: &'a mut Diagnostics,
    types: IndexVec<TypeId, Type>,
    signatures: IndexVec<NumberedId, (Vec<TypeId>, Option<TypeId>)>,
    /// Each unit's effect so far, and the alternative that has it.
    effects: IndexVec<UnitId, Option<(Effect, Site)>>,
    faulty: IndexVec<UnitId, bool>,
    /// The actions already named in a clash of types.
    blamed: Vec<NumberedId>,
}

impl Checker<'_> {
    fn infer(&mut self) {
        let uses = self.units.uses();
        let components = Components::new(&uses);
        let mut users: Graph<UnitId> = uses.map(|_| Vec::new());
        for (user, used) in uses.entries() {
            used.iter().filter(|&&unit| components.together(user, unit)).for_each(|&unit| users[unit].push(user));
        }
        let mut queued = uses.map(|_| true);
        for members in &components.members {
            let mut pending: VecDeque<UnitId> = members.iter().rev().copied().collect();
            while let Some(unit) = pending.pop_front() {
                queued[unit] = false;
                match self.update(unit) {
                    Ok(true) => {
                        pending.extend(users[unit].iter().filter(|&&user| !std::mem::replace(&mut queued[user], true)))
                    }
                    Ok(false) => {}
                    Err(Faulty) => {
                        members.iter().for_each(|&member| self.faulty[member] = true);
                        break;
                    }
                }
            }
        }
    }

    /// Joins the effects of a unit's alternatives into its own, and returns whether that changed.
    fn update(&mut self, id: UnitId) -> Result<bool, Faulty> {
        let unit = &self.units.all[id];
        let any_number = matches!(unit.kind, Some(GroupKind::Optional | GroupKind::Repeated { .. }));
        let mut changed = any_number && self.effects[id].is_none();
        if changed {
            self.effects[id] = Some((Effect::default(), unit.site));
        }
        // All are worked out first, so that the alternatives that do not recurse are compared before any other.
        let found = unit.choices.iter().map(|choice| self.sequence(choice)).into_vec();
        for (effect, choice) in found.into_iter().zip(&unit.choices) {
            let (Some(effect), site) = (effect, choice.written.site) else { continue };
            if effect.pops.len().max(effect.pushes.len()) > MAX_VALUES {
                let verb = if effect.pops.len() > MAX_VALUES { "pop" } else { "push" };
                let message = format!(
                    "this alternative can {verb} more than {MAX_VALUES} values of the stack, the most that one rule may"
                );
                self.diagnostics.error(site, message);
                return Err(Faulty);
            }
            match &self.effects[id] {
                Some((known, _)) if !known.agrees(&effect) => return Err(self.disagreement(id, &effect, site)),
                Some((known, _)) if known.pops.len() >= effect.pops.len() => {}
                _ => (self.effects[id], changed) = (Some((effect, site)), true),
            }
        }
        Ok(changed)
    }

    /// The effect of an alternative, unless that of a part is unknown or the parts do not fit.
    fn sequence(&mut self, choice: &Choice) -> Option<Effect> {
        let mut effect = Effect::default();
        for &(item, unit) in &choice.parts {
            let outcome = match (&item.kind, unit) {
                (ItemKind::Numbered(action), _) => effect.then(&self.action(*action, item.site)),
                (_, Some(unit)) => effect.then(&self.effects[unit].as_ref().filter(|_| !self.faulty[unit])?.0),
                _ => Ok(()),
            };
            if let Err(wanted) = outcome {
                self.clash(item, wanted, &effect.pushes);
                return None;
            }
        }
        Some(effect)
    }

    fn action(&self, action: NumberedId, site: Site) -> Effect {
        let (pops, result) = &self.signatures[action];
        let slot = |(parameter, &ty): (usize, &TypeId)| Slot { ty, action, site, parameter };
        Effect {
            pops: pops.iter().enumerate().rev().map(slot).into_vec(),
            pushes: result.iter().enumerate().map(slot).into_vec(),
        }
    }

    fn entry(&mut self, unit: UnitId) -> Option<Type> {
        let (grammar, name) = (self.units.grammar, self.units.name(unit));
        let guess = || grammar.numbered.iter().find_map(|action| action.result.clone());
        let Some((effect, _)) = &self.effects[unit] else { return guess() };
        let ty = effect.pushes.last().map(|slot| self.types[slot.ty].clone());
        if self.faulty[unit] {
            return ty.or_else(guess);
        }
        if let Some(wanted) = effect.pops.first() {
            let message = format!(
                "{} pops more values than the stack holds, when parsing starts at `{name}`\n{}",
                self.number(wanted),
                self.stack_at(wanted, &[])
            );
            self.diagnostics.error(wanted.site, message);
        } else if effect.pushes.len() > 1 {
            let (count, left) = (effect.pushes.len(), self.show(effect.pushes.iter().map(|slot| slot.ty)));
            let message = format!(
                "`{name}` leaves {count} values on the stack, but parsing returns only one\n\
                 the stack at its end, top last: {left}\nadd an action that combines them"
            );
            self.diagnostics.error(self.units.all[unit].site, message);
        }
        ty
    }

    fn clash(&mut self, item: &Item, wanted: Slot, stack: &[Slot]) {
        let Some(found) = stack.last() else { return };
        if self.blamed.contains(&wanted.action) || self.blamed.contains(&found.action) {
            return;
        }
        self.blamed.extend([wanted.action, found.action]);
        let place = match item.kind {
            ItemKind::Call { rule, .. } => format!(", inside `{}`,", self.units.grammar.rules[rule].name),
            _ => String::new(),
        };
        let (popped, pushed) = (Type::to_string(&self.types[wanted.ty]), Type::to_string(&self.types[found.ty]));
        let message = format!(
            "{}{place} pops `{popped}`, but finds the `{pushed}` that {} pushed\n{}\n\
             types are compared as they are spelt",
            self.number(&wanted),
            self.number(found),
            self.stack_at(&wanted, stack)
        );
        self.diagnostics.error(if place.is_empty() { wanted.site } else { item.site }, message);
    }

    fn disagreement(&mut self, id: UnitId, effect: &Effect, site: Site) -> Faulty {
        let (unit, Some((known, other))) = (&self.units.all[id], &self.effects[id]) else { return Faulty };
        let (this, that) = (self.describe(effect), self.describe(known));
        let varies = match unit.kind {
            Some(GroupKind::Optional) => Some("may be absent"),
            Some(GroupKind::Repeated { .. }) => Some("repeats"),
            _ => None,
        };
        if let Some(varies) = varies.filter(|_| !effect.agrees(&Effect::default())) {
            let message = format!(
                "this group {varies}, so it must leave the stack as it finds it, but it {this}\n\
                 push a value before the group, and let an action inside it pop that and push it back"
            );
            self.diagnostics.error(unit.site, message);
            return Faulty;
        }
        let whose = if unit.kind.is_some() { "this group".to_owned() } else { format!("`{}`", self.units.name(id)) };
        let help = match effect.pops.first() {
            Some(wanted) => {
                format!(
                    "{} pops more than this alternative has pushed: {}",
                    self.number(wanted),
                    self.stack_at(wanted, &[])
                )
            }
            None => "all must leave the same types, so an action may be missing".to_owned(),
        };
        let message = format!(
            "the alternatives of {whose} disagree about the stack\nthis one {this}, and another {that}\n{help}"
        );
        self.diagnostics.error(site, message).label(*other, format!("this is the alternative that {that}"));
        Faulty
    }

    fn number(&self, slot: &Slot) -> String {
        format!("`#{}`", self.units.grammar.numbered[slot.action].number)
    }

    /// What an action pops and what it finds, given the values `below` those that it has popped before `wanted`.
    fn stack_at(&self, wanted: &Slot, below: &[Slot]) -> String {
        let pops = &self.signatures[wanted.action].0;
        let stack = below.iter().map(|slot| slot.ty).chain(pops[wanted.parameter + 1..].iter().copied());
        format!("it pops {}, and the stack there is {}, top last", self.show(pops.iter().copied()), self.show(stack))
    }

    fn describe(&self, effect: &Effect) -> String {
        let pushes = match effect.pushes.is_empty() {
            true => "pushes nothing".to_owned(),
            false => format!("pushes {}", self.show(effect.pushes.iter().map(|slot| slot.ty))),
        };
        match effect.pops.is_empty() {
            true => pushes,
            false => format!("pops {} and {pushes}", self.show(effect.pops.iter().rev().map(|slot| slot.ty))),
        }
    }

    fn show(&self, types: impl Iterator<Item = TypeId>) -> String {
        format!("[{}]", types.map(|ty| Type::to_string(&self.types[ty])).into_vec().join(", "))
    }
}
