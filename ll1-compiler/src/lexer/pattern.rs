//! Reads literals and regexes into patterns over numbered sets of characters.
//!
//! A character is a code point, or a byte under `#[bytes]`. A pattern that is accepted matches some text, and never
//! the empty string.

use regex_syntax::hir::{Class, ErrorKind, Hir, HirKind, Look};
use regex_syntax::utf8::{Utf8Range, Utf8Sequences};

use crate::index::{Interner, id};
use crate::lean::Gather;
use crate::written::{Header, Matcher};

id! {
    /// A set of characters.
    pub(super) struct SetId;
}

/// Ranges of characters with both ends included, in order.
pub(super) type Ranges = Vec<(u32, u32)>;

pub(super) enum Pattern {
    One(SetId),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat { body: Box<Pattern>, min: u32, max: Option<u32>, greedy: bool },
}

impl Pattern {
    pub(super) fn is_nullable(&self) -> bool {
        match self {
            Pattern::One(_) => false,
            Pattern::Sequence(parts) => parts.iter().all(Pattern::is_nullable),
            Pattern::Choice(parts) => parts.iter().any(Pattern::is_nullable),
            Pattern::Repeat { body, min, .. } => *min == 0 || body.is_nullable(),
        }
    }

    /// Whether it has a lazy repetition.
    pub(super) fn is_lazy(&self) -> bool {
        match self {
            Pattern::One(_) => false,
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(Pattern::is_lazy),
            Pattern::Repeat { body, min, max, greedy } => !greedy && *max != Some(*min) || body.is_lazy(),
        }
    }
}

pub(super) struct Reader {
    pub(super) sets: Interner<SetId, Ranges>,
    bytes: bool,
    ignore_case: bool,
}

impl Reader {
    pub(super) fn new(header: &Header) -> Reader {
        Reader { sets: Interner::default(), bytes: header.bytes, ignore_case: header.ignore_case }
    }

    /// The pattern of the lexeme called `name`, or what is wrong with it.
    pub(super) fn read(&mut self, matcher: &Matcher, name: &str) -> Result<Pattern, String> {
        let pattern = match matcher {
            Matcher::Literal(text) => self.literal(text, self.ignore_case),
            Matcher::Regex(regex) => {
                let mut parser = regex_syntax::ParserBuilder::new().unicode(!self.bytes).utf8(!self.bytes).build();
                let hir = parser.parse(regex).map_err(|error| syntax_error(&error, regex, name))?;
                self.regex(&hir).map_err(|fault| format!("the regex of {name} {fault}"))?
            }
        };
        if pattern.is_nullable() {
            return Err(format!(
                "{name} matches the empty string\n\
                 help: make it match at least one character, as with `+` for `*`; a rule can make a token optional \
                 with `$( … )?`"
            ));
        }
        Ok(pattern)
    }

    fn one(&mut self, ranges: Ranges) -> Pattern {
        Pattern::One(self.sets.intern(ranges))
    }

    fn literal(&mut self, text: &[u8], ignore_case: bool) -> Pattern {
        let mut parts = Vec::new();
        for character in characters(text, self.bytes) {
            let (upper, lower) = cases(character, ignore_case);
            parts.push(self.one(if upper == lower {
                vec![(upper, upper)]
            } else {
                vec![(upper, upper), (lower, lower)]
            }));
        }
        Pattern::Sequence(parts)
    }

