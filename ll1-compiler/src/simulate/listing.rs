//! The rewritten grammar as a program for the runtime's stepper, with an item for every step.

use ll1_runtime::__private::{Choice, Item, Op, Production, Program, Rule, Tag, Terminal};

use crate::index::Id;
use crate::rewritten::{Grammar, ResumeId, RuleId, Step};
use crate::tables::{narrow, op};
use crate::written::TerminalId;

pub struct Listing<'g> {
    grammar: &'g Grammar,
    /// The steps of all productions, with `None` after each.
    steps: Vec<Option<&'g Step>>,
    starts: Vec<Item>,
}

impl<'g> Listing<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (mut steps, mut starts) = (Vec::new(), Vec::new());
        for production in grammar.productions.iter() {
            starts.push(Item(steps.len() as u32));
            steps.extend(production.steps.iter().map(Some).chain([None]));
        }
        Listing { grammar, steps, starts }
    }

    /// The steps from `item` to the end of its production.
    pub fn rest(&self, item: Item) -> impl Iterator<Item = &'g Step> {
        self.steps.get(item.0 as usize..).unwrap_or_default().iter().map_while(|&step| step)
    }
}

impl Program for Listing<'_> {
    /// Nothing here tells reading from passing.
    fn choose(&self, rule: Rule, lookahead: Terminal) -> Choice {
        let rule = &self.grammar.rules[RuleId::new(rule.0.into())];
        let production = rule.select(self.grammar, TerminalId::new(lookahead.0.into()));
        production.map_or(Choice::Error, |production| Choice::Read(Production(narrow(production))))
    }

    fn resume(&self, row: u32, tag: Tag) -> Production {
        let chosen = self.grammar.resumes[ResumeId::new(row as usize)].iter().find(|(own, _)| narrow(*own) == tag.0);
        Production(narrow(chosen.expect("a row has each tag that can rise to it").1))
    }

    fn begin(&self, production: Production) -> Item {
        self.starts[usize::from(production.0)]
    }

    fn op(&self, item: Item) -> Op {
        match self.steps.get(item.0 as usize) {
            Some(Some(step)) => op(step).unwrap_or(Op::Act { number: 0 }),
            Some(None) => Op::Return,
            None => item.unlisted_op(),
        }
    }
}
