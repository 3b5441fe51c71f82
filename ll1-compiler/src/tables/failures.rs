//! Which of the user's code can fail, so that `recover` can report whatever `parse` would.

use super::narrow;
use crate::lowered::{self, ActionId, Operation, Role};
use crate::rewritten::{self, Step};
use crate::written::{self, Input, TerminalId, TokenValue};

/// The runtime's `Conversion`.
pub struct Conversion {
    /// The terminal.
    pub terminal: TerminalId,
    /// The actions that convert it.
    pub actions: Vec<u16>,
    /// Whether they never run late.
    pub is_prompt: bool,
    /// Whether they also run wherever it is read.
    pub is_certain: bool,
}

/// The runtime's `Actions::conversions` and `Actions::fallible`.
#[derive(Default)]
pub struct Failures {
    /// The conversions that can fail.
    pub conversions: Vec<Conversion>,
    /// The actions that can fail, in order, but for conversions that are certain.
    pub fallible: Vec<u16>,
}

impl Failures {
    /// Finds them. Under `#[deferred]` there are none, since `parse` runs no code on input with a syntax error.
    pub fn new(grammar: &written::Grammar, lowered: &lowered::Grammar, rewritten: &rewritten::Grammar) -> Failures {
        let mut failures = Failures::default();
        if grammar.header.deferred {
            return failures;
        }
        let text = lowered.actions.ids().find(|&id| lowered.actions[id].operation == Operation::TokenText);
        for (id, action) in lowered.actions.entries() {
            let (terminal, first) = match action.operation {
                Operation::Token(terminal) if matches!(grammar.terminals[terminal].value, TokenValue::Parsed(_)) => {
                    (Some(terminal), None)
                }
                Operation::Run { block, .. } => match lowered.blocks[block].role {
                    Role::Conversion(terminal) if lowered.blocks[block].fallible => (Some(terminal), text),
                    _ if lowered.blocks[block].fallible || grammar.header.max_height.is_some() => (None, None),
                    _ => continue,
                },
                _ => continue,
            };
            let conversion = terminal.filter(|_| matches!(grammar.input, Input::Text(_))).map(|terminal| {
                let (is_prompt, is_certain) = timing(rewritten, terminal, id);
                Conversion {
                    terminal,
                    actions: first.into_iter().chain([id]).map(narrow).collect(),
                    is_prompt,
                    is_certain,
                }
            });
            if !conversion.as_ref().is_some_and(|conversion| conversion.is_certain) {
                failures.fallible.push(narrow(id));
            }
            failures.conversions.extend(conversion);
        }
        failures
    }
}

/// Whether `action` always runs before the parser looks past `terminal`, and whether it then runs after each.
fn timing(grammar: &rewritten::Grammar, terminal: TerminalId, action: ActionId) -> (bool, bool) {
    let (mut matches, mut conversions, mut is_prompt) = (0, 0, true);
    for production in grammar.productions.iter() {
        let mut is_fresh = false;
        for step in &production.steps {
            match *step {
                Step::Match(own) => (is_fresh, matches) = (own == terminal, matches + usize::from(own == terminal)),
                Step::Call { .. } => is_fresh = false,
                Step::Act(own, ref window) if own == action => {
                    is_prompt &= is_fresh && window.symbols == 0;
                    conversions += 1;
                }
                _ => {}
            }
        }
    }
    (is_prompt, is_prompt && conversions == matches)
}