    fn regex(&mut self, hir: &Hir) -> Result<Pattern, &'static str> {
        Ok(match hir.kind() {
            HirKind::Empty => Pattern::Sequence(Vec::new()),
            HirKind::Literal(literal) => self.literal(&literal.0, false),
            HirKind::Class(class) if class.is_empty() => return Err("has a class that no character is in"),
            HirKind::Class(class) => self.class(class),
            HirKind::Look(look) => return Err(unsupported(*look)),
            HirKind::Capture(group) => self.regex(&group.sub)?,
            HirKind::Concat(parts) => Pattern::Sequence(self.each(parts)?),
            HirKind::Alternation(parts) => Pattern::Choice(self.each(parts)?),
            HirKind::Repetition(repeat) => {
                let body = Box::new(self.regex(&repeat.sub)?);
                Pattern::Repeat { body, min: repeat.min, max: repeat.max, greedy: repeat.greedy }
            }
        })
    }

    fn each(&mut self, parts: &[Hir]) -> Result<Vec<Pattern>, &'static str> {
        parts.iter().map(|part| self.regex(part)).collect()
    }

    fn class(&mut self, class: &Class) -> Pattern {
        match class {
            Class::Bytes(class) => self.one(class.iter().map(|run| (run.start().into(), run.end().into())).into_vec()),
            Class::Unicode(class) if self.bytes => {
                let encodings = class.iter().flat_map(|run| Utf8Sequences::new(run.start(), run.end())).into_vec();
                self.utf8(&encodings.iter().map(|encoding| encoding.as_slice()).into_vec())
            }
            // The surrogates go with the character before them, so that they never form a class of their own.
            Class::Unicode(class) => {
                let end = |last: char| if last == '\u{d7ff}' { 0xdfff } else { last.into() };
                self.one(class.iter().map(|run| (run.start().into(), end(run.end()))).into_vec())
            }
        }
    }

    /// A choice of byte sequences, as a trie.
    fn utf8(&mut self, encodings: &[&[Utf8Range]]) -> Pattern {
        let (mut last_bytes, mut choices) = (Vec::new(), Vec::new());
        for group in encodings.chunk_by(|a, b| a[0] == b[0]) {
            let first = (group[0][0].start.into(), group[0][0].end.into());
            if group[0].len() == 1 {
                last_bytes.push(first);
            } else {
                let rests = group.iter().map(|encoding| &encoding[1..]).into_vec();
                choices.push(Pattern::Sequence(vec![self.one(vec![first]), self.utf8(&rests)]));
            }
        }
        if !last_bytes.is_empty() {
            choices.push(self.one(last_bytes));
        }
        Pattern::Choice(choices)
    }
}

/// The characters of a literal.
pub(super) fn characters(text: &[u8], bytes: bool) -> Vec<u32> {
    match std::str::from_utf8(text) {
        Ok(text) if !bytes => text.chars().map(u32::from).into_vec(),
        _ => text.iter().map(|&byte| byte.into()).into_vec(),
    }
}

/// The upper and lower case that a character of a literal matches.
pub(super) fn cases(character: u32, ignore_case: bool) -> (u32, u32) {
    match u8::try_from(character) {
        Ok(byte) if ignore_case => (byte.to_ascii_uppercase().into(), byte.to_ascii_lowercase().into()),
        _ => (character, character),
    }
}

fn unsupported(look: Look) -> &'static str {
    match look {
        Look::Start | Look::StartLF | Look::StartCRLF => {
            "has an anchor, which a token cannot use\n\
             help: remove it, since a token always starts where the last one ended; `\\^` matches the character"
        }
        Look::End | Look::EndLF | Look::EndCRLF => {
            "has an anchor, which a token cannot use\n\
             help: `[^\\n]*` runs to the end of a line, `EOF` in a rule is the end of input, and `\\$` matches the \
             character"
        }
        _ => {
            "has a word boundary, an anchor that a token cannot use\n\
             help: remove it, since the longest match already keeps `if` out of `iffy`; `<` and `>` need no backslash"
        }
    }
}

fn syntax_error(error: &regex_syntax::Error, regex: &str, name: &str) -> String {
    use regex_syntax::{Error, ast};
    let (cause, span, help) = match error {
        Error::Parse(error) => (
            error.kind().to_string(),
            error.span(),
            match error.kind() {
                ast::ErrorKind::UnsupportedLookAround | ast::ErrorKind::UnsupportedBackreference => {
                    "\nhelp: match the start with a regex, and the rest with a function: `token t = r\"…\" then rest;`"
                }
                _ if regex.len() <= 3 => "\nhelp: a raw string is a regex; for literal text, leave out the `r`",
                _ => "",
            },
        ),
        Error::Translate(error) => (
            error.kind().to_string(),
            error.span(),
            match error.kind() {
                ErrorKind::UnicodeNotAllowed => "\nhelp: this part matches bytes; inside `(?u:…)` it matches UTF-8",
                ErrorKind::InvalidUtf8 => "\nhelp: to read input that is not UTF-8, put `#[bytes]` on the struct",
                _ => "",
            },
        ),
        _ => return format!("the regex of {name} is invalid: {error}"),
    };
    let (before, rest) = regex.split_at(span.start.offset);
    let before = before.rsplit('\n').next().unwrap_or("").chars().into_vec();
    let before: String = before[before.len().saturating_sub(50)..].iter().collect();
    let rest: String = rest.chars().take_while(|&next| next != '\n').take(30).collect();
    let width = regex[span.start.offset..span.end.offset].chars().count().min(rest.chars().count());
    let (indent, carets) = (" ".repeat(before.chars().count()), "^".repeat(width.max(1)));
    format!("the regex of {name} is invalid: {cause}\n    {before}{rest}\n    {indent}{carets}{help}")
}
