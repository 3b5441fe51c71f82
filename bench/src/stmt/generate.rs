//! Seeded programs in the statement language, laid out as people write them.

use fastrand::Rng;

use crate::inputs::{NAMES, fill, pick};

const OPERATORS: &[&str] = &[
    "||", "&&", "==", "!=", "<", "<=", ">", ">=", "|", "^", "&", "<<", ">>", "+", "+", "+", "-", "-", "*", "*", "/",
    "%",
];
const STRINGS: &[&str] = &[r#""ok""#, r#""no such file or directory""#, r#""a \"quoted\" größe\n""#];
const COMMENTS: &[&str] =
    &["// The caller has checked the bounds.", "/* Rare, so speed does not matter: see * above. */"];

/// A program of at least this size.
pub fn program(bytes: usize) -> String {
    fill(bytes, |rng| {
        let params: Vec<_> = (0..rng.usize(..4)).map(|_| pick(rng, NAMES)).collect();
        format!("fn {}({}) {}\n\n", pick(rng, NAMES), params.join(", "), block(rng, 0))
    })
}

/// One input of about 30 bytes.
pub fn tiny(rng: &mut Rng) -> String {
    let (a, b, op, number) = (pick(rng, NAMES), pick(rng, NAMES), pick(rng, OPERATORS), rng.u8(..));
    match rng.u8(..3) {
        0 => format!("let {a} = {b} {op} {number} * 2;"),
        1 => format!("{a}.next({b} {op} {number}, true);"),
        _ => format!("if {a} {op} {number} {{ return -{b}; }}"),
    }
}

fn block(rng: &mut Rng, depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let lines: Vec<_> = (0..rng.usize(1..7)).map(|_| format!("{indent}    {}\n", stmt(rng, depth + 1))).collect();
    format!("{{\n{}{indent}}}", lines.concat())
}

fn stmt(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..16) {
        0 if depth < 4 => format!("if {} {}", expr(rng, 0), block(rng, depth)),
        1 if depth < 4 => format!("if {} {} else {}", expr(rng, 0), block(rng, depth), block(rng, depth)),
        2 if depth < 4 => format!("while {} {}", expr(rng, 0), block(rng, depth)),
        3 | 4 => pick(rng, COMMENTS).to_owned(),
        5 => format!("return {};", expr(rng, 0)),
        6 | 7 => format!("{};", call(rng, 0)),
        8..11 => format!("{} = {};", pick(rng, NAMES), expr(rng, 0)),
        _ => format!("let {} = {};", pick(rng, NAMES), expr(rng, 0)),
    }
}

fn expr(rng: &mut Rng, depth: usize) -> String {
    let mut text = operand(rng, depth);
    while rng.bool() {
        text += &format!(" {} {}", pick(rng, OPERATORS), operand(rng, depth));
    }
    text
}

fn operand(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..20) {
        0 if depth < 3 => format!("({})", expr(rng, depth + 1)),
        1 | 2 if depth < 3 => call(rng, depth + 1),
        3 if depth < 3 => format!("{}[{}]", pick(rng, NAMES), expr(rng, depth + 1)),
        4 => format!("{}.{}", pick(rng, NAMES), pick(rng, NAMES)),
        5 => format!("{}{}", pick(rng, &["-", "!"]), operand(rng, depth)),
        6 => pick(rng, STRINGS).to_owned(),
        7 => pick(rng, &["true", "false"]).to_owned(),
        8..12 => rng.u16(..2000).to_string(),
        _ => pick(rng, NAMES).to_owned(),
    }
}

fn call(rng: &mut Rng, depth: usize) -> String {
    let args: Vec<_> = (0..rng.usize(..4)).map(|_| expr(rng, depth)).collect();
    format!("{}({})", pick(rng, NAMES), args.join(", "))
}
