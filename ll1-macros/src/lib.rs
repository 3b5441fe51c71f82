//! The entry of the `grammar!` macro, and its dealings with rustc. Depend on `ll1`, which re-exports it.

mod answers;
mod detached;
mod included;
mod rustc;

use std::sync::{Mutex, PoisonError};

use ll1_compiler::diagnostic::Diagnostics;
use ll1_compiler::{compile, notation, report};
use proc_macro2::TokenStream;

use answers::Answers;
use included::SecondReading;
use rustc::Rustc;

/// Defines a parser from a grammar. The front page of the `ll1` crate describes the notation.
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input, None)
}

/// Expands a grammar once rustc has evaluated the `cfg` options on `item`.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn __configured(input: proc_macro::TokenStream, item: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input, Some(item))
}

fn expand(input: proc_macro::TokenStream, answered: Option<proc_macro::TokenStream>) -> proc_macro::TokenStream {
    // An editor may expand on several threads, and `detached::run` changes a setting of the whole process.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);

    let input = TokenStream::from(input);
    let mut rustc = Rustc::new(answered.map(|item| Answers::read(item.into())).unwrap_or_default());
    let mut diagnostics = Diagnostics::default();
    let mut grammar = notation::read_in(input.clone(), &mut rustc, &mut diagnostics);
    if rustc.answers.has_questions() {
        return rustc.answers.ask(&grammar.header.krate, &input).into();
    }
    let mut second = (!grammar.included.is_empty()).then(|| SecondReading::new(&input, rustc.answers));
    if let Some(second) = &mut second {
        second.name_origins(&mut grammar);
    }
    let mut analysis = compile(grammar, diagnostics);
    if let Some(second) = second {
        second.locate(&mut analysis);
    }
    let mut output = included::dependencies(&analysis.grammar);
    output.extend(report::tokens(&analysis.diagnostics, &analysis.grammar));
    output.extend(analysis.emit());
    output.into()
}
