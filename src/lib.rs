//! A parser generator that lives in one macro.
//!
//! Write the grammar the natural way, left recursion and all: [`grammar!`] takes every LR(1) grammar, and more. It
//! makes a parser at compile time that behaves as the grammar was written, or refuses it and says why.
//!
//! ```
//! ll1::grammar! {
//!     pub struct Calc;
//!     skip r"\s+";
//!     token number: i64 = r"[0-9]+";
//!
//!     Expr: i64 -> l:Expr + r:Term { l + r } | l:Expr - r:Term { l - r } | Term;
//!     Term: i64 -> l:Term * r:Atom { l * r } | Atom;
//!     Atom: i64 -> number | ( Expr );
//! }
//!
//! assert_eq!(Calc::parse("5 + 3 * 2"), Ok(11));
//! assert_eq!(Calc::parse("(5 + 3").unwrap_err().column(), 7);
//! ```
//!
//! # The notation in brief
//!
//! | Written | Meaning |
//! | --- | --- |
//! | `token id = r"[a-z]+";`, `skip r"\s+";` | A token by its regex; text between tokens. |
//! | `Name: Type -> … \| …;` | A rule. The first is the start. |
//! | `"while"`, `+`, `( … )` | Literal terminals. |
//! | `x:Symbol … { code }` | A binding, and the action that uses it. |
//! | `$( … )*`, `$( … ),+`, `$( … )?`, `$( a \| b )` | A `Vec`, one with a separator, an `Option`, a group. |
//! | `left "+";`, `prefix "-";`, `greedy "else";` | Precedence levels, loosest first; the nearest construct takes `else`. |
//! | `#[level("*")]`, `#[prefer]`, `$not( a \| b )` | An alternative's level; the one that wins a tie; a test of the next terminal. |
//! | `param names: &mut Table;` | An extra argument, in scope in every action. |
//! | `$span`, `$spanned( X )`, `$text( … )`, `$leading` | Where a match is, its text, and the skipped text before it. |
//! | `$error` | The alternative that `recover` falls back on. |
//! | `#[label("an expression")]` | The name of a rule or token in messages. |
//! | `fragment digit = r"[0-9]";`, `skip comment = r"#[^\r\n]*";` | A piece of a regex, used as `(?&digit)`; a skip with a [`Kind`] of its own. |
//! | `include "tokens.ll1";`, `#[cfg(…)]` | The declarations and rules of a file; those that depend on a feature. |
//! | `#[contextual]` on the struct | The lexer tries only what can come next, so a keyword is a name elsewhere. |
//! | `#[max_height(1000)]` on the struct | No input builds a value too deep to drop or print. |
//!
//! # What the struct gets
//!
//! | Method | Gives |
//! | --- | --- |
//! | `parse(src, params…)` | The value, or the first [`Error`]. |
//! | `check(src)` | Every syntax error. |
//! | `recover(src, params…)` | What can be saved of the value, and every error. |
//! | `tree(src)` | A lossless [`Tree`] of any input, to be walked in every direction. |
//! | `complete(prefix)` | The terminals that may come next. |
//! | `trace(src)` | A [`Trace`] of the parser's steps. |
//! | `parser().prefix(src, params…)` | The value at the start of `src`, and the rest. |
//! | `parser().max_depth(n).max_errors(n)` | The same methods with other limits on nesting and on errors. |
//!
//! The manual is in the `docs` folder of the source: start with `tutorial.md`, and look things up in `notation.md`.
#![no_std]

#[doc(hidden)]
pub use ll1_macros::__configured;
pub use ll1_macros::grammar;
#[doc(hidden)]
pub use ll1_runtime::__private;
pub use ll1_runtime::{
    Children, Error, ErrorKind, Event, Kind, Move, Node, OwnedTree, Span, Step, Text, TokenItem, Trace, Tree, Walk,
};

/// The pages of the manual, whose examples run as tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/conflicts.md")]
    mod conflicts {}
    #[doc = include_str!("../docs/errors.md")]
    mod errors {}
    #[doc = include_str!("../docs/grammars.md")]
    mod grammars {}
    #[doc = include_str!("../docs/lexer.md")]
    mod lexer {}
    #[doc = include_str!("../docs/migrating.md")]
    mod migrating {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
    #[doc = include_str!("../docs/notation.md")]
    mod notation {}
    #[doc = include_str!("../docs/rewriting.md")]
    mod rewriting {}
    #[doc = include_str!("../docs/trees.md")]
    mod trees {}
}
