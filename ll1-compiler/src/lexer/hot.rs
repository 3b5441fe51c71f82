//! Turns the part of the automaton that is worth emitting as code into stages.
//!
//! They are few whatever the grammar. Where they stop short, the table lexer takes over.

use super::dfa::Dfa;
use super::pattern::Case;
use super::stages::{Arm, Branch, Run, Stage, StageId, Stages, Start};
use super::subsets::StateId;
use super::{LexemeId, Lexer, is_plain_skip};
use crate::graph::{Components, reachable};
use crate::index::{IndexVec, Interner};
use crate::lean::{Gather, sort_and_dedup};
use crate::terminal_set::TerminalSet;
use crate::written::TerminalId;

/// The most stages that read. They go to the states nearest the start.
const MAX_READING: usize = 256;
/// The most bounds of a set that is tested by its ranges. Each costs two instructions.
const MAX_BOUNDS: usize = 10;
/// The fewest bytes in a run. Smaller ones, as in `\*+`, seldom make long runs.
const MIN_RUN_BYTES: usize = 5;
/// The most bytes compared in one stage.
const MAX_TEXT: usize = 64;
/// The first bytes of `ſ` and of the Kelvin sign, the only characters beyond ASCII that are cases of ASCII letters.
const ODD_CASES: [usize; 2] = [0xc5, 0xe2];

/// What a stage stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Target {
    Cold,
    Accept(Vec<LexemeId>),
    State(StateId),
    /// A start state, which is emitted whatever the limit.
    Start(StateId),
}

/// For each byte, the state after the character that it begins; nothing if that depends on the rest of the character.
type Row = Vec<Option<StateId>>;

impl Lexer {
    pub(super) fn stages(&self) -> Stages {
        let (keywords, smaller) = self.without_keywords();
        let dfa = smaller.as_ref().unwrap_or(&self.dfa);
        let needs = |id: LexemeId| {
            keywords[id].iter().chain([&id]).map(|&id| self.needs(id).unwrap_or(TerminalId::EOF)).collect()
        };
        let as_host =
            |id: LexemeId| self.lexemes[id].terminal.into_iter().filter(|_| !keywords[id].is_empty()).collect();
        let mut builder = Builder {
            lexer: self,
            dfa,
            classes: classes_by_byte(self),
            needs: self.rivals.is_some().then(|| Lexer::alive(dfa, &needs)),
            hosts: (self.case == Case::Unicode).then(|| Lexer::alive(dfa, &as_host)),
            targets: Interner::default(),
        };
        let starts = dfa.starts.iter().map(|&start| builder.start(start)).into_vec();
        let (mut stages, mut reading) = (IndexVec::default(), 0);
        while let Some(target) = builder.targets.values.get(stages.len()).cloned() {
            stages.push(match target {
                Target::Accept(lexemes) => Stage::Accept(lexemes),
                Target::State(state) if reading < MAX_READING => {
                    reading += 1;
                    builder.text(state).unwrap_or_else(|| builder.branch(state))
                }
                Target::Start(state) => builder.branch(state),
                _ => Stage::Cold,
            });
        }
        let graph = stages.map(|stage| match stage {
            Stage::Cold | Stage::Accept(_) => Vec::new(),
            Stage::Text(_, next) => vec![*next],
            Stage::Branch(branch) => branch.arms.iter().map(|arm| arm.next).chain([branch.otherwise]).into_vec(),
        });
        let states =
            builder.targets.values.map(|target| if let Target::State(state) = *target { state } else { StateId::DEAD });
        let mut stages = Stages { stages, graph, starts, keywords };
        // A contextual lexer may overrun in any loop, and so looks out for that before its first stage.
        if self.rivals.is_none() {
            mark_overruns(&mut stages, dfa, &states);
        }
        stages
    }
}

/// Marks the loops that may come after a match and are not sure to hold one.
fn mark_overruns(Stages { stages, graph, .. }: &mut Stages, dfa: &Dfa, states: &IndexVec<StageId, StateId>) {
    let may_match = |&id: &StageId| dfa.states[states[id]].matches.all().next().is_some();
    let matches = states.map(|&state| dfa.states[state].matches.lists().all(|list| !list.is_empty()));
    let after_match = reachable(graph, states.ids().filter(may_match));
    let unmatched = graph.map(|nexts| nexts.iter().copied().filter(|&next| !matches[next]).into_vec());
    let loops = Components::new(&unmatched);
    for id in stages.ids().filter(|&id| after_match[id] && !matches[id]) {
        if let Stage::Branch(branch) = &mut stages[id] {
            branch.may_overrun = branch.run.is_some() || unmatched[id].iter().any(|&next| loops.together(id, next));
        }
    }
}

