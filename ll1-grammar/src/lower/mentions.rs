//! What a piece of the user's code may refer to, and how it may end, read off its tokens.
//!
//! The answers err on the side of "may": a name wrongly counted can cause a compile error, but never a wrong value.

use crate::lean::Gather;
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};

/// Standard macros that never return from the function that they stand in.
const PLAIN_MACROS: [&str; 20] = [
    "assert",
    "assert_eq",
    "assert_ne",
    "concat",
    "dbg",
    "debug_assert",
    "debug_assert_eq",
    "eprint",
    "eprintln",
    "format",
    "format_args",
    "matches",
    "panic",
    "print",
    "println",
    "todo",
    "unreachable",
    "vec",
    "write",
    "writeln",
];

/// A name that may be a variable.
pub struct Mention {
    pub name: String,
    pub span: Span,
    /// Whether arguments follow, which makes a function the likelier meaning.
    pub called: bool,
}

/// What was found in one piece of code.
#[derive(Default)]
pub struct Mentions {
    pub names: Vec<Mention>,
    /// It holds a `?` or a `return Err(…)`.
    pub fails: bool,
    /// It holds a macro that might return an error, as `bail!` does.
    pub may_fail: bool,
    pub returns: bool,
    /// Its meaning depends on where it stands, so a copy elsewhere is not the same code.
    pub positional: bool,
}

impl Mentions {
    pub fn of(code: &TokenStream) -> Mentions {
        let mut found = Mentions::default();
        let mut pending = vec![(code.clone(), false)];
        while let Some((stream, in_macro)) = pending.pop() {
            let tokens = stream.into_iter().into_vec();
            for (at, token) in tokens.iter().enumerate() {
                match token {
                    TokenTree::Group(group) => {
                        pending.push((group.stream(), in_macro || (at >= 2 && is_macro(&tokens, at - 2))))
                    }
                    TokenTree::Ident(ident) => found.word(ident.to_string(), &tokens, at, in_macro),
                    TokenTree::Literal(literal) if in_macro => {
                        found.format_string(&literal.to_string(), literal.span())
                    }
                    TokenTree::Punct(punct) => found.fails |= punct.as_char() == '?',
                    TokenTree::Literal(_) => {}
                }
            }
        }
        found
    }

    pub fn contains(&self, name: &str) -> bool {
        self.names.iter().any(|mention| mention.name == name)
    }

    fn word(&mut self, word: String, tokens: &[TokenTree], at: usize, in_macro: bool) {
        let before = |distance: usize| at.checked_sub(distance).and_then(|at| punct(tokens, at));
        if word == "return" {
            self.returns = true;
            self.fails |= matches!(tokens.get(at + 1), Some(TokenTree::Ident(next)) if next == "Err");
        } else if is_macro(tokens, at) {
            self.may_fail |= !PLAIN_MACROS.contains(&word.as_str());
            self.positional |= matches!(word.as_str(), "line" | "column" | "dbg");
        } else {
            self.positional |= word == "static" && before(1) != Some('\'');
            let member = matches!((before(2), before(1)), (Some(':'), Some(':')) | (_, Some('\'')))
                || (before(1) == Some('.') && before(2) != Some('.'));
            let label = punct(tokens, at + 1) == Some(':') && !in_macro;
            if !member && !label {
                let called = matches!(tokens.get(at + 1), Some(TokenTree::Group(next)) if next.delimiter() == Delimiter::Parenthesis);
                self.names.push(Mention { name: unraw(&word), span: tokens[at].span(), called });
            }
        }
    }

    /// Finds `{name}` and the `name$` of a width.
    fn format_string(&mut self, literal: &str, span: Span) {
        let is_word = |c: char| c == '_' || c.is_alphanumeric();
        for inside in literal.replace("{{", "").split('{').skip(1) {
            let inside = inside.split('}').next().unwrap_or_default();
            let widths = inside
                .split('$')
                .filter_map(|part| part.rsplit(|c| !is_word(c)).next().filter(|_| inside.contains('$')));
            for name in inside.split(|c| !is_word(c)).take(1).chain(widths) {
                self.names.push(Mention { name: name.trim_start_matches('0').to_owned(), span, called: false });
            }
        }
    }
}

/// A name without its `r#`.
pub fn unraw(name: &impl ToString) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

fn punct(tokens: &[TokenTree], at: usize) -> Option<char> {
    match tokens.get(at) {
        Some(TokenTree::Punct(punct)) => Some(punct.as_char()),
        _ => None,
    }
}

fn is_macro(tokens: &[TokenTree], at: usize) -> bool {
    match &tokens[at..] {
        [TokenTree::Ident(name), TokenTree::Punct(bang), TokenTree::Group(_), ..] => {
            let negation = || ["if", "while", "return", "match", "in"].iter().any(|keyword| name == keyword);
            bang.as_char() == '!' && bang.spacing() == Spacing::Alone && !negation()
        }
        _ => false,
    }
}
