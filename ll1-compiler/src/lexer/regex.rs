//! Parses regexes, with our two additions to the syntax: `(?&name)` for a fragment, and a test of the next character.
//!
//! `regex-syntax` stops at each addition, which is then overwritten by a plain group of the same length. So only that
//! parser decides what is an escape, a class or a comment, and its errors point at the user's text.

use regex_syntax::ast::{self, Ast, GroupKind};
use regex_syntax::hir::{self, Hir};

use crate::diagnostic::{Diagnostics, Severity};
use crate::graph::Components;
use crate::index::{Id, IndexVec, id};
use crate::lean::Gather;
use crate::written::Grammar;

/// The capture index that marks a `(?=…)` in a parsed regex.
pub(super) const FOLLOWED: u32 = u32::MAX;
/// The same for `(?!…)`.
const NOT_FOLLOWED: u32 = u32::MAX - 1;

/// The deepest nesting of a regex with its fragments written out. It bounds all recursion over patterns.
const MAX_NESTING: usize = 250;
/// The most bytes that fragments may add to a regex.
const MAX_CITED: usize = 100_000;

id! {
    /// A fragment.
    struct FragmentId;
}

/// What is wrong with a regex, as the rest of a sentence. Nothing if it cites a fragment whose fault has been reported.
pub(super) type Fault = Option<String>;

enum Addition {
    Citation(FragmentId),
    Test(u32),
}

/// A regex as written, and its additions by offset.
struct Parsed {
    ast: Ast,
    additions: Vec<(usize, Addition)>,
}

/// A regex with its fragments written out.
struct Expanded {
    ast: Ast,
    nesting: usize,
    cited_bytes: usize,
}

pub(super) struct Regexes<'g> {
    grammar: &'g Grammar,
    /// Nothing for a fragment that is at fault.
    fragments: IndexVec<FragmentId, Option<Expanded>>,
    is_cited: IndexVec<FragmentId, bool>,
}

impl<'g> Regexes<'g> {
    /// Reads the fragments, and reports their faults.
    pub(super) fn new(grammar: &'g Grammar, diagnostics: &mut Diagnostics) -> Self {
        let written: IndexVec<FragmentId, _> = grammar.fragments.iter().collect();
        let mut regexes = Regexes { grammar, fragments: written.map(|_| None), is_cited: written.map(|_| false) };
        let mut parsed = written.map(|fragment| Some(regexes.parse(&fragment.regex)));
        let citations = parsed.map(|parsed| {
            let additions = parsed.iter().flatten().flat_map(|parsed| &parsed.additions);
            additions.filter_map(|added| if let Addition::Citation(id) = added.1 { Some(id) } else { None }).into_vec()
        });
        for members in Components::new(&citations).members {
            let (id, fragment) = (members[0], written[members[0]]);
            let outcome = match parsed[id].take() {
                _ if members.len() > 1 || citations[id].contains(&id) => {
                    let others = members[1..].iter().map(|&other| format!("`{}`", written[other].name)).into_vec();
                    let way = if others.is_empty() { String::new() } else { format!(" through {}", others.join(", ")) };
                    Err(Some(format!("cites itself{way}\nhelp: what nests takes a rule, a mode or a `then` function")))
                }
                Some(parsed) => parsed.and_then(|parsed| regexes.expand(parsed, &fragment.regex)),
                None => Err(None),
            };
            match outcome {
                Ok((expanded, _)) => regexes.fragments[id] = Some(expanded),
                Err(None) => {}
                Err(Some(fault)) => {
                    diagnostics.error(fragment.site, format!("the regex of fragment `{}` {fault}", fragment.name));
                }
            }
        }
        regexes
    }

    /// The meaning of a token's or skip's regex.
    pub(super) fn read(&mut self, regex: &str) -> Result<Hir, Fault> {
        let parsed = self.parse(regex)?;
        Ok(self.expand(parsed, regex)?.1)
    }

    /// Warns of the fragments that no regex cites.
    pub(super) fn report_unused(&self, diagnostics: &mut Diagnostics) {
        for id in self.is_cited.ids().filter(|&id| !self.is_cited[id]) {
            let fragment = &self.grammar.fragments[id.index()];
            let message = format!("fragment `{0}` is never used\nhelp: a regex cites it as `(?&{0})`", fragment.name);
            let warning = diagnostics.report(Severity::Unused, fragment.site, message);
            warning.subject = Some(format!("fragment_{}", fragment.name));
        }
    }

    fn parse(&mut self, regex: &str) -> Result<Parsed, Fault> {
        let (mut text, mut additions) = (regex.to_owned(), Vec::new());
        loop {
            let error = match ast::parse::Parser::new().parse(&text) {
                Ok(ast) => return Ok(Parsed { ast, additions }),
                Err(error) => error,
            };
            let group = match error.kind() {
                ast::ErrorKind::UnsupportedLookAround => error.span().start.offset,
                ast::ErrorKind::FlagUnrecognized => error.span().start.offset.saturating_sub(2),
                _ => text.len(),
            };
            let addition = match text.get(group..group + 3) {
                Some("(?=") => Addition::Test(FOLLOWED),
                Some("(?!") => Addition::Test(NOT_FOLLOWED),
                Some("(?&") => Addition::Citation(self.cite(&text[group + 3..])?),
                _ => return Err(Some(invalid(&error.kind(), regex, Some(error.span()), syntax_help(&error, regex)))),
            };
            additions.push((group, addition));
            text.replace_range(group..group + 3, "(?:");
        }
    }

