//! A statement language with keywords, comments and twelve levels of precedence, into a syntax tree.
//!
//! `grammar.ll1` is its definition.

mod ast;
mod by_hand;
mod by_ll1;
#[cfg(feature = "peers")]
mod by_peg;
#[cfg(feature = "peers")]
mod by_pest;
#[cfg(feature = "peers")]
mod by_winnow;
pub mod generate;

#[cfg(feature = "peers")]
lalrpop_util::lalrpop_mod!(by_lalrpop, "/stmt/by_lalrpop.rs");

pub use ast::Block;
#[cfg(feature = "context")]
pub use by_ll1::Contextual;
pub use by_ll1::Statements;

/// A parser of the statement language.
pub type Parse = fn(&str) -> Option<Block<'_>>;

/// Every parser of the statement language, `ll1` first.
pub const CONTENDERS: &[(&str, Parse)] = &[
    ("ll1", |text| Statements::parse(text).ok()),
    ("logos", by_hand::parse),
    #[cfg(feature = "peers")]
    ("peg", |text| by_peg::statements::program(text).ok()),
    #[cfg(feature = "peers")]
    ("winnow", by_winnow::parse),
    #[cfg(feature = "peers")]
    ("lalrpop", |text| by_lalrpop::ProgramParser::new().parse(text, crate::cursor::triples(text)).ok()),
    #[cfg(feature = "peers")]
    ("pest", by_pest::parse),
];
