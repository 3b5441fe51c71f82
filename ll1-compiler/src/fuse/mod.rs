//! Plans the fast path by running the machine at compile time, as far as it can go without input.
//!
//! A *state* is what is left of some open productions. Its *steps* do all that follows from one lookahead, up to the
//! next real choice. The more productions a state keeps open, the fewer pushes and dispatches a parse needs and the more
//! code there is, so a grammar gets the most fusion that fits a budget.

mod lists;
mod planner;
mod program;
mod returns;

pub use program::List;

use crate::index::{IndexVec, id};
use crate::lowered::{self, BlockId, StackId};
use crate::rewritten::{Grammar, ProductionId, RuleId, Step};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

id! {
    /// A state.
    pub struct StateId;
}

id! {
    /// A step.
    pub struct StepId;
}

id! {
    /// The code of the steps that differ in nothing but the states that they name.
    pub struct ShapeId;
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

impl Code<'_> {
    /// Calls `visit` on each state that it names.
    fn visit_states(&mut self, visit: &mut dyn FnMut(&mut StateId)) {
        for op in &mut self.ops {
            if let Op::Push(state) | Op::Read(Some(state)) = op {
                visit(state);
            }
        }
        match &mut self.exit {
            Exit::Go { to, .. } => to.iter_mut().for_each(visit),
            Exit::Branch(arms) => arms.iter_mut().for_each(|(_, arm)| arm.visit_states(visit)),
            Exit::Try(_, arms) => arms.iter_mut().for_each(|arm| arm.visit_states(visit)),
            Exit::Rise { .. } | Exit::Accept => {}
        }
    }
}

/// One operation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op<'g> {
    /// Consumes the lookahead.
    Shift,
    /// Fails unless the lookahead is this terminal.
    Check(TerminalId),
    /// Reads a token and consumes it; fails unless it is this terminal.
    Expect(TerminalId),
    /// Reads a token. `extern` tokens cannot be read again, so there it names the state for an error to start from.
    Read(Option<StateId>),
    /// Opens a level of nesting.
    Enter,
    /// Closes one.
    Leave,
    /// Pushes a state to return to.
    Push(StateId),
    /// Pushes a constant. Which one is the step's own business, so that it makes no difference to the shape.
    Constant(StackId),
    /// Opens a list that has no item yet.
    OpenList(List),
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
    /// Goes where the state pushed last, whose action is [`Action::Resume`], says for a tag.
    Rise {
        /// The column of the tag.
        column: usize,
        /// Whether a token must be read first.
        read: bool,
    },
    /// Chooses by the lookahead; fails if no arm has it.
    Branch(Vec<(TerminalSet, Code<'g>)>),
    /// Consumes this terminal and runs the first code if its text comes next; else runs the second, with nothing read.
    Try(TerminalId, Box<[Code<'g>; 2]>),
    /// Accepts the input.
    Accept,
}

/// What a state does.
pub enum Action {
    /// It has a row in the selector table.
    Row(Vec<(TerminalSet, StepId)>),
    /// It has the same step at any lookahead.
    Step(StepId),
    /// It is only ever pushed, and has somewhere to go for each tag that can rise to it.
    Resume(Vec<Resumed>),
    /// It only serves to word errors.
    None,
}

/// What a state does with one tag.
pub struct Resumed {
    /// The column of the tag.
    pub column: usize,
    /// The state to go to.
    pub to: StateId,
    /// Whether it stays on the stack meanwhile.
    pub stays: bool,
}

/// What steps of one shape differ in.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Operands {
    /// The states that the step names, in the order of [`Code::visit_states`].
    pub states: Vec<StateId>,
    /// The block that gives its [`Op::Constant`].
    pub constant: Option<BlockId>,
}

/// The fast path of a grammar.
pub struct Plan<'g> {
    /// The open productions of each state, innermost last.
    pub frames: IndexVec<StateId, Vec<Frame>>,
    /// What each state does.
    pub actions: IndexVec<StateId, Action>,
    /// The steps.
    pub steps: IndexVec<StepId, (ShapeId, Operands)>,
    /// The shapes. Each state in one is a position in its steps' lists.
    pub shapes: IndexVec<ShapeId, Code<'g>>,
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
    /// Also one step for a series of options that are all absent.
    Series,
}

/// The most operations that each degree of fusion may take. rustc's time grows with them.
const BUDGETS: [(Fusion, usize); 4] =
    [(Fusion::Series, 1_500), (Fusion::Uses, 1_500), (Fusion::Chains, 4_000), (Fusion::Productions, usize::MAX)];

/// Plans the fast path of a grammar that has no conflicts.
pub fn plan<'g>(grammar: &'g Grammar, lowered: &'g lowered::Grammar, tokens: &Tokens) -> Plan<'g> {
    let program = program::Program::new(grammar, lowered);
    let returns = returns::Returns::new(&program);
    let within_budget = |(fusion, budget)| planner::Planner::new(&program, &returns, tokens, fusion, budget).run();
    BUDGETS.into_iter().find_map(within_budget).expect("the last budget has no limit")
}
