//! Alternatives: the sequence of symbols and actions in each.

use proc_macro2::{Delimiter, Group};

use super::ast::{Alternative, Form, Item};
use super::attributes::{Attribute, attributes};
use super::body_reader::{BodyReader, split};
use super::conditions::configure;
use super::habits;
use super::heads::{action_number, sees_action};
use super::settling::among_symbols;
use crate::cursor::{Cursor, Parsed, fault};
use crate::diagnostic::{Diagnostics, Severity};
use crate::lean::Gather;
use crate::rust::{block, flatten};
use crate::written::GroupKind;

/// The attributes in force on an alternative, and its tokens after them.
type Enabled<'t> = (Vec<Attribute>, Cursor<'t>);

impl BodyReader<'_> {
    /// Cuts a rule or group into alternatives, and leaves out those that `#[cfg]` disables.
    pub fn enabled<'t>(&mut self, cursor: Cursor<'t>) -> Vec<Enabled<'t>> {
        let enabled =
            |mut part: Cursor<'t>| Some((configure(attributes(&mut part), self.environment, self.faults)?, part));
        split(cursor).into_iter().filter_map(enabled).into_vec()
    }

    /// Reads one of a rule's own alternatives.
    pub fn outermost(
        &mut self,
        (attributes, cursor): Enabled,
        typed: bool,
        warnings: &mut Diagnostics,
    ) -> Option<Alternative> {
        let before = self.faults.len();
        self.broken = false;
        let alternative = self.alternative((attributes, cursor));
        // What other tools take for an action after `=>` is rarely a run of symbols.
        let ends_in_block = cursor.after(cursor.rest.len().saturating_sub(1)).group(Delimiter::Brace).is_some();
        if self.broken && typed && !ends_in_block {
            let mut positions = (0..cursor.rest.len()).map(|at| cursor.after(at));
            if let Some(mut arrow) = positions.find(|position| position.sees("=>")) {
                self.faults.truncate(before);
                self.faults.push(habits::arrow_before_action(arrow.take(2)));
            }
        }
        let suspects = std::mem::take(&mut self.suspects);
        if !suspects.is_empty() && !alternative.items.iter().any(|item| item.first_code().is_some()) {
            for (site, message) in suspects {
                warnings.report(Severity::Suspicious, site, message);
            }
        }
        (!self.broken).then_some(alternative)
    }

    /// Reads the alternatives of a group.
    pub fn body(&mut self, group: &Group) -> Vec<Alternative> {
        let tokens = flatten(group.stream());
        self.depth += 1;
        let enabled = self.enabled(Cursor::new(&tokens, group.span_open()));
        let body = enabled.into_iter().map(|part| self.alternative(part)).into_vec();
        self.depth -= 1;
        body
    }

    fn alternative(&mut self, (attributes, cursor): Enabled) -> Alternative {
        let site = cursor.site();
        let mut alternative = Alternative { items: Vec::new(), guards: Vec::new(), level: None, prefer: None, site };
        let marked = attributes.iter().try_for_each(|attribute| self.mark(&mut alternative, attribute));
        if let Err(fault) = marked.and_then(|()| self.sequence(cursor, &mut alternative)) {
            self.reject(fault);
        }
        let items = &alternative.items;
        let symbols = items.iter().filter(|item| matches_input(item));
        if let Some(error) = items.iter().find(|item| matches!(item.form, Form::Error))
            && (self.depth > 0 || symbols.count() + alternative.guards.len() > 1)
        {
            let message = "`$error` is an alternative of its own, with no other symbol and in no group\n\
                           write `Rule -> … | $error { … };`: recovery finds where to go on by itself";
            self.reject(fault(error.site, message));
        }
        alternative
    }

    fn sequence(&mut self, mut cursor: Cursor, alternative: &mut Alternative) -> Parsed<()> {
        loop {
            if let Some(attribute) = attributes(&mut cursor).iter().find(|attribute| attribute.name != "doc") {
                return Err(among_symbols(attribute));
            }
            let (start, items) = (cursor, &mut alternative.items);
            if cursor.is_empty() {
                return Ok(());
            } else if let Some(group) = cursor.eat_group(Delimiter::Brace) {
                items.push(Item {
                    binding: None,
                    form: Form::Block(block(group, &self.lints, &[])),
                    site: group.span().into(),
                });
            } else if sees_action(cursor) {
                let form = Form::Numbered(action_number(&mut cursor)?);
                items.push(Item { binding: None, form, site: cursor.since(start).site() });
            } else if cursor.sees("=>") && is_last_block(cursor.after(2)) {
                return Err(habits::arrow_before_action(cursor.take(2)));
            } else if cursor.sees("$") && cursor.after(1).ident().is_some_and(|word| word == "not") {
                alternative.guards.push(self.guard(&mut cursor, items.len())?);
            } else {
                self.bound_symbol(&mut cursor, alternative)?;
            }
        }
    }

    fn bound_symbol(&mut self, cursor: &mut Cursor, alternative: &mut Alternative) -> Parsed<()> {
        let binding = self.binding(cursor)?;
        let start = *cursor;
        if let Some(group) = cursor.group(Delimiter::Parenthesis).or(cursor.group(Delimiter::Bracket)) {
            if binding.is_some() {
                let message = "bare brackets are terminals, and have no value to bind\n\
                               bind a symbol inside them, `( x:Symbol )`, or a group: `x:$( … )`";
                return Err(fault(group.span(), message));
            }
            self.brackets(start, group, alternative)?;
            cursor.take(1);
        } else if let Some(item) = self.symbol(cursor, "")? {
            if binding.is_some() && matches!(item.form, Form::Error) {
                return Err(fault(item.site, "`$error` has no value to bind: `recover` returns the errors"));
            }
            match &item.form {
                Form::Group { body, kind, .. } if body.is_empty() => disabled_group(&item, *kind, binding.is_some())?,
                Form::Leading if !alternative.items.iter().any(matches_input) => {
                    let message = "`$leading` is the skipped text in front of the symbols to its left, and there is none\n\
                                   put it after the first symbol: `\"fn\" docs:$leading …`";
                    return Err(fault(item.site, message));
                }
                _ => alternative.items.push(Item { binding, ..item }),
            }
        }
        if cursor.run(",;#$").len() == 1 && habits::is_suffix(*cursor) {
            let symbol = cursor.since(start);
            self.reject(habits::suffix(symbol, cursor.take(1)));
        }
        Ok(())
    }

    fn brackets(&mut self, at: Cursor, group: &Group, alternative: &mut Alternative) -> Parsed<()> {
        let tokens = flatten(group.stream());
        let inside = Cursor::new(&tokens, group.span_open());
        if let Some(&second) = split(inside).get(1) {
            return Err(habits::bar_in_brackets(at, second));
        }
        let [open, close] = if group.delimiter() == Delimiter::Bracket { *b"[]" } else { *b"()" };
        alternative.items.push(Item { binding: None, form: Form::Literal(vec![open]), site: group.span_open().into() });
        self.sequence(inside, alternative)?;
        alternative.items.push(Item {
            binding: None,
            form: Form::Literal(vec![close]),
            site: group.span_close().into(),
        });
        Ok(())
    }
}

fn matches_input(item: &Item) -> bool {
    !matches!(item.form, Form::Block(_) | Form::Numbered(_) | Form::Span | Form::Leading)
}

/// A group whose alternatives are all disabled can be left out if it may match nothing and its value is not used.
fn disabled_group(group: &Item, kind: GroupKind, is_bound: bool) -> Parsed<()> {
    if !is_bound && matches!(kind, GroupKind::Optional | GroupKind::Repeated { at_least_once: false, .. }) {
        return Ok(());
    }
    let message = "`#[cfg]` disables every alternative of this group\nput it on the alternative around the group";
    Err(fault(group.site, message))
}

fn is_last_block(mut cursor: Cursor) -> bool {
    cursor.eat_group(Delimiter::Brace).is_some() && (cursor.is_empty() || cursor.sees(","))
}
