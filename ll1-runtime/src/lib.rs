//! The runtime of `ll1` parsers. Depend on `ll1`, which re-exports it.
//!
//! Nothing here recurses on the input. Modules name each other through `crate::` and use only `core` and `alloc`, so
//! that `ll1 generate` can copy them into a standalone parser.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod driver;
mod error;
mod external;
mod interpreter;
mod lexer;
mod source;
mod span;
mod stack;
mod support;
mod tables;
mod trace;
mod tree;

pub use error::{Error, ErrorKind};
pub use external::TokenItem;
pub use source::Text;
pub use span::Span;
pub use trace::{Move, Step, Trace};
pub use tree::{Children, Event, Kind, Node, OwnedTree, Tree, Walk};

/// What generated code, the compiler and the command use. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use alloc::string::String;
    pub use alloc::vec::Vec;
    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{Err, Ok};

    pub use crate::driver::*;
    pub use crate::error::{Cause, Failure, Message};
    pub use crate::external::LexError;
    pub use crate::interpreter::*;
    pub use crate::lexer::*;
    pub use crate::source::Source;
    pub use crate::stack::{Items, Numbers, Stack, present, slots_for};
    pub use crate::support::*;
    pub use crate::{Error, Kind, Span, Text, TokenItem, Trace, Tree};

    pub use crate::tables::*;
    pub use crate::trace::{TraceNames, trace};
    pub use crate::tree::tree;
}

/// The folder of these sources, wherever cargo has put them.
#[cfg(feature = "sources")]
#[doc(hidden)]
pub const __SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");
