//! Snippets: the caret stands under the error, whatever the text holds.

use pretty_assertions::assert_eq;

ll1::grammar! {
    struct Words;
    skip r"[^a-z?()]";
    token word = r"[a-z]+";
    Text -> $(word | ( Text ))*;
}

/// The snippet for `source`, without the message, the file name and the empty line under them.
fn snippet(source: &str) -> Vec<String> {
    Words::parse(source).unwrap_err().render(source, "f").lines().skip(3).map(String::from).collect()
}

#[test]
fn looks_like_rustc() {
    ll1::grammar! { skip r"\s+"; token id = r"[a-z]+"; S -> id = id }
    let source = "\n".repeat(9) + "left right\nmore";
    let expected = r#"error: expected "=", found id "right"
  --> in.txt:10:6
   |
10 | left right
   |      ^^^^^"#;
    assert_eq!(Parser::parse(&source).unwrap_err().render(&source, "in.txt"), expected);
}

#[test]
fn tabs_are_four_cells() {
    assert_eq!(snippet("\ta\t?"), ["1 |     a    ?", "  |          ^"]);
}

#[test]
fn windows_line_ends_are_not_shown() {
    assert_eq!(snippet("a\r\nb ?\r\nc"), ["2 | b ?", "  |   ^"]);
}

#[test]
fn wide_characters_take_two_cells_and_combining_marks_none() {
    assert_eq!(snippet("日本🦀?"), ["1 | 日本🦀?", "  |       ^"]);
    assert_eq!(snippet("e\u{301}é?"), ["1 | e\u{301}é?", "  |   ^"]);
    assert_eq!(Words::parse("日本🦀?").unwrap_err().column(), 4);
}

#[test]
fn a_byte_order_mark_takes_no_column() {
    assert_eq!(snippet("\u{feff}a?"), ["1 | a?", "  |  ^"]);
    assert_eq!(Words::parse("\u{feff}a?").unwrap_err().column(), 2);
}

#[test]
fn the_end_of_input_has_a_caret_and_an_open_bracket_a_label() {
    assert_eq!(snippet("a (b"), ["1 | a (b", "  |     ^", r#"  |   - this "(" is still open"#]);
    assert_eq!(snippet("a (\nb\n"), ["1 | a (", r#"  |   - this "(" is still open"#, "2 | b", "  |  ^"]);
}

#[test]
fn a_megabyte_line_is_cut_around_the_error() {
    let half = "é".repeat(250_000);
    let shown = "é".repeat(50);
    let expected = [format!("1 | ...{shown}?{}...", &shown[2..]), format!("  | {}^", " ".repeat(53))];
    assert_eq!(snippet(&format!("{half}?{half}")), expected);
}

#[test]
fn a_megabyte_token_is_cut_in_the_message_too() {
    ll1::grammar! { token word = r"[a-z]+"; S -> "." | "," word }
    let source = "a".repeat(1_000_000);
    assert!(Parser::parse(&source).unwrap_err().render(&source, "f").len() < 400);
}

#[test]
fn any_line_end_gives_the_same_snippet() {
    for end in ["\n", "\r\n", "\r"] {
        let source = ["a (", "b", "c ? d", "e"].join(end);
        let error = Words::parse(&source).unwrap_err();
        assert_eq!((error.line(), error.column()), (3, 3));
        assert_eq!(snippet(&source), ["3 | c ? d", "  |   ^"]);
    }
}

#[test]
fn control_characters_are_never_printed() {
    assert_eq!(snippet("\x1b[2J\x0b\0\x7f\u{9b}\u{202e}?"), ["1 | ␛[2J␋␀␡\u{fffd}\u{fffd}?", "  |          ^"]);

    ll1::grammar! { token any = r"(?s).+"; S -> text:any { Err(text)? } }
    let source = "a\x1b\n\u{85}b";
    let error = Parser::parse(source).unwrap_err();
    assert!(!error.render(source, "\x07").contains(|c: char| c.is_control() && c != '\n'));
    assert_eq!(error.to_string(), "1:1: a␛ \u{fffd}b");
}

#[test]
fn bytes_that_are_not_utf8_are_one_cell_each() {
    ll1::grammar! { #[bytes] struct Raw; token high = r"[\x80-\xfe]+"; S -> high }
    let source = b"\x80\xe2\x82\xff";
    let error = Raw::parse(source).unwrap_err();
    assert_eq!(error.to_string(), r#"1:4: expected end of input, found character "\xff""#);
    assert!(error.render(source, "f").ends_with("1 | \u{fffd}\u{fffd}\u{fffd}\u{fffd}\n  |    ^"));
}

#[test]
fn other_text_than_was_parsed_is_no_panic() {
    let errors = ["?", "ab?", "a\n(b\nc"].map(|source| Words::parse(source).unwrap_err());
    for other in [&b""[..], b"\n", "🦀🦀".as_bytes(), "\u{feff}".as_bytes(), b"\xef\xbb\xbf\x80\x80", b"\xf0\r\n\x80"]
    {
        assert!(errors.iter().all(|error| error.render(other, "f").contains('^')));
    }
}
