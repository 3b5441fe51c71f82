//! The contenders, their inputs, and the harness that compares them.
//!
//! Within a language, every contender builds the same value through the same functions. The `ll1` parsers of JSON, Lua
//! and TOML are the examples' own. Each peer is written as its documentation advises for speed, and may give up on good
//! error messages to get it.

#[cfg(feature = "c")]
pub mod c;
pub mod graphql;
pub mod inputs;
pub mod json;
#[cfg(feature = "lua")]
pub mod lua;
pub mod measure;
pub mod race;
pub mod sexp;
pub mod stmt;
#[cfg(feature = "toml")]
pub mod toml;
pub mod workloads;

#[cfg(feature = "peers")]
mod bytes;
mod cursor;
