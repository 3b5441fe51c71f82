//! Encodes the automaton as the runtime's `Lexicon`: as tokens for the macro, and as a value for tools.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::subsets::{MAX_STATES, StateId};
use super::{LexemeId, Lexer};
use crate::index::{Id, IndexVec, Interner, id};
use crate::lean::Gather;
use crate::written::TerminalId;

/// The most cells for which each state within a literal gets a row, which is quicker to read than the trie.
const MAX_CELLS: usize = 1 << 20;

id! {
    /// A list of lexemes that match one text, the winner first. The empty list is the first.
    struct MatchId;
}

/// Such a list as its winner and the list of the rest.
type MatchList = (Option<LexemeId>, MatchId);

/// The fields of a `Lexicon`.
struct Arrays {
    byte_classes: Vec<u8>,
    range_starts: Vec<u8>,
    /// `range_classes`, `next`, `accepts`, `tests`, `yields`, `effect_of` and `starts`.
    cells: [Vec<u8>; 7],
    first_test: u16,
    /// The arguments of `Trie::new`.
    trie: Option<[Vec<u8>; 2]>,
    /// The arguments of `Context::new`.
    context: Option<[Vec<u8>; 2]>,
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
    fn arrays(&self) -> Arrays {
        let (dfa, alphabet, effects) = (&self.dfa, &self.alphabet, self.effects());
        let has_trie = dfa.reached.len() > MAX_STATES.min(MAX_CELLS / alphabet.class_count).max(dfa.rows.len());
        let states = if has_trie { dfa.states.ids().into_vec() } else { [&[StateId::DEAD], &dfa.reached[..]].concat() };
        let mut numbers = dfa.states.map(|_| 0);
        states.iter().enumerate().for_each(|(number, &state)| numbers[state] = number);
        let rows = &states[..if has_trie { dfa.rows.len() } else { states.len() }];

        let (matches, lists) = self.match_lists(&states);
        let (mut accepts, mut tests) = (Vec::new(), Interner::<MatchId, _>::default());
        for row in lists {
            accepts.push(if row.len() == 1 { row[0] } else { matches.len() + tests.intern(row).index() });
        }
        let winners = || matches.iter().map(|list| list.0);
        let effect = |id: LexemeId| effects.binary_search(&id).map_or(0, |effect| effect + 1);
        let is_reserved = |terminal| self.reserved.contains(TerminalId::new(terminal)).into();
        let wide = if self.bytes { &[] } else { &alphabet.ranges[alphabet.range_of(0x80)..] };
        Arrays {
            byte_classes: (0..self.single_bytes()).map(|byte| alphabet.class_of(byte) as u8).into_vec(),
            range_starts: wide.iter().flat_map(|range| range.0.to_le_bytes()).into_vec(),
            cells: [
                cells(&mut wide.iter().map(|range| range.1)),
                cells(&mut rows.iter().flat_map(|&state| dfa.row(state)).map(|next| numbers[next])),
                cells(&mut accepts.into_iter()),
                cells(&mut tests.values.iter().flatten().copied()),
                cells(&mut winners().map(|winner| winner.map_or(0, |id| self.yields(id)))),
                cells(&mut winners().filter(|_| !effects.is_empty()).map(|winner| winner.map_or(0, effect))),
                cells(&mut dfa.starts.iter().map(|&start| numbers[start])),
            ],
            first_test: matches.len() as u16,
            trie: has_trie.then(|| self.trie()),
            context: self.rivals.as_ref().map(|_| {
                let runners_up = cells(&mut matches.iter().map(|list| list.1.index()));
                [runners_up, (0..self.terminal_count).map(is_reserved).into_vec()]
            }),
        }
    }

    /// All the lists, and then the numbers of the lists of each state.
    fn match_lists(&self, states: &[StateId]) -> (IndexVec<MatchId, MatchList>, Vec<Vec<usize>>) {
        let mut matches = Interner::default();
        let empty = matches.intern((None, MatchId(0)));
        let mut number = |list: &Vec<LexemeId>| {
            self.contenders(list).iter().rfold(empty, |rest, &winner| matches.intern((Some(winner), rest))).index()
        };
        let lists = states.iter().map(|&state| self.dfa.states[state].matches.lists().map(&mut number).into_vec());
        let lists = lists.into_vec();
        (matches.values, lists)
    }

