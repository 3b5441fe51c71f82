//! The terminals of a written grammar, and how they are cut from the input.

use proc_macro2::{Ident, TokenStream};

use super::{Code, Type};
use crate::diagnostic::Site;
use crate::index::{IndexVec, id};
pub use crate::terminal_set::TerminalId;

id! {
    /// A lexer mode.
    pub struct ModeId;
}

impl ModeId {
    /// The mode that lexing starts in.
    pub const DEFAULT: ModeId = ModeId(0);
}

id! {
    /// The name of a skip. Several skips may have one name.
    pub struct SkipId;
}

/// A declared token, a literal used in a rule, or `EOF`.
#[derive(Clone, Debug)]
pub struct Terminal {
    /// The name in `expected()` and in messages: `id`, `"+"` or `EOF`.
    pub name: String,
    /// What `#[label(…)]` calls it in the parser's messages.
    pub label: Option<String>,
    /// The name that it was declared with.
    pub ident: Option<Ident>,
    /// Its text, if that is fixed.
    pub literal: Option<String>,
    /// How it gets its value.
    pub value: TokenValue,
    /// Its declaration, or else its first use.
    pub site: Site,
}

/// How a token gets its value.
#[derive(Clone, Debug)]
pub enum TokenValue {
    /// It has none: `EOF`, or an `extern` token with no type.
    None,
    /// Its text.
    Text,
    /// By `FromStr`.
    Parsed(Type),
    /// By `=> |text| { … }`.
    Converted {
        /// The type of the value.
        ty: Type,
        /// The pattern between the bars.
        text: TokenStream,
        /// The block, braces included.
        body: Code,
    },
    /// From the variant of an `extern` token.
    Payload {
        /// The type of the value.
        ty: Type,
        /// The variable that its pattern binds.
        variable: Ident,
    },
}

/// Where tokens come from.
#[derive(Clone, Debug)]
pub enum Input {
    /// From text, through our lexer. The first mode is [`ModeId::DEFAULT`].
    Text(IndexVec<ModeId, Mode>),
    /// From the user's lexer.
    Extern {
        /// The type of its tokens.
        ty: Type,
        /// A Rust pattern for each terminal but `EOF`, in the order written.
        patterns: Vec<ExternPattern>,
    },
}

/// How one terminal is told among `extern` tokens.
#[derive(Clone, Debug)]
pub struct ExternPattern {
    /// The terminal.
    pub terminal: TerminalId,
    /// The pattern.
    pub pattern: TokenStream,
    /// The condition after `if`.
    pub guard: Option<TokenStream>,
    /// The variables of the pattern that the condition mentions.
    pub tested: Vec<Ident>,
}

/// The tokens and skips that compete at one time.
#[derive(Clone, Debug)]
pub struct Mode {
    /// Its name.
    pub name: String,
    /// Its lexemes, in the order written.
    pub lexemes: Vec<Lexeme>,
}

/// One `token`, `skip` or literal.
#[derive(Clone, Debug)]
pub struct Lexeme {
    /// What it yields; nothing for a `skip`.
    pub terminal: Option<TerminalId>,
    /// Its name, if it is a named skip.
    pub skip: Option<SkipId>,
    /// What it matches.
    pub matcher: Matcher,
    /// The path after `then`.
    pub scanner: Option<TokenStream>,
    /// Its `push` or `pop`.
    pub switch: Option<Switch>,
    /// Whether its `push` is a `pop push`, which replaces the open mode.
    pub replaces: bool,
    /// Where its literal or regex stands.
    pub site: Site,
}

/// A named piece of a regex.
#[derive(Clone, Debug)]
pub struct Fragment {
    /// Its name, without any `r#`.
    pub name: String,
    /// Its regex, which may cite other fragments.
    pub regex: String,
    /// Where the regex stands.
    pub site: Site,
}

/// What a lexeme matches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Matcher {
    /// Exactly these bytes. They are UTF-8 unless the grammar is `#[bytes]`.
    Literal(Vec<u8>),
    /// A regex.
    Regex(String),
}

/// A change of lexer mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// Enters a mode.
    Push(ModeId),
    /// Returns to the mode before.
    Pop,
}
