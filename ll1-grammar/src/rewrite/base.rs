//! The working form of the grammar: productions in which actions and markers are symbols.

use crate::graph::{self, Components, Derivation, Graph};
use crate::index::{Id, IndexVec, id};
use crate::lean::Gather;
use crate::lowered::{self, ActionId, PlanStep};
use crate::rewritten::Reason;
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

id! {
    /// A rule of the base grammar. The lowered rules come first, in their own order.
    pub struct RuleId;
}

id! {
    /// A run of actions and markers that waits on an agenda.
    pub struct DeferredId;
}

/// A symbol. All but the first three read no input, and count as ε.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A terminal.
    Terminal(TerminalId),
    /// A rule.
    Rule(RuleId),
    /// Matches nothing at all. After a `nonassoc` operator, it makes a second one an error.
    Dead,
    /// An action.
    Act(ActionId),
    /// The end of a lowered production.
    Reduce(lowered::ProductionId),
    /// Opens an agenda.
    Open,
    /// Adds to the newest agenda.
    Defer(DeferredId),
    /// Runs and closes the agenda that was opened for this rule.
    Flush(RuleId),
    /// What comes next is an operator with a level. It yields to an operator loop that is further in.
    Operator,
    /// The end of a whole expression: no level applies across it.
    Boundary,
    /// The end of a rule that was replaced by its alternatives, and that a `greedy` terminal could continue.
    Exit,
    /// A symbol that has been read ahead of the actions before it.
    Taken {
        /// The rule, unless it was a terminal.
        rule: Option<RuleId>,
        /// Whether the token before it is held for those actions.
        held: bool,
    },
}

impl Symbol {
    /// Whether it stands for input.
    pub fn reads(self) -> bool {
        matches!(self, Symbol::Terminal(_) | Symbol::Rule(_) | Symbol::Dead)
    }

    /// The terminal that it is, if it is one.
    pub fn terminal(self) -> Option<TerminalId> {
        if let Symbol::Terminal(terminal) = self { Some(terminal) } else { None }
    }

    /// The rule that it is, if it is one.
    pub fn rule(self) -> Option<RuleId> {
        if let Symbol::Rule(rule) = self { Some(rule) } else { None }
    }

    /// Whether it only bears on the next choice, and does nothing at run time.
    pub fn only_steers(self) -> bool {
        matches!(self, Symbol::Operator | Symbol::Boundary | Symbol::Exit)
    }
}

/// How a rule came to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It matches what its origin does.
    Lowered,
    /// It matches an entry rule and then `EOF`.
    Entry,
    /// It matches some of what its origin does: the atoms, or the expressions with no loose operator.
    Operand,
    /// It matches the operators and right operands that continue an expression.
    Operators,
    /// It matches the rest of a left-recursive rule.
    Tail,
}

/// A rule.
#[derive(Clone, Debug)]
pub struct Rule {
    /// How it came to be.
    pub kind: Kind,
    /// The lowered rule that it is, or is part of.
    pub origin: lowered::RuleId,
    /// Its alternatives.
    pub productions: Vec<Production>,
    /// A twin that leaves the actions after its right recursion on an agenda.
    pub agenda_twin: Option<RuleId>,
    /// Whether it is such a twin.
    pub uses_agenda: bool,
    /// Why factoring is not even tried on it.
    pub must_ascend: Option<Reason>,
}

/// An alternative.
#[derive(Clone, Debug)]
pub struct Production {
    /// Its symbols.
    pub symbols: Vec<Symbol>,
    /// The lowered production that it is, or is part of.
    pub origin: Option<lowered::ProductionId>,
}

/// A grammar in the working form.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// The rules.
    pub rules: IndexVec<RuleId, Rule>,
    /// A rule of [`Kind::Entry`] for each entry.
    pub entries: Vec<RuleId>,
    /// What each [`Symbol::Defer`] defers.
    pub deferred: IndexVec<DeferredId, Vec<Symbol>>,
}

