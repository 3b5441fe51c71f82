//! Writes the automaton as rules of the rewritten grammar, so that one machine runs both kinds.
//!
//! A state that begins an alternative calls the next state and then resumes: a *frame*. When the alternatives that began
//! there have ended or died, a state rises to that frame with a tag that says what to do. So a state always has the
//! frame of its newest item beneath it, and a state that begins nothing new goes on by a tail call.

use std::collections::HashMap;

use super::cores::{Label, ViewId};
use super::facts::Facts;
use super::lookahead::{Automaton, StateId};
use super::nesting::Nesting;
use super::plain::{Grammar, Item};
use super::settle::{Cell, Move, Rows, SecondLook};
use super::shortest::Shortest;
use super::timing::{Aim, Timing};
use crate::index::{Id, IndexVec, Interner};
use crate::lean::Gather;
use crate::lowered;
use crate::rewrite::base::{self, Symbol};
use crate::rewrite::states::{Ascending, Choice, Role, State, States, state_of};
use crate::rewritten::{self, ResumeId, RuleId, Step, TagId};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// What a rule of the rewritten grammar stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Job {
    /// A state. If the terminal at which it chooses has been read already, that terminal.
    State(StateId, Option<TerminalId>),
    /// The choice of a state by the terminal after this one.
    SecondLook(StateId, TerminalId),
    /// What a state does once something that it began is over.
    Frame(StateId, ViewId),
    /// The shortest match of a rule, for recovery to invent.
    Filler(base::RuleId),
}

/// What a tag says.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Signal {
    news: News,
    /// How many symbols before the frame that hears it the alternatives in question began.
    distance: usize,
    /// The terminal that has been read ahead, if any.
    ahead: Option<TerminalId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum News {
    /// This rule has been matched.
    Matched(base::RuleId),
    /// The newer alternatives have died, and this state goes on with the older ones.
    GoOn(StateId),
    /// This rule, which was called, is over.
    Returned(base::RuleId),
}

pub struct Writer<'a> {
    pub grammar: &'a Grammar,
    pub facts: &'a Facts,
    pub automaton: &'a Automaton,
    pub rows: &'a Rows,
    pub timing: &'a Timing<'a>,
    pub shortest: &'a Shortest,
    pub nesting: Nesting<'a>,
    pub states: &'a mut States,
    pub progress: Progress,
}

#[derive(Default)]
pub struct Progress {
    ids: HashMap<Job, RuleId>,
    jobs: HashMap<RuleId, Job>,
    unwritten: Vec<(Job, RuleId)>,
    signals: Interner<TagId, Signal>,
    /// The tags that each rule or frame can rise with.
    rises: HashMap<RuleId, Vec<TagId>>,
    /// The tags that a rule or frame has yet to hear.
    unheard: Vec<(RuleId, TagId, Hearing)>,
    heard: std::collections::HashSet<(RuleId, TagId, Hearing)>,
    /// Who hears the tags of each: the rules that end in it, and the frames under it.
    hearers: HashMap<RuleId, Vec<(RuleId, Hearing)>>,
}

/// How a tag reaches a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Hearing {
    /// It rises from that rule.
    Rises,
    /// That frame resumes on it.
    Resumes,
}

impl<'a> Writer<'a> {
    /// Adds the states. The first state of each of the `starts` replaces that rule's own.
    ///
    /// Gives the rule that each tag is about.
    pub fn write(mut self, starts: &[base::RuleId]) -> IndexVec<TagId, base::RuleId> {
        for (&rule, &(state, _)) in starts.iter().zip(&self.automaton.starts) {
            let job = Job::State(state, None);
            self.progress.ids.insert(job, state_of(rule));
            self.progress.unwritten.push((job, state_of(rule)));
        }
        loop {
            if let Some((job, id)) = self.progress.unwritten.pop() {
                self.states[id] = self.state(job, id);
            } else if let Some((id, tag, hearing)) = self.progress.unheard.pop() {
                self.hear(id, tag, hearing);
            } else {
                return self.progress.signals.values.map(|signal| match signal.news {
                    News::Matched(rule) | News::Returned(rule) => rule,
                    News::GoOn(state) => self.grammar.of(self.automaton.core(state).kernel.way_out).rule,
                });
            }
        }
    }

    fn rule_for(&mut self, job: Job) -> RuleId {
        let Progress { ids, jobs, unwritten, .. } = &mut self.progress;
        *ids.entry(job).or_insert_with(|| {
            let id = self.states.push(State::new(base::RuleId::new(0), None));
            jobs.insert(id, job);
            unwritten.push((job, id));
            id
        })
    }

