//! Diagnostics as tokens that make the Rust compiler show them.
//!
//! Stable Rust lets a macro raise errors but not warnings, so a warning is code that trips one of the compiler's lints.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote_spanned;

use crate::diagnostic::{Diagnostic, Diagnostics, Severity, Site};
use crate::lean::Gather;
use crate::written::Grammar;

/// Items that raise each error and warning at its site.
pub fn tokens(diagnostics: &Diagnostics, grammar: &Grammar) -> TokenStream {
    let mut tokens = TokenStream::new();
    if grammar.has_epsilon {
        // Rust warns of a crate whose only Greek letters look like those of other scripts, as `ε` does.
        let unmistakable = Ident::new("\u{3be}", Span::call_site());
        tokens.extend(
            quote_spanned!(Span::mixed_site()=> const _: &::core::primitive::str = ::core::stringify!(#unmistakable);),
        );
    }
    for diagnostic in &diagnostics.0 {
        if diagnostic.severity == Severity::Error {
            tokens.extend(error(diagnostic.site, &diagnostic.message));
            tokens.extend(diagnostic.labels.iter().map(|(site, text)| error(*site, text)));
        } else if !is_allowed(diagnostic.site, grammar) {
            tokens.extend(warning(diagnostic, grammar));
        }
    }
    tokens
}

/// Drops the warnings that something in an included file is unused: another grammar may well use it.
pub fn excuse_included(diagnostics: &mut Diagnostics, grammar: &Grammar) {
    diagnostics.0.retain(|found| found.severity != Severity::Unused || grammar.file_of(found.site.first).is_none());
}

/// The compiler underlines from the first token of a macro call to its last.
fn error(site: Site, message: &str) -> TokenStream {
    let mut text = Literal::string(message);
    text.set_span(site.last);
    let mut body = Group::new(Delimiter::Brace, TokenTree::from(text).into());
    body.set_span(site.last);
    // In edition 2015 `::core` is no crate. The bare name is found even under `no_implicit_prelude`.
    quote_spanned!(site.first=> compile_error! #body)
}

fn warning(diagnostic: &Diagnostic, grammar: &Grammar) -> TokenStream {
    let (span, levels) = (diagnostic.site.first, lint_levels(diagnostic.site, grammar));
    let message = &diagnostic.message;
    let trigger = match (&diagnostic.subject, diagnostic.severity) {
        // Only `dead_code` answers to both `allow(unused)` and `allow(dead_code)`, and a name is all that it can say.
        (Some(subject), _) => {
            let name = Ident::new(subject, span);
            quote_spanned!(span=> #[allow(non_upper_case_globals)] const #name: () = ();)
        }
        // Outside a tuple, the lint would offer to put `let _ =` into the grammar.
        (None, Severity::Unused) => {
            quote_spanned!(span=> #[must_use = #message] struct Declaration {} (Declaration {},);)
        }
        (None, _) => quote_spanned!(span=> #[deprecated = #message] struct Spelling; let _ = Spelling;),
    };
    quote_spanned!(span=> #(#levels)* const _: () = { #trigger };)
}

/// The lint attributes in force at a site, outermost first.
fn lint_levels(site: Site, grammar: &Grammar) -> Vec<&TokenStream> {
    let is_level = |attribute: &&TokenStream| levels(attribute).next().is_some();
    let around = grammar.header.lints.iter().rev().filter(|lints| {
        let start = site.first.start();
        lints.tokens.iter().any(|token| token.start() == start && token.file() == site.first.file())
    });
    grammar.header.attributes.iter().filter(is_level).chain(around.map(|lints| &lints.attributes)).into_vec()
}

/// The level and the lints of each lint attribute among `attributes`.
fn levels(attributes: &TokenStream) -> impl Iterator<Item = (String, TokenStream)> {
    attributes.clone().into_iter().filter_map(|tree| {
        let TokenTree::Group(attribute) = tree else { return None };
        let mut parts = attribute.stream().into_iter();
        let (level, TokenTree::Group(lints)) = (parts.next()?.to_string(), parts.next()?) else { return None };
        matches!(&*level, "allow" | "warn" | "deny" | "forbid").then(|| (level, lints.stream()))
    })
}

/// Whether an attribute on the struct, or on the declaration at `site`, allows the warnings there.
pub fn is_allowed(site: Site, grammar: &Grammar) -> bool {
    let mut allowed = false;
    for (level, lints) in lint_levels(site, grammar).into_iter().flat_map(levels) {
        if lints.into_iter().any(|lint| matches!(&*lint.to_string(), "unused" | "dead_code" | "warnings")) {
            allowed = level == "allow";
        }
    }
    allowed
}
