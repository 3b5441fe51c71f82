//! Attributes, and the declarations that make up the [`Header`]: `struct`, `param` and `error`.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

use super::cursor::{Cursor, Fault, Parsed, fault, flatten};
use super::literal::matcher;
use super::outline::Outline;
use super::patterns::{distinct, rust_name, variable};
use super::types::{MAX_TYPE_TOKENS, angled, plain_type, skip_path, split_list, until};
use crate::lean::Gather;
use crate::written::{Generics, Header, Matcher};

/// One `#[name …]`.
pub struct Attribute<'a> {
    pub name: String,
    pub group: &'a Group,
    pub tokens: Cursor<'a>,
}

/// Moves over the attributes that come next.
pub fn attributes<'a>(cursor: &mut Cursor<'a>) -> Vec<Attribute<'a>> {
    let mut found = Vec::new();
    while cursor.sees("#") {
        let Some(group) = cursor.after(1).group(Delimiter::Bracket) else { break };
        let name = flatten(group.stream()).first().map(TokenTree::to_string).unwrap_or_default();
        found.push(Attribute { name, group, tokens: cursor.take(2) });
    }
    found
}

/// Moves over `pub` or `pub(…)`, and returns it.
pub fn visibility<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
    let start = *cursor;
    if cursor.eat_word("pub").is_some() {
        cursor.eat_group(Delimiter::Parenthesis);
    }
    cursor.since(start)
}

