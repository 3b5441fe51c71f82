//! What a lexeme does besides matching: its `then` function and its change of mode, in the runtime's form.

use ll1_runtime::__private::{Effect, Entry, Mode};
use proc_macro2::TokenStream;
use quote::quote;

use super::{LexemeId, Lexer, has_effect};
use crate::index::Id;
use crate::lean::Gather;
use crate::written::{Lexeme, Switch};

fn pops(lexeme: &Lexeme) -> bool {
    lexeme.replaces || lexeme.switch == Some(Switch::Pop)
}

impl Lexer {
    /// The lexemes that have an effect, in the order of `Lexicon::effects`.
    pub(super) fn effects(&self) -> Vec<LexemeId> {
        self.lexemes.ids().filter(|&id| has_effect(&self.lexemes[id])).into_vec()
    }

    /// Whether each mode is like the inside of a comment: it has a `pop`, and no token comes before that.
    fn silent_modes(&self) -> Vec<bool> {
        let mut silent = vec![true; self.modes.len()];
        let is_silent = |mode: usize, silent: &[bool]| {
            let mut lexemes = self.modes[mode].iter().map(|&id| &self.lexemes[id]);
            lexemes.clone().any(pops)
                && lexemes.all(|lexeme| match lexeme.switch {
                    Some(Switch::Push(inner)) if !silent[inner.index()] => false,
                    _ => lexeme.terminal.is_none(),
                })
        };
        while let Some(mode) = (0..silent.len()).find(|&mode| silent[mode] && !is_silent(mode, &silent)) {
            silent[mode] = false;
        }
        silent
    }

    /// The effect of a lexeme, less its scanner.
    ///
    /// No rule sees a skip, so none could refuse a comment that is left open. Skimming makes it one unterminated skip.
    pub(super) fn mode_change(&self, id: LexemeId) -> Effect {
        let lexeme = &self.lexemes[id];
        let skims = |mode: usize| {
            let silent = self.silent_modes();
            silent[mode] && self.modes.iter().zip(&silent).any(|(members, silent)| !silent && members.contains(&id))
        };
        let entry = match lexeme.switch {
            Some(Switch::Push(mode)) if lexeme.terminal.is_none() && skims(mode.index()) => {
                Some(Entry::Skim(Mode(mode.index() as u16)))
            }
            Some(Switch::Push(mode)) => Some(Entry::Push(Mode(mode.index() as u16))),
            Some(Switch::Pop) | None => None,
        };
        Effect { scanner: None, pops: pops(lexeme), entry }
    }

    /// The effect of a lexeme as an expression.
    pub(super) fn effect(&self, id: LexemeId, private: &TokenStream) -> TokenStream {
        let (variant, text) = match self.bytes {
            true => (quote!(Bytes), code!([::core::primitive::u8])),
            false => (quote!(Str), code!(::core::primitive::str)),
        };
        // The `let` makes rustc report a wrong signature in the user's terms.
        let scanner = self.lexemes[id].scanner.as_ref().map_or(quote!(None), |path| {
            code!(Some({
                let __ll1_scanner: fn(&#text, &#text) -> ::core::option::Option<::core::primitive::usize> = #path;
                #private::Scanner::#variant(__ll1_scanner)
            }))
        });
        let Effect { pops, entry, .. } = self.mode_change(id);
        let entry = match entry {
            None => quote!(None),
            Some(Entry::Push(Mode(mode))) => quote!(Some(#private::Entry::Push(#private::Mode(#mode)))),
            Some(Entry::Skim(Mode(mode))) => quote!(Some(#private::Entry::Skim(#private::Mode(#mode)))),
        };
        quote!(#private::Effect { scanner: #private::#scanner, pops: #pops, entry: #private::#entry })
    }
}
