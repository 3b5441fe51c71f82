//! Reads literals and regexes into patterns over numbered sets of characters.
//!
//! A character is a code point, or a byte under `#[bytes]`. A pattern that is accepted matches some text, and never
//! the empty string.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};
use regex_syntax::utf8::{Utf8Range, Utf8Sequences};

use super::regex::{FOLLOWED, Fault, Regexes, is_test};
use crate::index::{Interner, id};
use crate::lean::Gather;
use crate::written::{Header, Matcher};

id! {
    /// A set of characters.
    pub(super) struct SetId;
}

/// Ranges of characters with both ends included.
pub(super) type Ranges = Vec<(u32, u32)>;

/// Which cases of its letters a literal matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Case {
    Exact,
    Ascii,
    Unicode,
}

impl Case {
    pub(super) fn of(header: &Header) -> Case {
        match (header.unicode_case, header.ignore_case) {
            (true, _) => Case::Unicode,
            (false, true) => Case::Ascii,
            (false, false) => Case::Exact,
        }
    }

    /// The upper and the lower case in ASCII that a character of a literal matches, or else itself twice.
    pub(super) fn ascii_cases(self, character: u32) -> (u32, u32) {
        match u8::try_from(character) {
            Ok(byte) if self != Case::Exact => (byte.to_ascii_uppercase().into(), byte.to_ascii_lowercase().into()),
            _ => (character, character),
        }
    }
}

/// A test of the character after a match. The end of input is in no set.
#[derive(Clone, Copy)]
pub(super) struct Test {
    pub(super) set: SetId,
    /// Whether the character must be in the set, or must not.
    pub(super) is_in: bool,
}

pub(super) enum Pattern {
    One(SetId),
    /// Only ever the last thing that a lexeme matches.
    Test(Test),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat {
        body: Box<Pattern>,
        min: u32,
        max: Option<u32>,
        greedy: bool,
    },
}

impl Pattern {
    pub(super) fn is_nullable(&self) -> bool {
        match self {
            Pattern::One(_) => false,
            Pattern::Test(_) => true,
            Pattern::Sequence(parts) => parts.iter().all(Pattern::is_nullable),
            Pattern::Choice(parts) => parts.iter().any(Pattern::is_nullable),
            Pattern::Repeat { body, min, .. } => *min == 0 || body.is_nullable(),
        }
    }

    /// Its sets, if it is a plain sequence of them.
    pub(super) fn word(&self) -> Option<Vec<SetId>> {
        let Pattern::Sequence(parts) = self else { return None };
        let sets =
            parts.iter().map_while(|part| if let Pattern::One(set) = part { Some(*set) } else { None }).into_vec();
        (sets.len() == parts.len()).then_some(sets)
    }

    /// Whether it has a lazy repetition.
    pub(super) fn is_lazy(&self) -> bool {
        match self {
            Pattern::One(_) | Pattern::Test(_) => false,
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(Pattern::is_lazy),
            Pattern::Repeat { body, min, max, greedy } => !greedy && *max != Some(*min) || body.is_lazy(),
        }
    }
}

pub(super) struct Reader<'g> {
    pub(super) sets: Interner<SetId, Ranges>,
    pub(super) regexes: Regexes<'g>,
    bytes: bool,
    case: Case,
}

impl<'g> Reader<'g> {
    pub(super) fn new(header: &Header, regexes: Regexes<'g>) -> Self {
        Reader { sets: Interner::default(), regexes, bytes: header.bytes, case: Case::of(header) }
    }

    /// The pattern of the lexeme called `name`, or a message that says what is wrong with it.
    pub(super) fn read(&mut self, matcher: &Matcher, name: &str) -> Result<Pattern, Fault> {
        let pattern = match matcher {
            Matcher::Literal(text) => self.literal(text, self.case),
            Matcher::Regex(regex) => {
                let pattern =
                    self.regexes.read(regex).and_then(|hir| Ok(self.regex(&hir, true).map_err(str::to_owned)?));
                pattern.map_err(|fault| fault.map(|fault| format!("the regex of {name} {fault}")))?
            }
        };
        if pattern.is_nullable() {
            return Err(Some(format!(
                "{name} matches the empty string\n\
                 help: make it match at least one character, as with `+` for `*`; a rule can make a token optional \
                 with `$( … )?`"
            )));
        }
        Ok(pattern)
    }

