//! What can begin, follow and continue each rule and item of the plain grammar, with its `$not`s taken into account.

use super::plain::{Alternative, AlternativeId, Grammar, Item};
use crate::graph::{Components, Graph, close_sets, reachable};
use crate::index::{Id, IndexVec};
use crate::lean::Gather;
use crate::rewrite::base::{RuleId, Symbol, rules_in};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// How a rule, or the rest of an alternative, can begin.
#[derive(Clone, Default)]
pub struct Start {
    /// The terminals that it can read first.
    pub reads: TerminalSet,
    /// The terminals in front of which it can match nothing.
    pub passes: TerminalSet,
}

impl Start {
    /// The terminals at which it can be, when one of `follow` comes after it.
    pub fn before(&self, follow: &TerminalSet) -> TerminalSet {
        let mut terminals = self.passes.and(follow);
        terminals.add(&self.reads);
        terminals
    }

    pub fn is_nullable(&self) -> bool {
        !self.passes.is_empty()
    }
}

pub struct Facts {
    /// All the terminals.
    pub all: TerminalSet,
    pub rules: IndexVec<RuleId, Start>,
    items: IndexVec<AlternativeId, Vec<Start>>,
    pub follow: IndexVec<RuleId, TerminalSet>,
    /// The terminals with which a match of each rule can become the front of a longer one, by left recursion.
    pub loops: IndexVec<RuleId, TerminalSet>,
    /// The groups of rules that can begin each other. A rule comes after all those that can begin it.
    pub left: Components<RuleId>,
    /// For each rule, the rules that can end with it.
    pub ends: Graph<RuleId>,
    /// The groups of rules that can end each other.
    pub right: Components<RuleId>,
}

impl Facts {
    pub fn new(grammar: &Grammar, all: &TerminalSet) -> Facts {
        let (mut rules, mut items) =
            (grammar.rules.map(|_| Start::default()), grammar.alternatives.map(|_| Vec::new()));
        let uses = grammar.uses();
        for members in Components::new(&uses).members {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for &rule in members.iter().rev() {
                    for &id in &grammar.rules[rule] {
                        let start = front(&grammar.alternatives[id], &rules, all);
                        grew |= rules[rule].reads.add(&start.reads) | rules[rule].passes.add(&start.passes);
                    }
                }
            }
        }
        for (id, alternative) in grammar.alternatives.entries() {
            items[id] = starts(alternative, alternative.symbols.len(), &rules, all);
        }
        let (mut follow, mut loops) = (uses.map(|_| TerminalSet::default()), uses.map(|_| TerminalSet::default()));
        let (mut begins, mut ends) = (uses.map(|_| Vec::new()), uses.map(|_| Vec::new()));
        let mut ever_uses = uses.map(|_| Vec::new());
        grammar.ever_used().for_each(|(_, own)| ever_uses[own.rule].extend(rules_in(&own.symbols)));
        let live = reachable(&ever_uses, grammar.entries.iter().copied());
        grammar.entries.iter().for_each(|&entry| follow[entry].insert(TerminalId::EOF));
        for (id, alternative) in grammar.ever_used().filter(|(_, alternative)| live[alternative.rule]) {
            let mut is_front = true;
            for (at, symbol) in alternative.symbols.iter().enumerate() {
                if let Symbol::Rule(used) = *symbol {
                    follow[used].add(&items[id][at + 1].reads);
                    ends[used].extend(items[id][at + 1].is_nullable().then_some(alternative.rule));
                    begins[alternative.rule].extend(is_front.then_some(used));
                }
                is_front &= symbol.rule().is_some_and(|used| rules[used].is_nullable());
            }
        }
        close_sets(&ends, &mut follow);
        let (left, mut becomes) = (Components::new(&begins), uses.map(|_| Vec::new()));
        for (id, alternative) in grammar.in_use() {
            if let Some(corner) = alternative.rule_at(0).filter(|&corner| left.together(corner, alternative.rule)) {
                loops[corner].add(&items[id][1].reads);
                becomes[corner].extend(items[id][1].is_nullable().then_some(alternative.rule));
            }
        }
        close_sets(&becomes, &mut loops);
        Facts { all: all.clone(), rules, items, follow, loops, left, right: Components::new(&ends), ends }
    }

    /// Whether `alternative` was there when the facts were found.
    pub fn knows(&self, alternative: AlternativeId) -> bool {
        alternative.index() < self.items.len()
    }

    /// How the rest of an alternative can begin.
    pub fn at(&self, item: Item) -> &Start {
        &self.items[item.alternative][item.dot]
    }

    /// The terminals that can be next at `item` anywhere in the grammar.
    pub fn reach(&self, grammar: &Grammar, item: Item) -> TerminalSet {
        self.at(item).before(&self.follow[grammar.of(item).rule])
    }

    /// Whether `alternative` begins with its own rule, directly or through others.
    pub fn has_left_operand(&self, alternative: &Alternative) -> bool {
        alternative.rule_at(0).is_some_and(|corner| self.left.together(corner, alternative.rule))
    }

    /// Whether `alternative` ends with its own rule, likewise.
    pub fn has_right_operand(&self, alternative: &Alternative) -> bool {
        alternative.last_rule().is_some_and(|last| self.right.together(last, alternative.rule))
    }
}

impl Grammar {
    /// For each rule, the rules that it uses.
    pub fn uses(&self) -> Graph<RuleId> {
        let used = |&id: &AlternativeId| self.alternatives[id].symbols.iter().filter_map(|symbol| symbol.rule());
        self.rules.map(|alternatives| alternatives.iter().flat_map(used).into_vec())
    }
}

/// How `alternative` can begin. Only the symbols up to the first that must read something matter.
fn front(alternative: &Alternative, rules: &IndexVec<RuleId, Start>, all: &TerminalSet) -> Start {
    let must_read = |symbol: &Symbol| !symbol.rule().is_some_and(|rule| rules[rule].is_nullable());
    let length = alternative.symbols.iter().position(must_read).map_or(alternative.symbols.len(), |at| at + 1);
    starts(alternative, length, rules, all).swap_remove(0)
}

/// How the first `length` symbols of `alternative` can begin, from each gap on.
fn starts(alternative: &Alternative, length: usize, rules: &IndexVec<RuleId, Start>, all: &TerminalSet) -> Vec<Start> {
    let mut starts: Vec<Start> = Vec::new();
    for at in (0..=length).rev() {
        let mut start = match (starts.last(), alternative.symbols.get(at)) {
            (Some(after), Some(&Symbol::Rule(rule))) if rules[rule].is_nullable() => {
                Start { reads: rules[rule].before(&after.reads), passes: rules[rule].passes.and(&after.passes) }
            }
            (Some(_), Some(&Symbol::Rule(rule))) => rules[rule].clone(),
            (Some(_), Some(&Symbol::Terminal(terminal))) => {
                Start { reads: TerminalSet::of(terminal), ..Start::default() }
            }
            _ => Start { passes: all.clone(), ..Start::default() },
        };
        let banned = &alternative.gaps[at].banned;
        if !banned.is_empty() {
            start = Start { reads: start.reads.without(banned), passes: start.passes.without(banned) };
        }
        starts.push(start);
    }
    starts.reverse();
    starts
}
