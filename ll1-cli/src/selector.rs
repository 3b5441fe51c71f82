//! A grammar in plain BNF with its sets and its selector table, as a textbook shows them.
//!
//! The bookkeeping of values, trees and recovery is left out, and so is an entry rule that only adds `EOF`.

use std::collections::HashMap;

use ll1_compiler::index::{Id, IndexVec};
use ll1_compiler::lowered::{ActionId, Operation, Role};
use ll1_compiler::rewritten::{self, Kind, ProductionId, ResumeId, RuleId, Step, TagId, Window};
use ll1_compiler::terminal_set::TerminalSet;
use ll1_compiler::written::TerminalId;

use crate::grid::Grid;
use crate::listing::sequence;
use crate::project::Project;

/// A step that the user would recognise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shown {
    Terminal(TerminalId),
    Rule(RuleId),
    Action(u32),
    /// An action that reads the terminal just matched, and is written in front of it.
    Reader(u32),
    /// Puts off the actions of this production.
    Defer(ProductionId),
    /// Runs the actions that were put off.
    Flush,
    /// Leaves a state of an ascent, and says what was matched.
    Rise(TagId),
    /// Goes on according to what has risen.
    Resume(ResumeId),
}

pub struct Selector<'a> {
    pub project: &'a Project,
    pub grammar: &'a rewritten::Grammar,
    pub is_rewritten: bool,
    /// The rows.
    pub rules: Vec<RuleId>,
    /// The columns: the terminals in use, with `EOF` last.
    pub terminals: Vec<TerminalId>,
    /// The terminals at which reading on wins over stopping, and is no clash.
    settled: TerminalSet,
    defers_actions: bool,
    pub tag_names: IndexVec<TagId, String>,
}

impl<'a> Selector<'a> {
    pub fn new(project: &'a Project, grammar: &'a rewritten::Grammar, is_rewritten: bool) -> Self {
        let (written, steps) = (&project.analysis.grammar, || grammar.productions.iter().flat_map(|one| &one.steps));
        let matched = steps().filter_map(|step| if let Step::Match(terminal) = step { Some(*terminal) } else { None });
        let mut terminals: Vec<TerminalId> = matched.collect::<TerminalSet>().iter().collect();
        terminals.sort_by_key(|&terminal| terminal == TerminalId::EOF);
        let declared = written.levels.iter().flat_map(|level| &level.terminals).chain(&written.greedy);
        let settled = declared.map(|&(terminal, _)| terminal).filter(|_| is_rewritten).collect();
        let mut counts = HashMap::new();
        let tag_names =
            grammar.tags.map(|tag| match *counts.entry(&tag.name).and_modify(|count| *count += 1).or_insert(1) {
                1 => tag.name.clone(),
                count => format!("{}/{count}", tag.name),
            });
        let mut selector = Selector {
            project,
            grammar,
            is_rewritten,
            rules: Vec::new(),
            terminals,
            settled,
            defers_actions: false,
            tag_names,
        };
        selector.defers_actions = steps().any(|step| matches!(selector.symbol(step, None), Some(Shown::Defer(_))));
        let is_shown =
            |&rule: &RuleId| selector.wrapped(rule).is_none() && !matches!(grammar.rules[rule].kind, Kind::Filler);
        selector.rules = grammar.rules.ids().filter(is_shown).collect();
        selector
    }

    /// Whether its productions say more than the grammar as written.
    pub fn has_bnf(&self) -> bool {
        self.is_rewritten || self.project.analysis.lowered.rules.iter().any(|rule| rule.is_group)
    }

