//! Byte ranges of the input.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::{Index, Range};

/// A range of the input in bytes, from `start` up to but not including `end`. It indexes text: `&text[span]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    /// How many bytes it holds.
    #[inline]
    pub const fn len(self) -> usize {
        self.end.saturating_sub(self.start)
    }

    /// Whether it holds no byte.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// The smallest span that covers both, and whatever lies between them.
    #[inline]
    #[must_use]
    pub fn join(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// `String` and `Vec` need their own: indexing does not look through a type that has an `Index` of any kind.
macro_rules! index_by_span {
    ($($text:ty => $output:ty),*) => {$(
        impl Index<Span> for $text {
            type Output = $output;

            #[inline]
            #[track_caller]
            fn index(&self, span: Span) -> &$output {
                &self[span.start..span.end]
            }
        }
    )*};
}

index_by_span!(str => str, String => str, [u8] => [u8], Vec<u8> => [u8]);

impl From<Span> for Range<usize> {
    #[inline]
    fn from(span: Span) -> Self {
        span.start..span.end
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Span { start: range.start, end: range.end }
    }
}
