//! The stacks of the fast path. Each has room inline, so shallow input allocates nothing.
//!
//! The slow paths are `extern "C"` because such a function cannot unwind. Otherwise each push and pop in the generated
//! code would need its own clean-up for the values that are in locals. A debug build does not inline the constructors,
//! as it would keep each of their temporaries on the thread's stack.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::array;
use core::mem::{self, ManuallyDrop};

/// A list of more bytes than this, alone on its stack, takes the buffer with it, where a copy would double its memory.
const LONG_LIST: u64 = 1 << 18;

/// How many inline slots a stack of `T` gets: `most`, or fewer if they would take much of the thread's own stack.
pub const fn slots_for<T>(mut most: usize) -> usize {
    const BYTES: usize = 4096;
    while most > 1 && most * size_of::<T>() > BYTES {
        most /= 2;
    }
    most
}

/// An `Option` with a tag of its own. A tag inside the value would make each move a few overlapping copies, which stall.
#[repr(usize)]
enum Slot<T> {
    Empty,
    Full(T),
}

impl<T> Slot<T> {
    /// Unlike an array expression, this writes the tags and no more. The owner drops what the slots hold.
    #[inline(always)]
    fn array<const N: usize>() -> ManuallyDrop<[Self; N]> {
        ManuallyDrop::new(array::from_fn(|_| Slot::Empty))
    }

    /// Fills an empty slot, with no test for a value to drop.
    #[inline(always)]
    fn fill(&mut self, value: T) {
        mem::forget(mem::replace(self, Slot::Full(value)));
    }

    #[inline(always)]
    fn take(&mut self) -> T {
        match mem::replace(self, Slot::Empty) {
            Slot::Full(value) => value,
            Slot::Empty => missing(),
        }
    }
}

/// A stack of values. The newest, `N` at most, are inline.
pub struct Stack<T, const N: usize> {
    /// The value at height `h` is in slot `h % N`, unless it is in `older`.
    ring: ManuallyDrop<[Slot<T>; N]>,
    height: usize,
    older: ManuallyDrop<Vec<T>>,
}

impl<T, const N: usize> Default for Stack<T, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn default() -> Self {
        Stack { ring: Slot::array(), height: 0, older: ManuallyDrop::default() }
    }
}

impl<T, const N: usize> Stack<T, N> {
    /// Adds a value.
    #[inline(always)]
    pub fn push(&mut self, value: T) {
        let height = self.height;
        self.height = height + 1;
        let slot = &mut self.ring[height % N];
        if let Slot::Full(_) = slot {
            evict(slot, &mut self.older);
        }
        slot.fill(value);
    }

    /// Removes the newest value. The compiler has shown that there is one.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        self.height -= 1;
        let slot = &mut self.ring[self.height % N];
        while let Slot::Empty = slot {
            restore(slot, &mut self.older);
        }
        slot.take()
    }
}

impl<T, const N: usize> Drop for Stack<T, N> {
    #[inline]
    fn drop(&mut self) {
        if self.height | self.older.capacity() != 0 {
            clear(&mut *self.ring, &mut self.older);
        }
    }
}

#[cold]
#[inline(never)]
extern "C" fn evict<T>(slot: &mut Slot<T>, older: &mut Vec<T>) {
    older.push(slot.take());
}

#[cold]
#[inline(never)]
extern "C" fn restore<T>(slot: &mut Slot<T>, older: &mut Vec<T>) {
    slot.fill(present(older.pop()));
}

#[cold]
#[inline(never)]
fn clear<T>(slots: &mut [Slot<T>], others: &mut Vec<T>) {
    slots.iter_mut().for_each(|slot| *slot = Slot::Empty);
    *others = Vec::new();
}

/// The items of all the open lists of one type. They are inline until they outnumber `N`, and then on the heap.
pub struct Items<T, const N: usize> {
    inline: ManuallyDrop<[Slot<T>; N]>,
    used: usize,
    heap: ManuallyDrop<Vec<T>>,
}

impl<T, const N: usize> Default for Items<T, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn default() -> Self {
        Items { inline: Slot::array(), used: 0, heap: ManuallyDrop::default() }
    }
}

impl<T, const N: usize> Items<T, N> {
    /// How many items there are.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.used + self.heap.len()
    }

    /// Adds an item.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.heap.len() < self.heap.capacity() {
            self.heap.push(item);
        } else if let (Some(slot), 0) = (self.inline.get_mut(self.used), self.heap.len()) {
            slot.fill(item);
            self.used += 1;
        } else {
            self.grow_and_push(&mut ManuallyDrop::new(Slot::Full(item)));
        }
    }

    #[cold]
    #[inline(never)]
    extern "C" fn grow_and_push(&mut self, item: &mut Slot<T>) {
        if self.used > 0 {
            *self.heap = self.split_off_some(0).into_vec();
        }
        self.heap.push(item.take());
    }

    /// Removes the items from `height` up, as a `Vec` with no room to spare.
    #[inline(always)]
    pub fn split_off(&mut self, height: usize) -> Vec<T> {
        let items = if height == self.height() { Box::default() } else { self.split_off_some(height) };
        items.into_vec()
    }

    /// A box comes back in registers. A `Vec` would come in memory, where the copy that follows stalls.
    #[inline(never)]
    fn split_off_some(&mut self, height: usize) -> Box<[T]> {
        let items = if self.used > 0 {
            self.inline[height..mem::replace(&mut self.used, height)].iter_mut().map(Slot::take).collect()
        } else if height == 0 && (self.heap.len() * size_of::<T>()) as u64 > LONG_LIST {
            mem::take(&mut *self.heap)
        } else {
            self.heap.split_off(height)
        };
        items.into_boxed_slice()
    }
}