impl Attribute<'_> {
    /// What stands in the brackets of `#[name(…)]`.
    pub fn arguments(&self) -> Vec<TokenTree> {
        match &flatten(self.group.stream())[..] {
            [_, TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => flatten(group.stream()),
            _ => Vec::new(),
        }
    }

    /// Whether it is a name alone.
    pub fn is_bare(&self) -> bool {
        flatten(self.group.stream()).len() == 1
    }

    /// Its argument, if that is a whole number.
    pub fn number(&self) -> Option<u32> {
        let [TokenTree::Literal(number)] = &self.arguments()[..] else { return None };
        number.to_string().replace('_', "").parse().ok()
    }

    /// Its argument, if that is a string.
    pub fn text(&self) -> Option<String> {
        let arguments = self.arguments();
        match matcher(&mut Cursor::new(&arguments, self.group.span())).ok()?.filter(|_| arguments.len() == 1)? {
            Matcher::Literal(text) => String::from_utf8(text).ok(),
            Matcher::Regex(text) => Some(text),
        }
    }

    pub fn expected(&self, what: &str) -> Fault {
        fault(self.tokens.site(), format!("expected {what}"))
    }

    /// The attribute, if it sets a lint level. It may be copied to several places, so `expect` becomes `allow`.
    pub fn lint_level(&self) -> Option<TokenStream> {
        let level = match &*self.name {
            "expect" => "allow",
            level @ ("allow" | "warn" | "deny" | "forbid") => level,
            _ => return None,
        };
        let (level, lints) = (Ident::new(level, self.group.span()), flatten(self.group.stream()).split_off(1));
        Some(quote_spanned!(self.group.span()=> #[#level #(#lints)*]))
    }
}

/// The header of a grammar that declares none.
pub fn default_header() -> Header {
    Header {
        attributes: Vec::new(),
        visibility: TokenStream::new(),
        name: Ident::new("Parser", Span::call_site()),
        generics: Generics::default(),
        krate: quote!(::ll1),
        bytes: false,
        ignore_case: false,
        unicode_case: false,
        contextual: false,
        top_down: false,
        max_height: None,
        deferred: false,
        params: Vec::new(),
        error: None,
        lints: Vec::new(),
    }
}

impl<'a> Outline<'a> {
    /// Reads what follows `struct`.
    pub fn structure(&mut self, cursor: &mut Cursor<'a>, attributes: &[Attribute], visibility: Cursor) -> Parsed<()> {
        self.only_once("struct", cursor.previous)?;
        self.file.header.visibility = visibility.stream();
        for attribute in attributes {
            let outcome = struct_attribute(&mut self.file.header, attribute);
            self.note(outcome);
        }
        self.file.header.name = rust_name(cursor, "the name of the struct")?;
        if let Some(declared) = angled(cursor) {
            self.file.header.generics = self.generics(declared);
        } else if cursor.sees("<") {
            return Err(cursor.expected(&format!("a `>` to close this, within {MAX_TYPE_TOKENS} tokens")));
        }
        if cursor.ident().is_some_and(|word| word == "where") {
            self.file.header.generics.where_clause = until(cursor, ";").stream();
        }
        if let Some(TokenTree::Group(fields)) = cursor.rest.first() {
            let message =
                "the struct has no fields: end it with `;`\nto give actions some state, declare `param name: Type;`";
            self.note(Err(fault(fields.span(), message)));
            cursor.take(1);
            cursor.eat(";");
            return Ok(());
        }
        self.end_declaration(cursor)
    }

    fn generics(&mut self, declared: Cursor) -> Generics {
        let (mut generics, mut used) = (Generics::default(), TokenStream::new());
        for whole in split_list(declared) {
            let mut cursor = whole;
            let (constant, lifetime) = (cursor.eat_word("const").is_some(), cursor.sees("'"));
            let name = cursor.take(1 + usize::from(lifetime));
            match name.after(usize::from(lifetime)).ident() {
                None => self.note(Err(name.expected("a generic parameter"))),
                Some(word) if lifetime && word == "input" => {
                    let message = "`'input` is always in scope, as the lifetime of the text: remove it here";
                    self.note(Err(fault(name.site(), message)));
                }
                Some(_) => {
                    let (name, bounded, whole) = (name.stream(), until(&mut { whole }, "=").stream(), whole.stream());
                    quote!(#whole,).to_tokens(&mut generics.declared);
                    quote!(#bounded,).to_tokens(&mut generics.parameters);
                    quote!(#name,).to_tokens(&mut generics.arguments);
                    if !constant {
                        used.extend(if lifetime { quote!(&#name (),) } else { quote!(*const #name,) });
                    }
                }
            }
        }
        generics.marker = quote!(fn() -> (#used));
        generics
    }

    /// Reads what follows `param`.
    pub fn param(&mut self, cursor: &mut Cursor<'a>) -> Parsed<()> {
        let param = variable(cursor, plain_type)?;
        let params = &mut self.file.header.params;
        distinct(&params.iter().chain([&param]).map(|param| param.name.clone()).into_vec())?;
        params.push(param);
        self.end_declaration(cursor)
    }

    /// Reads what follows `error`.
    pub fn error_type(&mut self, cursor: &mut Cursor<'a>) -> Parsed<()> {
        self.only_once("error", cursor.previous)?;
        self.file.header.error = Some(plain_type(cursor)?);
        self.end_declaration(cursor)
    }
}

fn struct_attribute(header: &mut Header, attribute: &Attribute) -> Parsed<()> {
    let tokens = flatten(attribute.group.stream());
    let arguments = Cursor::new(&tokens, attribute.group.span_open()).after(1);
    let flag = match &*attribute.name {
        "bytes" => &mut header.bytes,
        "ignore_case" if !arguments.is_empty() => {
            (header.ignore_case, header.unicode_case) = (true, true);
            return match &attribute.arguments()[..] {
                [TokenTree::Ident(word)] if word == "unicode" => Ok(()),
                _ => Err(attribute.expected("`#[ignore_case]` or `#[ignore_case(unicode)]`")),
            };
        }
        "ignore_case" => &mut header.ignore_case,
        "contextual" => &mut header.contextual,
        "top_down" => &mut header.top_down,
        "max_height" => {
            let limit = attribute.number().filter(|&limit| limit > 0);
            header.max_height =
                Some(limit.ok_or_else(|| attribute.expected("a limit of 1 or more: `#[max_height(1000)]`"))?);
            return Ok(());
        }
        "deferred" => &mut header.deferred,
        "ll1" => {
            let path = crate_path(arguments);
            header.krate = path.ok_or_else(|| fault(attribute.tokens.site(), "expected `#[ll1(crate = path)]`"))?;
            return Ok(());
        }
        _ => {
            header.attributes.push(attribute.lint_level().unwrap_or_else(|| attribute.tokens.stream()));
            return Ok(());
        }
    };
    *flag = true;
    arguments.finish(&format!("`#[{}]`, with no arguments", attribute.name))
}

fn crate_path(arguments: Cursor) -> Option<TokenStream> {
    let tokens = flatten(arguments.group(Delimiter::Parenthesis)?.stream());
    let mut cursor = Cursor::new(&tokens, arguments.previous);
    cursor.eat_word("crate")?;
    cursor.eat("=").then_some(())?;
    let path = cursor;
    skip_path(&mut cursor)?;
    cursor.is_empty().then(|| path.stream())
}
