//! The textbook driver, one symbol at a time, which writes down each step.

use alloc::vec::Vec;

use super::{Operation, Record, Trace, is_shown};
use crate::interpreter::{Language, syntax_error};
use crate::lexer::{Lexer, ScannedKind};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Choice, Item, Op, Production, Rule, Setup, Terminal};

/// The trace of `source`. `rule_names` are those of the rewritten rules.
pub fn trace(language: Language, rule_names: &'static [&'static str], source: Source<'_>, setup: Setup) -> Trace {
    let trace = Trace {
        tables: language.tables,
        rule_names,
        entry: setup.entry,
        input: source.bytes().to_vec(),
        frames: Vec::new(),
        steps: Vec::new(),
        error: syntax_error(language, source, setup).map(|error| error.widen().with_source(source.bytes())),
    };
    let mut recorder = Recorder {
        trace,
        lexer: Lexer::new(language.lexicon, source, setup.max_depth),
        lookahead: (Terminal::EOF, Span::default()),
        max_depth: setup.max_depth,
        frames: Vec::new(),
        agendas: Vec::new(),
    };
    if recorder.run(setup.entry).is_ok() {
        recorder.record(None, None, Operation::Accept);
    }
    recorder.trace
}

/// What is left of a production.
#[derive(Clone, Copy)]
struct Frame {
    item: Item,
    depth: usize,
    /// The part of the prediction stack under it, in [`Trace::frames`].
    below: Option<usize>,
}

/// The parse has failed, and the step that says so is recorded.
struct Stopped;

struct Recorder<'input> {
    trace: Trace,
    lexer: Lexer<'input>,
    lookahead: (Terminal, Span),
    max_depth: usize,
    frames: Vec<Frame>,
    agendas: Vec<Vec<Production>>,
}

impl Recorder<'_> {
    fn run(&mut self, entry: Rule) -> Result<(), Stopped> {
        self.advance();
        self.expand(None, None, entry, 0)?;
        while let Some(frame) = self.frames.pop() {
            self.step(frame)?;
        }
        Ok(())
    }

    fn advance(&mut self) {
        loop {
            let scanned = self.lexer.scan(self.lookahead.1.end);
            self.lookahead.1 = scanned.span;
            match scanned.kind {
                ScannedKind::Skipped => {}
                ScannedKind::Token(terminal) => return self.lookahead.0 = terminal,
                ScannedKind::Fault(_) => return self.lookahead.0 = self.trace.tables.bad_text(),
            }
        }
    }

    fn record(&mut self, item: Option<Item>, below: Option<usize>, operation: Operation) {
        self.trace.steps.push(Record { operation, item, below, lookahead: self.lookahead });
    }

    /// The prediction stack with `item` on top of `below`.
    fn stack(&mut self, item: Item, below: Option<usize>) -> Option<usize> {
        if self.trace.symbols(item).next().is_none() {
            return below;
        }
        self.trace.frames.push((item, below));
        Some(self.trace.frames.len() - 1)
    }

    fn step(&mut self, frame: Frame) -> Result<(), Stopped> {
        let Frame { item, depth, below } = frame;
        let op = self.trace.tables.op(item);
        if op != Op::Return {
            self.frames.push(Frame { item: item.next(), ..frame });
        }
        match op {
            Op::Return => return Ok(()),
            Op::Call(rule) => return self.expand(Some(item), below, rule, depth),
            Op::Nest(rule) => return self.expand(Some(item), below, rule, depth + 1),
            Op::Match(terminal) if terminal != self.lookahead.0 => {
                self.record(Some(item), below, Operation::Fail);
                return Err(Stopped);
            }
            _ if is_shown(op) => self.record(Some(item), below, Operation::Run(op)),
            _ => {}
        }
        match op {
            Op::Match(_) => self.advance(),
            Op::Open => self.agendas.push(Vec::new()),
            Op::Defer(production) => self.agendas.last_mut().into_iter().for_each(|agenda| agenda.push(production)),
            Op::Flush { .. } => {
                let mut below = self.stack(item.next(), below);
                for production in self.agendas.pop().unwrap_or_default() {
                    let item = self.trace.tables.begin(production);
                    self.frames.push(Frame { item, depth, below });
                    below = self.stack(item, below);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Expands `rule`, which stands at `item`.
    fn expand(&mut self, item: Option<Item>, below: Option<usize>, rule: Rule, depth: usize) -> Result<(), Stopped> {
        match self.trace.tables.choose(rule, self.lookahead.0) {
            Choice::Read(production) | Choice::Pass(production) if depth <= self.max_depth => {
                self.record(item, below, Operation::Expand(rule, production));
                let below = item.and_then(|item| self.stack(item.next(), below));
                self.frames.push(Frame { item: self.trace.tables.begin(production), depth, below });
                Ok(())
            }
            _ => {
                self.record(item, below, Operation::Fail);
                Err(Stopped)
            }
        }
    }
}
