//! Gives each rule that has operators an operand rule and an operator loop for each level in use.
//!
//! An operand at level `k` is an atom, or a prefix operator and its operand, followed by the loop of all the operators
//! at `k` or tighter. Where two loops could take an operator the inner one does, which [`Symbol::Operator`] permits. An
//! operator with no level gets no such mark, so its ambiguity stays in the grammar and is reported.

use std::collections::HashMap;

use super::base::{Grammar, Kind, Production, RuleId, Symbol};
use super::declarations::{Declarations, Used};
use super::operators::{Finder, Form, Level, Operator, last_read};
use crate::diagnostic::Diagnostics;
use crate::index::Id;
use crate::lean::Gather;
use crate::lowered;
use crate::rewritten::Reason;
use crate::terminal_set::TerminalSet;
use crate::written::{self, Fixity, LevelId};

/// Rewrites the rules that levels apply to, and gives the declarations that they use.
pub fn apply(
    grammar: &mut Grammar,
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    declared: &Declarations,
    diagnostics: &mut Diagnostics,
) -> Used {
    let mut used = Used::default();
    if !declared.has_levels() {
        return used;
    }
    let finder = Finder::new(grammar, lowered, declared);
    let own_rules =
        grammar.rules.entries().filter(|(_, rule)| rule.kind == Kind::Lowered && !lowered.rules[rule.origin].is_group);
    let found = own_rules.filter_map(|(id, _)| Some((id, finder.operators(id)?))).into_vec();
    for (rule, mut operators) in found {
        refuse_two_levels(&operators, written, lowered, diagnostics);
        if has_two_levels(&operators) {
            grammar.rules[rule].must_ascend = Some(Reason::Declared);
            continue;
        }
        operators.iter().for_each(|operator| note_use(operator, lowered, &mut used));
        let origin = grammar.rules[rule].origin;
        let atoms = operators.extract_if(.., |operator| operator.level.is_none() && !continues(operator));
        let atoms = grammar.add(Kind::Operand, origin, atoms.map(|atom| atom.production).into_vec());
        let mut builder = Builder {
            grammar,
            lowered,
            levels: &written.levels,
            rule,
            atoms,
            operators: &operators,
            made: HashMap::new(),
            pending: Vec::new(),
        };
        let whole = builder.part(Part::Operand(0));
        while let Some((part, id)) = builder.pending.pop() {
            builder.grammar.rules[id].productions = builder.productions(part);
        }
        grammar.rules[rule].productions = vec![Production { symbols: vec![whole, Symbol::Boundary], origin: None }];
    }
    used
}

fn cites_level(operator: &Operator, lowered: &lowered::Grammar) -> bool {
    operator.production.origin.is_some_and(|origin| lowered.productions[origin].level.is_some())
}

fn note_use(operator: &Operator, lowered: &lowered::Grammar, used: &mut Used) {
    let Some(level) = operator.level.map(LevelId::new) else { return };
    if cites_level(operator, lowered) {
        return used.cited.extend(operator.production.origin);
    }
    let before_operand = operator.production.symbols.iter().rev().find_map(|symbol| symbol.terminal());
    let terminals = operator.terminals.iter().chain(before_operand.filter(|_| operator.form == Form::Prefix));
    used.levels.extend(terminals.map(|terminal| (level, terminal)));
}

/// Whether two operators that follow an operand begin alike and differ in level. A loop cannot tell them apart.
fn has_two_levels(operators: &[Operator]) -> bool {
    let mut seen: Vec<(Level, TerminalSet)> = Vec::new();
    for (level, operator) in operators.iter().filter(|it| continues(it)).filter_map(|it| Some((it.level?, it))) {
        if seen.iter().any(|(other, terminals)| *other != level && terminals.meets(&operator.terminals)) {
            return true;
        }
        match seen.iter_mut().find(|(other, _)| *other == level) {
            Some((_, terminals)) => _ = terminals.add(&operator.terminals),
            None => seen.push((level, operator.terminals.clone())),
        }
    }
    false
}

/// Whether it has a left operand.
fn continues(operator: &Operator) -> bool {
    matches!(operator.form, Form::Infix | Form::Postfix)
}

