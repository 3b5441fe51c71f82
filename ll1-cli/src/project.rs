//! One grammar, compiled as far as it goes, with the file that it came from.

use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;

use ll1_compiler::diagnostic::{Diagnostic, Diagnostics, Severity, Site};
use ll1_compiler::written::TerminalId;
use ll1_compiler::{Analysis, analyze_with, notation, report};

use crate::args::{GrammarArgs, InputArgs};
use crate::failure::{Failure, Outcome};
use crate::snippets::Place;
use crate::source::{Found, SourceFile, range};
use crate::{output, snippets, text};

/// How many messages are shown. Each takes a pass over the file.
const MAX_MESSAGES: usize = 100;

pub struct Project {
    pub file: Rc<SourceFile>,
    pub found: Found,
    pub analysis: Analysis,
}

impl Project {
    /// Reads and compiles the one grammar that the arguments ask for.
    pub fn open(args: &GrammarArgs, input: Option<&InputArgs>) -> Outcome<Project> {
        let input = input.and_then(|input| input.input.as_deref());
        if text::is_standard_stream(&args.file) && input.is_some_and(text::is_standard_stream) {
            return Err(Failure::Usage("the grammar and the input cannot both come from standard input".to_owned()));
        }
        let file = Rc::new(SourceFile::read(args)?);
        Ok(Project::compile(&file, file.select_one(args)?))
    }

    pub fn compile(file: &Rc<SourceFile>, found: &Found) -> Project {
        Project {
            file: Rc::clone(file),
            found: found.clone(),
            analysis: analyze_with(found.tokens.clone(), &file.options),
        }
    }

    /// The errors, and the warnings that the grammar does not allow, in colour.
    pub fn messages(&self) -> impl Iterator<Item = String> {
        let is_shown = |diagnostic: &&Diagnostic| {
            diagnostic.severity == Severity::Error || !report::is_allowed(diagnostic.site, &self.analysis.grammar)
        };
        let mut shown: Vec<&Diagnostic> = self.analysis.diagnostics.0.iter().filter(is_shown).collect();
        let left_out = shown.len().saturating_sub(MAX_MESSAGES);
        if left_out > 0 {
            shown.sort_by_key(|diagnostic| diagnostic.severity != Severity::Error);
        }
        let render = |diagnostic| snippets::diagnostic(diagnostic, |site| self.place(site));
        let rest = (left_out > 0).then(|| format!("{left_out} more messages are not shown"));
        shown.into_iter().take(MAX_MESSAGES).map(render).chain(rest)
    }

    pub fn is_refused(&self) -> bool {
        self.analysis.diagnostics.error_count() > 0
    }

    /// Whether all its rules could be read, so that its sets and its table mean something.
    pub fn is_whole(&self) -> bool {
        self.analysis.rewritten.is_some() || {
            let mut diagnostics = Diagnostics::default();
            notation::read_with(self.found.tokens.clone(), &self.file.options, &mut diagnostics);
            diagnostics.error_count() == 0
        }
    }

    /// Refuses an output that would replace one of the grammar's files, or `input`.
    pub fn protect(&self, target: &Path, input: Option<&Path>) -> Outcome {
        let included = self.analysis.grammar.included.iter().map(|file| &*file.path);
        output::protect(target, included.chain(self.file.options.path.as_deref()).chain(input))
    }

    /// Prints the messages, and fails if one is an error.
    pub fn report(&self) -> Outcome {
        self.messages().for_each(|message| output::complain(&message));
        if self.is_refused() { Err(Failure::Reported) } else { Ok(()) }
    }

    /// Prints an error about a part of the grammar.
    pub fn refuse(&self, site: impl Into<Site>, message: &str) -> Failure {
        output::complain(&snippets::error_at(self.place(site.into()), message));
        Failure::Reported
    }

    /// Prints a warning about each of some parts of the grammar, once for each place.
    pub fn warn(&self, sites: impl IntoIterator<Item = Site>, message: &str) {
        let mut seen = HashSet::new();
        let places = sites.into_iter().map(|site| self.place(site));
        let mut places = places.filter(|place| seen.insert((place.name, place.range.clone())));
        places.by_ref().take(MAX_MESSAGES).for_each(|place| output::complain(&snippets::warning_at(place, message)));
        if let left_out @ 1.. = places.count() {
            output::complain(&format!("{left_out} more messages are not shown"));
        }
    }

    /// Where a site is. One that the compiler made up stands for the whole grammar.
    fn place(&self, site: Site) -> Place<'_> {
        let range = range(site);
        match self.analysis.grammar.file_of(site.first) {
            // A site may run from one file into another, as where a generic rule is used from elsewhere.
            Some(file) if file.holds(site.last) => Place { name: &file.name, text: &file.text, range },
            Some(file) => Place { name: &file.name, text: &file.text, range: site.first.byte_range() },
            None if range.is_empty() => self.file.place(self.found.call_site.clone()),
            None if self.analysis.grammar.file_of(site.last).is_some() => self.file.place(site.first.byte_range()),
            None => self.file.place(range),
        }
    }

    /// The text at `site`, on one line.
    pub fn line_of(&self, site: Site) -> String {
        let place = self.place(site);
        let text = place.text.get(place.range).filter(|_| !range(site).is_empty()).unwrap_or_default();
        text.split('\n').map(str::trim).collect::<Vec<_>>().join(" ")
    }

    /// The position among the entries of the rule that `--rule` names, or of the start.
    pub fn entry(&self, rule: Option<&str>) -> Outcome<usize> {
        let Some(rule) = rule else { return Ok(0) };
        let grammar = &self.analysis.grammar;
        let mut names: Vec<&str> = grammar.entries.iter().map(|entry| &*grammar.rules[entry.rule].name).collect();
        names.iter().position(|name| *name == rule).ok_or_else(|| {
            names.sort_unstable();
            names.dedup();
            let help = format!("help: choose from `{}`, or declare the rule `pub`", names.join("`, `"));
            Failure::Usage(format!("a parse cannot start from `{rule}`\n{help}"))
        })
    }

    /// A terminal as a rule would spell it: punctuation is bare where that cannot be misread in a rule, set or table.
    pub fn terminal(&self, id: TerminalId) -> &str {
        let terminal = &self.analysis.grammar.terminals[id];
        let is_operator = |text: &str| text != "->" && text.chars().all(|sign| "+-*/%^&=<>!?.@~".contains(sign));
        let is_bare = |text: &&str| {
            matches!(*text, "(" | ")" | "[" | "]")
                || (is_operator(text) && !text.contains("//") && !text.contains("/*"))
        };
        terminal.literal.as_deref().filter(|_| terminal.ident.is_none()).filter(is_bare).unwrap_or(&terminal.name)
    }
}
