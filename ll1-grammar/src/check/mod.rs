//! The checks on a written grammar.
//!
//! If they find no error: every rule matches some input, none derives itself, no loop repeats something empty,
//! every value that is wanted exists, and no numbered action can find the stack other than it expects.

mod blocks;
mod derivations;
mod effect;
mod skeleton;
mod stack;
mod style;
mod units;
mod values;

pub use skeleton::skeleton;

use crate::diagnostic::Diagnostics;
use crate::written::Grammar;
use units::Units;

/// Checks a grammar, and gives its entry rules their types if its actions are numbered.
///
/// A damaged rule has lost alternatives to an earlier error, so nothing is concluded from what it lacks.
pub fn check(grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    let mixed = style::check(grammar, diagnostics);
    let units = Units::new(grammar);
    derivations::check(&units, diagnostics);
    if grammar.numbered.is_empty() {
        return values::check(grammar, diagnostics);
    }
    let mut ignored = Diagnostics::default();
    for (rule, ty) in stack::check(&units, if mixed { &mut ignored } else { diagnostics }) {
        grammar.rules[rule].ty = grammar.rules[rule].ty.take().or(ty);
    }
    if mixed {
        style::drop_numbered(grammar);
    }
}
