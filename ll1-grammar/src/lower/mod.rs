//! Turns the written grammar into plain BNF whose actions work on typed stacks.
//!
//! Bookkeeping is bottom-up: it stands after the symbol that it concerns, never in front, so that it does not stand in
//! the way of left recursion or factoring. Afterwards each alternative of a rule has the same effect on the stacks.

mod code;
mod copies;
mod frame;
mod groups;
mod scopes;
mod sequence;
mod starts;

use std::collections::{HashMap, HashSet};

use crate::diagnostic::Diagnostics;
use crate::index::{Id, IndexVec, Interner};
use crate::lean::Gather;
use crate::lowered::{self, Action, ActionId, BlockId, PlanStep, Production, Rule, RuleId, Stack, StackId, Symbol};
use crate::terminal_set::TerminalSet;
use crate::written::{self, LevelId, Type};
use copies::CopyId;
use frame::Slot;
use scopes::Scopes;
use sequence::{Goal, Wants};
use starts::Starts;

/// Lowers `grammar`, and reports the uses of bindings that no order of evaluation allows.
pub fn lower(grammar: &written::Grammar, diagnostics: &mut Diagnostics) -> lowered::Grammar {
    lower_with(grammar, Kept::default(), diagnostics).0
}

/// As [`lower`], but an unbound repetition is built and dropped if a bound one looks like it, so that the two are one
/// rule and can be factored. Gives nothing if there is no such pair.
pub fn lower_with_shared_lists(grammar: &written::Grammar) -> Option<lowered::Grammar> {
    let kept = Kept { lists: Some(HashMap::new()), ..Kept::default() };
    let (lowered, kept) = lower_with(grammar, kept, &mut Diagnostics::default());
    kept.lists?.values().any(|uses| uses.bound && uses.unbound).then_some(lowered)
}

fn lower_with(grammar: &written::Grammar, mut kept: Kept, diagnostics: &mut Diagnostics) -> (lowered::Grammar, Kept) {
    let scopes = Scopes::resolve(grammar, diagnostics);
    let starts = Starts::find(grammar, &scopes);
    loop {
        let mut lowerer = Lowerer::new(grammar, &scopes, &starts, kept);
        grammar.rules.ids().for_each(|rule| lowerer.rule(rule));
        if !lowerer.kept.stale {
            lowerer.refuse_mutable_loans(diagnostics);
            let Lowerer { actions, stacks, out, kept, .. } = lowerer;
            return (lowered::Grammar { actions: actions.values, stacks: stacks.values, ..out }, kept);
        }
        kept = Kept { stale: false, dropped: HashSet::new(), ..lowerer.kept };
    }
}

/// Values that stay on their stack because of code elsewhere. They show up during lowering, which then starts over.
#[derive(Default)]
struct Kept {
    /// Inputs that some copy of a piece of code hands back. All copies do, so that they are one action and can be factored.
    inputs: HashSet<(CopyId, String, Type)>,
    /// Inputs that some copy has consumed.
    dropped: HashSet<(CopyId, String, Type)>,
    /// Arguments, by left-recursive family and position, that a rule leaves in place for the rule it is the left end of.
    loans: HashSet<(usize, usize)>,
    /// How the repetitions of each silhouette and type are used, if alike ones are to share a rule.
    lists: Option<HashMap<(starts::Silhouette, Type), groups::ListUses>>,
    /// Whether something was lowered without knowing one of these.
    stale: bool,
}

/// A production without its places in the source.
#[derive(PartialEq, Eq, Hash)]
struct ProductionKey {
    symbols: Vec<Symbol>,
    plan: Vec<PlanStep>,
    guards: Vec<(usize, TerminalSet)>,
    level: Option<LevelId>,
    prefer: Option<u32>,
}

impl ProductionKey {
    fn of(production: &Production) -> ProductionKey {
        ProductionKey {
            symbols: production.symbols.clone(),
            plan: production.plan.clone(),
            guards: production.guards.iter().map(|guard| (guard.before, guard.terminals.clone())).into_vec(),
            level: production.level,
            prefer: production.prefer.map(|(rank, _)| rank),
        }
    }
}

