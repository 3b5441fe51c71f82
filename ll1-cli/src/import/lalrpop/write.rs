//! Spells a lalrpop file in our notation, part by part.

use ll1_runtime::Span;

use super::alternative::AlternativeWriter;
use super::ast::{Header, Noted, Part, Rule, Symbol, associated_type, attribute_name};
use super::grammar::Grammar;
use super::lexicon::TO_LOCATION;
use super::rust;
use super::symbols::Speller;
use crate::import::document::{Declaration, Document, Entry};
use crate::import::names::Names;
use crate::import::report::{Losses, Unreadable};

struct Writer<'w> {
    speller: Speller<'w>,
    losses: &'w mut Losses,
    document: Document,
    /// The type after `type Error`.
    error_type: Option<&'w str>,
}

/// `preludes` holds the comments in front of each part, and `rules` the rules that stand for it.
pub fn write<'w>(
    parts: &'w [Noted<Part>],
    preludes: Vec<Document>,
    rules: &[Vec<&Rule>],
    grammar: &'w Grammar<'w>,
    names: &'w mut Names,
    losses: &'w mut Losses,
) -> Result<Document, Unreadable> {
    let error_type = associated_type(parts, "Error");
    let mut writer =
        Writer { speller: Speller::new(grammar, names), losses, document: Document::default(), error_type };
    let declares_tokens = |part: &Noted<Part>| match &part.value {
        Part::Extern(block) => block.tokens.is_some(),
        other => matches!(other, Part::Match(_)),
    };
    let is_header = |part: &Noted<Part>| matches!(part.value, Part::Header(_));
    let place_of_tokens = parts.iter().position(declares_tokens).or(parts.iter().position(is_header));
    let mut header = None;
    for (at, (part, mut prelude)) in parts.iter().zip(preludes).enumerate() {
        writer.document.entries.append(&mut prelude.entries);
        if let Part::Header(found) = &part.value {
            header = Some((found, part.span, writer.document.entries.len()));
        }
        writer.part(part);
        for rule in &rules[at] {
            writer.rule(rule, part.span)?;
        }
        if Some(at) == place_of_tokens {
            writer.document.entries.extend(grammar.lexicon.declarations.entries.iter().cloned());
            writer.document.entries.extend(grammar.lexicon.rules.iter().cloned().map(Entry::Declaration));
        }
        writer.document.remark(part.remarks.clone());
    }
    let (header, header_span, header_place) = header.expect("the reader demands a header");
    let code = writer.document.code();
    let declarations = writer.header(header, header_span.start, &code);
    writer.document.entries.splice(header_place..header_place, declarations.entries);
    writer.drop_unused_imports(&writer.document.code());
    let start = start_rule(rules, grammar, header_span)?;
    let head = writer.head(start, grammar.rule_type(start).as_deref().unwrap_or("()"));
    writer.document.start_with(&head);
    Ok(writer.document)
}

/// The first `pub` rule that some input matches.
fn start_rule<'r>(rules: &[Vec<&'r Rule>], grammar: &Grammar, header: Span) -> Result<&'r Rule, Unreadable> {
    let mut public = rules.iter().flatten().copied().filter(|rule| rule.is_public && rule.parameters.is_empty());
    let Some(first) = public.clone().next() else {
        return Err(Unreadable::Meaning(header, "this grammar has no `pub` rule to start from".to_owned()));
    };
    let is_productive =
        |rule: &&Rule| grammar.is_productive(&Symbol::Name(rule.name.clone(), Vec::new(), header), rule);
    public.find(is_productive).ok_or_else(|| {
        let span = first.alternatives.first().map_or(header, |alternative| alternative.span);
        Unreadable::Meaning(span, format!("no input without errors matches `{}`", first.name))
    })
}

