//! The static description of a grammar, which the compiler writes and the interpreter reads.
//!
//! It comes in parts, so that a binary holds only those that the methods it calls need. Large arrays are byte strings,
//! which rustc takes as one token. No array holds pointers, each of which would cost the binary a relocation.

mod code;
mod derivation;

pub use code::{Choice, Op};
pub use derivation::{Actions, Conversion, Plan, PlanStep, Shape, Shapes};

use crate::lexer::Scan;

/// A terminal. The number after the last stands for text that is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terminal(pub u16);

impl Terminal {
    /// The end of input. Matching it consumes nothing, so it may be matched again.
    pub const EOF: Terminal = Terminal(0);
}

/// A rule of the rewritten grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule(pub u16);

/// A production of the rewritten grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Production(pub u16);

/// What an ascending rule has matched. See [`Op::Rise`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tag(pub u16);

/// An alternative of a written rule or of a `$( … )` group: an index of [`Shapes::shapes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(pub u16);

/// A rule as the user wrote it. The instances of a generic rule share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WrittenId(pub u16);

/// An operation on the value stacks, which generated code carries out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ActionId(pub u16);

/// A position in [`Tables::code`]: what is left of one production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Item(pub u32);

impl Item {
    /// The items from here on are in no table: for each rule, a `Call` of it and then a `Return`.
    const CALLS: u32 = 1 << 31;

    /// An item with nothing left.
    pub const END: Item = Item(Item::CALLS + 1);

    /// An item that calls `rule` and does no more.
    pub fn call(rule: Rule) -> Item {
        Item(Item::CALLS + 2 * u32::from(rule.0))
    }

    /// The op at an item that is in no table.
    #[inline(always)]
    pub fn unlisted_op(self) -> Op {
        if self.0.is_multiple_of(2) { Op::Call(Rule((self.0 / 2) as u16)) } else { Op::Return }
    }

    /// The position after this one.
    #[inline(always)]
    pub fn next(self) -> Item {
        Item(self.0 + 1)
    }
}

/// Little-endian `u16`s.
#[derive(Clone, Copy, Debug)]
pub struct Cells(pub(crate) &'static [[u8; 2]]);

impl Cells {
    /// The cells in `bytes`. Pairing them at each look-up would take most of a debug build's time.
    pub const fn new(bytes: &'static [u8]) -> Cells {
        Cells(bytes.as_chunks().0)
    }

    /// The cell at `index`.
    #[inline(always)]
    pub fn get(self, index: usize) -> u16 {
        u16::from_le_bytes(self.0[index])
    }
}

/// Facts about a rule of the rewritten grammar.
#[derive(Clone, Copy, Debug)]
pub struct RuleInfo {
    /// Whether it can match nothing.
    pub nullable: bool,
    /// A production that derives the fewest terminals. Following these always ends.
    pub shortest: Production,
    /// The written rule whose matches this rule's begin with, if there is one.
    pub begins: Option<WrittenId>,
}

/// What it takes to recognise input and to word an error.
#[derive(Clone, Copy, Debug)]
pub struct Tables {
    /// How many terminals there are.
    pub terminal_count: u16,
    /// The names of the terminals (`EOF`, `id`, `"+"`) and then of the written rules, end to end.
    pub names: &'static str,
    /// Where each name starts, and then where the last ends.
    pub name_starts: &'static [u32],
    /// What `#[label]` calls some of those in messages, by their position among the names.
    pub labels: &'static [(u16, &'static str)],
    /// Terminals that open and close a construct, such as `"("` and `")"`, or `"do"` and `"end"`.
    pub pairs: &'static [(Terminal, Terminal)],
    /// Where the second would be an opener, but goes on with the first: `"while"` and `"do"`, or `"end"` and `"if"`.
    pub continuations: &'static [(Terminal, Terminal)],
    /// For each written rule, a row of whole bytes with a bit for each terminal that can begin it, lowest bit first.
    ///
    /// None is set for a rule that a message should never say is expected.
    pub firsts: &'static [u8],
    /// For each terminal, such a row of the terminals that can follow it. It may hold some that cannot.
    pub followers: &'static [u8],
    /// The rewritten rules.
    pub rules: &'static [RuleInfo],
    /// The selector table: a row of [`Choice`]s per rule, with a column per terminal and one for bad text.
    pub select: Cells,
    /// First the column of each tag. Then, at the row of an [`Op::Resume`] plus a column, the production to go on with.
    pub resumes: Cells,
    /// Where each production begins.
    pub productions: &'static [u32],
    /// The [`Op`]s of all productions.
    pub code: &'static [[u8; 6]],
}

impl Tables {
    /// What stands for text that is no token.
    #[inline]
    pub fn bad_text(&self) -> Terminal {
        Terminal(self.terminal_count)
    }

