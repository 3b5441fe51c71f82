//! An input, and the runtime's interpreter set up to parse it.

use ll1_compiler::index::Id;
use ll1_compiler::simulate::Token;
use ll1_compiler::tables::Encoded;
use ll1_compiler::written::{Input, TerminalId};
use ll1_runtime::__private::{self as runtime, Language, Lexer, ScannedKind, Setup, Shapes, Source};
use ll1_runtime::{Error, ErrorKind, Tree};

use crate::args::InputArgs;
use crate::failure::{Failure, Outcome};
use crate::project::Project;
use crate::source::range;
use crate::{output, text};

const MAX_MEBIBYTES: u64 = 256;

/// One input for a grammar that has no errors.
pub struct Parse {
    pub name: String,
    /// UTF-8, unless the grammar is `#[bytes]`.
    pub bytes: Vec<u8>,
    /// The position of the rule to start from among the grammar's entries.
    pub entry: usize,
    is_text: bool,
    language: Language,
    shapes: &'static Shapes,
    setup: Setup,
}

/// The tree of either form of input.
pub enum AnyTree<'input> {
    Text(Tree<'input, str>),
    Bytes(Tree<'input, [u8]>),
}

impl Parse {
    pub fn new(project: &Project, args: &InputArgs) -> Outcome<Parse> {
        let analysis = &project.analysis;
        refuse_rust_lexers(project)?;
        let (Some(lexer), Some(rewritten)) = (&analysis.lexer, &analysis.rewritten) else {
            return Err(Failure::Reported);
        };
        let (tables, shapes, entries) = Encoded::new(&analysis.grammar, &analysis.lowered, rewritten).leak();
        let entry = args.rule.as_deref().map_or(Ok(0), |rule| find_entry(project, rule))?;
        let mut parse = Parse {
            name: args.input.as_deref().map_or("<text>".to_owned(), text::file_name),
            bytes: args.text.clone().unwrap_or_default().into_bytes(),
            entry,
            is_text: !analysis.grammar.header.bytes,
            language: Language { tables, lexicon: lexer.leak() },
            shapes,
            setup: Setup { entry: entries[entry], max_depth: runtime::DEFAULT_MAX_DEPTH },
        };
        if let Some(path) = &args.input {
            parse.bytes = parse.clean(text::read(path, "an input", MAX_MEBIBYTES)?, args.raw)?;
        }
        Ok(parse)
    }

    /// A file as clean text, unless only the file as it is fits the grammar, which may want CRLF or binary data.
    fn clean(&self, file: Vec<u8>, raw: bool) -> Outcome<Vec<u8>> {
        let is_readable = if self.is_text { text::utf8(&file).map(drop) } else { Ok(()) };
        if raw {
            return is_readable.map(|()| file).map_err(|cause| text::undecodable(&self.name, &cause));
        }
        let fits = |bytes: &[u8]| runtime::check(self.language, self.source(bytes), self.setup).is_empty();
        match text::decode(&file, &self.name).map(String::into_bytes) {
            Ok(clean) if clean == file || is_readable.is_err() || fits(&clean) || !fits(&file) => Ok(clean),
            Err(failure) if self.is_text => Err(failure),
            _ => Ok(file),
        }
    }

    fn source<'a>(&self, bytes: &'a [u8]) -> Source<'a> {
        str::from_utf8(bytes).ok().filter(|_| self.is_text).map_or(Source::Bytes(bytes), Source::Str)
    }

    /// The tree, with all the errors.
    pub fn tree(&self) -> AnyTree<'_> {
        match self.source(&self.bytes) {
            Source::Str(text) => AnyTree::Text(runtime::tree(self.language, self.shapes, text, self.setup)),
            Source::Bytes(bytes) => AnyTree::Bytes(runtime::tree(self.language, self.shapes, bytes, self.setup)),
        }
    }

    pub fn errors(&self) -> Vec<Error> {
        runtime::check(self.language, self.source(&self.bytes), self.setup)
    }

    /// The tokens that a parser reads, given its first error. Text that stops the lexer is a terminal of no grammar.
    pub fn tokens(&self, error: Option<&Error>) -> Vec<Token> {
        let mut lexer = Lexer::new(self.language.lexicon, self.source(&self.bytes), self.setup.max_depth);
        let too_deep = error.filter(|error| *error.kind() == ErrorKind::TooDeep).map(|error| error.span().start);
        let (mut tokens, mut at) = (Vec::new(), 0);
        while at < self.bytes.len() && too_deep.is_none_or(|limit| at <= limit) {
            let runtime::Scanned { kind, span } = lexer.scan(at);
            at = span.end;
            match kind {
                ScannedKind::Skipped { .. } => {}
                ScannedKind::Token(terminal) => {
                    tokens.push(Token { terminal: TerminalId::new(terminal.0.into()), span })
                }
                ScannedKind::Fault(_) => {
                    tokens.push(Token { terminal: TerminalId::new(self.language.tables.bad_text().0.into()), span });
                    break;
                }
            }
        }
        tokens
    }

    /// Prints `errors`, and fails if there are any.
    pub fn report(&self, errors: &[Error]) -> Outcome {
        errors.iter().for_each(|error| output::complain(&error.render(&self.bytes, &self.name)));
        if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
    }
}

fn refuse_rust_lexers(project: &Project) -> Outcome {
    let (site, reason, method) = match &project.analysis.grammar.input {
        Input::Extern { ty, .. } => {
            let span = ty.tokens.clone().into_iter().next().map_or(0..0, |first| first.span().byte_range());
            (span, "its tokens come from an `extern` lexer", "check_tokens")
        }
        Input::Text(modes) => match modes.iter().flat_map(|mode| &mode.lexemes).find(|one| one.scanner.is_some()) {
            Some(lexeme) => (range(lexeme.site), "this token ends in a `then` function", "tree"),
            None => return Ok(()),
        },
    };
    let name = &project.analysis.grammar.header.name;
    let help = format!("help: call `{name}::{method}` from Rust; `ll1 check` and `ll1 explain` work without an input");
    Err(project
        .refuse(site, &format!("this grammar needs Rust code to lex, which the command cannot run: {reason}\n{help}")))
}

fn find_entry(project: &Project, rule: &str) -> Outcome<usize> {
    let grammar = &project.analysis.grammar;
    let mut names: Vec<&str> = grammar.entries.iter().map(|entry| grammar.rules[entry.rule].name.as_str()).collect();
    names.iter().position(|name| *name == rule).ok_or_else(|| {
        names.sort_unstable();
        names.dedup();
        let help = format!("help: choose from `{}`, or declare the rule `pub`", names.join("`, `"));
        Failure::Usage(format!("a parse cannot start from `{rule}`\n{help}"))
    })
}
