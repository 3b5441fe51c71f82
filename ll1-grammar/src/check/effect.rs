//! What a piece of a grammar does to the stack of values.

use crate::diagnostic::Site;
use crate::index::id;
use crate::written::NumberedId;

id! {
    /// A type of value, as it is spelt.
    pub struct TypeId;
}

/// A value on the stack, with the use of an action that pushes or pops it.
#[derive(Clone, Copy)]
pub struct Slot {
    pub ty: TypeId,
    pub action: NumberedId,
    pub site: Site,
    /// Which of the action's parameters it is, if it is popped.
    pub parameter: usize,
}

/// Replaces `pops` by `pushes`, and leaves alone whatever is below them.
#[derive(Clone, Default)]
pub struct Effect {
    /// What it takes from the values that were there before, top first.
    pub pops: Vec<Slot>,
    /// What it leaves, top last.
    pub pushes: Vec<Slot>,
}

impl Effect {
    /// Adds what `next` does. Fails with the slot that it pops where the top of `pushes` has another type.
    pub fn then(&mut self, next: &Effect) -> Result<(), Slot> {
        for wanted in &next.pops {
            match self.pushes.last() {
                Some(found) if found.ty != wanted.ty => return Err(*wanted),
                Some(_) => drop(self.pushes.pop()),
                None => self.pops.push(*wanted),
            }
        }
        self.pushes.extend(&next.pushes);
        Ok(())
    }

    /// Whether both do the same to any stack that suits both. One may pop and put back what the other never touches.
    pub fn agrees(&self, other: &Effect) -> bool {
        let (deep, shallow) = if self.pops.len() < other.pops.len() { (other, self) } else { (self, other) };
        let (shared, untouched) = deep.pops.split_at(shallow.pops.len());
        let ty = |slot: &Slot| slot.ty;
        shared.iter().map(ty).eq(shallow.pops.iter().map(ty))
            && untouched.iter().rev().chain(&shallow.pushes).map(ty).eq(deep.pushes.iter().map(ty))
    }
}
