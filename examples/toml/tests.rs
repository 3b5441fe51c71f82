//! The value of each kind of token, the shapes of tables, and what TOML forbids.

use pretty_assertions::assert_eq;

use super::to_json;

/// The JSON of a document, with `type=value` for each plain value and no quotes.
fn brief(text: &str) -> String {
    let json = to_json("f", text.as_bytes()).unwrap_or_else(|report| panic!("{report}"));
    json.trim_end().replace(r#"{"type": ""#, "").replace(r#"", "value": ""#, "=").replace("\"}", "").replace('"', "")
}

fn refusal(text: &str) -> String {
    to_json("f", text.as_bytes()).expect_err(text)
}

#[test]
fn prints_tagged_json() {
    let expected = r#"{"a\u0009\"": [{"type": "string", "value": "\\\n"}, {}]}"#;
    assert_eq!(to_json("f", br#""a\t\"" = ["\\\n", {}]"#).unwrap().trim_end(), expected);
}

#[test]
fn each_kind_of_value_is_read() {
    for (text, value) in [
        ("-9_223_372_036_854_775_808", "integer=-9223372036854775808"),
        ("[+7, 0xfF_0, 0o17, 0b1_01]", "[integer=7, integer=4080, integer=15, integer=5]"),
        ("[1_0.2_5, -1e+0_2, -0.0, -inf, +nan]", "[float=10.25, float=-100.0, float=-0.0, float=-inf, float=nan]"),
        ("[\n true, # yes\n\n false\n,\n]", "[bool=true, bool=false]"),
        ("2000-02-29 # a leap day", "date-local=2000-02-29"),
        ("23:59:60.1234567891", "time-local=23:59:60.123456789"),
        ("2024-03-01t08:05:00.5", "datetime-local=2024-03-01T08:05:00.500"),
        ("2024-03-01 08:05:00-00:30", "datetime=2024-03-01T08:05:00-00:30"),
        (r#""\u00e9\U0001F980 #""#, "string=é🦀 #"),
        (r"'a\b'", r"string=a\\b"),
        ("\"\"\"\r\na\r\nb \\ \r\n\r\n  c\"\"\"", r"string=a\nb c"),
        ("'''\n''a\\\n'''''", r"string=''a\\\n''"),
    ] {
        assert_eq!(brief(&format!("k = {text}")), format!("{{k: {value}}}"));
    }
}

#[test]
fn keys_may_look_like_values() {
    let expected = "{1: {2a: float=1.2}, 2024-01-01: date-local=2024-01-01, true: {inf: bool=true}}";
    assert_eq!(brief("1.2a = 1.2\n2024-01-01 = 2024-01-01\n[ 'true' ]\ninf = true"), expected);
    assert_eq!(brief("[[a]]\nb = [[1]]"), "{a: [{b: [[integer=1]]}]}");
}

#[test]
fn headers_and_dots_find_their_tables() {
    assert_eq!(
        brief("[a.b.c]\n[a]\nd.e = 1\nd.f = 2\n[a.d.g]"),
        "{a: {b: {c: {}}, d: {e: integer=1, f: integer=2, g: {}}}}"
    );
    assert_eq!(brief("[[a]]\n[a.b]\n[[a]]\n[[a.b]]\n[[a.b]]"), "{a: [{b: {}}, {b: [{}, {}]}]}");
    assert_eq!(brief("\u{feff}a = { b.c = 1, b.d = {} }\r\n"), "{a: {b: {c: integer=1, d: {}}}}");
}

#[test]
fn nothing_is_defined_twice() {
    for (text, earlier) in [
        ("a = 1\n'a' = 2", "a value"),
        ("a = 1\n[a.b]", "a value"),
        ("\nx = { a = 1, a.b = 2 }", "a value"),
        ("a = []\n[[a]]", "an array"),
        ("[a]\n[a]", "a table, by a header"),
        ("[a.b]\n[[a]]", "a table, by a header"),
        ("a.b = 1\n[a]", "a table, by a dotted key"),
        ("a = {}\na.b = 1", "an inline table"),
        ("a = {}\n[a.b]", "an inline table"),
        ("[[a]]\n[a]", "an array of tables"),
    ] {
        let report = refusal(text);
        assert!(
            report.contains(&format!("\"a\" is already defined as {earlier}\n")) && report.contains("f:2:"),
            "{report}"
        );
    }
    assert!(refusal("[a.b]\n[a]\nb.c = 1").contains("\"b\" is already defined"));
}

#[test]
fn refuses_what_is_not_toml() {
    let numbers = ["01", "1__0", "1_", "1.", ".5", "+0x1", "0X1", "9223372036854775808", "1e999", "Inf", "truer"];
    let moments = ["1900-02-29", "2024-13-01", "24:00:00", "08:05", "2024-01-01T00:00:00+24:00", "08:05:00Z"];
    let strings = [r#""\e""#, r#""\ud800""#, r#""\u+123""#, "\"\n\"", "'\u{7f}'", r#""""a\ b""""#, "''''''''''"];
    let others = ["", "\n1", "[,]", "[1 2]", "{ a = 1, }", "{\n}", "1 b = 2", "1 # \0"];
    for value in [&numbers[..], &moments, &strings, &others].concat() {
        refusal(&format!("k = {value}"));
    }
    for line in ["[]", "[a.]", "[ [a]]", "[[a] ]", "[a] b = 1", "é = 1", "'''a''' = 1"] {
        refusal(line);
    }
    assert!(refusal("# note\ra = 1\r").contains("no CR without LF"));
}

#[test]
fn depth_is_limited_and_length_is_not() {
    for (open, close) in [("[", "]"), ("{a=", "}"), ("{a.a.a.a=", "}")] {
        let nest = |depth| format!("a = {}1{}", open.repeat(depth), close.repeat(depth));
        assert!(brief(&nest(100)).contains("integer=1") && refusal(&nest(1_000)).contains("deep"), "{open}");
    }
    let path = "a.".repeat(2_000) + "a";
    assert!(refusal(&format!("[{path}]")).contains("deep") && refusal(&format!("{path} = 1")).contains("deep"));
    assert_eq!(brief(&format!("a = [{}]", "1,".repeat(2_000))).matches("integer").count(), 2_000);
}
