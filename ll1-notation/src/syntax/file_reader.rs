//! What is known while the declarations are read, and the bookkeeping that all kinds of them share.

use std::path::PathBuf;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote_spanned;

use super::ast::{Action, File, TemplateId};
use super::attributes::{Attribute, attributes};
use super::conditions::configure;
use super::habits;
use super::heads::skip_declaration;
use super::scope::{Meaning, Scope};
use crate::cursor::{Cursor, Fault, Parsed, fault};
use crate::environment::Environment;
use crate::index::IndexVec;
use crate::rust::string;
use crate::written::{Fixity, Generics, Header, Lints};

/// The attributes that can stand on any declaration.
const HARMLESS: [&str; 4] = ["doc", "inline", "cold", "rustfmt"];

/// Symbols that are still tokens, because not all names are known yet.
pub struct SetAside {
    tokens: Vec<TokenTree>,
    previous: Span,
}

impl SetAside {
    pub fn of(cursor: Cursor) -> SetAside {
        SetAside { tokens: cursor.rest.to_vec(), previous: cursor.previous }
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor::new(&self.tokens, self.previous)
    }
}

/// A declaration whose symbols have been set aside.
pub enum Body {
    /// The alternatives of a rule, and its lint attributes.
    Rule(TemplateId, SetAside, TokenStream),
    Level(Option<Fixity>, SetAside),
    Reserved(SetAside),
    /// An action, and what stands on either side of its `@`.
    Action(Box<Action>, Option<(TokenStream, SetAside)>),
}

/// What the attributes of a declaration other than the struct say.
pub struct Marks {
    pub lints: TokenStream,
    pub label: Option<String>,
    pub inline: bool,
}

/// What one reading of a grammar can tell the next.
pub struct FirstReading {
    pub scope: Scope,
    pub structs: usize,
}

/// The grammar's own text, or an included file, while it is being read.
#[derive(Default)]
pub struct OpenText {
    /// Its position in [`File::included`].
    pub included: Option<usize>,
    pub first_rule: Option<TemplateId>,
    /// The start of the first file that it includes and that has one.
    pub included_start: Option<TemplateId>,
}

pub struct FileReader<'e> {
    pub environment: &'e mut dyn Environment,
    pub file: File,
    pub scope: Scope,
    pub bodies: Vec<Body>,
    pub faults: Vec<Fault>,
    pub first_reading: Option<FirstReading>,
    /// Whether there is something that a second reading, which knows the names, will tell better.
    pub doubtful: bool,
    /// How many structs are declared, whatever their `cfg`.
    pub structs: usize,
    /// The text at hand, after those that include it.
    pub open: Vec<OpenText>,
    /// The canonical path of each of [`File::included`].
    pub identities: Vec<PathBuf>,
    seen: Vec<&'static str>,
}

impl<'e> FileReader<'e> {
    pub fn new(environment: &'e mut dyn Environment, first_reading: Option<FirstReading>) -> Self {
        let file = File {
            header: default_header(),
            lexemes: Vec::new(),
            modes: Vec::new(),
            external: None,
            templates: IndexVec::default(),
            start: None,
            included: Vec::new(),
            actions: Vec::new(),
            levels: Vec::new(),
            reserved: Vec::new(),
            fragments: Vec::new(),
            damaged: false,
            misread: false,
            has_epsilon: false,
        };
        FileReader {
            environment,
            file,
            scope: Scope::new(),
            bodies: Vec::new(),
            faults: Vec::new(),
            first_reading,
            doubtful: false,
            structs: 0,
            open: vec![OpenText::default()],
            identities: Vec::new(),
            seen: Vec::new(),
        }
    }

    pub fn into_first_reading(self) -> FirstReading {
        FirstReading { scope: self.scope, structs: self.structs }
    }

