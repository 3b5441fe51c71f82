//! Works out the steps of each state, and the states that those lead to.

use super::program::{Instruction, Program};
use super::returns::Returns;
use super::{Action, Code, Exit, Frame, Fusion, Op, Operands, Plan, Resumed, ShapeId, StateId, StepId, Tokens};
use crate::index::{Id, IndexVec, Interner};
use crate::lean::Gather;
use crate::rewritten::{Grammar, ProductionId, ResumeId, RuleId, Step, TagId};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// How many productions one step may open. It also bounds the recursion here and in the emitter.
const MOST_OPENED: usize = 24;
/// After this many operations a step ends at its next token. rustc's time grows faster than a function's length.
const LONGEST_STEP: usize = 64;
/// How many productions a rule may have for its choice to be made in place.
const SMALL_RULE: usize = 3;
/// How many choices one step may make in place, where all but the last read nothing.
const LONGEST_SERIES: usize = 5;
/// How many operations a row of the table counts as.
const ROW_SIZE: usize = 2;

/// What is known of the next token.
#[derive(Clone)]
enum Lookahead {
    Unread,
    Unknown,
    OneOf(TerminalSet),
}

/// A point in a step.
#[derive(Clone)]
struct Point {
    frames: Vec<Frame>,
    /// How many of the frames were open when the step began.
    inherited: usize,
    lookahead: Lookahead,
    /// The tag that is on its way to a `Resume`.
    rising: Option<TagId>,
    opened: usize,
    /// Whether the selector table can still make the choices.
    in_row: bool,
    /// How many more choices may be made in place.
    branches: usize,
}

pub struct Planner<'g, 't> {
    grammar: &'g Grammar,
    program: &'t Program<'g>,
    returns: &'t Returns,
    tokens: &'t Tokens,
    fusion: Fusion,
    budget: usize,
    size: usize,
    states: Interner<StateId, Vec<Frame>>,
    /// The states that code goes to, in order, and whether each state is among them.
    wanted: Vec<StateId>,
    is_wanted: IndexVec<StateId, bool>,
    shapes: Interner<ShapeId, Code<'g>>,
    steps: Interner<StepId, (ShapeId, Operands)>,
}

impl<'g, 't> Planner<'g, 't> {
    pub fn new(
        program: &'t Program<'g>,
        returns: &'t Returns,
        tokens: &'t Tokens,
        fusion: Fusion,
        budget: usize,
    ) -> Self {
        Planner {
            grammar: program.grammar,
            program,
            returns,
            tokens,
            fusion,
            budget,
            size: 0,
            states: Interner::default(),
            wanted: Vec::new(),
            is_wanted: IndexVec::default(),
            shapes: Interner::default(),
            steps: Interner::default(),
        }
    }

