//! Draws one sentence: its terminals, then its text. The whole of it has been parsed when it is returned.

use fastrand::Rng;
use ll1_compiler::lowered::ProductionId;
use ll1_compiler::written::TerminalId;

use super::derive::{Aim, Deriver};
use super::spell::Speller;
use crate::failure::{Failure, Outcome};

/// How often one sentence is tried for.
const ATTEMPTS: u32 = 300;

pub struct Sentence {
    pub text: Vec<u8>,
    /// The alternatives of its parse.
    pub alternatives: Vec<ProductionId>,
}

pub struct Sampler<'p> {
    pub deriver: Deriver<'p>,
    pub speller: Speller<'p>,
    pub rng: Rng,
}

impl Sampler<'_> {
    /// A sentence of at most `size` tokens. Short ones are likelier to parse, so the size shrinks as attempts fail.
    pub fn random(&mut self, fewest: u64, size: u64) -> Outcome<Sentence> {
        let attempt = |number: u32| {
            let room = (size - fewest) / u64::from(1 + number % 20 / 2);
            let size = size.min(fewest + self.rng.u64(0..=room).max(self.rng.u64(0..=room)));
            self.attempt(Aim::Size(size))
        };
        (0..ATTEMPTS).find_map(attempt).ok_or_else(|| {
            let help = "help: its declarations or its tokens may rule out every sentence of this size";
            Failure::Fault(format!("found no sentence that parses, in {ATTEMPTS} attempts\n{help}"))
        })
    }

    pub fn attempt(&mut self, aim: Aim) -> Option<Sentence> {
        let wanted: Vec<TerminalId> = self.deriver.derive(aim, &mut self.rng)?;
        let (text, terminals) = self.speller.spell(&wanted, &mut self.rng)?;
        Some(Sentence { text, alternatives: self.deriver.alternatives(&terminals)? })
    }
}
