//! Seeded queries, laid out as people write them.

use fastrand::Rng;

use crate::inputs::{fill, pick};

const FIELDS: &[&str] =
    &["id", "id", "name", "url", "user", "edges", "node", "title", "online", "createdAt", "totalCount", "queryCost"];
const TYPES: &[&str] = &["ID", "Int", "String", "User", "Repository"];

/// A document of at least this size.
pub fn document(bytes: usize) -> String {
    fill(bytes, |rng| definition(rng) + "\n\n")
}

/// One operation or fragment.
pub fn definition(rng: &mut Rng) -> String {
    let head = match rng.u8(..6) {
        0 => String::new(),
        1 => format!("fragment {}Parts on {} ", pick(rng, FIELDS), pick(rng, TYPES)),
        2 => format!("mutation Update{} ", bracketed(rng, variable)),
        3 => "# Shown on the front page.\nquery ".to_owned(),
        _ => format!("query Get{}{} ", pick(rng, TYPES), bracketed(rng, variable)),
    };
    head + &selections(rng, 0)
}

fn bracketed(rng: &mut Rng, item: fn(&mut Rng) -> String) -> String {
    let items: Vec<_> = (0..rng.usize(1..4)).map(|_| item(rng)).collect();
    format!("({})", items.join(", "))
}

fn variable(rng: &mut Rng) -> String {
    let (name, of) = (pick(rng, FIELDS), pick(rng, TYPES));
    match rng.u8(..4) {
        0 => format!("${name}: [{of}!]"),
        1 => format!("${name}: {of} = {}", rng.u8(..)),
        _ => format!("${name}: {of}!"),
    }
}

fn selections(rng: &mut Rng, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let lines: Vec<_> = (0..rng.usize(1..6)).map(|_| format!("{indent}  {}\n", selection(rng, depth + 1))).collect();
    format!("{{\n{}{indent}}}", lines.concat())
}

fn selection(rng: &mut Rng, depth: usize) -> String {
    let name = pick(rng, FIELDS);
    match rng.u8(..24) {
        0 => format!("...{name}Parts"),
        1 if depth < 4 => format!("... on {} {}", pick(rng, TYPES), selections(rng, depth)),
        2..5 if depth < 4 => format!("{name} {}", selections(rng, depth)),
        5..8 if depth < 4 => format!("{name}{} {}", bracketed(rng, argument), selections(rng, depth)),
        8 => format!("{}: {name}{}", pick(rng, FIELDS), bracketed(rng, argument)),
        9 => format!("{name} @include(if: $full)"),
        _ => name.to_owned(),
    }
}

fn argument(rng: &mut Rng) -> String {
    let value = match rng.u8(..12) {
        0 => format!("{{{}}}", argument(rng)),
        1 => format!("[{}, {}]", rng.u8(..), rng.u8(..)),
        2..5 => pick(rng, &["true", "false", "null", "DESC", "0.5", r#""main""#, r#""a \"b\"""#]).to_owned(),
        5..8 => rng.u8(..).to_string(),
        _ => format!("${}", pick(rng, FIELDS)),
    };
    format!("{}: {value}", pick(rng, FIELDS))
}
