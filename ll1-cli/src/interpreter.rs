//! The runtime's interpreter, set up for a grammar that has no errors and a lexer of its own.

use ll1_compiler::index::Id;
use ll1_compiler::simulate::Token;
use ll1_compiler::tables::Encoded;
use ll1_compiler::written::TerminalId;
use ll1_runtime::__private::{self as runtime, Language, Lexer, ScannedKind, Setup, Shapes, Source};
use ll1_runtime::{Error, Tree};

use crate::project::Project;

pub struct Interpreter {
    /// Whether inputs are UTF-8, as they are unless the grammar is `#[bytes]`.
    pub is_text: bool,
    language: Language,
    shapes: &'static Shapes,
    setup: Setup,
}

/// The tree of either form of input.
pub enum AnyTree<'input> {
    Text(Tree<'input, str>),
    Bytes(Tree<'input, [u8]>),
}

impl Interpreter {
    /// One that starts from the entry at position `entry`.
    pub fn new(project: &Project, entry: usize) -> Option<Interpreter> {
        let analysis = &project.analysis;
        let (lexer, rewritten) = (analysis.lexer.as_ref()?, analysis.rewritten.as_ref()?);
        let (tables, shapes, entries) = Encoded::new(&analysis.grammar, &analysis.lowered, rewritten).leak();
        let language = Language { tables, lexicon: lexer.leak() };
        Some(Interpreter {
            is_text: !analysis.grammar.header.bytes,
            language,
            shapes,
            setup: Setup::new(entries[entry]),
        })
    }

    fn source<'a>(&self, input: &'a [u8]) -> Source<'a> {
        str::from_utf8(input).ok().filter(|_| self.is_text).map_or(Source::Bytes(input), Source::Str)
    }

    /// The tree, with the errors.
    pub fn tree<'a>(&self, input: &'a [u8]) -> AnyTree<'a> {
        match self.source(input) {
            Source::Str(text) => AnyTree::Text(runtime::tree(self.language, self.shapes, text, self.setup)),
            Source::Bytes(bytes) => AnyTree::Bytes(runtime::tree(self.language, self.shapes, bytes, self.setup)),
        }
    }

    pub fn errors(&self, input: &[u8]) -> Vec<Error> {
        runtime::check(self.language, self.source(input), self.setup)
    }

    pub fn accepts(&self, input: &[u8]) -> bool {
        self.errors(input).is_empty()
    }

    /// The tokens that a parser reads. Text that stops the lexer is a terminal of no grammar.
    pub fn tokens(&self, input: &[u8]) -> Vec<Token> {
        let mut lexer = Lexer::new(self.language.lexicon, self.source(input), self.setup.max_depth);
        let (mut tokens, mut at) = (Vec::new(), 0);
        while at < input.len() {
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
}
