//! Builds the LR(0) automaton, whose states are called *cores* here because lookaheads may later split them.
//!
//! It differs from the textbook's in two ways. Where one rule alone can read the lookahead and knows where to stop, a
//! core calls that rule and does not take in its items. And where a `$not` stands in the way of some terminals, a core
//! has a *view* for each class of lookaheads, with only the items that the class allows.

use std::cmp::Reverse;

use super::facts::Facts;
use super::plain::{Grammar, Item};
use super::shortest::Shortest;
use crate::index::{Id, IndexVec, Interner, id};
use crate::lean::{Gather, sort_by_key};
use crate::rewrite::base::{RuleId, Symbol};
use crate::terminal_set::TerminalSet;

id! {
    /// A core.
    pub struct CoreId;
}

id! {
    /// A set of lookaheads within one core: that of a kernel item, or that of a rule which is taken in or called.
    pub struct Slot;
}

id! {
    /// An edge of one core.
    pub struct EdgeId;
}

id! {
    /// A view of one core.
    pub struct ViewId;
}

/// How a rule can be called.
#[derive(Clone)]
pub struct Callee {
    /// Whether it is parsed by a part of this automaton, and not by its factored form.
    pub ascends: bool,
    /// It cannot be called where one of these may follow, because it would not know where to stop.
    pub open_end: TerminalSet,
}

/// What limits the calls.
pub struct Calling {
    /// Nothing for a rule that is never called.
    pub rules: IndexVec<RuleId, Option<Callee>>,
    /// No rule is called at these terminals.
    pub never_at: TerminalSet,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Kernel {
    /// The items that the last symbol has advanced, in order. Each has the slot of its position.
    pub items: Vec<Item>,
    /// The one that recovery finishes when it must invent the rest. Finishing these always comes to an end.
    pub way_out: Item,
}

pub struct Core {
    pub kernel: Kernel,
    pub views: IndexVec<ViewId, View>,
    /// A view that has the kernel's way out.
    pub forced_view: ViewId,
    /// In the order of their views and labels.
    pub edges: IndexVec<EdgeId, Edge>,
    /// The lookaheads that each slot has wherever the core stands.
    pub slots: IndexVec<Slot, TerminalSet>,
    /// The lookaheads of the first slot pass to the second, if the rest of the item lets them through.
    pub links: Vec<(Slot, Slot, Item)>,
}

#[derive(Default)]
pub struct View {
    /// The lookaheads that it serves, less those at which it calls a rule.
    pub terminals: TerminalSet,
    /// Its items, with their slots. Those of a rule come after the first item that has the rule next.
    pub items: Vec<(Item, Slot)>,
    pub calls: Vec<Call>,
}

pub struct Call {
    pub rule: RuleId,
    /// The lookaheads at which it is made.
    pub terminals: TerminalSet,
    /// What may follow it.
    pub slot: Slot,
}

pub struct Edge {
    pub view: ViewId,
    pub label: Label,
    pub target: CoreId,
    /// The slot that each kernel item of the target takes its lookaheads from.
    pub carries: Vec<Slot>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    /// Goes on after this terminal or rule.
    Over(Symbol),
    /// Begins a call of this ascending rule.
    Into(RuleId),
}

impl Core {
    pub fn edge(&self, view: ViewId, label: Label) -> Option<EdgeId> {
        self.edges.binary_search_by_key(&(view, label), |edge| (edge.view, edge.label)).ok().map(EdgeId::new)
    }

    /// How many symbols back the newest of its kernel items began.
    pub fn newest(&self) -> usize {
        self.kernel.items.iter().map(|item| item.dot).min().unwrap_or(0)
    }
}

/// The cores that calls of `starts` lead to, and the first of each call. There are none if they exceed `most`.
pub fn build(
    grammar: &Grammar,
    facts: &Facts,
    calling: &Calling,
    shortest: &Shortest,
    starts: &[RuleId],
    most: usize,
) -> Option<(IndexVec<CoreId, Core>, Vec<CoreId>)> {
    let mut builder = Builder { grammar, facts, calling, shortest, kernels: Interner::default() };
    let starts = starts.iter().map(|&rule| builder.start(rule)).into_vec();
    let mut cores = IndexVec::default();
    while cores.len() < builder.kernels.values.len() {
        let kernel = builder.kernels.values[cores.next_id()].clone();
        cores.push(builder.core(kernel));
        if cores.len() > most {
            return None;
        }
    }
    Some((cores, starts))
}

struct Builder<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    calling: &'a Calling,
    shortest: &'a Shortest,
    kernels: Interner<CoreId, Kernel>,
}

