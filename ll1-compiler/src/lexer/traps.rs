//! The checks of the tokens against the rules.

use super::Lexer;
use super::places::Places;
use crate::diagnostic::Diagnostics;
use crate::fuse::{self, Tokens};
use crate::lowered::{self, Symbol};
use crate::terminal_set::TerminalSet;
use crate::{rewritten, written};

impl Lexer {
    /// Reports the tokens that the rules want and cannot get. It says nothing of a grammar that has errors.
    pub fn check_rules(
        &self,
        grammar: &written::Grammar,
        lowered: &lowered::Grammar,
        rewritten: &rewritten::Grammar,
        diagnostics: &mut Diagnostics,
    ) {
        if diagnostics.error_count() > 0 {
            return;
        }
        let symbols = lowered.productions.iter().flat_map(|production| &production.symbols);
        let used =
            symbols.filter_map(|symbol| if let Symbol::Terminal(terminal) = *symbol { Some(terminal) } else { None });
        self.report_swallowed(grammar, &used.collect(), diagnostics);
        self.report_modes(grammar, lowered, diagnostics);
        if self.rivals.is_some() {
            let plan = || fuse::plan(rewritten, lowered, &Tokens::Text(TerminalSet::default()));
            let mut places = None;
            let mut comes_without = |terminal, others: &TerminalSet| {
                places.get_or_insert_with(|| Places::new(&plan(), self.terminal_count)).comes_without(terminal, others)
            };
            self.report_hidden_at_places(grammar, &mut comes_without, diagnostics);
        }
    }
}
