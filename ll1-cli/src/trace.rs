//! `ll1 trace`: the moves of the reference machine that the user would recognise, each with the stacks before it.

use ll1_compiler::lowered::{self, Role};
use ll1_compiler::rewritten::{RuleId, Step};
use ll1_compiler::simulate::{Machine, Move, Prediction, Stop, Term, Terms, Token, Value};
use ll1_compiler::written::TerminalId;
use ll1_runtime::Error;

use crate::args::Run;
use crate::failure::{Failure, Outcome};
use crate::grid::Grid;
use crate::input::Parse;
use crate::output;
use crate::project::Project;
use crate::selector::{Selector, Shown, in_written_order};
use crate::text::{excerpt, printable};

/// How many entries of a stack are shown, and how many are searched for them. Both keep a trace linear in its input.
const SHOWN: usize = 12;
const SEARCHED: usize = 400;
/// How many characters of a value, and of a token, are shown.
const VALUE_WIDTH: usize = 60;
const TOKEN_WIDTH: usize = 24;
/// How many rows are aligned together.
const ROWS_PER_TABLE: usize = 5_000;

pub const HEADINGS: [&str; 4] = ["prediction stack", "semantic stack", "lookahead", "move"];

pub fn run(args: &Run) -> Outcome {
    let project = Project::open(&args.grammar, Some(&args.input))?;
    project.report()?;
    let parse = Parse::new(&project, &args.input)?;
    let selector = Selector::new(&project, project.analysis.rewritten.as_ref().ok_or(Failure::Reported)?, true);
    let errors = parse.errors();
    let tokens = parse.tokens(errors.first());
    let mut rows = Tracer::new(&selector, &parse, &tokens, errors.first()).peekable();
    output::print(|out| {
        while rows.peek().is_some() {
            let cells = rows.by_ref().take(ROWS_PER_TABLE).map(|row| row.cells());
            Grid([HEADINGS.map(String::from)].into_iter().chain(cells).map(Vec::from).collect()).write_ruled(out)?;
        }
        Ok(())
    })?;
    parse.report(&errors[..errors.len().min(1)])
}

/// One move, and the state before it.
#[derive(Clone, Default)]
pub struct Row {
    /// The prediction stack, top first.
    pub predicted: Vec<String>,
    /// The semantic stack, top last.
    pub values: Vec<String>,
    pub lookahead: String,
    pub wording: String,
    /// How many tokens have been read.
    pub position: usize,
    /// The cell of the selector table that it looks up.
    pub cell: Option<(RuleId, TerminalId)>,
}

impl Row {
    /// The text under each of [`HEADINGS`].
    pub fn cells(&self) -> [String; 4] {
        [self.predicted.join(" "), self.values.join(" "), self.lookahead.clone(), self.wording.clone()]
    }
}

/// A step in building the derivation.
#[derive(Clone, Copy)]
pub enum Growth {
    /// The token at this position, or `EOF` after the last.
    Token(usize),
    /// The end of an alternative, under this many newer symbols.
    Alternative(lowered::ProductionId, usize),
    /// The next of [`Terms::runs`].
    Run,
}

/// Yields the rows of one parse. The last accepts or fails.
pub struct Tracer<'a> {
    selector: &'a Selector<'a>,
    source: &'a [u8],
    tokens: &'a [Token],
    error: Option<&'a Error>,
    machine: Machine<'a>,
    /// What has happened so far, each with the number of its row.
    pub growth: Vec<(Growth, usize)>,
    rows: usize,
    /// A match that is shown after the action that reads its token.
    late_match: Option<Row>,
    finished: bool,
}

impl<'a> Tracer<'a> {
    pub fn new(selector: &'a Selector, parse: &'a Parse, tokens: &'a [Token], error: Option<&'a Error>) -> Self {
        let analysis = &selector.project.analysis;
        let machine =
            Machine::new(&analysis.lowered, selector.grammar, analysis.grammar.header.deferred, parse.entry, tokens);
        let source = &parse.bytes;
        Tracer {
            selector,
            source,
            tokens,
            error,
            machine,
            growth: Vec::new(),
            rows: 0,
            late_match: None,
            finished: false,
        }
    }

