//! Emits `#[max_height]`. Each value then lies on its stack in a pair with its height.
//!
//! An action takes its operands out of their pairs and puts its results in new ones, so no earlier pass knows of
//! heights, and the attribute cannot change which grammars are taken.

use proc_macro2::{Ident, TokenStream};

use super::operations::{Last, Writer};
use crate::lean::Gather;
use crate::lowered::{Action, Block, Change, Operation, Role, Stack, StackId};

impl Writer<'_> {
    /// Writes `action` on operands that have heights. No result may be higher than `limit`.
    pub(super) fn with_heights(
        &mut self,
        limit: u32,
        action: &Action,
        operands: &[Ident],
        results: &[Ident],
        last: &Last,
    ) {
        match action.operation {
            // The items of a list keep their pairs until it is closed.
            Operation::Drop | Operation::OpenList(_) | Operation::Append(_) => {
                return self.operate(action, operands, results, last);
            }
            Operation::CloseList(_) => {
                self.operate(action, operands, results, last);
                return self.write(code!(#(let #results = __ll1::list_with_height(#results);)*));
            }
            _ => {}
        }
        let mut heights = Vec::new();
        for (place, operand) in action.takes.iter().zip(operands) {
            if self.holds_values(place.stack) {
                let height = self.fresh();
                self.write(code!(let (#operand, #height) = #operand;));
                heights.push(height);
            }
        }
        let given = match action.operation {
            Operation::Run { block, .. } => {
                self.block_heights(limit, &self.cx.lowered.blocks[block], &mut heights, last)
            }
            _ => vec![highest(&heights); results.len()],
        };
        self.operate(action, operands, results, last);
        // Values come first among the operands.
        for ((place, operand), height) in action.takes.iter().zip(operands).zip(&heights) {
            if place.keep {
                self.write(code!(let #operand = (#operand, #height);));
            }
        }
        for ((&stack, result), height) in action.gives.iter().zip(results).zip(given) {
            if self.holds_values(stack) {
                self.write(code!(let #result = (#result, #height);));
            }
        }
    }

    /// The height of each result of a block. Those of the inputs that it changes are brought up to date.
    fn block_heights(&mut self, limit: u32, block: &Block, heights: &mut [Ident], last: &Last) -> Vec<TokenStream> {
        let taken = heights[..block.inputs.len()].to_vec();
        for (at, input) in block.inputs.iter().enumerate().filter(|(_, input)| input.returned.is_some()) {
            let others = [&taken[..at], &taken[at + 1..]].concat();
            let height = match input.change {
                Change::Replaced => self.one_higher(limit, &taken, last),
                Change::Extended if !others.is_empty() => self.one_higher(limit, &others, last),
                Change::Extended | Change::None => continue,
            };
            let (own, changed) = (&taken[at], self.fresh());
            self.write(code!(let #changed = ::core::cmp::max(#own, #height);));
            heights[at] = changed;
        }
        let results = block.bodies.iter().filter(|(_, ty)| ty.is_some());
        let result_height = |(code, _): &(crate::written::Code, _)| {
            let passed_on = block.inputs.iter().position(|input| input.is_all_of(code));
            match (block.role, passed_on) {
                (Role::Conversion(_), _) => highest(&[]),
                (Role::Arguments, Some(at)) => highest(&taken[at..=at]),
                _ => self.one_higher(limit, &taken, last),
            }
        };
        results.map(result_height).into_vec()
    }

    /// One more than the highest of `heights`. The parse ends here if that passes the limit.
    fn one_higher(&mut self, limit: u32, heights: &[Ident], Last { span, .. }: &Last) -> TokenStream {
        let highest = highest(heights);
        if !heights.is_empty() {
            let failed =
                self.failed(&code!(__ll1::Failure { span: #span, cause: __ll1::Cause::TooHigh { limit: #limit } }));
            self.write(code!(if #highest >= #limit { return #failed; }));
        }
        code!(#highest + 1)
    }

    fn holds_values(&self, stack: StackId) -> bool {
        matches!(self.cx.lowered.stacks[stack], Stack::Values(_))
    }
}

fn highest(heights: &[Ident]) -> TokenStream {
    match heights {
        [] => code!(0_u32),
        [only] => code!(#only),
        _ => code!(__ll1::highest([#(#heights),*])),
    }
}