    fn state(&mut self, job: Job, id: RuleId) -> State {
        let state = match job {
            Job::State(state, _) | Job::SecondLook(state, _) | Job::Frame(state, _) => state,
            Job::Filler(rule) => return self.filler(rule),
        };
        let (core, all) = (self.automaton.core(state), &self.facts.all);
        let mut out = State::new(self.grammar.of(core.kernel.way_out).rule, None);
        let mut forced = None;
        match job {
            Job::State(_, None) => {
                for cell in &self.rows[state] {
                    match self.cell(state, cell, None) {
                        Some(steps) => out.choices.push(self.choice(steps, cell)),
                        None => _ = out.refused.add(&cell.terminals),
                    }
                }
                forced = Some(self.forced(state));
            }
            Job::State(_, Some(terminal)) => {
                let steps = self.cell_at(state, terminal).and_then(|cell| self.cell(state, cell, Some(terminal)));
                out.choices.extend(steps.map(|steps| Choice { steps, passes: all.clone(), ..Choice::default() }));
            }
            Job::SecondLook(_, terminal) => {
                if let Some(Cell { view, action: Move::SecondLook(look), .. }) = self.cell_at(state, terminal) {
                    out.choices = self.second_look(state, *view, look);
                    out.refused = look.refused.clone();
                }
            }
            Job::Frame(..) | Job::Filler(_) => return State { role: Role::Frame, ..out },
        }
        let forced = forced.or_else(|| out.choices.first().map(|choice| choice.steps.clone())).unwrap_or_default();
        out.choices.iter().map(|choice| &choice.steps).chain([&forced]).for_each(|steps| self.listen(id, steps));
        out.leads = core.kernel.items.iter().filter_map(|&item| self.grammar.next(item)?.rule()).into_vec();
        let calls = core.views.iter().flat_map(|view| &view.calls);
        let lookaheads = &self.automaton.states[state].lookaheads;
        let called = Some(core.kernel.way_out).filter(|item| item.dot == 0).map(|item| self.facts.at(item));
        out.role = Role::Ascending(Box::new(Ascending {
            items: core
                .kernel
                .items
                .iter()
                .filter(|&&item| !self.grammar.is_call(item))
                .map(|&item| self.show(item))
                .into_vec(),
            is_guarded: core.views.len() > 1,
            forced,
            follows: calls.map(|call| (state_of(call.rule), lookaheads[call.slot].clone())).into_vec(),
            called: called.map(|start| (start.reads.clone(), start.is_nullable())),
        }));
        out
    }

    fn show(&self, item: Item) -> rewritten::Item {
        let (own, origin) = (self.grammar.of(item), |rule| self.grammar.origins[rule]);
        let lowered = |symbol: &Symbol| match *symbol {
            Symbol::Rule(rule) => Some(lowered::Symbol::Rule(origin(rule))),
            _ => symbol.terminal().map(lowered::Symbol::Terminal),
        };
        rewritten::Item {
            rule: origin(own.rule),
            symbols: own.symbols.iter().filter_map(lowered).into_vec(),
            dot: item.dot,
        }
    }

