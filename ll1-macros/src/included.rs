//! What a grammar with `include`s needs: rebuilds when a file changes, and messages that say where in it.
//!
//! The code comes from a reading with rustc's tokens, in which a whole file stands at its `include`. The messages come
//! from a second reading apart from rustc, in which every token has its own position.

use ll1_compiler::diagnostic::{Diagnostic, Diagnostics, Severity, Site};
use ll1_compiler::written::{Alternative, Code, Grammar, Included, ItemKind, TokenValue};
use ll1_compiler::{Analysis, compile, notation, report};
use proc_macro2::{LineColumn, Span, TokenStream};
use quote::quote_spanned;

use crate::answers::Answers;
use crate::detached::{self, Mirror};
use crate::rustc::Rustc;

/// Items that make cargo watch the included files. They add nothing to the program.
pub fn dependencies(grammar: &Grammar) -> TokenStream {
    let absolute = |file: &Included| std::path::absolute(&file.path).ok()?.into_os_string().into_string().ok();
    let paths = grammar.included.iter().filter_map(absolute);
    quote_spanned!(Span::mixed_site()=> #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
}

/// The reading apart from rustc.
pub struct SecondReading {
    grammar: Grammar,
    diagnostics: Diagnostics,
    mirror: Mirror,
}

impl SecondReading {
    pub fn new(input: &TokenStream, answers: Answers) -> SecondReading {
        let mut spans = Vec::new();
        let plain = detached::to_plain(input.clone(), 0, &mut spans);
        detached::run(|| {
            let (mirror, mut diagnostics) = (Mirror::new(&spans), Diagnostics::default());
            let tokens = detached::from_plain(&plain, &|span| mirror.image(span));
            let grammar = notation::read_in(tokens, &mut Rustc { answers, mirror: Some(&mirror) }, &mut diagnostics);
            SecondReading { grammar, diagnostics, mirror }
        })
    }

    /// Tells each piece of included code in the `first` reading which file and line it comes from.
    pub fn name_origins(&mut self, first: &mut Grammar) {
        let sites: Vec<Site> = all_code(&mut self.grammar).iter().map(|code| code.site).collect();
        let codes = all_code(first);
        // The readings differ only after a mistake.
        if codes.len() != sites.len() {
            return;
        }
        for (code, site) in codes.into_iter().zip(sites) {
            code.origin = self.grammar.file_of(site.first).map(|file| {
                let name = file.path.file_name().unwrap_or_default().to_string_lossy();
                let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
                let LineColumn { line, column } = site.first.start();
                format!("action_in_{name}_at_line_{line}_column_{}", column + 1)
            });
        }
    }

    /// Replaces the diagnostics of the `first` reading by those that know their places.
    pub fn locate(mut self, first: &mut Analysis) {
        // Only the reader looks at positions, so the other passes can find nothing that they did not find before.
        if !first.diagnostics.0.is_empty() {
            let (grammar, diagnostics) = (self.grammar, self.diagnostics);
            Analysis { grammar: self.grammar, diagnostics: self.diagnostics, .. } =
                detached::run(|| compile(grammar, diagnostics));
        }
        let mut located = Diagnostics::default();
        for found in &self.diagnostics.0 {
            if found.severity == Severity::Error || !report::is_allowed(found.site, &self.grammar) {
                let (site, message) = self.place(found.site, &found.message, &first.grammar);
                let labels = found.labels.iter().map(|(site, text)| self.place(*site, text, &first.grammar)).collect();
                located.0.push(Diagnostic { site, message, labels, ..found.clone() });
            }
        }
        if located.error_count() > 0 || first.diagnostics.error_count() == 0 {
            first.diagnostics = located;
        }
    }

    /// Where rustc is to show a message about `site`, and what it is to say.
    fn place(&self, site: Site, message: &str, first: &Grammar) -> (Site, String) {
        let Some(file) = self.grammar.file_of(site.first) else {
            let original = |span| self.mirror.original(span).unwrap_or_else(Span::call_site);
            return (Site { first: original(site.first), last: original(site.last) }, message.to_owned());
        };
        let include = first.included.iter().find(|other| other.path == file.path).and_then(|other| other.extent);
        let last = if file.holds(site.last) { site.last } else { site.first };
        let bytes = site.first.byte_range().start..last.byte_range().end;
        (include.unwrap_or_else(|| Span::call_site().into()), file.locate(bytes, message))
    }
}

/// The blocks and arguments of a grammar, in a fixed order.
fn all_code(grammar: &mut Grammar) -> Vec<&mut Code> {
    let mut found: Vec<&mut Code> = grammar.numbered.iter_mut().map(|action| &mut action.body).collect();
    for terminal in grammar.terminals.iter_mut() {
        if let TokenValue::Converted { body, .. } = &mut terminal.value {
            found.push(body);
        }
    }
    let mut pending: Vec<&mut Alternative> = grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives).collect();
    while let Some(alternative) = pending.pop() {
        for item in &mut alternative.items {
            match &mut item.kind {
                ItemKind::Block(code) => found.push(code),
                ItemKind::Call { arguments, .. } => found.extend(arguments),
                ItemKind::Group(body, _) => pending.extend(body),
                _ => {}
            }
        }
    }
    found
}
