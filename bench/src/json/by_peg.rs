//! `peg`.

use std::borrow::Cow;

use super::value::{Json, Member, to_number, unescape};

peg::parser! {
    pub grammar json() for str {
        pub rule document() -> Json<'input> = _ v:value() _ { v }

        rule value() -> Json<'input>
            = s:string() { Json::String(s) }
            / n:number() { Json::Number(n) }
            / "{" _ members:member() ** (_ "," _) _ "}" { Json::Object(members) }
            / "[" _ items:value() ** (_ "," _) _ "]" { Json::Array(items) }
            / "null" { Json::Null }
            / "true" { Json::Bool(true) }
            / "false" { Json::Bool(false) }

        rule member() -> Member<'input> = key:string() _ ":" _ v:value() { (key, v) }

        rule number() -> f64
            = text:$(quiet!{ "-"? ("0" / digits()) ("." digits())? (['e' | 'E'] ['+' | '-']? digits())? })
              {? to_number(text) }

        rule digits() = ['0'..='9']+

        rule string() -> Cow<'input, str>
            = text:$(quiet!{ "\"" ([^ '"' | '\\' | '\0'..='\x1F'] / "\\" escape())* "\"" }) {? unescape(text) }

        rule escape()
            = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>

        rule _ = quiet!{ [' ' | '\t' | '\r' | '\n']* }
    }
}
