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

    /// Whether it is `()`.
    pub fn is_unit(&self) -> bool {
        self.key == "()"
    }
}

/// The type as rustfmt would space it.
impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut text = String::new();
        for word in self.tokens.to_string().split_whitespace() {
            let tight =
                text.is_empty() || text.ends_with(['<', '&', ':', '(']) || word.starts_with(['<', '>', ',', ':', ';']);
            text += if tight { "" } else { " " };
            text += word;
        }
        out.write_str(&text)
    }
}

/// A name without its `r#`.
pub fn unraw(ident: &Ident) -> String {
    let name = ident.to_string();
    name.strip_prefix("r#").map(String::from).unwrap_or(name)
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
    /// What was found in it.
    pub facts: Box<Facts>,
    /// Its file and line as an identifier, where rustc can point only at the `include`.
    pub origin: Option<String>,
}

/// What the passes need to know of a piece of code.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// The names that may be variables from outside it.
    pub names: Vec<Mention>,
    /// Those of its own parameters that it mentions. They are not among `names`.
    pub used_parameters: Vec<String>,
    /// The variables that it may replace by a value that holds the old one.
    pub rebuilds: Vec<String>,
    /// It holds a `?` or a `return Err(…)`.
    pub fails: bool,
    /// It holds a macro that might return an error, as `bail!` does.
    pub may_fail: bool,
    /// It holds a `return`.
    pub returns: bool,
    /// If it does, the code as it must be in a function that returns a `Result` around its value.
    pub with_exits: Option<TokenStream>,
    /// Its tokens as text. Two pieces of code are copies if this is equal.
    pub spelling: String,
    /// How much it depends on where it stands.
    pub placement: Placement,
    /// What it plainly gives.
    pub tail: Tail,
}

impl Facts {
    /// Whether it may take this variable from outside.
    pub fn mentions(&self, name: &str) -> bool {
        self.names.iter().any(|mention| mention.name == name)
    }
}

/// A name that may be a variable.
#[derive(Clone, Debug)]
pub struct Mention {
    /// The name, without any `r#`.
    pub name: String,
    /// Where it stands.
    pub span: Span,
    /// Whether arguments follow, which makes a function the likelier meaning.
    pub called: bool,
}

/// How much a piece of code depends on where it stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Placement {
    /// Not at all: it is a name or a literal.
    #[default]
    Free,
    /// A panic or a `#[track_caller]` function may report its place.
    Calls,
    /// It names its own line, or has a `static`.
    Fixed,
}

/// What a block gives, as far as that can be told without types.
#[derive(Clone, Debug, Default)]
pub enum Tail {
    /// Perhaps `()`.
    #[default]
    Unknown,
    /// Never `()`: a literal, say, or a constructor.
    Value,
    /// This variable, or a sum or product that begins with it.
    Like(String),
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
    /// For a `param` that is a reference, the type as which it is handed from action to action.
    pub reference: Option<Type>,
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
