//! What emitted lexers use to read several bytes at a time: runs of like bytes, short tokens and keywords.

use core::hint::select_unpredictable;

use crate::span::Span;
use crate::tables::{Cells, Terminal};

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;

/// The eight bytes from `at`, the first lowest.
#[inline(always)]
fn whole_word(input: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*eight_bytes(input, at)?))
}

#[inline(always)]
fn eight_bytes(input: &[u8], at: usize) -> Option<&[u8; 8]> {
    input.get(at..at.wrapping_add(8))?.first_chunk()
}

/// The bytes from `at`, which are fewer than eight, and then zeros.
#[cold]
fn last_word(input: &[u8], at: usize) -> u64 {
    match input.last_chunk() {
        Some(&chunk) => u64::from_le_bytes(chunk).unbounded_shr(8 * (at + 8 - input.len()) as u32),
        None => input.iter().skip(at).rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// Sets the high bit of each byte that is at least `bound`. No byte of `word` may be over 127.
#[inline(always)]
fn at_least(word: u64, bound: u8) -> u64 {
    word.wrapping_add(ONES * (0x80 - u64::from(bound)))
}

/// A set of bytes that a lexer state loops on.
#[derive(Clone, Copy, Debug)]
pub struct Run<const N: usize> {
    /// The ASCII bytes, ten at most, where the set begins or ends, in order: `[b'0', b'9' + 1]` for digits.
    pub bounds: [u8; N],
    /// Whether it also holds the ASCII letters, which take one test for both cases.
    pub letters: bool,
    /// Whether it holds all the bytes over 127, or none.
    pub high: bool,
}

impl<const N: usize> Run<N> {
    /// The offset of the first byte from `at` that is not in the set, or the end of input.
    #[inline(always)]
    pub fn end(&self, input: &[u8], mut at: usize) -> usize {
        while let Some(word) = whole_word(input, at) {
            let stops = self.stops(word);
            if stops != 0 {
                return at + stops.trailing_zeros() as usize / 8;
            }
            at += 8;
        }
        self.end_in_last_word(input, at)
    }

    #[cold]
    #[inline(never)]
    fn end_in_last_word(&self, input: &[u8], at: usize) -> usize {
        (at + self.stops(last_word(input, at)).trailing_zeros() as usize / 8).min(input.len())
    }

    /// A word whose lowest set bit is in the first byte that is not in the set.
    #[inline(always)]
    fn stops(&self, word: u64) -> u64 {
        // Where a high byte stops the run, what it carries into later bytes does not matter.
        let low = if self.high { word & !HIGH_BITS } else { word };
        let range = |first: usize| {
            let from = |bound: usize| if bound < N { at_least(low, self.bounds[bound]) } else { 0 };
            from(first) & !from(first + 1)
        };
        let lower = low | (ONES * 0x20);
        let letters = if self.letters { at_least(lower, b'a') & !at_least(lower, b'z' + 1) } else { 0 };
        // The ranges are disjoint, so `^` joins them as `|` does. With one operator throughout, LLVM would use vector
        // code, whose result comes much later.
        let inside = (((range(0) | range(2)) ^ range(4)) | range(6)) ^ (range(8) | letters);
        HIGH_BITS & if self.high { !(inside | word) } else { !inside | word }
    }
}

/// A set of bytes that a lexer state loops on, where it has too many ranges for a [`Run`]: 0 for each byte in it, else 1.
#[derive(Clone, Copy, Debug)]
pub struct RaggedRun(pub &'static [u8; 256]);

impl RaggedRun {
    /// The offset of the first byte from `at` that is not in the set, or the end of input.
    ///
    /// It looks up eight bytes at once, so that the length of a short run costs no jump.
    #[inline(always)]
    pub fn end(self, input: &[u8], mut at: usize) -> usize {
        while let Some(bytes) = eight_bytes(input, at) {
            let stops = bytes.iter().rfold(0, |stops, &byte| stops * 2 + u32::from(self.0[usize::from(byte)]));
            if stops != 0 {
                return at + stops.trailing_zeros() as usize;
            }
            at += 8;
        }
        while input.get(at).is_some_and(|&byte| self.0[usize::from(byte)] == 0) {
            at += 1;
        }
        at
    }
}

/// The offset of the first byte from `at` that is not blank. Bit `n` of `blanks` says whether byte `n` is.
#[inline(always)]
pub fn skip_blanks(input: &[u8], mut at: usize, blanks: u64) -> usize {
    let has_space = blanks >> b' ' & 1 != 0;
    while let Some(&byte) = input.get(at) {
        if byte > b' ' {
            break;
        }
        if byte == b' ' && has_space {
            at += 1;
            continue;
        }
        if blanks >> byte & 1 == 0 {
            break;
        }
        at += 1;
        // A space mostly stands alone, unless it is indentation.
        while let (true, Some(word)) = (has_space, whole_word(input, at)) {
            let others = word ^ (ONES * b' ' as u64);
            if others != 0 {
                at += others.trailing_zeros() as usize / 8;
                break;
            }
            at += 8;
        }
    }
    at
}

/// What the first byte of a lexeme says of it.
#[derive(Clone, Copy, Debug)]
pub struct FirstBytes {
    /// For each byte: one of the constants here, or the terminal that the byte is unless `pairs` makes it longer.
    pub kinds: &'static [u8; 256],
    /// For each such terminal, two times a second byte and the terminal that this makes, or else zeros.
    ///
    /// The last entry stands for all further terminals.
    pub pairs: &'static [[u8; 4]],
}

impl FirstBytes {
    /// It says nothing.
    pub const OTHER: u8 = 0;
    /// It begins the most common sort of lexeme, such as a name.
    pub const COMMON: u8 = 255;

    /// The kind of a byte.
    #[inline(always)]
    pub fn kind(self, byte: u8) -> u8 {
        self.kinds[usize::from(byte)]
    }

    /// The token at `at` and its end, if the `kind` there is a terminal. Which token it is takes no jump to find out.
    #[inline(always)]
    pub fn short_token(self, kind: u8, input: &[u8], at: usize) -> Option<(Terminal, usize)> {
        if kind == Self::OTHER || kind == Self::COMMON {
            return None;
        }
        let Some(last) = self.pairs.len().checked_sub(1) else { return Some((Terminal(kind.into()), at + 1)) };
        let (pairs, second) = (self.pairs[last.min(kind.into())], input.get(at + 1).copied().unwrap_or(0));
        let long = select_unpredictable(second == pairs[0], pairs[1], 0)
            | select_unpredictable(second == pairs[2], pairs[3], 0);
        Some((Terminal(select_unpredictable(long != 0, long, kind).into()), at + 1 + usize::from(long != 0)))
    }
}

/// The literals that a regex also matches, in a hash table, so that the emitted automaton needs no states for them.
#[derive(Clone, Copy, Debug)]
pub struct Keywords {
    /// How they are hashed.
    pub hasher: KeywordHasher,
    /// For each hash, the first of its `entries`; out of range if there is none.
    pub slots: Cells,
    /// The keywords.
    pub entries: &'static [Keyword],
}

/// One entry of [`Keywords`].
#[derive(Clone, Copy, Debug)]
pub struct Keyword {
    /// Its [`KeywordHasher::head`].
    pub head: u64,
    /// Its text.
    pub text: &'static [u8],
    /// Its terminal.
    pub terminal: u16,
    /// The next entry with the same hash; out of range if there is none.
    pub next: u16,
}

/// The hash function of [`Keywords`].
#[derive(Clone, Copy, Debug)]
pub struct KeywordHasher {
    /// An odd number, chosen to spread the keywords.
    pub multiplier: u64,
    /// The bits in a hash.
    pub bits: u32,
    /// `#[ignore_case]`.
    pub ignore_case: bool,
}

impl KeywordHasher {
    /// The first eight bytes of a span that is not empty, in lower case if case is ignored.
    #[inline(always)]
    pub fn head(self, input: &[u8], span: Span) -> u64 {
        let word = whole_word(input, span.start).unwrap_or_else(|| last_word(input, span.start));
        let word = word & u64::MAX >> (64 - 8 * (span.end - span.start).min(8));
        if !self.ignore_case {
            return word;
        }
        let low = word & !HIGH_BITS;
        word | ((at_least(low, b'A') ^ at_least(low, b'Z' + 1)) & !word & HIGH_BITS) >> 2
    }

    /// The slot for a head.
    #[inline(always)]
    pub fn slot(self, head: u64) -> usize {
        (head.wrapping_mul(self.multiplier) >> (64 - self.bits)) as usize
    }
}

impl Keywords {
    /// The keyword that `span` spells, or else `otherwise`.
    #[inline(always)]
    pub fn find(self, input: &[u8], span: Span, otherwise: Terminal) -> Terminal {
        let (head, length) = (self.hasher.head(input, span), span.end - span.start);
        let mut entry = self.slots.get(self.hasher.slot(head));
        while let Some(keyword) = self.entries.get(usize::from(entry)) {
            if keyword.head == head
                && keyword.text.len() == length
                && (length <= 8 || same(keyword.text, &input[span.start..span.end], self.hasher.ignore_case))
            {
                return Terminal(keyword.terminal);
            }
            entry = keyword.next;
        }
        otherwise
    }
}

/// Whether `text` stands at `at`.
#[inline(always)]
pub fn stands_at(input: &[u8], at: usize, text: &[u8], ignore_case: bool) -> bool {
    input.get(at..at + text.len()).is_some_and(|found| same(found, text, ignore_case))
}

#[inline(always)]
fn same(a: &[u8], b: &[u8], ignore_case: bool) -> bool {
    if ignore_case { a.eq_ignore_ascii_case(b) } else { a == b }
}
