//! JSON as RFC 8259 defines it, with inline actions.

use std::borrow::Cow;

use super::value::{Json, Member, to_number, unescape};

ll1::grammar! {
    /// Parses a JSON text into a tree that borrows from it.
    pub struct JsonParser;

    skip r"[ \t\r\n]+";
    #[label("a number")]
    token number: f64 = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?" => |text| { to_number(text)? };
    #[label("a string")]
    token string: Cow<'input, str> = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#
        => |text| { unescape(text)? };

    #[label("a value")]
    Value: Json<'input>
        -> "null"                       { Json::Null }
         | "true"                       { Json::Bool(true) }
         | "false"                      { Json::Bool(false) }
         | n:number                     { Json::Number(n) }
         | s:string                     { Json::String(s) }
         | [ items:$(Value),* ]         { Json::Array(items) }
         | "{" members:$(Member),* "}"  { Json::Object(members) };

    #[label("a key in quotes")]
    Member: Member<'input> -> key:string ":" value:Value { (key, value) };
}
