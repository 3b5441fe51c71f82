//! The forms of a grammar, and the passes that take it from what the user wrote to what the parser runs.
//!
//! ```text
//! written → check → lower → rewrite → conflict
//! ```
//!
//! `ll1-notation` gives the written form, and `ll1-compiler` runs the passes. This crate needs no `syn`, no
//! `regex-syntax` and no runtime, so cargo can compile it while it compiles those.

pub mod check;
pub mod conflict;
pub mod diagnostic;
pub mod graph;
pub mod index;
pub mod lean;
pub mod lower;
pub mod lowered;
pub mod report;
pub mod rewrite;
pub mod rewritten;
pub mod terminal_set;
pub mod written;
