//! Plans the fast path by running the LL(1) machine at compile time, as far as it can go without input.
//!
//! A *state* is what is left of some open productions. Its *steps* do all that follows from one lookahead, up to the
//! next real choice. The more productions a state keeps open, the fewer pushes and dispatches a parse needs and the more
//! code there is, so a grammar gets the most fusion that fits a budget.

mod planner;

use crate::index::{IndexVec, id};
use crate::rewritten::{Grammar, ProductionId, RuleId, Step};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

id! {
    /// A state.
    pub struct StateId;
}

id! {
    /// The code of a step.
    pub struct CodeId;
}

/// What is left of one open production, or a rule that is yet to begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Frame {
    /// The steps of a production from this position on.
    At(ProductionId, usize),
    /// A call.
    Call(RuleId),
    /// The end of a level of nesting.
    Leave,
    /// The end of the parse.
    Accept,
}

/// Straight-line code and how it ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Code<'g> {
    /// What it does.
    pub ops: Vec<Op<'g>>,
    /// Where it goes.
    pub exit: Exit<'g>,
}

/// One operation. Those that can fail name the state to blame, where tokens are `extern` and cannot be read again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op<'g> {
    /// Consumes the lookahead.
    Shift,
    /// Fails unless the lookahead is this terminal.
    Check(TerminalId, Option<StateId>),
    /// Reads a token and consumes it; fails unless it is this terminal.
    Expect(TerminalId),
    /// Reads a token.
    Read,
    /// Opens a level of nesting.
    Enter,
    /// Closes one.
    Leave,
    /// Pushes a state to return to.
    Push(StateId),
    /// Notes that a rule matched nothing, for the expected terminals of an error among `extern` tokens.
    Pass(RuleId),
    /// Works on the value stacks.
    Work(&'g Step),
}

/// How code ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Exit<'g> {
    /// Goes to a state, or with none to the one pushed last.
    Go {
        /// The state.
        to: Option<StateId>,
        /// Whether a token must be read first.
        read: bool,
    },
    /// Chooses by the lookahead; fails if no arm has it.
    Branch(Vec<(TerminalSet, Code<'g>)>, Option<StateId>),
    /// Consumes this terminal and runs the first code if its text comes next; else runs the second, with nothing read.
    Try(TerminalId, Box<[Code<'g>; 2]>),
    /// Accepts the input.
    Accept,
}

/// What a state does.
pub enum Action {
    /// It has a row in the selector table.
    Row(Vec<(TerminalSet, CodeId)>),
    /// It has the same step at any lookahead.
    Step(CodeId),
    /// It is only ever blamed for errors.
    None,
}

/// The fast path of a grammar.
pub struct Plan<'g> {
    /// The open productions of each state, innermost last.
    pub frames: IndexVec<StateId, Vec<Frame>>,
    /// What each state does.
    pub actions: IndexVec<StateId, Action>,
    /// The steps.
    pub code: IndexVec<CodeId, Code<'g>>,
    /// The state that each entry starts in.
    pub entries: Vec<StateId>,
    /// How many operations there are in all.
    pub size: usize,
}

/// What the planner needs to know of the lexer.
pub enum Tokens {
    /// Ours. These terminals can be recognised by their text alone.
    Text(TerminalSet),
    /// The user's.
    Extern,
}

/// How far to fuse.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fusion {
    /// A step for each production.
    Productions,
    /// A step for each chain of predictions, with small rules and choices made in place.
    Chains,
    /// Also a row for each use of a rule, so that a short match runs on into what follows it.
    Uses,
}

/// The most operations that each degree of fusion may take. rustc's time grows with them.
const BUDGETS: [(Fusion, usize); 3] =
    [(Fusion::Uses, 1_500), (Fusion::Chains, 4_000), (Fusion::Productions, usize::MAX)];

/// Plans the fast path of a grammar that has no conflicts.
pub fn plan<'g>(grammar: &'g Grammar, tokens: &Tokens) -> Plan<'g> {
    let within_budget = |(fusion, budget)| planner::Planner::new(grammar, tokens, fusion, budget).run();
    BUDGETS.into_iter().find_map(within_budget).expect("the last budget has no limit")
}
