//! The surroundings of a grammar inside the macro.

use std::path::PathBuf;

use ll1_compiler::notation::{Cfg, Environment};
use proc_macro2::{LexError, Span, TokenStream};

use crate::answers::Answers;
use crate::detached::{self, Mirror};

pub struct Rustc<'m> {
    pub answers: Answers,
    /// The way back to rustc's spans, while the grammar is read apart from rustc.
    pub mirror: Option<&'m Mirror>,
}

impl Rustc<'_> {
    pub fn new(answers: Answers) -> Self {
        Rustc { answers, mirror: None }
    }
}

impl Environment for Rustc<'_> {
    fn is_set(&mut self, option: &Cfg, span: Span) -> bool {
        self.answers.is_set(option, span)
    }

    /// Some editors do not say which file a span is in. A module at the top of the crate is then the best guess.
    fn own_file(&self, span: Span) -> Option<PathBuf> {
        let span = self.mirror.map_or(Some(span), |mirror| mirror.original(span));
        let guess = || Some(PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR")?).join("src").join("lib.rs"));
        span.and_then(|span| span.local_file()).or_else(guess)
    }

    /// For rustc, all the tokens of a file stand where its path does, and see the names that are in scope there.
    fn tokens(&mut self, text: &str, span: Span) -> Result<TokenStream, LexError> {
        if self.mirror.is_some() {
            return text.parse();
        }
        let plain = detached::run(|| text.parse().map(|tokens| detached::to_plain(tokens, 0, &mut Vec::new())))?;
        Ok(detached::from_plain(&plain, &|_| span))
    }
}
