//! The contenders, their inputs, and the harness that compares them.
//!
//! Within a language, every contender builds the same value through the same functions. The `ll1` parsers of JSON and
//! Lua are the examples' own. Each peer is written as its documentation advises for speed, and may give up on good
//! error messages to get it.

pub mod inputs;
pub mod json;
pub mod lua;
pub mod measure;
pub mod stmt;
pub mod workloads;

#[cfg(feature = "peers")]
mod bytes;
mod cursor;
