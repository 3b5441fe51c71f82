//! What the people who use a generated parser read.

use ll1::{Error, ErrorKind};
use pretty_assertions::assert_eq;

ll1::grammar! {
    struct Blocks;
    skip r"\s+";
    #[label("a name")] token id = r"[a-z]";
    #[label("a number")] token num: u8 = r"[0-9]+";
    token short = r#""[a-z ]*""#;
    token long = r#""""[a-z \n]*""""#;
    left "+" "-" "*" "/";

    Block -> $(Stmt)*;
    #[label("a statement")]
    Stmt -> "function" id Body | "if" Expr "then" Block $("else" Block)? "end" | "while" Expr "do" Block "end"
          | "do" Block "end" | "repeat" Block "until" Expr | "loop" Block "done" "loop" | "let" id = Wrapped<Expr>
          | "pick" _Choice | "#[" Expr "]";
    Body -> ( ) Block "end";
    Wrapped<X> -> X;
    _Choice -> "one" | "two" | "three" | "four" | "five";
    #[label("an expression")]
    Expr -> Expr Operator Expr | id | n:num { let _ = n; } | short | long | ( Expr );
    #[label("an operator")]
    Operator -> "+" | "-" | "*" | "/";
}

fn error(source: &str) -> Error {
    let error = Blocks::parse(source).unwrap_err();
    assert!(Blocks::recover(source).1.contains(&error), "{source:?}: {error:?}, {:?}", Blocks::recover(source));
    error
}

/// The line of the opener that the error names, and its text.
fn opener(source: &str) -> Option<(usize, &str)> {
    error(source).opened().map(|span| (source[..span.start].matches(['\n', '\r']).count() + 1, &source[span]))
}

