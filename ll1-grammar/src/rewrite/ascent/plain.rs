//! The grammar that ascent works on: the alternatives as they were lowered, left recursion and all.
//!
//! Only terminals and rules are symbols here. Actions, markers and `$not`s lie in the gaps between them.

use crate::index::{Id, IndexVec, id};
use crate::lean::Gather;
use crate::lowered;
use crate::rewrite::base::{self, RuleId, Symbol};
use crate::terminal_set::TerminalSet;
use crate::written::LevelId;

/// How many symbols writing rules out may add: at least, and for each symbol of the grammar.
const LEAST_ROOM: usize = 200;
const ROOM_PER_SYMBOL: usize = 12;

id! {
    /// An alternative of the plain grammar.
    pub struct AlternativeId;
}

/// A place in an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub alternative: AlternativeId,
    /// How many symbols have been read.
    pub dot: usize,
}

impl Item {
    pub fn start(alternative: AlternativeId) -> Item {
        Item { alternative, dot: 0 }
    }

    pub fn advanced(self) -> Item {
        Item { dot: self.dot + 1, ..self }
    }
}

/// What lies before, between or after the symbols of an alternative.
#[derive(Clone, Default)]
pub struct Gap {
    /// Its actions and markers, in order.
    pub work: Vec<Symbol>,
    /// The terminals that may not come next.
    pub banned: TerminalSet,
}

#[derive(Clone)]
pub struct Alternative {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    /// One more than there are symbols.
    pub gaps: Vec<Gap>,
    /// The lowered production that it is, with some rules perhaps written out. An entry or a call has none.
    pub origin: Option<lowered::ProductionId>,
    /// The production whose `#[level]` it has.
    pub cites: Option<lowered::ProductionId>,
    /// The level at which it ends.
    pub level: Option<LevelId>,
    /// Whether that is the level of its operator, and not of some other terminal in it.
    pub has_operator_level: bool,
    /// The level at which its operator is read, if `#[level]` overrides that of the terminal.
    pub reading_level: Option<LevelId>,
    /// The rank of its `#[prefer]`, or 0.
    pub prefer: u32,
}

impl Alternative {
    fn new(rule: RuleId, production: &base::Production, lowered: &lowered::Grammar) -> Alternative {
        let (mut symbols, mut gaps) = (Vec::new(), vec![Gap::default()]);
        for &symbol in &production.symbols {
            if symbol.reads() {
                symbols.push(symbol);
                gaps.push(Gap::default());
            } else {
                gaps[symbols.len()].work.push(symbol);
            }
        }
        let own = production.origin.map(|origin| &lowered.productions[origin]);
        for guard in own.iter().flat_map(|own| &own.guards) {
            gaps[guard.before].banned.add(&guard.terminals);
        }
        let level = own.and_then(|own| own.level);
        Alternative {
            rule,
            symbols,
            gaps,
            origin: production.origin,
            cites: level.and(production.origin),
            level,
            has_operator_level: false,
            reading_level: level,
            prefer: own.and_then(|own| own.prefer).map_or(0, |(rank, _)| rank),
        }
    }

    /// The rule at position `at`, if a rule stands there.
    pub fn rule_at(&self, at: usize) -> Option<RuleId> {
        self.symbols.get(at).and_then(|symbol| symbol.rule())
    }

    /// The rule that it ends with.
    pub fn last_rule(&self) -> Option<RuleId> {
        self.symbols.last().and_then(|symbol| symbol.rule())
    }
}

#[derive(Clone)]
pub struct Grammar {
    /// The first stand for calls: the one with the index of a rule matches that rule, and belongs to no rule.
    pub alternatives: IndexVec<AlternativeId, Alternative>,
    /// The alternatives of each lowered rule and each entry, by the ids that those have in the base grammar.
    pub rules: IndexVec<RuleId, Vec<AlternativeId>>,
    pub entries: Vec<RuleId>,
    /// The lowered rule that each rule is, or is the entry to.
    pub origins: IndexVec<RuleId, lowered::RuleId>,
    /// How many more symbols writing rules out may add.
    pub room: usize,
}

impl Grammar {
    /// `base` is the lowered grammar before any rewriting.
    pub fn new(base: &base::Grammar, lowered: &lowered::Grammar) -> Grammar {
        let call = |rule| base::Production { symbols: vec![Symbol::Rule(rule)], origin: None };
        let mut alternatives: IndexVec<AlternativeId, _> =
            base.rules.ids().map(|rule| Alternative::new(rule, &call(rule), lowered)).collect();
        let mut rules = IndexVec::default();
        for (id, rule) in base.rules.entries() {
            let own = rule.productions.iter().map(|production| Alternative::new(id, production, lowered));
            rules.push(own.map(|alternative| alternatives.push(alternative)).into_vec());
        }
        let room = LEAST_ROOM + ROOM_PER_SYMBOL * alternatives.iter().map(|own| own.symbols.len()).sum::<usize>();
        Grammar {
            room,
            alternatives,
            rules,
            entries: base.entries.clone(),
            origins: base.rules.map(|rule| rule.origin),
        }
    }

    /// The item at which a call of `rule` begins.
    pub fn call(rule: RuleId) -> Item {
        Item::start(AlternativeId::new(rule.index()))
    }

    pub fn is_call(&self, item: Item) -> bool {
        item.alternative.index() < self.rules.len()
    }

    /// The alternatives of all rules.
    pub fn in_use(&self) -> impl Iterator<Item = (AlternativeId, &Alternative)> {
        self.rules.iter().flatten().map(|&id| (id, &self.alternatives[id]))
    }

    /// Those, and the ones that writing out has replaced: the rules that descend still use them.
    pub fn ever_used(&self) -> impl Iterator<Item = (AlternativeId, &Alternative)> {
        self.alternatives.entries().filter(|(id, _)| id.index() >= self.rules.len())
    }

    pub fn of(&self, item: Item) -> &Alternative {
        &self.alternatives[item.alternative]
    }

    /// The symbol after the dot.
    pub fn next(&self, item: Item) -> Option<Symbol> {
        self.of(item).symbols.get(item.dot).copied()
    }

    pub fn gap(&self, item: Item) -> &Gap {
        &self.of(item).gaps[item.dot]
    }
}
