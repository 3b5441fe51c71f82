//! `ll1`.

use super::ast::*;

ll1::grammar! {
    /// Parses the C-like language.
    pub struct C;
    include "grammar.ll1";
}

#[cfg(feature = "context")]
ll1::grammar! {
    /// The same, with tokens that depend on their place.
    #[contextual]
    pub struct Contextual;
    include "grammar.ll1";
}
