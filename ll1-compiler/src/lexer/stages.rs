//! The stages of an emitted lexer: pieces of straight-line code over bytes, each of which ends in jumps to others.

use super::LexemeId;
use crate::graph::Graph;
use crate::index::{IndexVec, id};
use crate::terminal_set::TerminalSet;

id! {
    /// A stage.
    pub(super) struct StageId;
}

pub(super) enum Stage {
    /// Hands over to the table lexer, which reads the lexeme again from its start.
    Cold,
    /// Ends the lexeme as the first of these that is considered, or else hands over.
    Accept(Vec<LexemeId>),
    /// Reads this text, in any case under `#[ignore_case]`, or else hands over.
    Text(Vec<u8>, StageId),
    Branch(Branch),
}

/// Reads any run, and then chooses by the next byte.
pub(super) struct Branch {
    pub(super) run: Option<Run>,
    pub(super) arms: Vec<Arm>,
    pub(super) otherwise: StageId,
    /// Whether it could read far past a match and then fail, which only the table lexer does in linear time.
    pub(super) may_overrun: bool,
}

/// The bytes that a stage loops on.
pub(super) enum Run {
    /// The fields of the runtime's `Run`.
    Ranges { bounds: Vec<u8>, letters: bool, high: bool },
    /// The table of its `RaggedRun`.
    Ragged(Vec<u8>),
}

pub(super) struct Arm {
    /// The bytes that choose it, in order.
    pub(super) bytes: Vec<u8>,
    /// How many bytes it reads.
    pub(super) width: u8,
    /// If it leads only to terminals that must be wanted, those. Where none is, the branch goes on as for no arm.
    pub(super) needs: Option<TerminalSet>,
    pub(super) next: StageId,
}

pub(super) struct Stages {
    pub(super) stages: IndexVec<StageId, Stage>,
    /// The stages after each stage, once for each jump.
    pub(super) graph: Graph<StageId>,
    /// How each mode begins.
    pub(super) starts: Vec<Start>,
    /// The keywords that each lexeme hosts. They have no stages of their own.
    pub(super) keywords: IndexVec<LexemeId, Vec<LexemeId>>,
}

pub(super) struct Start {
    /// A bit for each space or control character that can be skipped on its own, before any stage.
    pub(super) blanks: u64,
    pub(super) stage: StageId,
}

impl Start {
    pub(super) fn is_blank(&self, byte: u8) -> bool {
        byte < 64 && self.blanks >> byte & 1 != 0
    }
}

/// Whether a byte may belong to a word character.
pub(super) fn is_word(byte: u8) -> bool {
    !byte.is_ascii() || byte.is_ascii_alphanumeric() || byte == b'_'
}
