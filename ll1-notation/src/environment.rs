//! What a grammar can ask of its surroundings: which `cfg` options are set, and where its files are.

use std::path::PathBuf;
use std::str::FromStr;

use proc_macro2::{Ident, LexError, Span, TokenStream};

/// The surroundings of a grammar. The macro asks rustc, and the command has [`Options`].
pub trait Environment {
    /// Whether `option`, which is written at `span`, is set.
    fn is_set(&mut self, option: &Cfg, span: Span) -> bool;

    /// The file that holds the grammar's own `include` whose path stands at `span`.
    fn own_file(&self, span: Span) -> Option<PathBuf>;

    /// The tokens of an included `text`, whose path stands at `span`.
    fn tokens(&mut self, text: &str, span: Span) -> Result<TokenStream, LexError>;
}

/// A configuration option, such as `test` or `feature = "sql"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cfg {
    /// Its name.
    pub name: String,
    /// Its value.
    pub value: Option<String>,
}

impl FromStr for Cfg {
    type Err = String;

    /// Reads `name` or `name="value"`. The quotes, which a shell takes away, may be left out.
    fn from_str(text: &str) -> Result<Cfg, String> {
        const SHAPE: &str = "expected `name` or `name=\"value\"`";
        let (name, value) = text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value.trim())));
        let name = syn::parse_str::<Ident>(name).map_err(|_| SHAPE)?;
        let value = match value {
            Some(value) if value.starts_with('"') => {
                Some(syn::parse_str::<syn::LitStr>(value).map_err(|_| SHAPE)?.value())
            }
            bare => bare.map(String::from),
        };
        Ok(Cfg { name: crate::written::unraw(&name), value })
    }
}

/// The surroundings of a grammar that is read outside the macro.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The file that holds it. With none, its `include`s are found from the current folder.
    pub path: Option<PathBuf>,
    /// The options that are set.
    pub cfg: Vec<Cfg>,
}

impl Environment for &Options {
    fn is_set(&mut self, option: &Cfg, _: Span) -> bool {
        self.cfg.contains(option)
    }

    fn own_file(&self, _: Span) -> Option<PathBuf> {
        self.path.clone()
    }

    fn tokens(&mut self, text: &str, _: Span) -> Result<TokenStream, LexError> {
        text.parse()
    }
}
