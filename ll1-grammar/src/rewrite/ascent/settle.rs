//! Decides what each state does at each lookahead. Where several moves fit, the user's declarations choose.
//!
//! `#[prefer]` chooses among the alternatives that could end. Between ending and reading on, levels decide where both
//! sides have one, and otherwise `greedy` does. What is left is a conflict.

use std::collections::HashMap;

use super::cores::{Core, EdgeId, Label, Slot, ViewId};
use super::declared::position_of;
use super::facts::Facts;
use super::lookahead::{Automaton, Slots, StateId};
use super::plain::{AlternativeId, Grammar, Item};
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::rewrite::base::{RuleId, Symbol};
use crate::rewrite::declarations::{Declarations, Position, Used};
use crate::terminal_set::TerminalSet;
use crate::written::{Fixity, LevelId, TerminalId};

#[derive(Clone)]
pub struct Cell {
    pub view: ViewId,
    pub terminals: TerminalSet,
    pub action: Move,
}

#[derive(Clone)]
pub enum Move {
    /// Reads the terminal.
    Read(TerminalId),
    /// Parses a rule as a whole.
    Call(RuleId),
    /// Ends an alternative.
    End(Item),
    /// Fails, since the terminal would chain a `nonassoc` operator.
    Refuse,
    /// Reads the terminal, and lets the next one decide whether an alternative ended in front of it.
    SecondLook(SecondLook),
    /// Nothing decides between ending these alternatives and, if it can, reading the terminal.
    Conflict { terminal: TerminalId, ending: Vec<Item>, can_read: bool },
}

#[derive(Clone)]
pub struct SecondLook {
    pub terminal: TerminalId,
    /// The next terminals at which it was read in the items at hand.
    pub reads_at: TerminalSet,
    /// The alternative that ended in front of it otherwise.
    pub ending: Item,
    /// The next terminals at which it would chain a `nonassoc` operator.
    pub refused: TerminalSet,
}

/// The cells of each state.
pub type Rows = IndexVec<StateId, Vec<Cell>>;

pub struct Verdicts {
    pub rows: Rows,
    /// The declarations that settled a choice.
    pub used: Used,
    pub settled: Vec<Settled>,
}

/// A declaration decided whether an alternative ends in front of a terminal.
pub struct Settled {
    pub alternative: AlternativeId,
    pub terminal: TerminalId,
    /// Whether the terminal is `greedy`, and was read.
    pub is_outread: bool,
}

/// Who gets the operand between an alternative that could end and a terminal that could be read.
#[derive(Clone, Copy, PartialEq)]
enum Winner {
    Reading,
    Ending,
    Neither,
}

pub struct Judge<'a> {
    pub grammar: &'a Grammar,
    pub facts: &'a Facts,
    pub declared: &'a Declarations<'a>,
    pub automaton: &'a Automaton,
}

/// What a view could do at one terminal.
struct Rivals {
    state: StateId,
    view: ViewId,
    terminal: TerminalId,
    ending: Vec<(Item, Slot)>,
    reading: Option<EdgeId>,
}

