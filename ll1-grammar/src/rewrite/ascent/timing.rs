//! Decides when each action and marker runs, and which tokens are held for those that run late.
//!
//! Work runs where it was written if every item that could make the move has that same work there. Otherwise it waits
//! for one more symbol, in every state, until the items have parted or its alternative ends.

use super::cores::{Core, View};
use super::facts::Facts;
use super::lookahead::{Automaton, StateId};
use super::plain::{AlternativeId, Grammar, Item};
use super::settle::{Move, Rows};
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::lowered::ActionId;
use crate::rewrite::base::{RuleId, Symbol};
use crate::rewrite::late::Late;
use crate::rewritten::Step;
use crate::terminal_set::TerminalSet;

/// An action or marker of an alternative.
#[derive(Clone, Copy)]
struct Task {
    symbol: Symbol,
    /// The gap that it was written in, and the one that it runs in.
    written: usize,
    runs: usize,
}

/// A task, by its alternative and its position there.
pub type TaskId = (AlternativeId, usize);

/// An action that cannot run when it must: the parser does not yet know that it is in `waiting`, and not in `rival`.
#[derive(Clone)]
pub struct Blocked {
    pub state: StateId,
    pub waiting: Item,
    pub rival: Item,
    pub action: ActionId,
    /// Whether it could wait if it had no side effects.
    pub is_only_order: bool,
}

/// What a state is about to do.
#[derive(Clone, Copy)]
pub struct Aim<'a> {
    /// The symbol that it goes over, if any.
    pub symbol: Option<Symbol>,
    /// The alternative that it ends, if any.
    pub ending: Option<Item>,
    pub terminals: &'a TerminalSet,
}

impl<'a> Aim<'a> {
    pub fn of(action: &Move, terminals: &'a TerminalSet) -> Aim<'a> {
        let (symbol, ending) = match action {
            Move::Read(terminal) => (Some(Symbol::Terminal(*terminal)), None),
            Move::Call(rule) => (Some(Symbol::Rule(*rule)), None),
            Move::End(item) => (None, Some(*item)),
            Move::SecondLook(look) => (Some(Symbol::Terminal(look.terminal)), Some(look.ending)),
            Move::Refuse | Move::Conflict { .. } => (None, None),
        };
        Aim { symbol, ending, terminals }
    }
}

/// The work on the way to an item, which is the last of them.
#[derive(Clone)]
struct Path {
    tasks: Vec<TaskId>,
    item: Item,
}

pub struct Timing<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    late: Late<'a>,
    tasks: IndexVec<AlternativeId, Vec<Task>>,
    /// Whether the token before each gap is held from there to the end of the alternative.
    held: IndexVec<AlternativeId, Vec<bool>>,
    pub blocked: Vec<Blocked>,
}

