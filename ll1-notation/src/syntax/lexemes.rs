//! The declarations of terminals: `token`, `skip`, `mode` and `extern`.

use proc_macro2::{Delimiter, Ident, TokenStream};
use quote::quote;

use super::ast::{Extern, ExternToken, Lexeme, Switch};
use super::file_reader::{FileReader, Marks};
use super::heads::head;
use super::scope::Meaning;
use crate::cursor::{Cursor, Fault, Parsed, fault};
use crate::lean::Gather;
use crate::rust::{self, block, bound_names, bracket_fragments, flatten, guarded_pattern, matcher, value_type};
use crate::written::{Fragment, Matcher, TokenValue, unraw};

impl FileReader<'_> {
    /// Reads what follows `token` or, if it is not `named`, `skip`.
    pub fn lexeme(&mut self, cursor: &mut Cursor, named: bool, mode: Option<&Ident>, marks: &Marks) -> Parsed<()> {
        let (mut name, mut value) = (None, TokenValue::Text);
        if named {
            name = Some(cursor.name("the name of the token, as in `token id = r\"[a-z]+\";`")?.clone());
            if cursor.eat_colon() {
                value = TokenValue::Parsed(value_type(cursor)?);
            }
            if !cursor.eat("=") {
                return Err(cursor.expected("`=`, as in `token id = r\"[a-z]+\";`"));
            }
        } else if cursor.ident().is_some() && cursor.after(1).sees("=") {
            name = cursor.take(2).ident().cloned();
        }
        let Some(matcher) = matcher(cursor)? else {
            return Err(cursor.expected("a regex, as in `r\"[a-z]+\"`, or literal text, as in `\"+\"`"));
        };
        let site = cursor.previous.into();
        let mut lexeme = Lexeme {
            is_skip: !named,
            label: marks.label.clone(),
            name,
            mode: mode.cloned(),
            value,
            matcher,
            scanner: None,
            switch: None,
            site,
        };
        while clause(cursor, &mut lexeme, &marks.lints)? {}
        if cursor.sees("|") {
            return Err(fault(
                cursor.here(),
                "a token has one pattern: put the choice in a regex, as in `r\"yes|no\"`",
            ));
        }
        self.end_declaration(cursor)?;
        if lexeme
            .name
            .as_ref()
            .is_none_or(|name| self.declare(name, if named { Meaning::Token } else { Meaning::Skip }))
        {
            self.file.lexemes.push(lexeme);
        }
        Ok(())
    }

    /// Reads what follows `fragment`.
    pub fn fragment(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        const SHAPE: &str = "as in `fragment digit = r\"[0-9]\";`";
        let ident = cursor.name(&format!("the name of the fragment, {SHAPE}"))?;
        if !cursor.eat("=") {
            return Err(cursor.expected(&format!("`=`, {SHAPE}")));
        }
        let start = *cursor;
        let Some(Matcher::Regex(regex)) = matcher(cursor)? else {
            return Err(start.expected(&format!("a regex, {SHAPE}")));
        };
        let name = unraw(ident);
        if self.file.fragments.iter().any(|fragment| fragment.name == name) {
            return Err(fault(ident.span(), format!("the fragment `{name}` is declared twice")));
        }
        self.file.fragments.push(Fragment { name, regex, site: start.here().into() });
        self.end_declaration(cursor)
    }

    /// Reads what follows `mode`.
    pub fn mode(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor.name("the name of the mode, as in `mode text { … }`")?;
        let group =
            cursor.eat_group(Delimiter::Brace).ok_or_else(|| cursor.expected("the mode's tokens, in braces"))?;
        self.file.modes.push(name.clone());
        let tokens = flatten(group.stream());
        let mut inner = Cursor::new(&tokens, group.span_open());
        while !inner.is_empty() {
            let start = inner;
            let Some(in_force) = self.attributes(&mut inner) else {
                self.skip_disabled(&mut inner);
                continue;
            };
            let named = inner.eat_word("token").is_some();
            let marks = self.marks(&in_force, named);
            let outcome = match named || inner.eat_word("skip").is_some() {
                true => self.lexeme(&mut inner, named, Some(name), &marks),
                false => Err(inner.expected("`token` or `skip`: a mode holds nothing else")),
            };
            self.close(start, &mut inner, marks.lints, outcome);
        }
        Ok(())
    }

    /// Reads what follows `extern`.
    pub fn external(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        self.only_once("extern", cursor.previous)?;
        let mut external = Extern { ty: value_type(cursor)?, tokens: Vec::new() };
        let group = cursor.eat_group(Delimiter::Brace);
        let group = group.ok_or_else(|| cursor.expected("the tokens in braces, as in `{ \"+\" = Tok::Plus }`"))?;
        let tokens = flatten(bracket_fragments(group.stream()));
        let mut inner = Cursor::new(&tokens, group.span_open());
        while !inner.is_empty() {
            let start = inner;
            let Some(in_force) = self.attributes(&mut inner) else {
                if extern_token(&mut inner).is_err() {
                    inner.until(",");
                }
                inner.eat(",");
                continue;
            };
            let Marks { lints, label, .. } = self.marks(&in_force, true);
            match extern_token(&mut inner) {
                Ok(token) if token.name.as_ref().is_some_and(|name| !self.declare(name, Meaning::Token)) => {}
                Ok(token) => external.tokens.push(ExternToken { label, ..token }),
                Err(fault) => {
                    inner.until(",");
                    self.lose(inner.since(start), fault);
                }
            }
            self.scope_lints(inner.since(start), lints);
            inner.eat(",");
        }
        self.file.external = Some(external);
        Ok(())
    }
}

