//! TOML 1.0. `1.5`, `true` and `2024-01-01` are keys before `=` and values after it, so the tokens are contextual.

use super::builder::{Builder, Pair, inline_table};
use super::datetime::Datetime;
use super::document::{Table, Text, Value};
use super::literal::{basic, float, integer, multiline_basic, multiline_literal};

/// The root table of a document, or its first error.
pub fn parse(text: &str) -> Result<Table<'_>, ll1::Error> {
    let mut builder = Builder::default();
    Toml::parse(text, &mut builder)?;
    Ok(builder.finish())
}

ll1::grammar! {
    /// Hands the headers and pairs of a document to a [`Builder`].
    ///
    /// Dots nest tables as braces do. Each part of a key is an action, so the limit on height bounds both.
    #[contextual]
    #[max_height(512)]
    pub struct Toml;

    param builder: &mut Builder<'input>;

    fragment line_end = r"\r?\n";
    fragment digits = r"[0-9](_?[0-9])*";
    fragment decimal = r"[+-]?(0|[1-9](_?[0-9])*)";
    fragment exponent = r"[eE][+-]?(?&digits)";
    fragment date = r"[0-9]{4}-[0-9]{2}-[0-9]{2}";
    fragment time = r"[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?";
    // Any escape is taken here, so that a wrong one gets a message of its own.
    fragment in_basic = r#"[^"\\\x00-\x08\x0A-\x1F\x7F]|\\[^\x00-\x08\x0A-\x1F\x7F]"#;
    fragment in_literal = r"[^'\x00-\x08\x0A-\x1F\x7F]";

    skip r"[ \t]+";
    skip comment = r"#[^\x00-\x08\x0A-\x1F\x7F]*";
    #[label("a line break")]
    token newline = r"(?&line_end)";

    #[label("a bare word")]
    token bare_key = r"[A-Za-z0-9_-]+";

    #[label("a string")]
    token basic_string: Text<'input> = r#""(?&in_basic)*""# => |text| { basic(text)? };
    #[label("a string")]
    token literal_string: &'input str = r"'(?&in_literal)*'" => |text| { &text[1..text.len() - 1] };
    #[label("a multi-line string")]
    token multiline_basic_string: Text<'input> = r#""""("{0,2}((?&in_basic)|\\?(?&line_end)))*"{3,5}"#
        => |text| { multiline_basic(text)? };
    #[label("a multi-line string")]
    token multiline_literal_string: Text<'input> = r"'''('{0,2}((?&in_literal)|(?&line_end)))*'{3,5}"
        => |text| { multiline_literal(text) };

    #[label("an integer")]
    token integer: i64 = r"(?&decimal)|0x[0-9A-Fa-f](_?[0-9A-Fa-f])*|0o[0-7](_?[0-7])*|0b[01](_?[01])*"
        => |text| { integer(text)? };
    #[label("a float")]
    token float: f64 = r"(?&decimal)(\.(?&digits)(?&exponent)?|(?&exponent))|[+-]?(inf|nan)" => |text| { float(text)? };

    #[label("a date and time")]
    token offset_date_time: Datetime = r"(?&date)[Tt ](?&time)([Zz]|[+-][0-9]{2}:[0-9]{2})";
    #[label("a date and time")]
    token local_date_time: Datetime = r"(?&date)[Tt ](?&time)";
    #[label("a date")]
    token local_date: Datetime = r"(?&date)";
    #[label("a time")]
    token local_time: Datetime = r"(?&time)";

    // Messages never name a rule that begins with `_`; they list what is in it.
    _Document -> $(_Line)? $(newline $(_Line)?)*;

    _Line
        -> pair:Pair                { builder.define(pair)? }
         | "[" path:Path "]"        { builder.open_table(path)? }
         | "[[" path:Path "]]"      { builder.append_table(path)? };

    #[label("a key")]
    Path: Vec<Text<'input>>
        -> key:Key                  { vec![key] }
         | mut path:Path . key:Key  { path.push(key); path };

    #[label("a key")]
    Pair: Pair<'input>
        -> key:Key = value:Value    { Pair::new(key, value) }
         | key:Key . pair:Pair      { pair.within(key) };

    #[label("a key")]
    Key: Text<'input> -> key:bare_key { key.into() } | key:literal_string { key.into() } | basic_string;

    #[label("a value")]
    Value: Value<'input>
        -> text:$(basic_string | multiline_basic_string | multiline_literal_string) { Value::String(text) }
         | text:literal_string      { Value::String(text.into()) }
         | number:integer           { Value::Integer(number) }
         | number:float             { Value::Float(number) }
         | "true"                   { Value::Boolean(true) }
         | "false"                  { Value::Boolean(false) }
         | moment:$(offset_date_time | local_date_time | local_date | local_time) { Value::Datetime(moment) }
         | "[" items:Items "]"      { Value::Array(items) }
         | "{" pairs:$(Pair),* "}"  { Value::Table(inline_table(pairs)?) };

    #[label("a value")]
    Items: Vec<Value<'input>> -> $(_Breaks Value _Breaks),+ $(, _Breaks)? | _Breaks { Vec::new() };

    _Breaks -> $(newline)*;
}
