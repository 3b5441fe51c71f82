//! Errors and warnings about a grammar, gathered so that one build reports them all.

use proc_macro2::Span;

/// A run of the user's tokens. Stable Rust cannot join spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// The first token.
    pub first: Span,
    /// The last token.
    pub last: Span,
}

impl Site {
    /// From the start of this to the end of `other`.
    pub fn to(self, other: Site) -> Site {
        Site { first: self.first, last: other.last }
    }
}

impl From<Span> for Site {
    fn from(span: Span) -> Self {
        Site { first: span, last: span }
    }
}

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The grammar is refused.
    Error,
    /// Something that has no effect.
    Unused,
    /// Something that is legal, and probably a mistake.
    Suspicious,
}

/// One fault, with its cause.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Whether it stops the build.
    pub severity: Severity,
    /// Where it is.
    pub site: Site,
    /// A headline, and perhaps more lines that explain it and give the fix.
    pub message: String,
    /// Other places involved, each with one line.
    pub labels: Vec<(Site, String)>,
    /// For a declaration that is never used, its kind and name as an identifier: `rule_Expr`.
    pub subject: Option<String>,
}

impl Diagnostic {
    /// Points at one more place.
    pub fn label(&mut self, site: impl Into<Site>, text: impl Into<String>) -> &mut Self {
        self.labels.push((site.into(), text.into()));
        self
    }
}

/// All that has been found so far.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(pub Vec<Diagnostic>);

impl Diagnostics {
    /// Adds a diagnostic.
    pub fn report(&mut self, severity: Severity, site: impl Into<Site>, message: impl Into<String>) -> &mut Diagnostic {
        let at = self.0.len();
        self.0.push(Diagnostic {
            severity,
            site: site.into(),
            message: message.into(),
            labels: Vec::new(),
            subject: None,
        });
        &mut self.0[at]
    }

    /// Adds an error.
    pub fn error(&mut self, site: impl Into<Site>, message: impl Into<String>) -> &mut Diagnostic {
        self.report(Severity::Error, site, message)
    }

    /// How many errors there are.
    pub fn error_count(&self) -> usize {
        self.0.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count()
    }
}
