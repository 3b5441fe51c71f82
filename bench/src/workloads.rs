//! The comparisons: who takes part in each, on what input, and how their results are checked.

use std::hint::black_box;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::inputs::{Files, Generator, SIZE, batch, or_generate};
use crate::json::{self, JsonParser, Validator};
use crate::lua::{self, Lua};
use crate::measure::Contender;
use crate::stmt::{self, Statements};

/// Contenders on one input. The first is the one that the others are measured against.
pub struct Race<'a> {
    pub input: &'a str,
    pub contenders: Vec<Contender<'a>>,
    /// Fails unless the contenders accept the input and give the same result.
    pub verify: &'a dyn Fn() -> Outcome,
}

/// Success, or what went wrong.
pub type Outcome = Result<(), String>;

/// Holds the races of a workload one by one.
pub type Workload = fn(&mut Files, &mut dyn FnMut(Race) -> Outcome) -> Outcome;

/// Every workload: its name, what it measures, and its races.
pub const WORKLOADS: &[(&str, &str, Workload)] = &[
    ("json", "JSON into a borrowed tree", json),
    ("stmt", "the statement language into a syntax tree", stmt),
    ("tiny", "inputs of about 30 bytes, parsed and dropped one by one", tiny),
    ("tree", "a lossless tree of JSON, beside pest's pairs", tree),
    ("validate", "JSON with no actions, beside serde_json's IgnoredAny", validate),
    ("lua", "Lua into a syntax tree, beside `luac5.4 -p` less its start-up, which also makes bytecode", lua),
    ("scaling", "ll1 on an input and on one ten times as long", scaling),
];

const JSON: &[Generator] =
    &[("numbers", json::generate::numbers), ("records", json::generate::records), ("prose", json::generate::prose)];

fn json(files: &mut Files, hold: &mut dyn FnMut(Race) -> Outcome) -> Outcome {
    let mut inputs = or_generate(&mut files.json, JSON).iter();
    inputs.try_for_each(|input| whole(&input.name, &input.text, json::CONTENDERS, hold))
}

fn stmt(files: &mut Files, hold: &mut dyn FnMut(Race) -> Outcome) -> Outcome {
    let mut inputs = or_generate(&mut files.stmt, &[("program", stmt::generate::program)]).iter();
    inputs.try_for_each(|input| whole(&input.name, &input.text, stmt::CONTENDERS, hold))
}

fn tiny(_: &mut Files, hold: &mut dyn FnMut(Race) -> Outcome) -> Outcome {
    one_by_one("json", &batch(json::generate::tiny), json::CONTENDERS, hold)?;
    one_by_one("stmt", &batch(stmt::generate::tiny), stmt::CONTENDERS, hold)
}

fn whole<'a, T: PartialEq>(
    input: &str,
    text: &'a str,
    parsers: &[(&'static str, impl Fn(&'a str) -> Option<T>)],
    hold: &mut dyn FnMut(Race) -> Outcome,
) -> Outcome {
    let contenders = parsers.iter().map(|(name, parse)| Contender::new(name, text.len(), || parse(black_box(text))));
    hold(Race { input, contenders: contenders.collect(), verify: &|| agree(text, parsers) })
}

fn one_by_one<'a, T: PartialEq>(
    input: &str,
    texts: &'a [String],
    parsers: &[(&'static str, impl Fn(&'a str) -> Option<T>)],
    hold: &mut dyn FnMut(Race) -> Outcome,
) -> Outcome {
    let bytes = texts.iter().map(String::len).sum();
    let contenders = parsers.iter().map(|(name, parse)| {
        Contender::new(name, bytes, || texts.iter().for_each(|text| drop(black_box(parse(black_box(text))))))
    });
    let verify = &|| texts.iter().try_for_each(|text| agree(text, parsers));
    hold(Race { input, contenders: contenders.collect(), verify })
}

