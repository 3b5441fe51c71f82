//! Alternatives: cutting them apart, and the sequence of bindings, symbols and actions in each.

use proc_macro2::{Delimiter, Group, Ident, TokenStream};

use super::ast::{Alternative, File, Guard, Item, Symbol, Template, TemplateId};
use super::cursor::{Cursor, Fault, Parsed, apart, fault, flatten, unraw};
use super::habits;
use super::header::{Attribute, attributes};
use super::heads::{action_number, sees_action};
use super::outline::Body;
use super::patterns::{block, distinct, pattern};
use super::scope::{Meaning, Scope};
use crate::diagnostic::{Diagnostics, Severity, Site};
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::written::Pattern;

/// Reads the symbols of one declaration.
pub struct Reader<'r> {
    pub scope: &'r mut Scope,
    pub templates: &'r IndexVec<TemplateId, Template>,
    /// The generic parameters of the rule being read.
    pub parameters: &'r [Ident],
    pub faults: &'r mut Vec<Fault>,
    /// Whether a symbol of the alternative being read was left out.
    pub broken: bool,
    /// How many groups and generic arguments are open.
    pub depth: usize,
    lints: TokenStream,
    /// The bindings of the alternative being read that may be meant as a symbol and a colon.
    suspects: Vec<(Site, String)>,
}