    fn one(&mut self, ranges: Ranges) -> Pattern {
        Pattern::One(self.sets.intern(ranges))
    }

    fn literal(&mut self, text: &[u8], case: Case) -> Pattern {
        let mut parts = Vec::new();
        if let (Case::Unicode, Ok(text)) = (case, std::str::from_utf8(text)) {
            for character in text.chars() {
                let mut cases = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
                cases.case_fold_simple();
                parts.push(self.class(&Class::Unicode(cases)));
            }
            return Pattern::Sequence(parts);
        }
        for character in characters(text, self.bytes) {
            let (upper, lower) = case.ascii_cases(character);
            let mut ranges = vec![(upper, upper), (lower, lower)];
            ranges.dedup();
            parts.push(self.one(ranges));
        }
        Pattern::Sequence(parts)
    }

    /// The pattern for a part of a regex, which `is_last` if nothing can be matched after it.
    fn regex(&mut self, hir: &Hir, is_last: bool) -> Result<Pattern, &'static str> {
        Ok(match hir.kind() {
            HirKind::Empty => Pattern::Sequence(Vec::new()),
            HirKind::Literal(literal) => self.literal(&literal.0, Case::Exact),
            HirKind::Class(class) if class.is_empty() => return Err("has a class that no character is in"),
            HirKind::Class(class) => self.class(class),
            HirKind::Look(look) => return Err(unsupported(*look)),
            HirKind::Capture(group) if !is_test(group) => self.regex(&group.sub, is_last)?,
            HirKind::Capture(_) if !is_last => return Err(EARLY_TEST),
            HirKind::Capture(test) => {
                let ranges =
                    self.regex(&test.sub, false).map(|pattern| self.one_character(&pattern))?.ok_or(LONG_TEST)?;
                Pattern::Test(Test { set: self.sets.intern(ranges), is_in: test.index == FOLLOWED })
            }
            HirKind::Concat(parts) => Pattern::Sequence(self.each(parts, &|at| is_last && at + 1 == parts.len())?),
            HirKind::Alternation(parts) => Pattern::Choice(self.each(parts, &|_| is_last)?),
            HirKind::Repetition(repeat) => {
                let body = Box::new(self.regex(&repeat.sub, is_last && repeat.max == Some(1))?);
                Pattern::Repeat { body, min: repeat.min, max: repeat.max, greedy: repeat.greedy }
            }
        })
    }

    fn each(&mut self, parts: &[Hir], is_last: &dyn Fn(usize) -> bool) -> Result<Vec<Pattern>, &'static str> {
        parts.iter().enumerate().map(|(at, part)| self.regex(part, is_last(at))).collect()
    }

    /// The characters that a pattern matches, if it always matches exactly one.
    fn one_character(&self, pattern: &Pattern) -> Option<Ranges> {
        match pattern {
            Pattern::One(set) => Some(self.sets.values[*set].clone()),
            Pattern::Sequence(parts) if parts.len() == 1 => self.one_character(&parts[0]),
            Pattern::Choice(parts) => {
                parts.iter().try_fold(Vec::new(), |all, part| Some([all, self.one_character(part)?].concat()))
            }
            _ => None,
        }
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

const EARLY_TEST: &str = "looks ahead before its end\n\
    help: `(?=…)` and `(?!…)` may only end the regex or one of its alternatives; a `then` function can look anywhere";
const LONG_TEST: &str = "looks ahead at something other than one character\n\
    help: `(?=…)` and `(?!…)` take a class, such as `[.a-z]`; a `then` function can look further";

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
             help: remove it, since the longest match already keeps `if` out of `iffy`; `<` and `>` need no backslash\n\
             help: `(?!\\w)` at the end of the regex tests that no word character follows"
        }
    }
}