/// Reads one of the clauses after a lexeme's pattern, if one comes next.
fn clause(cursor: &mut Cursor, lexeme: &mut Lexeme, lints: &TokenStream) -> Parsed<bool> {
    let start = *cursor;
    let repeated = if head(&mut { start }).is_some() {
        return Ok(false);
    } else if cursor.eat_word("then").is_some() {
        let path = rust::path(cursor).ok_or_else(|| cursor.expected("the name of a function after `then`"))?;
        lexeme.scanner.replace(path).is_some()
    } else if cursor.eat_word("push").is_some() {
        let mode = cursor.name("the name of a mode after `push`")?.clone();
        let popped = lexeme.switch.take_if(|switch| matches!(switch, Switch::Pop)).is_some();
        lexeme.switch.replace(if popped { Switch::PopPush(mode) } else { Switch::Push(mode) }).is_some()
    } else if cursor.eat_word("pop").is_some() {
        lexeme.switch.replace(Switch::Pop).is_some()
    } else if cursor.eat("=>") {
        lexeme.value = conversion(cursor, lexeme, lints)?;
        false
    } else {
        return Ok(false);
    };
    match repeated {
        true => Err(fault(start.here(), "a token takes at most one `then`, and one `push`, `pop` or `pop push`")),
        false => Ok(true),
    }
}

/// Reads `|text| { … }`.
fn conversion(cursor: &mut Cursor, lexeme: &Lexeme, lints: &TokenStream) -> Parsed<TokenValue> {
    const SHAPE: &str = "a conversion with its body in braces: `=> |text| { … }`";
    let ty = match (&lexeme.name, &lexeme.value) {
        (_, TokenValue::Parsed(ty)) => ty.clone(),
        _ if lexeme.is_skip => return Err(fault(cursor.previous, "skipped text has no value to convert")),
        (Some(name), TokenValue::Text) => {
            return Err(fault(
                name.span(),
                format!("a token with a conversion needs a type: `token {name}: Type = …`"),
            ));
        }
        _ => return Err(fault(cursor.previous, "a token takes at most one conversion")),
    };
    if !cursor.eat("|") {
        return Err(cursor.expected(SHAPE));
    }
    let mut ahead = *cursor;
    let text = ahead.until("|").until(":");
    if !ahead.eat("|") {
        return Err(cursor.expected(SHAPE));
    }
    *cursor = ahead;
    let body = cursor.eat_group(Delimiter::Brace).ok_or_else(|| cursor.expected(SHAPE))?;
    let text = if text.is_empty() { quote!(_) } else { text.stream() };
    Ok(TokenValue::Converted { ty, body: block(body, lints, &bound_names(&text)), text })
}

fn extern_token(cursor: &mut Cursor) -> Parsed<ExternToken> {
    const SHAPE: &str = "`\"+\" = Tok::Plus` or `num: i64 = Tok::Num(value)`";
    let site = cursor.here();
    let (name, literal) = match matcher(cursor)? {
        Some(Matcher::Literal(text)) => (None, Some(text)),
        Some(Matcher::Regex(_)) => return Err(fault(site, format!("expected {SHAPE}"))),
        None => (Some(cursor.name(SHAPE)?.clone()), None),
    };
    let ty = if name.is_some() && cursor.eat_colon() { Some(value_type(cursor)?) } else { None };
    if cursor.sees("=>") || !cursor.eat("=") || cursor.is_empty() || cursor.sees(",") {
        return Err(cursor.expected(&format!("`=` and a pattern, as in {SHAPE}")));
    }
    let written = *cursor;
    let pattern = guarded_pattern(cursor).filter(|_| !cursor.sees(";")).ok_or_else(|| no_pattern(written))?;
    let mut named = pattern.variables.iter().filter(|(name, _)| !unraw(name).starts_with('_')).into_vec();
    let mut seen = std::collections::HashSet::new();
    named.retain(|(name, _)| seen.insert(name));
    let untested = named.iter().copied().filter(|(_, is_tested)| !is_tested).into_vec();
    let value = match (ty, &named[..], &untested[..]) {
        (None, ..) => TokenValue::None,
        (Some(ty), [(variable, _)], _) | (Some(ty), _, [(variable, _)]) => {
            TokenValue::Payload { ty, variable: variable.clone() }
        }
        (Some(_), ..) => {
            let message = "the pattern of a token with a type binds one variable, its value: `Tok::Num(value)`";
            return Err(fault(cursor.since(written).site(), message));
        }
    };
    let tested = named.iter().filter(|(_, is_tested)| *is_tested).map(|(name, _)| name.clone()).into_vec();
    Ok(ExternToken {
        label: None,
        name,
        literal,
        value,
        pattern: pattern.pattern,
        guard: pattern.guard,
        tested,
        site: site.into(),
    })
}

/// The fault for an entry of `extern` whose pattern cannot be read.
fn no_pattern(start: Cursor) -> Fault {
    let mut cursor = start;
    while !cursor.is_empty() && !cursor.sees(",") {
        if cursor.sees(";") || cursor.run("") == "=" {
            return fault(cursor.here(), "the entries of `extern` are separated by `,`");
        }
        cursor.take(cursor.run(",").len().max(1));
    }
    fault(cursor.since(start).site(), "expected a pattern, and perhaps `if` and a condition")
}
