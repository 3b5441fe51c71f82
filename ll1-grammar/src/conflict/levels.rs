//! Proposes a level for each operator of a cause that lacks one, in the order that most languages give them.

use super::causes::Cause;
use crate::index::Id;
use crate::lean::{Gather, sort_and_dedup};
use crate::lowered::{self, ProductionId};
use crate::rewrite::ascent::LrParser;
use crate::rewrite::ascent::declared::position_of;
use crate::rewrite::ascent::plain::Item;
use crate::rewrite::declarations::{Declarations, Position};
use crate::written::{self, Fixity, Level, LevelId, TerminalId};

/// Stands for the infix operators that have no custom, each of which gets a level of its own.
const OTHERS: &str = "others";

/// The customary levels, loosest first. An empty list takes the rest of its fixity.
const CUSTOM: [(Fixity, &str); 19] = [
    (Fixity::Prefix, "\\"),
    (Fixity::Right, "= := += -= *= /="),
    (Fixity::Right, "? -> =>"),
    (Fixity::Left, "|| or"),
    (Fixity::Left, "&& and"),
    (Fixity::Prefix, "not"),
    (Fixity::Left, "== != ~= <> < <= > >="),
    (Fixity::Left, "|"),
    (Fixity::Left, "~ xor"),
    (Fixity::Left, "&"),
    (Fixity::Left, "<< >>"),
    (Fixity::Right, ".. ++"),
    (Fixity::Left, "+ -"),
    (Fixity::Left, "* / // % div mod"),
    (Fixity::Left, OTHERS),
    (Fixity::Prefix, "sizeof typeof await new delete void neg"),
    (Fixity::Right, "^ **"),
    (Fixity::Left, ""),
    (Fixity::Postfix, ""),
];

/// The position in [`CUSTOM`] of `E E`, whose operator is whatever begins an operand.
const APPLICATION: usize = CUSTOM.len() - 2;

/// The positions there of a form whose operand reaches as far as it can, of an assignment or arrow, and of a sign.
const LOOSEST: usize = 0;
const ARROW: usize = 1;
const SIGN: usize = CUSTOM.len() - 4;
/// With more operators than this that have no custom, they share one level.
const MOST_OTHERS: usize = 8;

/// The levels to declare, loosest first.
pub struct Proposal {
    pub levels: Vec<NewLevel>,
    /// The levels that are declared already.
    pub declared: Vec<Level>,
}

pub struct NewLevel {
    pub level: Level,
    /// The alternative that is to cite it, if it is known by a name.
    cited_by: Option<ProductionId>,
    pub place: Place,
}

/// Where a new level stands, by the position of one that is declared.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Alone,
    Before(usize),
    After(usize),
    /// After a level that by custom it would share.
    Beside(usize),
}

/// What is to get a level.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Holder {
    Terminal(TerminalId),
    Alternative(ProductionId),
}

impl Proposal {
    /// Each alternative that is to get a `#[level]`, and the name for it to cite.
    pub fn citations(&self) -> impl Iterator<Item = (ProductionId, &str)> {
        self.levels.iter().filter_map(|new| Some((new.cited_by?, new.level.names[0].0.as_str())))
    }

    pub fn apply(&self, written: &mut written::Grammar, lowered: &mut lowered::Grammar) {
        for new in self.levels.iter().rev() {
            let at = match new.place {
                Place::Alone | Place::Before(_) => 0,
                Place::After(looser) | Place::Beside(looser) => looser + 1,
            };
            written.levels.insert(at, new.level.clone());
            for level in lowered.productions.iter_mut().filter_map(|production| production.level.as_mut()) {
                *level = LevelId::new(level.index() + usize::from(level.index() >= at));
            }
            if let Some(production) = new.cited_by {
                lowered.productions[production].level = Some(LevelId::new(at));
            }
        }
    }
}

/// The levels that the alternatives and terminals in the clashes of `cause` lack, if they lack any.
pub fn propose(
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    parser: &LrParser,
    cause: &Cause,
) -> Option<Proposal> {
    let (declared, mut wanted) = (Declarations::new(written), Vec::new());
    let mut endings = cause.clashes.iter().map(|clash| clash.ending).into_vec();
    sort_and_dedup(&mut endings);
    for ending in endings.into_iter().filter(|&item| parser.grammar.of(item).level.is_none()) {
        wanted.extend(for_ending(written, lowered, parser, ending)?);
    }
    let mut seen = declared.levelled.clone();
    for clash in &cause.clashes {
        let is_infix = |&(rank, holder): &(usize, Holder)| {
            holder == Holder::Terminal(clash.terminal) && CUSTOM[rank].0 != Fixity::Prefix
        };
        let operator = clash.operator(parser).and_then(|item| parser.grammar.of(item).origin);
        let is_cited = operator.is_some_and(|id| wanted.iter().any(|it| it.1 == Holder::Alternative(id)));
        if !seen.contains(clash.terminal) && !wanted.iter().any(is_infix) && !is_cited {
            let position = clash.operator(parser).map(|item| position_of(parser.grammar.of(item), &parser.facts));
            let fixity = if position == Some(Position::Postfix) { Fixity::Postfix } else { Fixity::Left };
            wanted.push((rank(written, fixity, clash.terminal), Holder::Terminal(clash.terminal)));
        }
        seen.insert(clash.terminal);
    }
    wanted.retain(|&(rank, holder)| {
        let has_it = |level: &Level| level.terminals.iter().any(|it| holder == Holder::Terminal(it.0));
        holder != Holder::Terminal(TerminalId::EOF)
            && !written.levels.iter().any(|it| same_form(it.fixity, CUSTOM[rank].0) && has_it(it))
    });
    sort_and_dedup(&mut wanted);
    // A terminal has one level in each position, so the loosest stands.
    let mut taken = std::collections::HashSet::new();
    wanted.retain(|&(rank, holder)| {
        taken.insert((holder, [Fixity::Prefix, Fixity::Postfix].map(|it| it == CUSTOM[rank].0)))
    });
    let are_few = wanted.iter().filter(|&&(rank, _)| CUSTOM[rank].1 == OTHERS).count() <= MOST_OTHERS;
    let share_a_level = |a: &(usize, Holder), b: &(usize, Holder)| {
        a.0 == b.0 && matches!(b.1, Holder::Terminal(_)) && !(CUSTOM[a.0].1 == OTHERS && are_few)
    };
    let levels = wanted.chunk_by(share_a_level).map(|holders| new_level(written, lowered, holders)).into_vec();
    (!levels.is_empty()).then(|| Proposal { levels, declared: written.levels.clone() })
}