impl Judge<'_> {
    /// For each slot, the lookaheads whose absence could change a choice.
    pub fn swaying(&self) -> IndexVec<StateId, Slots> {
        let mut sways = self.automaton.states.map(|state| state.lookaheads.map(|_| TerminalSet::default()));
        for state in self.automaton.states.ids() {
            // Where alternatives only vie to end, all that matters is whether one can be there without a stronger one.
            let mut pairs = HashMap::<[Slot; 2], TerminalSet>::new();
            for rivals in self.survey(state).1 {
                let loses = |&(item, _): &(Item, Slot)| {
                    matches!(self.end_or_read(&rivals, item, &mut Used::default()), Some(Move::Read(_)))
                };
                if rivals.reading.is_none() {
                    for (ours, theirs) in
                        rivals.ending.iter().flat_map(|ours| rivals.ending.iter().map(move |it| (ours, it)))
                    {
                        if ours.1 != theirs.1 && self.grammar.of(ours.0).prefer <= self.grammar.of(theirs.0).prefer {
                            pairs.entry([ours.1, theirs.1]).or_default().insert(rivals.terminal);
                        }
                    }
                } else if !rivals.ending.iter().all(loses) {
                    rivals.ending.iter().for_each(|&(_, slot)| sways[state][slot].insert(rivals.terminal));
                }
            }
            for (slots, terminals) in pairs {
                let differing = self.automaton.may_differ(state, slots, &terminals, self.facts);
                for slot in slots {
                    sways[state][slot].add(&differing);
                }
            }
        }
        sways
    }

    /// The cells of the states that some input reaches.
    pub fn verdicts(&self) -> Verdicts {
        let (automaton, mut used, mut settled) = (self.automaton, Used::default(), Vec::new());
        let (mut rows, mut is_seen) = (automaton.states.map(|_| Vec::new()), automaton.states.map(|_| false));
        let mut pending = automaton.starts.iter().map(|&(state, _)| state).into_vec();
        while let Some(state) = pending.pop() {
            if std::mem::replace(&mut is_seen[state], true) {
                continue;
            }
            let (mut cells, contested) = self.survey(state);
            let mut closed = Vec::new();
            for rivals in contested {
                let action = self.settle(&rivals, &mut used);
                if !matches!(action, Move::Conflict { .. }) {
                    let is_outread = matches!(action, Move::Read(_)) && self.declared.greedy.contains(rivals.terminal);
                    let (terminal, ending) = (rivals.terminal, rivals.ending.iter());
                    settled.extend(ending.map(|&(item, _)| Settled {
                        alternative: item.alternative,
                        terminal,
                        is_outread,
                    }));
                }
                if matches!(action, Move::End(_) | Move::Refuse) {
                    closed.extend(rivals.reading);
                }
                add(&mut cells, rivals.view, rivals.terminal, action);
            }
            let targets = automaton.states[state].targets.entries();
            pending.extend(targets.filter(|(edge, _)| !closed.contains(edge)).map(|(_, &target)| target));
            rows[state] = cells;
        }
        Verdicts { rows, used, settled }
    }

    /// The cells in which only one move fits, and the rivals in the others.
    fn survey(&self, state: StateId) -> (Vec<Cell>, Vec<Rivals>) {
        let (core, lookaheads) = (self.automaton.core(state), &self.automaton.states[state].lookaheads);
        let (mut cells, mut all_rivals) = (Vec::new(), Vec::new());
        for (view, own) in core.views.entries() {
            let calls = own.calls.iter();
            cells.extend(calls.map(|call| Cell {
                view,
                terminals: call.terminals.clone(),
                action: Move::Call(call.rule),
            }));
            let readable = own.items.iter().filter_map(|&(item, _)| self.grammar.next(item)?.terminal());
            let readable = readable.collect::<TerminalSet>().and(&own.terminals);
            let ending = own.items.iter().filter(|&&(item, _)| self.grammar.next(item).is_none());
            let ending = ending.map(|&(item, slot)| (item, slot, lookaheads[slot].and(&own.terminals))).into_vec();
            let (mut seen, mut contested) = (readable.clone(), TerminalSet::default());
            for (_, _, terminals) in &ending {
                contested.add(&seen.and(terminals));
                seen.add(terminals);
            }
            for terminal in readable.without(&contested).iter() {
                cells.push(Cell { view, terminals: TerminalSet::of(terminal), action: Move::Read(terminal) });
            }
            for (item, _, terminals) in &ending {
                let terminals = terminals.without(&contested);
                cells.extend((!terminals.is_empty()).then_some(Cell { view, terminals, action: Move::End(*item) }));
            }
            for terminal in contested.iter() {
                let ending = ending.iter().filter(|it| it.2.contains(terminal)).map(|it| (it.0, it.1)).into_vec();
                let reading = core.edge(view, Label::Over(Symbol::Terminal(terminal)));
                all_rivals.push(Rivals { state, view, terminal, ending, reading });
            }
        }
        (cells, all_rivals)
    }

    fn settle(&self, rivals: &Rivals, used: &mut Used) -> Move {
        let rank = |&(item, _): &(Item, Slot)| self.grammar.of(item).prefer;
        let best = rivals.ending.iter().map(rank).max().unwrap_or(0);
        let ending = rivals.ending.iter().filter(|it| rank(it) == best).map(|&(item, _)| item).into_vec();
        if ending.len() < rivals.ending.len() {
            rivals.ending.iter().for_each(|&(item, _)| used.prefer.extend(self.grammar.ending_together(item)));
        }
        let (terminal, can_read) = (rivals.terminal, rivals.reading.is_some());
        if !can_read {
            return if let [only] = ending[..] {
                Move::End(only)
            } else {
                Move::Conflict { terminal, ending, can_read }
            };
        }
        let mut verdicts = ending.iter().map(|&item| (item, self.end_or_read(rivals, item, used))).into_vec();
        verdicts.retain(|(_, verdict)| !matches!(verdict, Some(Move::Read(_))));
        match &verdicts[..] {
            [] => Move::Read(terminal),
            all if all.iter().all(|(_, verdict)| matches!(verdict, Some(Move::Refuse))) => Move::Refuse,
            [(_, Some(verdict))] if ending.len() == 1 || !matches!(verdict, Move::SecondLook(_)) => verdict.clone(),
            _ => {
                let can_read =
                    !verdicts.iter().any(|(_, verdict)| matches!(verdict, Some(Move::End(_) | Move::Refuse)));
                Move::Conflict { terminal, ending: verdicts.iter().map(|&(item, _)| item).into_vec(), can_read }
            }
        }
    }

    /// What the levels, or else `greedy`, say to ending `item` where the terminal could be read.
    fn end_or_read(&self, rivals: &Rivals, item: Item, used: &mut Used) -> Option<Move> {
        if let Some(verdict) = self.by_levels(rivals, item, used) {
            return Some(verdict);
        }
        let is_greedy = self.declared.greedy.contains(rivals.terminal);
        is_greedy.then(|| {
            used.greedy.insert(rivals.terminal);
            Move::Read(rivals.terminal)
        })
    }

    fn by_levels(&self, rivals: &Rivals, item: Item, used: &mut Used) -> Option<Move> {
        let (terminal, own) = (rivals.terminal, self.grammar.of(item));
        let (level, target) = (own.level?, self.automaton.states[rivals.state].targets[rivals.reading?]);
        let (core, readers) = (self.automaton.core(rivals.state), &self.automaton.core(target).kernel.items);
        // As in factoring, `greedy` yields only to a `#[level]`, or to the levels of two operators.
        let only_operators = own.cites.is_none() && self.declared.greedy.contains(terminal);
        if only_operators && !own.has_operator_level {
            return None;
        }
        let levels = readers.iter().map(|&it| self.reading_level(core, it, terminal, only_operators)).into_vec();
        let winners =
            levels.iter().map(|&theirs| Some(self.winner(item, level, theirs?))).collect::<Option<Vec<_>>>()?;
        let verdict = match winners[0] {
            first if winners.iter().any(|&winner| winner != first) => {
                self.by_next_terminal(terminal, item, target, &winners)?
            }
            Winner::Reading => Move::Read(terminal),
            Winner::Ending => Move::End(item),
            Winner::Neither => Move::Refuse,
        };
        used.cited.extend(own.cites.into_iter().chain(readers.iter().filter_map(|&it| self.grammar.of(it).cites)));
        used.levels.extend(levels.into_iter().flatten().map(|theirs| (theirs, terminal)));
        if own.cites.is_none() {
            let at = |dot| self.facts.at(Item { dot, ..item }).reads.iter();
            used.levels.extend((0..own.symbols.len()).flat_map(at).map(|terminal| (level, terminal)));
        }
        Some(verdict)
    }

    /// The level at which `terminal` is read, where `reader` is an item that has just read it.
    fn reading_level(&self, core: &Core, reader: Item, terminal: TerminalId, only_operators: bool) -> Option<LevelId> {
        let is_operator = |item: &Item| item.dot == 1 && self.facts.has_left_operand(self.grammar.of(*item));
        let before = Item { dot: reader.dot - 1, ..reader };
        // A terminal that begins a rule may be the operator of a kernel item, as in `E BinOp E`.
        let through =
            |item: &Item| reader.dot == 1 && is_operator(item) && self.facts.at(*item).reads.contains(terminal);
        let operator = Some(before).filter(is_operator).or_else(|| core.kernel.items.iter().copied().find(through));
        match operator.map(|item| self.grammar.of(item)) {
            Some(own) if own.reading_level.is_some() => own.reading_level,
            Some(own) if only_operators => self.declared.level(terminal, position_of(own, self.facts), false),
            Some(own) => self.declared.any_level(terminal, position_of(own, self.facts)),
            None if only_operators => None,
            None if reader.dot == 1 => self.declared.any_level(terminal, Position::Prefix),
            None => self.declared.any_level(terminal, Position::Infix),
        }
    }

    fn winner(&self, ending: Item, ours: LevelId, theirs: LevelId) -> Winner {
        let alternative = self.grammar.of(ending);
        // In `E -> E Tail; Tail -> "<" E` the operator only looks like a prefix.
        let first = alternative.symbols.first().and_then(|symbol| symbol.terminal());
        let is_prefix = self.facts.has_right_operand(alternative)
            && first.zip(alternative.last_rule()).is_some_and(|(it, operand)| !self.facts.loops[operand].contains(it));
        // `not a < b` chains nothing, unless `#[level]` has put the prefix on that level on purpose.
        let can_chain = !is_prefix || alternative.cites.is_some();
        match self.declared.fixity(ours) {
            _ if theirs > ours => Winner::Reading,
            _ if theirs < ours => Winner::Ending,
            Fixity::Right => Winner::Reading,
            Fixity::Nonassoc if can_chain => Winner::Neither,
            _ => Winner::Ending,
        }
    }

    /// Operators that begin alike and differ in level, as `>` and `> >` do, are told apart by their second terminal.
    fn by_next_terminal(
        &self,
        terminal: TerminalId,
        ending: Item,
        target: StateId,
        winners: &[Winner],
    ) -> Option<Move> {
        let next = |wanted: Winner| {
            let readers = self.automaton.core(target).kernel.items.iter().zip(winners);
            let mut all = TerminalSet::default();
            for (&reader, _) in readers.filter(|&(_, &winner)| winner == wanted) {
                all.add(&self.facts.reach(self.grammar, reader));
            }
            all
        };
        let (reads_at, ends_at, refused) = (next(Winner::Reading), next(Winner::Ending), next(Winner::Neither));
        let are_apart = !reads_at.meets(&ends_at) && !reads_at.meets(&refused) && !ends_at.meets(&refused);
        (are_apart && terminal != TerminalId::EOF).then_some(Move::SecondLook(SecondLook {
            terminal,
            reads_at,
            ending,
            refused,
        }))
    }
}

impl Grammar {
    /// The lowered productions that end where `item` does.
    pub fn ending_together(&self, item: Item) -> impl Iterator<Item = crate::lowered::ProductionId> {
        self.gap(item).work.iter().filter_map(|symbol| if let Symbol::Reduce(id) = symbol { Some(*id) } else { None })
    }
}

fn add(cells: &mut Vec<Cell>, view: ViewId, terminal: TerminalId, action: Move) {
    let is_same = |cell: &&mut Cell| match (&cell.action, &action) {
        (Move::End(ours), Move::End(theirs)) => cell.view == view && ours == theirs,
        _ => false,
    };
    let same = if let Move::End(_) = action { cells.iter_mut().find(is_same) } else { None };
    match same {
        Some(cell) => cell.terminals.insert(terminal),
        None => cells.push(Cell { view, terminals: TerminalSet::of(terminal), action }),
    }
}
