//! Numbered actions, entry rules and `reserved`.

use std::collections::HashSet;

use super::Resolver;
use crate::diagnostic::Site;
use crate::lean::Gather;
use crate::syntax::Template;
use crate::written::{Entry, NumberedAction, NumberedId, unraw};

impl Resolver<'_> {
    pub(super) fn actions(&mut self) {
        for action in &self.file.actions {
            let (number, site) = (action.number, action.site);
            if self.numbers.contains_key(&number) {
                self.diagnostics.error(site, format!("`#{number}` is defined twice: give this one another number"));
                // Its uses may mean either.
                self.numbers.insert(number, None);
                continue;
            }
            let lookahead =
                action.lookahead.as_ref().map(|(pattern, item)| Some((pattern.clone(), self.terminal(item)?)));
            let id = (!matches!(lookahead, Some(None))).then(|| {
                let (pops, result, body) = (action.pops.clone(), action.result.clone(), action.body.clone());
                self.grammar.numbered.push(NumberedAction {
                    number,
                    pops,
                    lookahead: lookahead.flatten(),
                    reads_token: action.reads_token,
                    result,
                    body,
                    site,
                })
            });
            self.numbers.insert(number, id);
        }
    }

    /// The action that `#number` uses.
    pub(super) fn action(&mut self, number: u32, site: Site) -> Option<NumberedId> {
        *self.numbers.entry(number).or_insert_with(|| {
            if !self.file.damaged {
                let message = format!("`#{number}` is not defined: add `#{number}(…) -> Type {{ … }}` to the grammar");
                self.diagnostics.error(site, message);
            }
            None
        })
    }

    pub(super) fn entries(&mut self) {
        let mut suffixes: HashSet<_> = self.file.external.iter().map(|_| "_tokens".to_owned()).collect();
        let (start, templates) = (self.file.start, &self.file.templates);
        for id in start.into_iter().chain(templates.ids().filter(|&id| Some(id) != start)) {
            let (template, name) = (&templates[id], &templates[id].name);
            if let Some(obstacle) = obstacle(template) {
                if Some(id) == start && !self.file.damaged {
                    let help = format!("put a rule that uses `{name}` before it");
                    self.diagnostics
                        .error(name.span(), format!("the first rule is the start, so it cannot {obstacle}\n{help}"));
                } else if let Some(public) = template.public {
                    self.diagnostics
                        .error(public, format!("a `pub` rule is a way into the grammar, so it cannot {obstacle}"));
                }
                continue;
            }
            let rule = self.by_name[&unraw(name)];
            if self.grammar.entries.is_empty() {
                self.grammar.entries.push(Entry { rule, suffix: String::new() });
            }
            if template.public.is_some() {
                let suffix = format!("_{}", snake_case(&unraw(name)));
                if suffixes.insert(suffix.clone()) {
                    self.grammar.entries.push(Entry { rule, suffix });
                } else {
                    let message =
                        format!("there is already a method `parse{suffix}`: give this `pub` rule another name");
                    self.diagnostics.error(name.span(), message);
                }
            }
        }
        if self.grammar.entries.is_empty() {
            (self.grammar.rules, self.instances) = Default::default();
        }
    }

    /// A reserved literal is a terminal even if no rule uses it, so that it is never a name.
    pub(super) fn reserved(&mut self) {
        for item in &self.file.reserved {
            if self.file.external.is_some() {
                self.diagnostics.error(item.site, "a grammar with `extern` tokens has no lexer, so nothing to reserve");
                return;
            }
            let id = self.known_terminal(&item.form).or_else(|| self.terminal(item));
            self.grammar.reserved.extend(id.map(|id| (id, item.site)));
        }
    }
}

/// What keeps a rule from being an entry.
fn obstacle(template: &Template) -> Option<&'static str> {
    if template.parameters.is_empty() {
        template.arguments.first().map(|_| "take arguments")
    } else {
        Some("be generic")
    }
}

/// `TypeName` as `type_name`, and `HTMLPage` as `html_page`.
fn snake_case(name: &str) -> String {
    let letters = name.chars().into_vec();
    let mut snake = String::new();
    for (at, letter) in letters.iter().enumerate() {
        let ends_word =
            |before: char| !before.is_uppercase() || letters.get(at + 1).is_some_and(|next| next.is_lowercase());
        if letter.is_uppercase() && at > 0 && letters[at - 1] != '_' && ends_word(letters[at - 1]) {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake.trim_start_matches('_').to_owned()
}
