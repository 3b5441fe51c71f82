//! Code inside a grammar file, as text: where it ends, and how it is indented. Brackets in its strings and comments do
//! not count.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// Whatever a yacc action is written in: C, C++, Go, Java or Rust.
    Unknown,
    Rust,
}

/// The pieces of `code` in order. Each is a whole string, character, comment or word, or one other character.
pub fn pieces(code: &str, language: Language) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (at, &code[at..]);
        at += piece_length(rest, language)?;
        Some((start, &code[start..at]))
    })
}

/// A string or comment that is never closed takes all that is left.
fn piece_length(code: &str, language: Language) -> Option<usize> {
    let through = |from: usize, end: &str| code[from..].find(end).map_or(code.len(), |at| from + at + end.len());
    let first = code.chars().next()?;
    Some(match first {
        '/' if code.starts_with("//") => code.find('\n').unwrap_or(code.len()),
        '/' if code.starts_with("/*") && language == Language::Rust => {
            nested_comment_end(&code[2..]).map_or(code.len(), |length| 2 + length)
        }
        '/' if code.starts_with("/*") => through(2, "*/"),
        '`' if language == Language::Unknown => through(1, "`"),
        '"' => string_length(code),
        '\'' => character_length(code).unwrap_or(1),
        _ if is_word(first) => {
            let (word, rest) = code.split_at(code.find(|next| !is_word(next)).unwrap_or(code.len()));
            let hashes = &rest[..rest.len() - rest.trim_start_matches('#').len()];
            if matches!(word, "r" | "br" | "cr") && rest[hashes.len()..].starts_with('"') {
                through(word.len() + hashes.len() + 1, &format!("\"{hashes}"))
            } else if matches!(word, "R" | "LR" | "u8R") && rest.starts_with("\"(") {
                through(word.len(), ")\"")
            } else {
                word.len()
            }
        }
        _ => first.len_utf8(),
    })
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn string_length(code: &str) -> usize {
    let mut is_escaped = true;
    for (at, byte) in code.bytes().enumerate() {
        if byte == b'"' && !is_escaped {
            return at + 1;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    code.len()
}

/// Nothing for the quote of a lifetime.
fn character_length(code: &str) -> Option<usize> {
    const LONGEST_ESCAPE: usize = r"\u{10FFFF}".len();
    let mut characters = code.char_indices().skip(1);
    let room = if characters.next()?.1 == '\\' { characters.next().map(|_| LONGEST_ESCAPE)? } else { 1 };
    characters.take(room).find(|&(_, character)| character == '\'').map(|(at, _)| at + 1)
}

/// The length of the rest of a Rust comment, after its `/*`.
pub fn nested_comment_end(rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (1, 0);
    while depth > 0 {
        match rest.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The length of `rest` up to and including the `close` that matches an `open` just before it.
pub fn closing(rest: &str, language: Language, open: &str, close: &str) -> Option<usize> {
    let mut depth = 1;
    let is_last = |&(_, piece): &(usize, &str)| {
        depth += i32::from(piece == open) - i32::from(piece == close);
        depth == 0
    };
    pieces(rest, language).find(is_last).map(|(at, piece)| at + piece.len())
}

/// `text` without the indentation that its lines after the first have in common. A tab is eight columns.
pub fn dedent(text: &str) -> String {
    dedent_lines(&text.split('\n').collect::<Vec<_>>())
}

/// As [`dedent`], but a string of several lines stays as it is.
pub fn dedent_rust(code: &str) -> String {
    dedent_lines(&rust_lines(code))
}

fn dedent_lines(lines: &[&str]) -> String {
    let margin = |line: &str| {
        let blanks = line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t'));
        blanks.fold(0_usize, |column, blank| if blank == b'\t' { column / 8 * 8 + 8 } else { column + 1 })
    };
    let rest = lines.iter().skip(1);
    let common = rest.clone().filter(|line| !line.trim().is_empty()).map(|line| margin(line)).min().unwrap_or(0);
    let moved = rest.map(|line| format!("\n{}{}", " ".repeat(margin(line).saturating_sub(common)), line.trim_start()));
    lines[0].to_owned() + &moved.collect::<String>()
}

/// `code` with its lines after the first moved to the right.
pub fn indent_rust(code: &str, columns: usize) -> String {
    let lines = rust_lines(code);
    let indent = |line: &str| if line.trim().is_empty() { "\n".to_owned() } else { format!("\n{:columns$}{line}", "") };
    lines[0].to_owned() + &lines[1..].iter().map(|line| indent(line)).collect::<String>()
}

/// The code, cut at the line ends that are outside its strings and comments.
fn rust_lines(code: &str) -> Vec<&str> {
    let ends = pieces(code, Language::Rust).filter(|&(_, piece)| piece == "\n").map(|(at, _)| at);
    let mut start = 0;
    let line = |end: usize| -> Range<usize> { std::mem::replace(&mut start, end + 1)..end };
    ends.chain([code.len()]).map(line).map(|range| &code[range]).collect()
}
