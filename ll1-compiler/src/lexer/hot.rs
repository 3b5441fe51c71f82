//! The part of an automaton that is worth emitting as code, as a graph of steps on bytes.
//!
//! It is small whatever the grammar. Where it stops short, the table lexer reads the lexeme again from its start.

use super::dfa::{Dfa, StateId};
use super::{LexemeId, Lexer, is_plain_skip};
use crate::graph::{Components, Graph, reachable};
use crate::index::{IndexVec, Interner, id};
use crate::lean::{Gather, sort_and_dedup};

/// The most steps that read. They go to the states nearest the start.
const MAX_STEPS: usize = 256;
/// The most bounds of a set that is tested a word at a time. Each costs two instructions.
const MAX_BOUNDS: usize = 10;
/// The fewest bytes in such a set. Smaller ones, as in `\*+`, seldom make long runs.
const MIN_RUN_BYTES: usize = 5;
/// The most bytes compared in one step.
const MAX_TEXT: usize = 64;

id! {
    /// A step.
    pub(super) struct StepId;
}

pub(super) enum Step {
    /// Hands over to the table lexer.
    Cold,
    /// Ends the lexeme.
    Accept(LexemeId),
    /// Reads this text, in any case under `#[ignore_case]`, or else hands over.
    Text(Vec<u8>, StepId),
    Branch(Branch),
}

/// Reads any run, and then chooses by the next byte.
pub(super) struct Branch {
    pub(super) run: Option<Run>,
    pub(super) arms: Vec<Arm>,
    pub(super) otherwise: StepId,
    /// Whether it could read far past a match and then fail, which only the table lexer does in linear time.
    pub(super) may_overrun: bool,
}

/// The fields of the runtime's `Run`.
pub(super) struct Run {
    pub(super) bounds: Vec<u8>,
    pub(super) high: bool,
}

pub(super) struct Arm {
    /// The bytes that choose it, in order.
    pub(super) bytes: Vec<u8>,
    /// How many bytes it reads.
    pub(super) width: u8,
    pub(super) next: StepId,
}

pub(super) struct Hot {
    pub(super) steps: IndexVec<StepId, Step>,
    /// The steps after each step, once for each jump.
    pub(super) graph: Graph<StepId>,
    /// How each mode begins.
    pub(super) starts: Vec<Start>,
}

pub(super) struct Start {
    /// A bit for each space or control character that can be skipped on its own, before any step.
    pub(super) blanks: u64,
    pub(super) step: StepId,
}

/// What a step stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Cold,
    Accept(LexemeId),
    State(StateId),
    /// A start state, at a byte that is not one of these blanks.
    Start(StateId, u64),
}

/// For each byte, the state after the character that it begins; nothing if that depends on the rest of the character.
type Row = Vec<Option<StateId>>;

impl Hot {
    pub(super) fn new(lexer: &Lexer, dfa: &Dfa) -> Hot {
        let mut builder = Builder { lexer, dfa, classes: classes_by_byte(lexer), targets: Interner::default() };
        let starts = dfa.starts.iter().map(|&start| builder.start(start)).into_vec();
        let (mut steps, mut reading) = (IndexVec::default(), 0);
        while let Some(&target) = builder.targets.values.get(steps.len()) {
            steps.push(match target {
                Target::Accept(lexeme) => Step::Accept(lexeme),
                Target::State(state) if reading < MAX_STEPS => {
                    reading += 1;
                    builder.text(state).unwrap_or_else(|| builder.branch(state, builder.row(state)))
                }
                Target::Start(state, blanks) => builder.first_branch(state, blanks),
                _ => Step::Cold,
            });
        }
        let graph = steps.map(|step| match step {
            Step::Cold | Step::Accept(_) => Vec::new(),
            Step::Text(_, next) => vec![*next],
            Step::Branch(branch) => branch.arms.iter().map(|arm| arm.next).chain([branch.otherwise]).into_vec(),
        });
        let accepts = |target: &Target| matches!(*target, Target::State(state) if dfa.winner(state).is_some());
        let mut hot = Hot { steps, graph, starts };
        hot.mark_overruns(&builder.targets.values.map(accepts));
        hot
    }

    /// Marks the loops that come after a match and hold none.
    fn mark_overruns(&mut self, accepts: &IndexVec<StepId, bool>) {
        let after_match = reachable(&self.graph, accepts.ids().filter(|&id| accepts[id]));
        let unmatched = self.graph.map(|nexts| nexts.iter().copied().filter(|&next| !accepts[next]).into_vec());
        let loops = Components::new(&unmatched);
        for id in self.steps.ids().filter(|&id| after_match[id] && !accepts[id]) {
            if let Step::Branch(branch) = &mut self.steps[id] {
                branch.may_overrun = branch.run.is_some() || unmatched[id].iter().any(|&next| loops.together(id, next));
            }
        }
    }
}

struct Builder<'a> {
    lexer: &'a Lexer,
    dfa: &'a Dfa,
    classes: Vec<Vec<usize>>,
    targets: Interner<StepId, Target>,
}

