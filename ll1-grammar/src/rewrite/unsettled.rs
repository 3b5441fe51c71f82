//! The choices that an LR(1) parser of a grammar is left with, for tools that stand in for another generator's defaults.

use super::ascent::Remedies;
use super::ascent::settle::Move;
use super::base::Symbol;
use super::{Atoms, Direction, Rewriter};
use crate::diagnostic::Diagnostics;
use crate::lean::{Gather, sort_and_dedup};
use crate::lowered::{self, ProductionId};
use crate::written::{self, TerminalId};

/// A choice that one terminal of lookahead and the declarations leave open.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unsettled {
    /// The lookahead.
    pub terminal: TerminalId,
    /// The alternatives that could end in front of it.
    pub ending: Vec<ProductionId>,
    /// The alternatives that could read it.
    pub reading: Vec<ProductionId>,
}

/// The distinct choices that are left with every rule ascending, no rule written out and no second look.
///
/// There are none if the grammar is too large, or its left recursion or its levels are at fault.
pub fn unsettled(written: &written::Grammar, lowered: &lowered::Grammar) -> Vec<Unsettled> {
    let rewriter = Rewriter::new(Direction::BottomUp, Atoms::InPlace, written, lowered, &mut Diagnostics::default());
    let Some(parser) = rewriter.and_then(|rewriter| rewriter.whole_parser(Remedies::None)) else { return Vec::new() };
    let (grammar, mut all) = (&parser.grammar, Vec::new());
    for (state, cell) in parser.conflicts() {
        let Move::Conflict { terminal, ref ending, can_read } = cell.action else { continue };
        let items = parser.automaton.core(state).views[cell.view].items.iter().map(|&(item, _)| item);
        let reading = items.filter(|&item| can_read && grammar.next(item) == Some(Symbol::Terminal(terminal)));
        let mut reading = reading.filter_map(|item| grammar.of(item).origin).into_vec();
        let mut ending = ending.iter().filter_map(|&item| grammar.of(item).origin).into_vec();
        sort_and_dedup(&mut reading);
        sort_and_dedup(&mut ending);
        all.push(Unsettled { terminal, ending, reading });
    }
    sort_and_dedup(&mut all);
    all
}
