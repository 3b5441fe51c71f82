//! Numbers the states and steps of the fast path, and emits its selector table.

use std::ops::Range;

use ll1_runtime::__private::{Item, Resumes, Rule, State};
use proc_macro2::{Literal, TokenStream};

use super::local;
use crate::fuse::{Action, Frame, Operands, Plan, ShapeId, StateId, StepId};
use crate::index::{Id, IndexVec};
use crate::lean::{Gather, sort_by_key};
use crate::lowered::BlockId;
use crate::tables::{Encoded, narrow, set_cell};

pub(super) struct Selector<'p> {
    plan: &'p Plan<'p>,
    /// The number of each state: the offset of its row, or else the table's length and then that of its step.
    /// The states that resume come last, each with room for its row of tags.
    states: IndexVec<StateId, usize>,
    /// The step that each number runs, from 1 up. Those of one shape are side by side.
    steps: Vec<StepId>,
    /// The numbers of each shape's steps.
    pub numbers: IndexVec<ShapeId, Range<usize>>,
    cells: Vec<u8>,
    /// The number of the first state that resumes, and how many cells those have in all.
    resumes: (usize, usize),
}

impl<'p> Selector<'p> {
    /// With `distinct`, states that have the same step still get a number each, so that an error can tell them apart.
    pub(super) fn new(plan: &'p Plan, columns: usize, distinct: bool) -> Self {
        let mut by_shape = plan.shapes.map(|_| Vec::new());
        plan.steps.entries().for_each(|(step, (shape, _))| by_shape[*shape].push((step, None)));
        for (state, action) in plan.actions.entries() {
            if let (&Action::Step(step), true) = (action, distinct) {
                by_shape[plan.steps[step].0].push((step, Some(state)));
            }
        }
        let length = plan.actions.iter().filter(|action| matches!(action, Action::Row(_))).count() * columns;
        let (mut steps, mut shared, mut states) = (Vec::new(), plan.steps.map(|_| 0), plan.actions.map(|_| 0));
        let numbers = by_shape.map(|members| {
            for &(step, state) in members {
                steps.push(step);
                match state {
                    Some(state) => states[state] = length + steps.len(),
                    None => shared[step] = steps.len(),
                }
            }
            steps.len() + 1 - members.len()..steps.len() + 1
        });
        let (mut cells, mut row, mut unused) = (vec![0; length * 2], 0, length + steps.len());
        for (state, action) in plan.actions.entries() {
            match action {
                Action::Row(choices) => {
                    for (terminals, step) in choices {
                        terminals
                            .iter()
                            .for_each(|terminal| set_cell(&mut cells, row + terminal.index(), shared[*step] as u16));
                    }
                    (states[state], row) = (row, row + columns);
                }
                Action::Step(_) if distinct => {}
                Action::Step(step) => states[state] = length + shared[*step],
                Action::Resume(_) => {}
                Action::None => (states[state], unused) = (unused + 1, unused + 1),
            }
        }
        let mut resumes = (unused + 1, 0);
        for (state, action) in plan.actions.entries() {
            if let Action::Resume(row) = action {
                states[state] = resumes.0 + resumes.1;
                resumes.1 += row.iter().map(|resumed| resumed.column + 1).max().unwrap_or(1);
            }
        }
        Selector { plan, states, steps, numbers, cells, resumes }
    }

    pub(super) fn state(&self, state: StateId) -> TokenStream {
        let number = Literal::usize_unsuffixed(self.states[state]);
        code!(__ll1::State(#number))
    }

    /// The number that stands for `state` at run time.
    pub(super) fn number(&self, state: StateId) -> usize {
        self.states[state]
    }

    /// How many cells the table has.
    pub(super) fn len(&self) -> usize {
        self.cells.len() / 2
    }

    pub(super) fn table(&self) -> TokenStream {
        let cells = Literal::byte_string(&self.cells);
        code!(#cells.as_chunks().0)
    }

    /// The constant that says where each state goes for each tag, if any state resumes.
    pub(super) fn resumes(&self) -> Option<TokenStream> {
        let (first, mut cells) = (self.resumes.0, vec![[0; 4]; self.resumes.1]);
        for (state, action) in self.plan.actions.entries() {
            let Action::Resume(row) = action else { continue };
            for resumed in row {
                let to = State(self.states[resumed.to] as u32);
                cells[self.states[state] - first + resumed.column] = Resumes::cell(to, resumed.stays);
            }
        }
        let (first, bytes) = (first as u32, Literal::byte_string(cells.as_flattened()));
        let constant =
            code!(const __LL1_RESUMES: __ll1::Resumes = __ll1::Resumes { first: #first, cells: #bytes.as_chunks().0 };);
        (!cells.is_empty()).then_some(constant)
    }

    fn members(&self, shape: ShapeId) -> impl Iterator<Item = (usize, &Operands)> {
        self.numbers[shape].clone().map(|number| (number, &self.plan.steps[self.steps[number - 1]].1))
    }

    /// An expression for the constant of a shape's steps. LLVM makes a table of it, where a step each would be a jump.
    pub(super) fn constant(&self, shape: ShapeId, owner: &TokenStream) -> TokenStream {
        let mut blocks: Vec<(BlockId, Vec<Literal>)> = Vec::new();
        for (number, block) in self.members(shape).filter_map(|(number, operands)| Some((number, operands.constant?))) {
            match blocks.iter_mut().find(|(own, _)| *own == block) {
                Some((_, numbers)) => numbers.push(Literal::usize_unsuffixed(number)),
                None => blocks.push((block, vec![Literal::usize_unsuffixed(number)])),
            }
        }
        let last = blocks.len().saturating_sub(1);
        let arms = blocks.iter().enumerate().map(|(at, (block, numbers))| {
            let (pattern, function) =
                (if at == last { code!(_) } else { code!(#(#numbers)|*) }, local("ll1_block", block.index()));
            code!(#pattern => <#owner>::#function(()),)
        });
        code!(match __step { #(#arms)* })
    }

    /// An expression for each state that a shape names: a constant if all its steps agree, else a look-up by `__step`.
    pub(super) fn operands(&self, shape: ShapeId) -> IndexVec<StateId, TokenStream> {
        let numbers = &self.numbers[shape];
        let steps = self.members(shape).map(|(_, operands)| &operands.states).into_vec();
        let operand = |(at, &first): (usize, &StateId)| {
            if steps.iter().all(|states| states[at] == first) {
                return self.state(first);
            }
            let (all, from) =
                (steps.iter().map(|states| Literal::usize_unsuffixed(self.states[states[at]])), numbers.start);
            code!(__ll1::State::among(&[#(#all),*], __step - #from))
        };
        steps[0].iter().enumerate().map(operand).collect()
    }

    /// Each state's number with the interpreter's items for its frames, in order.
    pub(super) fn items(&self, tables: &Encoded) -> TokenStream {
        let mut states = self.states.ids().into_vec();
        sort_by_key(&mut states, |&state| self.states[state]);
        let entries = states.into_iter().map(|state| {
            let item = |frame: &Frame| match *frame {
                Frame::At(production, at) => tables.items[production].get(at).copied(),
                Frame::Call(rule) => Some(Item::call(Rule(narrow(rule))).0),
                Frame::Leave | Frame::Accept => None,
            };
            let (number, items) = (self.states[state] as u32, self.plan.frames[state].iter().filter_map(item));
            code!((#number, &[#(#items),*]))
        });
        code!(&[#(#entries),*])
    }
}
