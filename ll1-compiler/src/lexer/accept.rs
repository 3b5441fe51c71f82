//! Emits the end of a lexeme: the look-up of keywords, the questions of a contextual lexer, and the result.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::stages::{Stage, StageId, Stages};
use super::{LexemeId, Lexer, has_effect};
use crate::index::Id;
use crate::lean::Gather;
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// Writes the code of `Accept` stages.
pub(super) struct Endings<'a> {
    pub(super) lexer: &'a Lexer,
    pub(super) stages: &'a Stages,
    /// The path of the runtime's items.
    pub(super) private: &'a TokenStream,
}

impl Endings<'_> {
    /// Ends the lexeme as the first of `lexemes` that is considered.
    pub(super) fn accept(&self, lexemes: &[LexemeId]) -> TokenStream {
        let (lexer, host) = (self.lexer, lexemes[0]);
        let mut code = TokenStream::new();
        if !self.stages.keywords[host].is_empty() {
            let (table, span) = (lexer.keyword_table(&self.stages.keywords[host], self.private), self.span());
            let own = self.terminal(lexer.lexemes[host].terminal.unwrap_or(TerminalId::EOF));
            let found = code!(const { #table }.find(__ll1_input, #span, #own));
            if lexer.rivals.is_none() {
                return code!(break 'token #found;);
            }
            let reserved = self.stages.keywords[host].iter().filter(|&&keyword| lexer.needs(keyword).is_none());
            let reserved = reserved.filter_map(|&keyword| lexer.lexemes[keyword].terminal).map(number).into_vec();
            let reserved = (!reserved.is_empty()).then(|| code!(::core::matches!(__ll1_found.0, #(#reserved)|*) ||));
            code = code! {
                let __ll1_found = #found;
                if #reserved __ll1_place.wants(__ll1_found) { break 'token __ll1_found; }
            };
        }
        for &id in lexemes {
            let result = self.result(id);
            let Some(terminal) = lexer.question(id) else { return quote!(#code #result) };
            let terminal = self.terminal(terminal);
            code.extend(code!(if __ll1_place.wants(#terminal) { #result }));
        }
        code!(#code break 'cold;)
    }

    /// Whether one of `terminals` may be wanted.
    pub(super) fn may_want(terminals: &TerminalSet) -> TokenStream {
        let numbers = terminals.iter().map(Id::index).into_vec();
        let words = numbers.chunk_by(|a, b| a / 64 == b / 64).map(|word| {
            let bits: u64 = word.iter().map(|number| 1 << (number % 64)).sum();
            let word = Literal::usize_unsuffixed(word[0] / 64);
            code!(__ll1_place.may_want(#word, #bits))
        });
        quote!(#(#words)||*)
    }

    /// What to do before ending a lexeme at `stage`, though a token that is not wanted goes on from there.
    ///
    /// A token with no rivals wins unasked. If it does not fit either, an error must name the longer one.
    pub(super) fn before_declining(&self, stage: StageId) -> Option<TokenStream> {
        let Stage::Accept(lexemes) = &self.stages.stages[stage] else { return None };
        let unasked = lexemes.iter().find(|&&id| self.lexer.question(id).is_none())?;
        let terminal = self.terminal(self.lexer.needs(*unasked)?);
        Some(code!(if __Ll1Reading::IS_EXACT && !__ll1_place.wants(#terminal) { break 'cold; }))
    }

    fn result(&self, id: LexemeId) -> TokenStream {
        let (private, lexeme, span) = (self.private, &self.lexer.lexemes[id], self.span());
        let terminal = lexeme.terminal.map(|terminal| self.terminal(terminal));
        let kind = match (&terminal, lexeme.skip.map(number)) {
            (Some(terminal), _) => quote!(#private::ScannedKind::Token(#terminal)),
            (None, Some(name)) => quote!(#private::ScannedKind::Skipped(#private::Some(#private::SkipName(#name)))),
            (None, None) => quote!(#private::ScannedKind::Skipped(#private::None)),
        };
        let at_end = at_end();
        if has_effect(lexeme) {
            let effect = Literal::usize_unsuffixed(self.lexer.effects().partition_point(|&other| other < id));
            return code!(#at_end break 'scanned __ll1_lexer.finish(#kind, #effect, #span););
        }
        match terminal {
            Some(terminal) => code!(break 'token #terminal;),
            None => code! {
                if !__LL1_SKIPS { continue 'lexeme; }
                #at_end
                return __Ll1Reading::piece(#private::Scanned { kind: #kind, span: #span }, __LL1_BAD);
            },
        }
    }

    /// The span of the lexeme so far.
    pub(super) fn span(&self) -> TokenStream {
        let private = self.private;
        code!(#private::Span { start: __ll1_start, end: __ll1_at })
    }

    fn terminal(&self, terminal: TerminalId) -> TokenStream {
        let (private, number) = (self.private, number(terminal));
        quote!(#private::Terminal(#number))
    }
}

/// Hands a lexeme that ends with the input to the table lexer, if that must be noted.
pub(super) fn at_end() -> TokenStream {
    code!(if __Ll1Reading::IS_EXACT && __ll1_at == __ll1_input.len() {
        break 'cold;
    })
}

fn number(id: impl Id) -> Literal {
    Literal::usize_unsuffixed(id.index())
}
