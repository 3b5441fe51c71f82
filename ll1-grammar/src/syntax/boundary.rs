//! Where a declaration ends, also when its `;` is missing.
//!
//! A declaration is cut short only at something that would be a mistake inside it, so layout changes no meaning.

use proc_macro2::{Delimiter, Ident};

use super::cursor::{Cursor, Parsed, fault, unraw};
use super::header::{attributes, visibility};
use super::heads::{head, sees_action};
use super::outline::{KEYWORDS, Outline};
use super::scope::Meaning;

/// What a declaration begins with, after its attributes and visibility.
enum Opening<'a> {
    Rule { name: &'a Ident, typed: bool },
    Action,
    Keyword(&'a Ident),
}

fn opening(mut cursor: Cursor) -> Option<Opening> {
    attributes(&mut cursor);
    visibility(&mut cursor);
    if sees_action(cursor) {
        let mut rest = cursor.after(2);
        rest.eat_group(Delimiter::Parenthesis)?;
        return (rest.sees("->") || rest.group(Delimiter::Brace).is_some()).then_some(Opening::Action);
    }
    if let Some(head) = head(&mut cursor) {
        return Some(Opening::Rule { name: head.name, typed: head.ty.is_some() });
    }
    let word = cursor.eat_ident()?;
    (KEYWORDS.contains(&&*word.to_string()) && !cursor.eat_colon()).then_some(Opening::Keyword(word))
}

impl Outline<'_> {
    /// Moves over the symbols of a rule or level and its `;`, and returns the symbols.
    pub fn body<'t>(&mut self, cursor: &mut Cursor<'t>, parameters: &[Ident]) -> Cursor<'t> {
        let start = *cursor;
        while !cursor.is_empty() {
            let body = cursor.since(start);
            if cursor.sees(";") {
                // A `;` that no declaration can follow was meant as a terminal, and is reported with the symbols.
                let next = cursor.after(1);
                if next.is_empty()
                    || next.ident().is_some()
                    || next.sees("#")
                    || (next.starts_line() && !continues(next))
                {
                    *cursor = next;
                    return body;
                }
            } else if self.interrupts(*cursor, parameters) {
                self.missing_semicolon(*cursor);
                return body;
            }
            cursor.take(if cursor.sees("$") && cursor.after(1).ident().is_some() { 2 } else { 1 });
        }
        cursor.since(start)
    }

    /// Whether another declaration begins here, among symbols. It takes the names of a first reading to tell.
    fn interrupts(&mut self, cursor: Cursor, parameters: &[Ident]) -> bool {
        let Some(opening) = opening(cursor) else { return false };
        self.doubtful = true;
        let Some(known) = &self.known else { return false };
        match opening {
            Opening::Action => true,
            Opening::Keyword(word) => {
                cursor.starts_line() && known.get(&unraw(word)).is_none() && !parameters.contains(word)
            }
            Opening::Rule { name, typed } => match known.get(&unraw(name)) {
                Some(Meaning::Rule(_)) => cursor.starts_line(),
                Some(_) => false,
                None => cursor.starts_line() || !typed || unraw(name).starts_with(char::is_uppercase),
            },
        }
    }

    /// Moves over the `;` after a declaration.
    pub fn end_declaration(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        if !cursor.is_empty() && !cursor.eat(";") {
            opening(*cursor).ok_or_else(|| cursor.expected("`;`"))?;
            self.missing_semicolon(*cursor);
        }
        Ok(())
    }

    fn missing_semicolon(&mut self, next: Cursor) {
        let what = match opening(next) {
            Some(Opening::Rule { name, .. }) => format!("the rule `{name}`"),
            Some(Opening::Keyword(word)) => format!("the `{word}` declaration"),
            _ => "the definition of an action".to_owned(),
        };
        self.note(Err(fault(next.previous, format!("missing `;` after this, before {what}"))));
    }
}

/// Whether this can only be more of the rule before it.
fn continues(cursor: Cursor) -> bool {
    cursor.sees("|") || cursor.sees(";") || cursor.group(Delimiter::Brace).is_some()
}

/// Moves over the rest of a declaration that began at `start` and cannot be read.
pub fn skip_declaration<'t>(start: Cursor<'t>, cursor: &mut Cursor<'t>) {
    if cursor.rest.len() == start.rest.len() && cursor.take(1).sees(";") {
        return;
    }
    let mut after_block = false;
    while !cursor.is_empty() && !cursor.eat(";") {
        if (after_block || cursor.starts_line()) && opening(*cursor).is_some() {
            return;
        }
        after_block = cursor.take(1).group(Delimiter::Brace).is_some();
    }
}
