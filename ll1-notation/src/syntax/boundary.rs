//! Where a declaration ends, also when its `;` is missing.
//!
//! A declaration is cut short only at something that would be a mistake inside it, so layout changes no meaning.

use proc_macro2::{Delimiter, Ident};

use super::file_reader::FileReader;
use super::heads::{Opening, head, opening};
use super::scope::Meaning;
use crate::cursor::{Cursor, Parsed, fault};
use crate::written::unraw;

impl FileReader<'_> {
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
        let Some(known) = self.first_reading.as_ref().map(|first| &first.scope) else { return false };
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

    /// Moves over a declaration that `#[cfg]` disables. What it names need not exist.
    pub fn skip_disabled(&mut self, cursor: &mut Cursor) {
        let ends_in_braces = match opening(*cursor) {
            Some(Opening::Keyword(word)) => word == "mode" || word == "extern",
            other => matches!(other, Some(Opening::Action)),
        };
        if head(cursor).is_none() {
            cursor.take(1);
        }
        let mut open = 0;
        while !cursor.is_empty() && !cursor.eat(";") {
            if ends_in_braces && open == 0 && cursor.eat_group(Delimiter::Brace).is_some() {
                return;
            }
            if !ends_in_braces && cursor.starts_line() && matches!(opening(*cursor), Some(Opening::Rule { .. })) {
                return self.missing_semicolon(*cursor);
            }
            open = cursor.step(open);
        }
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
