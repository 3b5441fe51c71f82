//! Draws a random derivation from left to right, while the parser reads along.
//!
//! Levels, `greedy` and `$not` remove sentences that the rules alone allow. Where the parser refuses a terminal, the
//! derivation goes back a few tokens and draws again.

use std::collections::VecDeque;
use std::rc::Rc;

use fastrand::Rng;
use ll1_compiler::Analysis;
use ll1_compiler::index::{Id, IndexVec};
use ll1_compiler::lowered::{Grammar, ProductionId, RuleId, Symbol};
use ll1_compiler::tables::Encoded;
use ll1_compiler::terminal_set::TerminalSet;
use ll1_compiler::written::TerminalId;
use ll1_runtime::__private::{DEFAULT_MAX_DEPTH, Item, Op, Outcome, Stepped, Stepper, Tables, Terminal};

use super::lengths::{Lengths, Turn};

/// How many tokens a derivation can go back.
const MAX_RETREAT: usize = 48;
/// How many symbols may be expanded for each token of the size.
const WORK_PER_TOKEN: u64 = 400;

#[derive(Clone, Copy)]
pub enum Aim<'a> {
    /// Up to this many tokens.
    Size(u64),
    /// Take these turns. Elsewhere spend up to `room` more tokens than needed: on alternatives that are `unused`, or
    /// with none given, at random.
    Way { turns: &'a [Turn], room: u64, unused: Option<&'a IndexVec<ProductionId, bool>> },
}

pub struct Deriver<'g> {
    pub grammar: &'g Grammar,
    pub lengths: Lengths,
    pub start: RuleId,
    tables: &'static Tables,
    entry: Item,
}

/// The symbols that are still to be derived, as a list that shares its tail with earlier ones.
struct Pending {
    symbol: Symbol,
    /// How many tokens it may have beyond those that it needs.
    room: u64,
    /// The position of the turn that it must take.
    turn: Option<usize>,
    rest: Option<Rc<Pending>>,
}

/// The state of a derivation between two tokens.
#[derive(Clone)]
struct Progress {
    pending: Option<Rc<Pending>>,
    /// Room that earlier symbols have left unused.
    spare: u64,
    parser: Stepper<false>,
    length: usize,
}

impl<'g> Deriver<'g> {
    pub fn new(analysis: &'g Analysis, entry: usize, spellable: &TerminalSet) -> Option<Self> {
        let grammar = &analysis.lowered;
        let (tables, _, entries) = Encoded::new(&analysis.grammar, grammar, analysis.rewritten.as_ref()?).leak();
        let (start, entry) = (grammar.entries[entry], Item::call(entries[entry]));
        Some(Deriver { grammar, lengths: Lengths::new(grammar, spellable), start, tables, entry })
    }

    pub fn fewest_tokens(&self) -> Option<u64> {
        self.lengths.rules[self.start]
    }

    /// How many tokens the shortest sentence has that takes these turns.
    pub fn needed(&self, turns: &[Turn]) -> Option<u64> {
        let mut excesses = turns.iter().map(|turn| self.lengths.excess(self.grammar, turn.production));
        excesses.try_fold(self.fewest_tokens()?, |sum, excess| Some(sum.saturating_add(excess?)))
    }

    /// The terminals of a sentence that the parser takes, if one is found soon.
    pub fn derive(&self, aim: Aim, rng: &mut Rng) -> Option<Vec<TerminalId>> {
        let (size, room, turn) = match aim {
            Aim::Size(size) => (size, size - self.fewest_tokens()?, None),
            Aim::Way { turns, room, .. } => (self.needed(turns)? + room, room, Some(0)),
        };
        let pending = Some(Rc::new(Pending { symbol: Symbol::Rule(self.start), room, turn, rest: None }));
        let mut now = Progress { pending, spare: 0, parser: Stepper::new(self.entry), length: 0 };
        let (mut terminals, mut history) = (Vec::new(), VecDeque::from([now.clone()]));
        let (mut retreats, thrift) = (size / 2 + 8, rng.f32() * 0.9);
        for _ in 0..(size + 10) * WORK_PER_TOKEN {
            let terminal = match now.pending.take() {
                None => TerminalId::EOF,
                Some(next) => {
                    now.pending = next.rest.clone();
                    match next.symbol {
                        Symbol::Terminal(TerminalId::EOF) => continue,
                        Symbol::Terminal(terminal) => terminal,
                        Symbol::Rule(rule) => {
                            self.expand(rule, &next, &mut now, (aim, thrift), rng)?;
                            continue;
                        }
                    }
                }
            };
            let outcome = now.parser.read(self.tables, Terminal(terminal.index() as u16), |_| {});
            let is_shallow = now.parser.deepest as usize <= DEFAULT_MAX_DEPTH;
            if terminal == TerminalId::EOF && outcome == Outcome::Passes && is_shallow {
                return Some(terminals);
            } else if outcome == Outcome::Reads && is_shallow {
                terminals.push(terminal);
                now.length += 1;
                history.push_back(now.clone());
                history.drain(..history.len().saturating_sub(MAX_RETREAT));
            } else {
                retreats = retreats.checked_sub(1)?;
                let most = if rng.bool() { 4 } else { MAX_RETREAT };
                history.truncate(history.len().saturating_sub(rng.usize(..most)).max(1));
                now = history.back()?.clone();
                terminals.truncate(now.length);
            }
        }
        None
    }

