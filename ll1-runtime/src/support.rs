//! Small things that generated actions are built from.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;
use core::marker::PhantomData;
use core::ops::Deref;
use core::str::FromStr;

use crate::source::Text;
use crate::span::Span;

// The code of an included action is in the user's edition, and in 2015 `::core` is no crate.
pub use core::option::Option;
pub use core::result::Result;

/// The value of a token's binding that no code mentions, and that was therefore never converted.
pub struct Unread;

/// Drops a value of any type without drawing a lint.
#[inline(always)]
pub fn discard<T>(_: T) {}

/// Calls `code`, which may therefore move what it captures.
#[inline(always)]
pub fn once<T>(code: impl FnOnce() -> T) -> T {
    code()
}

/// Stands where a value is needed and no run can get. Unlike `!`, it makes no code unreachable in rustc's eyes.
#[cold]
pub fn never<T>() -> T {
    unreachable!("ll1: this code stands in for a grammar that did not compile")
}

/// From `start` to the end of the `last` token. A `start` beyond that means that nothing was matched.
#[inline(always)]
pub fn span_from(start: usize, last: Span) -> Span {
    Span { start: start.min(last.end), end: last.end }
}

/// In a grammar that reads `$leading`, the start of symbols that matched nothing.
pub const NO_START: (usize, usize) = (usize::MAX, usize::MAX);

/// The skipped text between the token that ends at `before` and the one at `start`, without a byte-order mark.
#[inline]
pub fn leading<I: Text + ?Sized>(text: &I, (start, before): (usize, usize)) -> &I {
    if start == NO_START.0 {
        return text.slice(Span::default());
    }
    let mark = "\u{feff}".as_bytes();
    let from = if before == 0 && text.source().bytes().starts_with(mark) { mark.len() } else { before };
    text.slice(Span { start: from.min(start), end: start })
}

/// Gives `return Err(…)` its meaning in an action whose value is a `T` and whose error is an `E`.
pub struct ActionExit<T, E>(FailingExit<T, E>);

/// What [`ActionExit`] falls back on.
pub struct FailingExit<T, E>(PhantomData<fn() -> Result<T, E>>);

/// An [`ActionExit`].
#[inline(always)]
pub fn action_exit<T, E>() -> ActionExit<T, E> {
    ActionExit(FailingExit(PhantomData))
}

impl<T, F, E> ActionExit<Result<T, F>, E> {
    /// Where the value is itself a `Result`, `Err(…)` is that value.
    #[inline(always)]
    pub fn err(&self, value: Result<T, F>) -> Result<Result<T, F>, E> {
        Ok(value)
    }
}

impl<T, E> FailingExit<T, E> {
    /// Elsewhere it is the action's error.
    #[inline(always)]
    pub fn err(&self, error: Result<T, E>) -> Result<T, E> {
        error
    }
}

impl<T, E> Deref for ActionExit<T, E> {
    type Target = FailingExit<T, E>;

    fn deref(&self) -> &FailingExit<T, E> {
        &self.0
    }
}

/// What a function returns for `return value` in the arguments of a macro: a closure the value, an action `Ok` of it.
pub trait Returned<T> {
    /// The result for `value`.
    fn returned(value: T) -> Self;
}

impl<T> Returned<T> for T {
    #[inline(always)]
    fn returned(value: T) -> T {
        value
    }
}

impl<T, E> Returned<T> for Result<T, E> {
    #[inline(always)]
    fn returned(value: T) -> Self {
        Ok(value)
    }
}

/// See [`Returned`].
#[inline(always)]
pub fn returned<T, R: Returned<T>>(value: T) -> R {
    R::returned(value)
}

/// The greatest of `heights`.
#[inline(always)]
pub fn highest<const COUNT: usize>(heights: [u32; COUNT]) -> u32 {
    let mut highest = 0;
    for height in heights {
        highest = highest.max(height);
    }
    highest
}

/// A list of `items`, which is as high as the highest of them.
#[inline]
pub fn list_with_height<T>(items: Vec<(T, u32)>) -> (Vec<T>, u32) {
    let height = items.iter().fold(0, |highest, item| item.1.max(highest));
    let mut list = Vec::with_capacity(items.len());
    list.extend(items.into_iter().map(|item| item.0));
    (list, height)
}

/// [`FromStr`], with a message for a token whose type lacks it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not implement `FromStr`, so this token has no way to get its value",
    label = "needs `FromStr`",
    note = "convert the text in a block: `token name: Type = r\"…\" => |text| {{ … }};`"
)]
pub trait FromText<E>: Sized {
    /// The value of `text`.
    fn from_text(text: &str) -> Result<Self, E>;
}

#[diagnostic::do_not_recommend]
impl<T: FromStr> FromText<T::Err> for T {
    #[inline(always)]
    fn from_text(text: &str) -> Result<T, T::Err> {
        text.parse()
    }
}

/// The value of a token by `FromStr`.
#[inline(always)]
pub fn from_text<T: FromText<E>, E>(text: &str) -> Result<T, E> {
    T::from_text(text)
}

/// The error of a `FromStr`. Its `text` is the message if it has `Display`, and nothing otherwise.
pub struct Reason<E>(pub E);

impl<E: Display> Reason<E> {
    /// The message.
    #[cold]
    pub fn text(&self) -> Option<String> {
        Some(self.0.to_string())
    }
}

/// What [`Reason`] falls back on.
pub struct NoReason;

impl NoReason {
    /// Nothing.
    pub fn text(&self) -> Option<String> {
        None
    }
}

impl<E> Deref for Reason<E> {
    type Target = NoReason;

    fn deref(&self) -> &NoReason {
        &NoReason
    }
}

/// Names the type at position `AT` of a tuple of `COUNT`, for a binding such as `(a, b):Pair`.
#[diagnostic::on_unimplemented(message = "this pattern needs a tuple of {COUNT}, but the value is a `{Self}`")]
pub trait Field<const AT: usize, const COUNT: usize> {
    /// The type.
    type Type;
}

macro_rules! fields {
    ($($count:literal: $($at:literal $name:ident)*;)*) => { $(fields!(@each $count ($($name,)*) $($at $name)*);)* };
    (@each $count:literal $all:tt $($at:literal $name:ident)*) => { $(fields!(@one $count $all $at $name);)* };
    (@one $count:literal ($($all:ident,)*) $at:literal $name:ident) => {
        impl<$($all),*> Field<$at, $count> for ($($all,)*) {
            type Type = $name;
        }
    };
}

fields! {
    1: 0 A;
    2: 0 A 1 B;
    3: 0 A 1 B 2 C;
    4: 0 A 1 B 2 C 3 D;
    5: 0 A 1 B 2 C 3 D 4 E;
    6: 0 A 1 B 2 C 3 D 4 E 5 F;
    7: 0 A 1 B 2 C 3 D 4 E 5 F 6 G;
    8: 0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H;
    9: 0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I;
    10: 0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J;
    11: 0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J 10 K;
    12: 0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J 10 K 11 L;
}