    fn cell_at(&self, state: StateId, terminal: TerminalId) -> Option<&'a Cell> {
        self.rows[state].iter().find(|cell| cell.terminals.contains(terminal))
    }

    fn choice(&self, steps: Vec<Step>, cell: &Cell) -> Choice {
        let first = match cell.action {
            Move::Call(rule) => self.facts.rules[rule].reads.and(&cell.terminals),
            Move::End(_) => TerminalSet::default(),
            _ => cell.terminals.clone(),
        };
        Choice { steps, passes: cell.terminals.without(&first), first, ..Choice::default() }
    }

    /// The steps of a cell, unless it is an error. `ahead` is its terminal, if that has been read already.
    fn cell(&mut self, state: StateId, cell: &Cell, ahead: Option<TerminalId>) -> Option<Vec<Step>> {
        let mut steps = self.work(state, cell.view, Aim::of(&cell.action, &cell.terminals), ahead);
        match cell.action {
            Move::Read(terminal) => self.read(state, cell.view, terminal, ahead.is_some(), &mut steps),
            Move::Call(rule) => {
                let core = self.automaton.core(state);
                let rule_id = match core.edge(cell.view, Label::Into(rule)) {
                    Some(edge) => self.rule_for(Job::State(self.automaton.states[state].targets[edge], None)),
                    None => state_of(rule),
                };
                steps.extend(self.timing.holds(core).then_some(Step::Hold));
                steps.push(Step::Call { rule: rule_id, nests: self.nesting.opens_level(core) });
                self.go_over(state, cell.view, Symbol::Rule(rule), None, &mut steps);
            }
            Move::End(item) => self.end(state, cell.view, item, ahead, &mut steps),
            Move::SecondLook(SecondLook { terminal, .. }) => {
                if ahead.is_none() {
                    steps.extend([Step::Hold, Step::Match(terminal)]);
                }
                steps.push(Step::Call { rule: self.rule_for(Job::SecondLook(state, terminal)), nests: false });
            }
            Move::Refuse | Move::Conflict { .. } => return None,
        }
        Some(steps)
    }

    fn second_look(&mut self, state: StateId, view: ViewId, look: &SecondLook) -> Vec<Choice> {
        let (mut reading, mut ending) = (Vec::new(), Vec::new());
        self.read(state, view, look.terminal, true, &mut reading);
        self.end(state, view, look.ending, Some(look.terminal), &mut ending);
        let others = self.facts.all.without(&look.reads_at).without(&look.refused);
        vec![
            Choice { steps: reading, passes: look.reads_at.clone(), ..Choice::default() },
            Choice { steps: ending, passes: others, ..Choice::default() },
        ]
    }

    /// One step on the way out of a state, for recovery to take whatever the lookahead is.
    fn forced(&mut self, state: StateId) -> Vec<Step> {
        let (core, none) = (self.automaton.core(state), TerminalSet::default());
        let (item, symbol) = (core.kernel.way_out, self.grammar.next(core.kernel.way_out));
        let view = core.forced_view;
        let mut steps = self.work(state, view, Aim { symbol, ending: None, terminals: &none }, None);
        match symbol {
            Some(Symbol::Terminal(terminal)) => self.read(state, view, terminal, false, &mut steps),
            Some(symbol @ Symbol::Rule(rule)) => {
                steps.push(Step::Call { rule: self.rule_for(Job::Filler(rule)), nests: false });
                self.go_over(state, view, symbol, None, &mut steps);
            }
            _ => self.end(state, view, item, None, &mut steps),
        }
        steps
    }

    fn filler(&mut self, rule: base::RuleId) -> State {
        let (mut steps, grammar) = (Vec::new(), self.grammar);
        let alternative = &grammar.alternatives[self.shortest.alternative(rule)];
        for (at, gap) in alternative.gaps.iter().enumerate() {
            let marker = |symbol: &Symbol| if let Symbol::Reduce(id) = *symbol { Some(id) } else { None };
            steps.extend(gap.work.iter().filter_map(marker).map(|id| Step::Reduce(id, Default::default())));
            match alternative.symbols.get(at) {
                Some(&Symbol::Terminal(terminal)) => steps.push(Step::Match(terminal)),
                Some(&Symbol::Rule(inner)) => {
                    steps.push(Step::Call { rule: self.rule_for(Job::Filler(inner)), nests: false })
                }
                _ => {}
            }
        }
        State { role: Role::Filler(steps), ..State::new(rule, None) }
    }

    fn work(&self, state: StateId, view: ViewId, aim: Aim, ahead: Option<TerminalId>) -> Vec<Step> {
        let tasks = self.timing.agreed(&self.automaton.core(state).views[view], aim);
        tasks.into_iter().filter_map(|task| self.timing.step(task, ahead.is_some())).into_vec()
    }

    fn read(&mut self, state: StateId, view: ViewId, terminal: TerminalId, is_read: bool, steps: &mut Vec<Step>) {
        // Reading ahead has held the token before the terminal, whether or not the state wants it.
        match (is_read, self.timing.holds(self.automaton.core(state))) {
            (false, false) => steps.push(Step::Match(terminal)),
            (false, true) => steps.extend([Step::Hold, Step::Match(terminal)]),
            (true, false) => steps.push(Step::Release(0)),
            (true, true) => {}
        }
        self.go_over(state, view, Symbol::Terminal(terminal), None, steps);
    }

    fn end(&mut self, state: StateId, view: ViewId, item: Item, ahead: Option<TerminalId>, steps: &mut Vec<Step>) {
        let (core, rule) = (self.automaton.core(state), self.grammar.of(item).rule);
        if item.dot == 0 && self.timing.holds(core) {
            steps.push(if ahead.is_some() { Step::HoldAgain } else { Step::Hold });
        }
        steps.extend(self.timing.due(item).filter_map(|task| self.timing.step(task, ahead.is_some())));
        if item.dot == 0 {
            return self.go_over(state, view, Symbol::Rule(rule), ahead, steps);
        }
        steps.extend((0..self.timing.held_by(item)).map(|_| Step::Release(usize::from(ahead.is_some()))));
        let news = if self.grammar.is_call(item) { News::Returned(rule) } else { News::Matched(rule) };
        self.rise(Signal { news, distance: item.dot - core.newest(), ahead }, steps);
    }

    /// Goes from `state` to the state after `symbol`, which has been matched.
    fn go_over(
        &mut self,
        state: StateId,
        view: ViewId,
        symbol: Symbol,
        ahead: Option<TerminalId>,
        steps: &mut Vec<Step>,
    ) {
        let core = self.automaton.core(state);
        let edge = core.edge(view, Label::Over(symbol)).expect("a view has an edge for each symbol that it can match");
        let target = self.automaton.states[state].targets[edge];
        match self.automaton.core(target).newest() {
            1 => {
                let (rule, frame) = (self.rule_for(Job::State(target, ahead)), self.rule_for(Job::Frame(state, view)));
                steps.push(Step::Call { rule, nests: self.nesting.opens_level(core) });
                steps.push(Step::Resume(ResumeId::new(frame.index())));
            }
            newest => {
                self.rise(Signal { news: News::GoOn(target), distance: newest - 1 - core.newest(), ahead }, steps)
            }
        }
    }

    /// Tells the frame beneath, unless that is the very frame that the next state wants beneath it.
    fn rise(&mut self, signal: Signal, steps: &mut Vec<Step>) {
        steps.push(match signal {
            Signal { news: News::GoOn(target), distance: 0, ahead } => {
                Step::Call { rule: self.rule_for(Job::State(target, ahead)), nests: false }
            }
            _ => Step::Rise(self.progress.signals.intern(signal)),
        });
    }

    /// Notes where the tags go that can rise from the end of `steps`, a production of the rule or frame `id`.
    fn listen(&mut self, id: RuleId, steps: &[Step]) {
        let (source, hearer) = match *steps {
            [.., Step::Rise(tag)] => return self.progress.unheard.push((id, tag, Hearing::Rises)),
            [.., Step::Call { rule, .. }] => (rule, (id, Hearing::Rises)),
            [.., Step::Call { rule, .. }, Step::Resume(frame)] => {
                let frame = RuleId::new(frame.index());
                self.subscribe(frame, (id, Hearing::Rises));
                (rule, (frame, Hearing::Resumes))
            }
            _ => return,
        };
        self.subscribe(source, hearer);
    }

    fn subscribe(&mut self, source: RuleId, hearer: (RuleId, Hearing)) {
        let Progress { rises, hearers, unheard, .. } = &mut self.progress;
        let known = hearers.entry(source).or_default();
        if known.last() != Some(&hearer) && source != hearer.0 {
            known.push(hearer);
            unheard.extend(rises.get(&source).into_iter().flatten().map(|&tag| (hearer.0, tag, hearer.1)));
        }
    }

    fn hear(&mut self, id: RuleId, tag: TagId, hearing: Hearing) {
        let Progress { rises, hearers, unheard, heard, jobs, signals, .. } = &mut self.progress;
        if !heard.insert((id, tag, hearing)) {
            return;
        }
        let (Hearing::Resumes, Some(&Job::Frame(state, view))) = (hearing, jobs.get(&id)) else {
            rises.entry(id).or_default().push(tag);
            return unheard
                .extend(hearers.get(&id).into_iter().flatten().map(|&(hearer, hearing)| (hearer, tag, hearing)));
        };
        let (signal, mut steps) = (signals.values[tag], Vec::new());
        match signal {
            Signal { news: News::Returned(_), .. } => {}
            Signal { news: News::Matched(rule), distance: 0, ahead } => {
                self.go_over(state, view, Symbol::Rule(rule), ahead, &mut steps)
            }
            _ => self
                .rise(Signal { distance: signal.distance - self.automaton.core(state).newest(), ..signal }, &mut steps),
        }
        self.listen(id, &steps);
        self.states[id].choices.push(Choice { steps, tag: Some(tag), ..Choice::default() });
    }
}