#[test]
fn labels_stand_for_rules_and_tokens_and_helpers_are_never_named() {
    let cases = [
        ("let 1", r#"expected a name, found a number "1""#),
        ("let x = )", r#"expected an expression, found ")""#),
        ("pick x", r#"expected "one", "two", "three", "four" or "five", found a name "x""#),
        ("let x = 300", r#""300" is not valid as a number: number too large to fit in target type"#),
    ];
    for (source, message) in cases {
        assert_eq!(error(source).message(), message);
    }
    assert_eq!(error("let 1").expected(), ["id"]);
}

#[test]
fn what_goes_on_with_the_open_construct_comes_first() {
    assert_eq!(error("if a b").message(), r#"expected "then" or an operator, found a name "b""#);
    assert_eq!(
        error("if a then let b = c )").message(),
        r#"expected "end", "else", a statement or an operator, found ")""#
    );
}

#[test]
fn found_is_spelt_as_expected_is() {
    let found = ["let 1", "let =", "let", "let ?", "let x = 300"].map(|source| error(source).found());
    assert_eq!(found, [Some("num"), Some("\"=\""), Some("EOF"), None, None]);
}

#[test]
fn whatever_has_a_fixed_closer_is_named() {
    assert_eq!(opener("function f()\nlet a = b"), Some((1, "function")));
    assert_eq!(opener("while a do\ndo end"), Some((1, "while")));
    assert_eq!(opener("while a do do"), Some((1, "do")));
    assert_eq!(opener("repeat\nif a then\nuntil b"), Some((2, "if")));
    assert_eq!(opener("repeat\nloop done loop"), Some((1, "repeat")));
    assert_eq!(opener("do #[ (a) end"), Some((1, "#[")));
    assert_eq!(opener("do let = end"), None);
    assert_eq!(opener("let a ="), None);
}

#[test]
fn indentation_shows_which_closer_is_missing() {
    let lines =
        ["function f()", "  while a do", "    if b then", "    end", "    do", "    end", "  end", "end", "do end"];
    for (lost, line, keyword) in [(3, 3, "if"), (5, 5, "do"), (6, 2, "while"), (7, 1, "function")] {
        for line_end in ["\n", "\r"] {
            let mut kept = lines.to_vec();
            kept.remove(lost);
            let source = kept.join(line_end);
            assert_eq!(opener(&source), Some((line, keyword)), "{source}");
            assert_eq!(Blocks::check(&source), [error(&source)]);
        }
    }
}

#[test]
fn an_open_mode_is_named() {
    ll1::grammar! {
        skip " ";
        token quote = "`" push template;
        mode template { token text = r"[^`\n]+"; token unquote = "`" pop; }
        E -> ( E ) | quote $(text)? unquote;
    }
    for (source, start) in [("( `a", 2), ("( `a\n`)", 2), ("( `a`", 0)] {
        let error = Parser::parse(source).unwrap_err();
        assert_eq!(error.opened().map(|span| span.start), Some(start), "{source}");
        assert_eq!(Parser::check(source)[0], error);
    }
}

#[test]
fn no_error_points_at_a_blank_last_line() {
    for (source, place) in [("do\n", (1, 3)), ("do \r\n\r\n  ", (1, 3)), ("do\n do ", (2, 5)), ("do\r", (1, 3))] {
        assert_eq!((error(source).line(), error(source).column()), place, "{source:?}");
    }
}

#[test]
fn the_attempt_that_got_furthest_is_reported() {
    let unclosed = error("let a = \"\"\"\none\ntwo\n");
    assert_eq!((unclosed.kind(), unclosed.span().start, unclosed.is_incomplete()), (&ErrorKind::Unterminated, 8, true));
    assert_eq!(Blocks::check("let a = \"\"\"\none\ntwo\n"), [unclosed]);

    let source = "let a = \"\"\"\none\ntwo 3\n\"\"\"";
    assert_eq!((error(source).line(), error(source).column(), opener(source)), (3, 5, Some((1, "\"\"\""))));
    // No long string can stand here, so the short one is to blame.
    assert_eq!(error("let \"\"\"\none").span(), (4..6).into());
}

#[test]
fn a_prefix_is_parsed_with_everything_that_a_grammar_may_have() {
    ll1::grammar! {
        #[bytes]
        #[deferred]
        #[contextual]
        struct Head;
        param seen: &mut Vec<usize>;
        skip " "; token id = r"[a-z]+"; token rest = r"=[^\n]*";
        prefix: usize -> "key" all:$(Name),+ { all.len() } | "raw" rest { 0 };
        Name: usize -> name:id { seen.push(name.len()); name.len() };
    }
    let mut seen = Vec::new();
    assert_eq!(Head::parser().prefix(b"key key, ab  = \xff", &mut seen), Ok((2, &b"  = \xff"[..])));
    assert_eq!(Head::parser().prefix(b"key a", &mut seen), Ok((1, &b""[..])));
    assert_eq!(Head::parser().prefix(b"key a, = b", &mut seen).unwrap_err().span().start, 7);
    assert_eq!(seen, [3, 2, 1]);
    assert_eq!(Head::tree(b"key a").root().kind(), Head::prefix);
}

#[test]
fn a_prefix_keeps_the_depth_limit_and_may_be_empty() {
    ll1::grammar! { skip " "; S: u32 -> ( inner:S ) { inner + 1 } | { 0 } }
    assert_eq!(Parser::parser().prefix(" (()) ()"), Ok((2, " ()")));
    assert_eq!(Parser::parser().prefix(" x"), Ok((0, " x")));
    assert_eq!(Parser::parser().max_depth(1).prefix("((()))").unwrap_err().kind(), &ErrorKind::TooDeep);
}

#[test]
fn constants_named_like_parameters_do_no_harm() {
    #![allow(non_upper_case_globals)]
    const src: u8 = 1;
    const levels: u8 = 2;
    const param_x: u8 = 4;
    ll1::grammar! { param x: u8; S: u8 -> "a" { src + levels + param_x + x } }
    assert_eq!(Parser::parse("a", 8), Ok(15));
}
