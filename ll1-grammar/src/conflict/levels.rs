//! Proposes a level for each operator of a rule that lacks one, in the order that most languages give them.

use super::finding::Finding;
use super::trial::Trial;
use crate::index::Id;
use crate::lean::{Gather, sort};
use crate::rewrite::base::{self, RuleId};
use crate::rewrite::operators::{Finder, Form};
use crate::terminal_set::TerminalSet;
use crate::written::{self, Fixity, Level, TerminalId};

/// Stands for the infix operators that have no custom, each of which gets a level of its own.
const OTHERS: &str = "others";

/// The customary levels, loosest first. An empty list takes the rest of its fixity.
const CUSTOM: [(Fixity, &str); 18] = [
    (Fixity::Prefix, "if let fn fun lambda \\ while return"),
    (Fixity::Right, "= := += -= *= /="),
    (Fixity::Right, "? -> =>"),
    (Fixity::Left, "|| or"),
    (Fixity::Left, "&& and"),
    (Fixity::Left, "== != ~= <> < <= > >="),
    (Fixity::Left, "|"),
    (Fixity::Left, "~ xor"),
    (Fixity::Left, "&"),
    (Fixity::Left, "<< >>"),
    (Fixity::Right, ".. ++"),
    (Fixity::Left, "+ -"),
    (Fixity::Left, "* / // % div mod"),
    (Fixity::Left, OTHERS),
    (Fixity::Prefix, ""),
    (Fixity::Right, "^ **"),
    (Fixity::Left, ""),
    (Fixity::Postfix, ""),
];

/// The position in [`CUSTOM`] of `E E`, whose operator is whatever begins an operand.
const APPLICATION: usize = CUSTOM.len() - 2;

/// A level to declare.
pub struct NewLevel {
    pub level: Level,
    /// How many of the declared levels are looser.
    pub position: usize,
    pub place: Place,
}

/// Where a new level stands among those that are declared.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Alone,
    Before(TerminalId),
    After(TerminalId),
    /// After the level of this terminal, which by custom it would share.
    Beside(TerminalId),
}

/// The levels that the rules of `finding` lack, loosest first, if its example holds one of their operators.
pub fn missing(trial: &Trial, finding: &Finding) -> Option<Vec<NewLevel>> {
    let (written, [infix, prefix, postfix, applied]) = (&trial.written, without_level(trial, finding));
    let forms = [(Fixity::Left, &infix), (Fixity::Prefix, &prefix), (Fixity::Postfix, &postfix.without(&infix))];
    let mut operators = Vec::new();
    for (fixity, terminals) in forms {
        operators.extend(terminals.iter().map(|terminal| (rank(written, fixity, terminal), terminal)));
    }
    operators.extend(applied.without(&infix).iter().map(|terminal| (APPLICATION, terminal)));
    operators.retain(|&(rank, terminal)| {
        let declares = |level: &Level| {
            same_form(level.fixity, CUSTOM[rank].0) && level.terminals.iter().any(|&(other, _)| other == terminal)
        };
        terminal != TerminalId::EOF && terminal < trial.first_bracket && !written.levels.iter().any(declares)
    });
    sort(&mut operators);
    operators.iter().find(|(_, terminal)| finding.trees[0].tokens.contains(terminal))?;
    let level = |operators: &[(usize, TerminalId)]| {
        let terminals = operators.iter().map(|&(_, terminal)| (terminal, written.terminals[terminal].site)).into_vec();
        place(written, operators[0].0, Level { fixity: CUSTOM[operators[0].0].0, terminals, names: Vec::new() })
    };
    Some(operators.chunk_by(|a, b| a.0 == b.0 && CUSTOM[a.0].1 != OTHERS).map(level).into_vec())
}

/// The infix, prefix and postfix operators that have no level, and what begins the second operand of such an `E E`.
fn without_level(trial: &Trial, finding: &Finding) -> [TerminalSet; 4] {
    // A rule has operators only if one of them has a level, so a last level takes all that have no other.
    let (mut levels, last) = (trial.written.levels.clone(), trial.written.levels.len());
    let terminals = trial.written.terminals.entries().map(|(id, terminal)| (id, terminal.site)).into_vec();
    levels.push(Level { fixity: Fixity::Left, terminals, names: Vec::new() });
    let grammar = base::Grammar::new(&trial.lowered, trial.written.header.deferred);
    let finder = Finder::new(&grammar, &levels);
    let ended = finding.handover.map(|handover| (&finding.trees[handover.ends_in], handover.ended));
    let nodes = ended.into_iter().chain([(&finding.trees[0], finding.forks[0])]);
    let mut rules = nodes.filter_map(|(tree, node)| tree.rule(tree.written(node)));
    let mut sets: [TerminalSet; 4] = Default::default();
    for operator in rules.find_map(|rule| finder.operators(RuleId::new(rule.index()))).unwrap_or_default() {
        let form = [Form::Infix, Form::Prefix, Form::Postfix].iter().position(|&form| form == operator.form);
        if let Some(form) = form.filter(|_| operator.level.is_none_or(|level| level == last)) {
            let reads = operator.production.symbols.iter().filter(|symbol| symbol.reads()).count();
            sets[if operator.form == Form::Infix && reads == 2 { 3 } else { form }].add(&operator.terminals);
        }
    }
    sets
}

/// The position in [`CUSTOM`] of `terminal` as an operator of this fixity.
fn rank(written: &written::Grammar, fixity: Fixity, terminal: TerminalId) -> usize {
    let has_double_equals = || written.terminals.iter().any(|other| other.literal.as_deref() == Some("=="));
    let text = match written.terminals[terminal].literal.as_deref().unwrap_or_default() {
        "=" if !has_double_equals() => "==",
        text => text,
    };
    let find = |wanted: &dyn Fn(&str) -> bool| {
        CUSTOM.iter().position(|&(theirs, texts)| same_form(theirs, fixity) && wanted(texts))
    };
    find(&|texts| texts.split_whitespace().any(|known| known.eq_ignore_ascii_case(text)))
        .or_else(|| find(&|texts| texts.is_empty() || texts == OTHERS))
        .unwrap_or(0)
}

fn same_form(a: Fixity, b: Fixity) -> bool {
    let is_infix = |fixity| !matches!(fixity, Fixity::Prefix | Fixity::Postfix);
    a == b || (is_infix(a) && is_infix(b))
}

fn place(written: &written::Grammar, own: usize, level: Level) -> NewLevel {
    let first = |level: &Level| level.terminals.first().map_or(TerminalId::EOF, |&(terminal, _)| terminal);
    let rank = |level: &Level| rank(written, level.fixity, first(level));
    let looser = written.levels.iter().rposition(|declared| rank(declared) <= own);
    let place = match looser.map(|at| &written.levels[at]) {
        Some(looser) if rank(looser) == own && CUSTOM[own].1 != OTHERS => Place::Beside(first(looser)),
        Some(looser) => Place::After(first(looser)),
        None => written.levels.first().map_or(Place::Alone, |tighter| Place::Before(first(tighter))),
    };
    NewLevel { level, position: looser.map_or(0, |at| at + 1), place }
}