    /// Notes a rule of the text at hand. An included file may begin with helpers that could not be the start.
    pub fn offer_start(&mut self, rule: TemplateId) {
        let template = &self.file.templates[rule];
        let is_helper = !template.parameters.is_empty() || !template.arguments.is_empty();
        if let Some(text) = self.open.last_mut().filter(|text| text.included.is_none() || !is_helper) {
            text.first_rule.get_or_insert(rule);
        }
    }

    /// Moves over attributes, and returns those in force, or nothing if they disable what follows.
    pub fn attributes(&mut self, cursor: &mut Cursor) -> Option<Vec<Attribute>> {
        configure(attributes(cursor), self.environment, &mut self.faults)
    }

    /// Ends the declaration that began at `start`, passing over the rest of it after a fault.
    pub fn close<'t>(&mut self, start: Cursor<'t>, cursor: &mut Cursor<'t>, lints: TokenStream, outcome: Parsed<()>) {
        if let Err(fault) = outcome {
            skip_declaration(start, cursor);
            self.lose(cursor.since(start), fault);
        }
        self.scope_lints(cursor.since(start), lints);
    }

    /// Gives up on a declaration. Whatever it may have declared is not reported as unknown.
    pub fn lose(&mut self, declaration: Cursor, fault: Fault) {
        self.scope.lose(declaration);
        self.file.damaged = true;
        self.faults.push(fault);
    }

    /// Records a fault that does not stop the reading.
    pub fn note(&mut self, outcome: Parsed<()>) {
        self.faults.extend(outcome.err());
    }

    pub fn only_once(&mut self, keyword: &'static str, span: Span) -> Parsed<()> {
        if self.seen.contains(&keyword) {
            return Err(fault(span, format!("a grammar has only one `{keyword}` declaration, and this is the second")));
        }
        self.seen.push(keyword);
        Ok(())
    }

    /// Gives a name its meaning, and returns whether it was free.
    pub fn declare(&mut self, name: &Ident, meaning: Meaning) -> bool {
        let outcome = self.scope.declare(name, meaning);
        let free = outcome.is_ok();
        self.note(outcome);
        free
    }

    /// Reads the attributes of anything but the struct. Only a rule or a token `takes_label`.
    pub fn marks(&mut self, attributes: &[Attribute], takes_label: bool) -> Marks {
        let mut marks = Marks { lints: TokenStream::new(), label: None, inline: false };
        for attribute in attributes {
            marks.inline |= attribute.name == "inline" && attribute.rest.is_empty();
            if attribute.name == "label" && takes_label {
                match string(&attribute.arguments()).filter(|text| !text.is_empty()) {
                    Some(_) if marks.label.is_some() => {
                        self.faults.push(fault(attribute.site, "this is a second label"))
                    }
                    Some(text) => marks.label = Some(text),
                    None => self.faults.push(attribute.expected("a name for messages: `#[label(\"an expression\")]`")),
                }
            } else if let Some(level) = attribute.lint_level() {
                marks.lints.extend(level);
            } else if !HARMLESS.contains(&&*attribute.name) {
                self.faults.push(habits::misplaced_attribute(attribute));
            }
        }
        marks
    }

    /// Records that lint levels hold for the warnings about a declaration.
    pub fn scope_lints(&mut self, declaration: Cursor, attributes: TokenStream) {
        if !attributes.is_empty() {
            let mut tokens = Vec::new();
            declaration.visit(&mut |tree| tokens.push(tree.span()));
            self.file.header.lints.push(Lints { attributes, tokens });
        }
    }
}

/// The header of a grammar that declares none.
fn default_header() -> Header {
    Header {
        attributes: Vec::new(),
        visibility: TokenStream::new(),
        name: Ident::new("Parser", Span::call_site()),
        generics: Generics::default(),
        krate: quote_spanned!(Span::mixed_site()=> ::ll1),
        bytes: false,
        ignore_case: false,
        unicode_case: false,
        contextual: false,
        top_down: false,
        max_height: None,
        deferred: false,
        params: Vec::new(),
        error: None,
        lints: Vec::new(),
    }
}
