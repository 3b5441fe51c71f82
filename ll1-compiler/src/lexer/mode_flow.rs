//! Warns where a rule wants a terminal that the mode at that place cannot match.
//!
//! It follows the stack of modes through the rules, and knows the innermost few. Where it must guess, it takes every
//! mode that could be there. So it may miss a fault, and never reports one that is none.

use std::collections::HashMap;

use ll1_runtime::__private::Entry;

use super::{LexemeId, Lexer};
use crate::diagnostic::{Diagnostics, Severity};
use crate::index::{Id, IndexVec, Interner, id};
use crate::lean::{Gather, sort_and_dedup};
use crate::lowered::{self, ProductionId, RuleId, Symbol};
use crate::written::{Grammar, Input, ModeId, TerminalId};

/// How many of the open modes are known.
const KNOWN_MODES: usize = 3;
/// The most points that are visited. Beyond them, nothing is reported.
const MAX_POINTS: usize = 200_000;

/// What is known of the open modes.
#[derive(Clone, PartialEq, Eq, Hash)]
struct OpenModes {
    /// The innermost ones, the current one last.
    innermost: Vec<ModeId>,
    /// Whether there may be more under those.
    has_more: bool,
}

id! {
    /// An [`OpenModes`].
    struct ModesId;
}

/// A position in a production, with the modes that its rule began in and those that are open now.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    production: ProductionId,
    position: usize,
    began: ModesId,
    now: ModesId,
}

id! {
    /// A [`Point`].
    struct PointId;
}

/// A rule that begins in certain modes.
#[derive(Default)]
struct Use {
    /// The points after its calls.
    callers: Vec<Point>,
    /// The modes that it can end in.
    ends: Vec<ModesId>,
}

struct Flow<'a> {
    lexer: &'a Lexer,
    lowered: &'a lowered::Grammar,
    modes: Interner<ModesId, OpenModes>,
    points: Interner<PointId, Point>,
    uses: HashMap<(RuleId, ModesId), Use>,
    /// For each symbol that is a terminal, the modes that it is looked for in, and whether one has it.
    sightings: IndexVec<ProductionId, Vec<(Vec<ModeId>, bool)>>,
}

impl Lexer {
    pub(super) fn report_modes(&self, grammar: &Grammar, lowered: &lowered::Grammar, diagnostics: &mut Diagnostics) {
        let Input::Text(modes) = &grammar.input else { return };
        if modes.len() == 1 {
            return;
        }
        let sightings = lowered.productions.map(|production| vec![(Vec::new(), false); production.symbols.len()]);
        let (points, uses) = (Interner::default(), HashMap::new());
        let mut flow = Flow { lexer: self, lowered, modes: Interner::default(), points, uses, sightings };
        if !flow.run() {
            return;
        }
        for (production, sightings) in lowered.productions.iter().zip(flow.sightings.iter_mut()) {
            for (position, (open, is_matched)) in sightings.iter_mut().enumerate() {
                let Symbol::Terminal(terminal) = production.symbols[position] else { continue };
                if *is_matched || open.is_empty() {
                    continue;
                }
                sort_and_dedup(open);
                let name = &grammar.terminals[terminal].name;
                let names = open.iter().map(|&mode| format!("`{}`", modes[mode].name)).into_vec().join(" or ");
                let declaration = match &grammar.terminals[terminal].ident {
                    Some(ident) => format!("token {ident} = …;"),
                    None => format!("token name = {name};"),
                };
                let message = format!(
                    "`{name}` can never be matched here: the lexer is in mode {names}, which has no such token\n\
                     help: declare it in that mode, as `{declaration}`, or leave the mode first with `pop`"
                );
                diagnostics.report(Severity::Suspicious, production.sites[position], message);
            }
        }
    }
}

impl Flow<'_> {
    /// Visits all the points that the entries reach, and says whether they were few enough.
    fn run(&mut self) -> bool {
        let start = self.modes.intern(OpenModes { innermost: vec![ModeId::DEFAULT], has_more: false });
        self.lowered.entries.iter().for_each(|&entry| self.call(entry, start, None));
        let mut visited = 0;
        while let Some(&point) = self.points.values.get(visited) {
            let (production, after) =
                (&self.lowered.productions[point.production], Point { position: point.position + 1, ..point });
            match production.symbols.get(point.position) {
                Some(&Symbol::Terminal(TerminalId::EOF)) => _ = self.points.intern(after),
                Some(&Symbol::Terminal(terminal)) => self.read(terminal, point),
                Some(&Symbol::Rule(rule)) => self.call(rule, point.now, Some(after)),
                None => self.end(production.rule, point),
            }
            visited += 1;
            if visited > MAX_POINTS {
                return false;
            }
        }
        true
    }

    fn call(&mut self, rule: RuleId, now: ModesId, after: Option<Point>) {
        let known = self.uses.entry((rule, now)).or_insert_with(|| {
            for &production in &self.lowered.rules[rule].productions {
                self.points.intern(Point { production, position: 0, began: now, now });
            }
            Use::default()
        });
        let Some(after) = after else { return };
        known.callers.push(after);
        for &now in &known.ends {
            self.points.intern(Point { now, ..after });
        }
    }

    fn end(&mut self, rule: RuleId, point: Point) {
        let known = self.uses.entry((rule, point.began)).or_default();
        if !known.ends.contains(&point.now) {
            known.ends.push(point.now);
            for &after in &known.callers {
                self.points.intern(Point { now: point.now, ..after });
            }
        }
    }

    /// Goes past a terminal, and past any skips in front of it that change the mode.
    fn read(&mut self, terminal: TerminalId, point: Point) {
        let (lexer, open) = (self.lexer, self.modes.values[point.now].clone());
        let Some(&mode) = open.innermost.last() else { return };
        self.sightings[point.production][point.position].0.push(mode);
        for &id in &lexer.modes[mode.index()] {
            let position = match lexer.lexemes[id].terminal {
                None if lexer.lexemes[id].switch.is_some() => point.position,
                Some(own) if own == terminal => {
                    self.sightings[point.production][point.position].1 = true;
                    point.position + 1
                }
                _ => continue,
            };
            for after in self.after(id, &open) {
                self.points.intern(Point { position, now: self.modes.intern(after), ..point });
            }
        }
    }

    /// The modes that can be open after a lexeme.
    fn after(&self, lexeme: LexemeId, before: &OpenModes) -> Vec<OpenModes> {
        let (effect, mut all) = (self.lexer.mode_change(lexeme), vec![before.clone()]);
        if effect.pops {
            all[0].innermost.pop();
            if all[0].innermost.is_empty() {
                let enters = |&id: &LexemeId| matches!(self.lexer.mode_change(id).entry, Some(Entry::Push(_)));
                let outer =
                    self.lexer.modes.iter().enumerate().filter(|mode| before.has_more && mode.1.iter().any(enters));
                all =
                    outer.map(|(mode, _)| OpenModes { innermost: vec![ModeId::new(mode)], has_more: true }).into_vec();
            }
        }
        if let Some(Entry::Push(mode)) = effect.entry {
            for open in &mut all {
                open.innermost.push(ModeId::new(mode.0.into()));
                if open.innermost.len() > KNOWN_MODES {
                    open.innermost.remove(0);
                    open.has_more = true;
                }
            }
        }
        all
    }
}
