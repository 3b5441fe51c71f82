//! Messages in the style of rustc, with the lines of the file that they are about.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use ll1_compiler::diagnostic::{Diagnostic, Severity, Site};

use crate::text::printable;

/// Some bytes of a file.
#[derive(Clone)]
pub struct Place<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub range: Range<usize>,
}

type Excerpt<'a> = Snippet<'a, annotate_snippets::Annotation<'a>>;

/// An error that has no place in a file.
pub fn plain_error(message: &str) -> String {
    Renderer::styled().render(&[group(Level::ERROR, message, Vec::new())])
}

pub fn error_at(place: Place, message: &str) -> String {
    Renderer::styled().render(&[group(Level::ERROR, message, excerpts(place, Vec::new()))])
}

pub fn warning_at(place: Place, message: &str) -> String {
    Renderer::styled().render(&[group(Level::WARNING, message, excerpts(place, Vec::new()))])
}

/// One of the compiler's diagnostics.
pub fn diagnostic<'a>(diagnostic: &'a Diagnostic, place: impl Fn(Site) -> Place<'a>) -> String {
    let labels = diagnostic.labels.iter().map(|(site, text)| (place(*site), text.as_str())).collect();
    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    Renderer::styled().render(&[group(level, &diagnostic.message, excerpts(place(diagnostic.site), labels))])
}

/// One excerpt for each file, beginning with that of `primary`.
fn excerpts<'a>(primary: Place<'a>, labels: Vec<(Place<'a>, &'a str)>) -> Vec<Excerpt<'a>> {
    let mut files = vec![(primary.name, primary.text, vec![AnnotationKind::Primary.span(primary.range)])];
    for (place, text) in labels {
        let label = AnnotationKind::Context.span(place.range).label(text);
        match files.iter_mut().find(|(name, ..)| *name == place.name) {
            Some((.., marks)) => marks.push(label),
            None => files.push((place.name, place.text, vec![label])),
        }
    }
    files.into_iter().map(|(name, text, marks)| Snippet::source(text).path(name).annotations(marks)).collect()
}

/// The first line is the title. The others go under the snippet, as a new note wherever one is marked.
fn group<'a>(level: Level<'a>, message: &str, excerpts: Vec<Excerpt<'a>>) -> Group<'a> {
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
    Group::with_title(title).elements(excerpts).elements(notes.into_iter().map(|(level, note)| level.message(note)))
}
