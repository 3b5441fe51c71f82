//! Emits the runtime's `Places`.

use ll1_runtime::__private::{self as runtime, Fate};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Places;
use crate::fuse::StateId;
use crate::index::{Id, IndexVec, Interner, id};
use crate::lean::{Gather, sort_and_dedup};
use crate::lexer::rivals::Rivals;
use crate::lexer::tables::cells;

id! {
    /// A row of fates.
    struct RowId;
}

impl Places {
    /// The tables as an expression, given the number of each state and the length of the selector table.
    pub(crate) fn emit(
        &self,
        numbers: &IndexVec<StateId, usize>,
        selector_length: usize,
        rivals: &Rivals,
    ) -> TokenStream {
        let mut offsets = numbers.iter().copied().filter(|&number| number < selector_length).into_vec();
        sort_and_dedup(&mut offsets);
        let shift = offsets.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(selector_length).max(1).ilog2();
        let key = |state: StateId| runtime::Places::key(selector_length, shift, numbers[state]);

        let states = numbers.ids().filter(|&state| self.routes.resumes[state].is_empty());
        // States with the same step have one number, and so count as one state that is used in all their places.
        let mut by_key = vec![Vec::new(); states.clone().map(key).max().map_or(0, |last| last + 1)];
        states.for_each(|state| by_key[key(state)].push(state));
        let mut distinct = Interner::<RowId, _>::default();
        let row = |states: &Vec<StateId>| {
            distinct.intern(self.fates(states, rivals).into_iter().map(Fate::encode).into_vec())
        };
        let rows = cells(&mut by_key.iter().map(row).map(Id::index));
        let fates = cells(&mut distinct.values.iter().flatten().map(|&cell| cell.into()));
        let bits = distinct.values.iter().flat_map(|row| row.chunks(64)).flat_map(|cells| {
            cells.iter().rfold(0, |bits, &cell| bits << 1 | u64::from(cell != Fate::Fails.encode())).to_le_bytes()
        });
        let [rows, fates, bits] = [rows, fates, bits.into_vec()].map(|bytes| Literal::byte_string(&bytes));
        let terminal_count = rivals.len();
        let resumes = if self.routes.resumes.iter().all(Vec::is_empty) {
            quote!(__ll1::Resumes { first: 0, cells: &[] })
        } else {
            quote!(__LL1_RESUMES)
        };
        quote! {
            __ll1::Places {
                selector_length: #selector_length,
                shift: #shift,
                rows: __ll1::Cells::new(#rows),
                terminal_count: #terminal_count,
                fates: __ll1::Cells::new(#fates),
                bits: #bits.as_chunks().0,
                resumes: #resumes,
            }
        }
    }
}
