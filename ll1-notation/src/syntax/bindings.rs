//! The `pattern:` in front of a symbol, and the colons that only look like one.

use proc_macro2::{Delimiter, Group};

use super::body_reader::BodyReader;
use super::habits;
use super::heads::sees_action;
use super::scope::Meaning;
use crate::cursor::{Cursor, Parsed, apart, fault};
use crate::rust::{self, distinct};
use crate::written::{Pattern, unraw};

impl BodyReader<'_> {
    /// Reads `pattern:`, if that comes next.
    pub fn binding(&mut self, cursor: &mut Cursor) -> Parsed<Option<Pattern>> {
        let mut colon = *cursor;
        colon.eat_word("mut");
        let tuple = colon.eat_group(Delimiter::Parenthesis);
        let has_key = tuple.is_some() || colon.eat_ident().is_some();
        let mut value = colon;
        if !has_key || !value.eat_colon() {
            return Ok(None);
        }
        let (key, mut names) = (colon.since(*cursor), Vec::new());
        let read = rust::binding(key, &mut names);
        let names_symbol =
            names.iter().any(|name| self.scope.get(&unraw(name)).is_some() || self.parameters.contains(name));
        let has_comma = |group: &Group| group.stream().into_iter().any(|tree| tree.to_string() == ",");
        if tuple.is_some_and(|group| !has_comma(group) || (read.is_err() && apart(colon.previous, colon.here()))) {
            return Err(habits::needs_quotes(colon.take(1)));
        }
        if colon.sees(":=") && (names_symbol || apart(colon.previous, colon.here())) {
            return Err(habits::needs_quotes(colon.take(2)));
        }
        if key.ident().is_some_and(|word| word == "mut") && self.scope.get("mut").is_some() {
            let message = "this `mut` could be the symbol of that name, or part of the binding: rename the symbol";
            return Err(fault(key.here(), message));
        }
        if names_symbol && apart(colon.previous, colon.here()) {
            return Err(fault(colon.here(), habits::loose_colon(key, colon)));
        }
        if names_symbol && apart(value.previous, value.here()) {
            self.suspects.push((colon.here().into(), habits::loose_colon(key, colon)));
        }
        distinct(&names)?;
        let is_empty = value.ident().is_some_and(|name| self.scope.get(&unraw(name)) == Some(Meaning::Empty));
        if value.is_empty() || is_empty || sees_action(value) || value.group(Delimiter::Brace).is_some() {
            let message = "expected a symbol to bind after this colon\nfor the terminal, write `\":\"`";
            return Err(fault(colon.here(), message));
        }
        *cursor = value;
        read.map(Some)
    }
}
