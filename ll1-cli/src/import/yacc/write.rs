//! Spells a yacc file in our notation, part by part, with its comments where they stood.

use std::collections::HashSet;

use ll1_compiler::written::TerminalId;
use ll1_runtime::Span;

use super::alternative::AlternativeWriter;
use super::grammar::{Grammar, Symbol};
use super::settle::{EndingLevel, Settlement};
use super::syntax::{Associativity, File, Mention, Part, Rule};
use crate::import::code::{self, Language};
use crate::import::comments::{self, Comments};
use crate::import::document::{Declaration, Document, Entry, quoted};
use crate::import::report::Losses;

const BY_DEFAULT: &str = "yacc's default: it shifts";

struct Writer<'w> {
    text: &'w str,
    grammar: &'w Grammar<'w>,
    settlement: &'w Settlement,
    comments: Comments<'w>,
    losses: &'w mut Losses,
    document: Document,
    /// The tokens that need no declaration, or have got theirs.
    declared: HashSet<TerminalId>,
}

pub fn write(
    text: &str,
    file: &File,
    grammar: &Grammar,
    settlement: &Settlement,
    comments: Comments,
    losses: &mut Losses,
) -> Document {
    let declared = level_names(grammar, settlement).chain([TerminalId::EOF]).collect();
    let mut writer = Writer { text, grammar, settlement, comments, losses, document: Document::default(), declared };
    writer.heading();
    let first_rule = file.parts.iter().position(|(part, _)| matches!(part, Part::Rule(_)));
    for (at, (part, span)) in file.parts.iter().enumerate() {
        if Some(at) == first_rule {
            writer.additions();
        }
        writer.part(part, *span, file.parts.get(at + 1).map_or(text.len(), |(_, span)| span.start));
    }
    writer.comments.write_before(text.len(), &mut writer.document);
    writer.document.start_with(&grammar.rules[grammar.starts[0]].name);
    writer.document
}

/// The names that `#[level]` uses and no rule does. They are no tokens.
fn level_names(grammar: &Grammar, settlement: &Settlement) -> impl Iterator<Item = TerminalId> {
    let symbols = grammar.usable().flat_map(|(_, production)| &production.symbols);
    let used: HashSet<TerminalId> = symbols.filter_map(|symbol| symbol.token()).collect();
    settlement.endings.iter().filter_map(move |ending| match ending.level {
        Some(EndingLevel::Of(token)) if !used.contains(&token) => Some(token),
        _ => None,
    })
}

