//! How declarations begin: the head of a rule, the number of an action, or a keyword.

use proc_macro2::{Delimiter, Group, Ident, TokenTree};

use super::attributes::{attributes, visibility};
use crate::cursor::{Cursor, MAX_TYPE_TOKENS, Parsed, fault};
use crate::rust::is_type;

/// The words that begin a declaration, unless an arrow makes them the name of a rule.
pub const KEYWORDS: [&str; 16] = [
    "struct", "token", "skip", "mode", "extern", "param", "error", "greedy", "left", "right", "nonassoc", "prefix",
    "postfix", "reserved", "fragment", "include",
];

/// The parts of `Name<X>(argument: A): Type`, not yet looked into.
pub struct Head<'a> {
    pub name: &'a Ident,
    pub parameters: Option<Cursor<'a>>,
    pub arguments: Option<&'a Group>,
    pub ty: Option<Cursor<'a>>,
}

/// Moves over as much of a head as there is. What follows a colon is a type only if one of `arrows` ends it.
pub fn loose_head<'a>(cursor: &mut Cursor<'a>, arrows: &[&str]) -> Option<Head<'a>> {
    let name = cursor.eat_ident()?;
    let parameters = if cursor.sees("<-") { None } else { cursor.eat_angled() };
    let arguments = cursor.eat_group(Delimiter::Parenthesis);
    let mut after_colon = *cursor;
    let ty = if after_colon.eat_colon() { type_before(after_colon, arrows) } else { None };
    if let Some(ty) = ty {
        *cursor = after_colon.after(ty.rest.len());
    }
    Some(Head { name, parameters, arguments, ty })
}

/// The longest type at `start` that one of `arrows` follows. The type of a function has an arrow of its own.
fn type_before<'a>(start: Cursor<'a>, arrows: &[&str]) -> Option<Cursor<'a>> {
    let (mut ahead, mut open, mut longest) = (start, 0, None);
    while !ahead.is_empty() && !ahead.sees(";") && !ahead.sees("|") && ahead.since(start).rest.len() <= MAX_TYPE_TOKENS
    {
        if open == 0 && arrows.iter().any(|arrow| ahead.sees(arrow)) {
            if !is_type(ahead.since(start)) {
                break;
            }
            longest = Some(ahead.since(start));
            if !matches!(ahead.since(start).rest.last(), Some(TokenTree::Group(_))) {
                break;
            }
        }
        open = ahead.step(open);
    }
    longest
}

/// Moves over a head and its arrow, if they come next.
pub fn head<'a>(cursor: &mut Cursor<'a>) -> Option<Head<'a>> {
    let mut ahead = *cursor;
    let head = loose_head(&mut ahead, &["->", "::="]).filter(|_| ahead.eat("->") || ahead.eat("::="))?;
    *cursor = ahead;
    Some(head)
}

/// Whether `#` and a literal come next.
pub fn sees_action(cursor: Cursor) -> bool {
    cursor.sees("#") && matches!(cursor.rest.get(1), Some(TokenTree::Literal(_)))
}

/// Reads `#k`.
pub fn action_number(cursor: &mut Cursor) -> Parsed<u32> {
    let tokens = cursor.take(2);
    let number = tokens.rest.get(1).and_then(|number| number.to_string().parse().ok());
    number.ok_or_else(|| fault(tokens.site(), "an action's number is a plain whole number, as in `#1`"))
}

/// What a declaration begins with, after its attributes and visibility.
pub enum Opening<'a> {
    Rule { name: &'a Ident, typed: bool },
    Action,
    Keyword(&'a Ident),
}

pub fn opening(mut cursor: Cursor) -> Option<Opening> {
    attributes(&mut cursor);
    visibility(&mut cursor);
    if sees_action(cursor) {
        let mut rest = cursor.after(2);
        rest.eat_group(Delimiter::Parenthesis)?;
        return (rest.sees("->") || rest.group(Delimiter::Brace).is_some()).then_some(Opening::Action);
    }
    if let Some(head) = head(&mut cursor) {
        return Some(Opening::Rule { name: head.name, typed: head.ty.is_some() });
    }
    let word = cursor.eat_ident()?;
    (KEYWORDS.contains(&&*word.to_string()) && !cursor.eat_colon()).then_some(Opening::Keyword(word))
}

/// Moves over the rest of a declaration that began at `start` and cannot be read.
pub fn skip_declaration<'t>(start: Cursor<'t>, cursor: &mut Cursor<'t>) {
    if cursor.rest.len() == start.rest.len() && cursor.take(1).sees(";") {
        return;
    }
    let mut after_block = false;
    while !cursor.is_empty() && !cursor.eat(";") {
        if (after_block || cursor.starts_line()) && opening(*cursor).is_some() {
            return;
        }
        after_block = cursor.take(1).group(Delimiter::Brace).is_some();
    }
}
