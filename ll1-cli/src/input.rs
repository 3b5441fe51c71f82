//! An input to parse: read, decoded, and given LF line ends unless the grammar wants others.

use std::path::Path;

use ll1_compiler::notation::text::utf8;
use ll1_compiler::simulate::Token;
use ll1_compiler::written::Input;
use ll1_runtime::{Error, ErrorKind, Text, Tree};

use crate::args::InputArgs;
use crate::failure::{Failure, Outcome};
pub use crate::interpreter::AnyTree;
use crate::interpreter::{Interpreter, MAX_ERRORS};
use crate::project::Project;
use crate::{output, text};

const MAX_MEBIBYTES: u64 = 256;

/// One input for a grammar that has no errors.
pub struct Parse {
    pub name: String,
    /// UTF-8, unless the grammar is `#[bytes]`.
    pub bytes: Vec<u8>,
    /// The position of the rule to start from among the grammar's entries.
    pub entry: usize,
    interpreter: Interpreter,
    /// Whether the file would fit as it is, but only because tokens swallow its CRs.
    fits_by_chance: bool,
}

impl Parse {
    pub fn new(project: &Project, args: &InputArgs) -> Outcome<Parse> {
        refuse_rust_lexers(project)?;
        let entry = project.entry(args.rule.as_deref())?;
        let mut parse = Parse {
            name: "<text>".to_owned(),
            bytes: args.text.clone().unwrap_or_default().into_bytes(),
            entry,
            interpreter: Interpreter::new(project, entry).ok_or(Failure::Reported)?,
            fits_by_chance: false,
        };
        if let Some(path) = &args.input {
            parse.load(path, args.raw)?;
        }
        Ok(parse)
    }

    /// Makes a file the input.
    pub fn load(&mut self, path: &Path, raw: bool) -> Outcome {
        (self.name, self.fits_by_chance) = (text::file_name(path), false);
        self.bytes = self.clean(text::read(path, "an input", MAX_MEBIBYTES)?, raw)?;
        Ok(())
    }

    /// A file as clean text, unless only the file as it is fits the grammar, which may want CRLF or binary data.
    fn clean(&mut self, file: Vec<u8>, raw: bool) -> Outcome<Vec<u8>> {
        let interpreter = &self.interpreter;
        let is_readable = if interpreter.is_text { utf8(&file).map(drop) } else { Ok(()) };
        if raw {
            return is_readable.map(|()| file).map_err(|cause| text::undecodable(&self.name, &cause));
        }
        let clean = match text::decode(&file, &self.name) {
            Ok(clean) => clean.into_bytes(),
            Err(failure) => return if interpreter.is_text { Err(failure) } else { Ok(file) },
        };
        if clean == file || is_readable.is_err() || interpreter.accepts(&clean) || !interpreter.accepts(&file) {
            return Ok(clean);
        }
        self.fits_by_chance = utf8(&file).is_ok() && swallows_line_ends(interpreter, &file);
        Ok(if self.fits_by_chance { clean } else { file })
    }

    /// The tree, with the errors.
    pub fn tree(&self) -> AnyTree<'_> {
        self.interpreter.tree(&self.bytes)
    }

    pub fn errors(&self) -> Vec<Error> {
        self.interpreter.errors(&self.bytes)
    }

    /// The tokens that a parser reads, given its first error.
    pub fn tokens(&self, error: Option<&Error>) -> Vec<Token> {
        let mut tokens = self.interpreter.tokens(&self.bytes);
        if let Some(error) = error.filter(|error| *error.kind() == ErrorKind::TooDeep) {
            tokens.retain(|token| token.span.start <= error.span().start);
        }
        tokens
    }

    /// Prints `errors`, and fails if there are any.
    pub fn report(&self, errors: &[Error]) -> Outcome {
        errors.iter().take(MAX_ERRORS).for_each(|error| output::complain(&error.render(&self.bytes, &self.name)));
        if errors.len() > MAX_ERRORS {
            output::complain(&format!("note: stopped after {MAX_ERRORS} errors; {} has more", self.name));
        }
        if self.fits_by_chance {
            output::complain(
                "note: each CR was read as a line end; with `--raw`, tokens take them in as text, and the file fits",
            );
        }
        if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
    }
}

/// Whether a file fits a grammar that does not ask for its CRs: either any other character would do as well, or one
/// token runs on over the end of a line, as a comment up to the next LF does.
fn swallows_line_ends(interpreter: &Interpreter, file: &[u8]) -> bool {
    fn has_token_over_line_end<I: Text + ?Sized>(tree: &Tree<I>, file: &[u8]) -> bool {
        let mut texts = tree.tokens().map(|token| &file[token.span().start..token.span().end]);
        texts.any(|text| text.trim_ascii().windows(2).any(|pair| pair[0] == b'\r' && pair[1] != b'\n'))
    }
    let replaced: Vec<u8> = file.iter().map(|&byte| if byte == b'\r' { 1 } else { byte }).collect();
    (replaced != file && interpreter.accepts(&replaced))
        || match interpreter.tree(file) {
            AnyTree::Text(tree) => has_token_over_line_end(&tree, file),
            AnyTree::Bytes(tree) => has_token_over_line_end(&tree, file),
        }
}

fn refuse_rust_lexers(project: &Project) -> Outcome {
    let (site, reason, method) = match &project.analysis.grammar.input {
        Input::Extern { ty, .. } => {
            let first = ty.tokens.clone().into_iter().next();
            let span = first.map_or_else(proc_macro2::Span::call_site, |first| first.span());
            (span.into(), "its tokens come from an `extern` lexer", "check_tokens")
        }
        Input::Text(modes) => match modes.iter().flat_map(|mode| &mode.lexemes).find(|one| one.scanner.is_some()) {
            Some(lexeme) => (lexeme.site, "this token ends in a `then` function", "tree"),
            None => return Ok(()),
        },
    };
    let name = &project.analysis.grammar.header.name;
    let help = format!("help: call `{name}::{method}` from Rust; `ll1 check` and `ll1 explain` work without an input");
    let message = format!("this grammar needs Rust code to lex, which the command cannot run: {reason}\n{help}");
    Err(project.refuse(site, &message))
}
