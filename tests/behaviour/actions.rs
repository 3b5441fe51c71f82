//! What actions can do: fail, return early, use `param`s and the struct's generics, and ask for spans.

use std::fmt::Write;
use std::ops::Range;

use ll1::{ErrorKind, Span};
use pretty_assertions::assert_eq;

#[test]
fn an_error_from_an_action_covers_its_alternative() {
    ll1::grammar! {
        skip " ";
        token n: i32 = r"[0-9]+";
        S: i32 -> "=" E;
        E: i32 -> l:E / r:n { l.checked_div(r).ok_or("division by zero")? } | n;
    }
    let error = Parser::parse("= 8 / 2 / 0 / 1").unwrap_err();
    assert_eq!((Range::from(error.span()), error.message()), (2..11, "division by zero".into()));
}

#[test]
fn the_declared_error_type_comes_back() {
    #[derive(Debug, PartialEq)]
    enum Fault {
        Odd(u8),
        Number(std::num::ParseIntError),
    }
    impl From<std::num::ParseIntError> for Fault {
        fn from(error: std::num::ParseIntError) -> Self {
            Fault::Number(error)
        }
    }
    ll1::grammar! {
        error Fault;
        token n: u8 = r"[0-9]+" => |text| { text.parse()? };
        S: u8 -> n:n { if n % 2 == 1 { return Err(Fault::Odd(n)); } n };
    }
    assert_eq!(Parser::parse("4").ok(), Some(4));
    assert_eq!(Parser::parse("5").unwrap_err().kind(), &ErrorKind::User(Fault::Odd(5)));
    assert!(matches!(Parser::parse("256").unwrap_err().kind(), ErrorKind::User(Fault::Number(_))));
}

#[test]
fn return_gives_the_value_of_the_action() {
    ll1::grammar! {
        param log: &mut String;
        token n: u8 = r"[0-9]";
        S: Vec<u8> -> $(Item)*;
        Item: u8
            -> "p" n:n { if n == 0 { return 100; } n }
             | "f" n:n { if n == 0 { return 200; } n.checked_sub(2).ok_or("too small")? }
             | "c" n:n { let twice = |n: u8| { if n > 4 { return None; } Some(n * 2) }; twice(n).ok_or("too large")? }
             | "m" n:n { if n == 0 { return; } write!(log, "{n}")? } "." { n };
    }
    let mut log = String::new();
    assert_eq!(Parser::parse("p0p1f0f5c3m0.m7.", &mut log), Ok(vec![100, 1, 200, 3, 6, 0, 7]));
    assert_eq!(log, "7");
    assert_eq!(Parser::parse("c9", &mut log).unwrap_err().message(), "too large");
}

#[test]
fn a_macro_may_return_an_error() {
    macro_rules! bail {
        ($message:expr) => {
            return Err($message.into())
        };
    }
    ll1::grammar! { S: u8 -> "y" { 1 } | "n" { bail!("no") } }
    assert_eq!(Parser::parse("n").unwrap_err().message(), "no");
}

#[test]
fn params_of_any_type_reach_every_action() {
    ll1::grammar! {
        param base: u32;
        param prefix: String;
        param finish: impl Fn(String) -> String;
        param out: &mut dyn Write;
        param names: &mut Vec<&'input str>;
        token id: usize = r"[a-z]" => |text| { names.push(text); names.len() };
        S: Vec<String> -> $(Item)*;
        Item: String -> at:id { write!(out, "{base}")? } "." { finish(format!("{prefix}{at}")) };
    }
    let (mut out, mut names) = (String::new(), Vec::new());
    let parsed = Parser::parse("a.b.", 7, "#".into(), |text| text + "!", &mut out, &mut names);
    assert_eq!(parsed.unwrap(), ["#1!", "#2!"]);
    assert_eq!((out.as_str(), names), ("77", vec!["a", "b"]));
}

#[test]
fn a_mutable_param_may_name_its_lifetime() {
    ll1::grammar! {
        struct Marks<'a, 'b>;
        param seen: &'a mut Vec<&'b str>;
        S -> $("a" { seen.push("a") } | "b" { seen.push("b") })*;
    }
    let mut seen = Vec::new();
    Marks::parse("aba", &mut seen).unwrap();
    assert_eq!(seen, ["a", "b", "a"]);
}

