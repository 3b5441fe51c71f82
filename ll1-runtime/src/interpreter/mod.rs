//! The interpreter of the tables, behind every method but the fast path of `parse`. It is compiled once, here.

mod brackets;
mod expected;
mod first_error;
mod predict;
mod token;
mod wording;

pub use first_error::{complete, first_error, token_error, too_deep};

use crate::lexer::Lexicon;
use crate::tables::Tables;

/// A grammar with a lexer of its own.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    /// The grammar.
    pub tables: &'static Tables,
    /// The lexer.
    pub lexicon: &'static Lexicon,
}
