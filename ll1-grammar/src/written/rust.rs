//! The pieces of Rust in a grammar. They pass through as tokens, which keeps editors working inside them.

use proc_macro2::{Ident, Span, TokenStream};
use quote::ToTokens;

use crate::diagnostic::Site;

/// A Rust type. Two types are the same if they are spelt the same.
#[derive(Clone, Debug)]
pub struct Type {
    /// Its tokens.
    pub tokens: TokenStream,
    key: String,
}

impl Type {
    /// The type that `tokens` spell.
    pub fn new(tokens: TokenStream) -> Type {
        let key = tokens.to_string().split_whitespace().collect();
        Type { tokens, key }
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Type) -> bool {
        self.key == other.key
    }
}

impl Eq for Type {}

impl std::hash::Hash for Type {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl ToTokens for Type {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// A block or expression.
#[derive(Clone, Debug)]
pub struct Code {
    /// Its tokens.
    pub tokens: TokenStream,
    /// Where it stands.
    pub site: Site,
}

/// The struct's generics, split as an `impl` needs them.
#[derive(Clone, Debug, Default)]
pub struct Generics {
    /// The parameters as written, defaults included, without the angle brackets.
    pub declared: TokenStream,
    /// The parameters with their bounds and no defaults, each followed by a comma.
    pub parameters: TokenStream,
    /// Their names, each followed by a comma.
    pub arguments: TokenStream,
    /// A type that uses each lifetime and type parameter, for `PhantomData`.
    pub marker: TokenStream,
    /// The `where` clause with its keyword.
    pub where_clause: TokenStream,
}

/// A `param`, or an argument of a rule.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name.
    pub name: Ident,
    /// Its `mut`.
    pub mutable: Option<Span>,
    /// Its type.
    pub ty: Type,
}

/// What stands before the colon of a binding.
#[derive(Clone, Debug)]
pub enum Pattern {
    /// `_`.
    Ignore(Span),
    /// `x` or `mut x`.
    Name {
        /// The name.
        name: Ident,
        /// Its `mut`.
        mutable: Option<Span>,
    },
    /// `(a, b)`.
    Tuple(Vec<Pattern>, Span),
}
