//! The input as the interpreter sees it: pieces that cover it, each with what the parser makes of it.

use alloc::vec::Vec;

use super::Language;
use crate::external::{LexError, TokenItem};
use crate::lexer::{Fault, Growth, Lexer, Scanned, ScannedKind};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Tables, Terminal};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) span: Span,
    pub(crate) terminal: Terminal,
    pub(crate) role: Role,
    /// How many tokens of the input come before it, skipped text aside.
    pub(crate) index: u32,
}

/// What the parser makes of a token. The lexer gives the first three, and recovery the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It is read.
    Read,
    /// It is a `skip`.
    Skipped,
    /// It is no token.
    Bad(Fault),
    /// It is left out, and that alone repairs the input.
    Stray,
    /// It is left out on the way to a place where parsing can go on.
    Junk,
    /// It is read, though it is an error: it nests too deep, or chains a `nonassoc` operator.
    Illegal,
    /// It is not in the input, but is the one literal that repairs it.
    Implied,
    /// It is not in the input, and another might have done as well.
    Guessed,
    /// It is not in the input, and stands for one step on the shortest way to the end.
    Forced,
}

impl Role {
    /// Whether it is text that the grammar has no place for.
    pub(crate) fn is_left_out(self) -> bool {
        matches!(self, Role::Bad(_) | Role::Stray | Role::Junk)
    }

    /// Whether recovery made it up.
    pub(crate) fn is_invented(self) -> bool {
        matches!(self, Role::Implied | Role::Guessed | Role::Forced)
    }
}

impl Token {
    #[inline]
    pub(super) fn new(tables: &Tables, Scanned { kind, span }: Scanned, index: u32) -> Self {
        let (terminal, role) = match kind {
            ScannedKind::Token(terminal) => (terminal, Role::Read),
            ScannedKind::Skipped { .. } => (tables.bad_text(), Role::Skipped),
            ScannedKind::Fault(fault) => (tables.bad_text(), Role::Bad(fault)),
        };
        Token { span, terminal, role, index }
    }

    /// A token of an `extern` lexer, or its error.
    pub(super) fn external(terminal: Terminal, span: Span, is_error: bool, index: u32) -> Self {
        Token { span, terminal, role: if is_error { Role::Bad(Fault::BadCharacter) } else { Role::Read }, index }
    }

    /// Whether the parser is to be shown it.
    #[inline]
    pub(super) fn is_significant(&self) -> bool {
        !matches!(self.role, Role::Skipped | Role::Stray | Role::Junk)
    }
}

/// A whole input as tokens, the last of which is `EOF`.
#[derive(Clone, Debug, Default)]
pub struct Tokens {
    pub(super) list: Vec<Token>,
    /// The errors of an `extern` lexer, by [`Token::index`].
    lex_errors: Vec<(u32, LexError)>,
    /// Where the first piece that more input could make longer starts, and what it could become.
    pub(super) unfinished: Option<(usize, Growth)>,
}

impl Tokens {
    /// Takes all the items of an `extern` lexer. Also gives the tokens themselves, by [`Last::index`](super::Last).
    pub fn collect<Tok>(
        tables: &Tables,
        items: impl IntoIterator<Item: TokenItem<Tok>>,
        classify: impl Fn(&Tok) -> Terminal,
    ) -> (Tokens, Vec<Option<Tok>>) {
        let (mut tokens, mut payloads, mut end) = (Tokens::default(), Vec::new(), 0);
        for item in items {
            let (token, span) = item.split(end);
            tokens.push_external(tables, token.as_ref().map(&classify), span);
            payloads.push(token.ok());
            end = span.end;
        }
        tokens.push_external(tables, Ok(Terminal::EOF), Span { start: end, end });
        (tokens, payloads)
    }

    fn push_external(&mut self, tables: &Tables, token: Result<Terminal, &LexError>, span: Span) {
        let index = narrow(self.list.len());
        self.list.push(Token::external(token.unwrap_or(tables.bad_text()), span, token.is_err(), index));
        self.lex_errors.extend(token.err().map(|error| (index, error.clone())));
    }

    pub(super) fn lex_error(&self, token: Token) -> Option<&LexError> {
        let found = self.lex_errors.binary_search_by_key(&token.index, |error| error.0);
        found.ok().map(|at| &self.lex_errors[at].1)
    }

    /// Cuts `source` into pieces that cover it. A run of bad characters is one piece.
    pub(super) fn lex(language: Language, source: Source<'_>, max_depth: usize) -> Tokens {
        const BAD: Role = Role::Bad(Fault::BadCharacter);
        let mut lexer = Lexer::new(language.lexicon, source, max_depth);
        let (mut list, mut at, mut index) = (Vec::<Token>::new(), 0, 0);
        loop {
            let token = Token::new(language.tables, lexer.scan(at), index);
            at = token.span.end;
            if let Some(last) = list.last_mut().filter(|last| token.role == BAD && last.role == BAD) {
                last.span.end = at;
                continue;
            }
            list.push(token);
            index = index.wrapping_add(u32::from(token.role != Role::Skipped));
            if token.terminal == Terminal::EOF {
                break;
            }
            // The lexer has lost track of its modes, so all that it said of the rest would be noise.
            if token.role == Role::Bad(Fault::TooDeep) && at < source.bytes().len() {
                let span = Span { start: at, end: source.bytes().len() };
                list.push(Token { span, role: Role::Junk, ..token });
                at = span.end;
            }
        }
        let unfinished = lexer.unfinished().map(|(mode, start)| (start, lexer.growth(mode, start)));
        Tokens { list, lex_errors: Vec::new(), unfinished }
    }
}

/// An index of tokens or nodes in the form that they are stored in.
#[inline]
pub(super) fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("an input holds fewer than 2^32 tokens and nodes")
}
