//! The grammar after rewriting, with every action carried along, and its selector table.
//!
//! A rule that *descends* is LL(1). One that *ascends* is a state of an LR automaton, which returns with a tag.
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

id! {
    /// What a [`Step::Rise`] says.
    pub struct TagId;
}

id! {
    /// The row that a [`Step::Resume`] selects from.
    pub struct ResumeId;
}

/// A grammar in which the lookahead, or a tag, decides every choice.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// The rules that the entries reach.
    pub rules: IndexVec<RuleId, Rule>,
    /// The productions of all rules and resumes, and those that only [`Step::Defer`] names.
    pub productions: IndexVec<ProductionId, Production>,
    /// For each of [`written::Grammar::entries`], a rule that matches it and then `EOF`.
    pub entries: Vec<RuleId>,
    /// The production for each tag that can reach each [`Step::Resume`].
    pub resumes: IndexVec<ResumeId, Vec<(TagId, ProductionId)>>,
    /// The tags.
    pub tags: IndexVec<TagId, Tag>,
    /// The lowered rules that ascend, and why.
    pub ascents: Vec<(lowered::RuleId, Reason)>,
}

/// What an ascending rule says as it returns.
#[derive(Clone, Debug)]
pub struct Tag {
    /// The name of the rule that was matched or, where an older alternative goes on, of the rule that does so.
    pub name: String,
    /// Its place in the rows of the resumes. Tags that never reach the same resume may share one.
    pub column: usize,
}

/// Why a rule ascends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// Two of its readings can end at the same place.
    EndTogether,
    /// Its readings stay alike for longer than factoring follows them.
    StayAlike,
    /// It has a `$not`, or a `#[level]` that factoring cannot apply.
    Declared,
    /// Removing its left recursion would take too much room.
    TooLarge,
    /// It must look inside a rule that ascends.
    HoldsAscent,
    /// It uses an ascending rule that cannot tell where to stop without knowing what follows.
    EndsAscent,
}

impl Reason {
    /// The reason as a clause about the rule: "it must look inside …".
    pub fn describe(self) -> &'static str {
        match self {
            Reason::EndTogether => "two of its readings can end at the same place",
            Reason::StayAlike => "its readings stay alike for longer than factoring follows them",
            Reason::Declared => "it depends on a `$not` or a `#[level]` that factoring cannot apply",
            Reason::TooLarge => "too many rules begin with each other for its left recursion to be removed",
            Reason::HoldsAscent => "it must look inside a rule that ascends",
            Reason::EndsAscent => "it uses an ascending rule that cannot stop without knowing what follows",
        }
    }
}

/// A rule, and its row of the selector table.
#[derive(Clone, Debug)]
pub struct Rule {
    /// A written name, with primes if the rewriting made this rule: `Expr'`. An entry's is such as `Expr$`.
    pub name: String,
    /// The written rule that it came from.
    pub owner: written::RuleId,
    /// How it was made.
    pub kind: Kind,
    /// The written rule whose matches this rule's begin with.
    pub begins: Option<written::RuleId>,
    /// Whether it matches a lowered rule from start to end, and so closes each list that it opens, and no other.
    pub is_whole: bool,
    /// Its productions. No two are chosen at the same terminal.
    pub productions: Vec<ProductionId>,
    /// The production that recovery takes where it must invent text. Following these always ends.
    ///
    /// Unless the rule descends, it may be none of `productions`.
    pub shortest: ProductionId,
    /// If it descends, the one production that can match nothing.
    pub empty: Option<ProductionId>,
    /// The terminals that can begin it.
    pub first: TerminalSet,
    /// If it descends, the terminals that can follow it.
    pub follow: TerminalSet,
    /// The `nonassoc` operators that are errors here.
    pub refused: TerminalSet,
}

/// How a rule was made.
#[derive(Clone, Debug)]
pub enum Kind {
    /// By factoring.
    Descending,
    /// As a state of an LR automaton.
    Ascending {
        /// The alternatives that it is in. The first state of a rule has none.
        items: Vec<Item>,
        /// Whether a `$not` bans a lookahead, so that even an only production must be chosen by the table.
        is_guarded: bool,
    },
    /// As the shortest match of a rule, for recovery to invent. No input selects it.
    Filler,
}

/// A place in an alternative, which may have some of its rules written out.
#[derive(Clone, Debug)]
pub struct Item {
    /// The rule of the alternative.
    pub rule: lowered::RuleId,
    /// Its terminals and rules.
    pub symbols: Vec<lowered::Symbol>,
    /// How many of them have been read.
    pub dot: usize,
}

impl Rule {
    /// The cell of the selector table for this rule at `lookahead`.
    pub fn select(&self, grammar: &Grammar, lookahead: TerminalId) -> Option<ProductionId> {
        let reads = |&id: &ProductionId| grammar.productions[id].first.contains(lookahead);
        let passes = |&id: &ProductionId| grammar.productions[id].passes.contains(lookahead);
        self.productions.iter().copied().find(reads).or_else(|| self.productions.iter().copied().find(passes))
    }

    /// Its production, if it has just one and may take that without a look at the next terminal.
    pub fn only_production(&self) -> Option<ProductionId> {
        let must_look = !self.refused.is_empty() || matches!(self.kind, Kind::Ascending { is_guarded: true, .. });
        if let ([only], false) = (&self.productions[..], must_look) { Some(*only) } else { None }
    }
}

/// A production.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Production {
    /// What it does, in order.
    pub steps: Vec<Step>,
    /// The terminals at which it is chosen, and which it consumes.
    pub first: TerminalSet,
    /// The terminals at which it is chosen, and which it may leave to others.
    pub passes: TerminalSet,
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
    /// Holds the span of the newest held token once more.
    HoldAgain,
    /// Removes the held token that has this many above it.
    Release(usize),
    /// Opens an empty agenda. Agendas nest.
    Open,
    /// Adds a production of `Act` and `Reduce` alone to the newest agenda.
    Defer(ProductionId),
    /// Runs the productions of the newest agenda, latest first, each within this window, and closes it.
    Flush(Window),
    /// Ends the production, and says this to the nearest unfinished one, which stands at a `Resume`.
    Rise(TagId),
    /// Goes on with the production for the tag that has just risen. It is the last step of its own.
    Resume(ResumeId),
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
