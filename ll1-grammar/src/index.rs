//! Typed indices, and vectors that accept only their own.

use crate::lean::Gather;
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

/// A position in an [`IndexVec`].
pub trait Id: Copy + Eq + Hash {
    /// The id at `index`.
    fn new(index: usize) -> Self;
    /// The position as a number.
    fn index(self) -> usize;
}

/// Declares a typed index.
#[macro_export]
macro_rules! id {
    ($(#[$doc:meta])* $vis:vis struct $name:ident;) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name(pub(crate) u32);

        impl $crate::index::Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub use id;

/// A vector indexed by `I`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IndexVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> IndexVec<I, T> {
    /// Appends `value` and returns its id.
    pub fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::new(self.0.len() - 1)
    }

    /// The id that the next value will get.
    pub fn next_id(&self) -> I {
        I::new(self.0.len())
    }

    /// Removes the values from `id` on.
    pub fn truncate(&mut self, id: I) {
        self.0.truncate(id.index());
    }

    /// All the ids, in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    /// All the values with their ids.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.0.iter().enumerate().map(|(index, value)| (I::new(index), value))
    }

    /// A vector with the same ids.
    pub fn map<'a, U>(&'a self, mut convert: impl FnMut(&'a T) -> U) -> IndexVec<I, U> {
        let mut values = Vec::with_capacity(self.0.len());
        for value in &self.0 {
            values.push(convert(value));
        }
        IndexVec(values, PhantomData)
    }
}

impl<I, T> Default for IndexVec<I, T> {
    fn default() -> Self {
        IndexVec(Vec::new(), PhantomData)
    }
}

impl<I, T> FromIterator<T> for IndexVec<I, T> {
    fn from_iter<Values: IntoIterator<Item = T>>(values: Values) -> Self {
        IndexVec(values.into_iter().into_vec(), PhantomData)
    }
}

impl<I, T> Deref for IndexVec<I, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<I, T> DerefMut for IndexVec<I, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<I: Id, T> Index<I> for IndexVec<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.0.as_slice()[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IndexVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0.as_mut_slice()[id.index()]
    }
}

/// Gives equal values one id, in the order of first appearance.
#[derive(Clone, Debug)]
pub struct Interner<I, T> {
    /// The distinct values.
    pub values: IndexVec<I, T>,
    ids: std::collections::HashMap<T, I>,
}

impl<I: Id, T: Clone + Eq + Hash> Interner<I, T> {
    /// The id of `value`.
    pub fn intern(&mut self, value: T) -> I {
        *self.ids.entry(value).or_insert_with_key(|value| self.values.push(value.clone()))
    }
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Interner { values: IndexVec::default(), ids: std::collections::HashMap::new() }
    }
}
