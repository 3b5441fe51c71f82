//! Seeded JSON inputs, of three shapes that load a parser differently.

use fastrand::Rng;

use crate::inputs::{fill, pick};

const KEYS: &[&str] = &["id", "name", "kind", "created_at", "description", "tags", "parent", "price", "visible"];
const WORDS: &[&str] = &["the", "parser", "of", "a", "grammar", "reads", "input", "token", "by", "left", "to", "right"];
const RARE_WORDS: &[&str] = &["größe", "構文解析", r"\n", r#"\"quoted\""#, r"\u00e9", r"\ud834\udd1e", r"a\/b"];

/// Short arrays of long numbers, with no white space.
pub fn numbers(bytes: usize) -> String {
    array(bytes, ",", |rng| format!("[{},{}]", rng.f64() * 360.0 - 180.0, rng.f64() * 90.0))
}

/// Nested objects of small values, indented.
pub fn records(bytes: usize) -> String {
    array(bytes, ",\n  ", |rng| object(rng, 1))
}

/// Objects that hold long strings, some with escapes.
pub fn prose(bytes: usize) -> String {
    array(bytes, ",\n", |rng| {
        format!(r#"{{"id": {}, "title": {}, "text": {}}}"#, rng.u32(..), text(rng, 6), text(rng, 60))
    })
}

/// One input of about 30 bytes.
pub fn tiny(rng: &mut Rng) -> String {
    let (key, word, number) = (pick(rng, KEYS), pick(rng, WORDS), rng.u16(..));
    match rng.u8(..3) {
        0 => format!(r#"{{"id":{number},"{key}":"{word}"}}"#),
        1 => format!(r#"[{number}, -{}.5, true, "{word}", null]"#, rng.u8(..)),
        _ => format!(r#"{{"{key}": [{number}, {{"ok": false}}]}}"#),
    }
}

fn array(bytes: usize, separator: &str, item: impl Fn(&mut Rng) -> String) -> String {
    format!("[{}null]", fill(bytes, |rng| item(rng) + separator))
}

fn object(rng: &mut Rng, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let members: Vec<_> = (0..rng.usize(2..8))
        .map(|_| format!("\n{indent}  \"{}\": {}", pick(rng, KEYS), value(rng, depth + 1)))
        .collect();
    format!("{{{}\n{indent}}}", members.join(","))
}

fn value(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..10) {
        0 | 1 if depth < 6 => object(rng, depth),
        2 if depth < 6 => {
            let items: Vec<_> = (0..rng.usize(..5)).map(|_| value(rng, depth + 1)).collect();
            format!("[{}]", items.join(", "))
        }
        3 => pick(rng, &["null", "true", "false"]).to_owned(),
        4..7 => text(rng, 3),
        _ => rng.u32(..1_000_000).to_string(),
    }
}

fn text(rng: &mut Rng, most_words: usize) -> String {
    let word = |rng: &mut Rng| if rng.u8(..40) == 0 { pick(rng, RARE_WORDS) } else { pick(rng, WORDS) };
    let words: Vec<_> = (0..rng.usize(1..=most_words)).map(|_| word(rng)).collect();
    format!("\"{}\"", words.join(" "))
}
