//! The forms of a grammar, and the passes that take it from the user's tokens to LL(1).
//!
//! ```text
//! syntax → resolve → check → lower → rewrite → conflict
//! ```
//!
//! `ll1-compiler` runs the passes and re-exports these modules. They are a crate of their own so that cargo can compile
//! them while it compiles the runtime and `regex-syntax`.

pub mod check;
pub mod conflict;
pub mod diagnostic;
pub mod graph;
pub mod index;
pub mod lean;
pub mod lower;
pub mod lowered;
pub mod report;
pub mod resolve;
pub mod rewrite;
pub mod rewritten;
mod syntax;
pub mod terminal_set;
pub mod written;
