//! `ll1`.

use super::ast::{BinOp, Block, Expr, Stmt, UnOp, binary, call, field, index, simple, unary};

ll1::grammar! {
    /// Parses the statement language.
    pub struct Statements;
    include "grammar.ll1";
}

#[cfg(feature = "context")]
ll1::grammar! {
    /// The same, with tokens that depend on their place.
    #[contextual]
    pub struct Contextual;
    include "grammar.ll1";
}