    fn yields(&self, id: LexemeId) -> usize {
        let lexeme = &self.lexemes[id];
        lexeme.terminal.map_or(self.terminal_count + lexeme.skip.map_or(0, |name| name.index() + 1), Id::index)
    }

    fn trie(&self) -> [Vec<u8>; 2] {
        let pair = |first: usize, second: usize| (first as u64 | (second as u64) << 32).to_le_bytes();
        let (mut states, mut edges) = (Vec::new(), Vec::new());
        for state in &(*self.dfa.states)[self.dfa.rows.len()..] {
            edges.extend(state.edges.iter().map(|&(class, next)| pair(class, next.index())));
            states.push(pair(state.shared.index(), edges.len()));
        }
        [states.into_flattened(), edges.into_flattened()]
    }

    /// The `Lexicon` as an expression. `private` is the path of the runtime's items.
    pub(super) fn lexicon(&self, private: &TokenStream) -> TokenStream {
        let Arrays { byte_classes, range_starts, cells, first_test, trie, context } = self.arrays();
        let text = |bytes: Vec<u8>| Literal::byte_string(&bytes);
        let (byte_classes, range_starts) = (text(byte_classes), text(range_starts));
        let [range_classes, next, accepts, tests, yields, effect_of, starts] = cells.map(text);
        let (class_count, first_skip) =
            (Literal::usize_unsuffixed(self.alphabet.class_count), self.terminal_count as u16);
        let effects = self.effects().into_iter().map(|id| self.effect(id, private));
        let trie = match trie.map(|arrays| arrays.map(text)) {
            Some([states, edges]) => quote!(Some(#private::Trie::new(#states, #edges))),
            None => quote!(None),
        };
        let context = match context.map(|arrays| arrays.map(text)) {
            Some([runners_up, reserved]) => {
                quote!(Some(#private::Context::new(#private::Cells::new(#runners_up), #reserved)))
            }
            None => quote!(None),
        };
        quote! {
            #private::Lexicon {
                byte_classes: #byte_classes,
                range_starts: #range_starts,
                range_classes: #private::Cells::new(#range_classes),
                class_count: #class_count,
                next: #private::Cells::new(#next),
                trie: #private::#trie,
                accepts: #private::Cells::new(#accepts),
                first_test: #first_test,
                tests: #private::Cells::new(#tests),
                yields: #private::Cells::new(#yields),
                first_skip: #first_skip,
                effect_of: #private::Cells::new(#effect_of),
                effects: #private::Effects::new(const { &[#(#effects),*] }),
                context: #private::#context,
                starts: #private::Cells::new(#starts),
            }
        }
    }

    /// The tables for the runtime's lexer, without `then` functions. Their memory is never freed.
    #[cfg(feature = "tools")]
    pub fn leak(&self) -> &'static ll1_runtime::__private::Lexicon {
        use ll1_runtime::__private::{Cells, Context, Effects, Lexicon, Trie};
        let Arrays { byte_classes, range_starts, cells, first_test, trie, context } = self.arrays();
        let [range_classes, next, accepts, tests, yields, effect_of, starts] =
            cells.map(|cells| Cells::new(cells.leak()));
        Box::leak(Box::new(Lexicon {
            byte_classes: byte_classes.leak(),
            range_starts: range_starts.leak(),
            range_classes,
            class_count: self.alphabet.class_count,
            next,
            trie: trie.map(|[states, edges]| Trie::new(states.leak(), edges.leak())),
            accepts,
            first_test,
            tests,
            yields,
            first_skip: self.terminal_count as u16,
            effect_of,
            effects: Effects::new(self.effects().into_iter().map(|id| self.mode_change(id)).into_vec().leak()),
            context: context.map(|[runners_up, reserved]| Context::new(Cells::new(runners_up.leak()), reserved.leak())),
            starts,
        }))
    }
}