impl Writer<'_> {
    fn part(&mut self, part: &Noted<Part>) {
        let at = part.span.start;
        match &part.value {
            Part::Use(text) | Part::InnerAttribute(text) => self.document.imports.push((at, text.clone())),
            Part::Extern(block) => {
                for (name, ty) in &block.types {
                    match (&**name, &**ty) {
                        ("Error", _) => drop(self.document.declare(format!("error {ty};"))),
                        ("Location", "usize") => {}
                        _ => {
                            let how =
                                format!("the lexer must give `usize` offsets; write `fn {TO_LOCATION}(usize) -> {ty}`");
                            self.document.comment(self.losses.differ(at, &how));
                        }
                    }
                }
            }
            Part::Header(_) | Part::Match(_) | Part::Rule(_) => {}
        }
    }

    /// The struct and its params, for rules that hold `code`.
    fn header(&mut self, header: &Header, at: usize, code: &str) -> Document {
        let mut declarations = Document::default();
        for attribute in &header.attributes {
            declarations.comment(self.losses.omit(at, &format!("`{attribute}`")));
        }
        let is_spent =
            |(name, ty): &&(String, String)| rust::mentions(ty, "ErrorRecovery") && !rust::mentions(code, name);
        let (spent, parameters): (Vec<_>, Vec<_>) = header.parameters.iter().partition(is_spent);
        for (name, _) in &spent {
            declarations
                .comment(self.losses.omit(at, &format!("the parameter `{name}`: `recover` returns the errors")));
        }
        let parameters: Vec<String> = parameters.iter().map(|(name, ty)| format!("param {name}: {ty};")).collect();
        let mut bounds = header.bounds.as_ref().map(|bounds| format!(" where {}", bounds.trim_end_matches(',')));
        if let Some(bounds) = bounds.take_if(|bounds| bounds.contains("'input")) {
            declarations.comment(self.losses.omit(at, &format!("`{}`, which names `'input`", bounds.trim())));
        }
        let bounds = bounds.unwrap_or_default();
        // The lifetime of the text needs no declaration.
        let users = format!("{code}\n{}\n{bounds}", parameters.concat());
        let is_needed = |name: &&str| *name != "'input" && (!name.starts_with('\'') || users.contains(name));
        let generics: Vec<&str> = header.generics.iter().map(String::as_str).filter(is_needed).collect();
        let generics = if generics.is_empty() { String::new() } else { format!("<{}>", generics.join(", ")) };
        // lalrpop allows this in every action.
        declarations.declare("#[allow(unused_variables)]");
        for declaration in [format!("pub struct Parser{generics}{bounds};")].into_iter().chain(parameters) {
            declarations.declare(declaration);
        }
        declarations
    }

    /// Leaves out the imports from lalrpop's runtime that `code` no longer needs.
    fn drop_unused_imports(&mut self, code: &str) {
        let is_spent = |(_, import): &mut (usize, String)| {
            let mut names =
                import.split(|next: char| !next.is_alphanumeric()).filter(|word| word.starts_with(char::is_uppercase));
            rust::mentions(import, "lalrpop_util")
                && !import.contains('*')
                && !names.any(|name| rust::mentions(code, name))
        };
        for (at, import) in self.document.imports.extract_if(.., is_spent) {
            let mark = self.losses.omit(at, &format!("`{import}`, which is no longer needed"));
            self.document.entries.insert(0, Entry::Comment(mark));
        }
    }

    fn head(&mut self, rule: &Rule, ty: &str) -> String {
        let visibility = if rule.is_public && rule.parameters.is_empty() { "pub " } else { "" };
        let generics =
            if rule.parameters.is_empty() { String::new() } else { format!("<{}>", rule.parameters.join(", ")) };
        let ty = if ty == "()" { String::new() } else { format!(": {ty}") };
        format!("{visibility}{}{generics}{ty}", self.speller.names.keep(&rule.name))
    }

    /// Writes a rule, and then those that its groups have become.
    fn rule(&mut self, rule: &Rule, span: Span) -> Result<(), Unreadable> {
        let Some(ty) = self.speller.grammar.rule_type(rule) else {
            return Err(Unreadable::Meaning(
                span,
                format!("the type of `{}` cannot be inferred: declare it", rule.name),
            ));
        };
        let mut declaration = Declaration { head: self.head(rule, &ty), ..Declaration::default() };
        for attribute in &rule.attributes {
            if matches!(attribute_name(attribute), "cfg" | "inline") {
                declaration.attributes.push(attribute.clone());
            } else {
                self.document.comment(self.losses.omit(span.start, &format!("`{attribute}`")));
            }
        }
        let (grammar, error_type) = (self.speller.grammar, self.error_type.unwrap_or("&'static str"));
        let mut writer =
            AlternativeWriter { speller: &mut self.speller, losses: self.losses, rule, ty: &ty, error_type };
        let is_productive =
            |items: &[super::ast::Item]| items.iter().all(|item| grammar.is_productive(&item.symbol, rule));
        // A rule has one `$error`. The shortest alternative with `!` is the most like it.
        let with_error =
            rule.alternatives.iter().enumerate().filter(|(_, alternative)| {
                alternative.value.items.iter().any(|item| matches!(item.symbol, Symbol::Error))
            });
        let recovery = with_error.min_by_key(|(_, alternative)| alternative.value.items.len()).map(|(at, _)| at);
        let recovery =
            recovery.filter(|_| rule.alternatives.iter().any(|alternative| is_productive(&alternative.value.items)));
        for (at, alternative) in rule.alternatives.iter().enumerate() {
            declaration.alternatives.push(writer.write(alternative, recovery == Some(at)));
        }
        if declaration.alternatives.is_empty() {
            self.document.comment(self.losses.omit(span.start, &format!("`{}`, which has no alternative", rule.name)));
        } else {
            self.document.add(declaration);
        }
        std::mem::take(&mut self.speller.lifted).iter().try_for_each(|lifted| self.rule(lifted, span))
    }
}