impl Builder<'_> {
    /// A byte is blank if it begins a plain skip, and all that may go on with that skip would also begin it.
    fn start(&mut self, start: StateId) -> Start {
        let (lexer, dfa) = (self.lexer, self.dfa);
        let firsts = &dfa.states[start].next;
        let is_blank = |&byte: &u32| {
            let state = firsts[lexer.alphabet.class_of(byte)];
            let restarts = |(&next, &first)| next == StateId::DEAD || next == state && first == state;
            dfa.winner(state).is_some_and(|lexeme| is_plain_skip(&lexer.lexemes[lexeme]))
                && dfa.states[state].next.iter().zip(firsts).all(restarts)
        };
        let blanks = (0..=u32::from(b' ')).filter(is_blank).map(|byte| 1 << byte).sum();
        Start { blanks, step: self.targets.intern(Target::Start(start, blanks)) }
    }

    fn row(&self, state: StateId) -> Row {
        let next = &self.dfa.states[state].next;
        let agreed = |classes: &Vec<usize>| match classes[..] {
            [class] => Some(next[class]),
            _ => Some(next[classes[0]]).filter(|&first| classes.iter().all(|&class| next[class] == first)),
        };
        self.classes.iter().map(agreed).into_vec()
    }

    /// The step for a state, if only one text of two bytes or more can follow it.
    fn text(&mut self, mut state: StateId) -> Option<Step> {
        let mut text = Vec::new();
        while text.len() < MAX_TEXT
            && let Some((byte, next)) = self.only_way(state)
        {
            text.push(byte);
            state = next;
        }
        (text.len() > 1).then(|| Step::Text(text, self.step_for(state)))
    }

    fn only_way(&self, state: StateId) -> Option<(u8, StateId)> {
        let state = &self.dfa.states[state];
        let live = state.next.iter().enumerate().filter(|(_, next)| **next != StateId::DEAD);
        let live = live.take(3).map(|(class, _)| class).into_vec();
        if !state.matches.is_empty() || live.len() > 2 {
            return None;
        }
        let mut bytes = Vec::new();
        let ranges = &self.lexer.alphabet.ranges;
        for (at, &(first, _)) in ranges.iter().enumerate().filter(|(_, range)| live.contains(&range.1)) {
            let alone = first < self.lexer.single_bytes() && ranges.get(at + 1)?.0 == first + 1;
            bytes.push(alone.then_some(first as u8)?);
        }
        let (&byte, next) = (bytes.first()?, state.next[*live.first()?]);
        let mut cases = vec![byte];
        if self.lexer.ignore_case && byte.is_ascii_alphabetic() {
            cases = vec![byte.to_ascii_uppercase(), byte.to_ascii_lowercase()];
        }
        (bytes == cases && live.iter().all(|&class| state.next[class] == next)).then_some((byte, next))
    }

    fn step_for(&mut self, state: StateId) -> StepId {
        let is_last = self.dfa.states[state].next.iter().all(|&next| next == StateId::DEAD);
        self.targets.intern(self.dfa.winner(state).filter(|_| is_last).map_or(Target::State(state), Target::Accept))
    }

    fn first_branch(&mut self, state: StateId, blanks: u64) -> Step {
        let mut row = self.row(state);
        (0..64).filter(|byte| blanks >> byte & 1 != 0).for_each(|byte| row[byte] = Some(StateId::DEAD));
        self.branch(state, row)
    }

    fn branch(&mut self, state: StateId, mut row: Row) -> Step {
        let run = take_run(&mut row, state);
        let otherwise = self.targets.intern(self.dfa.winner(state).map_or(Target::Cold, Target::Accept));
        let mut groups: Vec<(_, Vec<u8>)> = Vec::new();
        for (byte, &next) in (0..=255).zip(&row).filter(|(_, next)| **next != Some(StateId::DEAD)) {
            let width = if self.lexer.bytes || byte < 0x80 { 1 } else { u8::leading_ones(byte).clamp(2, 4) as u8 };
            let key = next.map(|next| (next, width));
            match groups.iter_mut().rev().find(|group| group.0 == key) {
                Some(group) => group.1.push(byte),
                None => groups.push((key, vec![byte])),
            }
        }
        let arms = groups.into_iter().map(|(key, bytes)| match key {
            Some((next, width)) => Arm { bytes, width, next: self.step_for(next) },
            None => Arm { bytes, width: 0, next: self.targets.intern(Target::Cold) },
        });
        let arms = arms.filter(|arm| arm.width > 0 || arm.next != otherwise).into_vec();
        Step::Branch(Branch { run, arms, otherwise, may_overrun: false })
    }
}

/// Takes out of `row` the bytes that lead back to `state`, if they can be tested a word at a time.
fn take_run(row: &mut Row, state: StateId) -> Option<Run> {
    let loops = |byte: u8| row[usize::from(byte)] == Some(state);
    let bounds = (0..0x80).filter(|&byte| loops(byte) != (byte > 0 && loops(byte - 1))).into_vec();
    let high = (0x80..=0xff).all(loops);
    if state == StateId::DEAD
        || (0..0x80).filter(|&byte| loops(byte)).count() < MIN_RUN_BYTES
        || bounds.len() > MAX_BOUNDS
    {
        return None;
    }
    for next in row[..if high { 0x100 } else { 0x80 }].iter_mut().filter(|next| **next == Some(state)) {
        *next = Some(StateId::DEAD);
    }
    Some(Run { bounds, high })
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
