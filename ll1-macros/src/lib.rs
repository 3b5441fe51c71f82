//! The entry of the `grammar!` macro. Depend on `ll1`, which re-exports it.

use proc_macro::TokenStream;

/// Defines a parser from a grammar. The front page of the `ll1` crate describes the notation.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    ll1_compiler::expand(input.into()).into()
}
