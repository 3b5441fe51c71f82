//! A short, natural text for each token, for the example inputs of messages.

use super::subsets::StateId;
use super::{LexemeId, Lexer, literal};
use crate::graph::{Derivation, cheapest};
use crate::index::IndexVec;
use crate::lean::{Gather, sort};
use crate::written::TerminalId;

/// The characters that read best, best first.
const FAVOURITES: &str = "xabcdefghijklmnopqrstuvwyz1234567890XABCDEFGHIJKLMNOPQRSTUVWYZ";

impl Lexer {
    /// A text that lexes as `terminal` in its mode; empty for `EOF`. With a `then` function, only the part before it.
    pub fn sample(&self, terminal: TerminalId) -> String {
        match self.lexemes.entries().find(|(_, lexeme)| lexeme.terminal == Some(terminal)) {
            None => String::new(),
            Some((id, lexeme)) => match literal(lexeme) {
                Some(text) => String::from_utf8_lossy(text).into_owned(),
                None => self.samples.get_or_init(|| self.cheapest_texts())[id].clone(),
            },
        }
    }

    fn cheapest_texts(&self) -> IndexVec<LexemeId, String> {
        let letters = self.letters();
        let mut steps = self.dfa.starts.iter().map(|&node| Derivation { node, cost: 0, parts: vec![] }).into_vec();
        let mut reads = vec![0; steps.len()];
        let mut last_source = self.dfa.states.map(|_| StateId::DEAD);
        for &id in &self.dfa.reached {
            let row = self.dfa.row(id);
            for &(cost, character, class) in &letters {
                let node = row[class];
                if node != StateId::DEAD && std::mem::replace(&mut last_source[node], id) != id {
                    steps.push(Derivation { node, cost, parts: vec![id] });
                    reads.push(character);
                }
            }
        }
        let paths = cheapest(self.dfa.states.len(), &steps);
        let mut ends = self.lexemes.map(|_| (usize::MAX, u64::MAX, StateId::DEAD));
        for (id, path) in paths.entries() {
            let Some(path) = path else { continue };
            for list in self.dfa.states[id].matches.lists() {
                for (rank, &lexeme) in list.iter().enumerate() {
                    ends[lexeme] = ends[lexeme].min((rank, path.cost, id));
                }
            }
        }
        ends.map(|&(_, _, mut state)| {
            let mut text = Vec::new();
            while let Some(path) = paths[state]
                && let [source] = steps[path.derivation].parts[..]
            {
                text.push(reads[path.derivation]);
                state = source;
            }
            self.spell(text.into_iter().rev())
        })
    }

    /// The best character of each class, as its cost, itself and the class, cheapest first.
    fn letters(&self) -> Vec<(u64, u32, usize)> {
        let mut best = (0..self.alphabet.class_count).map(|class| (u64::MAX, 0, class)).into_vec();
        let ascii = (0..0x80).map(|character| (character, self.alphabet.class_of(character)));
        for (character, class) in ascii.chain(self.alphabet.ranges.iter().copied()) {
            let cost = match char::from_u32(character) {
                Some(letter) if letter.is_ascii_graphic() => 100 + FAVOURITES.find(letter).unwrap_or(70) as u64,
                Some(letter) if letter.is_alphanumeric() && !self.bytes => 300,
                Some(' ') => 400,
                _ => 1000,
            };
            best[class] = best[class].min((cost, character, class));
        }
        sort(&mut best);
        best
    }

    fn spell(&self, characters: impl Iterator<Item = u32>) -> String {
        if self.bytes {
            String::from_utf8_lossy(&characters.map(|byte| byte as u8).into_vec()).into_owned()
        } else {
            characters.filter_map(char::from_u32).collect()
        }
    }
}
