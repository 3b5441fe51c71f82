//! `ll1 import`: a grammar for another tool, in our notation.
//!
//! Each format has a reader, which is an ll1 grammar, and a writer, which fills a [`Document`] and records what has no
//! counterpart. The document is then compiled, so that the user learns at once whether it is taken.

mod code;
mod comments;
mod document;
mod lalrpop;
mod names;
mod report;
mod yacc;

use std::path::Path;

use ll1_compiler::diagnostic::Severity;

use crate::args::Import;
use crate::failure::{Failure, Outcome};
use crate::snippets::Place;
use crate::{output, snippets, text};
use document::{Document, Entry};
use report::{Losses, Unreadable};

const MAX_MEBIBYTES: u64 = 4;

pub fn run(args: &Import) -> Outcome {
    let target = args.output.as_deref().unwrap_or(Path::new("-"));
    output::protect(target, [&*args.file])?;
    let name = text::file_name(&args.file);
    let source = text::decode(&text::read(&args.file, "a grammar to import", MAX_MEBIBYTES)?, &name)?;
    let mut losses = Losses::default();
    let has_extension =
        |path: &Path, wanted: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
    let is_lalrpop = has_extension(&args.file, "lalrpop") || lalrpop::is_lalrpop(&source);
    let import = if is_lalrpop { lalrpop::import } else { yacc::import };
    let mut document = import(&source, &mut losses).map_err(|unreadable| {
        output::complain(&match unreadable {
            Unreadable::Syntax(error) => error.render(&source, &name),
            Unreadable::Meaning(span, message) => {
                snippets::error_at(Place { name: &name, text: &source, range: span.start..span.end }, &message)
            }
        });
        Failure::Reported
    })?;
    let first_error = check(&mut document);
    let result = if has_extension(target, "rs") { as_module(&document) } else { as_notation(document, &mut losses) };
    output::save(target, &result)?;
    let mut lines = losses.lines(&name, &source);
    lines.extend(first_error.map(|error| format!("the result needs edits, which `ll1 check` lists. First: {error}")));
    if !lines.is_empty() {
        output::complain(&lines.iter().map(|line| text::printable(line)).collect::<Vec<_>>().join("\n"));
    }
    Ok(())
}

/// A Rust module that holds the grammar.
fn as_module(document: &Document) -> String {
    let imports: String = document.imports.iter().map(|(_, import)| format!("{import}\n")).collect();
    let grammar = code::indent_rust(document.print().text.trim_end(), 4);
    format!("{imports}\nll1::grammar! {{\n    {grammar}\n}}\n").trim_start().to_owned()
}

/// A `.ll1` file, where Rust items can only be comments.
fn as_notation(mut document: Document, losses: &mut Losses) -> String {
    let marks = document.imports.iter().map(|(at, _)| losses.omit(*at, "`use` and `#![…]`; they go beside the macro"));
    if let Some(mark) = marks.collect::<Vec<_>>().pop() {
        let imports = document.imports.iter().map(|(_, import)| Entry::Comment(import.clone()));
        document.entries.splice(..0, [Entry::Comment(mark)].into_iter().chain(imports).chain([Entry::Blank]));
    }
    document.print().text
}

/// Compiles the document, allows what is unused in it, and gives the headline of its first error.
fn check(document: &mut Document) -> Option<String> {
    let printed = document.print();
    let Ok(tokens) = printed.text.parse() else { return Some("its code is not made of Rust tokens".to_owned()) };
    let diagnostics = ll1_compiler::analyze(tokens).diagnostics.0;
    for warning in diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Error) {
        let at = warning.site.first.byte_range().start;
        let entry = document.entries.get_mut(printed.places.partition_point(|place| place.end <= at));
        let allow = "#[allow(unused)]".to_owned();
        if let Some(Entry::Declaration(declaration)) = entry
            && !declaration.attributes.contains(&allow)
        {
            declaration.attributes.push(allow);
        }
    }
    let error = diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)?;
    error.message.lines().next().map(str::to_owned)
}
