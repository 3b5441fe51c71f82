//! A C-like language in yacc's shape, into a syntax tree. `grammar.ll1` is its definition.
//!
//! It must ascend: its statements are open or closed, and its named and abstract declarators nest alike.

mod ast;
mod by_ll1;
pub mod generate;
#[cfg(feature = "peers")]
mod tokens;

#[cfg(feature = "peers")]
lalrpop_util::lalrpop_mod!(by_lalrpop, "/c/by_lalrpop.rs");

pub use ast::External;
pub use by_ll1::C;
#[cfg(feature = "context")]
pub use by_ll1::Contextual;

/// A parser of the C-like language.
pub type Parse = fn(&str) -> Option<Vec<External<'_>>>;

/// Every parser of the C-like language, `ll1` first.
pub const CONTENDERS: &[(&str, Parse)] = &[
    ("ll1", |text| C::parse(text).ok()),
    #[cfg(feature = "peers")]
    ("lalrpop", |text| by_lalrpop::UnitParser::new().parse(text, crate::cursor::triples(text)).ok()),
];
