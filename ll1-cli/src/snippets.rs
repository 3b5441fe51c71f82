//! Messages in the style of rustc, with the lines of the file that they are about.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use ll1_compiler::diagnostic::{Diagnostic, Severity, Site};

use crate::source::{SourceFile, range};
use crate::text::printable;

/// An error that has no place in a file.
pub fn plain_error(message: &str) -> String {
    Renderer::styled().render(&[group(Level::ERROR, message, None)])
}

/// An error about some bytes of a file.
pub fn error_at(file: &SourceFile, at: Range<usize>, message: &str) -> String {
    Renderer::styled().render(&[group(Level::ERROR, message, Some(snippet(file, at)))])
}

/// One of the compiler's diagnostics. A site that is not in the file stands for `call_site`.
pub fn diagnostic(file: &SourceFile, call_site: &Range<usize>, diagnostic: &Diagnostic) -> String {
    let place = |site: Site| Some(range(site)).filter(|range| !range.is_empty()).unwrap_or(call_site.clone());
    let labels = diagnostic.labels.iter().map(|(site, text)| AnnotationKind::Context.span(place(*site)).label(text));
    let snippet = snippet(file, place(diagnostic.site)).annotations(labels);
    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    Renderer::styled().render(&[group(level, &diagnostic.message, Some(snippet))])
}

type Excerpt<'a> = Snippet<'a, annotate_snippets::Annotation<'a>>;

fn snippet(file: &SourceFile, at: Range<usize>) -> Excerpt<'_> {
    Snippet::source(&file.text).path(&file.name).annotation(AnnotationKind::Primary.span(at))
}

/// The first line is the title. The others go under the snippet, as a new note wherever one is marked.
fn group<'a>(level: Level<'a>, message: &str, snippet: Option<Excerpt<'a>>) -> Group<'a> {
    let mut lines = message.lines().map(printable);
    let title = level.primary_title(lines.next().unwrap_or_default());
    let mut notes: Vec<(Level, String)> = Vec::new();
    for line in lines {
        match (line.split_once(": "), notes.last_mut()) {
            (Some(("help", rest)), _) => notes.push((Level::HELP, rest.to_owned())),
            (Some(("note", rest)), _) => notes.push((Level::NOTE, rest.to_owned())),
            // The renderer aligns what the message itself indents to stand under the text of `help: `.
            (_, Some((_, note))) => *note = format!("{note}\n{}", line.strip_prefix("      ").unwrap_or(&line)),
            (_, None) => notes.push((Level::NOTE.no_name(), line)),
        }
    }
    Group::with_title(title).elements(snippet).elements(notes.into_iter().map(|(level, note)| level.message(note)))
}