struct Builder<'a> {
    lexer: &'a Lexer,
    dfa: &'a Dfa,
    classes: Vec<Vec<usize>>,
    /// In a contextual lexer, the terminals that are alive in each state, and `EOF` if one needs no wanting.
    needs: Option<IndexVec<StateId, TerminalSet>>,
    /// Under Unicode case, the hosts of keywords that are alive in each state.
    hosts: Option<IndexVec<StateId, TerminalSet>>,
    targets: Interner<StageId, Target>,
}

impl Builder<'_> {
    /// A byte is blank if it begins a plain skip, and all that may go on with that skip would also begin it.
    fn start(&mut self, start: StateId) -> Start {
        let (lexer, dfa) = (self.lexer, self.dfa);
        let firsts = dfa.row(start);
        let is_blank = |&byte: &u8| {
            let state = firsts[lexer.alphabet.class_of(byte.into())];
            let restarts = |(next, &first)| next == StateId::DEAD || next == state && first == state;
            dfa.winner(state).is_some_and(|lexeme| is_plain_skip(&lexer.lexemes[lexeme]))
                && dfa.row(state).into_iter().zip(&firsts).all(restarts)
        };
        let blanks = (0..=b' ').filter(is_blank).map(|byte| 1 << byte).sum();
        Start { blanks, stage: self.targets.intern(Target::Start(start)) }
    }

    fn row(&self, state: StateId) -> Row {
        let next = self.dfa.row(state);
        let agreed = |classes: &Vec<usize>| match classes[..] {
            [class] => Some(next[class]),
            _ => Some(next[classes[0]]).filter(|&first| classes.iter().all(|&class| next[class] == first)),
        };
        let mut row = self.classes.iter().map(agreed).into_vec();
        if self.hosts.as_ref().is_some_and(|hosts| !hosts[state].is_empty()) {
            ODD_CASES.into_iter().for_each(|byte| row[byte] = None);
        }
        row
    }

    /// The stage for a state, if only one text of two bytes or more can follow it.
    fn text(&mut self, mut state: StateId) -> Option<Stage> {
        let mut text = Vec::new();
        while text.len() < MAX_TEXT
            && let Some((byte, next)) = self.only_way(state)
        {
            text.push(byte);
            state = next;
        }
        (text.len() > 1).then(|| Stage::Text(text, self.stage_for(state)))
    }

    fn only_way(&self, state: StateId) -> Option<(u8, StateId)> {
        let row = self.dfa.row(state);
        let live = (0..row.len()).filter(|&class| row[class] != StateId::DEAD).take(3).into_vec();
        if self.dfa.states[state].matches.all().next().is_some() || live.len() > 2 {
            return None;
        }
        let mut bytes = Vec::new();
        let ranges = &self.lexer.alphabet.ranges;
        for (at, &(first, _)) in ranges.iter().enumerate().filter(|(_, range)| live.contains(&range.1)) {
            let alone = first < self.lexer.single_bytes() && ranges.get(at + 1)?.0 == first + 1;
            bytes.push(alone.then_some(first as u8)?);
        }
        let (&byte, next) = (bytes.first()?, row[*live.first()?]);
        let mut cases = vec![byte];
        if self.lexer.case != Case::Exact && byte.is_ascii_alphabetic() {
            cases = vec![byte.to_ascii_uppercase(), byte.to_ascii_lowercase()];
        }
        (bytes == cases && live.iter().all(|&class| row[class] == next)).then_some((byte, next))
    }

    fn stage_for(&mut self, state: StateId) -> StageId {
        let matches = &self.dfa.states[state].matches;
        let is_last = !matches.is_test() && self.dfa.successors(state).is_empty();
        self.targets.intern(if is_last { self.ending(matches.at_end()) } else { Target::State(state) })
    }

    /// What a lexeme that ends with these matches leads to.
    fn ending(&self, matches: &[LexemeId]) -> Target {
        if matches.is_empty() { Target::Cold } else { Target::Accept(self.lexer.contenders(matches).to_vec()) }
    }

    /// Where `state` leads in front of `byte`, which it does not read.
    fn ending_before(&self, state: StateId, byte: u8) -> Target {
        let matches = &self.dfa.states[state].matches;
        let mut endings = self.classes[usize::from(byte)].iter().map(|&class| self.ending(matches.before(class)));
        endings.next().filter(|first| endings.all(|ending| ending == *first)).unwrap_or(Target::Cold)
    }

    fn branch(&mut self, state: StateId) -> Stage {
        let (mut row, matches) = (self.row(state), &self.dfa.states[state].matches);
        let run = take_run(&mut row, state);
        let otherwise = self.targets.intern(self.ending(matches.at_end()));
        let mut arms: Vec<Arm> = Vec::new();
        for (byte, &next) in (0..=255).zip(&row) {
            let width = if self.lexer.bytes || byte < 0x80 { 1 } else { u8::leading_ones(byte).clamp(2, 4) as u8 };
            if byte > 0 && next == row[usize::from(byte) - 1] && !matches.is_test() {
                let extends = |arm: &&mut Arm| arm.bytes.last() == Some(&(byte - 1)) && arm.width == width;
                if let Some(arm) = arms.iter_mut().find(extends) {
                    arm.bytes.push(byte);
                    continue;
                }
            }
            let (width, needs, next) = match next {
                Some(StateId::DEAD) if !matches.is_test() => continue,
                Some(StateId::DEAD) => (0, None, self.targets.intern(self.ending_before(state, byte))),
                Some(next) => (width, self.needs(state, next), self.stage_for(next)),
                None => (0, None, self.targets.intern(Target::Cold)),
            };
            match arms.iter_mut().find(|arm| (arm.width, arm.next) == (width, next) && arm.needs == needs) {
                Some(arm) => arm.bytes.push(byte),
                None if width == 0 && next == otherwise => {}
                None => arms.push(Arm { bytes: vec![byte], width, needs, next }),
            }
        }
        Stage::Branch(Branch { run, arms, otherwise, may_overrun: false })
    }

    /// The terminals of which one must be wanted, for it to be worth leaving the match at `state` for `next`.
    fn needs(&self, state: StateId, next: StateId) -> Option<TerminalSet> {
        let (alive, matches) = (self.needs.as_ref()?, &self.dfa.states[state].matches);
        let has_match = !matches.is_test() && !matches.at_end().is_empty();
        (has_match && alive[next] != alive[state] && !alive[next].contains(TerminalId::EOF))
            .then(|| alive[next].clone())
    }
}

