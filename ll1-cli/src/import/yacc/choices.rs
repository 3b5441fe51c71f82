//! The places where one token of lookahead leaves yacc a choice, and what yacc does there.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap, HashSet};

use ll1_compiler::diagnostic::Diagnostics;
use ll1_compiler::index::{Id, IndexVec};
use ll1_compiler::lowered;
use ll1_compiler::rewrite::{self, Unsettled};
use ll1_compiler::written::TerminalId;

use super::grammar::{Grammar, ProductionId, RuleId, Symbol};
use super::syntax::Associativity;

/// In front of `token`, several alternatives can end, or one can end and another can read it.
pub struct Choice {
    pub token: TerminalId,
    /// In the order written.
    pub ending: Vec<ProductionId>,
    pub reading: Vec<ProductionId>,
}

/// What happens at a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Read,
    End(ProductionId),
    /// This alternative and the token have one `%nonassoc` level.
    Refuse(ProductionId),
}

impl Choice {
    /// Levels first remove what they decide against, one alternative after the other. Of the rest, reading wins, and
    /// then the first alternative.
    pub fn verdict(&self, grammar: &Grammar) -> Verdict {
        let (mut can_read, mut first) = (!self.reading.is_empty(), None);
        for &production in &self.ending {
            match verdict_of_levels(grammar, production, self.token).filter(|_| can_read) {
                Some(Verdict::Read) => continue,
                Some(Verdict::End(_)) => can_read = false,
                Some(refusal) => return refusal,
                None => {}
            }
            first.get_or_insert(production);
        }
        first.filter(|_| !can_read).map_or(Verdict::Read, Verdict::End)
    }
}

/// What the levels of an alternative and a token say, if both have one.
pub fn verdict_of_levels(grammar: &Grammar, production: ProductionId, token: TerminalId) -> Option<Verdict> {
    let tokens = &grammar.tokens;
    let (ending, reading) = (tokens.all[grammar.productions[production].level_token?].level?, tokens.all[token].level?);
    Some(match (ending.cmp(&reading), tokens.levels[reading]) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Verdict::End(production),
        (Ordering::Equal, Associativity::Nonassoc) => Verdict::Refuse(production),
        _ => Verdict::Read,
    })
}

/// All the choices of a grammar.
pub fn choices(grammar: &Grammar) -> Vec<Choice> {
    unsettled(grammar, &HashSet::new())
}

/// The tokens in front of which one of `productions` can end, at some place, with nothing else to choose.
pub fn free_endings(grammar: &Grammar, productions: &HashSet<ProductionId>) -> HashSet<(ProductionId, TerminalId)> {
    if productions.is_empty() {
        return HashSet::new();
    }
    // An alternative that is written twice is in a choice wherever it ends.
    let is_free = |choice: &Choice| choice.ending.len() == 1 && choice.reading.is_empty();
    unsettled(grammar, productions).into_iter().filter(is_free).map(|choice| (choice.ending[0], choice.token)).collect()
}

/// Asks the compiler about the bare rules, in which each name is a number.
fn unsettled(grammar: &Grammar, doubled: &HashSet<ProductionId>) -> Vec<Choice> {
    let mut by_rule: IndexVec<RuleId, Vec<ProductionId>> = grammar.rules.map(|_| Vec::new());
    for (id, production) in grammar.usable() {
        by_rule[production.rule].extend(std::iter::repeat_n(id, if doubled.contains(&id) { 2 } else { 1 }));
    }
    let others = by_rule.ids().filter(|&rule| rule != grammar.starts[0] && !by_rule[rule].is_empty());
    let order: Vec<RuleId> = [grammar.starts[0]].into_iter().chain(others).collect();
    let spell = |symbol: &Symbol| match *symbol {
        Symbol::Token(TerminalId::EOF) | Symbol::Error => "EOF ".to_owned(),
        Symbol::Token(token) => format!("\"{}\" ", token.index()),
        Symbol::Rule(rule) => format!("r{} ", rule.index()),
    };
    let rule_text = |rule: &RuleId| {
        let body = |&id: &ProductionId| grammar.productions[id].symbols.iter().map(spell).collect::<String>();
        let visibility = if grammar.starts[1..].contains(rule) { "pub" } else { "" };
        format!(
            "{visibility} r{} -> {};\n",
            rule.index(),
            by_rule[*rule].iter().map(body).collect::<Vec<_>>().join("| ")
        )
    };
    let tokens = order.iter().map(rule_text).collect::<String>().parse().expect("names and numbers are tokens");
    let mut diagnostics = Diagnostics::default();
    let written = ll1_compiler::notation::read(tokens, &mut diagnostics);
    let lowered = ll1_compiler::lower::lower(&written, &mut diagnostics);
    // The result has the same error, and the user hears of it from there.
    if diagnostics.error_count() > 0 {
        return Vec::new();
    }
    let mut origins: HashMap<&lowered::ProductionId, &ProductionId> = HashMap::new();
    for (rule, lowered_rule) in order.iter().zip(lowered.rules.iter()) {
        origins.extend(lowered_rule.productions.iter().zip(&by_rule[*rule]));
    }
    let originals = |productions: &[lowered::ProductionId]| {
        productions.iter().map(|id| *origins[id]).collect::<BTreeSet<ProductionId>>().into_iter().collect()
    };
    let choice = |found: Unsettled| {
        let number = written.terminals[found.terminal].literal.as_ref().and_then(|number| number.parse().ok());
        let token = number.map_or(TerminalId::EOF, TerminalId::new);
        Choice { token, ending: originals(&found.ending), reading: originals(&found.reading) }
    };
    rewrite::unsettled(&written, &lowered).into_iter().map(choice).collect()
}
