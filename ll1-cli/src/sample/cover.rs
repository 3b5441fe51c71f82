//! A small set of sentences whose parses use every alternative, those of groups included.

use std::cmp::Reverse;

use ll1_compiler::index::IndexVec;
use ll1_compiler::lowered::ProductionId;

use super::derive::Aim;
use super::sampler::{Sampler, Sentence};
use crate::args::Sample;

/// How many more tokens than it needs a sentence may spend on other alternatives.
const ROOM: u64 = 24;
/// How often a sentence for one alternative is tried for. Declarations may allow it only in some places.
const ATTEMPTS: u32 = 60;

/// The sentences, and the alternatives that the start reaches and no sentence of at most `size` tokens was found for.
pub fn cover(sampler: &mut Sampler, size: Option<u64>) -> (Vec<Sentence>, Vec<ProductionId>) {
    let (grammar, start, size) = (sampler.deriver.grammar, sampler.deriver.start, size.unwrap_or(Sample::MAX_SIZE));
    let direct = sampler.deriver.lengths.ways(grammar, start, || 0);
    let all = grammar.rules.iter().flat_map(|rule| &rule.productions);
    let mut targets: Vec<_> = all.filter_map(|&id| Some((id, direct.to(grammar, id)?))).collect();
    // The way to a deep alternative uses many others.
    targets.sort_by_key(|(_, turns)| Reverse(turns.len()));
    let (mut unused, mut sentences) = (grammar.productions.map(|_| true), Vec::new());
    for (target, shortest_way) in &targets {
        for attempt in 0..ATTEMPTS {
            if !unused[*target] || sampler.deriver.needed(shortest_way).is_none_or(|needed| needed > size) {
                break;
            }
            let detour = (attempt >= 4).then(|| {
                let ways = sampler.deriver.lengths.ways(grammar, start, || sampler.rng.u64(0..4).pow(3));
                ways.to(grammar, *target)
            });
            let turns = detour.flatten().unwrap_or_else(|| shortest_way.clone());
            let Some(left) = sampler.deriver.needed(&turns).and_then(|needed| size.checked_sub(needed)) else {
                continue;
            };
            let room = left.min(if attempt == 0 { ROOM } else { sampler.rng.u64(0..ROOM / 2) });
            let found = sampler.attempt(Aim::Way { turns: &turns, room, unused: (attempt == 0).then_some(&unused) });
            if let Some(sentence) = found.filter(|sentence| sentence.alternatives.iter().any(|&id| unused[id])) {
                sentence.alternatives.iter().for_each(|&id| unused[id] = false);
                sentences.push(sentence);
            }
        }
    }
    let mut missed: Vec<ProductionId> = targets.into_iter().map(|(id, _)| id).filter(|&id| unused[id]).collect();
    missed.sort_unstable();
    (without_redundant(sentences, grammar.productions.map(|_| 0)), missed)
}

fn without_redundant(mut sentences: Vec<Sentence>, mut uses: IndexVec<ProductionId, usize>) -> Vec<Sentence> {
    sentences.iter().flat_map(|sentence| &sentence.alternatives).for_each(|&id| uses[id] += 1);
    sentences.retain(|sentence| {
        let is_needed = sentence.alternatives.iter().any(|&id| uses[id] == 1);
        if !is_needed {
            sentence.alternatives.iter().for_each(|&id| uses[id] -= 1);
        }
        is_needed
    });
    sentences
}