    /// The name of `terminal`.
    #[inline(never)]
    pub fn name(&self, terminal: Terminal) -> &'static str {
        if terminal < self.bad_text() { self.name_at(terminal.0.into()) } else { "an unknown token" }
    }

    /// The name of `rule`.
    pub(crate) fn written_name(&self, rule: WrittenId) -> &'static str {
        self.name_at(usize::from(self.terminal_count) + usize::from(rule.0))
    }

    #[inline(never)]
    fn name_at(&self, index: usize) -> &'static str {
        let Some(&[start, end, ..]) = self.name_starts.get(index..) else { return "" };
        self.names.get(start as usize..end as usize).unwrap_or_default()
    }

    /// What messages call `terminal`.
    #[inline(never)]
    pub(crate) fn called(&self, terminal: Terminal) -> &'static str {
        self.label(terminal.0.into()).filter(|_| terminal < self.bad_text()).unwrap_or(self.name(terminal))
    }

    pub(crate) fn rule_label(&self, rule: WrittenId) -> Option<&'static str> {
        self.label(usize::from(self.terminal_count) + usize::from(rule.0))
    }

    #[inline(never)]
    fn label(&self, name: usize) -> Option<&'static str> {
        self.labels.iter().find(|label| usize::from(label.0) == name).map(|label| label.1)
    }

    /// How many written rules there are.
    pub(crate) fn written_count(&self) -> usize {
        self.name_starts.len() - 1 - usize::from(self.terminal_count)
    }

    /// The terminals that can begin `rule`, in order.
    #[inline]
    pub(crate) fn first(&self, rule: WrittenId) -> impl Iterator<Item = Terminal> + use<> {
        let width = usize::from(self.terminal_count.div_ceil(8));
        let mut row = self.firsts.get(usize::from(rule.0) * width..).unwrap_or_default().iter().take(width);
        let (mut bits, mut end) = (0_u8, 0_u16);
        core::iter::from_fn(move || {
            while bits == 0 {
                (bits, end) = (*row.next()?, end + 8);
            }
            let lowest = bits.trailing_zeros() as u16;
            bits &= bits - 1;
            Some(Terminal(end - 8 + lowest))
        })
    }

    /// Whether `second` may come straight after `first` somewhere. Bad text is next to nothing.
    #[inline]
    pub(crate) fn may_follow(&self, first: Terminal, second: Terminal) -> bool {
        let at = usize::from(first.0) * usize::from(self.terminal_count.div_ceil(8)) + usize::from(second.0 / 8);
        first.max(second) < self.bad_text() && self.followers[at] >> (second.0 % 8) & 1 != 0
    }

    #[inline(always)]
    fn bytes_at(&self, item: Item) -> Option<&[u8; 6]> {
        // On a 16-bit target, a cast would take an item that is in no table for one that is.
        self.code.get(usize::try_from(item.0).ok()?)
    }

    /// The facts about `rule`.
    pub(crate) fn info(&self, rule: Rule) -> &RuleInfo {
        &self.rules[usize::from(rule.0)]
    }
}

/// A rewritten grammar as the stepper runs it: [`Tables`], or the compiler's own form.
pub trait Program {
    /// What `rule` does at `lookahead`.
    fn choose(&self, rule: Rule, lookahead: Terminal) -> Choice;
    /// What the `Resume` of `row` goes on with after `tag` has risen.
    fn resume(&self, row: u32, tag: Tag) -> Production;
    /// The first item of `production`.
    fn begin(&self, production: Production) -> Item;
    /// The op at `item`.
    fn op(&self, item: Item) -> Op;

    /// The item after `item`, or a later one if the ops between them do not steer.
    fn past_marks(&self, item: Item) -> Item {
        item.next()
    }
}

impl Program for Tables {
    #[inline(always)]
    fn choose(&self, rule: Rule, lookahead: Terminal) -> Choice {
        let columns = usize::from(self.terminal_count) + 1;
        Choice::decode(self.select.get(usize::from(rule.0) * columns + usize::from(lookahead.0)))
    }

    #[inline(always)]
    fn resume(&self, row: u32, tag: Tag) -> Production {
        Production(self.resumes.get(row as usize + usize::from(self.resumes.get(tag.0.into()))))
    }

    #[inline(always)]
    fn begin(&self, production: Production) -> Item {
        Item(self.productions[usize::from(production.0)])
    }

    #[inline(always)]
    fn op(&self, item: Item) -> Op {
        match self.bytes_at(item) {
            Some(bytes) => Op::decode(bytes),
            None => item.unlisted_op(),
        }
    }

    #[inline(always)]
    fn past_marks(&self, item: Item) -> Item {
        Item(item.0 + 1 + self.bytes_at(item).map_or(0, code::marks_after))
    }
}

/// Where a parse starts, and its limits.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// A rule that matches the entry rule and then `EOF`, and so leaves two tree items.
    pub entry: Rule,
    /// How deep `Nest`s, and lexer modes, may go.
    pub max_depth: usize,
    /// How many errors recovery may report.
    pub max_errors: usize,
    /// What cuts the text: the table lexer, or emitted code that does the same faster.
    pub scan: Scan,
}

impl Setup {
    /// A parse from `entry` with the default limits.
    pub const fn new(entry: Rule) -> Setup {
        Setup {
            entry,
            max_depth: DEFAULT_MAX_DEPTH,
            max_errors: usize::MAX,
            scan: |lexer, at, wanted| lexer.scan_wanted(at, wanted),
        }
    }
}

/// The `max_depth` of a parser that sets none: a value this deep can still be dropped on a 2 MiB thread.
pub const DEFAULT_MAX_DEPTH: usize = 4096;