    /// The plan, unless it is over budget.
    pub fn run(mut self) -> Option<Plan<'g>> {
        let entries =
            self.grammar.entries.iter().map(|&entry| self.target(&[Frame::Accept, Frame::Call(entry)])).into_vec();
        let mut planned = Vec::new();
        while let Some(&state) = self.wanted.get(planned.len()) {
            planned.push(self.action(state));
            if self.size > self.budget {
                return None;
            }
        }
        let mut actions = self.states.values.map(|_| Action::None);
        self.wanted.into_iter().zip(planned).for_each(|(state, action)| actions[state] = action);
        Some(Plan {
            frames: self.states.values,
            actions,
            shapes: self.shapes.values,
            steps: self.steps.values,
            entries,
            size: self.size,
        })
    }

    fn action(&mut self, state: StateId) -> Action {
        let frames = self.states.values[state].clone();
        let innermost = frames.iter().rposition(|&frame| frame != Frame::Leave).unwrap_or(0);
        if let Some(&Step::Resume(row)) = self.instruction_at(frames[innermost]).map(|instruction| instruction.step) {
            return Action::Resume(self.resumptions(&frames, innermost, row));
        }
        let branches = match self.fusion {
            Fusion::Productions => 0,
            Fusion::Chains | Fusion::Uses => 1,
            Fusion::Series => LONGEST_SERIES,
        };
        let code = self.code(Point {
            inherited: frames.len(),
            frames,
            lookahead: Lookahead::Unknown,
            rising: None,
            opened: 0,
            in_row: true,
            branches,
        });
        let mut cells = Vec::new();
        match self.flatten(code, None, &mut cells) {
            Some(step) => Action::Step(step),
            None => {
                self.size += ROW_SIZE;
                Action::Row(cells)
            }
        }
    }

    /// Where each tag leads from a state whose frame at position `at` resumes in `row`.
    fn resumptions(&mut self, frames: &[Frame], at: usize, row: ResumeId) -> Vec<Resumed> {
        let (grammar, is_nested) = (self.grammar, at + 1 < frames.len());
        let resumed = |&(tag, production): &(TagId, ProductionId)| {
            let column = grammar.tags[tag].column;
            match grammar.productions[production].steps[..] {
                // This would only put the same frames back, so the rule gets the state that all its callers share.
                [Step::Call { rule, nests }, Step::Resume(again)] if again == row && nests == is_nested => {
                    Resumed { column, to: self.target(&[Frame::Call(rule)]), stays: true }
                }
                _ => {
                    let frames = [&frames[..at], &[Frame::At(production, 0)], &frames[at + 1..]].concat();
                    Resumed { column, to: self.target(&frames), stays: false }
                }
            }
        };
        grammar.resumes[row].iter().map(resumed).into_vec()
    }

    /// Turns the choices at the head of `code` into cells. If it has none, and no `terminals` led here, returns it.
    fn flatten(
        &mut self,
        code: Code<'g>,
        terminals: Option<TerminalSet>,
        cells: &mut Vec<(TerminalSet, StepId)>,
    ) -> Option<StepId> {
        match code.exit {
            Exit::Branch(arms) if code.ops.iter().all(|op| keeps_row(op)) => {
                for (terminals, mut arm) in arms {
                    arm.ops.splice(..0, code.ops.iter().cloned());
                    self.flatten(arm, Some(terminals), cells);
                }
                None
            }
            _ => {
                let id = self.step(code);
                cells.extend(terminals.map(|terminals| (terminals, id)));
                Some(id)
            }
        }
    }

    fn step(&mut self, mut code: Code<'g>) -> StepId {
        let mut states = Vec::new();
        code.visit_states(&mut |state| states.push(std::mem::replace(state, StateId::new(states.len()))));
        let constant = code.ops.iter_mut().find_map(|op| {
            let (block, stack) = if let Op::Work(step) = op { self.program.constant(step)? } else { return None };
            *op = Op::Constant(stack);
            Some(block)
        });
        let (known, size) = (self.shapes.values.len(), size(&code));
        let shape = self.shapes.intern(code);
        self.size += if shape.index() == known { size } else { 0 };
        self.steps.intern((shape, Operands { states, constant }))
    }

    /// Runs from `point` for as long as no dispatch is needed.
    fn code(&mut self, mut point: Point) -> Code<'g> {
        let mut ops = Vec::new();
        loop {
            self.settle(&mut point);
            point.in_row &= ops.last().is_none_or(keeps_row);
            let Some(&frame) = point.frames.last() else {
                let (read, tags) = (matches!(point.lookahead, Lookahead::Unread), &self.grammar.tags);
                let rise = point.rising.map(|tag| Exit::Rise { column: tags[tag].column, read });
                return Code { ops, exit: rise.unwrap_or(Exit::Go { to: None, read }) };
            };
            if ops.len() >= LONGEST_STEP && matches!(point.lookahead, Lookahead::Unread) && point.rising.is_none() {
                let exit = self.dispatch(&point, &mut ops);
                return Code { ops, exit };
            }
            let instruction = self.instruction_at(frame);
            if let Some(list) = instruction.and_then(|instruction| instruction.opens) {
                ops.push(Op::OpenList(list));
                point.in_row = false;
            }
            let exit = match (frame, instruction.map(|instruction| instruction.step)) {
                (Frame::Accept, _) => Some(Exit::Accept),
                (Frame::Call(rule), _) => self.call(rule, &mut point, &mut ops),
                (_, Some(&Step::Match(terminal))) => {
                    self.read(terminal, &mut point, &mut ops);
                    None
                }
                (_, Some(&Step::Call { rule, nests })) => {
                    point.advance();
                    self.settle(&mut point);
                    // To close a level and open it again changes nothing.
                    if nests && ops.pop_if(|op| *op == Op::Leave).is_none() {
                        ops.push(Op::Enter);
                    }
                    point.frames.extend(nests.then_some(Frame::Leave).into_iter().chain([Frame::Call(rule)]));
                    None
                }
                (_, Some(&Step::Rise(tag))) => {
                    point.rising = Some(tag);
                    point.advance();
                    None
                }
                (_, Some(&Step::Resume(row))) => {
                    let tag = point.rising.take();
                    let chosen = self.grammar.resumes[row].iter().find(|&&(own, _)| Some(own) == tag);
                    point.pop();
                    point.frames.push(Frame::At(chosen.expect("a row has each tag that can rise to it").1, 0));
                    None
                }
                (_, step) => {
                    ops.push(step.map_or(Op::Leave, Op::Work));
                    point.advance();
                    None
                }
            };
            if let Some(exit) = exit {
                return Code { ops, exit };
            }
        }
    }

    /// Passes over what does nothing at run time, and closes the productions that have nothing left.
    fn settle(&self, point: &mut Point) {
        while let Some(&frame @ Frame::At(..)) = point.frames.last() {
            match self.instruction_at(frame) {
                None => point.pop(),
                Some(instruction) if self.program.is_idle(instruction.step) => point.advance(),
                Some(_) => return,
            }
        }
    }

    fn instruction_at(&self, frame: Frame) -> Option<Instruction<'g>> {
        if let Frame::At(production, at) = frame { self.program.code[production].get(at).copied() } else { None }
    }

    fn read(&mut self, terminal: TerminalId, point: &mut Point, ops: &mut Vec<Op<'g>>) {
        let (only, is_eof) = (TerminalSet::of(terminal), terminal == TerminalId::EOF);
        match &point.lookahead {
            Lookahead::Unread if !is_eof && matches!(self.tokens, Tokens::Text(_)) => ops.push(Op::Expect(terminal)),
            lookahead => {
                if matches!(lookahead, Lookahead::Unread) {
                    ops.push(Op::Read(matches!(self.tokens, Tokens::Extern).then(|| self.state(&point.frames))));
                }
                if !matches!(lookahead, Lookahead::OneOf(known) if *known == only) {
                    ops.push(Op::Check(terminal));
                }
                ops.extend((!is_eof).then_some(Op::Shift));
            }
        }
        point.lookahead = if is_eof { Lookahead::OneOf(only) } else { Lookahead::Unread };
        point.advance();
    }

    /// Begins `rule`, which is the innermost frame. If that needs a choice, says how the code ends.
    fn call(&mut self, id: RuleId, point: &mut Point, ops: &mut Vec<Op<'g>>) -> Option<Exit<'g>> {
        let rule = &self.grammar.rules[id];
        let is_first = point.in_row && point.opened == 0;
        let may_open =
            is_first || (self.fusion > Fusion::Productions && point.opened < MOST_OPENED && self.size <= self.budget);
        if !may_open {
            return Some(self.dispatch(point, ops));
        }
        if let Some(only) = rule.only_production() {
            point.open(only);
            return None;
        }
        let is_small = rule.productions.len() <= SMALL_RULE && point.branches > 0;
        if matches!(point.lookahead, Lookahead::Unread) {
            return Some(if is_small { self.guess(id, point, ops) } else { self.dispatch(point, ops) });
        }
        let arms = self.arms(id, &point.lookahead);
        if let ([(terminals, production)], Lookahead::OneOf(known)) = (&arms[..], &point.lookahead)
            && terminals == known
        {
            point.open(*production);
            return None;
        }
        if !point.in_row && !is_small {
            return Some(self.dispatch(point, ops));
        }
        let (is_in_place, grammar) = (!point.in_row, self.grammar);
        let arm = |(terminals, production): (TerminalSet, _)| {
            let mut point = Point { lookahead: Lookahead::OneOf(terminals.clone()), ..point.clone() };
            if is_in_place {
                let reads = terminals.meets(&grammar.productions[production].first);
                point.branches = if reads { 0 } else { point.branches - 1 };
            }
            point.open(production);
            (terminals, self.code(point))
        };
        Some(Exit::Branch(arms.into_iter().map(arm).into_vec()))
    }

    /// The productions that `lookahead` may select, each with the terminals that select it.
    fn arms(&self, rule: RuleId, lookahead: &Lookahead) -> Vec<(TerminalSet, ProductionId)> {
        let arm = |&id: &ProductionId| {
            let mut terminals = self.grammar.productions[id].first.clone();
            terminals.add(&self.grammar.productions[id].passes);
            (if let Lookahead::OneOf(known) = lookahead { terminals.and(known) } else { terminals }, id)
        };
        self.grammar.rules[rule].productions.iter().map(arm).filter(|(terminals, _)| !terminals.is_empty()).into_vec()
    }

    /// Before the next token is read, looks for the text of a terminal that goes on with a loop or option.
    fn guess(&mut self, rule: RuleId, point: &mut Point, ops: &mut Vec<Op<'g>>) -> Exit<'g> {
        let (rule, grammar) = (&self.grammar.rules[rule], self.grammar);
        let begins_with = |terminal| {
            let first = Instruction { opens: None, step: &Step::Match(terminal) };
            rule.select(grammar, terminal).filter(|&id| self.program.code[id].first() == Some(&first))
        };
        let mut terminals = rule.first.iter();
        let found = match (self.tokens, terminals.next(), terminals.next()) {
            (Tokens::Text(quick), Some(only), None) if quick.contains(only) => {
                begins_with(only).map(|production| (only, production))
            }
            _ => None,
        };
        let Some((terminal, production)) = found else { return self.dispatch(point, ops) };
        let mut taken = Point { branches: 0, ..point.clone() };
        taken.open(production);
        taken.advance();
        let mut otherwise = Vec::new();
        let exit = self.dispatch(point, &mut otherwise);
        Exit::Try(terminal, Box::new([self.code(taken), Code { ops: otherwise, exit }]))
    }

    /// Goes to the state for the innermost frames, and pushes the others.
    ///
    /// The frames that the step inherited make a state apart from those it opened, so that states cannot grow for ever.
    fn dispatch(&mut self, point: &Point, ops: &mut Vec<Op<'g>>) -> Exit<'g> {
        let (frames, top) = (&point.frames, point.frames.len() - 1);
        let kept_from = match self.cut_below(frames, top) {
            shared if shared == top && self.fusion >= Fusion::Uses => self.cut_below(frames, top.saturating_sub(1)),
            cut => cut,
        };
        let split = self.cut_below(frames, point.inherited.min(kept_from));
        for pushed in [&frames[..split], &frames[split..kept_from]].into_iter().filter(|pushed| !pushed.is_empty()) {
            ops.push(Op::Push(self.target(pushed)));
        }
        Exit::Go { to: Some(self.target(&frames[kept_from..])), read: matches!(point.lookahead, Lookahead::Unread) }
    }

    /// The nearest place to part `frames` that is not above the one `at`: under a frame that has several callers.
    ///
    /// A level's end stays with the production that opened the level.
    fn cut_below(&self, frames: &[Frame], at: usize) -> usize {
        let is_shared = |&frame: &Frame| frame != Frame::Leave && !self.returns.is_fixed(self.program.canonical(frame));
        frames[..=at].iter().rposition(is_shared).unwrap_or(0)
    }

    fn state(&mut self, frames: &[Frame]) -> StateId {
        let state = self.states.intern(frames.iter().map(|&frame| self.program.canonical(frame)).into_vec());
        if state.index() == self.is_wanted.len() {
            self.is_wanted.push(false);
        }
        state
    }

    /// The state for `frames`, which will be planned.
    fn target(&mut self, frames: &[Frame]) -> StateId {
        let state = self.state(frames);
        if !std::mem::replace(&mut self.is_wanted[state], true) {
            self.wanted.push(state);
        }
        state
    }
}

impl Point {
    fn advance(&mut self) {
        match self.frames.last_mut() {
            Some(Frame::At(_, at)) => *at += 1,
            _ => self.pop(),
        }
    }

    fn pop(&mut self) {
        self.frames.pop();
        self.inherited = self.inherited.min(self.frames.len());
    }

    /// Replaces the innermost frame, a call, by one of its rule's productions.
    fn open(&mut self, production: ProductionId) {
        self.pop();
        self.frames.push(Frame::At(production, 0));
        self.opened += 1;
    }
}

/// Whether an operation may be copied into each cell of a row: it is small, and an error may as well come before it.
fn keeps_row(op: &Op) -> bool {
    matches!(op, Op::Enter | Op::Leave)
}

fn size(code: &Code) -> usize {
    1 + code.ops.len()
        + match &code.exit {
            Exit::Branch(arms) => arms.iter().map(|(_, arm)| size(arm)).sum(),
            Exit::Try(_, arms) => arms.iter().map(size).sum(),
            Exit::Go { .. } | Exit::Rise { .. } | Exit::Accept => 0,
        }
}
