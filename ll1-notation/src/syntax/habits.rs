//! Spellings that mean something else in other tools, and the messages that show ours.

use proc_macro2::{Delimiter, TokenTree};

use super::attributes::{Attribute, OF_STRUCT};
use super::heads::KEYWORDS;
use super::scope::suggestion;
use crate::cursor::{Cursor, Fault, Parsed, fault, touch};
use crate::rust::flatten;

const QUOTE_SEMICOLON: &str = "if the `;` before it is a terminal, quote it: `\";\"`";

/// The fault for something that begins no declaration.
pub fn no_declaration(cursor: Cursor) -> Fault {
    let help = match cursor.after(1).ident() {
        _ if cursor.is_empty() => "\nan attribute or doc comment stands before the declaration that it is about",
        _ if cursor.sees("#!") => "\nattributes of the grammar go on its struct: `#[…] struct Parser;`",
        Some(_) if cursor.sees("%") => "\ndeclarations have no `%`: write `token id = r\"[a-z]+\";` or `left \"+\";`",
        Some(_) if cursor.sees("<") => "\nthe name of a rule has no angle brackets",
        _ => "",
    };
    cursor.expected(&format!("a rule, as in `Name -> …;`, or a declaration such as `token`{help}"))
}

/// Moves over what stands after a rule's head in place of `->`, and returns the fault for it.
/// Fails if nothing there makes this a rule.
pub fn foreign_arrow<'a>(start: Cursor<'a>, cursor: &mut Cursor<'a>) -> Parsed<Fault> {
    let head = cursor.since(start).spell();
    let mut ahead = *cursor;
    while !ahead.is_empty() && !ahead.sees(";") && !ahead.sees_arrow() && (ahead.sees(":") || !ahead.starts_line()) {
        ahead.take(1);
    }
    if cursor.sees(":") && ahead.sees_arrow() {
        let message = format!("expected a type between `:` and the arrow, as in `{head}: Vec<i64> -> …`");
        return Err(fault(ahead.since(*cursor).site(), message));
    }
    let Some(arrow) = [":=", "=>", "<-", "=", ":"].into_iter().find(|arrow| cursor.sees(arrow)) else {
        let help = match suggestion(&head, &mut KEYWORDS.into_iter()) {
            _ if ["use", "fn", "enum", "type", "const", "impl", "let"].contains(&&*head) => {
                "\nRust items go outside the macro, where actions can see them".to_owned()
            }
            Some(nearest) => format!("\nif this is a declaration{}", nearest.replacen(':', ",", 1)),
            None if !start.starts_line() => format!("\n{QUOTE_SEMICOLON}"),
            None => String::new(),
        };
        return Err(fault(cursor.since(start).site(), format!("expected `->` after `{head}`, to begin a rule{help}")));
    };
    let site = cursor.take(arrow.len()).site();
    if matches!(cursor.rest.first(), Some(TokenTree::Literal(text)) if text.to_string().starts_with('r')) {
        return Err(fault(start.here(), format!("a token is declared with `token`: write `token {head} = r\"…\";`")));
    }
    let help =
        if arrow == ":" { format!("\na colon gives the rule a type: `{head}: Type -> …;`") } else { String::new() };
    Ok(fault(site, format!("a rule is written with `->`, not `{arrow}`: `{head} -> …;`{help}")))
}

pub fn misplaced_attribute(attribute: &Attribute) -> Fault {
    let name = &attribute.name;
    let message = match &**name {
        _ if name == "derive" || OF_STRUCT.contains(&&**name) => {
            format!("`#[{name}]` belongs on the struct: write `{} struct Parser;`", attribute.spell())
        }
        "level" | "prefer" => format!("`#[{name}]` belongs before an alternative: write it after the `->` or `|`"),
        "label" => "`#[label]` belongs on a rule or a token".to_owned(),
        _ => format!(
            "`#[{name}]` has no meaning here: only doc comments, `#[cfg]` and lint levels such as `#[allow(…)]` do"
        ),
    };
    fault(attribute.site, message)
}

