//! The table of the tokens that are one or two bytes long, for the runtime's `short_token`.
//!
//! Operators and brackets come in no order that a processor could learn, so a look-up beats a jump on the first byte.

use super::stages::{Arm, Stage, StageId, Stages};
use super::{Lexer, has_effect};
use crate::index::Id;

/// With fewer first bytes than this, the jump is predicted well enough.
const FEWEST: usize = 8;

impl Lexer {
    /// Eight bytes for each ASCII byte that `start` may read, if there are enough short tokens to be worth it.
    pub(super) fn short_tokens(&self, Stages { stages, keywords, .. }: &Stages, start: StageId) -> Option<Vec<u8>> {
        let terminal = |stage: StageId| {
            let Stage::Accept(lexemes) = &stages[stage] else { return None };
            let id = lexemes[0];
            let is_plain = keywords[id].is_empty() && !has_effect(&self.lexemes[id]) && self.question(id).is_none();
            self.lexemes[id].terminal.filter(|_| is_plain).map(|terminal| (terminal.index() as u16).to_le_bytes())
        };
        let pair = |arm: &Arm| match arm.bytes[..] {
            [second] if arm.width == 1 && arm.needs.is_none() => {
                terminal(arm.next).map(|[low, high]| [second, low, high])
            }
            _ => None,
        };
        let entry = |arm: &Arm| match &stages[arm.next] {
            Stage::Branch(then) if then.run.is_none() && then.arms.len() <= 2 => {
                Some([&terminal(then.otherwise)?[..], &pair(then.arms.first()?)?, &pair(then.arms.last()?)?].concat())
            }
            _ => Some([&terminal(arm.next)?[..], &[0; 6]].concat()),
        };
        let Stage::Branch(first) = &stages[start] else { return None };
        let (mut table, mut count) = (vec![0; 128 * 8], 0);
        for arm in first.arms.iter().filter(|arm| arm.width == 1) {
            let Some(entry) = entry(arm) else { continue };
            for &byte in arm.bytes.iter().filter(|byte| byte.is_ascii()) {
                table[usize::from(byte) * 8..][..8].copy_from_slice(&entry);
                count += 1;
            }
        }
        (count >= FEWEST && first.run.is_none()).then_some(table)
    }
}
