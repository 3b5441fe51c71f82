//! What emitted lexers use to read several bytes at a time: runs of like bytes, short tokens and keywords.

use core::hint::select_unpredictable;

use crate::span::Span;
use crate::tables::{Cells, Terminal};

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;

/// The eight bytes from `at`, the first lowest.
#[inline(always)]
fn whole_word(input: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*input.get(at..at.wrapping_add(8))?.first_chunk()?))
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
    /// The ASCII bytes where the set begins or ends, in order: `[b'0', b'9' + 1]` for digits.
    pub bounds: [u8; N],
    /// Whether it holds all the bytes over 127, or none.
    pub high: bool,
}

impl<const N: usize> Run<N> {
    /// The offset of the first byte from `at` that is not in the set, or the end of input.
    #[inline(always)]
    pub fn end(self, input: &[u8], mut at: usize) -> usize {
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
    fn end_in_last_word(self, input: &[u8], at: usize) -> usize {
        (at + self.stops(last_word(input, at)).trailing_zeros() as usize / 8).min(input.len())
    }

    /// A word whose lowest set bit is in the first byte that is not in the set.
    #[inline(always)]
    fn stops(self, word: u64) -> u64 {
        // Where a high byte stops the run, what it carries into later bytes does not matter.
        let low = if self.high { word & !HIGH_BITS } else { word };
        // Range by range. LLVM would turn one long XOR of the bounds into vector code, which takes longer.
        let (mut inside, mut bound) = (0, 0);
        while bound < N {
            let beyond = if bound + 1 < N { at_least(low, self.bounds[bound + 1]) } else { 0 };
            inside |= at_least(low, self.bounds[bound]) & !beyond;
            bound += 2;
        }
        HIGH_BITS & if self.high { !(inside | word) } else { !inside | word }
    }
}

/// The offset of the first byte from `at` that is not blank. Bit `n` of `blanks` says whether byte `n` is.
#[inline(always)]
pub fn skip_blanks(input: &[u8], mut at: usize, blanks: u64) -> usize {
    while let Some(&byte) = input.get(at) {
        if byte > b' ' || blanks >> byte & 1 == 0 {
            break;
        }
        at += 1;
        // A space mostly stands alone, unless it is indentation.
        if byte != b' ' && blanks >> b' ' & 1 != 0 {
            while let Some(word) = whole_word(input, at) {
                let others = word ^ (ONES * u64::from(b' '));
                if others != 0 {
                    at += others.trailing_zeros() as usize / 8;
                    break;
                }
                at += 8;
            }
        }
    }
    at
}

/// The token at `at` and its end, if it is one or two bytes long and `table` has it. Which it is takes no jump to find out.
///
/// The entry for a first byte is the terminal that the byte is alone, then two times a second byte and the terminal
/// that this makes. Terminals are little-endian, and 0 stands for none.
#[inline(always)]
pub fn short_token(table: &[u8; 128 * 8], input: &[u8], at: usize) -> Option<(Terminal, usize)> {
    let &[first, second] = input.get(at..)?.first_chunk()?;
    let entry: &[u8; 8] = table.as_chunks().0.get(usize::from(first))?;
    let terminal = |at: usize| u16::from_le_bytes([entry[at], entry[at + 1]]);
    if terminal(0) == 0 {
        return None;
    }
    let pair = |at: usize| select_unpredictable(second == entry[at], terminal(at + 1), 0);
    let long = pair(2) | pair(5);
    Some((Terminal(select_unpredictable(long != 0, long, terminal(0))), at + 1 + usize::from(long != 0)))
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
