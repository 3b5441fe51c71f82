//! Keywords: literals that a regex, their host, also matches.
//!
//! Leaving one out of the automaton changes the length of no match, so the emitted lexer matches the host and then
//! looks the text up. A hundred keywords then add a table, and no code.

use ll1_runtime::__private::KeywordHasher;
use ll1_runtime::Span;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::dfa::Dfa;
use super::pattern::Case;
use super::subsets::StateId;
use super::tables::cells;
use super::{LexemeId, Lexer, has_effect, literal};
use crate::index::{Id, IndexVec};
use crate::lean::{Gather, sort_and_dedup};

/// How many hash functions are tried.
const ATTEMPTS: u64 = 16;

impl Lexer {
    /// The keywords that each lexeme hosts and, if there are any, the automaton without them.
    pub(super) fn without_keywords(&self) -> (IndexVec<LexemeId, Vec<LexemeId>>, Option<Dfa>) {
        let (mut keywords, mut modes) = (self.lexemes.map(|_| Vec::new()), self.modes.clone());
        for (mode, &start) in modes.iter_mut().zip(&self.dfa.starts) {
            mode.retain(|&id| self.host(id, start).map(|host| keywords[host].push(id)).is_none());
        }
        let smaller = if modes == self.modes { None } else { Dfa::new(&self.nfa, &self.alphabet, &modes).ok() };
        (if smaller.is_some() { keywords } else { keywords.map(|_| Vec::new()) }, smaller)
    }

    fn host(&self, id: LexemeId, start: StateId) -> Option<LexemeId> {
        let is_plain_token = |id: LexemeId| self.lexemes[id].terminal.is_some() && !has_effect(&self.lexemes[id]);
        // One byte is quicker to branch on than to hash, and the hash knows the cases of ASCII only.
        let is_hashable =
            |text: &&[u8]| text.len() > 1 && (self.case != Case::Unicode || text.is_ascii() && !self.bytes);
        let text = literal(&self.lexemes[id]).filter(|text| is_hashable(text) && is_plain_token(id))?;
        let mut states = vec![start];
        for character in self.characters(text) {
            let (upper, lower) = self.case.ascii_cases(character);
            states = states.iter().flat_map(|&state| [self.step(state, upper), self.step(state, lower)]).into_vec();
            sort_and_dedup(&mut states);
        }
        let host = *self.dfa.states[states[0]].matches.at_end().get(1)?;
        let is_hosted = |&state: &StateId| {
            // Where only the keyword is wanted, a contextual lexer should not follow its host to the end of the line.
            let runs_on = self.rivals.is_some() && self.may_match(self.step(state, b' '.into()), host);
            !runs_on && self.dfa.states[state].matches.lists().all(|list| list.starts_with(&[id, host]))
        };
        let is_regex = literal(&self.lexemes[host]).is_none();
        (is_regex && is_plain_token(host) && states.iter().all(is_hosted)).then_some(host)
    }

    /// The runtime's `Keywords` for the keywords of one host, as an expression.
    pub(super) fn keyword_table(&self, keywords: &[LexemeId], private: &TokenStream) -> TokenStream {
        let texts = keywords.iter().filter_map(|&id| literal(&self.lexemes[id])).into_vec();
        let bits = (texts.len() * 8).next_power_of_two().ilog2();
        let mut hasher = KeywordHasher { multiplier: 1, bits, ignore_case: self.case != Case::Exact };
        let heads = texts.iter().map(|text| hasher.head(text, Span::from(0..text.len()))).into_vec();
        let multipliers = (1..=ATTEMPTS).map(|attempt| 0x9e37_79b9_7f4a_7c15_u64.wrapping_pow(attempt as u32));
        let collisions = |&multiplier: &u64| {
            let (_, chain) = chains(KeywordHasher { multiplier, ..hasher }, &heads);
            chain.iter().filter(|&&next| next < heads.len()).count()
        };
        hasher.multiplier = multipliers.min_by_key(collisions).unwrap_or(1);
        let (slots, chain) = chains(hasher, &heads);
        let entries = (0..texts.len()).map(|at| {
            let (head, text) = (Literal::u64_unsuffixed(heads[at]), Literal::byte_string(texts[at]));
            let terminal = Literal::usize_unsuffixed(self.lexemes[keywords[at]].terminal.map_or(0, Id::index));
            let next = Literal::usize_unsuffixed(chain[at]);
            quote!(#private::Keyword { head: #head, text: #text, terminal: #terminal, next: #next })
        });
        let KeywordHasher { multiplier, bits, ignore_case } = hasher;
        let slots = Literal::byte_string(&cells(&mut slots.into_iter()));
        quote! {
            #private::Keywords {
                hasher: #private::KeywordHasher { multiplier: #multiplier, bits: #bits, ignore_case: #ignore_case },
                slots: #private::Cells::new(#slots),
                entries: &[#(#entries),*],
            }
        }
    }
}

/// The first entry of each slot, and the entry after each entry; `heads.len()` for none.
fn chains(hasher: KeywordHasher, heads: &[u64]) -> (Vec<usize>, Vec<usize>) {
    let mut slots = vec![heads.len(); 1 << hasher.bits];
    let chain =
        heads.iter().enumerate().map(|(at, &head)| std::mem::replace(&mut slots[hasher.slot(head)], at)).into_vec();
    (slots, chain)
}