impl Reader<'_> {
    /// Reads a body and adds it to `file`.
    pub fn read(body: Body, file: &mut File, scope: &mut Scope, faults: &mut Vec<Fault>, warnings: &mut Diagnostics) {
        let (templates, lints, suspects) = (&file.templates, TokenStream::new(), Vec::new());
        let mut reader = Reader { scope, templates, parameters: &[], faults, broken: false, depth: 0, lints, suspects };
        match body {
            Body::Rule(id, cursor, lints) => {
                (reader.parameters, reader.lints) = (&templates[id].parameters, lints);
                let typed = templates[id].ty.is_some();
                let read = split(cursor).into_iter().map(|part| reader.outermost(part, typed, warnings)).into_vec();
                read.into_iter().for_each(|alternative| add(&mut file.templates[id], alternative, faults));
            }
            Body::Level(fixity, cursor) => {
                file.levels.push((fixity, reader.terminals(cursor, fixity.is_some())));
                file.misread |= reader.broken;
            }
            Body::Reserved(cursor) => {
                file.reserved.extend(reader.terminals(cursor, false));
                file.misread |= reader.broken;
            }
            Body::Action(action, None) => file.actions.push(*action),
            Body::Action(mut action, Some((pattern, tokens))) => {
                let mut terminals = reader.terminals(Cursor::new(&tokens, action.site.last), false);
                if let Some(second) = terminals.get(1) {
                    reader.reject(fault(second.site, "expected `,` or `)`"));
                }
                action.lookahead = terminals.pop().map(|terminal| (pattern, terminal));
                file.damaged |= reader.broken;
                file.actions.extend((!reader.broken).then_some(*action));
            }
        }
    }

    /// Records a fault after which the reading can go on.
    pub fn reject(&mut self, fault: Fault) {
        self.faults.push(fault);
        self.broken = true;
    }

    /// Reads a list of terminals. In a level, it may also hold names of its own.
    fn terminals(&mut self, mut cursor: Cursor, in_level: bool) -> Vec<Item> {
        const EXPECTED: &str = "expected a token's name or a quoted terminal";
        let mut terminals = Vec::new();
        if cursor.is_empty() {
            self.reject(fault(cursor.previous, format!("{EXPECTED} after this")));
        }
        while !cursor.is_empty() {
            if cursor.eat(",") || (cursor.run("") == "|" && cursor.eat("|")) {
                let message = "the terminals here are separated by spaces: quote this if it is one of them";
                self.reject(fault(cursor.previous, message));
                return terminals;
            }
            if let Some(name) = cursor.ident().map(unraw)
                && in_level
                && self.scope.get(&name).is_none()
                && !self.scope.is_lost(&name)
            {
                terminals.push(Item { binding: None, symbol: Symbol::LevelName(name), site: cursor.take(1).site() });
                continue;
            }
            match self.symbol(&mut cursor, "") {
                Ok(Some(item @ Item { symbol: Symbol::Token(_) | Symbol::Literal(_), .. })) => terminals.push(item),
                Ok(Some(item)) => self.reject(fault(item.site, EXPECTED)),
                Ok(None) => self.broken = true,
                Err(fault) => {
                    self.reject(fault);
                    break;
                }
            }
        }
        terminals
    }

    /// Reads one of a rule's own alternatives.
    fn outermost(&mut self, cursor: Cursor, typed: bool, warnings: &mut Diagnostics) -> Option<Alternative> {
        let before = self.faults.len();
        self.broken = false;
        let alternative = self.alternative(cursor);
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
        if !suspects.is_empty() && !alternative.items.iter().any(|item| first_code(item).is_some()) {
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
        let body =
            split(Cursor::new(&tokens, group.span_open())).into_iter().map(|part| self.alternative(part)).into_vec();
        self.depth -= 1;
        body
    }

    fn alternative(&mut self, mut cursor: Cursor) -> Alternative {
        let (whole, found) = (cursor, attributes(&mut cursor));
        let site = if cursor.is_empty() { whole.site() } else { cursor.site() };
        let mut alternative = Alternative { items: Vec::new(), guards: Vec::new(), level: None, prefer: None, site };
        let marked = found.iter().try_for_each(|attribute| self.mark(&mut alternative, attribute));
        if let Err(fault) = marked.and_then(|()| self.sequence(cursor, &mut alternative)) {
            self.reject(fault);
        }
        let items = &alternative.items;
        let symbols =
            items.iter().filter(|item| !matches!(item.symbol, Symbol::Block(_) | Symbol::Numbered(_) | Symbol::Span));
        if let Some(error) = items.iter().find(|item| matches!(item.symbol, Symbol::Error))
            && (self.depth > 0 || symbols.count() + alternative.guards.len() > 1)
        {
            let message = "`$error` is an alternative of its own, with no other symbol and in no group\n\
                           write `Rule -> … | $error { … };`: recovery finds where to go on by itself";
            self.reject(fault(error.site, message));
        }
        alternative
    }

    /// Reads an attribute in front of an alternative.
    fn mark(&mut self, alternative: &mut Alternative, attribute: &Attribute) -> Parsed<()> {
        let repeated = match &*attribute.name {
            "doc" => false,
            "prefer" => {
                let rank = if attribute.is_bare() { Some(1) } else { attribute.number() };
                let rank = rank.ok_or_else(|| attribute.expected("`#[prefer]`, or a rank as in `#[prefer(2)]`"))?;
                alternative.prefer.replace((rank, attribute.tokens.site())).is_some()
            }
            "level" => {
                let arguments = attribute.arguments();
                let expected = || attribute.expected("one terminal or name, as in `#[level(\"*\")]`");
                if arguments.is_empty() {
                    return Err(expected());
                }
                let mut cited = self.terminals(Cursor::new(&arguments, attribute.group.span()), true);
                if cited.len() > 1 {
                    return Err(expected());
                }
                std::mem::replace(&mut alternative.level, cited.pop()).is_some()
            }
            _ => return Err(among_symbols(attribute)),
        };
        if repeated {
            return Err(fault(attribute.tokens.site(), format!("this is a second `#[{}]`", attribute.name)));
        }
        Ok(())
    }

    /// Reads the terminals of a `$not( … )`.
    fn guard(&mut self, cursor: &mut Cursor, before: usize) -> Parsed<Guard> {
        const SHAPE: &str = "`$not` takes single terminals with bars between them: `$not( \"{\" | id )`";
        let start = cursor.take(2).site();
        let group = cursor.eat_group(Delimiter::Parenthesis).ok_or_else(|| fault(start, SHAPE))?;
        let (tokens, mut terminals) = (flatten(group.stream()), Vec::new());
        for mut part in split(Cursor::new(&tokens, group.span_open())) {
            let site = part.site();
            if part.is_empty() {
                return Err(fault(site, SHAPE));
            }
            match self.symbol(&mut part, "")? {
                Some(
                    item @ Item {
                        symbol: Symbol::End | Symbol::Token(_) | Symbol::Literal(_) | Symbol::Parameter(_),
                        ..
                    },
                ) if part.is_empty() => terminals.push(item),
                None if self.broken => {}
                _ => return Err(fault(site, SHAPE)),
            }
        }
        Ok(Guard { before, terminals, site: start.to(group.span().into()) })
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
                    symbol: Symbol::Block(block(group, &self.lints)),
                    site: group.span().into(),
                });
            } else if sees_action(cursor) {
                let symbol = Symbol::Numbered(action_number(&mut cursor)?);
                items.push(Item { binding: None, symbol, site: cursor.since(start).site() });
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
            if binding.is_some() && matches!(item.symbol, Symbol::Error) {
                return Err(fault(item.site, "`$error` has no value to bind: `recover` returns the errors"));
            }
            alternative.items.push(Item { binding, ..item });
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
        alternative.items.push(Item {
            binding: None,
            symbol: Symbol::Literal(vec![open]),
            site: group.span_open().into(),
        });
        self.sequence(inside, alternative)?;
        alternative.items.push(Item {
            binding: None,
            symbol: Symbol::Literal(vec![close]),
            site: group.span_close().into(),
        });
        Ok(())
    }

    /// Reads `pattern:`, if that comes next.
    fn binding(&mut self, cursor: &mut Cursor) -> Parsed<Option<Pattern>> {
        let mut colon = *cursor;
        colon.eat_word("mut");
        let tuple = colon.eat_group(Delimiter::Parenthesis);
        let has_key = tuple.is_some() || colon.eat_ident().is_some();
        let mut value = colon;
        if !has_key || !value.eat_colon() {
            return Ok(None);
        }
        let (key, mut names) = (colon.since(*cursor), Vec::new());
        let read = pattern(key, &mut names);
        let names_symbol =
            names.iter().any(|name| self.scope.get(&unraw(name)).is_some() || self.parameters.contains(name));
        let has_comma = |group: &Group| group.stream().into_iter().any(|tree| tree.to_string() == ",");
        if tuple.is_some_and(|group| !has_comma(group) || (read.is_err() && apart(colon.previous, colon.here()))) {
            return Err(habits::needs_quotes(colon.take(1)));
        }
        if colon.sees(":=") && (names_symbol || apart(colon.previous, colon.here())) {
            return Err(habits::needs_quotes(colon.take(2)));
        }
        if key.ident().is_some_and(|word| word == "mut") && self.scope.get("mut").is_some() {
            let message = "this `mut` could be the symbol of that name, or part of the binding: rename the symbol";
            return Err(fault(key.here(), message));
        }
        if names_symbol && apart(colon.previous, colon.here()) {
            return Err(fault(colon.here(), habits::loose_colon(key, colon)));
        }
        if names_symbol && apart(value.previous, value.here()) {
            self.suspects.push((colon.here().into(), habits::loose_colon(key, colon)));
        }
        distinct(&names)?;
        let is_empty = value.ident().is_some_and(|name| self.scope.get(&unraw(name)) == Some(Meaning::Empty));
        if value.is_empty() || is_empty || sees_action(value) || value.group(Delimiter::Brace).is_some() {
            let message = "expected a symbol to bind after this colon\nfor the terminal, write `\":\"`";
            return Err(fault(colon.here(), message));
        }
        *cursor = value;
        read.map(Some)
    }
}