struct Lowerer<'g> {
    grammar: &'g written::Grammar,
    scopes: &'g Scopes<'g>,
    starts: &'g Starts,
    kept: Kept,
    out: lowered::Grammar,
    actions: Interner<ActionId, Action>,
    stacks: Interner<StackId, Stack>,
    groups: HashMap<Vec<ProductionKey>, RuleId>,
    shared_blocks: HashMap<code::Key, BlockId>,
    action_count: u32,
    /// The written rule at hand, and how many groups it has so far.
    owner: (written::RuleId, usize),
    /// The values that the alternative at hand has on the stacks, oldest first.
    frame: Vec<Slot>,
    slot_count: usize,
}

impl<'g> Lowerer<'g> {
    fn new(grammar: &'g written::Grammar, scopes: &'g Scopes<'g>, starts: &'g Starts, kept: Kept) -> Self {
        let declare = |(owner, rule): (_, &written::Rule)| Rule {
            name: rule.name.clone(),
            owner,
            is_group: false,
            inline: rule.inline,
            productions: Vec::new(),
            on_error: None,
            site: rule.ident.span().into(),
        };
        let rules: IndexVec<_, _> = grammar.rules.entries().map(declare).collect();
        let entries = grammar.entries.iter().map(|entry| RuleId::new(entry.rule.index())).into_vec();
        Lowerer {
            grammar,
            scopes,
            starts,
            kept,
            out: lowered::Grammar { rules, entries, ..Default::default() },
            actions: Interner::default(),
            stacks: Interner::default(),
            groups: HashMap::new(),
            shared_blocks: HashMap::new(),
            action_count: 0,
            owner: (written::RuleId::new(0), 0),
            frame: Vec::new(),
            slot_count: 0,
        }
    }

    fn rule(&mut self, id: written::RuleId) {
        self.owner = (id, 0);
        let (rule, scope) = (&self.grammar.rules[id], &self.scopes.rules[id]);
        let lowered_id = RuleId::new(id.index());
        for sequence in &scope.alternatives {
            self.frame.clear();
            for (argument, &variable) in rule.arguments.iter().zip(&scope.arguments) {
                let stack = self.values(&argument.ty);
                let slot = self.push(stack);
                self.name(slot, variable);
            }
            let lent = (0..scope.arguments.len()).filter(|&at| self.is_lent(id, at));
            let live = lent.map(|at| scope.arguments[at]).into_vec();
            let wants = Wants { value: self.result_type(id), start: self.starts.rules[id] };
            let (stretch, _) = self.sequence(sequence, Goal::Rule, wants, &live);
            let production = self.out.productions.push(stretch.of_alternative(lowered_id, sequence.written));
            match sequence.written.is_error() {
                true => self.out.rules[lowered_id].on_error = Some(production),
                false => self.out.rules[lowered_id].productions.push(production),
            }
        }
    }

    /// The type of what a rule leaves, as far as lowering tracks it: numbered actions keep their own books.
    fn result_type(&self, rule: written::RuleId) -> Option<Type> {
        self.grammar.rules[rule].ty.clone().filter(|_| self.grammar.numbered.is_empty())
    }

    fn is_lent(&self, rule: written::RuleId, position: usize) -> bool {
        self.kept.loans.contains(&(self.scopes.families.of[rule], position))
    }

    /// A change to a lent argument would show in the lender, which as written has its own copy.
    fn refuse_mutable_loans(&self, diagnostics: &mut Diagnostics) {
        for (id, rule) in self.grammar.rules.entries() {
            let lent = rule.arguments.iter().enumerate().filter(|&(at, _)| self.is_lent(id, at));
            for (_, argument) in lent.filter(|(_, argument)| argument.mutable.is_some()) {
                let (name, rule) = (&argument.name, &rule.name);
                let message = format!(
                    "`{name}` cannot be `mut`: each round of the left recursion in `{rule}` needs a copy of its own\n\
                     help: remove `mut`, or put `#[deferred]` on the grammar's struct to evaluate after parsing"
                );
                diagnostics.error(name.span(), message);
            }
        }
    }
}