impl<'a> Timing<'a> {
    pub fn new(grammar: &'a Grammar, facts: &'a Facts, late: Late<'a>, automaton: &Automaton, rows: &Rows) -> Self {
        let tasks = grammar.alternatives.map(|alternative| {
            let gaps = alternative.gaps.iter().enumerate();
            gaps.flat_map(|(at, gap)| gap.work.iter().map(move |&symbol| Task { symbol, written: at, runs: at }))
                .into_vec()
        });
        let held = grammar.alternatives.map(|alternative| vec![false; alternative.gaps.len()]);
        let mut timing = Timing { grammar, facts, late, tasks, held, blocked: Vec::new() };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for state in automaton.states.ids() {
                changed |= timing.agree_in(state, automaton.core(state), &rows[state]);
            }
        }
        timing.hold_tokens(automaton);
        timing
    }

    /// Delays work until each move of a state has one sequence of it, and says whether any was delayed.
    fn agree_in(&mut self, state: StateId, core: &Core, cells: &[super::settle::Cell]) -> bool {
        let (mut changed, none) = (false, TerminalSet::default());
        let forced = Aim { symbol: self.grammar.next(core.kernel.way_out), ending: None, terminals: &none };
        for (id, view) in core.views.entries() {
            let has_work =
                |&(item, _): &(Item, _)| self.grammar.next(item).is_some() && self.due(item).next().is_some();
            if !view.items.iter().any(has_work) {
                continue;
            }
            let aims = cells.iter().filter(|cell| cell.view == id).map(|cell| Aim::of(&cell.action, &cell.terminals));
            for aim in aims.chain([forced]) {
                while let Err(paths) = self.work_before(view, aim) {
                    self.part(state, &paths);
                    changed = true;
                }
            }
        }
        changed
    }

    /// The tasks that run at `item`.
    pub fn due(&self, item: Item) -> impl Iterator<Item = TaskId> {
        let tasks = self.tasks[item.alternative].iter().enumerate();
        tasks.filter(move |(_, task)| task.runs == item.dot).map(move |(at, _)| (item.alternative, at))
    }

    /// The work that comes before a move of `view`, on which all its items agree.
    pub fn agreed(&self, view: &View, aim: Aim) -> Vec<TaskId> {
        self.work_before(view, aim).unwrap_or_default()
    }

    /// Follows each way from a kernel item down to the move. It fails with two ways that differ in their work.
    fn work_before(&self, view: &View, aim: Aim) -> Result<Vec<TaskId>, [Path; 2]> {
        let involved = self.involved(view, aim);
        let (mut rules, mut found) = (Vec::<(RuleId, Path)>::new(), None::<Path>);
        for item in involved {
            let own = self.grammar.of(item);
            let above =
                rules.iter().find(|(rule, _)| item.dot == 0 && !self.grammar.is_call(item) && *rule == own.rule);
            let mut path = Path { tasks: above.map_or(Vec::new(), |(_, path)| path.tasks.clone()), item };
            let next = self.grammar.next(item);
            path.tasks.extend(self.due(item).filter(|_| next.is_some()));
            // A rule that is gone over as a whole still leads to its own left-recursive items.
            let inner = next.and_then(Symbol::rule).map(|rule| {
                let at = rules.iter().position(|(other, _)| *other == rule).unwrap_or(rules.len());
                rules.extend((at == rules.len()).then(|| (rule, path.clone())));
                &rules[at].1
            });
            let known =
                inner.filter(|_| next != aim.symbol).unwrap_or_else(|| found.get_or_insert_with(|| path.clone()));
            if known.tasks.len() != path.tasks.len() || self.shared(known, &path) < path.tasks.len() {
                return Err([known.clone(), path]);
            }
        }
        Ok(found.map_or(Vec::new(), |path| path.tasks))
    }

    /// The items of `view` that make the move or lead to one that does, in their order.
    fn involved(&self, view: &View, aim: Aim) -> Vec<Item> {
        let (mut is_involved, mut rules, mut grew) = (vec![false; view.items.len()], Vec::new(), true);
        while std::mem::take(&mut grew) {
            for (at, &(item, _)) in view.items.iter().enumerate().rev() {
                let (next, start) = (self.grammar.next(item), self.facts.at(item));
                let moves = if next.is_some() { next == aim.symbol } else { aim.ending == Some(item) };
                let leads = next.and_then(Symbol::rule).is_some_and(|rule| rules.contains(&rule));
                let is_alive =
                    || aim.ending.is_none() || start.reads.meets(aim.terminals) || start.passes.meets(aim.terminals);
                if !is_involved[at] && (moves || (leads && is_alive())) {
                    (is_involved[at], grew) = (true, true);
                    rules.extend((item.dot == 0 && !self.grammar.is_call(item)).then_some(self.grammar.of(item).rule));
                }
            }
        }
        view.items.iter().zip(is_involved).filter(|(_, is_involved)| *is_involved).map(|(it, _)| it.0).into_vec()
    }

    /// How many tasks two paths have in common at their front.
    fn shared(&self, ours: &Path, theirs: &Path) -> usize {
        let look = |&(alternative, at): &TaskId| {
            let task = self.tasks[alternative][at];
            (task.symbol, task.runs - task.written)
        };
        ours.tasks.iter().zip(&theirs.tasks).take_while(|(ours, theirs)| look(ours) == look(theirs)).count()
    }

    /// Lets all that two paths do not share wait for one more symbol.
    fn part(&mut self, state: StateId, paths: &[Path; 2]) {
        let shared = self.shared(&paths[0], &paths[1]);
        let mut delays = Vec::new();
        for (side, path) in paths.iter().enumerate() {
            let place =
                |&(alternative, at): &TaskId| (side, at, Item { alternative, dot: self.tasks[alternative][at].runs });
            delays.extend(path.tasks[shared..].iter().map(place));
        }
        for (side, from, waiting) in delays {
            for task in self.tasks[waiting.alternative][from..].iter_mut().filter(|task| task.runs == waiting.dot) {
                task.runs += 1;
                let passed = self.grammar.of(waiting).rule_at(waiting.dot);
                if let (Symbol::Act(action), Some(rule)) = (task.symbol, passed)
                    && !self.late.can_wait(action, rule)
                    && self.blocked.iter().all(|other| other.waiting.alternative != waiting.alternative)
                {
                    let (rival, is_only_order) = (paths[1 - side].item, self.late.can_reach_under(action, rule));
                    self.blocked.push(Blocked { state, waiting, rival, action, is_only_order });
                }
            }
        }
    }

    /// A state holds a token for all its items or for none, so that each knows how many lie on the stack.
    fn hold_tokens(&mut self, automaton: &Automaton) {
        let mut grew = false;
        for (alternative, tasks) in self.tasks.entries() {
            for task in tasks.iter().filter(|task| task.runs > task.written && self.late.reads_last(task.symbol)) {
                (self.held[alternative][task.written], grew) = (true, true);
            }
        }
        while std::mem::take(&mut grew) {
            for core in automaton.cores.iter() {
                let closure = core.views.iter().flat_map(|view| &view.items).map(|&(item, _)| item);
                if closure.chain(core.kernel.items.iter().copied()).any(|item| self.is_held(item)) {
                    for item in core.kernel.items.iter().filter(|&&item| self.grammar.next(item).is_some()) {
                        grew |= !std::mem::replace(&mut self.held[item.alternative][item.dot], true);
                    }
                }
            }
        }
    }

    fn is_held(&self, item: Item) -> bool {
        self.held[item.alternative][item.dot]
    }

    /// Whether `core` holds the last token when it goes on.
    pub fn holds(&self, core: &Core) -> bool {
        core.kernel.items.iter().any(|&item| self.is_held(item))
    }

    /// How many tokens an alternative has held by its end. The one before its start belongs to the item that began it.
    pub fn held_by(&self, item: Item) -> usize {
        let own = usize::from(!self.grammar.is_call(item));
        self.held[item.alternative].iter().skip(own).filter(|&&is_held| is_held).count()
    }

    /// The step for a task. With `is_ahead`, one more terminal has been read, and the token before it held.
    pub fn step(&self, (alternative, at): TaskId, is_ahead: bool) -> Option<Step> {
        let (task, symbols) = (self.tasks[alternative][at], &self.grammar.alternatives[alternative].symbols);
        let taken = |at: usize| Symbol::Taken { rule: symbols[at].rule(), held: self.held[alternative][at] };
        let ahead = is_ahead.then_some(Symbol::Taken { rule: None, held: true });
        self.late.step(task.symbol, &(task.written..task.runs).map(taken).chain(ahead).into_vec())
    }
}
