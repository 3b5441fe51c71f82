//! The tables for the runtime's `FirstBytes`, which settle the most common starts of a lexeme with one look-up.
//!
//! Operators and brackets come in no order that a processor could learn, so a look-up beats a jump on the first byte.

use ll1_runtime::__private::FirstBytes;

use super::stages::{Arm, Stage, StageId, Stages, Start};
use super::{Lexer, has_effect};
use crate::index::Id;

/// The fewest first bytes of an arm that is tested before all others.
const FEWEST_COMMON: usize = 16;

/// With fewer short tokens than this, a jump on the first byte is predicted well enough.
const FEWEST_SHORT: usize = 8;

/// How a mode begins.
pub(super) struct Firsts {
    /// The kind of each byte.
    pub(super) kinds: Vec<u8>,
    /// For each terminal of one byte, its two longer forms; empty if none has any.
    pub(super) pairs: Vec<u8>,
    /// The position in the first branch of the arm whose bytes are `COMMON`.
    pub(super) common: Option<usize>,
}

impl Lexer {
    /// The tables for a mode, if they are worth their look-up.
    pub(super) fn firsts(&self, stages: &Stages, start: &Start) -> Option<Firsts> {
        let mut firsts = Firsts { kinds: vec![FirstBytes::OTHER; 256], pairs: Vec::new(), common: None };
        let arms = match &stages.stages[start.stage] {
            Stage::Branch(first) if first.run.is_none() => &first.arms[..],
            _ => &[],
        };
        let mut most = FEWEST_COMMON - 1;
        for (position, arm) in arms.iter().enumerate().filter(|(_, arm)| arm.width == 1) {
            // A terminal has room for one set of longer forms, though several arms may lead to it.
            match self.short_token(stages, arm.next).filter(|(terminal, _)| !firsts.kinds.contains(terminal)) {
                Some((terminal, pairs)) => {
                    arm.bytes.iter().for_each(|&byte| firsts.kinds[usize::from(byte)] = terminal);
                    if pairs != [0; 4] {
                        let place = usize::from(terminal) * 4;
                        firsts.pairs.resize(firsts.pairs.len().max(place + 8), 0);
                        firsts.pairs[place..place + 4].copy_from_slice(&pairs);
                    }
                }
                None if arm.bytes.len() > most && !arm.bytes.iter().any(|&byte| start.is_blank(byte)) => {
                    (firsts.common, most) = (Some(position), arm.bytes.len());
                }
                None => {}
            }
        }
        for &byte in firsts.common.iter().flat_map(|&common| &arms[common].bytes) {
            firsts.kinds[usize::from(byte)] = FirstBytes::COMMON;
        }
        let short = firsts.kinds.iter().filter(|&&kind| kind != FirstBytes::OTHER && kind != FirstBytes::COMMON);
        (firsts.common.is_some() || short.count() >= FEWEST_SHORT).then_some(firsts)
    }

    /// The terminal of the one byte that leads to `stage`, and two times a second byte and the terminal that it makes.
    fn short_token(&self, stages: &Stages, stage: StageId) -> Option<(u8, [u8; 4])> {
        let pair = |arm: &Arm| match arm.bytes[..] {
            [second] if second != 0 && arm.width == 1 && arm.needs.is_none() => {
                Some([second, self.plain_token(stages, arm.next)?])
            }
            _ => None,
        };
        let Stage::Branch(then) = &stages.stages[stage] else {
            return Some((self.plain_token(stages, stage)?, [0; 4]));
        };
        if then.run.is_some() || then.arms.len() > 2 {
            return None;
        }
        let ([a, b], [c, d]) = (pair(then.arms.first()?)?, pair(then.arms.last()?)?);
        Some((self.plain_token(stages, then.otherwise)?, [a, b, c, d]))
    }

    /// The terminal that a stage gives with no more ado, if the tables can hold it.
    fn plain_token(&self, Stages { stages, keywords, .. }: &Stages, stage: StageId) -> Option<u8> {
        let Stage::Accept(lexemes) = &stages[stage] else { return None };
        let id = lexemes[0];
        let is_plain = keywords[id].is_empty() && !has_effect(&self.lexemes[id]) && self.question(id).is_none();
        let terminal = u8::try_from(self.lexemes[id].terminal?.index()).ok()?;
        (is_plain && terminal < FirstBytes::COMMON).then_some(terminal)
    }
}