    /// Replaces `rule` by one of its alternatives, and deals out the room that is left.
    fn expand(
        &self,
        rule: RuleId,
        task: &Pending,
        now: &mut Progress,
        manner: (Aim, f32),
        rng: &mut Rng,
    ) -> Option<()> {
        let mut room = task.room + std::mem::take(&mut now.spare);
        let (turns, unused) = match manner.0 {
            Aim::Way { turns, unused, .. } => (turns, unused),
            Aim::Size(_) => (&[][..], None),
        };
        let turn = task.turn.map(|at| turns[at]);
        let production = match turn {
            Some(turn) => turn.production,
            None => {
                let chosen = self.choose(rule, room, unused, manner.1, rng)?;
                room -= self.lengths.excess(self.grammar, chosen)?;
                chosen
            }
        };
        let symbols = &self.grammar.productions[production].symbols;
        let mut sharers = symbols.iter().filter(|symbol| matches!(symbol, Symbol::Rule(_))).count() as u64;
        for (at, &symbol) in symbols.iter().enumerate().rev() {
            let mut share = 0;
            if let Symbol::Rule(used) = symbol
                && unused.is_none()
            {
                // The rest of a list takes most, or lists would be short.
                let most = if at > 0 && symbols[0] == Symbol::Rule(rule) { room / 2 } else { room * 2 / sharers };
                share = if sharers == 1 || used == rule && at == 0 { room } else { rng.u64(0..=most.min(room)) };
                (room, sharers) = (room - share, sharers - 1);
            }
            let turn = task.turn.filter(|_| turn.is_some_and(|turn| turn.position == Some(at))).map(|at| at + 1);
            now.pending = Some(Rc::new(Pending { symbol, room: share, turn, rest: now.pending.take() }));
        }
        now.spare = room;
        Some(())
    }

    /// An alternative that needs at most `room` more tokens than the shortest. With the chance `thrift` it needs none,
    /// which leaves room for the rules at the bottom of a tower of operators.
    fn choose(
        &self,
        rule: RuleId,
        room: u64,
        unused: Option<&IndexVec<ProductionId, bool>>,
        thrift: f32,
        rng: &mut Rng,
    ) -> Option<ProductionId> {
        let excess = |id: ProductionId| self.lengths.excess(self.grammar, id);
        let all = self.grammar.rules[rule].productions.iter().copied();
        let fitting: Vec<ProductionId> = all.filter(|&id| excess(id).is_some_and(|excess| excess <= room)).collect();
        let some = |is_wanted: &dyn Fn(ProductionId) -> bool, rng: &mut Rng| {
            rng.choice(fitting.iter().copied().filter(|&id| is_wanted(id)).collect::<Vec<_>>())
        };
        if let Some(unused) = unused {
            // An unused alternative that needs no room may lead back here for ever.
            let is_new =
                |id: ProductionId| unused[id] && (excess(id) > Some(0) || self.lengths.productions[id] > Some(0));
            return some(&is_new, rng).or(self.lengths.shortest[rule]);
        }
        let can_grow =
            |id: ProductionId| self.grammar.productions[id].symbols.iter().any(|one| matches!(one, Symbol::Rule(_)));
        let thrifty = (rng.f32() < thrift).then(|| some(&|id| excess(id) == Some(0) && can_grow(id), rng));
        let growing = || (rng.u64(0..room + 3) > 2).then(|| some(&can_grow, rng)).flatten();
        thrifty.flatten().or_else(growing).or_else(|| some(&|_| true, rng))
    }

    /// The alternatives that the parser finds in `terminals`, if it takes them.
    pub fn alternatives(&self, terminals: &[TerminalId]) -> Option<Vec<ProductionId>> {
        let (mut parser, mut found) = (Stepper::<true>::new(self.entry), Vec::new());
        for &terminal in terminals.iter().chain([&TerminalId::EOF]) {
            let outcome = parser.read(self.tables, Terminal(terminal.index() as u16), |stepped| {
                if let Stepped::Ran(Op::Reduce { shape, .. }) = stepped {
                    found.push(ProductionId::new(shape.0.into()));
                }
            });
            if outcome != if terminal == TerminalId::EOF { Outcome::Passes } else { Outcome::Reads } {
                return None;
            }
        }
        found.sort_unstable();
        found.dedup();
        Some(found)
    }
}
