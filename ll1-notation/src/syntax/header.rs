//! The declarations that make up the [`Header`]: `struct`, `param` and `error`.

use proc_macro2::{TokenStream, TokenTree};

use super::attributes::{Attribute, OF_STRUCT};
use super::conditions::configure;
use super::file_reader::FileReader;
use crate::cursor::{Cursor, Parsed, fault};
use crate::lean::Gather;
use crate::rust::{self, distinct, plain_type, rust_name};
use crate::written::Header;

impl FileReader<'_> {
    /// The attributes in force on a struct, or nothing if it is disabled.
    ///
    /// The `cfg` of a grammar's only struct is carried over, and so holds for the whole parser. So is a `cfg_attr` of
    /// attributes that are not ours.
    pub fn struct_attributes(&mut self, written: Vec<Attribute>) -> Option<Vec<Attribute>> {
        self.structs += 1;
        self.doubtful |= self.structs > 1;
        let has_rival = self.first_reading.as_ref().is_some_and(|first| first.structs > 1);
        let mut in_force = Vec::new();
        for attribute in written {
            let mut holds_ours = false;
            Cursor::new(&attribute.rest, attribute.span()).visit(&mut |tree| {
                holds_ours |= matches!(tree, TokenTree::Ident(word) if OF_STRUCT.iter().any(|ours| word == ours));
            });
            if (attribute.name == "cfg" && has_rival) || (attribute.name == "cfg_attr" && holds_ours) {
                in_force.extend(configure(vec![attribute], self.environment, &mut self.faults)?);
            } else {
                in_force.push(attribute);
            }
        }
        Some(in_force)
    }

    /// Reads what follows `struct`.
    pub fn structure(&mut self, cursor: &mut Cursor, attributes: &[Attribute], visibility: Cursor) -> Parsed<()> {
        self.only_once("struct", cursor.previous)?;
        self.file.header.visibility = visibility.stream();
        for attribute in attributes {
            let outcome = struct_attribute(&mut self.file.header, attribute);
            self.note(outcome);
        }
        self.file.header.name = rust_name(cursor, "the name of the struct")?;
        self.file.header.generics = rust::generics(cursor, &mut self.faults)?;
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

    /// Reads what follows `param`.
    pub fn param(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let param = rust::param(cursor)?;
        let params = &mut self.file.header.params;
        distinct(&params.iter().chain([&param]).map(|param| param.name.clone()).into_vec())?;
        params.push(param);
        self.end_declaration(cursor)
    }

    /// Reads what follows `error`.
    pub fn error_type(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        self.only_once("error", cursor.previous)?;
        self.file.header.error = Some(plain_type(cursor)?);
        self.end_declaration(cursor)
    }
}

fn struct_attribute(header: &mut Header, attribute: &Attribute) -> Parsed<()> {
    let flag = match &*attribute.name {
        "bytes" => &mut header.bytes,
        "ignore_case" if !attribute.rest.is_empty() => {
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
            let limit = rust::number(&attribute.arguments()).filter(|&limit| limit > 0);
            header.max_height =
                Some(limit.ok_or_else(|| attribute.expected("a limit of 1 or more: `#[max_height(1000)]`"))?);
            return Ok(());
        }
        "deferred" => &mut header.deferred,
        "ll1" => {
            header.krate = crate_path(attribute).ok_or_else(|| attribute.expected("`#[ll1(crate = path)]`"))?;
            return Ok(());
        }
        _ => {
            header.attributes.push(attribute.lint_level().unwrap_or_else(|| attribute.tokens.clone()));
            return Ok(());
        }
    };
    *flag = true;
    Cursor::new(&attribute.rest, attribute.span()).finish(&format!("`#[{}]`, with no arguments", attribute.name))
}

fn crate_path(attribute: &Attribute) -> Option<TokenStream> {
    let arguments = attribute.arguments();
    let mut cursor = Cursor::new(&arguments, attribute.span());
    if cursor.eat_word("crate").is_none() || !cursor.eat("=") {
        return None;
    }
    rust::path(&mut cursor).filter(|_| cursor.is_empty())
}