    /// The heading over its productions.
    pub fn bnf_title(&self) -> &'static str {
        if self.is_rewritten { "Grammar as rewritten" } else { "Grammar with a rule for each group" }
    }

    /// Nullable, FIRST and FOLLOW of each rule that descends, under a row of headings.
    pub fn sets(&self) -> Grid {
        let rules = self.rules.iter().map(|&rule| &self.grammar.rules[rule]);
        let rows = rules.filter(|rule| matches!(rule.kind, Kind::Descending)).map(|rule| {
            let nullable = if rule.empty.is_some() { "yes" } else { "no" };
            vec![rule.name.clone(), nullable.to_owned(), self.set(&rule.first), self.set(&rule.follow)]
        });
        Grid([["rule", "nullable", "FIRST", "FOLLOW"].map(String::from).to_vec()].into_iter().chain(rows).collect())
    }

    /// Where a cell is in the table: its row and its column.
    pub fn coordinates(&self, rule: RuleId, terminal: TerminalId) -> Option<(usize, usize)> {
        self.rules.binary_search(&rule).ok().zip(self.terminals.iter().position(|&other| other == terminal))
    }

    /// The `Expr`, if `rule` is an entry of the form `Expr$ -> Expr EOF`.
    pub fn wrapped(&self, rule: RuleId) -> Option<RuleId> {
        let [only] = self.grammar.rules[rule].productions[..] else { return None };
        match self.grammar.entries.contains(&rule).then(|| self.symbols(only))?[..] {
            [Shown::Rule(start), Shown::Terminal(TerminalId::EOF)] => Some(start),
            _ => None,
        }
    }

    /// What a step shows as. `outer` is the window of the [`Step::Flush`] that runs it, if one does.
    pub fn symbol(&self, step: &Step, outer: Option<&Window>) -> Option<Shown> {
        match step {
            Step::Match(terminal) => Some(Shown::Terminal(*terminal)),
            Step::Call { rule, .. } => Some(Shown::Rule(*rule)),
            Step::Act(action, window) => match self.role(*action)? {
                Role::Lookahead(number) if outer.is_none() && window.held.is_none() => Some(Shown::Reader(number)),
                Role::Lookahead(number) | Role::Action(number) => Some(Shown::Action(number)),
                _ => None,
            },
            Step::Defer(later) => (!self.symbols(*later).is_empty()).then_some(Shown::Defer(*later)),
            Step::Flush(_) => self.defers_actions.then_some(Shown::Flush),
            Step::Reduce(..) | Step::Hold | Step::HoldAgain | Step::Release(_) | Step::Open => None,
            Step::Rise(tag) => Some(Shown::Rise(*tag)),
            Step::Resume(row) => Some(Shown::Resume(*row)),
        }
    }

    /// What the user's code in an action is for, if it runs any.
    pub fn role(&self, action: ActionId) -> Option<Role> {
        let lowered = &self.project.analysis.lowered;
        let Operation::Run { block, .. } = lowered.actions[action].operation else { return None };
        Some(lowered.blocks[block].role)
    }

    pub fn symbols(&self, production: ProductionId) -> Vec<Shown> {
        in_written_order(self.grammar.productions[production].steps.iter().filter_map(|step| self.symbol(step, None)))
    }

    pub fn name(&self, symbol: Shown) -> String {
        match symbol {
            Shown::Terminal(terminal) => self.project.terminal(terminal).to_owned(),
            Shown::Rule(rule) => self.grammar.rules[rule].name.clone(),
            Shown::Action(number) | Shown::Reader(number) => format!("#{number}"),
            Shown::Defer(later) => format!("$later({})", self.body(later)),
            Shown::Flush => "$now".to_owned(),
            Shown::Rise(tag) => format!("$rise({})", self.tag_names[tag]),
            Shown::Resume(row) => format!("$resume({})", row.index() + 1),
        }
    }

    /// The right-hand side of a production.
    pub fn body(&self, production: ProductionId) -> String {
        sequence(self.symbols(production).into_iter().map(|symbol| self.name(symbol)))
    }

    /// A set in braces, with `EOF` last.
    pub fn set(&self, set: &TerminalSet) -> String {
        let members = self.terminals.iter().filter(|&&terminal| set.contains(terminal));
        format!("{{{}}}", members.map(|&terminal| self.project.terminal(terminal)).collect::<Vec<_>>().join(", "))
    }

    /// The entries of a cell. More than one is a clash.
    pub fn cell(&self, rule: RuleId, terminal: TerminalId) -> Vec<ProductionId> {
        let mut entries = self.grammar.cell(rule, terminal);
        let reads = |&production: &ProductionId| self.grammar.productions[production].first.contains(terminal);
        let accepted = self.is_rewritten && !self.project.is_refused();
        if (accepted || self.settled.contains(terminal)) && entries.iter().any(reads) {
            entries.retain(reads);
        }
        entries
    }

    /// The cells that clash, row by row.
    pub fn clashes(&self) -> Vec<(RuleId, TerminalId)> {
        let cells = self.rules.iter().flat_map(|&rule| self.terminals.iter().map(move |&terminal| (rule, terminal)));
        cells.filter(|&(rule, terminal)| self.cell(rule, terminal).len() > 1).collect()
    }

    /// The name of a cell: `[Expr, +]`.
    pub fn cell_name(&self, rule: RuleId, terminal: TerminalId) -> String {
        format!("[{}, {}]", self.grammar.rules[rule].name, self.project.terminal(terminal))
    }

    /// A production with its left-hand side.
    pub fn production(&self, rule: RuleId, production: ProductionId) -> String {
        format!("{} -> {}", self.grammar.rules[rule].name, self.body(production))
    }
}

/// Puts each action that reads a terminal back in front of it.
pub fn in_written_order(symbols: impl Iterator<Item = Shown>) -> Vec<Shown> {
    let mut ordered = Vec::new();
    for symbol in symbols {
        let jumps = matches!((ordered.last(), symbol), (Some(Shown::Terminal(_)), Shown::Reader(_)));
        ordered.insert(ordered.len() - usize::from(jumps), symbol);
    }
    ordered
}
