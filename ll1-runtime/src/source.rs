//! The two forms of input, `str` and `[u8]`, behind one type, so that the interpreter is compiled once.

use crate::span::Span;

/// Input of either form.
#[derive(Clone, Copy, Debug)]
pub enum Source<'input> {
    /// The input of an ordinary grammar.
    Str(&'input str),
    /// The input of a `#[bytes]` grammar.
    Bytes(&'input [u8]),
}

impl<'input> Source<'input> {
    /// The bytes of the input.
    #[inline]
    pub fn bytes(self) -> &'input [u8] {
        match self {
            Source::Str(text) => text.as_bytes(),
            Source::Bytes(bytes) => bytes,
        }
    }
}

/// What a parser reads: `str`, or `[u8]` for a `#[bytes]` grammar.
pub trait Text: sealed::Sealed {
    #[doc(hidden)]
    fn source(&self) -> Source<'_>;
    #[doc(hidden)]
    fn slice(&self, span: Span) -> &Self;
}

impl Text for str {
    #[inline]
    fn source(&self) -> Source<'_> {
        Source::Str(self)
    }

    /// A span that is not empty and stops short of the end needs half the tests that indexing makes.
    #[inline(always)]
    fn slice(&self, Span { start, end }: Span) -> &Self {
        let starts_character = |at: usize| self.as_bytes()[at] as i8 >= -0x40;
        if end < self.len() && starts_character(end) && start < end && starts_character(start) {
            if let Some((_, text)) = self.split_at_checked(end).and_then(|(head, _)| head.split_at_checked(start)) {
                return text;
            }
        }
        any_slice(self, start, end)
    }
}

/// It is `extern "C"` so that it cannot unwind, and its callers need no clean-up.
#[cold]
#[inline(never)]
#[allow(improper_ctypes_definitions)]
extern "C" fn any_slice(text: &str, start: usize, end: usize) -> &str {
    &text[start..end]
}

impl Text for [u8] {
    #[inline]
    fn source(&self) -> Source<'_> {
        Source::Bytes(self)
    }

    #[inline]
    fn slice(&self, span: Span) -> &Self {
        &self[span.start..span.end]
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for str {}
    impl Sealed for [u8] {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_is_what_indexing_gives() {
        let text = "aé€😀b";
        for (start, end) in (0..=text.len()).flat_map(|start| (start..=text.len()).map(move |end| (start, end))) {
            if let Some(expected) = text.get(start..end) {
                assert_eq!(text.slice(Span { start, end }), expected);
            }
        }
    }
}
