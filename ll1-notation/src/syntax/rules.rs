//! The declarations of rules, and the definitions of numbered actions.

use proc_macro2::{Delimiter, Ident, TokenStream};

use super::ast::{Action, Template};
use super::file_reader::{Body, FileReader, Marks, SetAside};
use super::heads::{Head, action_number};
use super::scope::Meaning;
use crate::cursor::{Cursor, Parsed, fault};
use crate::lean::Gather;
use crate::rust::{block, bound_names, distinct, flatten, value_type, variable};
use crate::written::{Variable, unraw};

impl Head<'_> {
    fn template(&self) -> Parsed<Template> {
        let mut parameters = Vec::new();
        for mut part in self.parameters.map(Cursor::split_list).unwrap_or_default() {
            parameters.push(part.name("the name of a parameter, as in `Comma<X>`")?.clone());
            part.finish("`,` or `>`: a rule's parameters stand for symbols, and have no bounds")?;
        }
        distinct(&parameters)?;
        let tokens = self.arguments.map(|group| flatten(group.stream())).unwrap_or_default();
        let mut arguments = Vec::new();
        for mut part in Cursor::new(&tokens, self.name.span()).split_list() {
            arguments.push(variable(&mut part)?);
            part.finish("`,` or `)`")?;
        }
        distinct(&arguments.iter().map(|argument| argument.name.clone()).into_vec())?;
        let ty = self.ty.map(|mut ty| value_type(&mut ty)).transpose()?;
        let name = self.name.clone();
        Ok(Template {
            name,
            public: None,
            label: None,
            inline: false,
            parameters,
            arguments,
            ty,
            alternatives: Vec::new(),
            damaged: false,
        })
    }
}

/// Adds a later declaration's head to the first's. It may leave out what the first has said.
fn merge(first: &mut Template, later: Template) -> Parsed<()> {
    let same =
        |a: &Variable, b: &Variable| a.name == b.name && a.ty == b.ty && a.mutable.is_some() == b.mutable.is_some();
    let same_arguments = first.arguments.len() == later.arguments.len()
        && first.arguments.iter().zip(&later.arguments).all(|(a, b)| same(a, b));
    let difference = if first.parameters != later.parameters {
        "other generic parameters"
    } else if !later.arguments.is_empty() && !same_arguments {
        "other arguments"
    } else if first.ty.is_some() && later.ty.is_some() && first.ty != later.ty {
        "another type"
    } else if first.label.is_some() && later.label.is_some() && first.label != later.label {
        "another label"
    } else {
        first.label = first.label.take().or(later.label);
        first.inline |= later.inline;
        first.ty = first.ty.take().or(later.ty);
        first.public = first.public.or(later.public);
        return Ok(());
    };
    let message = format!(
        "`{}` was declared before with {difference}\nrules with one name add up, so their heads must agree",
        later.name
    );
    Err(fault(later.name.span(), message))
}

impl FileReader<'_> {
    /// Declares a rule, and sets its body aside until all names are known.
    pub fn rule(&mut self, cursor: &mut Cursor, head: &Head, public: Cursor, marks: &Marks) -> Parsed<()> {
        let mut template = head.template()?;
        template.public = public.ident().map(Ident::span);
        (template.label, template.inline) = (marks.label.clone(), marks.inline);
        if public.rest.len() > 1 {
            let message = "a rule takes a plain `pub`: its methods are as visible as the struct";
            self.note(Err(fault(public.site(), message)));
        }
        let body = self.body(cursor, &template.parameters);
        let id = match self.scope.get(&unraw(head.name)) {
            Some(Meaning::Rule(id)) => match merge(&mut self.file.templates[id], template) {
                Ok(()) => id,
                Err(fault) => {
                    self.file.templates[id].damaged = true;
                    self.note(Err(fault));
                    return Ok(());
                }
            },
            _ if self.declare(head.name, Meaning::Rule(self.file.templates.next_id())) => {
                self.file.templates.push(template)
            }
            _ => return Ok(()),
        };
        self.offer_start(id);
        self.bodies.push(Body::Rule(id, SetAside::of(body), marks.lints.clone()));
        Ok(())
    }

    /// Reads `#k(a: A, n @ token) -> C { … }`.
    pub fn action(&mut self, cursor: &mut Cursor, lints: &TokenStream) -> Parsed<()> {
        let start = *cursor;
        let number = action_number(cursor)?;
        let site = cursor.since(start).site();
        let Some(group) = cursor.eat_group(Delimiter::Parenthesis) else {
            let message = format!(
                "expected the definition of an action, as in `#{number}(a: i64, b: i64) -> i64 {{ a + b }}`\n\
                 if `#{number}` belongs to the rule before it, put it before that rule's `;`"
            );
            return Err(fault(site, message));
        };
        let tokens = flatten(group.stream());
        let (mut pops, mut lookahead) = (Vec::new(), None);
        for whole in Cursor::new(&tokens, group.span_open()).split_list() {
            let (mut typed, mut read) = (whole, whole);
            let (popped, reader) = (typed.until(":"), read.until("@"));
            if !popped.is_empty() && typed.eat(":") {
                pops.push((popped.stream(), value_type(&mut typed)?));
                typed.finish("`,` or `)`")?;
            } else if reader.is_empty() || !read.eat("@") || read.is_empty() {
                let message = "expected `name: Type` to pop a value, or `name @ token` to read the next token";
                return Err(fault(whole.site(), message));
            } else if lookahead.replace((reader.stream(), SetAside::of(read))).is_some() {
                return Err(fault(whole.site(), "an action reads only one token, the one directly after it"));
            }
        }
        let result = if cursor.eat("->") { Some(value_type(cursor)?).filter(|ty| !ty.is_unit()) } else { None };
        let body = cursor.eat_group(Delimiter::Brace).ok_or_else(|| cursor.expected("the action's body, in braces"))?;
        let of_token = lookahead.as_ref().map(|(pattern, _)| bound_names(pattern)).unwrap_or_default();
        let own = pops.iter().flat_map(|(pattern, _)| bound_names(pattern)).chain(of_token.clone()).into_vec();
        let body = block(body, lints, &own);
        let reads_token = of_token.iter().any(|name| body.facts.used_parameters.contains(&unraw(name)));
        let action = Action { number, pops, lookahead: None, reads_token, result, body, site };
        self.bodies.push(Body::Action(Box::new(action), lookahead));
        Ok(())
    }
}
