//! Single symbols: names with their arguments, literals, bare punctuation and the `$` forms.

use proc_macro2::{Delimiter, Ident, TokenTree};

use super::ast::{Form, Item, TemplateId};
use super::body_reader::BodyReader;
use super::habits;
use super::scope::{Meaning, suggestion};
use crate::cursor::{Cursor, Parsed, fault, touch};
use crate::lean::Gather;
use crate::limits::{MAX_NESTING, too_deep};
use crate::rust::{self, matcher};
use crate::written::{Code, GroupKind, Matcher, unraw};

impl BodyReader<'_> {
    /// Reads a symbol, which gives nothing if it is `ε` or unknown. Bare punctuation ends before any of `stops`.
    pub fn symbol(&mut self, cursor: &mut Cursor, stops: &str) -> Parsed<Option<Item>> {
        let start = *cursor;
        let form = if let Some(name) = cursor.eat_ident() {
            self.named(name, cursor)?
        } else if cursor.eat("$") {
            Some(self.dollar_form(cursor, start)?)
        } else if cursor.punct(0).is_some() {
            Some(punctuation(cursor, stops)?)
        } else {
            Some(literal(cursor)?)
        };
        Ok(form.map(|form| Item { binding: None, form, site: cursor.since(start).site() }))
    }

    fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| unraw(parameter) == name)
    }

    fn named(&mut self, ident: &Ident, cursor: &mut Cursor) -> Parsed<Option<Form>> {
        let name = unraw(ident);
        if let Some(position) = self.parameter(&name) {
            return Ok(Some(Form::Parameter(position)));
        }
        Ok(match self.scope.get(&name) {
            Some(Meaning::End) => Some(Form::End),
            Some(Meaning::Empty) => {
                self.scope.met_epsilon = true;
                None
            }
            Some(Meaning::Token) => Some(Form::Token(name)),
            Some(Meaning::Skip) => {
                let message = format!(
                    "`{name}` is a skip, which no rule ever sees\n\
                     declare it with `token` to match it, or bind `$leading` to read the skipped text"
                );
                return Err(fault(ident.span(), message));
            }
            Some(Meaning::Rule(template)) => {
                let generics = self.generics(ident, template, cursor)?;
                Some(Form::Call { template, generics, arguments: self.arguments(ident, template, cursor)? })
            }
            None => {
                self.faults.extend(self.scope.unknown(ident, self.parameters));
                self.broken = true;
                // What touches the name may be the arguments of the rule that was meant.
                if touch(cursor.previous, cursor.here()) {
                    cursor.eat_angled();
                    cursor.eat_group(Delimiter::Parenthesis);
                }
                None
            }
        })
    }

    fn generics(&mut self, name: &Ident, template: TemplateId, cursor: &mut Cursor) -> Parsed<Vec<Item>> {
        let parameters = &self.templates[template].parameters;
        let (mut generics, mut given) = (Vec::new(), 0);
        if !parameters.is_empty() && cursor.eat("<") {
            if self.depth >= MAX_NESTING {
                return Err(fault(cursor.previous, too_deep()));
            }
            while !cursor.eat(">") {
                self.depth += 1;
                let argument = self.generic_argument(cursor);
                self.depth -= 1;
                generics.extend(argument?);
                given += 1;
                if !cursor.sees(">") && !cursor.eat(",") {
                    return Err(
                        cursor.expected("`,` or `>`\na generic argument is one symbol: put several in `$( … )`")
                    );
                }
            }
        }
        if given != parameters.len() {
            let declared = parameters.iter().map(Ident::to_string).into_vec().join(", ");
            let counts = counts(parameters.len(), "generic argument", given);
            return Err(fault(name.span(), format!("`{name}` {counts}: it is declared `{name}<{declared}>`")));
        }
        Ok(generics)
    }

    fn generic_argument(&mut self, cursor: &mut Cursor) -> Parsed<Option<Item>> {
        let (start, was_broken) = (*cursor, self.broken);
        let item = self.symbol(cursor, ">")?;
        if habits::is_suffix(Cursor::new(&cursor.rest[..cursor.rest.len().min(1)], cursor.previous)) {
            return Err(habits::suffix(cursor.since(start), cursor.take(1)));
        }
        let mut code = item.as_ref().and_then(Item::first_code);
        match &item {
            None if was_broken || self.broken => {}
            None | Some(Item { form: Form::Error | Form::Leading, .. }) => {
                return Err(start.expected("a symbol that matches input"));
            }
            Some(item) => item.walk(&mut |item| code = code.or(item.binding.as_ref().map(|_| item.site))),
        }
        let message = "a generic argument cannot hold bindings, blocks or rule arguments\n\
                       they would run inside the generic rule: give them a rule of their own, and pass that";
        code.map_or(Ok(item), |site| Err(fault(site, message)))
    }

    fn arguments(&mut self, name: &Ident, template: TemplateId, cursor: &mut Cursor) -> Parsed<Vec<Code>> {
        let declared = &self.templates[template].arguments;
        if declared.is_empty() {
            return Ok(Vec::new());
        }

        let given = cursor.eat_group(Delimiter::Parenthesis).map(rust::arguments).unwrap_or_default();
        if let Some(empty) = given.iter().find(|argument| argument.tokens.is_empty()) {
            return Err(fault(empty.site, "expected an expression for each argument"));
        }
        if given.len() != declared.len() {
            let names = declared.iter().map(|argument| argument.name.to_string()).into_vec().join(", ");
            let counts = counts(declared.len(), "argument", given.len());
            return Err(fault(name.span(), format!("`{name}` {counts}: it is declared `{name}({names})`")));
        }
        Ok(given)
    }

    /// Reads what follows the `$` at `start`.
    fn dollar_form(&mut self, cursor: &mut Cursor, mut start: Cursor) -> Parsed<Form> {
        if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            let body = self.body(group);
            let (kind, separator) = self.repetition(cursor)?;
            return Ok(Form::Group { body, kind, separator });
        }
        let Some(word) = cursor.eat_ident() else { return Err(habits::needs_quotes(start.take(1))) };
        let kind = match &*word.to_string() {
            "span" => return Ok(Form::Span),
            "leading" => return Ok(Form::Leading),
            "error" => return Ok(Form::Error),
            "not" => {
                let message = "`$not( … )` has no value and is no symbol: it stands by itself in an alternative";
                return Err(fault(start.take(2).site(), message));
            }
            "spanned" => GroupKind::Spanned,
            "text" => GroupKind::Text,
            other => {
                let help = suggestion(
                    &format!("${other}"),
                    &mut ["$span", "$spanned", "$text", "$error", "$not", "$leading"].into_iter(),
                );
                return Err(match help {
                    Some(help) => fault(start.take(2).site(), format!("there is no `${other}`{help}")),
                    None => habits::needs_quotes(start.take(1)),
                });
            }
        };
        let group = cursor.eat_group(Delimiter::Parenthesis);
        let group = group.ok_or_else(|| fault(word.span(), format!("expected symbols in brackets: `${word}( … )`")))?;
        Ok(Form::Group { body: self.body(group), kind, separator: None })
    }

    /// Reads the operator after a group, with its separator.
    fn repetition(&mut self, cursor: &mut Cursor) -> Parsed<(GroupKind, Option<Box<Item>>)> {
        let mut separator = None;
        if !matches!(cursor.punct(0), Some('*' | '+' | '?')) {
            let is_terminal = |name: &Ident| {
                self.parameter(&unraw(name)).is_some() || self.scope.get(&unraw(name)) == Some(Meaning::Token)
            };
            let length = match cursor.rest.first() {
                Some(TokenTree::Ident(name)) if is_terminal(name) => 1,
                Some(TokenTree::Literal(_)) => 1,
                Some(TokenTree::Punct(_)) => cursor.run("*+").len(),
                _ => 0,
            };
            if length == 0 || !matches!(cursor.punct(length), Some('*' | '+')) {
                return Ok((GroupKind::Once, None));
            }
            separator = self.symbol(&mut cursor.take(length), "")?.map(Box::new);
        }
        if cursor.run("")[1..].starts_with(['*', '+', '?', '=']) {
            return Err(habits::doubled_operator(cursor.take(2)));
        }
        let kind = match cursor.take(1).punct(0) {
            Some('?') => GroupKind::Optional,
            operator => GroupKind::Repeated { at_least_once: operator == Some('+'), separator: None },
        };
        Ok((kind, separator))
    }
}

