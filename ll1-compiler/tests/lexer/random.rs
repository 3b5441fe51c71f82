//! Seeded random token sets, and inputs for them.

use ll1_compiler::diagnostic::Severity;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::Analysis;

/// Few enough that lexemes overlap, with characters of each width and both ends of ASCII.
const CHARACTERS: &[&str] =
    &["a", "a", "b", "b", "c", "A", "B", "0", "-", " ", "\n", "\0", "\x7f", "é", "ß", "€", "😀"];
const ATOMS: &[&str] = &[
    "a",
    "b",
    "c",
    "ab",
    "abc",
    "bab-",
    "-",
    " ",
    "é",
    "[ab]",
    "[a-c]",
    "[a-cA-C0-9_]",
    "[^a]",
    "[^ab\\n]",
    "[ \\n]",
    ".",
    "(?s:.)",
    "(?i:ab)",
    "[\\x00-/]",
    "[ac0A\\-\\n x]",
    "\\s",
];
const TEXT_ATOMS: &[&str] = &["[é€]", "[^é]", "[^\\x00-\\x7f]", "[a€-😀]", "\\p{Latin}", "(?-u:\\w)"];
const BYTE_ATOMS: &[&str] = &["\\xff", "[\\x80-\\xff]", "[a\\xc3\\xa9]", "[^\\xff]", "(?u:[aé€])", "(?u:.)", "\\w"];
const REPEATS: &[&str] = &["*", "*", "+", "+", "+", "?", "{2}", "{1,3}", "{2,}", "*?", "+?", "??"];

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub text: String,
    pub is_regex: bool,
    /// The class that the next character of a regex is tested for, and whether it must be in it.
    pub test: Option<(&'static str, bool)>,
    pub is_skip: bool,
    pub mode: usize,
    /// Its `push`, `pop` or `then`.
    pub effect: &'static str,
}

#[derive(Clone, Debug)]
pub struct TokenSet {
    pub bytes: bool,
    pub ignore_case: bool,
    pub contextual: bool,
    pub lexemes: Vec<Lexeme>,
}

fn regex(bytes: bool) -> impl Strategy<Value = String> {
    let atoms = [ATOMS, if bytes { BYTE_ATOMS } else { TEXT_ATOMS }].concat();
    select(atoms).prop_map(String::from).prop_recursive(4, 12, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 2..4).prop_map(|parts| parts.concat()),
            vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join("|"))),
            (inner, select(REPEATS)).prop_map(|(body, repeat)| format!("({body}){repeat}")),
        ]
    })
}

fn lexeme(bytes: bool, effects: bool) -> impl Strategy<Value = Lexeme> {
    let matcher = prop_oneof![
        4 => regex(bytes).prop_map(|text| (text, true)),
        1 => (select(ATOMS), select(ATOMS)).prop_map(|(first, rest)| (format!("{first}({rest})*"), true)),
        2 => vec(select(CHARACTERS), 1..4).prop_map(|parts| (parts.concat(), false)),
        1 => vec(select(&CHARACTERS[..6]), 2..12).prop_map(|parts| (parts.concat(), false)),
    ];
    let effect = select(if effects {
        &["", "", "", "push other", "push default", "pop", "pop push other", "then to_dash"][..]
    } else {
        &[""]
    });
    let test = proptest::option::weighted(0.15, (select(&["a", "[ab]", "[^a]", "\\s", "[b-]"][..]), any::<bool>()));
    (matcher, test, 0..5, 0..=usize::from(effects), effect).prop_map(|((text, is_regex), test, skip, mode, effect)| {
        Lexeme {
            test: test.filter(|_| is_regex),
            text,
            is_regex,
            is_skip: skip == 0 && effect.is_empty(),
            mode,
            effect,
        }
    })
}

pub fn draw<S: Strategy>(runner: &mut TestRunner, strategy: S) -> S::Value {
    strategy.new_tree(runner).unwrap().current()
}

impl TokenSet {
    /// A set, with modes and `then` functions if `effects`.
    pub fn new(runner: &mut TestRunner, effects: bool) -> TokenSet {
        let (bytes, ignore_case) = (draw(runner, 0..4) == 0, draw(runner, 0..4) == 0);
        TokenSet { bytes, ignore_case, contextual: false, lexemes: draw(runner, vec(lexeme(bytes, effects), 1..10)) }
    }

    /// Its declarations. Lexeme `n` is called `tn`, and stands on line `n + 2`.
    pub fn declarations(&self, kept: &[bool]) -> String {
        let bytes = if self.bytes { "#[bytes]" } else { "" };
        let contextual = if self.contextual { "#[contextual]" } else { "" };
        let mut lines =
            vec![format!("{bytes} {contextual} {} struct P;", if self.ignore_case { "#[ignore_case]" } else { "" })];
        for (at, Lexeme { text, is_regex, test, is_skip, mode, effect }) in self.lexemes.iter().enumerate() {
            let head = if *is_skip { "skip".to_owned() } else { format!("token t{at} =") };
            let test =
                test.map_or(String::new(), |(class, is_in)| format!("(?{}{class})", if is_in { '=' } else { '!' }));
            let line = if *is_regex {
                format!("{head} r\"{text}{test}\" {effect};")
            } else {
                format!("{head} {text:?} {effect};")
            };
            lines.push(match (kept[at], mode) {
                (false, _) => String::new(),
                (true, 0) => line,
                (true, _) => format!("mode other {{ {line} }}"),
            });
        }
        if self.lexemes.iter().any(|lexeme| !lexeme.effect.is_empty()) {
            lines.push("mode other { token leave = \"--\" pop; }".to_owned());
        }
        lines.join("\n")
    }

    /// Drops what the compiler refuses until it takes the rest. Lexemes that can never win stay in `self`.
    pub fn compile(&mut self) -> Option<Analysis> {
        let mut kept = vec![true; self.lexemes.len()];
        loop {
            let analysis = crate::analyze(&self.declarations(&kept));
            let Some(error) = analysis.diagnostics.0.iter().find(|found| found.severity == Severity::Error) else {
                return Some(analysis);
            };
            let at = error.site.first.start().line.checked_sub(2).filter(|&at| at < kept.len())?;
            if error.message.contains("can never win") {
                kept[at] = false;
            } else {
                self.lexemes.remove(at);
                kept.remove(at);
            }
        }
    }

    /// An input with long runs, and with this set's literals in either case.
    pub fn input(&self, runner: &mut TestRunner) -> Vec<u8> {
        let mut words: Vec<Vec<u8>> =
            CHARACTERS.iter().chain(&["ab", "abc", "bab-"]).map(|&word| word.into()).collect();
        for lexeme in self.lexemes.iter().filter(|lexeme| !lexeme.is_regex) {
            words.extend([lexeme.text.clone().into(), lexeme.text.to_ascii_uppercase().into()]);
        }
        if self.bytes {
            words.extend([vec![0xff], vec![0x80], vec![0xc3]]);
        }
        let count = prop_oneof![8 => Just(1), 2 => 2..10_usize, 1 => 10..50_usize];
        draw(runner, vec((select(words), count), 0..12)).iter().flat_map(|(word, count)| word.repeat(*count)).collect()
    }
}
