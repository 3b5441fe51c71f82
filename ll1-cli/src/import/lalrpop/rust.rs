//! Edits to the Rust in a lalrpop file. They work on text, so that the author's layout and comments stay.

use crate::import::code::{self, Language, dedent_rust, indent_rust};
use crate::import::comments::is_comment;
use crate::import::document::{Alternative, Declaration};

/// A longer block gets a line for each statement.
const MAX_ONE_LINE: usize = 80;

/// The pieces of `code` other than blanks and comments.
pub fn significant(code: &str) -> Vec<(usize, &str)> {
    code::pieces(code, Language::Rust).filter(|(_, piece)| !piece.trim().is_empty() && !is_comment(piece)).collect()
}

/// Whether `word` stands in the code, or in a format string in it.
pub fn mentions(code: &str, word: &str) -> bool {
    let is_part = |next: char| next.is_alphanumeric() || next == '_';
    let is_in_string = |piece: &str| piece.contains('{') && piece.split(|next| !is_part(next)).any(|part| part == word);
    significant(code).iter().any(|&(_, piece)| piece == word || is_in_string(piece))
}

/// Whether the code only asks if the option `name` holds a value.
pub fn only_tests(code: &str, name: &str) -> bool {
    let untested =
        ["is_some", "is_none"].iter().fold(code.to_owned(), |code, test| code.replace(&format!("{name}.{test}()"), ""));
    !mentions(&untested, name)
}

/// The names that a pattern binds.
pub fn bound_names(pattern: &str) -> Vec<&str> {
    let words = significant(pattern).into_iter().map(|(_, piece)| piece);
    words.filter(|word| !matches!(*word, "mut" | "_" | "(" | ")" | ",")).collect()
}

/// A type with the `names` in it replaced by the `types`.
pub fn substitute(ty: &str, names: &[String], types: &[String]) -> String {
    let replace = |(at, piece): (usize, &str)| {
        let found = names.iter().zip(types).find(|(name, _)| *name == piece && !ty[..at].ends_with([':', '\'']));
        found.map_or(piece.to_owned(), |(_, ty)| ty.clone())
    };
    code::pieces(ty, Language::Rust).map(replace).collect()
}

/// The text between the `<Type>` marks of a token's pattern, and those types.
pub fn split_pattern(pattern: &str) -> (Vec<&str>, Vec<&str>) {
    let (mut between, mut types, mut start, mut depth) = (Vec::new(), Vec::new(), 0, 0);
    for (at, piece) in significant(pattern) {
        let (opens, closes) = (piece == "<", piece == ">" && depth > 0 && !pattern[..at].ends_with('-'));
        depth -= usize::from(closes);
        if depth == 0 && (opens || closes) {
            if opens { &mut between } else { &mut types }.push(&pattern[start..at]);
            start = at + 1;
        }
        depth += usize::from(opens);
    }
    between.push(&pattern[start..]);
    (between, types)
}

pub fn has_wildcard(pattern: &str) -> bool {
    significant(pattern).iter().any(|&(_, piece)| matches!(piece, "_" | "."))
}

/// The rule that gives the values in the token `whole`, whose pattern has the text `between` round them.
pub fn unpacking_rule(head: &str, whole: &str, between: &[&str]) -> Declaration {
    let names: Vec<String> = (1..between.len()).map(|number| format!("v{number}")).collect();
    let rest = names.iter().zip(&between[1..]).map(|(name, after)| format!("{name}{after}"));
    let unpack = format!("let {}{} = token else {{ unreachable!() }};", between[0], rest.collect::<String>());
    let action = Some(block(&[unpack], &format!("({})", names.join(", "))));
    let alternatives = vec![Alternative { symbols: format!("token:{whole}"), action, ..Alternative::default() }];
    Declaration { attributes: vec!["#[inline]".to_owned()], head: head.to_owned(), alternatives, remarks: Vec::new() }
}

/// What is inside the braces, if the code is one block.
fn inside_block(code: &str) -> Option<&str> {
    let rest = code.strip_prefix('{')?;
    (code::closing(rest, Language::Rust, "{", "}")? == rest.len()).then(|| &rest[..rest.len() - 1])
}

/// An action's code as the contents of a block, with its lines at the margin.
pub fn statements(code: &str) -> String {
    match inside_block(code) {
        Some(inside) => dedent_rust(inside.trim_end()).trim_start().to_owned(),
        None => dedent_rust(code),
    }
}

/// A block of the statements `first` and then `code`.
pub fn block(first: &[String], code: &str) -> String {
    let lines: Vec<&str> = first.iter().map(String::as_str).chain([code]).collect();
    let one_line = lines.join(" ");
    let has_comment = code::pieces(code, Language::Rust).any(|(_, piece)| piece.starts_with("//"));
    if !has_comment && !one_line.contains('\n') && (first.is_empty() || one_line.len() <= MAX_ONE_LINE) {
        return format!("{{ {one_line} }}");
    }
    format!("{{\n    {}\n}}", indent_rust(&lines.join("\n"), 4))
}

/// A block that gives each pattern of `bindings` its value, and then runs `code`.
pub fn block_with(bindings: &[(String, String)], code: &str) -> String {
    let (patterns, values): (Vec<&str>, Vec<&str>) = bindings.iter().map(|(name, value)| (&**name, &**value)).unzip();
    let together = format!("let ({}) = ({});", patterns.join(", "), values.join(", "));
    match bindings {
        [(only, value)] if only == code => block(&[], value),
        [_, _, ..] if together.len() <= MAX_ONE_LINE => block(&[together], code),
        _ => block(&bindings.iter().map(|(name, value)| format!("let {name} = {value};")).collect::<Vec<_>>(), code),
    }
}

/// Statements that give a value of type `ty`. In lalrpop, `?` and `return Err(…)` leave only the action.
pub fn infallible(code: &str, ty: &str) -> String {
    let words: Vec<&str> = significant(code).into_iter().map(|(_, piece)| piece).collect();
    let leaves = words.contains(&"?") || words.windows(2).any(|pair| pair == ["return", "Err"]);
    let can_hold_failure = !matches!(ty.split('<').next(), Some("Vec" | "Box" | "String" | "()"));
    if leaves && can_hold_failure { format!("(|| {})()", block(&[], code)) } else { code.to_owned() }
}

/// The statements without those that use one of `names`, if that leaves their value alone.
pub fn without_uses(code: &str, names: &[&str]) -> Option<String> {
    let uses = |code: &str| names.iter().any(|name| mentions(code, name));
    let (mut kept, mut start, mut depth) = (String::new(), 0, 0);
    for (at, piece) in significant(code) {
        depth += i32::from(matches!(piece, "(" | "[" | "{")) - i32::from(matches!(piece, ")" | "]" | "}"));
        if depth == 0 && piece == ";" {
            let statement = &code[start..=at];
            match (uses(statement), mentions(statement, "let")) {
                (true, true) => return None,
                (true, false) => {}
                (false, _) => kept += statement,
            }
            start = at + 1;
        }
    }
    (!uses(&code[start..])).then(|| (kept + &code[start..]).trim().to_owned())
}
