//! Reads the notation: tokens in, surface syntax out.
//!
//! A `FileReader` reads the declarations first, because the names that they declare decide how `<` and `(` in a rule are
//! read. A `BodyReader` then reads the symbols. Afterwards every name in a rule is known, every call has the right
//! number of arguments, and what `#[cfg]` disables is gone. An alternative with a mistake is left out, and its rule is
//! marked as damaged.

mod alternatives;
mod ast;
mod attributes;
mod bindings;
mod body_reader;
mod boundary;
mod conditions;
mod declarations;
mod file_reader;
mod habits;
mod header;
mod heads;
mod includes;
mod lexemes;
mod rules;
mod scope;
mod settling;
mod symbols;

pub use ast::*;
pub use scope::suggestion;

use proc_macro2::{Span, TokenStream};

use crate::diagnostic::Diagnostics;
use crate::environment::Environment;
use file_reader::FileReader;

/// Reads a whole grammar.
pub fn parse(input: TokenStream, environment: &mut dyn Environment, diagnostics: &mut Diagnostics) -> File {
    let mut reader = FileReader::new(environment, None);
    reader.text(input.clone(), Span::call_site());
    if reader.doubtful {
        let first_reading = reader.into_first_reading();
        reader = FileReader::new(environment, Some(first_reading));
        reader.text(input, Span::call_site());
    }
    reader.finish(diagnostics)
}
