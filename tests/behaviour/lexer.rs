//! The built-in lexer, through the macro.

use ll1::{ErrorKind, Span};

ll1::grammar! {
    struct Words;
    skip r"[ \t\n]+";
    skip r"#[^\n]*";
    token id = r"[\p{XID_Start}_]\p{XID_Continue}*";
    token number = r"[0-9]+(\.[0-9]+)?";
    token string = r#""([^"\\]|\\.)*""#;

    All: Vec<(&'static str, Span)> -> $(Located)*;
    Located: (&'static str, Span) -> $spanned(Word);
    Word: &'static str
        -> id { "id" } | number { "number" } | string { "string" } | "." { "." }
         | $("if" | "function" | "interface" | "interfaces") { "keyword" };
}

/// Checks `word` at each offset of a machine word, followed by each distance to the end of input.
fn assert_lexes_everywhere(kind: &str, word: &str) {
    for before in 0..10 {
        for after in ["", " ", "\n  ", "# é   ", "\t\t\t\t\t\t\t", "        ", " #\0\0\0\0\0\0\0\0\n"] {
            let text = format!("{}{word}{after}", " ".repeat(before));
            assert_eq!(Words::parse(&text), Ok(vec![(kind, Span::from(before..before + word.len()))]), "{text:?}");
        }
    }
}

#[test]
fn tokens_end_at_every_offset_of_a_word() {
    for length in 0..26 {
        let (letters, digits) = ("x".repeat(length), "7".repeat(length));
        assert_lexes_everywhere("id", &format!("_{letters}"));
        assert_lexes_everywhere("id", &format!("{letters}é9"));
        assert_lexes_everywhere("number", &format!("1{digits}"));
        assert_lexes_everywhere("number", &format!("1{digits}.{digits}0"));
        assert_lexes_everywhere("string", &format!("\"{letters}\""));
        assert_lexes_everywhere("string", &format!("\"{letters}\\\"😀\0\\€\""));
        assert!(Words::parse(&format!("\"{letters}")).unwrap_err().is_incomplete());
    }
}

#[test]
fn keywords_are_whole_words() {
    for keyword in ["if", "function", "interface", "interfaces"] {
        assert_lexes_everywhere("keyword", keyword);
    }
    for name in ["i", "iff", "If", "ifé", "functio", "functions", "interfac", "interfacx", "interfacess"] {
        assert_lexes_everywhere("id", name);
    }
}

#[test]
fn a_failed_longer_match_falls_back() {
    let kinds: Vec<_> = Words::parse("1.x 1..2.5").unwrap().into_iter().map(|word| word.0).collect();
    assert_eq!(kinds, ["number", ".", "id", "number", ".", ".", "number"]);
}

#[test]
fn spans_count_a_byte_order_mark() {
    assert_eq!(Words::parse("\u{feff}a"), Ok(vec![("id", Span::from(3..4))]));
    assert_eq!(Words::parse("a \u{feff}").unwrap_err().span(), Span::from(2..5));
}

/// It would take minutes if each `/` read to the end of input.
#[test]
fn unclosed_comments_are_read_once() {
    ll1::grammar! {
        skip " ";
        skip r"(?s)/\*.*?\*/";
        Count: usize -> n:Count $("/" | "*") { n + 1 } | { 0 };
    }
    assert_eq!(Parser::parse(&"/* ".repeat(200_000)), Ok(400_000));
    assert_eq!(Parser::parse("* /* / */ / /* * */"), Ok(2));
}

#[test]
fn a_scanner_cannot_make_the_parser_panic() {
    fn counted(count: &str, _: &str) -> Option<usize> {
        count.trim_end_matches(':').parse().ok()
    }
    ll1::grammar! {
        token field = r"[0-9]+:" then counted;
        Fields: Vec<&'input str> -> $(field)*;
    }
    assert_eq!(Parser::parse("2:é0:1:x").unwrap(), ["2:é", "0:", "1:x"]);
    for text in ["0:1:é", "0:9:x", &format!("0:{}:", usize::MAX)] {
        let error = Parser::parse(text).unwrap_err();
        assert_eq!((error.span().start, error.is_incomplete()), (2, false), "{error}");
        assert_eq!(Parser::check(text)[0], error);
    }
}

#[test]
fn the_mode_stack_is_checked() {
    ll1::grammar! {
        token open = "<" push default;
        token close = ">" pop;
        Flat -> $(open | close)*;
    }
    assert_eq!(Parser::parse("<<>>"), Ok(()));
    assert_eq!(Parser::parse("<>>").unwrap_err().span(), Span::from(2..3));
    assert_eq!(Parser::parse(&"<".repeat(1_000)), Ok(()));
    assert!(matches!(Parser::parse(&"<".repeat(100_000)).unwrap_err().kind(), ErrorKind::TooDeep));
    assert_eq!(Parser::parser().max_depth(3).parse("<<<<").unwrap_err().span(), Span::from(3..4));
    assert_eq!(Parser::parser().max_depth(usize::MAX).parse(&"<".repeat(100_000)), Ok(()));
}

#[test]
fn bytes_with_any_case_and_a_scanner() {
    fn payload(header: &[u8], rest: &[u8]) -> Option<usize> {
        Some(usize::from(header[1])).filter(|&length| length <= rest.len())
    }
    ll1::grammar! {
        #[bytes]
        #[ignore_case]
        struct Wire;
        token blob = r"(?s)\xff." then payload;
        token word = r"(?u)\w+";
        skip " ";
        Message: (&'input [u8], &'input [u8]) -> "put" key:word value:blob { (key, value) };
    }
    assert_eq!(Wire::parse(b"PuT caf\xc3\xa9\xff\x02\x00\x80"), Ok(("café".as_bytes(), &b"\xff\x02\x00\x80"[..])));
    assert!(Wire::parse(b"put k\xff\x02\x00").unwrap_err().is_incomplete());
    assert_eq!(Wire::parse(b"put k\x80").unwrap_err().span(), Span::from(5..6));
}

/// With this many short tokens `parse` looks them up in a table, which `tree` does not.
#[test]
fn short_tokens_are_cut_alike_by_both_lexers() {
    ll1::grammar! {
        skip " ";
        token dashes = r"--?";
        S: Vec<&'input str>
            -> $(dashes | "<" | "<=" | "<<" | "=" | "==" | "!=" | "." | "..." | "+" | "+\0" | "+é" | "(" | ")" | "*" | "," | "/" | "%")*;
    }
    let pieces = ["-", "<", "=", "!", ".", "+", "\0", "é", "(", " ", ""];
    for number in 0..pieces.len().pow(4) {
        let text: String = (0..4).map(|place| pieces[number / pieces.len().pow(place) % pieces.len()]).collect();
        let tree = Parser::tree(&text);
        let tokens = tree.tokens().map(|token| token.text()).filter(|&token| token != " ").collect();
        assert_eq!(Parser::parse(&text).ok(), tree.errors().is_empty().then_some(tokens), "{text:?}");
    }
}

ll1::grammar! {
    struct Commented;
    skip " ";
    skip "(*" push comment;
    skip "__END__" push rest;
    mode comment {
        skip "(*" push comment;
        skip "*)" pop;
        skip r"[^!]";
    }
    mode rest { skip r"(?s).+"; }
    token id = r"[a-z]+";

    Names: Vec<&'input str> -> $(id)*;
}

#[test]
fn a_comment_made_of_modes_must_be_closed() {
    assert_eq!(Commented::parse("a (* b (* c *) *) d __END__ e (*"), Ok(vec!["a", "d"]));
    for text in ["a (*", "a (* b", "a (* b (* c *)", "a (* b (* c *"] {
        let error = Commented::parse(text).unwrap_err();
        assert_eq!((error.kind(), error.span()), (&ErrorKind::Unterminated, Span::from(2..text.len())), "{text}");
        assert!(error.is_incomplete(), "{text}");
        assert_eq!(Commented::check(text), [error]);
    }
}

#[test]
fn a_fault_inside_a_comment_is_reported_where_it_is() {
    let text = "a (* b ! *) c";
    assert_eq!(Commented::parse(text).unwrap_err().span(), Span::from(7..8));
    assert_eq!(Commented::check(text).len(), 1);
    assert_eq!(Commented::tree(text).tokens().map(|token| token.text()).collect::<String>(), text);
    assert_eq!(Commented::parse(&"(*".repeat(100_000)).unwrap_err().kind(), &ErrorKind::TooDeep);
}

/// In a debug build, each function that is inlined keeps a copy of what it returns for as long as its caller runs.
#[test]
fn setting_up_a_parse_leaves_little_on_the_stack() {
    fn stack_pointer() -> usize {
        let local = 0_u8;
        std::ptr::from_ref(std::hint::black_box(&local)).addr()
    }
    ll1::grammar! {
        struct Wide;
        Top: usize -> "." { stack_pointer() } | a:$(A)+ b:$(B)+ c:$(C)+ d:$(D)+ { a.len() + b.len() + c.len() + d.len() };
        A: [u8; 250] -> "a" { [0; 250] };
        B: [u8; 251] -> "b" { [0; 251] };
        C: [u8; 252] -> "c" { [0; 252] };
        D: [u8; 253] -> "d" { [0; 253] };
    }
    let used = stack_pointer().abs_diff(Wide::parse(".").unwrap());
    assert!(used < 90_000, "{used} bytes");
}
