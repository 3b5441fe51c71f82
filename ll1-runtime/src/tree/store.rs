//! What a tree holds beside its text: tokens that cover the input, a branch for each rule, and an index of each.

use alloc::vec::Vec;
use core::ops::Range;

use super::index::{Index, Summary};
use super::kind::{Class, Kind};
use crate::error::Error;
use crate::interpreter::{Branch, Language, Role, Token, Tokens, complete, derive_text, expected_after};
use crate::source::Source;
use crate::span::Span;
use crate::tables::{Setup, Shapes};

/// Which node of a tree: the number of a token, or of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Token(u32),
    Branch(u32),
}

/// A set of the sorts of token that a tree tells apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Sorts(u8);

impl Sorts {
    /// Text that was read or left out.
    pub(super) const SOLID: Sorts = Sorts(1);
    pub(super) const SKIPPED: Sorts = Sorts(2);
    pub(super) const MISSING: Sorts = Sorts(4);
    /// The tokens that stand in the input.
    pub(super) const PRESENT: Sorts = Sorts(Sorts::SOLID.0 | Sorts::SKIPPED.0);
    /// The tokens that are children of a rule.
    pub(super) const CHILD: Sorts = Sorts(Sorts::SOLID.0 | Sorts::MISSING.0);

    fn of(role: Role) -> Sorts {
        match role {
            Role::Skipped => Sorts::SKIPPED,
            Role::Forced => Sorts(0),
            _ if role.is_invented() => Sorts::MISSING,
            _ => Sorts::SOLID,
        }
    }

    pub(super) fn meets(self, other: Sorts) -> bool {
        self.0 & other.0 != 0
    }
}

impl Summary for Sorts {
    fn merge(self, other: Sorts) -> Sorts {
        Sorts(self.0 | other.0)
    }
}

/// How far back some branches reach: the earliest token and the earliest branch under any of them.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub(super) token: u32,
    pub(super) branch: u32,
}

impl Reach {
    fn of(branch: Branch) -> Reach {
        Reach { token: branch.start, branch: branch.first }
    }
}

impl Summary for Reach {
    fn merge(self, other: Reach) -> Reach {
        Reach { token: self.token.min(other.token), branch: self.branch.min(other.branch) }
    }
}

#[derive(Clone)]
pub(super) struct Store {
    language: Language,
    shapes: &'static Shapes,
    setup: Setup,
    tokens: Tokens,
    /// Each comes after those under it, so their ends never go back, and the root is the last.
    pub(super) branches: Vec<Branch>,
    pub(super) errors: Vec<Error>,
    sorts: Index<Sorts>,
    reaches: Index<Reach>,
}

impl Store {
    pub(super) fn new(language: Language, shapes: &'static Shapes, source: Source<'_>, setup: Setup) -> Store {
        let (tokens, branches, errors) = derive_text(language, shapes, source, setup);
        let sorts = Index::new(&tokens.list, |token| Sorts::of(token.role));
        let reaches = Index::new(&branches, |&branch| Reach::of(branch));
        Store { language, shapes, setup, tokens, branches, errors, sorts, reaches }
    }

    /// Every token but `EOF`, which has the number after them.
    pub(super) fn all_tokens(&self) -> Range<u32> {
        0..self.tokens.count() - 1
    }

    /// Where `token` starts, which is where the one before it ends.
    #[inline]
    pub(super) fn offset(&self, token: u32) -> usize {
        self.tokens.start(token as usize)
    }

    #[inline]
    pub(super) fn sort(&self, token: u32) -> Sorts {
        Sorts::of(self.tokens.role(token as usize))
    }

    pub(super) fn root(&self) -> u32 {
        self.branches.len() as u32 - 1
    }

    #[inline]
    pub(super) fn tokens_of(&self, place: Place) -> Range<u32> {
        match place {
            Place::Token(token) => token..token + 1,
            Place::Branch(branch) => self.branches[branch as usize].start..self.branches[branch as usize].end,
        }
    }

    #[inline]
    pub(super) fn span(&self, place: Place) -> Span {
        let tokens = self.tokens_of(place);
        Span { start: self.offset(tokens.start), end: self.offset(tokens.end) }
    }

    #[inline]
    pub(super) fn kind(&self, place: Place) -> Kind {
        let token: Token = match place {
            Place::Branch(branch) => return Kind::rule(self.branches[branch as usize].rule),
            Place::Token(token) => self.tokens.get(token as usize),
        };
        match token.role {
            Role::Skipped => token.skip().map_or(Kind::SKIPPED, Kind::skip),
            role if role.is_left_out() => Kind::ERROR,
            _ => Kind::token(token.terminal),
        }
    }

    pub(super) fn name(&self, kind: Kind) -> &'static str {
        match kind.0 {
            Class::Rule(rule) => self.language.tables.written_name(rule),
            Class::Token(terminal) => self.language.tables.name(terminal),
            Class::Skip(name) => self.shapes.skips[usize::from(name)],
            Class::Skipped => "SKIPPED",
            Class::Error => "ERROR",
        }
    }

    /// The terminals that may stand at `offset` in `source`, which is the text of this tree.
    pub(super) fn expected_at(&self, source: Source<'_>, offset: usize) -> Vec<&'static str> {
        let mut offset = offset.min(source.bytes().len());
        let prefix = match source {
            Source::Bytes(bytes) => Source::Bytes(&bytes[..offset]),
            Source::Str(text) => {
                while !text.is_char_boundary(offset) {
                    offset -= 1;
                }
                Source::Str(&text[..offset])
            }
        };
        // A repair may edit tokens before its error, so the repaired ones count only where the prefix is unsound.
        let names = complete(self.language, prefix, self.setup);
        if names.is_empty() && self.errors.first().is_some_and(|error| error.span().start < offset) {
            return expected_after(self.language.tables, self.setup, &self.tokens, offset);
        }
        names
    }

    pub(super) fn first_token(&self, among: Range<u32>, wanted: Sorts) -> Option<u32> {
        self.sorts.first(among, |at| self.sort(at as u32), |sorts| sorts.meets(wanted))
    }

    pub(super) fn last_token(&self, among: Range<u32>, wanted: Sorts) -> Option<u32> {
        self.sorts.last(among, |at| self.sort(at as u32), |sorts| sorts.meets(wanted))
    }

    pub(super) fn first_branch(&self, among: Range<u32>, passes: impl Fn(Reach) -> bool) -> Option<u32> {
        self.reaches.first(among, |at| Reach::of(self.branches[at]), passes)
    }

    pub(super) fn last_branch(&self, among: Range<u32>, passes: impl Fn(Reach) -> bool) -> Option<u32> {
        self.reaches.last(among, |at| Reach::of(self.branches[at]), passes)
    }
}
