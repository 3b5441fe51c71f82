//! Terminals, and sets of them as bits. The loops are plain, because cargo builds macros unoptimised.

use crate::index::{Id, id};

id! {
    /// A terminal.
    pub struct TerminalId;
}

impl TerminalId {
    /// The end of input.
    pub const EOF: TerminalId = TerminalId(0);
}

/// A set of terminals. Its last word is never zero, so equal sets compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TerminalSet(Vec<u64>);

impl TerminalSet {
    /// The set of one terminal.
    pub fn of(terminal: TerminalId) -> TerminalSet {
        let mut set = TerminalSet::default();
        set.insert(terminal);
        set
    }

    /// Whether it holds nothing.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it holds `terminal`.
    pub fn contains(&self, terminal: TerminalId) -> bool {
        let (words, index) = (self.0.as_slice(), terminal.index());
        index / 64 < words.len() && words[index / 64] >> (index % 64) & 1 == 1
    }

    /// Adds `terminal`.
    pub fn insert(&mut self, terminal: TerminalId) {
        let index = terminal.index();
        self.reserve(index / 64 + 1)[index / 64] |= 1 << (index % 64);
    }

    /// Adds all of `other`, and says whether any were new.
    pub fn add(&mut self, other: &TerminalSet) -> bool {
        let theirs = other.0.as_slice();
        let ours = self.reserve(theirs.len());
        let (mut at, mut new) = (0, 0);
        while at < theirs.len() {
            new |= theirs[at] & !ours[at];
            ours[at] |= theirs[at];
            at += 1;
        }
        new != 0
    }

    /// Whether the two sets share a terminal.
    pub fn meets(&self, other: &TerminalSet) -> bool {
        let (ours, theirs) = (self.0.as_slice(), other.0.as_slice());
        let mut at = 0;
        while at < ours.len() && at < theirs.len() {
            if ours[at] & theirs[at] != 0 {
                return true;
            }
            at += 1;
        }
        false
    }

    /// The terminals in both sets.
    pub fn and(&self, other: &TerminalSet) -> TerminalSet {
        self.masked(other, 0)
    }

    /// The terminals that are not in `other`.
    pub fn without(&self, other: &TerminalSet) -> TerminalSet {
        self.masked(other, u64::MAX)
    }

    /// The terminals in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = TerminalId> + '_ {
        let (mut next_word, mut bits) = (0, 0u64);
        std::iter::from_fn(move || {
            while bits == 0 {
                bits = *self.0.get(next_word)?;
                next_word += 1;
            }
            let bit = bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(TerminalId::new((next_word - 1) * 64 + bit))
        })
    }

    fn masked(&self, other: &TerminalSet, flip: u64) -> TerminalSet {
        let (mut words, theirs) = (self.0.clone(), other.0.as_slice());
        let (ours, mut at, mut used) = (words.as_mut_slice(), 0, 0);
        while at < ours.len() {
            ours[at] &= if at < theirs.len() { theirs[at] ^ flip } else { flip };
            at += 1;
            if ours[at - 1] != 0 {
                used = at;
            }
        }
        words.truncate(used);
        TerminalSet(words)
    }

    fn reserve(&mut self, words: usize) -> &mut [u64] {
        if self.0.len() < words {
            self.0.resize(words, 0);
        }
        &mut self.0
    }
}

impl FromIterator<TerminalId> for TerminalSet {
    fn from_iter<Terminals: IntoIterator<Item = TerminalId>>(terminals: Terminals) -> Self {
        let mut set = TerminalSet::default();
        terminals.into_iter().for_each(|terminal| set.insert(terminal));
        set
    }
}
