//! The tree of JSON, what is not JSON, and files that cannot be read.

use std::borrow::Cow;

use pretty_assertions::assert_eq;

use super::{Json, JsonParser, describe};

#[test]
fn builds_the_tree() {
    let items = vec![Json::Null, Json::Bool(true), Json::Bool(false), Json::Number(-150.0), Json::Array(vec![])];
    let expected = Json::Object(vec![("a".into(), Json::Array(items)), ("a".into(), Json::Object(vec![]))]);
    let text = "\u{feff}{\"a\": [null, true, false, -1.5e2, []],\r\n\t\"a\": {}} ";
    assert_eq!(JsonParser::parse(text), Ok(expected));
    assert_eq!(describe("f", text.as_bytes()).unwrap(), "values: 8, depth: 3\n");
}

#[test]
fn plain_strings_are_borrowed_and_escapes_decoded() {
    assert!(matches!(JsonParser::parse(r#""größe""#), Ok(Json::String(Cow::Borrowed("größe")))));
    let decoded = JsonParser::parse(r#""\"\\\/\b\f\n\r\t \u00e9\u0000 \uD834\udd1e!""#);
    assert_eq!(decoded, Ok(Json::String("\"\\/\u{8}\u{c}\n\r\t é\0 𝄞!".into())));
}

#[test]
fn refuses_what_is_not_json() {
    let structure = ["", "[1,]", "[,1]", "[1 2]", "{\"a\"}", "{\"a\":1,}", "{1:1}", "[1]]", "nul", "True", "\u{c}1"];
    let numbers = ["01", "+1", "1.", ".5", "1e", "-", "0x1", "NaN", "1e999"];
    let strings = [r#""a"#, "\"\t\"", r#""\x41""#, r#""\u12""#, r#""\uD834""#, r#""\uDD1E\uD834""#, r#""\uD834\n""#];
    for text in [&structure[..], &numbers, &strings].concat() {
        assert!(JsonParser::parse(text).is_err(), "{text}");
    }
}

#[test]
fn an_error_shows_its_place() {
    let report = describe("f.json", b"{\n  \"a\" 1\n}").unwrap_err();
    assert!(report.contains("f.json:2:7") && report.contains("\"a\" 1"), "{report}");
}

#[test]
fn other_encodings_are_named() {
    let cases: [(&[u8], &str); 6] = [
        (b"\xFF\xFE[\0]\0", "UTF-16"),
        (b"[\0]\0", "UTF-16"),
        (b"\0[\0]", "UTF-16"),
        (b"\xFF\xFE\0\x001\0\0\0", "UTF-32"),
        (b"[\n\"caf\xE9\"]", "line 2 has the byte 0xE9"),
        (b"[\r\n1,\r\"caf\xE9\"]", "line 3 has the byte 0xE9"),
    ];
    for (content, cause) in cases {
        let report = describe("f", content).unwrap_err();
        assert!(report.contains("not UTF-8") && report.contains(cause), "{report}");
    }
}

#[test]
fn nesting_is_limited() {
    let nest = |depth| describe("f", ("[".repeat(depth) + &"]".repeat(depth)).as_bytes());
    assert_eq!(nest(1_000).unwrap(), "values: 1000, depth: 1000\n");
    assert!(nest(100_000).unwrap_err().contains("deep"));
}