/// The fault for punctuation that belongs to the notation, where a terminal should be.
pub fn needs_quotes(tokens: Cursor) -> Fault {
    let text = tokens.run("");
    let help = match &*text {
        "||" => "\nto separate alternatives, write one bar: `a | b`",
        ":" => "\nto bind a value, write a name directly before it: `name:Symbol`",
        "#" => "\nan action has a number: `#1`",
        "$" => "\nthe forms with `$` are `$( … )`, `$span`, `$spanned( … )`, `$text( … )` and `$error`",
        "->" | "::=" => "\nif a new rule begins here, end the one before it with `;`",
        ";" => "\na bare `;` ends the rule, and what follows this one begins no declaration",
        _ => "",
    };
    fault(tokens.site(), format!("`{text}` needs quotes to be a terminal: `\"{text}\"`{help}"))
}

/// Whether the `*`, `+` or `?` that comes next is written as a suffix: against its left, and not against a symbol.
pub fn is_suffix(cursor: Cursor) -> bool {
    let right = cursor.after(1);
    let no_symbol = matches!(right.punct(0), Some('#' | ',' | ';')) || right.group(Delimiter::Brace).is_some();
    matches!(cursor.punct(0), Some('*' | '+' | '?'))
        && touch(cursor.previous, cursor.here())
        && (right.is_empty() || no_symbol || !touch(right.previous, right.here()))
}

/// The fault for `Item*`, `Item+`, `Item?` or `(a b)*`.
pub fn suffix(symbol: Cursor, operator: Cursor) -> Fault {
    let (text, sign) = (symbol.spell(), operator.spell());
    let grouped = if symbol.group(Delimiter::Parenthesis).is_some() { text.clone() } else { format!("({text})") };
    let meaning = if sign == "?" { "make it optional" } else { "repeat it" };
    let terminal = if symbol.punct(0).is_some_and(|first| first != '$' && first != ',') {
        format!("\"{text}{sign}\"")
    } else {
        format!("{text} \"{sign}\"")
    };
    let message = format!(
        "a bare `{sign}` is a terminal, but here it looks like an operator on `{text}`\n\
         to {meaning}, write `${grouped}{sign}`\n\
         to match the text, write `{terminal}`"
    );
    fault(symbol.site().to(operator.site()), message)
}

/// The fault for `$(X)++` or `$(X)+=`, given the two characters after the group.
pub fn doubled_operator(tokens: Cursor) -> Fault {
    let text = tokens.run("");
    let (first, second) = text.split_at(1);
    let other = match second {
        "*" | "+" => format!("to separate the repeats by `{first}`, write `$( … )\"{first}\"{second}`"),
        _ => format!("for the terminal `{text}`, write `$( … ) \"{text}\"`"),
    };
    let message = format!(
        "`{text}` after a group can be read in two ways\n\
         for the operator `{first}` and then a terminal, write `$( … ){first} \"{second}\"`\n{other}"
    );
    fault(tokens.site(), message)
}

/// The fault for `( a | b )`, given the cursor at the brackets.
pub fn bar_in_brackets(cursor: Cursor, bar: Cursor) -> Fault {
    let TokenTree::Group(group) = &cursor.rest[0] else { return needs_quotes(bar) };
    let inside = Cursor::new(&flatten(group.stream()), cursor.previous).spell();
    let (open, close) = if group.delimiter() == Delimiter::Bracket { ('[', ']') } else { ('(', ')') };
    let operator = match cursor.after(1) {
        after if is_suffix(after) => after.punct(0).map(String::from).unwrap_or_default(),
        _ => String::from(if open == '[' { "?" } else { "" }),
    };
    let message = format!(
        "bare brackets are terminals, and do not group alternatives\n\
         for a choice, write `$( {inside} ){operator}`\n\
         for a choice between the terminals `{open}` and `{close}`, write `{open} $( {inside} ) {close}`\n\
         for the terminal `|`, write `\"|\"`"
    );
    fault(bar.previous, message)
}

/// The message for `key : Value`, given the cursor at the colon.
pub fn loose_colon(key: Cursor, colon: Cursor) -> String {
    let mut rest = colon.after(1);
    let (key, value) = (key.spell(), rest.take(1 + usize::from(rest.sees("$"))).spell());
    format!(
        "this `:` can be read in two ways\n\
         for the terminal, write `{key} \":\" {value}`\n\
         to bind a value, leave no space around the colon: `{key}:{value}`"
    )
}

pub fn arrow_before_action(arrow: Cursor) -> Fault {
    let message = "an action is a block with no `=>` before it: `Symbol { … }`\nfor the terminal, write `\"=>\"`";
    fault(arrow.site(), message)
}
