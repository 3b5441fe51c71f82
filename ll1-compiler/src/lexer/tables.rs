//! Encodes the automaton as the runtime's `Lexicon`: as tokens for the macro, and as a value for tools.

use ll1_runtime::__private as runtime;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{LexemeId, Lexer, has_effect};
use crate::index::Id;
use crate::lean::Gather;
use crate::written::Switch;

/// The arrays of a `Lexicon`.
struct Arrays {
    byte_classes: Vec<u8>,
    range_starts: Vec<u8>,
    /// `range_classes`, `next`, `yields`, `effect_of` and `starts`.
    cells: [Vec<u8>; 5],
}

/// The bytes of a `Cells`.
pub(super) fn cells(values: &mut dyn Iterator<Item = usize>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for value in values {
        bytes.push(value as u8);
        bytes.push((value >> 8) as u8);
    }
    bytes
}

impl Lexer {
    /// The lexemes that have an effect, in the order of `Lexicon::effects`.
    pub(super) fn effects(&self) -> Vec<LexemeId> {
        self.lexemes.ids().filter(|&id| has_effect(&self.lexemes[id])).into_vec()
    }

    fn arrays(&self) -> Arrays {
        let (alphabet, effects) = (&self.alphabet, self.effects());
        let wide = if self.bytes { &[] } else { &alphabet.ranges[alphabet.range_of(0x80)..] };
        let winners = || self.dfa.states.ids().map(|state| self.dfa.winner(state));
        let yields = |id: LexemeId| self.lexemes[id].terminal.map_or(0, Id::index) + 1;
        let effect = |id: LexemeId| effects.binary_search(&id).map_or(0, |effect| effect + 1);
        Arrays {
            byte_classes: (0..self.single_bytes()).map(|byte| alphabet.class_of(byte) as u8).into_vec(),
            range_starts: wide.iter().flat_map(|range| range.0.to_le_bytes()).into_vec(),
            cells: [
                cells(&mut wide.iter().map(|range| range.1)),
                cells(&mut self.dfa.states.iter().flat_map(|state| &state.next).map(|next| next.index())),
                cells(&mut winners().map(|winner| winner.map_or(0, yields))),
                cells(&mut winners().filter(|_| !effects.is_empty()).map(|winner| winner.map_or(0, effect))),
                cells(&mut self.dfa.starts.iter().map(|start| start.index())),
            ],
        }
    }

    /// The `Lexicon` as an expression. `private` is the path of the runtime's items.
    pub(super) fn lexicon(&self, private: &TokenStream) -> TokenStream {
        let Arrays { byte_classes, range_starts, cells } = self.arrays();
        let (byte_classes, range_starts) = (Literal::byte_string(&byte_classes), Literal::byte_string(&range_starts));
        let [range_classes, next, yields, effect_of, starts] = cells.map(|cells| Literal::byte_string(&cells));
        let class_count = Literal::usize_unsuffixed(self.alphabet.class_count);
        let effects = self.effects().into_iter().map(|id| self.effect(id, private));
        quote! {
            #private::Lexicon {
                byte_classes: #byte_classes,
                range_starts: #range_starts,
                range_classes: #private::Cells::new(#range_classes),
                class_count: #class_count,
                next: #private::Cells::new(#next),
                yields: #private::Cells::new(#yields),
                effect_of: #private::Cells::new(#effect_of),
                effects: #private::Effects::new(const { &[#(#effects),*] }),
                starts: #private::Cells::new(#starts),
            }
        }
    }

    /// Whether each mode is like the inside of a comment: it has a `pop`, and no token comes before that.
    fn silent_modes(&self) -> Vec<bool> {
        let mut silent = vec![true; self.modes.len()];
        let is_silent = |mode: usize, silent: &[bool]| {
            let mut lexemes = self.modes[mode].iter().map(|&id| &self.lexemes[id]);
            lexemes.clone().any(|lexeme| lexeme.switch == Some(Switch::Pop))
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

    /// No rule sees a skip, so none could refuse a comment that is left open. Skimming makes it one unterminated skip.
    fn switch(&self, id: LexemeId) -> runtime::Switch {
        let mode = match self.lexemes[id].switch {
            None => return runtime::Switch::Stay,
            Some(Switch::Pop) => return runtime::Switch::Pop,
            Some(Switch::Push(mode)) => mode.index(),
        };
        let skims = self.lexemes[id].terminal.is_none() && {
            let silent = self.silent_modes();
            silent[mode] && self.modes.iter().zip(&silent).any(|(members, silent)| !silent && members.contains(&id))
        };
        let mode = runtime::Mode(mode as u16);
        if skims { runtime::Switch::Skim(mode) } else { runtime::Switch::Push(mode) }
    }

    fn effect(&self, id: LexemeId, private: &TokenStream) -> TokenStream {
        let (variant, text) = match self.bytes {
            true => (quote!(Bytes), quote!([::core::primitive::u8])),
            false => (quote!(Str), quote!(::core::primitive::str)),
        };
        // The `let` makes rustc report a wrong signature in the user's terms.
        let scanner = self.lexemes[id].scanner.as_ref().map_or(quote!(None), |path| {
            quote!(Some({
                let __ll1_scanner: fn(&#text, &#text) -> ::core::option::Option<::core::primitive::usize> = #path;
                #private::Scanner::#variant(__ll1_scanner)
            }))
        });
        let switch = match self.switch(id) {
            runtime::Switch::Stay => quote!(Stay),
            runtime::Switch::Pop => quote!(Pop),
            runtime::Switch::Push(runtime::Mode(mode)) => quote!(Push(#private::Mode(#mode))),
            runtime::Switch::Skim(runtime::Mode(mode)) => quote!(Skim(#private::Mode(#mode))),
        };
        quote!(#private::Effect { scanner: ::core::option::Option::#scanner, switch: #private::Switch::#switch })
    }
}

#[cfg(feature = "tools")]
impl Lexer {
    /// The tables for the runtime's lexer, without `then` functions. Their memory is never freed.
    pub fn leak(&self) -> &'static runtime::Lexicon {
        use runtime::{Cells, Effect, Effects, Lexicon};
        let Arrays { byte_classes, range_starts, cells } = self.arrays();
        let [range_classes, next, yields, effect_of, starts] = cells.map(|cells| Cells::new(cells.leak()));
        let switches = self.effects().into_iter().map(|id| self.switch(id));
        Box::leak(Box::new(Lexicon {
            byte_classes: byte_classes.leak(),
            range_starts: range_starts.leak(),
            range_classes,
            class_count: self.alphabet.class_count,
            next,
            yields,
            effect_of,
            effects: Effects::new(switches.map(|switch| Effect { scanner: None, switch }).into_vec().leak()),
            starts,
        }))
    }
}