#[test]
fn the_struct_may_be_generic() {
    ll1::grammar! {
        struct Sum<'a, T: Copy + std::ops::Add<Output = T>, const TIMES: usize> where T: std::str::FromStr;
        param zero: &'a T;
        token n: T = r"[0-9.]+";
        S: T -> all:$(n),* { (0..TIMES).flat_map(|_| &all).fold(*zero, |sum, &n| sum + n) };
    }
    assert_eq!(Sum::<u8, 2>::parse("1,2", &0), Ok(6));
    assert_eq!(Sum::<f32, 1>::parser().max_depth(1).parse("1.5,2", &0.25), Ok(3.75));
    assert_eq!(Sum::<u8, 1>::parse("1.5", &0).unwrap_err().span(), Span { start: 0, end: 3 });
}

#[test]
fn spans_reach_back_through_left_recursion() {
    ll1::grammar! {
        param spans: &mut Vec<Range<usize>>;
        skip " ";
        left "+";
        prefix "-";
        E -> E + E at:$span { spans.push(at.into()) } | - E at:$span { spans.push(at.into()) } | $("&")? "x" | ( E );
    }
    let mut spans = Vec::new();
    Parser::parse(" &x + -x + ( x ) ", &mut spans).unwrap();
    assert_eq!(spans, [6..8, 1..8, 1..16]);
}

#[test]
fn spanned_and_text_cover_their_bodies() {
    type Found<'a> = (Vec<(u8, Span)>, &'a str, &'a str, Span);
    ll1::grammar! {
        skip " ";
        token n: u8 = r"[0-9]+";
        S: Found<'input> -> numbers:$( $spanned(n) ),* ":" path:$text( $("a").+ ) none:$text( $("z")* ) EOF all:$span { (numbers, path, none, all) };
    }
    let span = |start, end| Span { start, end };
    assert_eq!(
        Parser::parse(" 1, 22 : a . a  "),
        Ok((vec![(1, span(1, 2)), (22, span(4, 6))], "a . a", "", span(1, 14)))
    );
}

#[test]
fn late_actions_get_their_own_tokens() {
    ll1::grammar! {
        skip " ";
        token id = r"[a-z]";
        S: String -> a:id b:id e:E "!" { format!("{a}{b}{e}") } | id Name e:E "?" at:$span { format!("{e}{}", at.end) } | $("+")? e:E { e };
        Name -> id;
        E: String -> ( e:E ) { format!("[{e}]") } | "0" { String::new() };
    }
    assert_eq!(Parser::parse("p q ((0)) !").unwrap(), "pq[[]]");
    assert_eq!(Parser::parse("p q (0) ?").unwrap(), "[]9");
}

#[test]
fn a_right_recursive_list_merges_with_what_follows() {
    ll1::grammar! {
        token id = r"[a-z]";
        S: String -> n:Name ";" { n } | n:Name "." "*" ";" { format!("all {n}") };
        Name: String -> a:id { a.to_owned() } | a:id "." rest:Name { format!("({a} {rest})") };
    }
    assert_eq!(Parser::parse("a.b.c;").unwrap(), "(a (b c))");
    assert_eq!(Parser::parse("a.b.c.*;").unwrap(), "all (a (b c))");
    assert_eq!(Parser::tree("a.b.*;").to_sexp(), r#"(S (Name "a" "." (Name "b")) "." "*" ";")"#);
}

#[test]
fn an_alternative_too_long_for_one_step_keeps_its_values() {
    macro_rules! grammar_with {
        ($($run:tt)*) => {
            ll1::grammar! {
                token n: u32 = r"[0-9]";
                S: u32 -> a:n $($run)* $($run)* $($run)* b:n [ c:S ] $($run)* { a * 100 + b * 10 + c } | "!" { 7 };
            }
        };
    }
    grammar_with!("x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x" "x");
    let text = format!("4{0}{0}{0}2[!]{0}", "x".repeat(22));
    assert_eq!(Parser::parse(&text), Ok(427));
    assert_eq!(Parser::parse(&text[..text.len() - 1]).unwrap_err().expected(), ["\"x\""]);
}