/// What must get a level for the alternative of `ending` to have one, each with its position in [`CUSTOM`].
fn for_ending(
    written: &written::Grammar,
    lowered: &lowered::Grammar,
    parser: &LrParser,
    ending: Item,
) -> Option<Vec<(usize, Holder)>> {
    let (own, facts) = (parser.grammar.of(ending), &parser.facts);
    let alternative =
        own.origin.filter(|&id| !lowered.rules[lowered.productions[id].rule].is_group).map(Holder::Alternative);
    if facts.has_left_operand(own) {
        let is_application = own.symbols.len() == 2 && facts.has_right_operand(own);
        let rank = |terminal| if is_application { APPLICATION } else { rank(written, Fixity::Left, terminal) };
        let terminals = &facts.at(Item { dot: 1, ..ending }).reads;
        // An application has a level by its terminals only if they all share one.
        let mut declared = written.levels.iter().flat_map(|level| &level.terminals);
        if is_application && declared.any(|&(terminal, _)| terminals.contains(terminal)) {
            return Some(vec![(APPLICATION, alternative?)]);
        }
        return Some(terminals.iter().map(|terminal| (rank(terminal), Holder::Terminal(terminal))).into_vec());
    }
    let text = |terminal: TerminalId| written.terminals[terminal].literal.as_deref();
    let first = own.symbols.first()?.terminal().filter(|&terminal| text(terminal).is_some());
    let before_operand = own.symbols.iter().rev().nth(1).and_then(|symbol| symbol.terminal());
    let is_closer = |terminal| matches!(text(terminal), Some(")" | "]" | "}" | ">"));
    Some(match (first, before_operand) {
        (Some(sign), _) if own.symbols.len() == 2 => {
            vec![(rank(written, Fixity::Prefix, sign), Holder::Terminal(sign))]
        }
        (Some(word), _) if text(word).is_some_and(|text| !matches!(text, "(" | "[" | "{" | "<")) => {
            vec![(LOOSEST, Holder::Terminal(word))]
        }
        // A cast binds as a sign does, but its brackets are no operators.
        (_, Some(closer)) if is_closer(closer) => vec![(SIGN, alternative?)],
        (_, Some(arrow)) => vec![(ARROW, Holder::Terminal(arrow))],
        _ => {
            let signs = facts.at(Item { dot: 0, ..ending }).reads.iter();
            let signs =
                signs.map(|sign| text(sign).map(|_| (rank(written, Fixity::Prefix, sign), Holder::Terminal(sign))));
            signs.collect::<Option<_>>().or(Some(vec![(LOOSEST, alternative?)]))?
        }
    })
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
    let fallback = match fixity {
        Fixity::Prefix if text.starts_with(char::is_alphabetic) => LOOSEST,
        Fixity::Prefix => SIGN,
        _ => find(&|texts| texts.is_empty() || texts == OTHERS).unwrap_or(LOOSEST),
    };
    find(&|texts| texts.split_whitespace().any(|known| known.eq_ignore_ascii_case(text))).unwrap_or(fallback)
}

fn same_form(a: Fixity, b: Fixity) -> bool {
    let is_infix = |fixity| !matches!(fixity, Fixity::Prefix | Fixity::Postfix);
    a == b || (is_infix(a) && is_infix(b))
}

fn new_level(written: &written::Grammar, lowered: &lowered::Grammar, holders: &[(usize, Holder)]) -> NewLevel {
    let own = holders[0].0;
    let (mut level, mut cited_by) = (Level { fixity: CUSTOM[own].0, terminals: Vec::new(), names: Vec::new() }, None);
    for &(_, holder) in holders {
        match holder {
            Holder::Terminal(terminal) => level.terminals.push((terminal, written.terminals[terminal].site)),
            Holder::Alternative(id) => {
                let rule = &lowered.rules[lowered.productions[id].rule];
                let number = rule.productions.iter().position(|&other| other == id).unwrap_or(0) + 1;
                let stem = rule.name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase);
                level.names.push((format!("{}_{number}", String::from_iter(stem)), rule.site));
                cited_by = Some(id);
            }
        }
    }
    let rank =
        |level: &Level| level.terminals.first().map_or(SIGN, |&(terminal, _)| rank(written, level.fixity, terminal));
    let looser = written.levels.iter().rposition(|declared| rank(declared) <= own).filter(|_| own != LOOSEST);
    let place = match looser {
        Some(at) if rank(&written.levels[at]) == own && CUSTOM[own].1 != OTHERS && cited_by.is_none() => {
            Place::Beside(at)
        }
        Some(at) => Place::After(at),
        None if written.levels.is_empty() => Place::Alone,
        None => Place::Before(0),
    };
    NewLevel { level, cited_by, place }
}