fn agree<'a, T: PartialEq>(text: &'a str, parsers: &[(&str, impl Fn(&'a str) -> Option<T>)]) -> Outcome {
    let (first, parse) = &parsers[0];
    let expected = parse(text);
    require(expected.is_some(), &format!("{first} refuses the input"))?;
    parsers
        .iter()
        .try_for_each(|(name, parse)| require(parse(text) == expected, &format!("{name} differs from {first}")))
}

fn require(holds: bool, otherwise: &str) -> Outcome {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

fn tree(files: &mut Files, hold: &mut dyn FnMut(Race) -> Outcome) -> Outcome {
    or_generate(&mut files.json, JSON).iter().try_for_each(|input| {
        let text = input.text.as_str();
        let contenders = vec![
            Contender::new("ll1", text.len(), || JsonParser::tree(black_box(text))),
            #[cfg(feature = "peers")]
            Contender::new("pest", text.len(), || json::by_pest::pairs(black_box(text))),
        ];
        let verify = &|| {
            let tree = JsonParser::tree(text);
            // The trees differ in shape, as pest's has no punctuation, so compare the strings, numbers and words.
            #[cfg(feature = "peers")]
            {
                let is_scalar =
                    |token: &&str| !token.starts_with([' ', '\t', '\r', '\n', '[', ']', '{', '}', ',', ':']);
                let ours = tree.tokens().map(|token| token.text()).filter(is_scalar);
                let pairs = json::by_pest::pairs(text).ok_or("pest refuses the input")?;
                let theirs = pairs.flatten().map(|pair| pair.as_str()).filter(|text| !text.is_empty());
                require(ours.eq(theirs.filter(is_scalar)), "pest differs from ll1")?;
            }
            require(tree.errors().is_empty(), "ll1 refuses the input")
        };
        hold(Race { input: &input.name, contenders, verify })
    })
}

type Validate = fn(&str) -> Option<()>;

fn validate(files: &mut Files, hold: &mut dyn FnMut(Race) -> Outcome) -> Outcome {
    let validators: &[(_, Validate)] = &[
        ("ll1", |text| Validator::parse(text).ok()),
        ("ll1-check", |text| JsonParser::check(text).is_empty().then_some(())),
        #[cfg(feature = "peers")]
        ("serde_json", |text| serde_json::from_str(text).ok().map(|serde::de::IgnoredAny| ())),
    ];
    or_generate(&mut files.json, JSON).iter().try_for_each(|input| whole(&input.name, &input.text, validators, hold))
}

fn lua(files: &mut Files, hold: &mut dyn FnMut(Race) -> Outcome) -> Outcome {
    let has_luac = luac(b"").is_some();
    if !has_luac {
        eprintln!("luac5.4 is not installed, so ll1 runs alone");
    }
    or_generate(&mut files.lua, &[("chunk", lua::generate)]).iter().try_for_each(|input| {
        let text = lua::without_shebang(&input.text);
        let mut contenders = vec![Contender::new("ll1", text.len(), || Lua::parse(black_box(text)))];
        if has_luac {
            let run = || luac(text).zip(luac(b"")).map(|(all, idle)| all.saturating_sub(idle)).expect("luac5.4 failed");
            contenders.push(Contender { name: "luac", bytes: text.len(), run: Box::new(run) });
        }
        let verify = &|| {
            Lua::parse(text).map_err(|error| format!("ll1 refuses the input: {error}"))?;
            require(!has_luac || luac(text).is_some(), "luac5.4 refuses the input")
        };
        hold(Race { input: &input.name, contenders, verify })
    })
}

/// How long `luac5.4 -p` takes to accept a text.
fn luac(text: &[u8]) -> Option<Duration> {
    let start = Instant::now();
    let mut child = Command::new("luac5.4").args(["-p", "-"]).stdin(Stdio::piped()).spawn().ok()?;
    let sent = child.stdin.take().is_some_and(|mut pipe| pipe.write_all(text).is_ok());
    (child.wait().ok()?.success() && sent).then(|| start.elapsed())
}

fn scaling(_: &mut Files, hold: &mut dyn FnMut(Race) -> Outcome) -> Outcome {
    let sizes = |generate: fn(usize) -> String| [("1x", generate(SIZE)), ("10x", generate(10 * SIZE))];
    let (json, stmt) = (sizes(json::generate::records), sizes(stmt::generate::program));
    scale("json", &json, |text| JsonParser::parse(text).ok(), hold)?;
    scale("json with no actions", &json, |text| Validator::parse(text).ok(), hold)?;
    scale("json tree", &json, |text| Some(JsonParser::tree(text)).filter(|tree| tree.errors().is_empty()), hold)?;
    scale("stmt", &stmt, |text| Statements::parse(text).ok(), hold)?;
    scale("unclosed comments", &sizes(|bytes| "/* ".repeat(bytes / 3)), |text| Unclosed::parse(text).ok(), hold)
}

ll1::grammar! {
    /// The worst case of a longest-match lexer: each `/*` looks to the end of the input, and falls back to `/`.
    struct Unclosed;

    skip " ";
    skip r"(?s)/\*.*?\*/";

    Signs -> $("/" | "*")*;
}

fn scale<'a, T>(
    input: &str,
    texts: &'a [(&'static str, String)],
    parse: impl Fn(&'a str) -> Option<T>,
    hold: &mut dyn FnMut(Race) -> Outcome,
) -> Outcome {
    let contenders = texts.iter().map(|(size, text)| Contender::new(size, text.len(), || parse(black_box(text))));
    let verify = &|| require(texts.iter().all(|(_, text)| parse(text).is_some()), "ll1 refuses the input");
    hold(Race { input, contenders: contenders.collect(), verify })
}
