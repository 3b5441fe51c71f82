//! Seeded programs in the manner of Scheme.

use fastrand::Rng;

use crate::inputs::{NAMES, fill, pick};

const HEADS: &[&str] = &["+", "-", "*", "<", "=", "if", "car", "cdr", "cons", "null?", "set!", "vector-ref", "let*"];

/// Definitions of at least this size.
pub fn program(bytes: usize) -> String {
    fill(bytes, |rng| {
        let comment = if rng.u8(..4) == 0 { "; The caller has checked the bounds.\n" } else { "" };
        format!("{comment}{}\n\n", definition(rng))
    })
}

/// One definition.
pub fn definition(rng: &mut Rng) -> String {
    let head: Vec<_> = (0..rng.usize(1..4)).map(|_| pick(rng, NAMES)).collect();
    let body: Vec<_> = (0..rng.usize(1..4)).map(|_| call(rng, 1)).collect();
    format!("(define ({})\n  {})", head.join(" "), body.join("\n  "))
}

fn call(rng: &mut Rng, depth: usize) -> String {
    let heads = if rng.u8(..3) == 0 { NAMES } else { HEADS };
    let mut text = format!("({}", pick(rng, heads));
    for _ in 0..rng.usize(1..4) {
        let argument = sexp(rng, depth);
        let gap = if argument.len() > 24 { format!("\n{}", "  ".repeat(depth + 1)) } else { " ".to_owned() };
        text = text + &gap + &argument;
    }
    text + ")"
}

fn sexp(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..20) {
        0..7 if depth < 5 => call(rng, depth + 1),
        7 => format!("'{}", pick(rng, &["()", "done", "(a b c)"])),
        8 => pick(rng, &["#t", "#f", r#""ok""#, r#""no \"such\" key""#]).to_owned(),
        9..13 => rng.u16(..300).to_string(),
        _ => pick(rng, NAMES).to_owned(),
    }
}
