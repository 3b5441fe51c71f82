//! Reads a grammar: tokens in, a checked [`written::Grammar`] out.
//!
//! `syntax` reads the notation and asks `rust` about the Rust inside it. `resolve` then turns names into indices.
//! All that later passes need to know of the user's code is noted here, so that they need no `syn`.

mod cursor;
mod environment;
mod limits;
pub mod resolve;
mod rust;
mod syntax;
pub mod text;

use ll1_grammar::{check, diagnostic, graph, index, lean, report, terminal_set, written};

pub use environment::{Cfg, Environment, Options};
pub use limits::MAX_NESTING;
pub use resolve::{read, read_in, read_with};