/// The parser must know how tightly an operator binds when it sees the operator's first terminal.
fn refuse_two_levels(
    operators: &[Operator],
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    diagnostics: &mut Diagnostics,
) {
    let following = operators
        .iter()
        .filter(|operator| continues(operator) && !cites_level(operator, lowered))
        .filter_map(|operator| Some((operator.level?, &operator.terminals)))
        .into_vec();
    for (level, declared) in written.levels.iter().enumerate().filter(|(_, level)| level.fixity == Fixity::Postfix) {
        for &(terminal, site) in &declared.terminals {
            let levels = following
                .iter()
                .filter(|(_, terminals)| terminals.contains(terminal))
                .map(|&(level, _)| level)
                .into_vec();
            if levels.contains(&level) && levels.iter().any(|&other| other != level) {
                let name = &written.terminals[terminal].name;
                let message = format!(
                    "{name} has two levels after an operand: as a postfix operator, and between two operands\n\
                     help: remove it from this `postfix`, so that its other level serves both"
                );
                diagnostics.error(site, message);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    /// An expression whose operators are at this level or tighter.
    Operand(Level),
    /// Operators from one level up, except that those of another, `nonassoc` level are errors.
    Loop(Level, Option<Level>),
}

struct Builder<'a> {
    grammar: &'a mut Grammar,
    lowered: &'a lowered::Grammar,
    levels: &'a [written::Level],
    rule: RuleId,
    atoms: RuleId,
    operators: &'a [Operator],
    made: HashMap<Part, RuleId>,
    pending: Vec<(Part, RuleId)>,
}

impl Builder<'_> {
    fn part(&mut self, part: Part) -> Symbol {
        let (part, kind) = match part {
            Part::Operand(level) => (Part::Operand(self.in_use(level)), Kind::Operand),
            Part::Loop(level, refused) => (Part::Loop(self.in_use(level), refused), Kind::Operators),
        };
        Symbol::Rule(*self.made.entry(part).or_insert_with(|| {
            let id = self.grammar.add(kind, self.grammar.rules[self.rule].origin, Vec::new());
            self.pending.push((part, id));
            id
        }))
    }

    /// The loosest level from `level` up that a loop has an operator at. Levels with the same answer share their rules.
    fn in_use(&self, level: Level) -> Level {
        let used = self.operators.iter().filter(|operator| continues(operator)).filter_map(|operator| operator.level);
        used.filter(|&used| used >= level).min().unwrap_or(self.levels.len())
    }

    fn productions(&mut self, part: Part) -> Vec<Production> {
        let (operators, mut productions) = (self.operators, Vec::new());
        match part {
            Part::Operand(floor) => {
                productions.push(Production {
                    symbols: vec![Symbol::Rule(self.atoms), self.part(Part::Loop(floor, None))],
                    origin: None,
                });
                productions.extend(
                    operators.iter().filter(|operator| !continues(operator)).map(|prefix| self.apply(prefix, floor)),
                );
            }
            Part::Loop(floor, refused) => {
                for operator in operators
                    .iter()
                    .filter(|operator| continues(operator) && operator.level.is_none_or(|level| level >= floor))
                {
                    if refused.is_some() && operator.level == refused {
                        let refusal = |terminal| vec![Symbol::Operator, Symbol::Terminal(terminal), Symbol::Dead];
                        productions.extend(
                            operator
                                .terminals
                                .iter()
                                .map(|terminal| Production { symbols: refusal(terminal), origin: None }),
                        );
                    } else {
                        productions.push(self.apply(operator, floor));
                    }
                }
                productions.push(Production { symbols: Vec::new(), origin: None });
            }
        }
        productions
    }

    /// An operator's production without its left operand, followed by the loop from `floor` up.
    fn apply(&mut self, operator: &Operator, floor: Level) -> Production {
        let mut symbols = operator.production.symbols.clone();
        for (at, level) in self.right_operands(operator) {
            symbols[at] = self.part(Part::Operand(level));
        }
        if continues(operator) {
            symbols.splice(..1, operator.level.map(|_| Symbol::Operator));
        }
        let all_levelled = self.operators.iter().all(|operator| operator.level.is_some());
        let operand_takes_all =
            self.operand_level(operator).is_some_and(|level| all_levelled && self.in_use(level) <= floor);
        if !operand_takes_all {
            let can_chain =
                operator.form == Form::Infix || (operator.form == Form::Prefix && cites_level(operator, self.lowered));
            let refused = operator.level.filter(|&level| can_chain && self.levels[level].fixity == Fixity::Nonassoc);
            symbols.push(self.part(Part::Loop(floor, refused)));
        }
        Production { symbols, origin: operator.production.origin }
    }

    /// The loosest level that may stand in an operator's right operand.
    fn operand_level(&self, operator: &Operator) -> Option<Level> {
        let level = operator.level.filter(|_| operator.form != Form::Postfix)?;
        Some(if self.levels[level].fixity == Fixity::Right { level } else { level + 1 })
    }

    /// The positions in `operator` of right operands, with their levels: its own, and those of operators that it
    /// begins with, as `if E then E else E` does with `if E then E`. The parser cannot know which of the two it is in.
    fn right_operands(&self, operator: &Operator) -> Vec<(usize, Level)> {
        let symbols = &operator.production.symbols;
        let reads = (0..symbols.len()).filter(|&at| symbols[at].reads()).into_vec();
        let shared = |other: &Operator| {
            let theirs = other.production.symbols[..=last_read(&other.production)?]
                .iter()
                .filter(|symbol| symbol.reads())
                .into_vec();
            let begins =
                reads.len() >= theirs.len() && reads.iter().zip(&theirs).all(|(&at, &theirs)| symbols[at] == *theirs);
            Some((*reads.get(theirs.len() - 1).filter(|_| begins)?, self.operand_level(other)?))
        };
        self.operators.iter().filter(|other| other.terminals.meets(&operator.terminals)).filter_map(shared).into_vec()
    }
}
