//! The runtime's interpreter, set up for a grammar that has no errors and a lexer of its own.

use ll1_compiler::index::Id;
use ll1_compiler::simulate::Token;
use ll1_compiler::tables::Encoded;
use ll1_compiler::written::TerminalId;
use ll1_runtime::__private::{self as runtime, Language, Setup, Shapes, Source};
use ll1_runtime::{Error, Tree};

use crate::project::Project;

/// How many errors of one input are shown. One more is looked for, to know whether that is all.
pub const MAX_ERRORS: usize = 100;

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
            setup: Setup { max_errors: MAX_ERRORS + 1, ..Setup::new(entries[entry]) },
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
        runtime::check(self.language, self.source(input), Setup { max_errors: 1, ..self.setup }).is_empty()
    }

    /// The tokens that a parser reads, up to and including the first that it cannot. Text that stops the lexer is a
    /// terminal of no grammar.
    pub fn tokens(&self, input: &[u8]) -> Vec<Token> {
        let tokens = runtime::cut(self.language, self.source(input), self.setup).into_iter();
        tokens.map(|(terminal, span)| Token { terminal: TerminalId::new(terminal.0.into()), span }).collect()
    }
}
