//! Takes the user's errors out of the types that lalrpop wraps them in: `ParseError` and `ErrorRecovery`.

use std::ops::Range;

use super::ast::{Action, Noted, Part};
use super::rust::{block, mentions, significant};
use crate::import::code::{self, Language, dedent_rust};
use crate::import::report::Losses;

/// Longer code gets braces without being parsed, since parsing recurses on its nesting.
const MAX_PARSED: usize = 2_000;

/// A use of a name from `lalrpop_util`.
struct Mention<'c> {
    /// With the crate's name, if that is written.
    place: Range<usize>,
    is_qualified: bool,
    /// The last two pieces of code in front of it.
    before: Vec<&'c str>,
}

/// Statements that give the value of a `=>?` action, or fail with its error of type `error`.
pub fn fallible(code: &str, error: &str) -> String {
    let code = replace(code, "ParseError::User {", |code, found| {
        let is_failure = matches!(found.before[..], ["Err" | "ok_or", "("] | [.., "|"] | ["|", "{"]);
        user_error(code, found).filter(|_| is_failure)
    });
    // Without its crate, this may be a type of the user's.
    let code = replace(&code, "ParseError::from", |_, found| {
        found.is_qualified.then(|| (format!("<{error}>::from"), found.place.end))
    });
    let has = |word: &str| mentions(&code, word);
    if has("return") {
        return format!("(|| -> Result<_, {error}> {})()?", block(&[], &code));
    }
    let expression = (code.len() <= MAX_PARSED).then(|| syn::parse_str(&code).ok()).flatten();
    let is_call = matches!(expression, Some(syn::Expr::MethodCall(_) | syn::Expr::Call(_)));
    if is_call && !["Ok", "Err", "into", "collect", "parse"].into_iter().any(has) {
        return format!("{code}?");
    }
    format!(
        "let result: Result<_, {error}> = {};\nresult?",
        if expression.is_some() { code.clone() } else { block(&[], &code) }
    )
}

/// Where actions add errors of their own to a parameter that gathers `ErrorRecovery`s, makes it gather just those.
pub fn gather_user_errors(parts: &mut [Noted<Part>], losses: &mut Losses) {
    let Some(at) = parts.iter().position(|part| matches!(part.value, Part::Header(_))) else { return };
    let [Noted { value: Part::Header(header), span, remarks, .. }, rest @ ..] = &mut parts[at..] else { return };
    let Some((name, ty)) = header.parameters.iter_mut().find(|(_, ty)| mentions(ty, "ErrorRecovery")) else { return };
    let mut is_changed = false;
    for part in rest {
        let Part::Rule(rule) = &mut part.value else { continue };
        for alternative in &mut rule.alternatives {
            if let Action::Code(code) | Action::Fallible(code) = &mut alternative.value.action {
                let plain = replace(code, "ErrorRecovery {", recovered_error);
                is_changed |= plain != *code;
                *code = plain;
            }
        }
    }
    if is_changed {
        *ty = replace(ty, "ErrorRecovery<", last_argument);
        let how = format!("`{name}` gathers only the errors that actions add to it; `recover` returns the others");
        remarks.push(losses.differ(span.start, &how));
    }
}

/// Whether code builds or takes apart one of lalrpop's errors.
pub fn needs_lalrpop(code: &str) -> bool {
    let variants = ["User", "InvalidToken", "UnrecognizedToken", "UnrecognizedEof", "ExtraToken"];
    let has_variant = |variant| !find(code, &format!("ParseError::{variant} {{")).is_empty();
    mentions(code, "lalrpop_util")
        || mentions(code, "ErrorRecovery")
        || (mentions(code, "ParseError") && variants.into_iter().any(has_variant))
}

/// The `e` of `ParseError::User { error: e }`, and where that ends.
fn user_error(code: &str, found: &Mention) -> Option<(String, usize)> {
    let end = found.place.end + code::closing(&code[found.place.end..], Language::Rust, "{", "}")?;
    let field = code[found.place.end..end - 1].trim().trim_end_matches(',').strip_prefix("error")?;
    Some((field.trim_start().strip_prefix(':').map_or("error", str::trim_start).to_owned(), end))
}

/// The `e` of `ErrorRecovery { error: ParseError::User { error: e }, … }`, and where that ends.
fn recovered_error(code: &str, found: &Mention) -> Option<(String, usize)> {
    let end = found.place.end + code::closing(&code[found.place.end..], Language::Rust, "{", "}")?;
    let fields = &code[found.place.end..end];
    let inner = find(fields, "ParseError::User {").into_iter().find(|inner| inner.before == ["error", ":"])?;
    Some((dedent_rust(&user_error(fields, &inner)?.0), end))
}

/// The `E` of `ErrorRecovery<L, T, E>`, and where that ends.
fn last_argument(ty: &str, found: &Mention) -> Option<(String, usize)> {
    let rest = &ty[found.place.end..];
    let (mut depth, mut last, mut start) = (0, "", 0);
    for (at, piece) in significant(rest) {
        if depth == 0 && matches!(piece, "," | ">") {
            last = Some(rest[start..at].trim()).filter(|argument| !argument.is_empty()).unwrap_or(last);
            start = at + 1;
        }
        depth += i32::from(matches!(piece, "<" | "(" | "[")) - i32::from(matches!(piece, ">" | ")" | "]"));
        if depth < 0 {
            return Some((last.to_owned(), found.place.end + start));
        }
    }
    None
}

/// Replaces code from each mention of `pattern` on, where `edit` gives the new text and the end of the old.
fn replace(code: &str, pattern: &str, edit: impl Fn(&str, &Mention) -> Option<(String, usize)>) -> String {
    let (mut result, mut copied) = (String::new(), 0);
    for found in find(code, pattern) {
        if found.place.start >= copied
            && let Some((text, end)) = edit(code, &found)
        {
            result += &code[copied..found.place.start];
            result += &text;
            copied = end;
        }
    }
    result + &code[copied..]
}

fn find<'c>(code: &'c str, pattern: &str) -> Vec<Mention<'c>> {
    let (offsets, words): (Vec<usize>, Vec<&str>) = significant(code).into_iter().unzip();
    let wanted: Vec<&str> = significant(pattern).into_iter().map(|(_, piece)| piece).collect();
    let mention = |at: usize| {
        let in_crate = words[..at].strip_suffix(&["lalrpop_util", ":", ":"]);
        let before = in_crate.map_or(&words[..at], |before| before.strip_suffix(&[":", ":"]).unwrap_or(before));
        let last = at + wanted.len() - 1;
        Mention {
            place: offsets[before.len()]..offsets[last] + words[last].len(),
            is_qualified: in_crate.is_some(),
            before: before[before.len().saturating_sub(2)..].to_vec(),
        }
    };
    (0..words.len()).filter(|&at| words[at..].starts_with(&wanted)).map(mention).collect()
}
