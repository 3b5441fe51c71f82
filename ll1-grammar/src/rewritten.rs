//! The grammar after rewriting: LL(1), with every action carried along, and its selector table.
//!
//! Where alternatives that differ in their actions go on alike, the parser reads ahead and runs the actions late. The
//! symbols read ahead of an action are its *window*: their values lie on top of those that it works on.

use crate::index::{IndexVec, id};
use crate::lowered::{self, ActionId, StackId};
use crate::terminal_set::TerminalSet;
use crate::written::{self, TerminalId};

id! {
    /// A rule of the rewritten grammar.
    pub struct RuleId;
}

id! {
    /// A production of the rewritten grammar.
    pub struct ProductionId;
}

/// An LL(1) grammar.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// The rules that the entries reach.
    pub rules: IndexVec<RuleId, Rule>,
    /// The productions of all rules, and those that only [`Step::Defer`] names.
    pub productions: IndexVec<ProductionId, Production>,
    /// For each of [`written::Grammar::entries`], a rule that matches it and then `EOF`.
    pub entries: Vec<RuleId>,
}

/// A rule, and its row of the selector table.
#[derive(Clone, Debug)]
pub struct Rule {
    /// A written name, with primes if the rewriting made this rule: `Expr'`. An entry's is such as `Expr$`.
    pub name: String,
    /// The written rule that it came from.
    pub owner: written::RuleId,
    /// The written rule whose matches this rule's begin with.
    pub begins: Option<written::RuleId>,
    /// Whether it matches a lowered rule from start to end, and so closes each list that it opens, and no other.
    pub is_whole: bool,
    /// Its productions. Their `first` sets are disjoint.
    pub productions: Vec<ProductionId>,
    /// The one production that can match nothing. It is chosen at `follow`, less `first` and `refused`.
    pub empty: Option<ProductionId>,
    /// The terminals that can begin it.
    pub first: TerminalSet,
    /// The terminals that can follow it.
    pub follow: TerminalSet,
    /// The `nonassoc` operators that are errors here.
    pub refused: TerminalSet,
}

impl Rule {
    /// The cell of the selector table for this rule at `lookahead`.
    pub fn select(&self, grammar: &Grammar, lookahead: TerminalId) -> Option<ProductionId> {
        let reads = |&id: &ProductionId| grammar.productions[id].first.contains(lookahead);
        let passes = self.follow.contains(lookahead) && !self.refused.contains(lookahead);
        self.productions.iter().copied().find(reads).or(self.empty.filter(|_| passes))
    }
}

/// A production.
#[derive(Clone, Debug)]
pub struct Production {
    /// What it does, in order.
    pub steps: Vec<Step>,
    /// The terminals at which it is chosen, and which it consumes.
    pub first: TerminalSet,
}

/// One symbol of a production.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Consumes a terminal, which becomes the last token.
    Match(TerminalId),
    /// Parses a rule.
    Call {
        /// Which.
        rule: RuleId,
        /// Whether this counts as a level of nesting: it may recur, and something must come after it.
        nests: bool,
    },
    /// Runs an action. A `#[deferred]` grammar has none here.
    Act(ActionId, Window),
    /// Marks the end of a lowered production, for the tree.
    Reduce(lowered::ProductionId, Window),
    /// Pushes the last token on the stack of held tokens, for an action that will run late.
    Hold,
    /// Removes the held token that has this many above it.
    Release(usize),
    /// Opens an empty agenda. Agendas nest.
    Open,
    /// Adds a production of `Act` and `Reduce` alone to the newest agenda.
    Defer(ProductionId),
    /// Runs the productions of the newest agenda, latest first, each within this window, and closes it.
    Flush(Window),
}

/// The symbols that were read ahead of an action.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Window {
    /// How many there are.
    pub symbols: usize,
    /// The stack of each value that they pushed. The action reaches under these, and puts its results under them.
    pub values: Vec<StackId>,
    /// If its last token is held, how many held tokens lie above that one.
    pub held: Option<usize>,
}

/// The rules that `steps` call.
pub fn callees(steps: &[Step]) -> impl Iterator<Item = RuleId> {
    steps.iter().filter_map(|step| if let Step::Call { rule, .. } = step { Some(*rule) } else { None })
}