impl Grammar {
    /// The lowered grammar as it stands. If it is `deferred`, its actions play no part in parsing.
    pub fn new(lowered: &lowered::Grammar, deferred: bool) -> Grammar {
        let production = |&id: &lowered::ProductionId| {
            let production = &lowered.productions[id];
            let read = |symbol: &lowered::Symbol| match *symbol {
                lowered::Symbol::Terminal(terminal) => Symbol::Terminal(terminal),
                lowered::Symbol::Rule(rule) => Symbol::Rule(RuleId::new(rule.index())),
            };
            let step = |step: &PlanStep| match *step {
                PlanStep::Child(at) => read(&production.symbols[at]),
                PlanStep::Act(action, _) => Symbol::Act(action),
            };
            let mut symbols: Vec<_> = if deferred {
                production.symbols.iter().map(read).into_vec()
            } else {
                production.plan.iter().map(step).into_vec()
            };
            symbols.push(Symbol::Reduce(id));
            Production { symbols, origin: Some(id) }
        };
        let mut grammar = Grammar::default();
        for (origin, rule) in lowered.rules.entries() {
            grammar.add(Kind::Lowered, origin, rule.productions.iter().map(production).into_vec());
        }
        for &origin in &lowered.entries {
            let symbols = vec![Symbol::Rule(RuleId::new(origin.index())), Symbol::Terminal(TerminalId::EOF)];
            let entry = grammar.add(Kind::Entry, origin, vec![Production { symbols, origin: None }]);
            grammar.entries.push(entry);
        }
        grammar
    }

    /// Adds a rule.
    pub fn add(&mut self, kind: Kind, origin: lowered::RuleId, productions: Vec<Production>) -> RuleId {
        self.rules.push(Rule { kind, origin, productions, agenda_twin: None, uses_agenda: false, must_ascend: None })
    }

    /// For each rule, all the rules that it uses.
    pub fn calls(&self) -> Graph<RuleId> {
        self.rules.map(|rule| rule.productions.iter().flat_map(|production| rules_in(&production.symbols)).into_vec())
    }
}

/// The rules among `symbols`.
pub fn rules_in<'a>(symbols: impl IntoIterator<Item = &'a Symbol>) -> impl Iterator<Item = RuleId> {
    symbols.into_iter().filter_map(|symbol| symbol.rule())
}

/// Nullable and FIRST, with actions as ε.
pub struct Sets {
    /// Whether each rule can match nothing.
    pub nullable: IndexVec<RuleId, bool>,
    /// The terminals that can begin each rule.
    pub first: IndexVec<RuleId, TerminalSet>,
    /// The groups of rules that can begin each other. A rule comes after all those that can begin it.
    pub left: Components<RuleId>,
}

impl Sets {
    /// Computes the sets of `grammar`.
    pub fn new(grammar: &Grammar) -> Sets {
        let mut derivations = Vec::new();
        for (node, rule) in grammar.rules.entries() {
            let only_rules = |production: &&Production| {
                !production.symbols.iter().any(|symbol| matches!(symbol, Symbol::Terminal(_) | Symbol::Dead))
            };
            let derivation =
                |production: &Production| Derivation { node, cost: 0, parts: rules_in(&production.symbols).into_vec() };
            derivations.extend(rule.productions.iter().filter(only_rules).map(derivation));
        }
        let nullable = graph::cheapest(grammar.rules.len(), &derivations).map(Option::is_some);
        let (mut first, mut left) = (grammar.rules.map(|_| TerminalSet::default()), grammar.rules.map(|_| Vec::new()));
        for (id, rule) in grammar.rules.entries() {
            for production in &rule.productions {
                for symbol in edge(&nullable, production.symbols.iter()) {
                    match *symbol {
                        Symbol::Terminal(terminal) => first[id].insert(terminal),
                        Symbol::Rule(rule) => left[id].push(rule),
                        _ => {}
                    }
                }
            }
        }
        graph::close_sets(&left, &mut first);
        Sets { nullable, first, left: Components::new(&left) }
    }

    /// The terminals that can begin `symbols`.
    pub fn first_of(&self, symbols: &[Symbol]) -> TerminalSet {
        let mut first = TerminalSet::default();
        for symbol in edge(&self.nullable, symbols.iter()) {
            match *symbol {
                Symbol::Terminal(terminal) => first.insert(terminal),
                Symbol::Rule(rule) => _ = first.add(&self.first[rule]),
                _ => {}
            }
        }
        first
    }
}

/// The `symbols` up to and including the first that cannot match nothing.
pub fn edge<'a>(
    nullable: &IndexVec<RuleId, bool>,
    symbols: impl Iterator<Item = &'a Symbol>,
) -> impl Iterator<Item = &'a Symbol> {
    let mut open = true;
    symbols.take_while(move |symbol| {
        let passes = if let Symbol::Rule(rule) = symbol { nullable[*rule] } else { !symbol.reads() };
        std::mem::replace(&mut open, passes)
    })
}
