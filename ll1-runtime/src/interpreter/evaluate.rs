//! Runs the user's actions over the derivation of sound input, for `#[deferred]` grammars and for `prefix`.

use super::Language;
use super::derive::Derivation;
use super::input::Input;
use super::reader::{first_error, sentence, token_syntax_error};
use super::schedule::{Last, Schedule, Task, Values};
use super::token::Tokens;
use crate::error::{Error, Failure};
use crate::source::{Source, Text};
use crate::span::Span;
use crate::tables::{ActionId, Actions, Setup, Tables};

/// Parses `source`, then runs its actions, up to the first error.
pub fn evaluate<V: Values, E>(
    language: Language,
    actions: &Actions,
    source: Source<'_>,
    setup: Setup,
    values: &mut V,
    act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> Result<(), Error<E>> {
    let input = match language.lexicon.is_contextual() {
        true => {
            sentence(language, source, setup, false).map(|tokens| Input::cut_already(language.tables, tokens, setup))
        }
        false => Some(Input::text(language, source, setup)),
    };
    let derivation = input.and_then(|input| Derivation::new(actions, input, setup));
    let derivation = derivation.ok_or_else(|| first_error(language, source, setup))?;
    run(&derivation, actions, values, act).map_err(|failure| failure.locate(language.tables, Some(source)))
}

/// As [`evaluate`], up to the first text that cannot go on with a whole match. Gives all after the last token.
pub fn prefix<'input, I: Text + ?Sized, V: Values, E>(
    language: Language,
    actions: &Actions,
    text: &'input I,
    setup: Setup,
    values: &mut V,
    act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> Result<&'input I, Error<E>> {
    let source = text.source();
    let input =
        sentence(language, source, setup, true).map(|tokens| Input::cut_already(language.tables, tokens, setup));
    let derivation = input.and_then(|input| Derivation::new(actions, input, setup));
    let derivation = derivation.ok_or_else(|| first_error(language, source, setup))?;
    run(&derivation, actions, values, act).map_err(|failure| failure.locate(language.tables, Some(source)))?;
    Ok(text.slice(Span { start: derivation.span(derivation.root()).end, end: source.bytes().len() }))
}

/// As [`evaluate`], for the tokens of an `extern` lexer.
pub fn evaluate_tokens<V: Values, E>(
    tables: &Tables,
    actions: &Actions,
    tokens: &Tokens,
    setup: Setup,
    values: &mut V,
    act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> Result<(), Error<E>> {
    let derivation =
        Derivation::new(actions, Input::cut_already(tables, tokens.clone(), setup), setup).ok_or_else(|| {
            token_syntax_error(tables, tokens, setup).expect("tokens with no derivation hold an error").widen()
        })?;
    run(&derivation, actions, values, act).map_err(|failure| failure.locate(tables, None))
}

fn run<V: Values, E>(
    derivation: &Derivation,
    actions: &Actions,
    values: &mut V,
    mut act: impl FnMut(&mut V, ActionId, Last) -> Result<(), Failure<E>>,
) -> Result<(), Failure<E>> {
    let mut schedule = Schedule::new(derivation, actions.plans, None);
    schedule.enter(derivation.part_count() - 1, 0, values);
    while let Some(Task::Act(action, end)) = schedule.next(values) {
        act(values, action, Last::before(derivation, actions, end))?;
    }
    Ok(())
}
