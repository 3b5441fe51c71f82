//! What settles an ambiguity: precedence levels, the attributes that cite them, and guards.

use super::TerminalId;
use crate::diagnostic::Site;
use crate::index::id;
use crate::terminal_set::TerminalSet;

id! {
    /// A position in [`Grammar::levels`](super::Grammar::levels).
    pub struct LevelId;
}

/// One precedence declaration.
#[derive(Clone, Debug)]
pub struct Level {
    /// Its keyword.
    pub fixity: Fixity,
    /// Its terminals.
    pub terminals: Vec<(TerminalId, Site)>,
    /// What stands only in levels, spelt as in a [`Citation`]. Some `#[level(…)]` cites each.
    pub names: Vec<(String, Site)>,
}

/// The keywords that declare a [`Level`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// `left`.
    Left,
    /// `right`.
    Right,
    /// `nonassoc`.
    Nonassoc,
    /// `prefix`.
    Prefix,
    /// `postfix`.
    Postfix,
}

/// The argument of a `#[level(…)]`.
#[derive(Clone, Debug)]
pub struct Citation {
    /// How it is spelt: `cast`, or `"<<"` with its quotes.
    pub name: String,
    /// The terminal that it is, unless it stands only in levels.
    pub terminal: Option<TerminalId>,
    /// Where it stands.
    pub site: Site,
}

/// `$not( a | b )`.
#[derive(Clone, Debug)]
pub struct Guard {
    /// How many items of a written alternative, or symbols of a lowered production, stand before it.
    pub before: usize,
    /// The terminals that cannot come next.
    pub terminals: TerminalSet,
    /// Where it stands.
    pub site: Site,
}
