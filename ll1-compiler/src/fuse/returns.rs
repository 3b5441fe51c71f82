//! Finds the frames that always return to the same frame, such as those of a rule that is used in one place.
//!
//! A state can keep such a frame together with the one under it and make no more states by that. So only the rules
//! that are shared, the recursive ones among them, need the stack of states.

use std::collections::HashMap;

use super::Frame;
use super::program::Program;
use crate::lean::Gather;
use crate::rewritten::{Kind, Step};

/// What may lie under a frame.
#[derive(Clone, Copy, PartialEq)]
enum Under {
    One(Frame),
    Several,
}

/// What lies under each canonical frame, the ends of levels aside.
pub struct Returns(HashMap<Frame, Under>);

impl Returns {
    pub fn new(program: &Program) -> Returns {
        let (grammar, mut returns) = (program.grammar, Returns(HashMap::new()));
        let mut news = grammar.entries.iter().map(|&entry| (Frame::Call(entry), Under::One(Frame::Accept))).into_vec();
        // An ascending state goes on through resumes, which are not followed here.
        let ascending = grammar.rules.ids().filter(|&rule| !matches!(grammar.rules[rule].kind, Kind::Descending));
        news.extend(ascending.map(|rule| (Frame::Call(rule), Under::Several)));
        let mut tail_calls = grammar.productions.map(|_| None);
        for (id, code) in program.code.entries() {
            for (at, instruction) in code.iter().enumerate() {
                match (instruction.step, program.rest(id, at + 1)) {
                    (&Step::Call { rule, .. }, Some(rest)) => news.push((Frame::Call(rule), Under::One(rest))),
                    (&Step::Call { rule, .. }, None) => tail_calls[id] = Some(Frame::Call(rule)),
                    _ => {}
                }
            }
        }
        // What lies under a call lies under each frame of the rule, its tail calls included.
        while let Some((frame, under)) = news.pop() {
            let (Some(under), Frame::Call(rule)) = (returns.learn(frame, under), frame) else { continue };
            for &id in &grammar.rules[rule].productions {
                let frames = (0..program.code[id].len()).filter_map(|at| program.rest(id, at));
                news.extend(frames.chain(tail_calls[id]).map(|frame| (frame, under)));
            }
        }
        returns
    }

    /// Notes what may lie under `frame`. If that is news, gives all that is now known.
    fn learn(&mut self, frame: Frame, under: Under) -> Option<Under> {
        let all = if self.0.get(&frame).is_none_or(|&known| known == under) { under } else { Under::Several };
        (self.0.insert(frame, all) != Some(all)).then_some(all)
    }

    /// Whether a canonical frame always has the same frame under it.
    pub fn is_fixed(&self, frame: Frame) -> bool {
        matches!(self.0.get(&frame), Some(Under::One(_)))
    }
}
