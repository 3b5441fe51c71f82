//! The typed stacks, and what each [`Operation`] does to them.

use ll1_runtime::Span;

use super::{Term, Terms, Token, Value};
use crate::index::IndexVec;
use crate::lowered::{Action, ActionId, BlockId, Grammar, Operation, StackId};

type Fallible<T> = Result<T, &'static str>;

pub struct Stacks<'g> {
    grammar: &'g Grammar,
    /// All the stacks but those of list items, interleaved.
    pub values: Vec<(StackId, Value)>,
    items: IndexVec<StackId, Vec<Value>>,
    pub terms: Terms<'g>,
}

impl<'g> Stacks<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Stacks { grammar, values: Vec::new(), items: grammar.stacks.map(|_| Vec::new()), terms: Terms::new(grammar) }
    }

    /// Runs an action under the values of `window`.
    pub fn act(&mut self, action: ActionId, window: &[StackId], last: Option<&Token>) -> Fallible<()> {
        let action = &self.grammar.actions[action];
        let mut lifted = Vec::new();
        for &stack in window.iter().rev() {
            lifted.push(self.values.remove(self.find(stack, 0)?));
        }
        let places = action.takes.iter().map(|place| self.find(place.stack, place.depth));
        let places = places.collect::<Fallible<Vec<usize>>>()?;
        let operands: Vec<Value> = places.iter().map(|&at| self.values[at].1).collect();
        let results = self.compute(action, &operands, last)?;
        if results.len() != action.gives.len() {
            return Err("an action gives the wrong number of values");
        }
        if let Operation::Run { block, .. } = action.operation {
            self.mark_changes(block, &places);
        }
        let mut gone: Vec<usize> =
            places.iter().zip(&action.takes).filter(|(_, place)| !place.keep).map(|(&at, _)| at).collect();
        gone.sort_unstable();
        if gone.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err("a value is taken twice");
        }
        gone.iter().rev().for_each(|&at| _ = self.values.remove(at));
        self.values.extend(action.gives.iter().copied().zip(results).chain(lifted.into_iter().rev()));
        Ok(())
    }

    fn find(&self, stack: StackId, depth: usize) -> Fallible<usize> {
        (0..self.values.len()).rev().filter(|&at| self.values[at].0 == stack).nth(depth).ok_or("a value is missing")
    }

    fn mark_changes(&mut self, block: BlockId, places: &[usize]) {
        for (input, &at) in self.grammar.blocks[block].inputs.iter().zip(places) {
            if input.returned.is_some() && input.pattern.to_string().starts_with("mut ") {
                self.values[at].1 = self.terms.add(Term::Changed(self.values[at].1, block));
            }
        }
    }

    fn compute(&mut self, action: &Action, operands: &[Value], last: Option<&Token>) -> Fallible<Vec<Value>> {
        let operand = || operands.first().copied().ok_or("an operand is missing");
        let token = || last.ok_or("no token has been read");
        let term = match &action.operation {
            Operation::Run { block, .. } => return self.run(*block, operands, action.gives.len()),
            Operation::Drop => return Ok(Vec::new()),
            Operation::Retype(_) => return Ok(vec![operand()?]),
            Operation::Split => return Ok(self.split(operand()?, action.gives.len())),
            Operation::Append(items) => {
                self.items[*items].push(operand()?);
                return Ok(Vec::new());
            }
            Operation::Token(terminal) if token()?.terminal != *terminal => return Err("the wrong token is read"),
            Operation::Token(_) | Operation::TokenText => Term::Text(token()?.span),
            Operation::Fixed(text) => Term::Fixed(text.clone()),
            Operation::Tuple => Term::Tuple(operands.to_vec()),
            Operation::Some => Term::Option(Some(operand()?)),
            Operation::None => Term::Option(None),
            Operation::EmptyList => Term::List(Vec::new()),
            Operation::OpenList(items) => {
                self.items[*items].push(operand()?);
                Term::Mark(*items, self.items[*items].len() - 1)
            }
            Operation::CloseList(items) => match self.terms[operand()?] {
                Term::Mark(own, from) if own == *items && from < self.items[own].len() => {
                    Term::List(self.items[own].split_off(from))
                }
                _ => return Err("a list is closed at the wrong mark"),
            },
            Operation::TokenStart => Term::Start(Some(token()?.span.start)),
            Operation::EarliestStart => {
                let starts = operands.iter().map(|&start| self.start(start)).collect::<Fallible<Vec<_>>>()?;
                Term::Start(starts.into_iter().flatten().min())
            }
            Operation::Span => Term::Span(self.span(operand()?, last)?),
            // Only the start of the symbols is known here, so the skipped text before them shows as empty.
            Operation::Leading => {
                let start = self.start(operand()?)?.unwrap_or(0);
                Term::Text(Span { start, end: start })
            }
            Operation::Text => Term::Text(self.span(operand()?, last)?),
        };
        Ok(vec![self.terms.add(term)])
    }

    fn run(&mut self, block: BlockId, operands: &[Value], results: usize) -> Fallible<Vec<Value>> {
        let inputs = operands.get(..self.grammar.blocks[block].inputs.len()).ok_or("an input is missing")?;
        let run = self.terms.runs.len();
        self.terms.runs.push((block, inputs.to_vec()));
        Ok((0..results).map(|result| self.terms.add(Term::Result { run, result })).collect())
    }

    fn split(&mut self, whole: Value, count: usize) -> Vec<Value> {
        match &self.terms[whole] {
            Term::Tuple(fields) => fields.clone(),
            _ => (0..count).map(|field| self.terms.add(Term::Field(whole, field))).collect(),
        }
    }

    fn start(&self, value: Value) -> Fallible<Option<usize>> {
        if let Term::Start(start) = self.terms[value] { Ok(start) } else { Err("a value is no start") }
    }

    fn span(&self, start: Value, last: Option<&Token>) -> Fallible<Span> {
        let end = last.map_or(0, |token| token.span.end);
        let start = self.start(start)?.unwrap_or(end);
        if start <= end { Ok(Span { start, end }) } else { Err("a span ends before it starts") }
    }
}
