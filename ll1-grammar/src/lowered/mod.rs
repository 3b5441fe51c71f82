//! The grammar in plain BNF, where both styles of action have become operations on typed stacks.
//!
//! Its derivations are those of the written grammar: each group is a rule, and each repetition a left-recursive one.

mod action;

pub use crate::written::Guard;
pub use action::*;

use crate::diagnostic::Site;
use crate::index::{IndexVec, id};
use crate::written::{self, Citation, LevelId, TerminalId};

id! {
    /// A written rule or a group. The written rules come first, in their own order.
    pub struct RuleId;
}

id! {
    /// An alternative.
    pub struct ProductionId;
}

/// A lowered grammar.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// The rules. Groups that are alike in symbols and actions share one.
    pub rules: IndexVec<RuleId, Rule>,
    /// The alternatives of all rules.
    pub productions: IndexVec<ProductionId, Production>,
    /// The rule of each of [`written::Grammar::entries`].
    pub entries: Vec<RuleId>,
    /// The distinct actions.
    pub actions: IndexVec<ActionId, Action>,
    /// The user's code, each piece as one function.
    pub blocks: IndexVec<BlockId, Block>,
    /// The stacks that values wait on.
    pub stacks: IndexVec<StackId, Stack>,
}

/// A rule or group.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The written name; for a group, the name of its owner and a number, as in `Value.1`.
    pub name: String,
    /// The written rule that this is, or that first holds this group.
    pub owner: written::RuleId,
    /// Whether it is a group, which has no node in the tree.
    pub is_group: bool,
    /// Whether it is an `#[inline]` rule, or a group in one.
    pub inline: bool,
    /// The alternatives that input can match.
    pub productions: Vec<ProductionId>,
    /// The `$error` alternative, which has no symbols.
    pub on_error: Option<ProductionId>,
    /// Where its name, or the group, stands.
    pub site: Site,
}

/// An alternative.
#[derive(Clone, Debug)]
pub struct Production {
    /// The rule that it belongs to.
    pub rule: RuleId,
    /// Its terminals and rules.
    pub symbols: Vec<Symbol>,
    /// Where each symbol stands.
    pub sites: Vec<Site>,
    /// Its symbols and actions in the order of evaluation, which is left to right unless the grammar is `#[deferred]`.
    pub plan: Vec<PlanStep>,
    /// Its `$not( … )`s, left to right. They are neither symbols nor steps of the plan.
    pub guards: Vec<Guard>,
    /// The level that its `#[level(…)]` gives it.
    pub level: Option<LevelId>,
    /// What that attribute cites.
    pub cited: Option<Citation>,
    /// The rank in its `#[prefer]`, and where that stands.
    pub prefer: Option<(u32, Site)>,
    /// Where it stands.
    pub site: Site,
}

/// A terminal or rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A terminal.
    Terminal(TerminalId),
    /// A rule.
    Rule(RuleId),
}

/// One step in evaluating a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PlanStep {
    /// The symbol at this position.
    Child(usize),
    /// An action.
    ///
    /// It stands after this many symbols, and the "last token" that it may read is the last one before that place. So
    /// `#3 intlit`, where `#3` reads the token, is lowered as `intlit #3`.
    Act(ActionId, usize),
}
