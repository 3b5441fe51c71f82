//! A parser generator that lives in one macro.
#![no_std]

pub use ll1_macros::grammar;
pub use ll1_runtime::*;

/// The pages of the manual, whose examples run as tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/errors.md")]
    mod errors {}
    #[doc = include_str!("../docs/lexer.md")]
    mod lexer {}
    #[doc = include_str!("../docs/trees.md")]
    mod trees {}
}