/// A rule that stands next in some items, and is yet to be called or taken in.
struct Wanted {
    rule: RuleId,
    /// What may follow it in those items, anywhere in the grammar.
    follow: TerminalSet,
    /// The lookaheads at which it may be the next thing to parse.
    reach: TerminalSet,
}

/// A view in the making.
#[derive(Default)]
struct Closure {
    view: View,
    wanted: Vec<Wanted>,
    /// The rules that it has taken in.
    taken: Vec<(RuleId, Slot)>,
    /// The lookaheads that an item reads or ends at by itself.
    direct: TerminalSet,
}

impl Builder<'_> {
    fn start(&mut self, rule: RuleId) -> CoreId {
        let item = Grammar::call(rule);
        self.kernels.intern(Kernel { items: vec![item], way_out: item })
    }

    fn core(&mut self, kernel: Kernel) -> Core {
        let slots = kernel.items.iter().map(|_| TerminalSet::default()).collect();
        let (views, edges) = (IndexVec::default(), IndexVec::default());
        let mut core = Core { kernel, views, forced_view: ViewId(0), edges, slots, links: Vec::new() };
        let mut classes = vec![self.facts.all.clone()];
        while let Some(class) = classes.pop() {
            let before = (core.slots.next_id(), core.links.len());
            match self.close(&mut core, class.clone()) {
                Ok(closure) => self.add_view(&mut core, closure),
                Err(banned) => {
                    core.slots.truncate(before.0);
                    core.links.truncate(before.1);
                    classes.extend([class.and(&banned), class.without(&banned)]);
                }
            }
            if classes.is_empty() {
                let has_way_out = |view: &View| view.items.iter().any(|&(item, _)| item == core.kernel.way_out);
                match core.views.ids().find(|&id| has_way_out(&core.views[id])) {
                    Some(view) => core.forced_view = view,
                    // No `$not` bans anything from a view that serves no lookahead.
                    None => classes.push(TerminalSet::default()),
                }
            }
        }
        core
    }

    /// The view for the lookaheads of `class`. It fails with what a `$not` bans, if that is only a part of the class.
    fn close(&self, core: &mut Core, class: TerminalSet) -> Result<Closure, TerminalSet> {
        let mut closure = Closure { view: View { terminals: class, ..View::default() }, ..Closure::default() };
        for (&item, slot) in core.kernel.items.iter().zip(core.slots.ids()) {
            self.add_item(&mut closure, item, slot)?;
        }
        // A rule is dealt with before those that can begin it, so that the widest rule is the one called.
        let rank = |wanted: &Wanted| self.facts.left.of[wanted.rule];
        while let Some(at) = (0..closure.wanted.len()).max_by_key(|&at| rank(&closure.wanted[at])) {
            let wanted = closure.wanted.swap_remove(at);
            let terminals = self.callable_at(&closure, &wanted);
            if !terminals.is_empty() {
                let slot = core.slots.push(TerminalSet::default());
                self.feed(core, &closure.view, wanted.rule, slot);
                closure.view.terminals = closure.view.terminals.without(&terminals);
                closure.view.calls.push(Call { rule: wanted.rule, terminals, slot });
            }
            if wanted.reach.meets(&closure.view.terminals) {
                let slot = core.slots.push(TerminalSet::default());
                closure.taken.push((wanted.rule, slot));
                for &alternative in &self.grammar.rules[wanted.rule] {
                    let start = self.facts.at(Item::start(alternative));
                    if start.reads.meets(&closure.view.terminals) || start.passes.meets(&closure.view.terminals) {
                        self.add_item(&mut closure, Item::start(alternative), slot)?;
                    }
                }
            }
        }
        closure.taken.iter().for_each(|&(rule, slot)| self.feed(core, &closure.view, rule, slot));
        Ok(closure)
    }

    fn add_item(&self, closure: &mut Closure, item: Item, slot: Slot) -> Result<(), TerminalSet> {
        let (banned, terminals) = (&self.grammar.gap(item).banned, &closure.view.terminals);
        if banned.meets(terminals) {
            return if terminals.without(banned).is_empty() { Ok(()) } else { Err(banned.clone()) };
        }
        closure.view.items.push((item, slot));
        match self.grammar.next(item) {
            Some(Symbol::Rule(rule)) if closure.taken.iter().any(|&(taken, _)| taken == rule) => {}
            Some(Symbol::Rule(rule)) => {
                let follow = self.facts.reach(self.grammar, item.advanced());
                let reach = self.facts.rules[rule].before(&follow);
                match closure.wanted.iter_mut().find(|wanted| wanted.rule == rule) {
                    Some(wanted) => _ = (wanted.follow.add(&follow), wanted.reach.add(&reach)),
                    None => closure.wanted.push(Wanted { rule, follow, reach }),
                }
            }
            Some(Symbol::Terminal(terminal)) => closure.direct.insert(terminal),
            _ => _ = closure.direct.add(&self.facts.follow[self.grammar.of(item).rule]),
        }
        Ok(())
    }

    /// The lookaheads at which `wanted` has no rival, if it can be called at all.
    fn callable_at(&self, closure: &Closure, wanted: &Wanted) -> TerminalSet {
        let knows_its_end =
            self.calling.rules[wanted.rule].as_ref().is_some_and(|callee| !callee.open_end.meets(&wanted.follow));
        let is_the_call = closure.view.items.first().is_some_and(|&(item, _)| item == Grammar::call(wanted.rule));
        let is_begun = closure.taken.iter().any(|&(taken, _)| self.facts.left.together(taken, wanted.rule));
        if !knows_its_end || is_the_call || is_begun {
            return TerminalSet::default();
        }
        let mut contested = closure.direct.clone();
        contested.add(&self.calling.never_at);
        closure.wanted.iter().for_each(|rival| _ = contested.add(&rival.reach));
        wanted.reach.and(&closure.view.terminals).without(&contested)
    }

    /// Gives `slot` all that can follow `rule` in the items of `view`.
    fn feed(&self, core: &mut Core, view: &View, rule: RuleId, slot: Slot) {
        for &(item, own) in &view.items {
            if self.grammar.of(item).rule_at(item.dot) == Some(rule) {
                let rest = self.facts.at(item.advanced());
                core.slots[slot].add(&rest.reads);
                core.links.extend(rest.is_nullable().then_some((own, slot, item.advanced())));
            }
        }
    }

    fn add_view(&mut self, core: &mut Core, Closure { mut view, taken, .. }: Closure) {
        sort_by_key(&mut view.calls, |call| call.rule);
        let (id, way_out) = (core.views.next_id(), core.kernel.way_out);
        let forced = self.grammar.next(way_out).filter(|_| view.items.iter().any(|&(item, _)| item == way_out));
        let is_taken = |rule: RuleId| taken.iter().any(|&(taken, _)| taken == rule);
        let mut moving = Vec::new();
        for &(item, slot) in &view.items {
            let Some(next) = self.grammar.next(item) else { continue };
            let can_come = match next {
                Symbol::Terminal(terminal) => view.terminals.contains(terminal),
                _ => next.rule().is_some_and(|rule| is_taken(rule) || view.calls.iter().any(|call| call.rule == rule)),
            };
            if can_come || forced == Some(next) {
                moving.push((next, item.advanced(), slot));
            }
        }
        sort_by_key(&mut moving, |&(next, item, _)| (next, item));
        for group in moving.chunk_by(|a, b| a.0 == b.0) {
            let items = group.iter().map(|&(_, item, _)| item).into_vec();
            let way_out = self.way_out(&items, way_out, &taken);
            let (target, carries) = (self.kernels.intern(Kernel { items, way_out }), group.iter().map(|it| it.2));
            core.edges.push(Edge { view: id, label: Label::Over(group[0].0), target, carries: carries.into_vec() });
        }
        for call in &view.calls {
            if self.calling.rules[call.rule].as_ref().is_some_and(|callee| callee.ascends) {
                let target = self.start(call.rule);
                core.edges.push(Edge { view: id, label: Label::Into(call.rule), target, carries: vec![call.slot] });
            }
        }
        core.views.push(view);
    }

    /// The item that began first, of the outermost rule, with the least left to read.
    ///
    /// Among rules that begin each other, the outermost is the one that was `taken` in first. Later cores keep to it.
    fn way_out(&self, items: &[Item], before: Item, taken: &[(RuleId, Slot)]) -> Item {
        let key = |&item: &Item| {
            let alternative = self.grammar.of(item);
            let rule = alternative.rule;
            let order = match item.dot {
                1 => taken.iter().position(|&(taken, _)| taken == rule).unwrap_or(0),
                _ => usize::from(rule != self.grammar.of(before).rule),
            };
            let rest = &alternative.symbols[item.dot..];
            let length = rest.iter().map(|&symbol| self.shortest.length(symbol));
            let left = (length.fold(0, u64::saturating_add), rest.len());
            (item.dot, self.grammar.is_call(item), self.facts.left.of[rule], Reverse(order), Reverse(left))
        };
        if let [only] = items { *only } else { items.iter().copied().max_by_key(key).unwrap_or(before) }
    }
}
