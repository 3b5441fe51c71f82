//! Warns where a skip takes a terminal along with the blanks beside it, as `\s+` does a `"\n"`.
//!
//! A comment holds all sorts of terminals, and is meant to. So the warning is only for a skip that matches the
//! terminal's text on its own, and would lose it to the terminal were there no blank.

use super::subsets::StateId;
use super::{LexemeId, Lexer, literal, name};
use crate::diagnostic::{Diagnostics, Severity};
use crate::terminal_set::TerminalSet;
use crate::written::Grammar;

const BLANKS: [&str; 5] = [" ", "\t", "\r", "\n", "\r\n"];

impl Lexer {
    /// Reports on the terminals that are `used` by the rules.
    pub(super) fn report_swallowed(&self, grammar: &Grammar, used: &TerminalSet, diagnostics: &mut Diagnostics) {
        for (mode, &start) in self.modes.iter().zip(&self.dfa.starts) {
            for &id in mode.iter().filter(|&&id| self.lexemes[id].terminal.is_some_and(|own| used.contains(own))) {
                let found = match literal(&self.lexemes[id]) {
                    Some(text) => self.swallower(start, id, text),
                    None => BLANKS.iter().rev().find_map(|text| self.swallower(start, id, text.as_bytes())),
                };
                let Some((skip, example)) = found else { continue };
                let (skip, token) = (&self.lexemes[skip], name(grammar, &self.lexemes[id]));
                let message = format!(
                    "{} can swallow {token}: it takes all of {:?}, and the rules never see the token\n\
                     help: leave the token's text out of the skip, as `r\"[ \\t\\r]+\"` leaves out `\"\\n\"`",
                    name(grammar, skip),
                    String::from_utf8_lossy(&example),
                );
                diagnostics.report(Severity::Suspicious, skip.site, message);
            }
        }
    }

    /// A skip that takes `text`, which alone is `token`, together with a blank. Also gives all that it takes.
    fn swallower(&self, start: StateId, token: LexemeId, text: &[u8]) -> Option<(LexemeId, Vec<u8>)> {
        let alone = self.read(start, text);
        let is_skip = |&id: &LexemeId| self.lexemes[id].terminal.is_none();
        let skip_for = |text: &[u8]| self.dfa.winner(self.read(start, text)).filter(is_skip);
        if self.dfa.winner(alone) != Some(token) || !self.dfa.states[alone].matches.all().any(|id| is_skip(&id)) {
            return None;
        }
        let blanks =
            BLANKS.iter().map(|blank| blank.as_bytes()).filter(|&blank| blank == text || skip_for(blank).is_some());
        let mut examples = blanks.flat_map(|blank| [[blank, text].concat(), [text, blank].concat()]);
        examples.find_map(|example| Some((skip_for(&example).filter(|&skip| self.may_match(alone, skip))?, example)))
    }
}
