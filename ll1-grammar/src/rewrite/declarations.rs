//! The levels and `greedy` terminals as both factoring and ascent look them up, and which declarations were needed.

use crate::diagnostic::{Diagnostics, Severity, Site};
use crate::index::{Id, IndexVec};
use crate::lean::sort_and_dedup;
use crate::lowered::{self, ProductionId};
use crate::terminal_set::TerminalSet;
use crate::written::{self, Fixity, LevelId, TerminalId};

/// How an operator stands to its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Prefix,
    Infix,
    Postfix,
}

pub struct Declarations<'g> {
    pub levels: &'g [written::Level],
    pub greedy: TerminalSet,
    /// The terminals that have a level.
    pub levelled: TerminalSet,
    /// All the terminals of the grammar.
    pub all: TerminalSet,
    /// The level of each terminal in each position, by the position's number.
    declared: IndexVec<TerminalId, [Option<LevelId>; 3]>,
}

impl<'g> Declarations<'g> {
    pub fn new(written: &'g written::Grammar) -> Self {
        let (mut declared, mut levelled) = (written.terminals.map(|_| [None; 3]), TerminalSet::default());
        for (at, level) in written.levels.iter().enumerate() {
            let position = match level.fixity {
                Fixity::Prefix => Position::Prefix,
                Fixity::Postfix => Position::Postfix,
                Fixity::Left | Fixity::Right | Fixity::Nonassoc => Position::Infix,
            };
            for &(terminal, _) in &level.terminals {
                declared[terminal][position as usize].get_or_insert(LevelId::new(at));
                levelled.insert(terminal);
            }
        }
        let greedy = written.greedy.iter().map(|&(terminal, _)| terminal).collect();
        Declarations { levels: &written.levels, greedy, levelled, all: written.terminals.ids().collect(), declared }
    }

    pub fn has_levels(&self) -> bool {
        !self.levels.is_empty()
    }

    pub fn fixity(&self, level: LevelId) -> Fixity {
        self.levels[level.index()].fixity
    }

    /// The level of an operator. `left`, `right` and `nonassoc` also serve the other positions.
    ///
    /// The exception is a prefix that `is_also_infix`: a sign is not taken to bind as a subtraction does.
    pub fn level(&self, terminal: TerminalId, position: Position, is_also_infix: bool) -> Option<LevelId> {
        let declared = self.declared[terminal];
        let is_sign = position == Position::Prefix && is_also_infix;
        declared[position as usize].or(declared[Position::Infix as usize].filter(|_| !is_sign))
    }

    /// The level of a terminal in `position`, or else whichever it has.
    pub fn any_level(&self, terminal: TerminalId, position: Position) -> Option<LevelId> {
        self.level(terminal, position, false).or(self.declared[terminal].into_iter().flatten().next())
    }
}

/// The declarations that have settled something.
#[derive(Clone, Default)]
pub struct Used {
    pub greedy: TerminalSet,
    pub levels: Vec<(LevelId, TerminalId)>,
    /// The productions whose `#[level]` has, and those whose `#[prefer]` has.
    pub cited: Vec<ProductionId>,
    pub prefer: Vec<ProductionId>,
    /// The `$not`s that ban a terminal which could come next, each by its production and its place there.
    pub guards: Vec<(ProductionId, usize)>,
}

impl Used {
    pub fn add(&mut self, other: Used) {
        self.greedy.add(&other.greedy);
        self.levels.extend(other.levels);
        self.cited.extend(other.cited);
        self.prefer.extend(other.prefer);
        self.guards.extend(other.guards);
    }

    /// Warns of all the other declarations.
    pub fn warn_of_idle(
        mut self,
        written: &written::Grammar,
        lowered: &lowered::Grammar,
        diagnostics: &mut Diagnostics,
    ) {
        let mut warn = |site, what: String| {
            diagnostics.report(Severity::Unused, site, format!("{what}: it settles no choice in the grammar"));
        };
        let name = |terminal: TerminalId| &written.terminals[terminal].name;
        for &(terminal, site) in written.greedy.iter().filter(|(terminal, _)| !self.greedy.contains(*terminal)) {
            warn(site, format!("`greedy` is never needed for {}", name(terminal)));
        }
        // A level that an alternative cites is in use, or else the warning is about that alternative.
        let cited = lowered.productions.iter().filter_map(|own| own.level.zip(own.cited.as_ref()?.terminal));
        self.levels.extend(cited);
        sort_and_dedup(&mut self.levels);
        for (at, level) in written.levels.iter().enumerate() {
            for &(terminal, site) in &level.terminals {
                if self.levels.binary_search(&(LevelId::new(at), terminal)).is_err() {
                    warn(site, format!("this level is never needed for {}", name(terminal)));
                }
            }
        }
        self.warn_of_idle_attributes(lowered, &mut warn);
    }

    /// A generic rule or a repetition is lowered several times, so an attribute is known by where it stands.
    fn warn_of_idle_attributes(&self, lowered: &lowered::Grammar, warn: &mut dyn FnMut(Site, String)) {
        let mut all = Vec::new();
        for (id, own) in lowered.productions.entries() {
            all.extend(own.cited.as_ref().map(|cited| (cited.site, "`#[level]`", self.cited.contains(&id))));
            all.extend(own.prefer.map(|(_, site)| (site, "`#[prefer]`", self.prefer.contains(&id))));
            let is_used = |guard: &lowered::Guard| self.guards.contains(&(id, guard.before));
            all.extend(own.guards.iter().map(|guard| (guard.site, "`$not`", is_used(guard))));
        }
        for (at, &(site, what, _)) in all.iter().enumerate() {
            let is_same = |other: &(Site, &str, bool)| other.1 == what && other.0.first.start() == site.first.start();
            if !all[..at].iter().any(is_same) && !all.iter().any(|other| other.2 && is_same(other)) {
                warn(site, format!("this {what} is never needed"));
            }
        }
    }
}
