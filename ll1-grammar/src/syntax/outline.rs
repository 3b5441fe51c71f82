//! Cuts a grammar into declarations and reads them, leaving their symbols until every name is known.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use super::alternatives::Reader;
use super::ast::{Action, File, TemplateId};
use super::boundary::skip_declaration;
use super::cursor::{Cursor, Fault, Parsed, fault, unraw};
use super::habits;
use super::header::{Attribute, attributes, default_header, visibility};
use super::heads::{head, loose_head, sees_action};
use super::scope::{Meaning, Scope};
use crate::diagnostic::Diagnostics;
use crate::index::IndexVec;
use crate::written::{Fixity, Lints};

/// The words that begin a declaration, unless an arrow makes them the name of a rule.
pub const KEYWORDS: [&str; 15] = [
    "struct", "token", "skip", "mode", "extern", "param", "error", "greedy", "left", "right", "nonassoc", "prefix",
    "postfix", "reserved", "fragment",
];

/// The attributes that change no meaning, and so can be passed over.
const HARMLESS: [&str; 4] = ["doc", "inline", "cold", "rustfmt"];

/// A declaration whose symbols are still tokens.
pub enum Body<'a> {
    /// The alternatives of a rule, and its lint attributes.
    Rule(TemplateId, Cursor<'a>, TokenStream),
    Level(Option<Fixity>, Cursor<'a>),
    Reserved(Cursor<'a>),
    /// An action, and what stands on either side of its `@`.
    Action(Box<Action>, Option<(TokenStream, Vec<TokenTree>)>),
}

/// What the attributes of a rule or token say.
pub struct Marks {
    pub lints: TokenStream,
    pub label: Option<String>,
    pub inline: bool,
}

pub struct Outline<'a> {
    pub file: File,
    pub scope: Scope,
    pub bodies: Vec<Body<'a>>,
    /// The names that a first reading found.
    pub known: Option<Scope>,
    /// Whether there is a mistake that a second reading, which knows the names, will tell better.
    pub doubtful: bool,
    faults: Vec<Fault>,
    seen: Vec<&'static str>,
}

impl<'a> Outline<'a> {
    pub fn read(mut cursor: Cursor<'a>, known: Option<Scope>) -> Self {
        let file = File {
            header: default_header(),
            lexemes: Vec::new(),
            modes: Vec::new(),
            external: None,
            templates: IndexVec::default(),
            actions: Vec::new(),
            levels: Vec::new(),
            reserved: Vec::new(),
            fragments: Vec::new(),
            damaged: false,
            misread: false,
            has_epsilon: false,
        };
        let (scope, bodies, faults, seen) = (Scope::new(), Vec::new(), Vec::new(), Vec::new());
        let mut outline = Outline { file, scope, bodies, known, doubtful: false, faults, seen };
        while !cursor.is_empty() {
            if !cursor.eat(";") {
                outline.declaration(&mut cursor);
            }
        }
        outline
    }

    /// Reads the symbols that were set aside.
    pub fn finish(self, diagnostics: &mut Diagnostics) -> File {
        let Outline { mut file, mut scope, bodies, mut faults, .. } = self;
        file.misread = !faults.is_empty();
        for template in file.templates.iter_mut() {
            template.damaged |= scope.is_lost(&unraw(&template.name));
        }
        for body in bodies {
            Reader::read(body, &mut file, &mut scope, &mut faults, diagnostics);
        }
        file.has_epsilon = scope.met_epsilon;
        for Fault { site, message } in faults {
            diagnostics.error(site, message);
        }
        file
    }

    fn declaration(&mut self, cursor: &mut Cursor<'a>) {
        let start = *cursor;
        let mut found = attributes(cursor);
        let public = visibility(cursor);
        let is_struct = head(&mut { *cursor }).is_none() && cursor.eat_word("struct").is_some();
        let takes_label = head(&mut { *cursor }).is_some() || cursor.ident().is_some_and(|word| word == "token");
        let label = if takes_label { self.label(&mut found) } else { None };
        let inline = found.iter().any(|attribute| attribute.name == "inline" && attribute.is_bare());
        let lints = if is_struct { TokenStream::new() } else { self.lints(&found) };
        let outcome = match is_struct {
            true => self.structure(cursor, &found, public),
            false => self.dispatch(cursor, public, &Marks { lints: lints.clone(), label, inline }),
        };
        self.close(start, cursor, lints, outcome);
    }

    fn dispatch(&mut self, cursor: &mut Cursor<'a>, public: Cursor, marks: &Marks) -> Parsed<()> {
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
                self.bodies.push(Body::Reserved(body));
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
        self.bodies.push(Body::Level(fixity, body));
        Ok(())
    }

    /// Reads a rule whose arrow is that of another tool.
    fn foreign_rule(&mut self, cursor: &mut Cursor<'a>, public: Cursor, marks: &Marks) -> Parsed<()> {
        let start = *cursor;
        // In `Name: id = Expr`, the colon is the arrow.
        self.doubtful = true;
        let third = start.after(2).ident().map(unraw).unwrap_or_default();
        let is_symbol = self.known.as_ref().is_some_and(|known| known.get(&third).is_some());
        let head = loose_head(cursor, !is_symbol).ok_or_else(|| habits::no_declaration(start))?;
        let wrong_arrow = habits::foreign_arrow(start, cursor)?;
        if cursor.group(Delimiter::Brace).is_some() {
            return Err(wrong_arrow);
        }
        self.faults.push(wrong_arrow);
        self.rule(cursor, &head, public, marks)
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

    /// Takes the `#[label(…)]` out of the attributes of a rule or token.
    pub fn label(&mut self, attributes: &mut Vec<Attribute>) -> Option<String> {
        let mut label = None;
        for attribute in attributes.extract_if(.., |attribute| attribute.name == "label") {
            match attribute.text().filter(|text| !text.is_empty()) {
                Some(_) if label.is_some() => {
                    self.faults.push(fault(attribute.tokens.site(), "this is a second label"))
                }
                Some(text) => label = Some(text),
                None => self.faults.push(attribute.expected("a name for messages: `#[label(\"an expression\")]`")),
            }
        }
        label
    }

    /// The lint levels among the attributes of anything but the struct.
    pub fn lints(&mut self, attributes: &[Attribute]) -> TokenStream {
        let mut lints = TokenStream::new();
        for attribute in attributes.iter().filter(|attribute| !HARMLESS.contains(&&*attribute.name)) {
            match attribute.lint_level() {
                Some(level) => lints.extend(level),
                None => self.faults.push(habits::misplaced_attribute(attribute)),
            }
        }
        lints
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
