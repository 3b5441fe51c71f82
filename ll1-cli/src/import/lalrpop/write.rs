//! Spells a lalrpop file in our notation, part by part.

use ll1_runtime::Span;

use super::alternative::AlternativeWriter;
use super::ast::{Header, Noted, Part, Rule, Symbol, attribute_name};
use super::grammar::Grammar;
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
    let types =
        parts.iter().flat_map(|part| if let Part::Extern(block) = &part.value { &block.types[..] } else { &[] });
    let error_type = types.clone().find(|(name, _)| name == "Error").map(|(_, ty)| ty.as_str());
    let mut writer =
        Writer { speller: Speller::new(grammar, names), losses, document: Document::default(), error_type };
    let declares_tokens = |part: &Noted<Part>| match &part.value {
        Part::Extern(block) => block.tokens.is_some(),
        other => matches!(other, Part::Match(_)),
    };
    let is_header = |part: &Noted<Part>| matches!(part.value, Part::Header(_));
    let place_of_tokens = parts.iter().position(declares_tokens).or(parts.iter().position(is_header));
    for (at, (part, mut prelude)) in parts.iter().zip(preludes).enumerate() {
        writer.document.entries.append(&mut prelude.entries);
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
    let Some(start) = rules.iter().flatten().find(|rule| rule.is_public && rule.parameters.is_empty()) else {
        let header = parts.iter().find(|part| is_header(part)).map_or(Span { start: 0, end: 0 }, |part| part.span);
        return Err(Unreadable::Meaning(header, "this grammar has no `pub` rule to start from".to_owned()));
    };
    if !grammar.is_productive(&Symbol::Name(start.name.clone(), Vec::new(), Span::default()), start) {
        let span = start.alternatives.first().map_or(Span::default(), |first| first.span);
        return Err(Unreadable::Meaning(span, format!("no input without errors matches `{}`", start.name)));
    }
    let head = writer.head(start, grammar.rule_type(start).as_deref().unwrap_or("()"));
    writer.document.start_with(&head);
    Ok(writer.document)
}

impl Writer<'_> {
    fn part(&mut self, part: &Noted<Part>) {
        let at = part.span.start;
        match &part.value {
            Part::Use(text) => self.document.imports.push((at, text.clone())),
            Part::InnerAttribute(text) => self.document.imports.push((at, text.clone())),
            Part::Header(header) => self.header(header, at),
            Part::Extern(block) => {
                for (name, ty) in &block.types {
                    match (&**name, &**ty) {
                        ("Error", _) => drop(self.document.declare(format!("error {ty};"))),
                        ("Location", "usize") => {}
                        _ => {
                            self.document.comment(self.losses.differ(at, &format!("positions are `usize`, not `{ty}`")))
                        }
                    }
                }
            }
            Part::Match(_) | Part::Rule(_) => {}
        }
    }

    fn header(&mut self, header: &Header, at: usize) {
        for attribute in &header.attributes {
            self.document.comment(self.losses.omit(at, &format!("`{attribute}`")));
        }
        // The lifetime of the text needs no declaration.
        let generics: Vec<&str> = header.generics.iter().map(String::as_str).filter(|&name| name != "'input").collect();
        let generics = if generics.is_empty() { String::new() } else { format!("<{}>", generics.join(", ")) };
        let mut bounds = header.bounds.as_ref().map(|bounds| format!(" where {}", bounds.trim_end_matches(',')));
        if let Some(bounds) = bounds.take_if(|bounds| rust::mentions(bounds, "input")) {
            self.document.comment(self.losses.omit(at, &format!("`{}`, which names `'input`", bounds.trim())));
        }
        self.document.declare(format!("pub struct Parser{generics}{};", bounds.unwrap_or_default()));
        for (name, ty) in &header.parameters {
            self.document.declare(format!("param {name}: {ty};"));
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
