//! Reads the symbols that were set aside, now that all names are known.

use proc_macro2::{Delimiter, Ident, TokenStream};

use super::ast::{Alternative, File, Form, Item, Template, TemplateId};
use super::file_reader::Body;
use super::scope::Scope;
use crate::cursor::{Cursor, Fault, fault};
use crate::diagnostic::{Diagnostics, Site};
use crate::environment::Environment;
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::written::unraw;

/// Reads the symbols of one declaration.
pub struct BodyReader<'r> {
    pub scope: &'r mut Scope,
    pub environment: &'r mut dyn Environment,
    pub templates: &'r IndexVec<TemplateId, Template>,
    /// The generic parameters of the rule being read.
    pub parameters: &'r [Ident],
    pub faults: &'r mut Vec<Fault>,
    /// Whether a symbol of the alternative being read was left out.
    pub broken: bool,
    /// How many groups and generic arguments are open.
    pub depth: usize,
    pub lints: TokenStream,
    /// The bindings of the alternative being read that may be meant as a symbol and a colon.
    pub suspects: Vec<(Site, String)>,
}

impl BodyReader<'_> {
    /// Reads a body and adds it to `file`.
    pub fn read(
        body: Body,
        file: &mut File,
        scope: &mut Scope,
        environment: &mut dyn Environment,
        faults: &mut Vec<Fault>,
        warnings: &mut Diagnostics,
    ) {
        let (templates, lints, suspects) = (&file.templates, TokenStream::new(), Vec::new());
        let mut reader = BodyReader {
            scope,
            environment,
            templates,
            parameters: &[],
            faults,
            broken: false,
            depth: 0,
            lints,
            suspects,
        };
        match body {
            Body::Rule(id, symbols, lints) => {
                (reader.parameters, reader.lints) = (&templates[id].parameters, lints);
                let typed = templates[id].ty.is_some();
                let enabled = reader.enabled(symbols.cursor());
                let read = enabled.into_iter().map(|part| reader.outermost(part, typed, warnings)).into_vec();
                read.into_iter().for_each(|alternative| add(&mut file.templates[id], alternative, faults));
            }
            Body::Level(fixity, symbols) => {
                file.levels.push((fixity, reader.terminals(symbols.cursor(), fixity.is_some())));
                file.misread |= reader.broken;
            }
            Body::Reserved(symbols) => {
                file.reserved.extend(reader.terminals(symbols.cursor(), false));
                file.misread |= reader.broken;
            }
            Body::Action(action, None) => file.actions.push(*action),
            Body::Action(mut action, Some((pattern, symbols))) => {
                let mut terminals = reader.terminals(symbols.cursor(), false);
                if let Some(second) = terminals.get(1) {
                    reader.reject(fault(second.site, "expected `,` or `)`"));
                }
                action.lookahead = terminals.pop().map(|terminal| (pattern, terminal));
                file.damaged |= reader.broken;
                file.actions.extend((!reader.broken).then_some(*action));
            }
        }
    }

    /// Records a fault after which the reading can go on.
    pub fn reject(&mut self, fault: Fault) {
        self.faults.push(fault);
        self.broken = true;
    }

    /// Reads a list of terminals. In a level, it may also hold names of its own.
    pub fn terminals(&mut self, mut cursor: Cursor, in_level: bool) -> Vec<Item> {
        const EXPECTED: &str = "expected a token's name or a quoted terminal";
        let mut terminals = Vec::new();
        if cursor.is_empty() {
            self.reject(fault(cursor.previous, format!("{EXPECTED} after this")));
        }
        while !cursor.is_empty() {
            if cursor.eat(",") || (cursor.run("") == "|" && cursor.eat("|")) {
                let message = "the terminals here are separated by spaces: quote this if it is one of them";
                self.reject(fault(cursor.previous, message));
                return terminals;
            }
            if let Some(name) = cursor.ident().map(unraw)
                && in_level
                && self.scope.get(&name).is_none()
                && !self.scope.is_lost(&name)
            {
                terminals.push(Item { binding: None, form: Form::LevelName(name), site: cursor.take(1).site() });
                continue;
            }
            match self.symbol(&mut cursor, "") {
                Ok(Some(item @ Item { form: Form::Token(_) | Form::Literal(_), .. })) => terminals.push(item),
                Ok(Some(item)) => self.reject(fault(item.site, EXPECTED)),
                Ok(None) => self.broken = true,
                Err(fault) => {
                    self.reject(fault);
                    break;
                }
            }
        }
        terminals
    }
}

fn add(template: &mut Template, alternative: Option<Alternative>, faults: &mut Vec<Fault>) {
    let is_error = |alternative: &Alternative| alternative.items.iter().any(|item| matches!(item.form, Form::Error));
    match alternative {
        Some(second) if is_error(&second) && template.alternatives.iter().any(is_error) => {
            faults.push(fault(second.site, format!("`{}` already has an `$error` alternative", template.name)));
        }
        Some(alternative) => template.alternatives.push(alternative),
        None => template.damaged = true,
    }
}

/// Cuts at each `|`, except where it looks like part of an operator or a separator, which needs quotes.
pub fn split(mut cursor: Cursor) -> Vec<Cursor> {
    let (mut parts, mut start, mut after_group) = (Vec::new(), cursor, false);
    while !cursor.is_empty() {
        let run = cursor.run("");
        let is_operator = run.contains("||") || matches!(&*run, "|=" | "|>" | "<|");
        let is_separator = after_group && matches!(&*run, "|*" | "|+");
        after_group = cursor.group(Delimiter::Parenthesis).is_some();
        for _ in 0..run.len().max(1) {
            let before = cursor.since(start);
            if cursor.take(1).sees("|") && !is_operator && !is_separator {
                parts.push(before);
                start = cursor;
            }
        }
    }
    parts.push(start);
    parts
}
