//! The parts of the page that follow one input: its errors, its tree, its steps, and the panel that steps through them.

use ll1_compiler::simulate::Token;

use super::markup::{each, escape, frame, preformatted};
use super::picture;
use crate::failure::{Failure, Outcome};
use crate::input::{AnyTree, Parse};
use crate::selector::Selector;
use crate::text::excerpt;
use crate::trace::{HEADINGS, Row, Tracer};

/// The page holds every step, and a drawing as wide as the input.
const MAX_TOKENS: usize = 2_000;

/// Each field is markup.
pub struct Walkthrough {
    pub errors: String,
    pub tree: String,
    pub steps: String,
    pub stepper: String,
}

impl Walkthrough {
    pub fn new(selector: &Selector, parse: &Parse) -> Outcome<Walkthrough> {
        let errors = parse.errors();
        let tokens = parse.tokens(errors.first());
        let picture = (!errors.is_empty()).then(|| match &parse.tree() {
            AnyTree::Text(repaired) => picture::of_repaired(repaired, &parse.bytes),
            AnyTree::Bytes(repaired) => picture::of_repaired(repaired, &parse.bytes),
        });
        if picture.as_ref().map_or(tokens.len(), picture::Picture::tokens) > MAX_TOKENS {
            let help = "help: give a shorter input, or use `ll1 trace` or `ll1 parse`";
            return Err(Failure::Fault(format!(
                "{} is too long for a page: the limit is {MAX_TOKENS} tokens\n{help}",
                parse.name
            )));
        }
        let mut tracer = Tracer::new(selector, parse, &tokens, errors.first());
        let rows: Vec<Row> = tracer.by_ref().collect();
        let picture = picture.unwrap_or_else(|| picture::of_trace(selector, &tracer, &tokens, &parse.bytes));
        Ok(Walkthrough {
            errors: each(&errors, |error| preformatted(&error.render(&parse.bytes, &parse.name))),
            tree: super::drawing::draw(&picture),
            steps: steps(selector, &rows),
            stepper: stepper(&parse.bytes, &tokens),
        })
    }
}

fn steps(selector: &Selector, rows: &[Row]) -> String {
    let chips = |entries: &[String]| each(entries, |entry| format!("<span>{}</span> ", escape(entry)));
    let rows = each(rows.iter().zip(1..), |(row, number)| {
        let cell = row.cell.and_then(|(rule, terminal)| selector.coordinates(rule, terminal));
        let cell = each(cell, |(row, column)| format!(" data-row=\"{row}\" data-column=\"{column}\""));
        format!(
            "<tr data-token=\"{}\"{cell}><th scope=\"row\">{number}</th>\
             <td class=\"stack\">{}</td><td class=\"stack\">{}</td><td>{}</td><td>{}</td></tr>\n",
            row.position,
            chips(&row.predicted),
            chips(&row.values),
            escape(&row.lookahead),
            escape(&row.wording),
        )
    });
    frame(["step"].into_iter().chain(HEADINGS), &rows)
}

fn stepper(source: &[u8], tokens: &[Token]) -> String {
    let text = |token: &Token| excerpt(&String::from_utf8_lossy(&source[token.span.start..token.span.end]), 40);
    let tokens = each(tokens, |token| format!("<span>{}</span> ", escape(&text(token))));
    format!(
        r#"<aside id="stepper" aria-label="Trace">
<div class="controls">
<button id="first" aria-label="First step">|&lt;</button><button id="back" aria-label="Step back">&lt;</button>
<button id="forward" aria-label="Step forward">&gt;</button><button id="last" aria-label="Last step">&gt;|</button>
<input id="slider" type="range" min="0" value="0" aria-label="Step"><output id="count"></output>
<span class="hint">Keys: <kbd>←</kbd> <kbd>→</kbd> <kbd>Home</kbd> <kbd>End</kbd></span>
</div>
<dl>
<dt>input</dt><dd id="input" class="stack">{tokens}<span>EOF</span></dd>
<dt>prediction stack</dt><dd id="predicted" class="stack"></dd>
<dt>semantic stack</dt><dd id="values" class="stack"></dd>
<dt>move</dt><dd id="move" aria-live="polite"></dd>
</dl>
</aside>
"#
    )
}
