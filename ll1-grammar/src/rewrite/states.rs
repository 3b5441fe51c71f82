//! The rules that factoring makes, and the terminals at which each could either stop or go on.

use super::base::{self, Kind, Symbol};
use super::candidate::Runner;
use super::sequences::{Sequence, Sequences};
use crate::graph::close_sets;
use crate::index::{Id, IndexVec};
use crate::lean::Gather;
use crate::rewritten::{RuleId, Step};
use crate::terminal_set::TerminalSet;

/// A point at which the parser chooses. The first states are the base rules, in their own order.
pub struct State {
    /// The base rule whose factoring made it.
    pub root: base::RuleId,
    /// The state that first led to it.
    pub parent: Option<RuleId>,
    /// The rules that its readings begin with.
    pub leads: Vec<base::RuleId>,
    pub choices: Vec<Choice>,
    pub refused: TerminalSet,
    /// The terminals that begin it other than as operators of the expression at hand.
    pub plain: TerminalSet,
}

/// A production of a state.
#[derive(Default)]
pub struct Choice {
    pub steps: Vec<Step>,
    pub first: TerminalSet,
    pub nullable: bool,
    /// The positions of the calls that lie in an expression of their own.
    pub bounded: Vec<usize>,
}

impl Choice {
    /// A production as it stands.
    pub fn unfactored(sequence: Sequence, sequences: &Sequences, runner: Runner) -> Choice {
        let steps =
            sequences.symbols(sequence).filter_map(|symbol| read_step(symbol).or_else(|| runner.step(symbol, &[])));
        let begins = &sequences.cells[sequence].begins;
        Choice {
            steps: steps.into_vec(),
            first: TerminalSet::clone(&begins.all()),
            nullable: begins.nullable,
            bounded: Vec::new(),
        }
    }
}

impl State {
    pub fn new(root: base::RuleId, parent: Option<RuleId>) -> State {
        State {
            root,
            parent,
            leads: Vec::new(),
            choices: Vec::new(),
            refused: TerminalSet::default(),
            plain: TerminalSet::default(),
        }
    }

    pub fn is_nullable(&self) -> bool {
        self.choices.iter().any(|choice| choice.nullable)
    }
}

pub type States = IndexVec<RuleId, State>;

/// The state of a base rule.
pub fn state_of(rule: base::RuleId) -> RuleId {
    RuleId::new(rule.index())
}

/// The step that reads a terminal or rule.
pub fn read_step(symbol: Symbol) -> Option<Step> {
    match symbol {
        Symbol::Terminal(terminal) => Some(Step::Match(terminal)),
        Symbol::Rule(rule) => Some(Step::Call { rule: state_of(rule), nests: false }),
        _ => None,
    }
}

/// The terminals that can continue a complete match of a rule.
///
/// A rule can be called where none of these comes next. Elsewhere it must be merged with what follows it.
#[derive(Clone, Default)]
pub struct OpenEnd {
    pub all: TerminalSet,
    /// Those that do so other than as operators of the expression at hand.
    pub plain: TerminalSet,
}

/// The open end of each base rule.
pub fn open_ends(states: &States, grammar: &base::Grammar) -> IndexVec<base::RuleId, OpenEnd> {
    let (mut all, mut plain) = (states.map(|_| TerminalSet::default()), states.map(|_| TerminalSet::default()));
    let (mut ends, mut bounded_ends) = (states.map(|_| Vec::new()), Vec::new());
    let nullable = states.map(State::is_nullable);
    for (id, state) in states.entries() {
        if nullable[id] {
            (all[id], plain[id]) = (state.refused.clone(), state.plain.clone());
            state.choices.iter().for_each(|choice| _ = all[id].add(&choice.first));
        }
        for choice in &state.choices {
            for (at, step) in choice.steps.iter().enumerate().rev() {
                match *step {
                    Step::Match(_) => break,
                    Step::Call { rule, .. } => {
                        ends[id].push(rule);
                        bounded_ends.extend(choice.bounded.contains(&at).then_some((id, rule)));
                        if !nullable[rule] {
                            break;
                        }
                    }
                    _ => {}
                }
            }
        }
    }
    close_sets(&ends, &mut all);
    let whole = grammar
        .rules
        .entries()
        .filter(|(_, rule)| rule.kind == Kind::Lowered)
        .map(|(id, _)| (state_of(id), state_of(id)));
    for (outer, inner) in whole.chain(bounded_ends) {
        plain[outer].add(&all[inner]);
    }
    close_sets(&ends, &mut plain);
    grammar.rules.ids().map(state_of).map(|id| OpenEnd { all: all[id].clone(), plain: plain[id].clone() }).collect()
}
