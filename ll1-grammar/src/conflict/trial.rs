//! A copy of the grammar on which changes are tried.

use super::Work;
use super::finding::{Finder, Finding, Key};
use super::readings::Explorer;
use crate::diagnostic::Diagnostics;
use crate::lowered::{self, PlanStep, ProductionId, Symbol};
use crate::rewrite::base::{self, Sets};
use crate::rewrite::{self, Conflict, Outcome};
use crate::written::{self, TerminalId};

/// The work for all searches.
const ALL_SEARCHES: usize = 160_000;
/// The work for all rewriting, the first time included: the least, the most, and how much more for each symbol.
const LEAST_REWRITING: usize = 100_000;
const MOST_REWRITING: usize = 270_000;
const REWRITING_PER_SYMBOL: usize = 100;
/// The work that each symbol of the base grammar takes outside factoring, in one trial.
const WORK_PER_SYMBOL: usize = 4;

pub struct Trial<'g> {
    /// The copy of the declarations, with the fixes so far.
    pub written: written::Grammar,
    /// The copy of the rules, with brackets around the alternatives that have been set aside.
    pub lowered: lowered::Grammar,
    pub original: &'g lowered::Grammar,
    /// The closing bracket. Each later terminal opens one alternative.
    pub first_bracket: TerminalId,
    pub searches: Work,
    rewriting: Work,
    /// What the latest rewriting took, of which the next is likely to take a good part.
    latest: usize,
    pub aside: Vec<ProductionId>,
}

impl<'g> Trial<'g> {
    pub fn new(written: &written::Grammar, lowered: &'g lowered::Grammar, outcome: &Outcome) -> Self {
        let mut trial = Trial {
            written: written.clone(),
            lowered: lowered.clone(),
            original: lowered,
            first_bracket: written.terminals.next_id(),
            searches: Work(ALL_SEARCHES),
            rewriting: Work(MOST_REWRITING.min(LEAST_REWRITING + REWRITING_PER_SYMBOL * size(outcome))),
            latest: 0,
            aside: Vec::new(),
        };
        trial.new_bracket();
        trial.charge(outcome);
        trial
    }

    pub fn explorer<'e>(&self, outcome: &'e Outcome) -> Explorer<'e> {
        let greedy = self.written.greedy.iter().map(|&(terminal, _)| terminal).collect();
        Explorer::new(outcome, greedy, self.first_bracket)
    }

    pub fn find(
        &mut self,
        explorer: &mut Explorer,
        conflicts: &[&Conflict],
        wanted: Option<Key>,
    ) -> Option<Finding<'g>> {
        Finder { explorer, lowered: self.original, first_bracket: self.first_bracket }.find(
            conflicts,
            wanted,
            &mut self.searches,
        )
    }

    pub fn can_rewrite(&self) -> bool {
        self.latest / 2 <= self.rewriting.0
    }

    /// Rewrites the copy as it stands, if there is work left for that.
    pub fn rewrite(&mut self) -> Option<Outcome> {
        self.can_rewrite().then_some(())?;
        let outcome = rewrite::rewrite(&self.written, &self.lowered, &mut Diagnostics::default());
        match &outcome {
            Some(outcome) => self.charge(outcome),
            None => _ = self.rewriting.spend(self.latest),
        }
        outcome
    }

    /// Removes a conflict that no declaration settles, so that others can show.
    ///
    /// One of its alternatives gets brackets of its own around each symbol. Without the brackets, each derivation of
    /// the copy is then still one of the grammar as written. It is the one on the side `at_fault`, if that is known.
    pub fn set_aside(&mut self, finding: &Finding, at_fault: Option<usize>) -> Option<Outcome> {
        let [first, second] = finding.key();
        let blamed = at_fault.and_then(|side| finding.trees[side].alternative(finding.forks[side]));
        let id =
            [blamed, second, first].into_iter().flatten().find(|id| !self.aside.contains(id) && self.can_rewrite())?;
        self.aside.push(id);
        let open = self.new_bracket();
        self.inherit(open, id);
        let production = &mut self.lowered.productions[id];
        let (old, mut symbols) = (std::mem::take(&mut production.symbols), vec![Symbol::Terminal(open)]);
        let (mut plan, mut steps) = (vec![PlanStep::Child(0)], Vec::new());
        for symbol in old {
            let start = symbols.len();
            symbols.push(symbol);
            symbols
                .extend((symbol != Symbol::Terminal(TerminalId::EOF)).then_some(Symbol::Terminal(self.first_bracket)));
            steps.push(start..symbols.len());
        }
        for &step in &production.plan {
            match step {
                PlanStep::Child(at) => plan.extend(steps[at].clone().map(PlanStep::Child)),
                PlanStep::Act(..) => plan.push(step),
            }
        }
        (production.sites, production.plan) = (vec![production.site; symbols.len()], plan);
        production.symbols = symbols;
        self.rewrite()
    }

    /// Declares for `bracket` what is declared for the terminals that began the alternative which it now opens.
    fn inherit(&mut self, bracket: TerminalId, id: ProductionId) {
        let grammar = base::Grammar::new(&self.lowered, true);
        let mut productions = grammar.rules.iter().flat_map(|rule| &rule.productions);
        let Some(production) = productions.find(|production| production.origin == Some(id)) else { return };
        let first = Sets::new(&grammar).first_of(&production.symbols);
        let levels = self.written.levels.iter_mut().map(|level| &mut level.terminals);
        for declared in levels.chain([&mut self.written.greedy]) {
            let site = declared.iter().find(|(terminal, _)| first.contains(*terminal)).map(|&(_, site)| site);
            declared.extend(site.map(|site| (bracket, site)));
        }
    }

    fn new_bracket(&mut self) -> TerminalId {
        self.written.terminals.push(self.written.terminals[TerminalId::EOF].clone())
    }

    fn charge(&mut self, outcome: &Outcome) {
        self.latest = outcome.work + WORK_PER_SYMBOL * size(outcome);
        self.rewriting.spend(self.latest);
    }
}

/// How many symbols the base grammar has.
fn size(outcome: &Outcome) -> usize {
    outcome.base.rules.iter().flat_map(|rule| &rule.productions).map(|production| production.symbols.len()).sum()
}
