//! Both styles of action, with their values, their order and their errors.

use std::fmt::Write;

use ll1::{ErrorKind, Span};

#[test]
fn bindings_arguments_and_spans() {
    ll1::grammar! {
        skip " ";
        token n: i64 = r"[0-9]+";
        S: (i64, Span, Span) -> mut sum:n $( + next:n { sum += next } )* (factor, at):$spanned(n) total:Tail(sum * factor) all:$span
            { (total, at, all) };
        Tail(so_far: i64): i64 -> / (by, _):Pair rest:Tail(so_far / by) { rest } | { so_far };
        Pair: (i64, i64) -> $(n "," n);
    }
    assert_eq!(Parser::parse(" 1 + 2 4 / 6,0 "), Ok((2, Span { start: 7, end: 8 }, Span { start: 1, end: 14 })));
}

#[test]
fn params_generics_and_the_order_of_actions() {
    ll1::grammar! {
        struct Logged<'a, T: Copy + std::fmt::Display, const BASE: u8 = 1> where T: std::str::FromStr;
        param log: &'a mut String;
        param mut count: u8;
        param finish: impl Fn(u8) -> u8;
        token n: T = r"[0-9]";
        S: u8 -> { log.push('<') } $(Item)* { finish(count + BASE) };
        Item -> "a" { log.push('a') } v:n "!" { write!(log, "{v}!")?; count += 1 } | "a" { log.push('a') } n "?";
    }
    let mut log = String::new();
    assert_eq!(Logged::<u8>::parse("a1!a2?a3!", &mut log, 0, |count| count * 10), Ok(30));
    assert_eq!(log, "<a1!aa3!");
}

#[test]
fn returns_and_errors() {
    #[derive(Debug, PartialEq)]
    struct Odd(u8);
    macro_rules! bail {
        ($value:expr) => {
            return Err(Odd($value))
        };
    }
    macro_rules! unless {
        ($holds:expr, $otherwise:expr) => {
            if !$holds {
                $otherwise
            }
        };
    }
    ll1::grammar! {
        error Odd;
        token n: u8 = r"[0-9]";
        S: u8 -> "=" v:n {
            if v == 0 { return 100; }
            if v == 1 { return Err(Odd(1)); }
            if v == 3 { bail!(3) }
            unless!(v != 4, return 40);
            (v != 5).then_some(v).ok_or(Odd(v))?
        };
        pub Checked: Result<u8, Odd> -> v:n { if v == 1 { return Err(Odd(1)); } Ok(v.checked_sub(1).ok_or(Odd(0))?) };
    }
    let outcomes = ["=0", "=1", "=2", "=3", "=4", "=5"].map(|text| Parser::parse(text).map_err(ll1::Error::into_kind));
    let odd = |value| Err(ErrorKind::User(Odd(value)));
    assert_eq!(outcomes, [Ok(100), odd(1), Ok(2), odd(3), Ok(40), odd(5)]);
    assert_eq!(Parser::parse("=5").unwrap_err().span(), Span { start: 0, end: 2 });
    assert_eq!((Parser::parse_checked("1"), Parser::parse_checked("0").is_err()), (Ok(Err(Odd(1))), true));
}

#[test]
fn numbered_actions() {
    ll1::grammar! {
        skip " ";
        token intlit: i64 = r"[0-9]+";
        Expr -> Term Rest;
        Rest -> - Term #1 Rest | ε;
        Term -> #2 intlit | [ #3 $(Expr #4),* ] #5;
        #1(e: i64, t: i64) -> i64 { e - t }
        #2(n @ intlit) -> i64 { n }
        #3() -> (Vec<i64>, u8) { (Vec::new(), 0) }
        #4((mut all, count): (Vec<i64>, u8), item: i64) -> (Vec<i64>, u8) { all.push(item); (all, count + 1) }
        #5(pair: (Vec<i64>, u8)) -> i64 { pair.0.iter().sum::<i64>() * i64::from(pair.1) }
    }
    assert_eq!(Parser::parse("7 - [2, 3 - 1] - 1"), Ok(-2));
}

#[test]
fn deferred_evaluation() {
    ll1::grammar! {
        #[deferred]
        struct Digits;
        token digit: u32 = r"[0-9]";
        S: u32 -> value:Number(radix, 1) "_" radix:digit { value };
        Number(radix: u32, weight: u32): u32 -> high:Number(radix, weight * radix) low:digit { high + low * weight }
            | low:digit { low * weight };
    }
    assert_eq!(Digits::parse("101_2"), Ok(5));
}

#[test]
fn fragments_of_other_macros() {
    macro_rules! last_of {
        ($vis:vis $name:ident, $ty:ty, $pattern:literal, $binding:ident, $value:expr, $block:block) => {
            ll1::grammar! {
                $vis struct $name;
                token item: $ty = $pattern;
                S: $ty -> S "," $binding:item { $value * 2 } | item | "none" $block;
            }
        };
    }
    last_of!(pub Last, u8, r"[0-9]", digit, digit + 1, { 0 });
    assert_eq!([Last::parse("1,2,3"), Last::parse("none")], [Ok(8), Ok(0)]);
}
