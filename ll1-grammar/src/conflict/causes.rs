//! Groups the conflicts of an automaton by what the user would see as one mistake.

use std::collections::{HashMap, HashSet};

use super::general::{Way, endings, ways};
use crate::lean::{sort, sort_by_key};
use crate::lowered::ProductionId;
use crate::rewrite::ascent::LrParser;
use crate::rewrite::ascent::cores::ViewId;
use crate::rewrite::ascent::lookahead::StateId;
use crate::rewrite::ascent::plain::Item;
use crate::rewrite::ascent::settle::Move;
use crate::rewrite::base::Symbol;
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// Two moves of a cell that nothing chooses between. The first ends an alternative.
#[derive(Clone, Copy)]
pub struct Clash {
    pub state: StateId,
    pub view: ViewId,
    pub terminal: TerminalId,
    pub ending: Item,
    pub other: Way,
}

/// What a clash is known by in another automaton of the same rules: its terminal, and the productions that could end.
pub type Mark = (TerminalId, [Option<ProductionId>; 2]);

pub struct Cause {
    pub clashes: Vec<Clash>,
    /// Whether they are between the operators of one expression.
    pub is_of_operators: bool,
}

#[derive(PartialEq, Eq, Hash)]
enum Kind {
    /// Operators, by the group of rules that begin each other.
    Operators(usize),
    /// The alternatives that could end, and the one that could read on.
    Alternatives([Option<ProductionId>; 2]),
}

impl Clash {
    pub fn ways(self) -> [Way; 2] {
        [Way::End(self.ending), self.other]
    }

    /// The kernel item that reads the terminal as an operator after its left operand, if one does.
    pub fn operator(self, parser: &LrParser) -> Option<Item> {
        let is_operator = |&item: &Item| {
            item.dot == 1
                && parser.facts.at(item).reads.contains(self.terminal)
                && parser.facts.has_left_operand(parser.grammar.of(item))
        };
        parser
            .automaton
            .core(self.state)
            .kernel
            .items
            .iter()
            .copied()
            .find(is_operator)
            .filter(|_| self.other == Way::Read)
    }

    pub fn mark(self, parser: &LrParser) -> Mark {
        let other = if let Way::End(item) = self.other { parser.grammar.of(item).origin } else { None };
        let mut origins = [parser.grammar.of(self.ending).origin, other];
        sort(&mut origins);
        (self.terminal, origins)
    }

    /// The first kernel item that can read the terminal.
    fn reader(self, parser: &LrParser) -> Option<Item> {
        let items = parser.automaton.core(self.state).views[self.view].items.iter().map(|&(item, _)| item);
        items.into_iter().find(|&item| parser.facts.at(item).reads.contains(self.terminal))
    }
}

impl Cause {
    pub fn terminals(&self) -> TerminalSet {
        self.clashes.iter().map(|clash| clash.terminal).collect()
    }

    /// Whether any of its clashes is among those of another automaton.
    pub fn persists(&self, parser: &LrParser, marks: &HashSet<Mark>) -> bool {
        self.clashes.iter().any(|clash| marks.contains(&clash.mark(parser)))
    }
}

pub fn clashes(parser: &LrParser) -> Vec<Clash> {
    let mut all = Vec::new();
    for (state, cell) in parser.conflicts() {
        let (Move::Conflict { terminal, .. }, ways) = (&cell.action, ways(cell)) else { continue };
        for pair in ways.windows(2) {
            let [Way::End(ending), other] = *pair else { continue };
            all.push(Clash { state, view: cell.view, terminal: *terminal, ending, other });
        }
    }
    all
}

/// The marks of all the clashes of `parser`.
pub fn marks(parser: &LrParser) -> HashSet<Mark> {
    clashes(parser).into_iter().map(|clash| clash.mark(parser)).collect()
}

/// The terminal of each clash of `parser`, with each production that ends there or is written out in one that does.
pub fn traces(parser: &LrParser) -> HashSet<(TerminalId, ProductionId)> {
    clashes(parser).into_iter().flat_map(|clash| traces_of(clash, parser)).collect()
}

pub fn traces_of(clash: Clash, parser: &LrParser) -> impl Iterator<Item = (TerminalId, ProductionId)> {
    let endings = endings(&clash.ways()).into_iter();
    let work = endings.flat_map(|item| &parser.grammar.of(item).gaps).flat_map(|gap| &gap.work);
    work.filter_map(move |symbol| if let Symbol::Reduce(id) = *symbol { Some((clash.terminal, id)) } else { None })
}

/// The causes. Operators come after alternatives that end together and before the rest, which their levels may settle.
pub fn causes(parser: &LrParser) -> Vec<Cause> {
    let (mut positions, mut all) = (HashMap::new(), Vec::<Cause>::new());
    let origin = |item: Item| parser.grammar.of(item).origin;
    for clash in clashes(parser) {
        let ending = parser.grammar.of(clash.ending);
        let operator = clash.operator(parser).filter(|_| parser.facts.has_right_operand(ending));
        let kind = match (operator, clash.other) {
            (Some(operator), _) => Kind::Operators(parser.facts.left.of[parser.grammar.of(operator).rule]),
            (None, Way::Read) => Kind::Alternatives([origin(clash.ending), clash.reader(parser).and_then(origin)]),
            (None, Way::End(_)) => Kind::Alternatives(clash.mark(parser).1),
        };
        let at = *positions.entry(kind).or_insert(all.len());
        if at == all.len() {
            all.push(Cause { clashes: Vec::new(), is_of_operators: operator.is_some() });
        }
        all[at].clashes.push(clash);
    }
    sort_by_key(&mut all, |cause| (cause.clashes[0].other == Way::Read, !cause.is_of_operators));
    all
}