    pub fn terms(&self) -> &Terms<'a> {
        self.machine.terms()
    }

    fn symbol(&self, prediction: &Prediction) -> Option<Shown> {
        match *prediction {
            Prediction::Rule(rule) => Some(Shown::Rule(rule)),
            Prediction::Step(step, outer) => self.selector.symbol(step, outer),
        }
    }

    /// The top of the prediction stack, top first.
    fn predicted(&self) -> Vec<Shown> {
        if let Some(Prediction::Rule(entry)) = self.machine.predictions().next()
            && let Some(start) = self.selector.wrapped(entry)
        {
            return vec![Shown::Rule(start), Shown::Terminal(TerminalId::EOF)];
        }
        let top = self.machine.predictions().take(SEARCHED);
        in_written_order(top.filter_map(|prediction| self.symbol(&prediction)).take(SHOWN + 1))
    }

    fn values(&self) -> Vec<String> {
        let is_shown = |value: &Value| !matches!(self.terms()[*value], Term::Start(_));
        let top: Vec<Value> = self.machine.values().rev().take(SEARCHED).filter(is_shown).take(SHOWN + 1).collect();
        let shown =
            top.iter().take(SHOWN).rev().map(|&value| printable(&self.terms().show(value, self.source, VALUE_WIDTH)));
        (top.len() > SHOWN).then(|| "…".to_owned()).into_iter().chain(shown).collect()
    }

    fn lookahead(&self) -> String {
        let Some(token) = self.tokens.get(self.machine.position()) else { return "EOF".to_owned() };
        let text = &self.source[token.span.start..token.span.end.min(token.span.start + 4 * (TOKEN_WIDTH + 1))];
        let text = excerpt(&String::from_utf8_lossy(text), TOKEN_WIDTH);
        match self.selector.project.analysis.grammar.terminals.entries().find(|(id, _)| *id == token.terminal) {
            Some((id, terminal)) if terminal.ident.is_none() => self.selector.project.terminal(id).to_owned(),
            Some((_, terminal)) => format!("{} {text}", terminal.name),
            None => format!("bad text {text}"),
        }
    }

    /// The state of the machine, for a move that is yet to be worded.
    fn snapshot(&self, predicted: &[Shown]) -> Row {
        let is_cut = predicted.len() > SHOWN || self.machine.predictions().nth(SEARCHED).is_some();
        let names = predicted.iter().take(SHOWN).map(|&symbol| self.selector.name(symbol));
        Row {
            predicted: names.chain(is_cut.then(|| "…".to_owned())).collect(),
            values: self.values(),
            lookahead: self.lookahead(),
            wording: String::new(),
            position: self.machine.position(),
            cell: if let [Shown::Rule(rule), ..] = *predicted { Some((rule, self.machine.lookahead())) } else { None },
        }
    }

    /// Makes one move of the machine, and words it unless it is bookkeeping.
    fn step(&mut self) -> Result<Option<String>, Option<Stop>> {
        let (top, runs) = (self.machine.predictions().next(), self.terms().runs.len());
        let position = self.machine.position();
        let made = self.machine.step().map_err(Some)?.ok_or(None)?;
        self.growth.extend((runs..self.machine.terms().runs.len()).map(|_| (Growth::Run, self.rows)));
        match top {
            Some(Prediction::Step(Step::Match(_), _)) => self.growth.push((Growth::Token(position), self.rows)),
            Some(Prediction::Step(Step::Reduce(production, own), outer)) => {
                let alternative = Growth::Alternative(*production, outer.unwrap_or(own).symbols);
                self.growth.push((alternative, self.rows.saturating_sub(1)));
            }
            _ => {}
        }
        let selector = self.selector;
        Ok(match made {
            Move::Predict(rule, _) if selector.wrapped(rule).is_some() => None,
            Move::Predict(rule, production) => Some(selector.production(rule, production)),
            Move::Resume(_, production) => Some(format!("go on with {}", selector.body(production))),
            Move::Step(step) => selector.symbol(step, None).map(|symbol| match symbol {
                Shown::Terminal(_) => format!("match {}", selector.name(symbol)),
                Shown::Defer(later) => format!("put off {}", selector.body(later)),
                Shown::Flush => "take up what was put off".to_owned(),
                _ => format!("run {}", selector.name(symbol)),
            }),
            Move::Evaluate(action) => match selector.role(action) {
                Some(Role::Action(number) | Role::Lookahead(number)) => Some(format!("run #{number}")),
                _ => None,
            },
        })
    }

    /// The machine matches a token and then runs the action that reads it. The rows show these the other way round.
    fn read_then_match(&mut self, row: &mut Row, matched: String) -> Result<String, Option<Stop>> {
        if let Some((_, token_row)) = self.growth.last_mut() {
            *token_row += 1;
        }
        loop {
            if let Some(wording) = self.step()? {
                let (predicted, values) = (row.predicted[1..].to_vec(), self.values());
                self.late_match = Some(Row { predicted, values, wording: matched, ..row.clone() });
                return Ok(wording);
            }
        }
    }

    /// Makes the moves of the next row.
    fn advance(&mut self, row: &mut Row) -> Result<String, Option<Stop>> {
        loop {
            let top = self.machine.predictions().next();
            // Bookkeeping cannot fail, so it needs no snapshot.
            if matches!(top, Some(top @ Prediction::Step(..)) if self.symbol(&top).is_none()) {
                self.step()?;
                continue;
            }
            let predicted = self.predicted();
            *row = self.snapshot(&predicted);
            let Some(wording) = self.step()? else { continue };
            let is_match = matches!(top, Some(Prediction::Step(Step::Match(_), _)));
            let is_read = is_match && matches!(predicted[..], [Shown::Reader(_), ..]);
            return if is_read { self.read_then_match(row, wording) } else { Ok(wording) };
        }
    }

    fn next_row(&mut self) -> Row {
        let mut row = Row::default();
        let wording = self.advance(&mut row);
        self.finished = wording.is_err();
        row.wording = wording.unwrap_or_else(|stop| match (stop, self.error) {
            (Some(Stop::Fault(fault)), _) => unreachable!("the compiler accepted a grammar in which {fault}"),
            (_, Some(error)) => format!("error: {}", error.message()),
            (_, None) => "accept".to_owned(),
        });
        row
    }
}

impl Iterator for Tracer<'_> {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        let row = self.late_match.take().or_else(|| (!self.finished).then(|| self.next_row()))?;
        self.rows += 1;
        Some(row)
    }
}