fn among_symbols(attribute: &Attribute) -> Fault {
    let message = match &*attribute.name {
        name @ ("level" | "prefer" | "cfg") => format!("`#[{name}]` is about a whole alternative: put it at the start"),
        _ => "only doc comments can stand among symbols: put a lint level before the rule".to_owned(),
    };
    fault(attribute.tokens.site(), message)
}

fn add(template: &mut Template, alternative: Option<Alternative>, faults: &mut Vec<Fault>) {
    let is_error =
        |alternative: &Alternative| alternative.items.iter().any(|item| matches!(item.symbol, Symbol::Error));
    match alternative {
        Some(second) if is_error(&second) && template.alternatives.iter().any(is_error) => {
            faults.push(fault(second.site, format!("`{}` already has an `$error` alternative", template.name)));
        }
        Some(alternative) => template.alternatives.push(alternative),
        None => template.damaged = true,
    }
}

/// Where an item first holds Rust code.
pub fn first_code(item: &Item) -> Option<Site> {
    let mut found = None;
    item.walk(&mut |item| match &item.symbol {
        Symbol::Block(_) => found = found.or(Some(item.site)),
        Symbol::Call { arguments, .. } if !arguments.is_empty() => found = found.or(Some(item.site)),
        _ => {}
    });
    found
}

fn is_last_block(mut cursor: Cursor) -> bool {
    cursor.eat_group(Delimiter::Brace).is_some() && (cursor.is_empty() || cursor.sees(","))
}

/// Cuts at each `|`, except where it looks like part of an operator or a separator, which needs quotes.
fn split(mut cursor: Cursor) -> Vec<Cursor> {
    let (mut parts, mut start, mut after_group) = (Vec::new(), cursor, false);
    while !cursor.is_empty() {
        let run = cursor.run("");
        let is_operator = run.contains("||") || matches!(&*run, "|=" | "|>" | "<|");
        let is_separator = after_group && matches!(&*run, "|*" | "|+");
        after_group = cursor.group(Delimiter::Parenthesis).is_some();
        for _ in 0..run.len().max(1) {
            let before = cursor.since(start);
            if cursor.take(1).sees("|") && !is_operator && !is_separator {
                parts.push(before);
                start = cursor;
            }
        }
    }
    parts.push(start);
    parts
}
