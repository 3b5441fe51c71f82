//! Reading input a token at a time up to its first error, with memory for the open rules only.
//!
//! The lexer is told at each place what the stack can read, so the text is cut as a `#[contextual]` grammar needs.

use alloc::vec::Vec;

use super::Language;
use super::expected::Expected;
use super::openers::Openers;
use super::predict::{Predictor, Stack};
use super::stepper::{Frame, Outcome, Stepper};
use super::token::{Role, Token, Tokens};
use super::wording::{self, Rejection, blamed};
use crate::error::{Error, SyntaxError, SyntaxKind};
use crate::external::LexError;
use crate::lexer::{Fault, Lexer, ScannedKind};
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
    let mut text = TextReader::new(language, prefix, setup);
    match text.read_until(prefix.bytes().len(), &mut |_| {}) {
        Ok(()) => Expected::of(&mut text.reader.predictor, text.reader.stack).names(),
        Err(_) => Vec::new(),
    }
}

/// The tokens that the parser is shown, up to the first that it cannot read. Skipped text and `EOF` are left out.
pub fn cut(language: Language, source: Source<'_>, setup: Setup) -> Vec<(Terminal, Span)> {
    let mut tokens = Vec::new();
    let mut keep = |token: Token| {
        if token.role != Role::Skipped && token.terminal != Terminal::EOF {
            tokens.push((token.terminal, token.span));
        }
    };
    TextReader::new(language, source, setup).read_until(usize::MAX, &mut keep).unwrap_or_else(keep);
    tokens
}

/// The tokens of `source`, unless it holds an error. With `is_prefix`, text that cannot go on with a whole match is
/// no error, and the tokens end before it.
pub(super) fn sentence(language: Language, source: Source<'_>, setup: Setup, is_prefix: bool) -> Option<Tokens> {
    let (mut text, mut tokens) = (TextReader::new(language, source, setup), Tokens::default());
    if let Err(token) = text.read_until(usize::MAX, &mut |token| tokens.push(token)) {
        let span = Span { start: token.span.start, end: token.span.start };
        let end = Token { span, terminal: Terminal::EOF, role: Role::Read };
        if !is_prefix || token.role == Role::Bad(Fault::TooDeep) || text.reader.read(end).is_err() {
            return None;
        }
        tokens.push(end);
    }
    Some(tokens)
}

/// Whether `source` holds no error. Where the lexer need not ask the stack, no stack is kept, which is much faster.
pub(super) fn is_sound(language: Language, source: Source<'_>, setup: Setup) -> bool {
    if language.lexicon.is_contextual() {
        return TextReader::new(language, source, setup).read_until(usize::MAX, &mut |_| {}).is_ok();
    }
    let mut lexer = Lexer::new(language.lexicon, source, setup.max_depth);
    let (mut stepper, mut at) = (Stepper::<false>::new(Item::call(setup.entry)), 0);
    loop {
        let piece = (setup.scan)(&mut lexer, at, &mut |_| true);
        at = piece.span.end;
        let terminal = match piece.kind {
            ScannedKind::Token(terminal) => terminal,
            ScannedKind::Skipped(_) => continue,
            ScannedKind::Fault(_) => return false,
        };
        match stepper.read(language.tables, terminal, |_| {}) {
            Outcome::Reads => {}
            Outcome::Passes => return terminal == Terminal::EOF && stepper.deepest as usize <= setup.max_depth,
            Outcome::Fails | Outcome::Refuses => return false,
        }
    }
}

/// The first error in `source`, with no line and column yet.
pub(crate) fn syntax_error(language: Language, source: Source<'_>, setup: Setup) -> Option<SyntaxError> {
    let mut text = TextReader::new(language, source, setup);
    let mut token = text.read_until(usize::MAX, &mut |_| {}).err()?;
    // Few errors need an earlier stack, so it is found by reading again.
    let rewound = |offset: usize| {
        let mut earlier = TextReader::new(language, source, setup);
        let _ = earlier.read_until(offset, &mut |_| {});
        earlier
    };
    let may_grow = text.lexer.unfinished().is_some_and(|(mode, start)| {
        let Reader { predictor, stack, .. } = &mut rewound(start).reader;
        predictor.fits(*stack, &text.lexer.growth(mode, start))
    });
    if let Some(attempt) = text.lexer.furthest_attempt() {
        if let Some(whole) = blamed(attempt, token, language.tables, source) {
            let mut earlier = rewound(attempt.span.start);
            if earlier.reader.predictor.fits(earlier.reader.stack, &text.lexer.aims(attempt)) {
                (text, token) = (earlier, whole);
            }
        }
    }
    let rejection = Rejection {
        source: Some(source),
        mode: text.lexer.opener(),
        may_grow,
        ..Rejection::new(token, setup.max_depth)
    };
    Some(text.reader.reject(rejection))
}

