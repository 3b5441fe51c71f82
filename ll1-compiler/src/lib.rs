//! The compiler behind `ll1::grammar!`: tokens in, tokens or diagnostics out.
//!
//! Its API serves the `ll1` crates alone, which depend on an exact version of it.

mod check;
pub mod diagnostic;
pub mod graph;
pub mod index;
pub mod lexer;
pub mod lower;
pub mod lowered;
pub mod report;
pub mod resolve;
pub mod rewrite;
pub mod rewritten;
#[cfg(feature = "tools")]
pub mod simulate;
mod syntax;
pub mod terminal_set;
pub mod written;

use proc_macro2::TokenStream;

/// Expands one use of `grammar!`.
pub fn expand(input: TokenStream) -> TokenStream {
    input
}
