//! `ll1`.

use super::ast::{Argument, Definition, Directive, Selection, Type, Value, Variable};

ll1::grammar! {
    /// Parses the query language.
    pub struct Queries;
    include "grammar.ll1";
}

#[cfg(feature = "context")]
ll1::grammar! {
    /// The same, with tokens that depend on their place.
    #[contextual]
    pub struct Contextual;
    include "grammar.ll1";
}
