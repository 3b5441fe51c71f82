//! Syntax errors that only echo a token that failed to convert.
//!
//! A pattern may take a string with no closing quote up to the end of its line, for its conversion to refuse. Whatever
//! else stood on that line is then missing, and the parser notices at the next token or at a closer much later.

use alloc::vec::Vec;

use super::derive::Derivation;
use super::token::Role;
use crate::error::SyntaxError;
use crate::span::Span;
use crate::tables::{Actions, Tables, Terminal};

/// The token before that of `error`, if it ends its line and is no mere word.
pub(super) fn may_swallow(derivation: &Derivation, text: &[u8], error: &SyntaxError) -> Option<u32> {
    let list = &derivation.tokens.list;
    let after = list.partition_point(|token| token.end() <= error.span().start);
    let is_real = |&at: &usize| {
        list[at].role != Role::Skipped && !list[at].role.is_invented() && derivation.tokens.start(at) < list[at].end()
    };
    let at = (0..after).rev().find(is_real).filter(|_| !text.is_empty())? as u32;
    is_open_ended(derivation.token(at).span, text).then_some(at)
}

fn is_open_ended(span: Span, text: &[u8]) -> bool {
    let own = text.get(span.start..span.end).unwrap_or_default();
    let is_line_end = |byte: Option<&u8>| matches!(byte, None | Some(b'\n' | b'\r'));
    !own.is_empty()
        && (is_line_end(text.get(span.end)) || is_line_end(own.last()))
        && !own.iter().all(u8::is_ascii_alphanumeric)
}

/// Drops the `errors` that come of a token that swallowed the rest of its line. `failed` are the spans at which the
/// user's code failed, in order.
pub(super) fn drop_echoes(
    errors: &mut Vec<SyntaxError>,
    failed: &[Span],
    derivation: &Derivation,
    text: &[u8],
    tables: &Tables,
    actions: &Actions,
) {
    let mut previous = None;
    errors.retain(|error| {
        let (start, list) = (error.span().start, &derivation.tokens.list);
        let previous = previous.replace(start);
        let Some(&span) = failed[..failed.partition_point(|span| span.start < start)].last() else { return true };
        if previous.is_some_and(|previous| previous > span.start) || !is_open_ended(span, text) {
            return true;
        }
        let at = list.partition_point(|token| token.end() <= span.start) as u32;
        let token = derivation.token(at);
        let Some(conversion) = actions.conversion(token.terminal).filter(|_| token.span == span) else { return true };
        let is_echo = may_swallow(derivation, text, error) == Some(at) || holds_partner(&text[span], error, tables);
        // A late conversion leaves `parse` to meet the first syntax error before it.
        !is_echo || (previous.is_none() && !conversion.is_prompt)
    });
}

/// Whether `swallowed` holds the closer that `error` misses, or the opener of the closer that it found.
fn holds_partner(swallowed: &[u8], error: &SyntaxError, tables: &Tables) -> bool {
    let holds = |terminal: Terminal| {
        let literal = tables.name(terminal).trim_matches('"').as_bytes();
        !literal.is_empty() && swallowed.windows(literal.len()).any(|piece| piece == literal)
    };
    tables.pairs.iter().any(|&(open, close)| {
        (error.opener() == Some(tables.name(open)) && holds(close))
            || (error.report.found == Some(tables.name(close)) && holds(open))
    })
}
