//! The ops of productions and the cells of the selector table, with their encodings.

use alloc::vec::Vec;

use super::{Production, Rule, ShapeId, Tag, Terminal};

/// One symbol of a rewritten production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// With a whole word for its tag, the optimiser merges `decode` into the stepper's `match`.
#[repr(u32)]
pub enum Op {
    /// The end of the production.
    Return,
    /// Consumes this terminal, which becomes the newest tree item.
    Match(Terminal),
    /// Parses a rule.
    Call(Rule),
    /// Parses a rule one level of nesting deeper. It is an error if that makes more than `max_depth` levels.
    Nest(Rule),
    /// Replaces the tree items of one alternative by a single item.
    Reduce {
        /// The alternative.
        shape: ShapeId,
        /// How many newer items stay on top: those read before the parser knew which alternative it was in.
        under: u16,
    },
    /// Where the action `#number` runs. Only traces show it.
    Act {
        /// The number that the user or the macro gave it.
        number: u32,
    },
    /// Opens an empty agenda. Agendas nest.
    Open,
    /// Adds a production of `Reduce` and `Act` alone to the newest agenda.
    Defer(Production),
    /// Runs the productions of the newest agenda, latest first, and closes it.
    Flush {
        /// Added to the `under` of each `Reduce`.
        under: u16,
    },
    /// Ends its production and says what was matched. The nearest unfinished production below stands at a `Resume`.
    Rise(Tag),
    /// Ends its production by going on with another: the one in this row of `Tables::resumes` for the tag that rose.
    Resume(u32),
}

impl Op {
    /// Whether it bears on what is read. The others are *marks*, which serve only trees and traces.
    #[inline(always)]
    pub(crate) fn steers(self) -> bool {
        !matches!(self, Op::Reduce { .. } | Op::Act { .. } | Op::Open | Op::Defer(_) | Op::Flush { .. })
    }

    /// Adds the ops of a production, and a `Return`, to the bytes of [`Tables::code`](super::Tables::code).
    ///
    /// An op takes a byte for its kind, one that counts the marks after it, and two little-endian operands.
    pub fn encode_all(ops: &[Op], code: &mut Vec<u8>) {
        for (at, op) in ops.iter().chain(&[Op::Return]).enumerate() {
            let marks = ops.iter().skip(at + 1).take(u8::MAX.into()).take_while(|op| !op.steers()).count();
            let [kind, first, second] = op.cells();
            code.extend_from_slice(&[kind as u8, marks as u8]);
            code.extend_from_slice(&first.to_le_bytes());
            code.extend_from_slice(&second.to_le_bytes());
        }
    }

    fn cells(self) -> [u16; 3] {
        match self {
            Op::Return => [0, 0, 0],
            Op::Match(terminal) => [1, terminal.0, 0],
            Op::Call(rule) => [2, rule.0, 0],
            Op::Nest(rule) => [3, rule.0, 0],
            Op::Reduce { shape, under } => [4, shape.0, under],
            Op::Act { number } => [5, number as u16, (number >> 16) as u16],
            Op::Open => [6, 0, 0],
            Op::Defer(production) => [7, production.0, 0],
            Op::Flush { under } => [8, under, 0],
            Op::Rise(tag) => [9, tag.0, 0],
            Op::Resume(row) => [10, row as u16, (row >> 16) as u16],
        }
    }

    #[inline(always)]
    pub(super) fn decode(bytes: &[u8; 6]) -> Op {
        let both = u32::from_le_bytes([bytes[2], bytes[3], bytes[4], bytes[5]]);
        let (first, second) = (both as u16, (both >> 16) as u16);
        match bytes[0] {
            1 => Op::Match(Terminal(first)),
            2 => Op::Call(Rule(first)),
            3 => Op::Nest(Rule(first)),
            4 => Op::Reduce { shape: ShapeId(first), under: second },
            5 => Op::Act { number: both },
            6 => Op::Open,
            7 => Op::Defer(Production(first)),
            8 => Op::Flush { under: first },
            9 => Op::Rise(Tag(first)),
            10 => Op::Resume(both),
            _ => Op::Return,
        }
    }
}

/// How many marks come straight after an encoded op, or 255 if there are more.
#[inline(always)]
pub(super) fn marks_after(bytes: &[u8; 6]) -> u32 {
    bytes[1].into()
}

/// What a rule does at a lookahead terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// The terminal can neither begin nor follow the rule.
    Error,
    /// The terminal would chain a `nonassoc` operator. It is an error even if an enclosing rule could take it.
    Refuse,
    /// The production consumes the terminal.
    Read(Production),
    /// The production consumes nothing. The terminal follows it somewhere, though perhaps not here.
    Pass(Production),
}

impl Choice {
    /// How many productions the cells can name.
    pub const PRODUCTIONS: usize = 0x7fff;

    /// The cell that stands for this in [`Tables::select`](super::Tables::select).
    pub fn encode(self) -> u16 {
        match self {
            Choice::Error => 0,
            Choice::Refuse => 1,
            Choice::Read(production) => (production.0 + 1) << 1,
            Choice::Pass(production) => (production.0 + 1) << 1 | 1,
        }
    }

    #[inline(always)]
    pub(super) fn decode(cell: u16) -> Choice {
        match cell {
            0 => Choice::Error,
            1 => Choice::Refuse,
            _ if cell & 1 == 0 => Choice::Read(Production((cell >> 1) - 1)),
            _ => Choice::Pass(Production((cell >> 1) - 1)),
        }
    }
}
