//! Attributes and visibilities, as they stand before a declaration or an alternative.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote_spanned;

use crate::cursor::{Cursor, Fault, fault};
use crate::diagnostic::Site;
use crate::rust::flatten;

/// The attributes that only the grammar's struct takes.
pub const OF_STRUCT: [&str; 7] = ["bytes", "contextual", "deferred", "ignore_case", "ll1", "max_height", "top_down"];

/// One `#[name …]`.
pub struct Attribute {
    pub name: String,
    /// What follows the name.
    pub rest: Vec<TokenTree>,
    /// All of it, from the `#` on.
    pub tokens: TokenStream,
    pub site: Site,
}

/// Moves over the attributes that come next.
pub fn attributes(cursor: &mut Cursor) -> Vec<Attribute> {
    let mut found = Vec::new();
    while cursor.sees("#") {
        let Some(group) = cursor.after(1).group(Delimiter::Bracket) else { break };
        let whole = cursor.take(2);
        found.push(Attribute::new(&flatten(group.stream()), whole.stream(), whole.site()));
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

impl Attribute {
    fn new(inside: &[TokenTree], tokens: TokenStream, site: Site) -> Attribute {
        let name = inside.first().map(TokenTree::to_string).unwrap_or_default();
        Attribute { name, rest: inside.get(1..).unwrap_or_default().to_vec(), tokens, site }
    }

    /// The attribute that would have `inside` in its brackets.
    pub fn around(inside: Cursor) -> Attribute {
        let mut brackets = Group::new(Delimiter::Bracket, inside.stream());
        brackets.set_span(inside.here());
        Attribute::new(inside.rest, quote_spanned!(inside.here()=> # #brackets), inside.site())
    }

    /// What stands in the brackets of `#[name(…)]`.
    pub fn arguments(&self) -> Vec<TokenTree> {
        match &self.rest[..] {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => flatten(group.stream()),
            _ => Vec::new(),
        }
    }

    pub fn span(&self) -> Span {
        self.site.last
    }

    /// Its name and arguments, for a message.
    pub fn spell(&self) -> String {
        format!("#[{}{}]", self.name, Cursor::new(&self.rest, self.span()).spell())
    }

    pub fn expected(&self, what: &str) -> Fault {
        fault(self.site, format!("expected {what}"))
    }

    /// The attribute, if it sets a lint level. It may be copied to several places, so `expect` becomes `allow`.
    pub fn lint_level(&self) -> Option<TokenStream> {
        let level = match &*self.name {
            "expect" => "allow",
            level @ ("allow" | "warn" | "deny" | "forbid") => level,
            _ => return None,
        };
        let (level, lints) = (Ident::new(level, self.span()), &self.rest);
        Some(quote_spanned!(self.span()=> #[#level #(#lints)*]))
    }
}