fn counts(wanted: usize, noun: &str, given: usize) -> String {
    let given = match given {
        0 => "none is".to_owned(),
        1 => "1 is".to_owned(),
        _ => format!("{given} are"),
    };
    format!("takes {wanted} {noun}{}, but {given} given", if wanted == 1 { "" } else { "s" })
}

fn literal(cursor: &mut Cursor) -> Parsed<Form> {
    match matcher(cursor)? {
        Some(Matcher::Literal(text)) if text.is_empty() => {
            Err(fault(cursor.previous, "a terminal cannot be empty: for an empty alternative write `ε`, or nothing"))
        }
        Some(Matcher::Literal(text)) => Ok(Form::Literal(text)),
        Some(Matcher::Regex(_)) => {
            let message = "a raw string is a regex, which needs a name\n\
                           declare `token name = r\"…\";` and use `name` here\n\
                           for literal text, write a plain string";
            Err(fault(cursor.previous, message))
        }
        None => Err(cursor.expected("a name or a quoted terminal")),
    }
}

/// Reads bare punctuation. Characters with no space between them are one terminal, but a comma stands alone.
fn punctuation(cursor: &mut Cursor, stops: &str) -> Parsed<Form> {
    if cursor.sees("'") {
        return Err(fault(cursor.take(2).site(), "a terminal of several characters takes double quotes"));
    }
    let alone = matches!(cursor.punct(0), Some(',' | ';' | '#'));
    let start = *cursor;
    let tokens = cursor.take(if alone { 1 } else { cursor.run(&format!(",;#${stops}")).len() });
    let text = tokens.run("");
    if text.contains(['|', ';', ':', '#']) || text.contains("->") {
        let is_separator = matches!(&*text, "|*" | "|+");
        return Err(habits::needs_quotes(if is_separator { { start }.take(1) } else { tokens }));
    }
    if let [.., before, last] = text.as_bytes()
        && before != last
        && habits::is_suffix(start.after(text.len() - 1))
    {
        let mut operator = tokens;
        return Err(habits::suffix(operator.take(text.len() - 1), operator));
    }
    Ok(Form::Literal(text.into_bytes()))
}
