//! Asks rustc which `cfg` options are set, which a macro cannot see.
//!
//! The grammar is expanded to an attribute macro that holds it, on an item with a `cfg_attr` for each option. rustc
//! evaluates those first, so the second expansion finds the answers on the item, as doc strings.

use ll1_compiler::notation::Cfg;
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

#[derive(Default)]
pub struct Answers {
    /// A string for each option that has been asked about, and another for each that is set.
    known: Vec<Literal>,
    /// The options that have not been asked about yet.
    questions: Vec<(Cfg, Span)>,
}

impl Answers {
    /// The answers on the item that [`Self::ask`] made.
    pub fn read(item: TokenStream) -> Answers {
        let (mut known, mut pending) = (Vec::new(), vec![item]);
        while let Some(tokens) = pending.pop() {
            for tree in tokens {
                match tree {
                    TokenTree::Group(group) => pending.push(group.stream()),
                    TokenTree::Literal(text) => known.push(text),
                    _ => {}
                }
            }
        }
        Answers { known, questions: Vec::new() }
    }

    /// Whether `option` is set. If that is not known yet, it becomes a question.
    pub fn is_set(&mut self, option: &Cfg, span: Span) -> bool {
        let is_known = |state| {
            let wanted = doc(state, option).to_string();
            self.known.iter().any(|text| text.to_string() == wanted)
        };
        let (was_asked, is_set) = (is_known("asked"), is_known("set"));
        if !was_asked && !self.questions.iter().any(|(other, _)| other == option) {
            self.questions.push((option.clone(), span));
        }
        is_set
    }

    pub fn has_questions(&self) -> bool {
        !self.questions.is_empty()
    }

    /// Code that has `grammar` expanded again, with the questions answered. `krate` is the path of `ll1`.
    pub fn ask(&self, krate: &TokenStream, grammar: &TokenStream) -> TokenStream {
        let questions = self.questions.iter().map(|(option, span)| {
            // With the user's span, a misspelt option draws rustc's own warning.
            let (name, value) = (Ident::new(&option.name, *span), option.value.iter());
            let (predicate, asked, set) =
                (quote_spanned!(*span=> #name #(= #value)*), doc("asked", option), doc("set", option));
            quote!(#[doc = #asked] #[cfg_attr(#predicate, doc = #set)])
        });
        let known = &self.known;
        quote!(#[#krate::__configured(#grammar)] #(#[doc = #known])* #(#questions)* const _: () = ();)
    }
}

fn doc(state: &str, option: &Cfg) -> Literal {
    Literal::string(&format!("{state} {option:?}"))
}