/// Takes out of `row` the bytes that lead back to `state`, if they are worth testing eight at a time.
fn take_run(row: &mut Row, state: StateId) -> Option<Run> {
    let loops = |byte: u8| row[usize::from(byte)] == Some(state);
    let letters = (b'a'..=b'z').chain(b'A'..=b'Z').all(loops);
    let in_ranges = |byte: u8| loops(byte) && !(letters && byte.is_ascii_alphabetic());
    let bounds = |within: &dyn Fn(u8) -> bool| {
        (0..0x80).filter(|&byte| within(byte) != (byte > 0 && within(byte - 1))).into_vec()
    };
    let (all, others) = (bounds(&loops), bounds(&in_ranges));
    let (letters, bounds) = if others.len() + 2 < all.len() { (true, others) } else { (false, all) };
    let high = (0x80..=0xff).all(loops);
    if state == StateId::DEAD || (0..0x80).filter(|&byte| loops(byte)).count() < MIN_RUN_BYTES {
        return None;
    }
    let mut stops = vec![1; 0x100];
    for byte in 0..if high { 0x100 } else { 0x80 } {
        if row[byte] == Some(state) {
            (row[byte], stops[byte]) = (Some(StateId::DEAD), 0);
        }
    }
    Some(if bounds.len() + 2 * usize::from(letters) > MAX_BOUNDS {
        Run::Ragged(stops)
    } else {
        Run::Ranges { bounds, letters, high }
    })
}

/// For each byte, the classes of the characters that begin with it. One that begins none gets those of a neighbour.
fn classes_by_byte(lexer: &Lexer) -> Vec<Vec<usize>> {
    let alphabet = &lexer.alphabet;
    let of_byte = |byte: u32| {
        let (first, last) = match byte.clamp(0xc2, 0xf4) {
            _ if byte < lexer.single_bytes() => return vec![alphabet.class_of(byte)],
            lead @ ..0xe0 => ((lead & 0x1f) << 6, (lead & 0x1f) << 6 | 0x3f),
            lead @ ..0xf0 => (((lead & 0xf) << 12).max(0x800), (lead & 0xf) << 12 | 0xfff),
            lead => (((lead & 7) << 18).max(0x1_0000), (lead & 7) << 18 | 0x3_ffff),
        };
        let ranges = &alphabet.ranges[alphabet.range_of(first)..=alphabet.range_of(last)];
        let mut classes = ranges.iter().map(|range| range.1).into_vec();
        sort_and_dedup(&mut classes);
        classes
    };
    (0..0x100).map(of_byte).into_vec()
}
