//! The comparisons: who takes part in each, on what input, and how their results are checked.

use std::hint::black_box;

#[cfg(feature = "c")]
use crate::c;
use crate::inputs::{Files, Generator, SIZE, batch, or_generate, small_batch};
use crate::json::{self, JsonParser, Validator};
#[cfg(feature = "lua")]
use crate::lua;
use crate::measure::Contender;
use crate::race::{Hold, Outcome, Race, one_by_one, require, scale, whole};
use crate::stmt::{self, Statements};
#[cfg(feature = "toml")]
use crate::toml;
use crate::{graphql, sexp};

/// Holds the races of a workload one by one.
pub type Workload = fn(&mut Files, Hold) -> Outcome;

/// Every workload: its name, what it measures, and its races.
pub const WORKLOADS: &[(&str, &str, Workload)] = &[
    ("json", "JSON into a borrowed tree", json),
    ("stmt", "the statement language into a syntax tree", stmt),
    ("short", "languages of short tokens: 1 MiB, and inputs of 50 to 500 bytes parsed and dropped one by one", short),
    #[cfg(feature = "c")]
    ("c", "a C-like language in yacc's shape, which must ascend, into a syntax tree", c),
    #[cfg(feature = "toml")]
    ("toml", "TOML, whose tokens are contextual, into a document", toml::race),
    #[cfg(feature = "context")]
    ("context", "grammars whose tokens overlap, without `#[contextual]` and with it", context),
    ("tiny", "inputs of about 30 bytes, parsed and dropped one by one", tiny),
    ("tree", "a lossless tree of JSON, beside pest's pairs", tree),
    ("validate", "JSON with no actions, beside serde_json's IgnoredAny", validate),
    #[cfg(feature = "lua")]
    (
        "lua",
        "Lua into a syntax tree, beside `luac5.4 -p` less its start-up, which also makes bytecode",
        lua::races::beside_luac,
    ),
    #[cfg(feature = "lua")]
    ("calls", "the other calls beside `parse`, on all the Lua files together", lua::races::calls),
    ("scaling", "ll1 on an input and on one ten times as long", scaling),
];

const JSON: &[Generator] =
    &[("numbers", json::generate::numbers), ("records", json::generate::records), ("prose", json::generate::prose)];

fn json(files: &mut Files, hold: Hold) -> Outcome {
    let mut inputs = or_generate(&mut files.json, JSON).iter();
    inputs.try_for_each(|input| whole(&input.name, &input.text, json::CONTENDERS, hold))
}

fn stmt(files: &mut Files, hold: Hold) -> Outcome {
    let mut inputs = or_generate(&mut files.stmt, &[("program", stmt::generate::program)]).iter();
    inputs.try_for_each(|input| whole(&input.name, &input.text, stmt::CONTENDERS, hold))
}

fn short(_: &mut Files, hold: Hold) -> Outcome {
    whole("graphql", &graphql::generate::document(SIZE), graphql::CONTENDERS, hold)?;
    one_by_one("graphql-small", &small_batch(graphql::generate::definition), graphql::CONTENDERS, hold)?;
    whole("sexp", &sexp::generate::program(SIZE), sexp::CONTENDERS, hold)?;
    one_by_one("sexp-small", &small_batch(sexp::generate::definition), sexp::CONTENDERS, hold)
}

#[cfg(feature = "c")]
fn c(_: &mut Files, hold: Hold) -> Outcome {
    whole("program", &c::generate::program(SIZE), c::CONTENDERS, hold)
}

