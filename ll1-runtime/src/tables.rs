//! The static description of a grammar, which the compiler writes and the interpreter reads.
//!
//! It comes in parts, so that a binary holds only those that the methods it calls need. Large arrays are byte strings,
//! which rustc takes as one token. No array holds pointers, each of which would cost the binary a relocation.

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
    #[cold]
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

/// One symbol of a rewritten production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// The end of the production.
    Return,
    /// Consumes this terminal, which becomes the newest tree item.
    Match(Terminal),
    /// Parses a rule.
    Call(Rule),
    /// Parses a rule one level of nesting deeper. It is an error if that makes more than `max_depth` levels.
    Nest(Rule),
    /// Replaces the tree items of one alternative by a single item.
    Reduce {
        /// The alternative.
        shape: ShapeId,
        /// How many newer items stay on top: those read before the parser knew which alternative it was in.
        under: u16,
    },
    /// Where the action `#number` runs. Only traces show it.
    Act {
        /// The number that the user or the macro gave it.
        number: u32,
    },
    /// Opens an empty agenda. Agendas nest.
    Open,
    /// Adds a production of `Reduce` and `Act` alone to the newest agenda.
    Defer(Production),
    /// Runs the productions of the newest agenda, latest first, and closes it.
    Flush {
        /// Added to the `under` of each `Reduce`.
        under: u16,
    },
    /// Ends its production and says what was matched. The nearest unfinished production below stands at a `Resume`.
    Rise(Tag),
    /// Ends its production by going on with another: the one in this row of [`Tables::resumes`] for the tag that rose.
    Resume(u32),
}

impl Op {
    /// Whether it bears on what is read. The others serve only trees and traces.
    #[inline(always)]
    pub(crate) fn steers(self) -> bool {
        !matches!(self, Op::Reduce { .. } | Op::Act { .. } | Op::Open | Op::Defer(_) | Op::Flush { .. })
    }

    /// The three cells that stand for this in [`Tables::code`].
    pub fn encode(self) -> [u16; 3] {
        match self {
            Op::Return => [0, 0, 0],
            Op::Match(terminal) => [1, terminal.0, 0],
            Op::Call(rule) => [2, rule.0, 0],
            Op::Nest(rule) => [3, rule.0, 0],
            Op::Reduce { shape, under } => [4, shape.0, under],
            Op::Act { number } => [5, number as u16, (number >> 16) as u16],
            Op::Open => [6, 0, 0],
            Op::Defer(production) => [7, production.0, 0],
            Op::Flush { under } => [8, under, 0],
            Op::Rise(tag) => [9, tag.0, 0],
            Op::Resume(row) => [10, row as u16, (row >> 16) as u16],
        }
    }

    #[inline(always)]
    fn decode(bytes: [u8; 6]) -> Op {
        let (first, second) = (bytes[2] as u16 | (bytes[3] as u16) << 8, bytes[4] as u16 | (bytes[5] as u16) << 8);
        match bytes[0] {
            1 => Op::Match(Terminal(first)),
            2 => Op::Call(Rule(first)),
            3 => Op::Nest(Rule(first)),
            4 => Op::Reduce { shape: ShapeId(first), under: second },
            5 => Op::Act { number: u32::from(first) | u32::from(second) << 16 },
            6 => Op::Open,
            7 => Op::Defer(Production(first)),
            8 => Op::Flush { under: first },
            9 => Op::Rise(Tag(first)),
            10 => Op::Resume(u32::from(first) | u32::from(second) << 16),
            _ => Op::Return,
        }
    }
}

/// What a rule does at a lookahead terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// The terminal can neither begin nor follow the rule.
    Error,
    /// The terminal would chain a `nonassoc` operator. It is an error even if an enclosing rule could take it.
    Refuse,
    /// The production consumes the terminal.
    Read(Production),
    /// The production consumes nothing. The terminal follows it somewhere, though perhaps not here.
    Pass(Production),
}

