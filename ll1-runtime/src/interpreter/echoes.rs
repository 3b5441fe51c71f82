//! Syntax errors that only echo a token that failed to convert.
//!
//! A pattern may take a string with no closing quote up to the end of its line, for its conversion to refuse. Whatever
//! else stood on that line is then missing, and the parser notices at the next token or at a closer much later.

use alloc::vec::Vec;

use super::derive::Derivation;
use super::token::Role;
use crate::error::SyntaxError;
use crate::span::Span;
use crate::tables::Actions;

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
    (is_line_end(text.get(span.end)) || is_line_end(own.last())) && !own.iter().all(u8::is_ascii_alphanumeric)
}

/// Drops the `errors` that come straight after a token that swallowed the rest of its line. `failed` are the spans at
/// which the user's code failed, in order.
pub(super) fn drop_echoes(
    errors: &mut Vec<SyntaxError>,
    failed: &[Span],
    derivation: &Derivation,
    text: &[u8],
    actions: &Actions,
) {
    let mut is_first = true;
    errors.retain(|error| {
        let is_parses = core::mem::take(&mut is_first);
        let Some(token) = may_swallow(derivation, text, error).map(|at| derivation.token(at)) else { return true };
        let Some(conversion) = actions.conversion(token.terminal) else { return true };
        let has_failed = failed.binary_search(&token.span).is_ok();
        // A late conversion leaves `parse` to meet the syntax error first.
        !has_failed || (is_parses && !conversion.is_prompt)
    });
}
