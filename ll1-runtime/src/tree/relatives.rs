//! The parent, children and neighbours of a node, and the nodes at an offset. Each takes logarithmic time.
//!
//! No link is stored. A branch comes after those under it, so a node's parent is the first later branch that reaches
//! back over it, and the child that begins at some branch is the last of the parent's that reaches back to there.

use core::ops::Range;

use super::store::{Place, Sorts, Store};
use crate::span::Span;

/// Some children of one rule, side by side: the tokens and the branches that they cover.
#[derive(Clone, Default)]
pub(super) struct Siblings {
    tokens: Range<u32>,
    branches: Range<u32>,
}

impl Store {
    pub(super) fn children(&self, place: Place) -> Siblings {
        match place {
            Place::Token(_) => Siblings::default(),
            Place::Branch(branch) => {
                Siblings { tokens: self.tokens_of(place), branches: self.branches[branch as usize].first..branch }
            }
        }
    }

    pub(super) fn take_first(&self, siblings: &mut Siblings) -> Option<Place> {
        let Siblings { tokens, branches } = siblings;
        let branch = self.last_branch(branches.clone(), |reach| reach.branch <= branches.start);
        let covered = branch.map_or(tokens.end..tokens.end, |branch| self.tokens_of(Place::Branch(branch)));
        if let Some(token) = self.first_token(tokens.start..covered.start, Sorts::CHILD) {
            tokens.start = token + 1;
            return Some(Place::Token(token));
        }
        (tokens.start, branches.start) = (covered.end, branch? + 1);
        branch.map(Place::Branch)
    }

    pub(super) fn take_last(&self, siblings: &mut Siblings) -> Option<Place> {
        let Siblings { tokens, branches } = siblings;
        let branch = branches.clone().next_back();
        let covered = branch.map_or(tokens.start..tokens.start, |branch| self.tokens_of(Place::Branch(branch)));
        if let Some(token) = self.last_token(covered.end..tokens.end, Sorts::CHILD) {
            tokens.end = token;
            return Some(Place::Token(token));
        }
        (tokens.end, branches.end) = (covered.start, self.branches[branch? as usize].first);
        branch.map(Place::Branch)
    }

    pub(super) fn parent(&self, place: Place) -> Option<Place> {
        match place {
            Place::Token(token) => Some(self.around(token, token)),
            Place::Branch(branch) => {
                self.first_branch(branch + 1..self.root() + 1, |reach| reach.branch <= branch).map(Place::Branch)
            }
        }
    }

    pub(super) fn next_sibling(&self, place: Place) -> Option<Place> {
        let mut later = self.children(self.parent(place)?);
        (later.tokens.start, later.branches.start) = (self.tokens_of(place).end, self.branches_of(place).end);
        self.take_first(&mut later)
    }

    pub(super) fn previous_sibling(&self, place: Place) -> Option<Place> {
        let mut earlier = self.children(self.parent(place)?);
        (earlier.tokens.end, earlier.branches.end) = (self.tokens_of(place).start, self.branches_of(place).start);
        self.take_last(&mut earlier)
    }

    /// The branches of a node and all under it. For a token, that is an empty range where it stands among them.
    fn branches_of(&self, place: Place) -> Range<u32> {
        match place {
            Place::Token(token) => {
                let at = self.ended_before(token);
                at..at
            }
            Place::Branch(branch) => self.branches[branch as usize].first..branch + 1,
        }
    }

    /// How many branches end before `token`. The root does not count: skipped text after it belongs to it too.
    fn ended_before(&self, token: u32) -> u32 {
        self.branches[..self.root() as usize].partition_point(|branch| branch.end <= token) as u32
    }

    /// The smallest rule that holds the tokens from `first` to `last`, or else the root.
    fn around(&self, first: u32, last: u32) -> Place {
        let branch = self.first_branch(self.ended_before(last)..self.root(), |reach| reach.token <= first);
        Place::Branch(branch.unwrap_or(self.root()))
    }

    /// The skipped tokens directly before a node. Missing tokens have no text, and so do not part them from it.
    pub(super) fn leading(&self, place: Place) -> Range<u32> {
        let end = self.tokens_of(place).start;
        let start = self.last_token(0..end, Sorts::SOLID).map_or(0, |solid| solid + 1);
        self.first_token(start..end, Sorts::SKIPPED).unwrap_or(end)..end
    }

    /// The skipped tokens directly after a node.
    pub(super) fn trailing(&self, place: Place) -> Range<u32> {
        let rest = self.tokens_of(place).end..self.all_tokens().end;
        let end = self.first_token(rest.clone(), Sorts::SOLID).unwrap_or(rest.end);
        self.first_token(rest.start..end, Sorts::SKIPPED).unwrap_or(end)..end
    }

    /// How many tokens end at or before `offset`. If the input has a byte there, that is the token that holds it.
    pub(super) fn tokens_up_to(&self, offset: usize) -> u32 {
        let mut candidates = self.all_tokens();
        while !candidates.is_empty() {
            let middle = candidates.start + (candidates.end - candidates.start) / 2;
            if self.offset(middle + 1) <= offset {
                candidates.start = middle + 1;
            } else {
                candidates.end = middle;
            }
        }
        candidates.start
    }

    pub(super) fn token_at(&self, offset: usize) -> Option<Place> {
        let token = self.tokens_up_to(offset);
        self.all_tokens().contains(&token).then_some(Place::Token(token))
    }

    pub(super) fn covering(&self, span: Span) -> Place {
        let length = self.offset(self.all_tokens().end);
        if length == 0 || span.start.max(span.end) > length {
            return Place::Branch(self.root());
        }
        let first_byte = span.start.min(length - 1);
        let last_byte = if span.is_empty() { first_byte } else { span.end - 1 };
        let (first, last) = (self.tokens_up_to(first_byte), self.tokens_up_to(last_byte));
        if first == last { Place::Token(first) } else { self.around(first, last) }
    }
}
