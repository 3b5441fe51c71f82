//! Finds the operator alternatives of a rule, and the level of each.
//!
//! An alternative may begin or end with its own rule through a group or another rule, and its operator may be a rule of
//! several levels. Those are replaced by their alternatives until each production has one form and one level.

use super::base::{Grammar, Production, RuleId, Sets, Symbol, edge, rules_in};
use super::declarations::{Declarations, Position};
use crate::graph::Components;
use crate::index::Id;
use crate::lean::Gather;
use crate::lowered;
use crate::terminal_set::TerminalSet;

/// How many productions the replacing may add to one rule.
const MOST_ADDED: usize = 512;

/// The position of a level among those declared. One past the last is tighter than all.
pub type Level = usize;

/// Where an alternative has its own rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Atom,
    Prefix,
    Infix,
    Postfix,
}

/// An alternative of a rule that has operators.
pub struct Operator {
    pub production: Production,
    pub form: Form,
    /// The terminals that can begin it, after the left operand if there is one.
    pub terminals: TerminalSet,
    pub level: Option<Level>,
}

pub struct Finder<'g> {
    grammar: &'g Grammar,
    lowered: &'g lowered::Grammar,
    declared: &'g Declarations<'g>,
    sets: Sets,
    /// The groups of rules that can end each other.
    right: Components<RuleId>,
}

impl<'g> Finder<'g> {
    pub fn new(grammar: &'g Grammar, lowered: &'g lowered::Grammar, declared: &'g Declarations<'g>) -> Self {
        let sets = Sets::new(grammar);
        let ends = |production: &'g Production| rules_in(edge(&sets.nullable, production.symbols.iter().rev()));
        let right = Components::new(&grammar.rules.map(|rule| rule.productions.iter().flat_map(ends).into_vec()));
        Finder { grammar, lowered, declared, sets, right }
    }

    /// The alternatives of `rule`, if some level could settle a choice among them.
    pub fn operators(&self, rule: RuleId) -> Option<Vec<Operator>> {
        let productions = &self.grammar.rules[rule].productions;
        let recurs = |production: &Production| {
            let ends = [(first_read(production, 0), &self.sets.left), (last_read(production), &self.right)];
            ends.map(|(at, side)| rule_at(production, at).is_some_and(|end| side.together(end, rule)))
        };
        let sides: Vec<[bool; 2]> = productions.iter().map(recurs).into_vec();
        let may_recur_right = self.right.members[self.right.of[rule]].len() > 1
            || productions.iter().any(|production| rules_in(&production.symbols).any(|used| used == rule));
        if !may_recur_right || !sides.iter().any(|[left, _]| *left) || sides.iter().all(|sides| *sides == [true, true])
        {
            return None;
        }
        let productions = self.replace(productions, &|production| self.hidden_end(rule, production));
        let infix = productions.iter().filter(|production| form(rule, production) == Form::Infix);
        let infix: TerminalSet =
            infix.flat_map(|production| self.terminals(rule, production).iter().into_vec()).collect();
        let levels = |production: &Production| self.levels(rule, production, &infix);
        let mixed = |production: &Production| {
            let at = operator_start(rule, production).and_then(|from| first_read(production, from));
            at.filter(|_| levels(production).len() > 1 && rule_at(production, at) != Some(rule))
        };
        let following = productions.iter().filter(|it| matches!(form(rule, it), Form::Infix | Form::Postfix));
        let has_greedy = following.map(|it| self.terminals(rule, it)).any(|it| it.meets(&self.declared.greedy));
        let operator = |production: Production| {
            let level = if let [level] = levels(&production)[..] { level } else { None };
            // Where an operator is `greedy`, that already lets the operand take it.
            let level = level.or_else(|| self.level_before_operand(rule, &production).filter(|_| !has_greedy));
            Operator { form: form(rule, &production), terminals: self.terminals(rule, &production), level, production }
        };
        let operators = self.replace(&productions, &mixed).into_iter().map(operator).into_vec();
        let has = |forms: [Form; 2]| operators.iter().any(|operator| forms.contains(&operator.form));
        let clashes = has([Form::Infix, Form::Postfix]) && has([Form::Infix, Form::Prefix]);
        (clashes && operators.iter().any(|operator| operator.level.is_some())).then_some(operators)
    }