impl<T, const N: usize> Drop for Items<T, N> {
    #[inline]
    fn drop(&mut self) {
        if self.used | self.heap.capacity() != 0 {
            clear(&mut *self.inline, &mut self.heap);
        }
    }
}

/// A stack of plain numbers, which need no tags. The first `N` are inline.
pub struct Numbers<T, const N: usize> {
    first: [T; N],
    height: usize,
    rest: Vec<T>,
}

impl<T: Copy + Default, const N: usize> Default for Numbers<T, N> {
    #[inline(always)]
    fn default() -> Self {
        Numbers { first: [T::default(); N], height: 0, rest: Vec::new() }
    }
}

impl<T: Copy, const N: usize> Numbers<T, N> {
    /// Adds a number.
    #[inline(always)]
    pub fn push(&mut self, number: T) {
        let height = self.height;
        self.height = height + 1;
        match self.first.get_mut(height) {
            Some(slot) => *slot = number,
            None => push_number(&mut self.rest, number),
        }
    }

    /// Removes the newest number. The compiler has shown that there is one.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        self.height -= 1;
        match self.first.get(self.height) {
            Some(&number) => number,
            None => pop_number(&mut self.rest),
        }
    }

    /// How many there are.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.height
    }

    /// The number that has `height` others under it.
    #[inline(always)]
    pub fn at(&mut self, height: usize) -> &mut T {
        match self.first.get_mut(height) {
            Some(number) => number,
            None => &mut self.rest[height - N],
        }
    }

    /// Removes them all.
    #[inline]
    pub fn clear(&mut self) {
        self.height = 0;
        self.rest.clear();
    }

    /// The numbers, oldest first.
    pub fn to_vec(&self) -> Vec<T> {
        [&self.first[..self.height.min(N)], &self.rest].concat()
    }
}

#[cold]
#[inline(never)]
extern "C" fn push_number<T>(rest: &mut Vec<T>, number: T) {
    rest.push(number);
}

#[cold]
#[inline(never)]
extern "C" fn pop_number<T>(rest: &mut Vec<T>) -> T {
    present(rest.pop())
}

/// The value that the compiler has shown to be there.
#[inline(always)]
pub fn present<T>(value: Option<T>) -> T {
    match value {
        Some(value) => value,
        None => missing(),
    }
}

#[cold]
#[inline(never)]
extern "C" fn missing() -> ! {
    unreachable!("ll1: a value is missing from its stack")
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::rc::Rc;

    fn dice() -> impl Iterator<Item = (usize, usize)> {
        (0..2000usize).map(|step| (step, step.wrapping_mul(2_654_435_761) >> 7 & 15))
    }

    #[test]
    fn stacks_behave_as_a_vec_across_the_inline_boundary() {
        let (mut values, mut numbers, mut model) = (Stack::<_, 4>::default(), Numbers::<_, 4>::default(), Vec::new());
        for (step, roll) in dice() {
            if roll < 8 && !model.is_empty() {
                let expected = model.pop();
                assert_eq!((Some(values.pop()), Some(numbers.pop())), (expected, expected));
            } else {
                values.push(step);
                numbers.push(step);
                model.push(step);
            }
            assert_eq!(numbers.to_vec(), model);
        }
    }

    #[test]
    fn lists_come_off_whole_and_exact() {
        for (below, long) in [(0, 0), (2, 100_000), (9, 100_000), (90_000, 80_000)] {
            let (mut items, mut model) = (Items::<usize, 4>::default(), (0..below + long).collect::<Vec<_>>());
            model.iter().for_each(|&item| items.push(item));
            let mut height = Some(below);
            for (step, roll) in dice() {
                if let Some(height) = height {
                    let list = items.split_off(height);
                    assert_eq!(list.capacity(), list.len());
                    assert_eq!(list, model.split_off(height));
                }
                items.push(step);
                model.push(step);
                height = (roll < 4).then(|| model.len().saturating_sub(step % 9));
                assert_eq!(items.height(), model.len());
            }
        }
    }

    #[test]
    fn what_is_left_is_dropped() {
        let (value, mut stack, mut items) = (Rc::new(()), Stack::<_, 2>::default(), Items::<_, 2>::default());
        for _ in 0..7 {
            stack.push(Rc::clone(&value));
            items.push(Rc::clone(&value));
        }
        drop((stack, items));
        assert_eq!(Rc::strong_count(&value), 1);
    }
}
