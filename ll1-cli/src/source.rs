//! Finds the grammars in a file. It works on tokens, so comments and strings hide nothing and add nothing.

use std::ops::{Range, RangeInclusive};

use ll1_compiler::diagnostic::{Diagnostics, Site};
use ll1_compiler::notation::{self, Options};
use proc_macro2::{LexError, TokenStream, TokenTree};

use crate::args::GrammarArgs;
use crate::failure::{Failure, Outcome};
use crate::snippets::Place;
use crate::{output, snippets, text};

const MAX_MEBIBYTES: u64 = 1;

/// A file that holds at least one grammar.
pub struct SourceFile {
    pub name: String,
    pub text: String,
    /// What its `include`s and `#[cfg]`s depend on.
    pub options: Options,
    grammars: Vec<Found>,
}

/// One grammar in a file.
#[derive(Clone)]
pub struct Found {
    pub tokens: TokenStream,
    /// Where a message about the grammar as a whole points.
    pub call_site: Range<usize>,
    lines: RangeInclusive<usize>,
}

impl SourceFile {
    pub fn read(args: &GrammarArgs) -> Outcome<SourceFile> {
        let path = &args.file;
        let options = Options { path: (!text::is_standard_stream(path)).then(|| path.clone()), cfg: args.cfg.clone() };
        let name = text::file_name(path);
        let text = text::decode(&text::read(path, "a grammar file", MAX_MEBIBYTES)?, &name)?;
        let mut file = SourceFile { name, text, options, grammars: Vec::new() };
        let tokens: TokenStream = file.text.parse().map_err(|error| file.refuse_tokens(&error))?;
        let has_extension = |wanted: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
        if !has_extension("ll1") {
            file.grammars = macro_calls(&tokens);
        }
        if file.grammars.is_empty() && has_extension("rs") {
            let help = "help: a file of bare notation ends in .ll1";
            return Err(Failure::Fault(format!("{} holds no `grammar!`\n{help}", file.name)));
        }
        if file.grammars.is_empty() {
            file.grammars.push(Found { tokens, call_site: 0..0, lines: 1..=usize::MAX });
        }
        Ok(file)
    }

    /// The grammars that the arguments ask for: at least one.
    pub fn select(&self, args: &GrammarArgs) -> Outcome<Vec<&Found>> {
        let fits = |grammar: &&Found| {
            args.line.is_none_or(|line| grammar.lines.contains(&line))
                && args.name.as_ref().is_none_or(|name| *name == self.name_of(grammar))
        };
        let chosen: Vec<&Found> = self.grammars.iter().filter(fits).collect();
        if chosen.is_empty() {
            let (name, all) = (&self.name, self.list(self.grammars.iter()));
            let named = args.name.as_ref().map(|name| format!(" called `{name}`")).unwrap_or_default();
            let placed = args.line.map(|line| format!(" on line {line}")).unwrap_or_default();
            return Err(Failure::Usage(format!("{name} has no grammar{named}{placed}\nnote: it holds {all}")));
        }
        Ok(chosen)
    }

    /// The one grammar that the arguments ask for.
    pub fn select_one(&self, args: &GrammarArgs) -> Outcome<&Found> {
        let chosen = self.select(args)?;
        let [first, _, ..] = chosen[..] else { return Ok(chosen[0]) };
        let (name, line, all) = (self.name_of(first), first.lines.start(), self.list(chosen.into_iter()));
        let help = format!("help: choose one, as in `--name {name}` or `--line {line}`");
        Err(Failure::Usage(format!("{} holds several grammars: {all}\n{help}", self.name)))
    }

    pub fn place(&self, range: Range<usize>) -> Place<'_> {
        Place { name: &self.name, text: &self.text, range }
    }

    fn refuse_tokens(&self, error: &LexError) -> Failure {
        let (at, message) = notation::text::lex_fault(&self.text, error);
        output::complain(&snippets::error_at(self.place(at), &message));
        Failure::Reported
    }

    /// The name of a grammar's struct.
    fn name_of(&self, found: &Found) -> String {
        let grammar = notation::read_with(found.tokens.clone(), &self.options, &mut Diagnostics::default());
        grammar.header.name.to_string().trim_start_matches("r#").to_owned()
    }

    fn list<'a>(&self, grammars: impl Iterator<Item = &'a Found>) -> String {
        let described = grammars.map(|grammar| format!("`{}` (line {})", self.name_of(grammar), grammar.lines.start()));
        described.collect::<Vec<_>>().join(", ")
    }
}

/// The bytes of the file at `site`. Tokens that the compiler made up have none.
pub fn range(site: Site) -> Range<usize> {
    let (first, last) = (site.first.byte_range(), site.last.byte_range());
    first.start..last.end.max(first.end)
}

/// The uses of `grammar!` at any depth, also under a name given by `use ll1::grammar as name`.
fn macro_calls(file: &TokenStream) -> Vec<Found> {
    let (mut pending, mut names, mut calls) = (vec![file.clone()], vec!["grammar".to_owned()], Vec::new());
    while let Some(stream) = pending.pop() {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        for at in 0..tokens.len() {
            match &tokens[at..] {
                [TokenTree::Ident(name), TokenTree::Punct(bang), TokenTree::Group(body), ..]
                    if bang.as_char() == '!' =>
                {
                    let lines = name.span().start().line..=body.span().end().line;
                    let found = Found { tokens: body.stream(), call_site: name.span().byte_range(), lines };
                    calls.push((name.to_string(), found));
                }
                [TokenTree::Ident(name), TokenTree::Ident(keyword), TokenTree::Ident(alias), ..] => {
                    names.extend((name == "grammar" && keyword == "as").then(|| alias.to_string()));
                }
                [TokenTree::Group(group), ..] => pending.push(group.stream()),
                _ => {}
            }
        }
    }
    calls.retain(|(name, _)| names.contains(name));
    calls.sort_by_key(|(_, found)| found.call_site.start);
    calls.into_iter().map(|(_, found)| found).collect()
}
