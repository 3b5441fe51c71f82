//! Seeded programs in the C-like language, from patterns in which each capital letter stands for a part.

use fastrand::Rng;

use crate::inputs::{NAMES, fill, pick};

const EXTERNALS: &[&str] = &[
    "static T D(T D, T D)\nB",
    "/* The caller has checked the bounds. */\nT *N(T D)\nB",
    "T N(void)\nB",
    "struct N {\n    T D;\n    T D, D;\n};",
    "T N(T *, T (*)(T, T []), T D);",
];
const TYPES: &[&str] = &["int", "int", "char", "const char", "unsigned long", "double", "struct N"];
const DECLARATORS: &[&str] = &["N", "N", "N", "N", "*N", "*N", "**N", "N[16]", "(*N)(T, T *)"];
const ITEMS: &[&str] = &["S", "S", "S", "S", "T D = E;", "T D, D;"];

// The first choice in each of these is the one taken at the greatest depth.
const STATEMENTS: &[&str] = &[
    "N = E;",
    "N = E;",
    "N->N += E;",
    "N[E] = E;",
    "*N++ = E;",
    "N(E, E);",
    "N(\"cannot open %s\\n\", N);",
    "return E;",
    "break;",
    "if (E) S",
    "if (E) B",
    "if (E) B else S",
    "while (E) B",
    "for (N = 0; N < E; N++) B",
    "do B while (E);",
];
const EXPRESSIONS: &[&str] = &["O", "O", "O", "O", "O", "O X O", "O X O", "O X O X O", "O X O ? O : O"];
const OPERANDS: &[&str] = &[
    "N",
    "N",
    "N",
    "N",
    "N",
    "N",
    "N",
    "N",
    "0",
    "1",
    "1",
    "255",
    "N->N",
    "N.N",
    "N[E]",
    "N(E)",
    "(E)",
    "!N",
    "*N",
    "&N",
    "(T *)N",
    "sizeof(T)",
];
const OPERATORS: &[&str] =
    &["||", "&&", "==", "==", "!=", "<", "<=", ">", ">=", "|", "^", "&", "<<", ">>", "+", "+", "-", "-", "*", "/", "%"];

const DEEPEST: usize = 9;

/// A program of at least this size.
pub fn program(bytes: usize) -> String {
    fill(bytes, |rng| {
        let pattern = pick(rng, EXTERNALS);
        expand(rng, pattern, 0, "") + "\n\n"
    })
}

fn expand(rng: &mut Rng, pattern: &str, depth: usize, indent: &str) -> String {
    let mut text = String::new();
    for letter in pattern.chars() {
        let choices = match letter {
            'N' => NAMES,
            'T' => TYPES,
            'D' => DECLARATORS,
            'I' => ITEMS,
            'S' => STATEMENTS,
            'E' => EXPRESSIONS,
            'O' => OPERANDS,
            'X' => OPERATORS,
            'B' => {
                let (inner, count) = (format!("{indent}    "), rng.usize(1..7));
                let items = expand(rng, &format!("{inner}I\n").repeat(count), depth, &inner);
                text += &format!("{{\n{items}{indent}}}");
                continue;
            }
            _ => {
                text.push(letter);
                continue;
            }
        };
        let choice = if depth < DEEPEST || letter == 'N' { pick(rng, choices) } else { choices[0] };
        text += &expand(rng, choice, depth + 1, indent);
    }
    text
}
