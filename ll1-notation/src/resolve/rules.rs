//! Resolves the alternatives of each rule, and of each instance of a generic rule as it is first used.

use super::{Resolver, generics};
use crate::index::Id;
use crate::lean::Gather;
use crate::syntax::{self, Form};
use crate::terminal_set::TerminalSet;
use crate::written::{Alternative, GroupKind, Guard, Item, ItemKind, RuleId, TerminalId, TokenValue};

impl<'a> Resolver<'a> {
    pub(super) fn rules(&mut self) {
        let file = self.file;
        let endless = generics::endless(file, self.diagnostics);
        for (id, template) in file.templates.entries().filter(|(_, template)| template.parameters.is_empty()) {
            self.instance(id, Vec::new(), template.name.span().into());
        }
        let mut done = 0;
        while done < self.instances.len() {
            let rule = RuleId::new(done);
            let (template, arguments) =
                (self.instances[rule].template, std::mem::take(&mut self.instances[rule].arguments));
            for written in &file.templates[template].alternatives {
                match if endless[template] { None } else { self.alternative(written, &arguments) } {
                    Some(mut alternative) => {
                        let has_block = matches!(written.items.last(), Some(syntax::Item { form: Form::Block(_), .. }));
                        if self.grammar.rules[rule].ty.is_some() && !has_block {
                            self.value_literal_argument(written, &mut alternative, &arguments);
                        }
                        self.grammar.rules[rule].alternatives.push(alternative);
                    }
                    None => self.grammar.rules[rule].damaged = true,
                }
            }
            done += 1;
        }
    }

    fn alternative(&mut self, written: &'a syntax::Alternative, arguments: &[Item]) -> Option<Alternative> {
        // Every item is resolved before any failure counts, so that each mistake is reported.
        let items = written.items.iter().map(|item| self.item(item, arguments)).into_vec();
        let guards = written.guards.iter().map(|guard| self.guard(guard, arguments)).into_vec();
        Some(Alternative {
            cited: written.level.as_ref().map(|item| self.cite(item)),
            items: items.into_iter().collect::<Option<_>>()?,
            guards: guards.into_iter().collect::<Option<_>>()?,
            level: None,
            prefer: written.prefer,
            site: written.site,
        })
    }

    fn guard(&mut self, written: &'a syntax::Guard, arguments: &[Item]) -> Option<Guard> {
        let mut terminals = TerminalSet::default();
        for item in &written.terminals {
            match (self.item(item, arguments)?.kind, &item.form) {
                (ItemKind::Terminal { id, .. }, _) => terminals.insert(id),
                (_, Form::Parameter(at)) => {
                    let message = "this argument is used in `$not`, so it must be a token or a quoted terminal";
                    self.diagnostics.error(arguments[*at].site, message);
                    return None;
                }
                _ => return None,
            }
        }
        Some(Guard { before: written.before, terminals, site: written.site })
    }

    fn item(&mut self, written: &'a syntax::Item, arguments: &[Item]) -> Option<Item> {
        let site = written.site;
        if !arguments.is_empty() {
            self.spend(if let Form::Parameter(at) = written.form { generics::size(&arguments[at]) } else { 1 }, site)?;
        }
        let kind = match &written.form {
            Form::End | Form::Literal(_) => ItemKind::Terminal { id: self.terminal(written)?, named: false },
            Form::Token(_) => ItemKind::Terminal { id: self.terminal(written)?, named: true },
            Form::Parameter(at) => arguments[*at].kind.clone(),
            Form::Call { template, generics, arguments: code } => {
                let generics = generics.iter().map(|item| self.item(item, arguments)).collect::<Option<_>>()?;
                ItemKind::Call { rule: self.instance(*template, generics, site)?, arguments: code.clone() }
            }
            Form::Group { body, kind, separator } => {
                let resolved = body.iter().map(|body| self.alternative(body, arguments)).into_vec();
                let mut resolved = resolved.into_iter().collect::<Option<Vec<_>>>()?;
                if written.binding.is_some() {
                    self.value_literal_arguments(body, &mut resolved, arguments);
                }
                let mut kind = *kind;
                if let (GroupKind::Repeated { separator: slot, .. }, Some(separator)) = (&mut kind, separator) {
                    *slot = Some(self.separator(separator, arguments)?);
                }
                ItemKind::Group(resolved, kind)
            }
            Form::Block(code) => ItemKind::Block(code.clone()),
            Form::Numbered(number) => ItemKind::Numbered(self.action(*number, site)?),
            Form::Span => ItemKind::Span,
            Form::Leading => ItemKind::Leading,
            Form::Error => ItemKind::Error,
            Form::LevelName(_) => return None,
        };
        Some(Item { binding: written.binding.clone(), kind, site })
    }

    fn separator(&mut self, written: &'a syntax::Item, arguments: &[Item]) -> Option<TerminalId> {
        match (self.item(written, arguments)?.kind, &written.form) {
            (ItemKind::Terminal { id, .. }, _) if id != TerminalId::EOF => return Some(id),
            (_, Form::Parameter(at)) => {
                let message = "this argument is used as a separator, so it must be a token or a quoted terminal";
                self.diagnostics.error(arguments[*at].site, message);
            }
            _ => {}
        }
        None
    }

    /// Makes a literal given as a generic argument the value of an alternative that has no other.
    fn value_literal_argument(&self, written: &syntax::Alternative, alternative: &mut Alternative, arguments: &[Item]) {
        if arguments.is_empty() || alternative.items.iter().any(|item| self.grammar.is_valued(item)) {
            return;
        }
        let mut candidates = written.items.iter().zip(&mut alternative.items).filter(|(written, _)| {
            let mut found = false;
            written.walk(&mut |item| {
                found |= matches!(item.form, Form::Parameter(at) if self.grammar.gives_text(&arguments[at]))
            });
            found && !matches!(written.form, Form::Call { .. })
        });
        let (Some((written, item)), None) = (candidates.next(), candidates.next()) else { return };
        match (&written.form, &mut item.kind) {
            (Form::Group { body, .. }, ItemKind::Group(resolved, _)) => {
                self.value_literal_arguments(body, resolved, arguments)
            }
            (_, ItemKind::Terminal { id, named }) if matches!(self.grammar.terminals[*id].value, TokenValue::Text) => {
                *named = true
            }
            // By name it would give another value or none, but as the only group it gives its text.
            (_, kind) => {
                let items = vec![Item { binding: None, kind: kind.clone(), site: item.site }];
                *kind = ItemKind::Group(vec![Alternative::new(items, item.site)], GroupKind::Once);
            }
        }
    }

    fn value_literal_arguments(&self, written: &[syntax::Alternative], body: &mut [Alternative], arguments: &[Item]) {
        for (written, alternative) in written.iter().zip(body) {
            self.value_literal_argument(written, alternative, arguments);
        }
    }
}
