//! JSON into a borrowed tree.

mod by_hand;
#[cfg(feature = "peers")]
mod by_peg;
#[cfg(feature = "peers")]
pub mod by_pest;
#[cfg(feature = "peers")]
mod by_winnow;
pub mod generate;
#[path = "../../../examples/json/grammar.rs"]
mod grammar;
#[path = "../../../examples/json/value.rs"]
mod value;

#[cfg(feature = "peers")]
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::vec_init_then_push)]
    by_lalrpop,
    "/json/by_lalrpop.rs"
);

pub use grammar::JsonParser;
pub use value::Json;

/// A parser of JSON.
pub type Parse = fn(&str) -> Option<Json<'_>>;

/// Every parser of JSON, `ll1` first.
pub const CONTENDERS: &[(&str, Parse)] = &[
    ("ll1", |text| JsonParser::parse(text).ok()),
    ("logos", by_hand::parse),
    #[cfg(feature = "peers")]
    ("peg", |text| by_peg::json::document(text).ok()),
    #[cfg(feature = "peers")]
    ("winnow", by_winnow::parse),
    #[cfg(feature = "peers")]
    ("lalrpop", |text| by_lalrpop::ValueParser::new().parse(text, crate::cursor::triples(text)).ok()),
    #[cfg(feature = "peers")]
    ("pest", by_pest::parse),
];

ll1::grammar! {
    /// The JSON grammar with no actions.
    pub struct Validator;

    skip r"[ \t\r\n]+";
    token number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token string = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    Value -> "null" | "true" | "false" | number | string | [ $(Value),* ] | "{" $(string ":" Value),* "}";
}