    /// The fragment whose name begins `rest`.
    fn cite(&mut self, rest: &str) -> Result<FragmentId, Fault> {
        let Some((name, _)) = rest.split_once(')') else { return Err(Some("has a `(?&` with no `)`".to_owned())) };
        let Some(found) = self.grammar.fragments.iter().position(|fragment| fragment.name == name) else {
            let fault = format!("cites `{name}`, which is no fragment\nhelp: declare it: `fragment {name} = r\"…\";`");
            return Err(Some(fault));
        };
        self.is_cited[FragmentId::new(found)] = true;
        Ok(FragmentId::new(found))
    }

    fn expand(&self, Parsed { mut ast, additions }: Parsed, regex: &str) -> Result<(Expanded, Hir), Fault> {
        let translate = |ast: &Ast| {
            let is_text = !self.grammar.header.bytes;
            hir::translate::TranslatorBuilder::new().unicode(is_text).utf8(is_text).build().translate(regex, ast)
        };
        let own = translate(&ast);
        let own = own.map_err(|error| invalid(&error.kind(), regex, Some(error.span()), meaning_help(&error)))?;
        let mut cited_bytes = 0;
        let nesting = self.splice(&mut ast, &additions, &mut cited_bytes)?;
        let hir = if additions.is_empty() { Ok(own) } else { translate(&ast) };
        // An error now lies within a fragment, where our flags have changed its meaning.
        let hir = hir.map_err(|error| invalid(&error.kind(), regex, None, meaning_help(&error)))?;
        Ok((Expanded { ast, nesting, cited_bytes }, hir))
    }

    /// Puts the `additions` in the place of their groups, and gives the nesting of the result.
    fn splice(&self, ast: &mut Ast, additions: &[(usize, Addition)], cited_bytes: &mut usize) -> Result<usize, Fault> {
        let too_large = || Err(Some("is too large with its fragments written out".to_owned()));
        let parts = match ast {
            Ast::Group(group) => {
                match additions.iter().find(|added| added.0 == group.span.start.offset) {
                    Some(&(_, Addition::Citation(id))) => {
                        let fragment = self.fragments[id].as_ref().ok_or(None)?;
                        *cited_bytes += fragment.cited_bytes + self.grammar.fragments[id.index()].regex.len() + 1;
                        if *cited_bytes > MAX_CITED || fragment.nesting >= MAX_NESTING {
                            return too_large();
                        }
                        *group.ast = fragment.ast.clone();
                        return Ok(fragment.nesting + 1);
                    }
                    Some(&(_, Addition::Test(mark))) => group.kind = GroupKind::CaptureIndex(mark),
                    None => {}
                }
                std::slice::from_mut(&mut *group.ast)
            }
            Ast::Repetition(repetition) => std::slice::from_mut(&mut *repetition.ast),
            Ast::Alternation(alternation) => &mut alternation.asts[..],
            Ast::Concat(sequence) => &mut sequence.asts[..],
            _ => return Ok(0),
        };
        let mut deepest = 0;
        for part in parts {
            deepest = deepest.max(self.splice(part, additions, cited_bytes)?);
        }
        if deepest < MAX_NESTING { Ok(deepest + 1) } else { too_large() }
    }
}

/// The meaning of a token's or skip's regex, with its fragments written out.
#[cfg(feature = "tools")]
pub fn read_regex(grammar: &Grammar, regex: &str) -> Option<Hir> {
    Regexes::new(grammar, &mut Diagnostics::default()).read(regex).ok()
}

/// Whether a group in the meaning of a regex is a test of the next character.
pub fn is_test(group: &hir::Capture) -> bool {
    [FOLLOWED, NOT_FOLLOWED].contains(&group.index)
}

fn syntax_help(error: &ast::Error, regex: &str) -> &'static str {
    match error.kind() {
        ast::ErrorKind::UnsupportedLookAround | ast::ErrorKind::UnsupportedBackreference => {
            "\nhelp: match the start with a regex, and the rest with a function: `token t = r\"…\" then rest;`"
        }
        _ if regex.len() <= 3 => "\nhelp: a raw string is a regex; for literal text, leave out the `r`",
        _ => "",
    }
}

fn meaning_help(error: &hir::Error) -> &'static str {
    match error.kind() {
        hir::ErrorKind::UnicodeNotAllowed => "\nhelp: this part matches bytes; inside `(?u:…)` it matches UTF-8",
        hir::ErrorKind::InvalidUtf8 => "\nhelp: to read input that is not UTF-8, put `#[bytes]` on the struct",
        _ => "",
    }
}

/// An error of `regex-syntax`, with carets under its `span`.
fn invalid(cause: &dyn std::fmt::Display, regex: &str, span: Option<&ast::Span>, help: &str) -> String {
    let Some(span) = span else { return format!("is invalid: {cause}{help}") };
    let (before, rest) = regex.split_at(span.start.offset);
    let before = before.rsplit('\n').next().unwrap_or("").chars().into_vec();
    let before: String = before[before.len().saturating_sub(50)..].iter().collect();
    let rest: String = rest.chars().take_while(|&next| next != '\n').take(30).collect();
    let width = regex[span.start.offset..span.end.offset].chars().count().min(rest.chars().count());
    let (indent, carets) = (" ".repeat(before.chars().count()), "^".repeat(width.max(1)));
    format!("is invalid: {cause}\n    {before}{rest}\n    {indent}{carets}{help}")
}