impl Writer<'_> {
    fn heading(&mut self) {
        let is_token = |blank: &&str| self.grammar.tokens.all.iter().any(|token| token.literal == *blank);
        let blanks = [" ", "\t", "\r", "\n"].into_iter().filter(|blank| !is_token(blank));
        let class: String = blanks.flat_map(str::escape_default).collect();
        self.document.comment("Imported from yacc. Each token is a placeholder: give it its real text or regex.");
        self.document.declare("pub struct Parser;");
        if !class.is_empty() {
            self.document.declare(format!("skip r\"[{class}]+\";"));
        }
        if self.settlement.endings.iter().any(|ending| ending.level == Some(EndingLevel::Loosest)) {
            let level = self.document.declare(format!("prefix {};", self.grammar.loosest_level));
            level.remarks.push(format!("{BY_DEFAULT} where an alternative has no level"));
        }
        self.document.blank();
    }

    /// `next` is where the part after it begins.
    fn part(&mut self, part: &Part, span: Span, next: usize) {
        self.comments.write_before(span.start, &mut self.document);
        match part {
            Part::Tokens(tokens) => tokens.iter().for_each(|declaration| self.token(&declaration.token)),
            Part::Level(associativity, members) => self.level(*associativity, members),
            Part::Start(_) | Part::Label(..) | Part::Directive("%no-default-prec" | "%default-prec") => {}
            Part::Directive(word) => self.directive(word, span),
            Part::Prologue(code) => {
                // This is where a file often has its licence.
                let pieces = code::pieces(code, Language::Unknown).map(|(_, piece)| piece);
                let opening =
                    pieces.filter(|piece| !piece.trim().is_empty()).take_while(|piece| comments::is_comment(piece));
                opening.for_each(|comment| self.document.comment(comments::words(comment)));
                self.document.comment(self.losses.omit(span.start, "the code in `%{ … %}`"));
            }
            Part::Rule(rule) => return self.rule(rule, next),
            Part::Epilogue(code) if code.trim().is_empty() => {}
            Part::Epilogue(_) => {
                self.document.blank();
                self.document.comment(self.losses.omit(span.start, "all that follows the second `%%`"));
            }
        }
        let remarks = self.comments.through_line(span.end, next);
        self.document.remark(remarks);
    }

    fn directive(&mut self, word: &str, span: Span) {
        self.losses.omit(span.start, &format!("`{word}`"));
        let whole = &self.text[span.start..span.end];
        let first_line = whole.lines().next().unwrap_or(word).split_whitespace().collect::<Vec<_>>().join(" ");
        self.document.comment(format!("not imported: {first_line}{}", if whole.contains('\n') { " …" } else { "" }));
    }

    fn token(&mut self, mention: &Mention) {
        let Some(Symbol::Token(id)) = self.grammar.symbol(mention) else { return };
        if let Some(name) = &self.grammar.tokens.all[id].name
            && self.declared.insert(id)
        {
            self.comments.before(mention.span.start).into_iter().for_each(|comment| self.document.comment(comment));
            self.declare_token(name, id);
        }
    }

    fn declare_token(&mut self, name: &str, id: TerminalId) {
        let token = &self.grammar.tokens.all[id];
        let declaration = self.document.declare(format!("token {name} = {};", quoted(&token.literal)));
        declaration.attributes.extend(token.label.iter().map(|label| format!("#[label({})]", quoted(label))));
    }

    fn level(&mut self, associativity: Associativity, members: &[Mention]) {
        members.iter().for_each(|member| self.token(member));
        // On one level with no associativity, yacc shifts.
        let keyword = match associativity {
            Associativity::Left => "left",
            Associativity::Right | Associativity::Undeclared => "right",
            Associativity::Nonassoc => "nonassoc",
        };
        let spell =
            |member: &Mention| Some(self.grammar.tokens.spelt_as(self.grammar.symbol(member)?.token()?, member));
        let members: Vec<String> = members.iter().filter_map(spell).collect();
        if !members.is_empty() {
            self.document.declare(format!("{keyword} {};", members.join(" ")));
        }
    }

    /// The declarations that stand for yacc's defaults.
    fn additions(&mut self) {
        self.document.blank();
        let spelt = |token: &TerminalId| self.grammar.tokens.spelt(*token);
        if !self.settlement.tightest.is_empty() {
            let tokens: Vec<String> = self.settlement.tightest.iter().map(spelt).collect();
            let level = self.document.declare(format!("right {};", tokens.join(" ")));
            level.remarks.push(format!("{BY_DEFAULT} a token that has no level"));
        }
        for token in &self.settlement.greedy {
            self.document.declare(format!("greedy {};", spelt(token))).remarks.push(BY_DEFAULT.to_owned());
        }
        self.document.blank();
    }

    fn rule(&mut self, rule: &Rule, next: usize) {
        let Some(Symbol::Rule(id)) = self.grammar.symbol(&rule.name) else { return };
        let visibility = if self.grammar.starts[1..].contains(&id) { "pub " } else { "" };
        let head = format!("{visibility}{}", self.grammar.rules[id].name);
        if let Some(ty) = rule.ty {
            let mark = self.losses.omit(rule.name.span.start, "the type of a rule");
            self.document.comment(format!("{mark}: {ty}"));
        }
        // Rules of one name that follow each other become one.
        let is_same = |entry: &Entry| matches!(entry, Entry::Declaration(last) if last.head == head);
        let mut declaration =
            match self.document.entries.last().is_some_and(is_same).then(|| self.document.entries.pop()) {
                Some(Some(Entry::Declaration(last))) => last,
                _ => Declaration { head, ..Declaration::default() },
            };
        let mut writer = AlternativeWriter::new(self.grammar, self.settlement, self.losses);
        for (at, alternative) in rule.alternatives.iter().enumerate() {
            let above = self.comments.before(alternative.span.start);
            let limit = rule.alternatives.get(at + 1).map_or(next, |following| following.span.start);
            let mut written = writer.write(alternative);
            written.above = above;
            written.remarks.splice(..0, self.comments.through_line(alternative.span.end, limit));
            declaration.alternatives.push(written);
        }
        self.document.add(declaration);
        self.document.entries.extend(writer.action_rules.into_iter().map(Entry::Declaration));
    }
}
