//! Cuts a grammar into declarations and reads each, leaving their symbols until every name is known.

use proc_macro2::{Delimiter, Ident, Span, TokenStream};

use super::ast::File;
use super::attributes::{attributes, visibility};
use super::body_reader::BodyReader;
use super::conditions::configure;
use super::file_reader::{Body, FileReader, Marks, SetAside};
use super::habits;
use super::heads::{KEYWORDS, head, loose_head, sees_action};
use crate::cursor::{Cursor, Fault, Parsed, fault};
use crate::diagnostic::Diagnostics;
use crate::limits::limit_nesting;
use crate::rust::flatten;
use crate::written::{Fixity, unraw};

impl FileReader<'_> {
    /// Reads the declarations in the grammar's own text or in an included file, which stands `at` some place.
    pub fn text(&mut self, tokens: TokenStream, at: Span) {
        let tokens = flatten(limit_nesting(tokens, &mut self.faults));
        let mut cursor = self.unwrap(Cursor::new(&tokens, at));
        while !cursor.is_empty() {
            if !cursor.eat(";") {
                self.declaration(&mut cursor);
            }
        }
    }

    /// Reads the symbols that were set aside.
    pub fn finish(self, diagnostics: &mut Diagnostics) -> File {
        let FileReader { environment, mut file, mut scope, bodies, mut faults, open, .. } = self;
        file.start = open.first().and_then(|own| own.first_rule.or(own.included_start));
        file.misread = !faults.is_empty();
        for template in file.templates.iter_mut() {
            template.damaged |= scope.is_lost(&unraw(&template.name));
        }
        for body in bodies {
            BodyReader::read(body, &mut file, &mut scope, environment, &mut faults, diagnostics);
        }
        file.has_epsilon = scope.met_epsilon;
        for Fault { site, message } in faults {
            diagnostics.error(site, message);
        }
        file
    }

    /// Removes the optional `< … >` around a grammar.
    fn unwrap<'a>(&mut self, mut cursor: Cursor<'a>) -> Cursor<'a> {
        if cursor.eat("<") {
            let from_end = |back: usize| cursor.rest.len().checked_sub(back).and_then(|at| cursor.punct(at));
            match (from_end(2), from_end(1)) {
                (_, Some('>')) => return cursor.take(cursor.rest.len() - 1),
                (Some('>'), Some(';')) => return cursor.take(cursor.rest.len() - 2),
                _ => self.faults.push(fault(cursor.previous, "this `<` is never closed: end the grammar with `>`")),
            }
        }
        cursor
    }

    fn declaration(&mut self, cursor: &mut Cursor) {
        let start = *cursor;
        let (written, public) = (attributes(cursor), visibility(cursor));
        let is_rule = head(&mut { *cursor }).is_some();
        let begins_with = |keyword: &str| !is_rule && cursor.ident().is_some_and(|word| word == keyword);
        let (is_struct, is_token) = (begins_with("struct"), begins_with("token"));
        let in_force = match is_struct {
            true => self.struct_attributes(written),
            false => configure(written, self.environment, &mut self.faults),
        };
        let Some(in_force) = in_force else { return self.skip_disabled(cursor) };
        if is_struct {
            cursor.take(1);
            let outcome = self.structure(cursor, &in_force, public);
            return self.close(start, cursor, TokenStream::new(), outcome);
        }
        let marks = self.marks(&in_force, is_rule || is_token);
        let outcome = self.dispatch(cursor, public, &marks);
        self.close(start, cursor, marks.lints, outcome);
    }

    fn dispatch(&mut self, cursor: &mut Cursor, public: Cursor, marks: &Marks) -> Parsed<()> {
        if let Some(head) = head(cursor) {
            return self.rule(cursor, &head, public, marks);
        }
        let word = cursor.ident().map(Ident::to_string).unwrap_or_default();
        if !KEYWORDS.contains(&&*word) && !sees_action(*cursor) {
            return self.foreign_rule(cursor, public, marks);
        }
        if !public.is_empty() {
            self.note(Err(fault(public.site(), "only the struct and rules can be `pub`")));
        }
        if sees_action(*cursor) {
            return self.action(cursor, &marks.lints);
        }
        cursor.take(1);
        let fixity = match &*word {
            "token" | "skip" => return self.lexeme(cursor, word == "token", None, marks),
            "fragment" => return self.fragment(cursor),
            "reserved" => {
                let body = self.body(cursor, &[]);
                self.bodies.push(Body::Reserved(SetAside::of(body)));
                return Ok(());
            }
            "include" => {
                if let Some((tokens, at)) = self.open_included(cursor)? {
                    self.text(tokens, at);
                    self.close_included();
                }
                return Ok(());
            }
            "mode" => return self.mode(cursor),
            "extern" => return self.external(cursor),
            "param" => return self.param(cursor),
            "error" => return self.error_type(cursor),
            "left" => Some(Fixity::Left),
            "right" => Some(Fixity::Right),
            "nonassoc" => Some(Fixity::Nonassoc),
            "prefix" => Some(Fixity::Prefix),
            "postfix" => Some(Fixity::Postfix),
            _ => None,
        };
        let body = self.body(cursor, &[]);
        self.bodies.push(Body::Level(fixity, SetAside::of(body)));
        Ok(())
    }

    /// Reads a rule whose arrow is that of another tool.
    fn foreign_rule(&mut self, cursor: &mut Cursor, public: Cursor, marks: &Marks) -> Parsed<()> {
        let start = *cursor;
        // In `Name: id = Expr`, the colon is the arrow.
        self.doubtful = true;
        let third = start.after(2).ident().map(unraw).unwrap_or_default();
        let is_symbol = self.first_reading.as_ref().is_some_and(|first| first.scope.get(&third).is_some());
        let arrows = if is_symbol { &[][..] } else { &["->", "::=", "=", ":="] };
        let head = loose_head(cursor, arrows).ok_or_else(|| habits::no_declaration(start))?;
        let wrong_arrow = habits::foreign_arrow(start, cursor)?;
        if cursor.group(Delimiter::Brace).is_some() {
            return Err(wrong_arrow);
        }
        self.faults.push(wrong_arrow);
        self.rule(cursor, &head, public, marks)
    }
}
