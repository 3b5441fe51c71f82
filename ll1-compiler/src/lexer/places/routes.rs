//! Reduces the steps of a plan to what they do with the lookahead and with the stack of states.

use crate::fuse::{Action, Code, Exit, Op, Plan, Resumed, StateId, StepId};
use crate::index::{Id, IndexVec};
use crate::lean::{Gather, sort_and_dedup};
use crate::terminal_set::TerminalSet;

/// A way through a step that leaves the lookahead to other states.
pub(super) struct Route {
    pub(super) from: StateId,
    /// The lookaheads that take it.
    pub(super) terminals: TerminalSet,
    /// The states that it pushes, and then the one that it goes to.
    pub(super) states: Vec<StateId>,
    /// The column of the tag that it rises with, in place of going to a state.
    pub(super) tag: Option<usize>,
}

/// What may lie directly under a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Under {
    State(StateId),
    /// Whatever may lie under this one.
    Same(StateId),
}

pub(super) struct Routes {
    pub(super) list: Vec<Route>,
    /// The lookaheads that each state's own steps consume.
    pub(super) reads: IndexVec<StateId, TerminalSet>,
    pub(super) under: IndexVec<StateId, Vec<Under>>,
    /// Where each state that resumes goes.
    pub(super) resumes: IndexVec<StateId, Vec<Resumed>>,
    /// The terminals that some step lexes where no other can come.
    pub(super) expected: TerminalSet,
    /// The states that a token is lexed in.
    lexing: Vec<Under>,
    /// The columns of the tags after which a token is lexed.
    lexing_tags: Vec<usize>,
}

/// A walk through one step.
#[derive(Clone)]
struct Walk<'p> {
    from: StateId,
    /// The states that the step's code names by position.
    operands: &'p [StateId],
    /// What the lookahead may be, until it is consumed.
    terminals: TerminalSet,
    pushed: Vec<StateId>,
}

impl Routes {
    pub(super) fn new(plan: &Plan, all: &TerminalSet) -> Routes {
        let mut routes = Routes {
            list: Vec::new(),
            reads: plan.actions.map(|_| TerminalSet::default()),
            under: plan.actions.map(|_| Vec::new()),
            resumes: plan.actions.map(|action| match action {
                Action::Resume(row) => row.iter().map(|resumed| Resumed { ..*resumed }).into_vec(),
                _ => Vec::new(),
            }),
            lexing_tags: Vec::new(),
            expected: TerminalSet::default(),
            lexing: plan.entries.iter().copied().map(Under::State).into_vec(),
        };
        for (from, action) in plan.actions.entries() {
            let mut take = |terminals: &TerminalSet, step: StepId| {
                let (shape, operands) = &plan.steps[step];
                let walk = Walk { from, operands: &operands.states, terminals: terminals.clone(), pushed: Vec::new() };
                routes.walk(&plan.shapes[*shape], walk);
            };
            match action {
                Action::Row(cells) => cells.iter().for_each(|(terminals, step)| take(terminals, *step)),
                Action::Step(step) => take(all, *step),
                Action::Resume(row) => {
                    for resumed in row {
                        routes.under[resumed.to].push(if resumed.stays {
                            Under::State(from)
                        } else {
                            Under::Same(from)
                        });
                    }
                }
                Action::None => {}
            }
        }
        routes.under.iter_mut().for_each(sort_and_dedup);
        sort_and_dedup(&mut routes.lexing_tags);
        let resumed = routes.resumes.iter().flatten().filter(|resumed| routes.lexing_tags.contains(&resumed.column));
        routes.lexing.extend(resumed.map(|resumed| Under::State(resumed.to)));
        sort_and_dedup(&mut routes.lexing);
        routes
    }

    fn walk(&mut self, code: &Code, mut walk: Walk) {
        for op in &code.ops {
            match *op {
                Op::Shift => _ = self.reads[walk.from].add(&std::mem::take(&mut walk.terminals)),
                Op::Check(terminal, ..) => walk.terminals = walk.terminals.and(&[terminal].into_iter().collect()),
                Op::Expect(terminal) => self.expected.insert(terminal),
                Op::Push(state) => self.push(state, &mut walk),
                _ => {}
            }
        }
        match &code.exit {
            Exit::Accept => _ = self.reads[walk.from].add(&walk.terminals),
            Exit::Try(_, arms) => arms.iter().for_each(|arm| self.walk(arm, walk.clone())),
            Exit::Branch(arms, ..) => {
                for (terminals, arm) in arms {
                    self.walk(arm, Walk { terminals: walk.terminals.and(terminals), ..walk.clone() });
                }
            }
            Exit::Rise { column, read: true } => self.lexing_tags.push(*column),
            Exit::Rise { column, read: false } => self.add_route(walk, Some(*column)),
            Exit::Go { to, read } => {
                to.iter().for_each(|&state| self.push(state, &mut walk));
                if *read {
                    self.lexing.push(walk.top());
                } else {
                    self.add_route(walk, None);
                }
            }
        }
    }

    fn add_route(&mut self, Walk { from, terminals, pushed, .. }: Walk, tag: Option<usize>) {
        if !terminals.is_empty() {
            self.list.push(Route { from, terminals, states: pushed, tag });
        }
    }

    fn push(&mut self, operand: StateId, walk: &mut Walk) {
        let state = walk.operands[operand.index()];
        self.under[state].push(walk.top());
        walk.pushed.push(state);
    }

    /// The states that a token may be lexed in.
    pub(super) fn lexing_states(&self) -> Vec<StateId> {
        self.states(self.lexing.clone())
    }

    /// The states that may lie directly under `state`.
    pub(super) fn states_under(&self, state: StateId) -> Vec<StateId> {
        self.states(vec![Under::Same(state)])
    }

    fn states(&self, mut pending: Vec<Under>) -> Vec<StateId> {
        let (mut states, mut seen) = (Vec::new(), self.under.map(|_| false));
        while let Some(under) = pending.pop() {
            match under {
                Under::State(state) => states.push(state),
                Under::Same(state) if !std::mem::replace(&mut seen[state], true) => pending.extend(&self.under[state]),
                Under::Same(_) => {}
            }
        }
        states
    }
}

impl Walk<'_> {
    /// The top of the stack of states.
    fn top(&self) -> Under {
        self.pushed.last().map_or(Under::Same(self.from), |&state| Under::State(state))
    }
}
