//! The stacks of the fast path. Their newest values lie inline, so shallow input allocates nothing.

use alloc::vec::Vec;
use core::mem::{self, ManuallyDrop};

/// A stack whose newest values, `N` at most, are kept in the struct itself.
pub struct Stack<T, const N: usize> {
    /// The first `used` hold values. `drop` sees to those, and so need not look at the rest.
    newest: ManuallyDrop<[Option<T>; N]>,
    used: usize,
    older: Vec<T>,
}

impl<T, const N: usize> Default for Stack<T, N> {
    #[inline(always)]
    fn default() -> Self {
        Stack { newest: ManuallyDrop::new([const { None }; N]), used: 0, older: Vec::new() }
    }
}

impl<T, const N: usize> Stack<T, N> {
    /// How many values it holds.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.older.len() + self.used
    }

    /// Adds a value.
    #[inline(always)]
    pub fn push(&mut self, value: T) {
        let at = if self.used < N {
            self.used
        } else {
            self.spill();
            N / 2
        };
        // The slot is empty; this spares the test for a value to drop.
        mem::forget(self.newest[at].replace(value));
        self.used = at + 1;
    }

    /// Removes the newest value. The compiler has shown that there is one.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        let at = self.used.wrapping_sub(1);
        if at >= N {
            return present(self.pop_older());
        }
        self.used = at;
        present(self.newest[at].take())
    }

    /// Removes the values from `height` up, as a `Vec` with no room to spare.
    #[inline]
    pub fn split_off(&mut self, height: usize) -> Vec<T> {
        let Some(from) = height.checked_sub(self.older.len()) else { return self.split_off_older(height) };
        let used = mem::replace(&mut self.used, from);
        self.newest[from..used].iter_mut().map(|slot| present(slot.take())).collect()
    }

    #[inline(never)]
    fn split_off_older(&mut self, height: usize) -> Vec<T> {
        let used = mem::take(&mut self.used);
        let mut values = Vec::with_capacity(self.older.len() - height + used);
        values.extend(self.older.drain(height..));
        values.extend(self.newest[..used].iter_mut().map(|slot| present(slot.take())));
        values
    }

    /// Moves the older half of the inline values out, and leaves `N / 2`.
    #[cold]
    #[inline(never)]
    fn spill(&mut self) {
        let moved = N - N / 2;
        self.older.extend(self.newest[..moved].iter_mut().map(|slot| present(slot.take())));
        let (empty, kept) = self.newest.split_at_mut(moved);
        empty[..N / 2].swap_with_slice(kept);
    }

    #[cold]
    #[inline(never)]
    fn pop_older(&mut self) -> Option<T> {
        self.older.pop()
    }
}

impl<T, const N: usize> Drop for Stack<T, N> {
    #[inline]
    fn drop(&mut self) {
        if mem::needs_drop::<T>() && self.used > 0 {
            clear(&mut self.newest[..self.used]);
        }
    }
}

#[cold]
#[inline(never)]
fn clear<T>(slots: &mut [Option<T>]) {
    slots.iter_mut().rev().for_each(|slot| *slot = None);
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
fn missing() -> ! {
    unreachable!("ll1: a value is missing from its stack")
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::rc::Rc;

    #[test]
    fn behaves_as_a_vec_across_the_inline_boundary() {
        let (mut stack, mut model) = (Stack::<usize, 4>::default(), Vec::new());
        for step in 0..2000usize {
            match step.wrapping_mul(2_654_435_761) >> 7 & 15 {
                0 => {
                    let height = model.len().saturating_sub(step % 9);
                    let values = stack.split_off(height);
                    assert_eq!(values.capacity(), values.len());
                    assert_eq!(values, model.split_off(height));
                }
                1..=5 if !model.is_empty() => assert_eq!(Some(stack.pop()), model.pop()),
                _ => {
                    stack.push(step);
                    model.push(step);
                }
            }
            assert_eq!(stack.height(), model.len());
        }
    }

    #[test]
    fn drops_what_is_left() {
        let (value, mut stack) = (Rc::new(()), Stack::<_, 2>::default());
        (0..7).for_each(|_| stack.push(Rc::clone(&value)));
        drop(stack);
        assert_eq!(Rc::strong_count(&value), 1);
    }
}
