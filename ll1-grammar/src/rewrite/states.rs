//! The rules that factoring and ascent make, and the terminals at which each could either stop or go on.

use super::base::{self, Kind, Symbol};
use super::late::Late;
use super::sequences::{Sequence, Sequences};
use crate::graph::close_sets;
use crate::index::{Id, IndexVec};
use crate::lean::Gather;
use crate::rewritten::{Item, RuleId, Step, TagId};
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
    pub role: Role,
}

/// What a state is.
pub enum Role {
    /// A rule that factoring made.
    Descending,
    /// A state of the LR automaton.
    Ascending(Box<Ascending>),
    /// The row of a [`Step::Resume`], which holds this state's id until the resumes get their own.
    Frame,
    /// A shortest match for recovery to invent, with its steps.
    Filler(Vec<Step>),
}

pub struct Ascending {
    pub items: Vec<Item>,
    pub is_guarded: bool,
    /// The steps that recovery forces.
    pub forced: Vec<Step>,
    /// The rules that it calls as a whole, with what may follow each.
    pub follows: Vec<(RuleId, TerminalSet)>,
    /// If it is the first state of a rule: what can begin the rule, and whether that can match nothing.
    pub called: Option<(TerminalSet, bool)>,
}

/// A production of a state.
#[derive(Default)]
pub struct Choice {
    pub steps: Vec<Step>,
    pub first: TerminalSet,
    pub nullable: bool,
    /// In an ascending state, the terminals at which it is chosen and which it may leave to others.
    pub passes: TerminalSet,
    /// In a frame, the tag at which it is chosen.
    pub tag: Option<TagId>,
    /// The positions of the calls that lie in an expression of their own.
    pub bounded: Vec<usize>,
}

impl Choice {
    /// A production as it stands.
    pub fn unfactored(sequence: Sequence, sequences: &Sequences, late: Late) -> Choice {
        let steps =
            sequences.symbols(sequence).filter_map(|symbol| read_step(symbol).or_else(|| late.step(symbol, &[])));
        let begins = &sequences.cells[sequence].begins;
        Choice {
            steps: steps.into_vec(),
            first: TerminalSet::clone(&begins.all()),
            nullable: begins.nullable,
            ..Choice::default()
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
            role: Role::Descending,
        }
    }

    pub fn descends(&self) -> bool {
        matches!(self.role, Role::Descending)
    }

    fn called(&self) -> Option<&(TerminalSet, bool)> {
        if let Role::Ascending(ascending) = &self.role { ascending.called.as_ref() } else { None }
    }

    pub fn is_nullable(&self) -> bool {
        self.choices.iter().any(|choice| choice.nullable) || self.called().is_some_and(|called| called.1)
    }

    /// The terminals that can begin it.
    pub fn first(&self) -> TerminalSet {
        let mut first = self.called().map(|called| called.0.clone()).unwrap_or_default();
        for choice in &self.choices {
            first.add(&choice.first);
        }
        first
    }

    /// The steps of each of its productions, the forced one included.
    pub fn productions(&self) -> impl Iterator<Item = &Vec<Step>> {
        let forced = match &self.role {
            Role::Ascending(ascending) => Some(&ascending.forced),
            Role::Filler(steps) => Some(steps),
            Role::Descending | Role::Frame => None,
        };
        self.choices.iter().map(|choice| &choice.steps).chain(forced)
    }

    /// The states that its steps name.
    pub fn successors(&self) -> Vec<RuleId> {
        self.productions().flatten().filter_map(named_state).into_vec()
    }
}

/// The state that a step calls or resumes in.
pub fn named_state(step: &Step) -> Option<RuleId> {
    match *step {
        Step::Call { rule, .. } => Some(rule),
        Step::Resume(frame) => Some(RuleId::new(frame.index())),
        _ => None,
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

/// A call in a descending state.
pub struct CallSite {
    pub caller: RuleId,
    pub callee: RuleId,
    /// The terminals that the caller can read after it.
    pub after: TerminalSet,
    /// Whether the caller can end after it.
    pub is_last: bool,
}

/// The calls in the states that `counts` picks.
pub fn call_sites(states: &States, counts: &dyn Fn(RuleId) -> bool) -> Vec<CallSite> {
    let (firsts, nullable, mut sites) = (states.map(State::first), states.map(State::is_nullable), Vec::new());
    for (caller, state) in states.entries().filter(|&(id, _)| counts(id)) {
        for choice in &state.choices {
            let (mut after, mut is_last) = (TerminalSet::default(), true);
            for step in choice.steps.iter().rev() {
                match *step {
                    Step::Match(terminal) => (after, is_last) = (TerminalSet::of(terminal), false),
                    Step::Call { rule, .. } => {
                        sites.push(CallSite { caller, callee: rule, after: after.clone(), is_last });
                        if !nullable[rule] {
                            (after, is_last) = (TerminalSet::default(), false);
                        }
                        after.add(&firsts[rule]);
                    }
                    _ => {}
                }
            }
        }
    }
    sites
}

/// Adds to the sets in `follow` all that can follow each state at `sites`.
pub fn add_follow(sites: &[CallSite], follow: &mut IndexVec<RuleId, TerminalSet>) {
    let mut ends = follow.map(|_| Vec::new());
    for site in sites {
        follow[site.callee].add(&site.after);
        ends[site.callee].extend(site.is_last.then_some(site.caller));
    }
    close_sets(&ends, follow);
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
            all[id].add(&state.first());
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
