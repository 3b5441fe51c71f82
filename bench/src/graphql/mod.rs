//! A query language in the manner of GraphQL, into a syntax tree: short tokens, short lists and many optional parts.
//!
//! `grammar.ll1` is its definition.

mod ast;
mod by_hand;
mod by_ll1;
pub mod generate;

pub use ast::Definition;
#[cfg(feature = "context")]
pub use by_ll1::Contextual;
pub use by_ll1::Queries;

/// A parser of the query language.
pub type Parse = fn(&str) -> Option<Vec<Definition<'_>>>;

/// Every parser of the query language, `ll1` first.
pub const CONTENDERS: &[(&str, Parse)] = &[("ll1", |text| Queries::parse(text).ok()), ("logos", by_hand::parse)];
