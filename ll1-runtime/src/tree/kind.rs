//! What a node stands for.

use crate::tables::{Terminal, WrittenId};

/// The rule, terminal or skip that a [`Node`](super::Node) stands for.
///
/// A grammar's struct has a constant for each rule, named token and named skip, to be used in a `match`: `Calc::Expr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub(super) Class);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Rule(WrittenId),
    Token(Terminal),
    /// A skip, by its place among those that have a name.
    Skip(u16),
    Skipped,
    Error,
}

impl Kind {
    /// Text that a `skip` with no name matched, or a byte-order mark.
    pub const SKIPPED: Kind = Kind(Class::Skipped);

    /// Text that recovery left out: bad characters, or a token that has no place.
    pub const ERROR: Kind = Kind(Class::Error);

    #[doc(hidden)]
    pub const fn rule(rule: WrittenId) -> Kind {
        Kind(Class::Rule(rule))
    }

    #[doc(hidden)]
    pub const fn token(terminal: Terminal) -> Kind {
        Kind(Class::Token(terminal))
    }

    #[doc(hidden)]
    pub const fn skip(name: u16) -> Kind {
        Kind(Class::Skip(name))
    }
}
