//! A trace as a table.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use core::iter::once;

use super::{Operation, Step, Trace};
use crate::error::{Error, Printable, Quoted};
use crate::tables::{Op, Production, Program, Terminal};

/// How many symbols of a stack are shown, so that the table is linear in the number of steps.
const SHOWN: usize = 12;

impl Trace {
    pub(super) fn symbol_name(&self, op: Op) -> String {
        match op {
            Op::Match(terminal) => self.tables.name(terminal).into(),
            Op::Call(rule) | Op::Nest(rule) => self.rule_name(rule).into(),
            Op::Act { number } => format!("#{number}"),
            Op::Rise(tag) => format!("↑{}", self.tag_name(tag)),
            Op::Resume(_) => "?".into(),
            _ => String::new(),
        }
    }

    fn body(&self, production: Production) -> String {
        let symbols: Vec<_> = self.symbols(self.tables.begin(production)).map(|op| self.symbol_name(op)).collect();
        if symbols.is_empty() { "ε".into() } else { symbols.join(" ") }
    }
}

impl Step<'_> {
    /// The stack, the lookahead and the move.
    fn cells(self) -> [String; 3] {
        let mut stack: Vec<String> = self.stack().take(SHOWN + 1).collect();
        if let Some(last) = stack.get_mut(SHOWN) {
            *last = "...".into();
        }
        let (name, span) = (self.lookahead(), self.span());
        let text = Quoted(&self.trace.input[span.start..span.end]);
        let lookahead = match self.record.lookahead.0 {
            terminal if terminal == Terminal::EOF || name.starts_with('"') => name.into(),
            terminal if terminal == self.trace.tables.bad_text() => format!("bad text {text}"),
            _ => format!("{name} {text}"),
        };
        [stack.join(" "), lookahead, self.wording()].map(|cell| Printable(&cell).to_string())
    }

    fn wording(self) -> String {
        let trace = self.trace;
        match self.record.operation {
            Operation::Expand(rule, production) => format!("{} -> {}", trace.rule_name(rule), trace.body(production)),
            Operation::Resume(tag, production) => {
                format!("? after {} -> {}", trace.tag_name(tag), trace.body(production))
            }
            Operation::Run(Op::Rise(tag)) => format!("rise with {}", trace.tag_name(tag)),
            Operation::Run(op @ Op::Match(_)) => format!("match {}", trace.symbol_name(op)),
            Operation::Run(op) => format!("run {}", trace.symbol_name(op)),
            Operation::Accept => "accept".to_string(),
            Operation::Fail => format!("error: {}", trace.error().map(Error::message).unwrap_or_default()),
        }
    }
}

impl Display for Trace {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let rows = || once(["stack", "lookahead", "move"].map(String::from)).chain(self.steps().map(Step::cells));
        let widths = rows().fold([0; 2], |widths, row| [0, 1].map(|at| row[at].chars().count().max(widths[at])));
        let [left, middle] = widths.map(|width| width.min(u16::MAX.into()));
        rows().try_for_each(|[stack, lookahead, wording]| writeln!(f, "{stack:left$}  {lookahead:middle$}  {wording}"))
    }
}

impl Debug for Trace {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.steps()).finish()
    }
}

impl Debug for Step<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cells().join(" | "))
    }
}
