//! What an error says: its kind, its expected terminals and its words.

use ll1::{Error, ErrorKind};
use pretty_assertions::assert_eq;

ll1::grammar! {
    struct Lang;
    skip r"\s+";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    token num: u8 = r"[0-9]+";
    token id = r"[a-z]+";
    token text = r#""[^"\n]*""#;
    nonassoc "==";
    left "+" "-";
    left "*" "/";
    prefix "!";

    Program -> $(Stmt)*;
    Stmt -> "let" id "=" Expr ";" | "if" Expr "then" Stmt | "{" $(Stmt)* "}";
    Expr -> Expr == Expr | Expr + Expr | Expr - Expr | Expr * Expr | Expr / Expr | ! Expr
          | n:num { let _ = n; } | id | text | ( Expr ) | [ $(Expr),* ];
}

fn error(source: &str) -> Error {
    Lang::parse(source).unwrap_err()
}

fn sorted(names: &[&'static str]) -> String {
    let mut names = names.to_vec();
    names.sort_unstable();
    names.join(" ")
}

#[test]
fn error_is_one_word_and_fits_any_error_handling() {
    fn boxed(error: impl std::error::Error + Clone + PartialEq + Send + Sync + 'static) -> Box<dyn std::error::Error> {
        Box::new(error)
    }
    assert_eq!(boxed(error("let 1")).to_string(), r#"1:5: expected id, found num "1""#);
    assert_eq!(size_of::<Error>(), size_of::<usize>());
}

#[test]
fn each_fault_has_its_kind_and_span() {
    let cases = [
        ("let = 1;", ErrorKind::UnexpectedToken, 4..5),
        ("let x = ", ErrorKind::UnexpectedEnd, 8..8),
        ("let x = é€;", ErrorKind::BadCharacter, 8..10),
        ("let x = \"ab\n", ErrorKind::BadCharacter, 8..11),
        ("let x = \"ab", ErrorKind::Unterminated, 8..11),
        ("let x = 256;", ErrorKind::InvalidToken("number too large to fit in target type".into()), 8..11),
    ];
    for (source, kind, span) in cases {
        assert_eq!((error(source).kind(), error(source).span()), (&kind, span.into()), "{source}");
    }
    assert_eq!(Lang::parser().max_depth(2).parse("let x = (((1)));").unwrap_err().kind(), &ErrorKind::TooDeep);
}

#[test]
fn messages_read_well() {
    let cases = [
        ("let x = ;", r#"1:9: expected Expr, found ";""#),
        ("let x = 1; 2", r#"1:12: expected "let", "if", "{" or end of input, found num "2""#),
        ("let x = [\n", r#"1:10: expected "]" or Expr, found end of input (the "[" at 1:9 is still open)"#),
        ("{ let x = (1) + }", r#"1:17: expected Expr, found "}""#),
        ("let \u{1b}", r#"1:5: expected id, found character "\u{1b}""#),
        ("let x = \"a\n", r#"1:9: the line ends inside the token `"a`"#),
        ("let x = \"a", r#"1:9: unterminated token `"a`"#),
        ("let x = 300;", r#"1:9: invalid num "300": number too large to fit in target type"#),
        ("if a == b == c", r#"1:11: "==" cannot be chained: it is not associative, so the order must be written out"#),
    ];
    for (source, message) in cases {
        assert_eq!(error(source).to_string(), message);
    }
}

#[test]
fn a_mismatched_bracket_points_at_the_innermost_open_one() {
    assert!(error("{ let x = [(1), (2];").to_string().ends_with(r#"found "]" (the "(" at 1:17 is still open)"#));
}

#[test]
fn a_long_list_with_no_rule_keeps_what_ends_the_construct() {
    ll1::grammar! { S -> "x" $("a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i")* "." }
    let error = Parser::parse("xx").unwrap_err();
    assert_eq!(error.expected().len(), 10);
    assert!(error.message().ends_with(r#"or one of 4 other tokens, found "x""#), "{error}");
}

#[test]
fn expected_leaves_out_what_only_follows_elsewhere_and_what_is_refused() {
    assert_eq!(sorted(error("let x = (1;").expected()), r#"")" "*" "+" "-" "/" "==""#);
    assert_eq!(sorted(error("let x = 1 == 2)").expected()), r#""*" "+" "-" "/" ";""#);
    assert_eq!(sorted(&Lang::complete("if a == b ")), r#""*" "+" "-" "/" "then""#);
    assert_eq!(sorted(&Lang::complete("")), r#""if" "let" "{" EOF"#);
    assert!(Lang::complete("let let ").is_empty());
}

#[test]
fn incomplete_means_that_more_input_could_fix_it() {
    for source in ["let", "{ let x = 1;", "let x = \"ab", "let /* a", "let x = 1 /* a * b", "if a th"] {
        assert!(error(source).is_incomplete(), "{source}");
    }
    for source in ["let 1", "}", "let \"ab", "let x = \"ab\n", "if a th ", "let 1 /* a", "let x = 300;", "let ?"] {
        assert!(!error(source).is_incomplete(), "{source}");
    }
}

#[test]
fn check_begins_with_the_error_of_parse() {
    for source in ["let", "let x = (1;", "let ??? = 1;", "let x = \"ab", "let /* a", "if a == b == c", "{ ] }"] {
        assert_eq!(Lang::check(source)[0], error(source), "{source}");
    }
}

#[test]
fn the_users_error_comes_back_whatever_traits_it_has() {
    struct Zero(u32);
    ll1::grammar! {
        error Zero;
        token num: u32 = r"[0-9]+";
        S: u32 -> a:num / b:num { a.checked_div(b).ok_or(Zero(a))? };
    }
    let fail = |source| Parser::parse(source).err().unwrap();
    assert!(matches!(fail("7/0").into_kind(), ErrorKind::User(Zero(7))));
    assert!(matches!(fail("7/99999999999").kind(), ErrorKind::InvalidToken(_)));
    assert_eq!(fail("7/0").map_user(|Zero(a)| format!("{a} by zero")).to_string(), "1:1: 7 by zero");
}

#[test]
fn a_scanner_that_changes_its_mind_gives_an_error() {
    use std::sync::atomic::{AtomicBool, Ordering};
    fn fickle(_: &str, _: &str) -> Option<usize> {
        static CALLED: AtomicBool = AtomicBool::new(false);
        CALLED.swap(true, Ordering::Relaxed).then_some(0)
    }
    ll1::grammar! { token a = "a" then fickle; S -> a }
    assert!(Parser::parse("a").unwrap_err().message().contains("valid when read again"));
}

#[test]
fn trace_prints_each_step() {
    ll1::grammar! {
        token n: u32 = r"[0-9]";
        Sum -> Sum + Num #1 | Num;
        Num -> #2 n;
        #1(a: u32, b: u32) -> u32 { a + b }
        #2(value @ n) -> u32 { value }
    }
    let trace = Parser::trace("1+2");
    let moves: Vec<_> = trace.steps().map(ll1::Step::action).filter(|m| !matches!(m, ll1::Move::Expand(_))).collect();
    use ll1::Move::{Accept, Act, Match};
    assert_eq!(moves, [Act(2), Match("n"), Match("\"+\""), Act(2), Match("n"), Act(1), Match("EOF"), Accept]);
    let add = trace.steps().find(|step| step.action() == Act(1)).unwrap();
    assert_eq!((add.stack().collect::<Vec<_>>().join(" "), add.lookahead()), ("#1 Sum' EOF".into(), "EOF"));
    assert_eq!(trace.to_string().lines().count(), trace.len() + 1);

    let failed = Parser::trace("1++");
    assert_eq!(failed.error(), Parser::parse("1++").err().as_ref());
    assert!(failed.to_string().ends_with("error: expected n, found \"+\"\n"), "{failed}");
}

#[test]
fn a_deep_trace_prints_short_lines() {
    ll1::grammar! { S -> ( S ) | }
    let table = Parser::trace(&"(".repeat(2_000)).to_string();
    assert!(table.lines().count() > 4_000 && table.lines().all(|line| line.len() < 150));
}

#[test]
fn a_rule_that_may_be_empty_is_never_said_to_be_expected() {
    ll1::grammar! {
        Block -> [ Stmts ];
        Stmts -> Stmt Stmts | ε;
        Stmt -> "a" | "b" | "c" | "d" | Block;
    }
    assert_eq!(Parser::parse("[a").unwrap_err().message(), r#"expected "]" or Stmt, found end of input"#);
}

#[test]
fn one_bracket_is_one_level_however_many_rules_lead_to_it() {
    ll1::grammar! { A -> B "a"; B -> C "b"; C -> D "c"; D -> E "d"; E -> F "e"; F -> ( A ) | "x" }
    let nest = |depth| format!("{}xedcba{}", "(".repeat(depth), ")edcba".repeat(depth));
    assert_eq!(Parser::parse(&nest(4_096)), Ok(()));
    assert_eq!(Parser::parse(&nest(4_097)).unwrap_err().kind(), &ErrorKind::TooDeep);
}

#[test]
fn nesting_whose_ends_are_in_different_rules_is_limited() {
    ll1::grammar! { S -> Open "end"; Open -> "begin" S | "x" }
    let nest = |depth| format!("{}xend{}", "begin".repeat(depth), "end".repeat(depth));
    assert_eq!(Parser::parse(&nest(1_000)), Ok(()));
    assert_eq!(Parser::parse(&nest(100_000)).unwrap_err().kind(), &ErrorKind::TooDeep);
}