    /// The position of a rule at either end of `production` that may hide a use of `rule` there.
    fn hidden_end(&self, rule: RuleId, production: &Production) -> Option<usize> {
        let (first, last) = (first_read(production, 0), last_read(production));
        let repeats = |inner: RuleId| {
            self.grammar.rules[inner].productions.iter().any(|own| rule_at(own, first_read(own, 0)) == Some(inner))
        };
        let other = |at| rule_at(production, at).filter(|&inner| inner != rule && !repeats(inner));
        let after_operand = || {
            production.symbols[..last.unwrap_or(0)].iter().rfind(|symbol| symbol.reads()) == Some(&Symbol::Rule(rule))
        };
        let at_left = first.filter(|_| other(first).is_some_and(|inner| self.sets.left.together(inner, rule)));
        at_left.or(last.filter(|_| {
            other(last)
                .is_some_and(|inner| self.right.together(inner, rule) || (self.sets.nullable[inner] && after_operand()))
        }))
    }

    /// Replaces the rule that `pick` names in a production by each of its alternatives, as often as it names a new one.
    fn replace(&self, productions: &[Production], pick: &dyn Fn(&Production) -> Option<usize>) -> Vec<Production> {
        let mut pending = productions.iter().rev().map(|production| (production.clone(), Vec::new())).into_vec();
        let (mut done, mut added) = (Vec::new(), 0);
        while let Some((production, mut replaced)) = pending.pop() {
            let at = pick(&production);
            let Some((at, inner)) = at.zip(rule_at(&production, at)).filter(|(_, inner)| !replaced.contains(inner))
            else {
                done.push(production);
                continue;
            };
            replaced.push(inner);
            for alternative in self.grammar.rules[inner].productions.iter().rev() {
                let symbols = [&production.symbols[..at], &alternative.symbols, &production.symbols[at + 1..]].concat();
                let is_all_of_it = first_read(&production, 0) == last_read(&production);
                pending.push((
                    Production { symbols, origin: if is_all_of_it { alternative.origin } else { production.origin } },
                    replaced.clone(),
                ));
                added += 1;
            }
            if added > MOST_ADDED {
                return productions.to_vec();
            }
        }
        done
    }

    fn terminals(&self, rule: RuleId, production: &Production) -> TerminalSet {
        operator_start(rule, production).map(|from| self.sets.first_of(&production.symbols[from..])).unwrap_or_default()
    }

    /// The level that `#[level]` gives an operator, or else the different levels of the terminals that can begin it.
    fn levels(&self, rule: RuleId, production: &Production, infix: &TerminalSet) -> Vec<Option<Level>> {
        let position = match form(rule, production) {
            Form::Atom => return Vec::new(),
            Form::Prefix => Position::Prefix,
            Form::Infix => Position::Infix,
            Form::Postfix => Position::Postfix,
        };
        if let Some(cited) = production.origin.and_then(|origin| self.lowered.productions[origin].level) {
            return vec![Some(cited.index())];
        }
        let level = |terminal| self.declared.level(terminal, position, infix.contains(terminal)).map(Id::index);
        let mut levels = self.terminals(rule, production).iter().map(level).into_vec();
        levels.dedup();
        levels
    }

    /// The level of the terminal before the operand of a prefix form such as `Place "+=" E`.
    fn level_before_operand(&self, rule: RuleId, production: &Production) -> Option<Level> {
        if form(rule, production) != Form::Prefix {
            return None;
        }
        let [_, .., before, _] = production.symbols.iter().filter(|symbol| symbol.reads()).into_vec()[..] else {
            return None;
        };
        self.declared.any_level(before.terminal()?, Position::Infix).map(Id::index)
    }
}

fn form(rule: RuleId, production: &Production) -> Form {
    let last = last_read(production);
    let ends = rule_at(production, last) == Some(rule) && last != first_read(production, 0);
    match (production.symbols.first() == Some(&Symbol::Rule(rule)), ends) {
        (true, true) => Form::Infix,
        (true, false) => Form::Postfix,
        (false, true) if rule_at(production, first_read(production, 0)) != Some(rule) => Form::Prefix,
        (false, _) => Form::Atom,
    }
}

fn operator_start(rule: RuleId, production: &Production) -> Option<usize> {
    match form(rule, production) {
        Form::Atom => None,
        Form::Prefix => Some(0),
        Form::Infix | Form::Postfix => Some(1),
    }
}

fn first_read(production: &Production, from: usize) -> Option<usize> {
    (from..production.symbols.len()).find(|&at| production.symbols[at].reads())
}

pub fn last_read(production: &Production) -> Option<usize> {
    production.symbols.iter().rposition(|symbol| symbol.reads())
}

pub fn rule_at(production: &Production, at: Option<usize>) -> Option<RuleId> {
    rules_in(production.symbols.get(at?)).next()
}
