//! The interpreter of the tables, behind every method but the fast path of `parse`. It is compiled once, here.
//!
//! All of it runs one `stepper`. Three loops feed that with tokens:
//!
//! - `reader` reads up to the first error, over the stacks that `predict` keeps. A parser that only calls `parse` links
//!   no more than this, and the `wording` of the error.
//! - `repair` edits any `input` into a sentence, over the same stacks.
//! - `follow` builds from a sentence either the `branches` of a tree or a derivation (`derive`). Over a derivation,
//!   `evaluate` and `recover` run actions in the order of `schedule`.

mod branches;
mod damage;
mod derive;
mod echoes;
mod evaluate;
mod expected;
mod follow;
mod input;
mod openers;
mod predict;
mod reader;
mod recover;
mod repair;
mod schedule;
mod stepper;
mod token;
mod wording;

use alloc::vec::Vec;

pub(crate) use branches::Branch;
pub use evaluate::{evaluate, evaluate_tokens, prefix};
pub(crate) use reader::syntax_error;
pub use reader::{complete, cut, first_error, token_error, too_deep};
pub use recover::{recover, recover_tokens};
pub use schedule::{Last, Values};
pub use stepper::{Frame, Outcome, Stepped, Stepper};
pub use token::Tokens;
pub(crate) use token::{Role, Token};

use crate::error::{Error, SyntaxError, locate_all};
use crate::lexer::Lexicon;
use crate::source::Source;
use crate::tables::{Item, Setup, Shapes, Tables, Terminal};
use expected::Expected;
use input::Input;
use predict::{Predictor, Stack};
use repair::repair;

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
    if reader::is_sound(language, source, setup) {
        return Vec::new();
    }
    located(repair(&mut Input::text(language, source, setup), setup, None, false).errors, Some(source))
}

/// Every syntax error among the tokens of an `extern` lexer.
pub fn check_tokens(tables: &Tables, tokens: &Tokens, setup: Setup) -> Vec<Error> {
    located(repair(&mut Input::cut_already(tables, tokens.clone(), setup), setup, None, false).errors, None)
}

/// The tokens and branches of `source`, repaired if need be, and its errors.
pub(crate) fn derive_text(
    language: Language,
    shapes: &'static Shapes,
    source: Source<'_>,
    setup: Setup,
) -> (Tokens, Vec<Branch>, Vec<Error>) {
    let (tokens, branches, errors) = branches::branches(shapes, Input::text(language, source, setup), setup);
    (tokens, branches, located(errors, Some(source)))
}

/// The names of the terminals that may follow the repaired tokens that end by `offset`.
pub(crate) fn expected_after(tables: &Tables, setup: Setup, tokens: &Tokens, offset: usize) -> Vec<&'static str> {
    let list = &tokens.list;
    let before = &list[..list.partition_point(|token| token.end() <= offset && token.terminal != Terminal::EOF)];
    // What was invented after the last real token mends an error that is yet to come, unless it replaces that token.
    let last = before.iter().rposition(|token| token.role != Role::Skipped && !token.role.is_invented());
    let replaced = last.filter(|&last| before[last].role == Role::Stray);
    let end = last.map_or(0, |last| last + 1) + usize::from(replaced.is_some_and(|at| list[at + 1].role.is_invented()));
    let mut predictor = Predictor::new(tables);
    predictor.stepper.top.item = Item::call(setup.entry);
    for token in list[..end].iter().filter(|token| token.is_significant()) {
        if predictor.run(token.terminal) != Outcome::Reads {
            predictor.stepper.force(tables);
        }
    }
    let stack = predictor.keep(Stack::EMPTY);
    Expected::of(&mut predictor, stack).names()
}

fn located(errors: Vec<SyntaxError>, source: Option<Source<'_>>) -> Vec<Error> {
    let mut errors: Vec<Error> = errors.into_iter().map(SyntaxError::widen).collect();
    if let Some(source) = source {
        locate_all(&mut errors, source.bytes());
    }
    errors
}