/// The first error among the tokens of an `extern` lexer.
pub(super) fn token_syntax_error(tables: &Tables, tokens: &Tokens, setup: Setup) -> Option<SyntaxError> {
    let mut reader = Reader::new(tables, &[], setup.max_depth);
    reader.predict(Item::call(setup.entry));
    let (at, token) = (0..tokens.list.len()).find_map(|at| Some((at, reader.read(tokens.get(at)).err()?)))?;
    Some(reader.reject(Rejection { lex_error: tokens.lex_error(at), ..Rejection::new(token, setup.max_depth) }))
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
    let mut reader = Reader::new(tables, &[], usize::MAX);
    open.iter().for_each(|&item| reader.predict(item));
    let token = Token::external(found.0, found.1, lex_error.is_some());
    reader.reject(Rejection { lex_error: lex_error.as_ref(), ..Rejection::new(token, usize::MAX) }).widen()
}

/// The error of the fast path where the `extern` token at `span` nests deeper than `max_depth`.
#[cold]
pub fn too_deep<E>(span: Span, max_depth: usize) -> Error<E> {
    wording::too_deep(span, max_depth).widen()
}

struct Reader<'a> {
    predictor: Predictor<'a>,
    stack: Stack,
    openers: Openers<'a>,
    max_depth: usize,
}

impl<'a> Reader<'a> {
    fn new(tables: &'a Tables, text: &'a [u8], max_depth: usize) -> Self {
        Reader {
            predictor: Predictor::new(tables),
            stack: Stack::EMPTY,
            openers: Openers::new(tables, text),
            max_depth,
        }
    }

    /// Puts `item` on top of the stack.
    fn predict(&mut self, item: Item) {
        self.stack = self.predictor.push(self.stack, Frame { item, depth: 0 });
    }

    /// Reads `token`, or gives it back to be rejected: as a fault, if it nests too deep.
    #[inline(always)]
    fn read(&mut self, token: Token) -> Result<(), Token> {
        self.predictor.stepper.deepest = 0;
        self.stack = self.predictor.read_over(self.stack, token.terminal, Stack::EMPTY).ok_or(token)?;
        if self.predictor.stepper.deepest as usize > self.max_depth {
            return Err(Token { role: Role::Bad(Fault::TooDeep), ..token });
        }
        self.openers.read(token.terminal, || token.span);
        Ok(())
    }

    #[cold]
    fn reject(&mut self, rejection: Rejection<'_>) -> SyntaxError {
        rejection.at(&mut self.predictor, self.stack, &self.openers)
    }
}

/// A reader with its own lexer.
struct TextReader<'a> {
    reader: Reader<'a>,
    lexer: Lexer<'a>,
    setup: Setup,
}

impl<'a> TextReader<'a> {
    #[inline(never)]
    fn new(language: Language, source: Source<'a>, setup: Setup) -> Self {
        let mut reader = Reader::new(language.tables, source.bytes(), setup.max_depth);
        reader.predict(Item::call(setup.entry));
        TextReader { reader, lexer: Lexer::new(language.lexicon, source, setup.max_depth), setup }
    }

    /// Reads from the start up to the offset `end`, or through `EOF`, and shows `keep` all that it gets past.
    #[inline(never)]
    fn read_until(&mut self, end: usize, keep: &mut dyn FnMut(Token)) -> Result<(), Token> {
        let mut at = 0;
        while at < end {
            let Reader { predictor, stack, .. } = &mut self.reader;
            let piece = (self.setup.scan)(&mut self.lexer, at, &mut |terminal| predictor.can_read(*stack, terminal));
            let token = Token::new(predictor.tables, piece);
            if token.span.start >= end {
                break;
            }
            if token.role != Role::Skipped {
                self.reader.read(token)?;
            }
            keep(token);
            if token.terminal == Terminal::EOF {
                break;
            }
            at = token.span.end;
        }
        Ok(())
    }
}