impl Choice {
    /// How many productions the cells can name.
    pub const PRODUCTIONS: usize = 0x7fff;

    /// The cell that stands for this in [`Tables::select`].
    pub fn encode(self) -> u16 {
        match self {
            Choice::Error => 0,
            Choice::Refuse => 1,
            Choice::Read(production) => (production.0 + 1) << 1,
            Choice::Pass(production) => (production.0 + 1) << 1 | 1,
        }
    }

    #[inline(always)]
    fn decode(cell: u16) -> Choice {
        match cell {
            0 => Choice::Error,
            1 => Choice::Refuse,
            _ if cell & 1 == 0 => Choice::Read(Production((cell >> 1) - 1)),
            _ => Choice::Pass(Production((cell >> 1) - 1)),
        }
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
    /// Terminals that open and close a construct, such as `"("` and `")"`.
    pub brackets: &'static [(Terminal, Terminal)],
    /// For each written rule, a row of whole bytes with a bit for each terminal that can begin it, lowest bit first.
    ///
    /// None is set for a rule that can match nothing, which a message should never say is expected.
    pub firsts: &'static [u8],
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

    /// All the written rules.
    pub(crate) fn written(&self) -> impl Iterator<Item = WrittenId> + use<> {
        (0..self.name_starts.len() - 1 - usize::from(self.terminal_count)).map(|rule| WrittenId(rule as u16))
    }

    /// Whether `terminal` can begin `rule`.
    pub(crate) fn is_first(&self, rule: WrittenId, terminal: Terminal) -> bool {
        let row = usize::from(rule.0) * usize::from(self.terminal_count.div_ceil(8));
        self.firsts.get(row + usize::from(terminal.0 / 8)).is_some_and(|byte| byte >> (terminal.0 % 8) & 1 == 1)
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
        // On a 16-bit target, a cast would take an item that is in no table for one that is.
        match usize::try_from(item.0).ok().and_then(|index| self.code.get(index)) {
            Some(&bytes) => Op::decode(bytes),
            None => item.unlisted_op(),
        }
    }
}

/// An alternative of a written rule or of a group, as a node of a derivation.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// How many terminals and rules it holds.
    pub children: u16,
    /// The rule that it belongs to. A group has none, and gets no node in the tree.
    pub written: Option<WrittenId>,
}

/// What it takes to rebuild the derivation of the written grammar.
#[derive(Clone, Copy, Debug)]
pub struct Shapes {
    /// All the alternatives.
    pub shapes: &'static [Shape],
}

/// One step in evaluating an alternative.
#[derive(Clone, Copy, Debug)]
pub enum PlanStep {
    /// Evaluates the child at this position. A terminal needs nothing done.
    Child(u16),
    /// Runs an action that stands after this many children. It is told the last token before that place.
    Act(ActionId, u16),
    /// As `Act`, for an action that takes the text or value of that token. It never runs on one that recovery made up.
    Read(ActionId, u16),
}

/// How to evaluate an alternative over a derivation.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The steps, in the order of evaluation.
    pub steps: &'static [PlanStep],
    /// The `$error` alternative of the same rule. Its actions are told the span of the whole node as the last token.
    pub on_error: Option<ShapeId>,
    /// Whether the rule leaves older values alone. Only then can `on_error` stand in for a half-evaluated node.
    pub closed: bool,
}

/// Where a parse starts, and its limit.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// A rule that matches the entry rule and then `EOF`, and so leaves two tree items.
    pub entry: Rule,
    /// How deep `Nest`s, and lexer modes, may go.
    pub max_depth: usize,
}

impl Setup {
    /// A parse from `entry` with the default limits.
    pub const fn new(entry: Rule) -> Setup {
        Setup { entry, max_depth: DEFAULT_MAX_DEPTH }
    }
}

/// The `max_depth` of a parser that sets none: a value this deep can still be dropped on a 2 MiB thread.
pub const DEFAULT_MAX_DEPTH: usize = 4096;
