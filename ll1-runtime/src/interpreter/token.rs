//! The input as the interpreter sees it: pieces that cover it, each with what the parser makes of it.

use crate::lexer::{Fault, Scanned, ScannedKind};
use crate::span::Span;
use crate::tables::{Tables, Terminal};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) span: Span,
    pub(crate) terminal: Terminal,
    pub(crate) role: Role,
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

impl Token {
    #[inline]
    pub(super) fn new(tables: &Tables, Scanned { kind, span }: Scanned) -> Self {
        match kind {
            ScannedKind::Token(terminal) => Token { span, terminal, role: Role::Read },
            ScannedKind::Skipped => Token { span, terminal: tables.bad_text(), role: Role::Skipped },
            ScannedKind::Fault(fault) => Token { span, terminal: tables.bad_text(), role: Role::Bad(fault) },
        }
    }
}
