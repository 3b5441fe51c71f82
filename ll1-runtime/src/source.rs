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

    #[inline]
    fn slice(&self, span: Span) -> &Self {
        &self[span.start..span.end]
    }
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
