//! Reading input up to its first error, with memory for the open rules only.

use alloc::vec::Vec;

use super::Language;
use super::brackets::Brackets;
use super::expected::Expected;
use super::predict::{Predictor, Stack};
use super::stepper::{Frame, Outcome};
use super::token::{Role, Token, Tokens};
use super::wording::{self, Rejection};
use crate::error::{Error, SyntaxError, SyntaxKind};
use crate::external::LexError;
use crate::lexer::{Fault, Growth, Lexer};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Item, Setup, Tables, Terminal};

/// The error in `source`, which the fast path has refused.
#[cold]
pub fn first_error<E>(language: Language, source: Source<'_>, setup: Setup) -> Error<E> {
    // Only a scanner function that answers differently the second time leaves no error to find.
    let vanished = || {
        SyntaxError::new(
            SyntaxKind::BadCharacter,
            Span::default(),
            format_args!("the input was refused, but is valid when read again: a scanner function must not keep state"),
        )
    };
    syntax_error(language, source, setup).unwrap_or_else(vanished).widen().with_source(source.bytes())
}

/// The names of the terminals that may follow `prefix`: none, if it holds an error.
pub fn complete(language: Language, prefix: Source<'_>, setup: Setup) -> Vec<&'static str> {
    let (mut reader, mut names) = (Reader::new(language.tables, setup.max_depth), Vec::new());
    reader.predict(Item::call(setup.entry));
    if reader.read_text(language, prefix, false).is_ok() {
        Expected::of(&mut reader.predictor, reader.stack).add_names(&mut names);
    }
    names
}

/// The first error in `source`, with no line and column yet.
pub(crate) fn syntax_error(language: Language, source: Source<'_>, setup: Setup) -> Option<SyntaxError> {
    let mut reader = Reader::new(language.tables, setup.max_depth);
    reader.predict(Item::call(setup.entry));
    reader.read_text(language, source, true).err().map(|token| reader.reject(token, Some(source), None))
}

/// The first error among the tokens of an `extern` lexer.
pub(super) fn token_syntax_error(tables: &Tables, tokens: &Tokens, setup: Setup) -> Option<SyntaxError> {
    let mut reader = Reader::new(tables, setup.max_depth);
    reader.predict(Item::call(setup.entry));
    let token = tokens.list.iter().try_for_each(|&token| reader.read(token)).err()?;
    Some(reader.reject(token, None, tokens.lex_error(token)))
}

/// The error of the fast path at the `extern` token `found`.
///
/// `open` is what was left of each open production when the token was pulled, innermost last. A token that matches no
/// pattern is [`Tables::bad_text`], as is an error from the lexer, which comes with `lex_error`.
#[cold]
pub fn token_error<E>(
    tables: &Tables,
    open: &[Item],
    found: (Terminal, Span),
    lex_error: Option<LexError>,
) -> Error<E> {
    let mut reader = Reader::new(tables, usize::MAX);
    open.iter().for_each(|&item| reader.predict(item));
    reader.reject(Token::external(found.0, found.1, lex_error.is_some(), 0), None, lex_error.as_ref()).widen()
}

/// The error of the fast path where the `extern` token at `span` nests deeper than `max_depth`.
#[cold]
pub fn too_deep<E>(span: Span, max_depth: usize) -> Error<E> {
    wording::too_deep(span, max_depth).widen()
}

/// Whether `stack` could read something that an unfinished piece of text may grow into.
pub(super) fn fits(predictor: &mut Predictor<'_>, stack: Stack, growth: &Growth) -> bool {
    growth.skip || growth.terminals.iter().any(|&terminal| predictor.settle(stack, terminal).1 == Outcome::Reads)
}

struct Reader<'t> {
    predictor: Predictor<'t>,
    stack: Stack,
    brackets: Brackets,
    may_grow: bool,
    max_depth: usize,
}

impl<'t> Reader<'t> {
    fn new(tables: &'t Tables, max_depth: usize) -> Self {
        let (predictor, brackets) = (Predictor::new(tables), Brackets::default());
        Reader { predictor, stack: Stack::EMPTY, brackets, may_grow: false, max_depth }
    }

    /// Puts `item` on top of the stack.
    fn predict(&mut self, item: Item) {
        self.stack = self.predictor.push(self.stack, Frame { item, depth: 0 });
    }

    /// Reads the tokens of `source`, with its `EOF` if it `is_whole`. Fails as [`read`](Self::read) does.
    fn read_text(&mut self, language: Language, source: Source<'_>, is_whole: bool) -> Result<(), Token> {
        let mut lexer = Lexer::new(language.lexicon, source, self.max_depth);
        let mut at = 0;
        loop {
            let token = Token::new(language.tables, lexer.scan(at), 0);
            let is_end = token.terminal == Terminal::EOF;
            if let Some((mode, _)) = lexer.unfinished().filter(|&(_, start)| start == at) {
                self.may_grow = fits(&mut self.predictor, self.stack, &lexer.growth(mode, at));
            }
            if token.role != Role::Skipped && (is_whole || !is_end) {
                self.read(token)?;
            }
            if is_end {
                return Ok(());
            }
            at = token.span.end;
        }
    }

    /// Reads `token`, or gives it back to be rejected: as a fault, if it nests too deep.
    #[inline(always)]
    fn read(&mut self, token: Token) -> Result<(), Token> {
        self.predictor.stepper.deepest = 0;
        let (reader, Outcome::Reads) = self.predictor.settle(self.stack, token.terminal) else {
            return Err(token);
        };
        if self.predictor.stepper.deepest as usize > self.max_depth {
            return Err(Token { role: Role::Bad(Fault::TooDeep), ..token });
        }
        let below = self.predictor.below(reader);
        self.predictor.forget_after(below);
        self.stack = self.predictor.keep(below);
        self.brackets.read(self.predictor.tables, token.terminal, token.span);
        Ok(())
    }

    #[cold]
    fn reject(&mut self, token: Token, source: Option<Source<'_>>, lex_error: Option<&LexError>) -> SyntaxError {
        let is_refused = self.predictor.refuses(self.stack, token.terminal);
        let expected = &Expected::of(&mut self.predictor, self.stack);
        let Reader { predictor: Predictor { tables, .. }, ref brackets, may_grow, max_depth, .. } = *self;
        Rejection { tables, source, token, is_refused, expected, brackets, lex_error, may_grow, max_depth }.word()
    }
}