#[cfg(feature = "context")]
fn context(_: &mut Files, hold: Hold) -> Outcome {
    let parsers: &[(_, graphql::Parse)] =
        &[graphql::CONTENDERS[0], ("contextual", |text| graphql::Contextual::parse(text).ok())];
    whole("graphql", &graphql::generate::document(SIZE), parsers, hold)?;
    #[cfg(feature = "c")]
    {
        let parsers: &[(_, c::Parse)] = &[c::CONTENDERS[0], ("contextual", |text| c::Contextual::parse(text).ok())];
        whole("c", &c::generate::program(SIZE), parsers, hold)?;
    }
    let parsers: &[(_, stmt::Parse)] =
        &[stmt::CONTENDERS[0], ("contextual", |text| stmt::Contextual::parse(text).ok())];
    whole("stmt", &stmt::generate::program(SIZE), parsers, hold)
}

fn tiny(_: &mut Files, hold: Hold) -> Outcome {
    one_by_one("json", &batch(json::generate::tiny), json::CONTENDERS, hold)?;
    one_by_one("stmt", &batch(stmt::generate::tiny), stmt::CONTENDERS, hold)
}

fn tree(files: &mut Files, hold: Hold) -> Outcome {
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

fn validate(files: &mut Files, hold: Hold) -> Outcome {
    let validators: &[(_, Validate)] = &[
        ("ll1", |text| Validator::parse(text).ok()),
        ("ll1-check", |text| JsonParser::check(text).is_empty().then_some(())),
        #[cfg(feature = "peers")]
        ("serde_json", |text| serde_json::from_str(text).ok().map(|serde::de::IgnoredAny| ())),
    ];
    or_generate(&mut files.json, JSON).iter().try_for_each(|input| whole(&input.name, &input.text, validators, hold))
}

fn scaling(_: &mut Files, hold: Hold) -> Outcome {
    let sizes = |generate: fn(usize) -> String| [("1x", generate(SIZE)), ("10x", generate(10 * SIZE))];
    let (json, stmt) = (sizes(json::generate::records), sizes(stmt::generate::program));
    scale("json", &json, |text| JsonParser::parse(text).ok(), hold)?;
    scale("json with no actions", &json, |text| Validator::parse(text).ok(), hold)?;
    scale("json tree", &json, |text| Some(JsonParser::tree(text)).filter(|tree| tree.errors().is_empty()), hold)?;
    scale("stmt", &stmt, |text| Statements::parse(text).ok(), hold)?;
    #[cfg(feature = "c")]
    {
        let c = sizes(c::generate::program);
        scale("c", &c, |text| c::C::parse(text).ok(), hold)?;
        #[cfg(feature = "context")]
        scale("c contextual", &c, |text| c::Contextual::parse(text).ok(), hold)?;
        scale("c check", &c, |text| c::C::check(text).is_empty().then_some(()), hold)?;
    }
    #[cfg(feature = "toml")]
    {
        let toml = sizes(toml::generate::packages);
        scale("toml", &toml, |text| toml::parse(text).ok(), hold)?;
        scale("toml check", &toml, |text| toml::Toml::check(text).is_empty().then_some(()), hold)?;
    }
    scale("rest of line", &sizes(|bytes| "a ".repeat(bytes / 2)), |text| RestOfLine::parse(text).ok(), hold)?;
    let damaged = sizes(|bytes| format!("{}?", "a ".repeat(99)).repeat(bytes / 2_000) + "\n");
    scale("rest of line, errors", &damaged, |text| Some(RestOfLine::check(text)), hold)?;
    scale("unclosed comments", &sizes(|bytes| "/* ".repeat(bytes / 3)), |text| Unclosed::parse(text).ok(), hold)
}

ll1::grammar! {
    /// The worst case of a longest-match lexer: each `/*` looks to the end of the input, and falls back to `/`.
    struct Unclosed;

    skip " ";
    skip r"(?s)/\*.*?\*/";

    Signs -> $("/" | "*")*;
}

ll1::grammar! {
    /// The worst case of a contextual lexer: at each word, a token that is not wanted would match all the rest.
    #[contextual]
    struct RestOfLine;

    skip " ";
    token word = r"[a-z]+";
    token rest = r"[^\n]+";

    Line -> $(word)* | "=" rest;
}
