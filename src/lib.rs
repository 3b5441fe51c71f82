//! A parser generator that lives in one macro.
#![no_std]

pub use ll1_macros::grammar;
pub use ll1_runtime::*;
