//! The compiler behind `ll1::grammar!`: tokens in, tokens or diagnostics out.
//!
//! ```text
//! syntax → resolve → check → lower → rewrite → tables → fuse → emit
//!              └───→ lexer ─────────────────────────────────────┘
//! ```
//!
//! `syntax` and `resolve` are in `ll1-notation`, and the passes from `check` to `rewrite` in `ll1-grammar`. Both are
//! re-exported here. This crate runs them in order, and holds what needs the runtime's formats. The lexer's checks are
//! here because they look at its automaton.
//!
//! This API serves the `ll1` crates alone, which depend on an exact version of it.

mod emit;
mod fuse;
pub mod lexer;
#[cfg(feature = "tools")]
pub mod simulate;
pub mod tables;

use ll1_grammar::{check, lean};
pub use ll1_grammar::{
    conflict, diagnostic, graph, index, lower, lowered, report, rewrite, rewritten, terminal_set, written,
};
pub use ll1_notation::{self as notation, resolve};
use proc_macro2::TokenStream;

use diagnostic::{Diagnostics, Severity};

/// A grammar in each of its forms, as far as its errors let it get.
pub struct Analysis {
    /// The grammar as written, less what could not be read.
    pub grammar: written::Grammar,
    /// Its errors and warnings.
    pub diagnostics: Diagnostics,
    /// Its lexer, unless tokens are `extern` or one is at fault.
    pub lexer: Option<lexer::Lexer>,
    /// The grammar in plain BNF.
    pub lowered: lowered::Grammar,
    /// The grammar as it is parsed. It is there in spite of conflicts, but not after an error in the rules.
    pub rewritten: Option<rewritten::Grammar>,
}

/// Runs every pass but the last.
pub fn analyze(input: TokenStream) -> Analysis {
    analyze_with(input, &notation::Options::default())
}

/// As [`analyze`], for a grammar in a file or with `cfg` options.
pub fn analyze_with(input: TokenStream, options: &notation::Options) -> Analysis {
    let mut diagnostics = Diagnostics::default();
    compile(notation::read_with(input, options, &mut diagnostics), diagnostics)
}

/// Runs every pass but the last on a grammar that has been read, with the `diagnostics` of that reading.
pub fn compile(grammar: written::Grammar, mut diagnostics: Diagnostics) -> Analysis {
    let skeleton = (diagnostics.error_count() > 0).then(|| check::skeleton(&grammar)).flatten();
    let (lowered, outcome) = lower_and_rewrite(&grammar, &mut diagnostics);
    let lexer = lexer::Lexer::build(&grammar, &mut diagnostics);
    if let Some(outcome) = &outcome {
        report_conflicts(&grammar, &lowered, outcome, lexer.as_ref(), &mut diagnostics);
        tables::check_size(&grammar, &lowered, &outcome.grammar, &mut diagnostics);
        if let Some(lexer) = &lexer {
            lexer.check_rules(&grammar, &lowered, &outcome.grammar, &mut diagnostics);
        }
    } else if let Some(skeleton) = skeleton {
        // Conflicts that do not depend on the other errors show in the same build.
        let mut found = Diagnostics::default();
        if let (lowered, Some(outcome)) = lower_and_rewrite(&skeleton, &mut found) {
            report_conflicts(&skeleton, &lowered, &outcome, lexer.as_ref(), &mut found);
        }
        diagnostics.0.extend(found.0.into_iter().filter(|diagnostic| diagnostic.severity == Severity::Error));
    }
    report::excuse_included(&mut diagnostics, &grammar);
    Analysis { grammar, diagnostics, lexer, lowered, rewritten: outcome.map(|outcome| outcome.grammar) }
}

fn report_conflicts(
    grammar: &written::Grammar,
    lowered: &lowered::Grammar,
    outcome: &rewrite::Outcome,
    lexer: Option<&lexer::Lexer>,
    diagnostics: &mut Diagnostics,
) {
    let sample = |terminal| {
        let written::Terminal { literal, name, .. } = &grammar.terminals[terminal];
        literal.clone().or_else(|| lexer.map(|lexer| lexer.sample(terminal))).unwrap_or_else(|| name.clone())
    };
    conflict::report(grammar, lowered, outcome, &sample, diagnostics);
}

/// Lowers the rules and, unless there are errors, rewrites them. Conflicts are in the outcome and not yet reported.
pub fn lower_and_rewrite(
    grammar: &written::Grammar,
    diagnostics: &mut Diagnostics,
) -> (lowered::Grammar, Option<rewrite::Outcome>) {
    let lowered = lower::lower(grammar, diagnostics);
    let mut found = Diagnostics::default();
    let outcome = (diagnostics.error_count() == 0).then(|| rewrite::rewrite(grammar, &lowered, &mut found)).flatten();
    // Bound and unbound repetitions that are one rule may factor, or lose a conflict.
    let badness = |outcome: &rewrite::Outcome| (outcome.conflict_count(), !outcome.grammar.ascents.is_empty());
    if let Some(first) = outcome.as_ref().map(badness).filter(|&first| first != (0, false))
        && let Some(shared) = lower::lower_with_shared_lists(grammar)
    {
        let mut again = Diagnostics::default();
        let second = rewrite::rewrite(grammar, &shared, &mut again);
        if second.as_ref().is_some_and(|second| badness(second) < first) {
            diagnostics.0.extend(again.0);
            return (shared, second);
        }
    }
    diagnostics.0.extend(found.0);
    (lowered, outcome)
}

impl Analysis {
    /// The user's struct and its parser, without the diagnostics.
    pub fn emit(&self) -> TokenStream {
        emit::emit(self)
    }
}

/// Expands one use of `grammar!`.
pub fn expand(input: TokenStream) -> TokenStream {
    let analysis = analyze(input);
    let mut output = report::tokens(&analysis.diagnostics, &analysis.grammar);
    output.extend(analysis.emit());
    output
}
