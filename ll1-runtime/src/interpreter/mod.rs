//! The interpreter of the tables, behind every method but the fast path of `parse`. It is compiled once, here.
//!
//! All of it runs one `stepper`. `predict` keeps its stacks, and `first_error` words what it refuses. `repair` edits any tokens into a sentence, `derive`
//! builds the derivation of a sentence, and `evaluate` runs actions over that, around what `damage` finds.

mod brackets;
mod damage;
mod derive;
mod evaluate;
mod expected;
mod first_error;
mod predict;
mod repair;
mod stepper;
mod token;
mod wording;

use alloc::vec::Vec;

pub(crate) use derive::{Derivation, Part};
pub use evaluate::{Last, Values, evaluate, evaluate_tokens, recover, recover_tokens};
pub(crate) use first_error::syntax_error;
pub use first_error::{complete, first_error, token_error, too_deep};
pub use stepper::{Frame, Outcome, Stepped, Stepper};
pub use token::Tokens;
pub(crate) use token::{Role, Token};

use crate::error::{Error, SyntaxError, locate_all};
use crate::lexer::Lexicon;
use crate::source::Source;
use crate::tables::{Setup, Shapes, Tables};

/// A grammar with a lexer of its own.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    /// The grammar.
    pub tables: &'static Tables,
    /// The lexer.
    pub lexicon: &'static Lexicon,
}

/// Every syntax error in `source`.
pub fn check(language: Language, source: Source<'_>, setup: Setup) -> Vec<Error> {
    if syntax_error(language, source, setup).is_none() {
        return Vec::new();
    }
    let tokens = Tokens::lex(language, source, setup.max_depth);
    located(repair::repair(language.tables, &tokens, Some(source), setup).errors, Some(source))
}

/// Every syntax error among the tokens of an `extern` lexer.
pub fn check_tokens(tables: &Tables, tokens: &Tokens, setup: Setup) -> Vec<Error> {
    located(repair::repair(tables, tokens, None, setup).errors, None)
}

/// The derivation of `source`, repaired if need be, and its errors.
pub(crate) fn derive_text(
    language: Language,
    shapes: &'static Shapes,
    source: Source<'_>,
    setup: Setup,
) -> (Derivation, Vec<Error>) {
    let tokens = Tokens::lex(language, source, setup.max_depth);
    let (derivation, errors) = Derivation::repaired(language.tables, shapes, tokens, Some(source), setup);
    (derivation, located(errors, Some(source)))
}

fn located(errors: Vec<SyntaxError>, source: Option<Source<'_>>) -> Vec<Error> {
    let mut errors: Vec<Error> = errors.into_iter().map(SyntaxError::widen).collect();
    if let Some(source) = source {
        locate_all(&mut errors, source.bytes());
    }
    errors
}
