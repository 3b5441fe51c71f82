//! Reads the Rust inside a grammar, with `syn`.
//!
//! Code goes on as the user's own tokens wherever it needs no change, so that editors keep working inside it.

mod code;
mod exits;
mod format;
mod fragments;
mod generics;
mod literals;
mod patterns;
mod reading;
mod types;
mod walk;

pub use code::{arguments, block};
pub use fragments::{bracket_fragments, flatten};
pub use generics::generics;
pub use literals::{matcher, number, string};
pub use patterns::{binding, bound_names, distinct, guarded_pattern, rust_name};
pub use types::{is_type, param, path, plain_type, substitute, value_type, variable};
