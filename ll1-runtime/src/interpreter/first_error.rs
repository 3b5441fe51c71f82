//! Reading input up to its first error, with memory for the open rules only.

use alloc::vec::Vec;

use super::Language;
use super::brackets::Brackets;
use super::expected::Expected;
use super::predict::{Goal, Outcome, Predictor, Stack};
use super::token::{Role, Token, Tokens};
use super::wording::{self, Rejection};
use crate::error::{Error, ErrorKind, SyntaxError};
use crate::external::LexError;
use crate::lexer::{Growth, Lexer};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Item, Rule, Setup, Tables, Terminal};

/// The error in `source`, which the fast path has refused.
#[cold]
pub fn first_error<E>(language: Language, source: Source<'_>, setup: Setup) -> Error<E> {
    located_error(language, source, setup).widen()
}

#[inline(never)]
fn located_error(language: Language, source: Source<'_>, setup: Setup) -> SyntaxError {
    // Only a scanner function that answers differently the second time leaves no error to find.
    let vanished = || {
        let message = "the input was refused, but is valid when read again: a scanner function must not keep state";
        Error::new(ErrorKind::BadCharacter, Span::default(), format_args!("{message}"))
    };
    syntax_error(language, source, setup).unwrap_or_else(vanished).with_source(source.bytes())
}

/// The names of the terminals that may follow `prefix`: none, if it holds an error.
pub fn complete(language: Language, prefix: Source<'_>, setup: Setup) -> Vec<&'static str> {
    let mut reader = Reader::new(language.tables, setup);
    match reader.read_to_end(language, prefix) {
        Ok(_) => Expected::of(&mut reader.predictor, reader.stack).names(),
        Err(_) => Vec::new(),
    }
}

/// The first error in `source`, with no line and column yet.
pub(crate) fn syntax_error(language: Language, source: Source<'_>, setup: Setup) -> Option<SyntaxError> {
    let mut reader = Reader::new(language.tables, setup);
    reader.read_to_end(language, source).and_then(|end| reader.read(end, Some(source), None)).err()
}

/// The first error among the tokens of an `extern` lexer.
pub(super) fn token_syntax_error(tables: &Tables, tokens: &Tokens, setup: Setup) -> Option<SyntaxError> {
    let mut reader = Reader::new(tables, setup);
    tokens.list.iter().try_for_each(|&token| reader.read(token, None, tokens.lex_error(token))).err()
}

/// The error of the fast path at the `extern` token `found`.
///
/// `passed` are the rules that made a `Pass` move or failed at this token, in that order. `open` is what is left of
/// each open production, innermost last; after a failed `Match`, the innermost begins with that `Match`. A token that
/// matches no pattern is [`Tables::bad_text`], as is an error from the lexer, which comes with `lex_error`.
#[cold]
pub fn token_error<E>(
    tables: &Tables,
    passed: &[Rule],
    open: &[Item],
    found: (Terminal, Span),
    lex_error: Option<LexError>,
) -> Error<E> {
    let mut reader = Reader::new(tables, Setup { entry: Rule(0), max_depth: usize::MAX });
    let goals = open.iter().copied().map(Goal::Rest).chain(passed.iter().rev().copied().map(Goal::Rule));
    reader.stack = goals.fold(Stack::EMPTY, |stack, goal| reader.predictor.push(stack, goal, 0));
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
    fn new(tables: &'t Tables, setup: Setup) -> Self {
        let mut predictor = Predictor::new(tables);
        let stack = predictor.push(Stack::EMPTY, Goal::Rule(setup.entry), 0);
        Reader { predictor, stack, brackets: Brackets::default(), may_grow: false, max_depth: setup.max_depth }
    }

    /// Reads all tokens but the end of input, and gives that.
    fn read_to_end(&mut self, language: Language, source: Source<'_>) -> Result<Token, SyntaxError> {
        let mut lexer = Lexer::new(language.lexicon, source, self.max_depth);
        let mut at = 0;
        loop {
            let token = Token::new(language.tables, lexer.scan(at), 0);
            if token.terminal == Terminal::EOF {
                return Ok(token);
            }
            if let Some((mode, _)) = lexer.unfinished().filter(|&(_, start)| start == at) {
                self.may_grow = fits(&mut self.predictor, self.stack, &lexer.growth(mode, at));
            }
            if token.role != Role::Skipped {
                self.read(token, Some(source), None)?;
            }
            at = token.span.end;
        }
    }

    fn read(
        &mut self,
        token: Token,
        source: Option<Source<'_>>,
        lex_error: Option<&LexError>,
    ) -> Result<(), SyntaxError> {
        self.predictor.deepest = 0;
        let (reader, Outcome::Reads) = self.predictor.settle(self.stack, token.terminal) else {
            return Err(self.reject(token, source, lex_error));
        };
        if self.predictor.deepest as usize > self.max_depth {
            return Err(wording::too_deep(token.span, self.max_depth));
        }
        let below = self.predictor.below(reader);
        self.predictor.forget_after(below);
        self.stack = self.predictor.after_reading(below);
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
