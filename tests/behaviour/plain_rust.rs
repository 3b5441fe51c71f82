//! Code and types in a grammar mean what they would mean anywhere else in Rust.

use std::fmt::Debug;
use std::panic::Location;

use ll1::ErrorKind;
use pretty_assertions::assert_eq;

#[test]
fn fragments_keep_their_grouping() {
    #[derive(Debug, PartialEq)]
    struct Size<const N: usize>;
    macro_rules! make {
        ($sum:expr, $list:ty, $shown:ty, $small:pat, $negative:literal) => {
            ll1::grammar! {
                param log: &mut Vec<i32>;
                param shown: &$shown;
                token n = r"[0-9]";
                S: i32 -> "r" t:n {
                        let (k, list): (u8, _) = (t.parse()?, <$list>::new());
                        if let found @ $small = k { return $sum * i32::from(found) + $negative.pow(list.len() as u32); }
                        vec![$sum * 2, 0][0]
                    }
                    | "p" { $sum * 2 }
                    | "a" Argument($sum * 2)
                    | "t" { log.push($sum * 2) } "!" { 0 }
                    | "t" { log.push(1 + 2 * 2) } "?" { 0 }
                    | "s" { format!("{shown:?}").len() as i32 };
                Argument(value: i32): i32 -> { value };
                pub Sizes: ([u8; $sum * 2], Size<$sum>, Size<{ $sum * 2 }>) -> "x" { (Default::default(), Size, Size) };
            }
        };
    }
    make!(1 + 2, Vec<u8>, dyn Debug + Send, 1 | 2, -2_i32);
    let mut log = Vec::new();
    let values = ["r2", "r7", "p", "a", "t!", "t?", "s"].map(|text| Parser::parse(text, &mut log, &1234).unwrap());
    assert_eq!((values, log), ([7, 6, 6, 6, 0, 0, 4], vec![6, 5]));
    assert_eq!(Parser::parse_sizes("x", &mut Vec::new(), &0), Ok(([0; 6], Size::<3>, Size::<6>)));
}

#[test]
fn each_copy_of_a_block_reports_its_own_place() {
    #[track_caller]
    fn note(lines: &mut Vec<u32>) {
        lines.push(Location::caller().line());
    }
    let first = line!() + 3;
    ll1::grammar! {
        param lines: &mut Vec<u32>;
        S -> "a" Name { note(lines) } ";"
           | "b" Name { note(lines) } ";";
        Name -> "x" | "y";
    }
    let mut lines = Vec::new();
    ["ax;", "by;"].into_iter().for_each(|text| Parser::parse(text, &mut lines).unwrap());
    assert_eq!(lines, [first, first + 1]);
}

#[test]
fn return_leaves_the_nearest_closure_function_or_action() {
    macro_rules! or {
        ($option:expr, $otherwise:expr) => {
            match $option {
                Some(value) => value,
                None => $otherwise,
            }
        };
    }
    macro_rules! in_closure {
        ($body:block) => {
            Some(()).map_or(0, |()| $body)
        };
    }
    ll1::grammar! {
        token n = r"[0-9]";
        S: usize -> t:n {
            let k: usize = t.parse()?;
            fn inner(k: usize) -> usize { if k == 2 { return 20; } 0 }
            match k { | 0 | 1 => return 10, _ => {} }
            let closure: &dyn Fn() -> usize = &|| { if k == 3 { return 30; } 0 };
            let listed = vec![if k == 4 { return 40 } else { 0 }; 100];
            let wrapped = in_closure!({ if k == 5 { return 50; } 0 });
            or!((k != 6).then_some(()), return 60);
            or!((k != 7).then_some(()), return Err("seven".into()));
            inner(k) + closure() + listed[0] + wrapped + stringify!(return 1).len()
        };
    }
    let values = ["0", "2", "3", "4", "5", "6", "8"].map(|text| Parser::parse(text).unwrap());
    assert_eq!(values, [10, 28, 38, 40, 58, 60, 8]);
    assert_eq!(Parser::parse("7").unwrap_err().message(), "seven");
}

#[test]
fn return_err_gives_the_value_of_a_result_however_that_is_spelt() {
    type Checked = Result<u8, String>;
    ll1::grammar! {
        token n = r"[0-9]+";
        pub Spelt: Result<u8, String> -> t:n { let k = t.parse()?; if k == 0 { return Err("zero".into()); } Ok(k) };
        pub Aliased: Checked -> t:n { let k = t.parse()?; if k == 0 { return Err("zero".into()); } Ok(k) };
        pub Plain: u8 -> t:n { let k = t.parse()?; if k == 0 { return Result::Err("zero".into()); } k };
    }
    for parse in [Parser::parse_spelt, Parser::parse_aliased] {
        assert_eq!([parse("0"), parse("1")], [Ok(Err("zero".into())), Ok(Ok(1))]);
        assert!(matches!(parse("300").unwrap_err().kind(), ErrorKind::User(_)));
    }
    assert_eq!(Parser::parse_plain("0").unwrap_err().message(), "zero");
}

#[test]
fn a_local_that_shadows_a_binding_does_not_mention_it() {
    ll1::grammar! {
        token s: String = r"[a-z]+";
        token n: u8 = r"[0-9]+";
        S: String -> name:s { drop(name) } "!" {
            let mut text = [1].map(|name| name + 1)[0].to_string();
            for name in 3..4 { text += &format!("{name}"); }
            if let Some(name) = text.pop() { text.push(name) }
            text += &format!("{name}{}", matches!(text.len(), name if name == 2), name = 4);
            let name = 5;
            match text.len() { 0 => String::new(), _ => format!("{text}{name}") }
        }
        | _big:n { let _big = "unconverted"; _big.to_owned() }
        | "=" name:s { let name = name + "!"; name.to_uppercase() };
    }
    assert_eq!(["a!", "999", "=a"].map(|text| Parser::parse(text).unwrap()), ["234true5", "unconverted", "A!"]);
}

#[test]
fn a_local_of_a_macro_does_not_shadow_the_binding_of_its_caller() {
    macro_rules! make {
        ($name:ident) => {
            ll1::grammar! { token n: u8 = r"[0-9]"; S: u8 -> $name:n { let value = 10; value + $name }; }
        };
    }
    make!(value);
    assert_eq!(Parser::parse("1"), Ok(11));
}

#[test]
fn format_strings_are_read_as_rust_reads_them() {
    ll1::grammar! {
        token n: usize = r"[0-9]";
        token s: String = r"[a-z]";
        S: String -> a:n width:n gone:s { drop(gone) } b:n { format!("\x7ba:}>width$}{{gone}}{}", format_args!(r"{{{b}}}")) };
    }
    assert_eq!(Parser::parse("13x2").unwrap(), "}}1{gone}{2}");
}

#[test]
fn any_type_and_any_generics_are_taken() {
    #[derive(Debug, PartialEq)]
    struct Power<const N: i8>;
    macro_rules! pair {
        ($ty:ty) => {
            ($ty, $ty)
        };
    }
    ll1::grammar! {
        struct Typed<#[allow(unused)] 'a, I: Iterator<Item = u8> + 'a = std::iter::Empty<u8>, const N: i8 = -1> where for<'x> &'x I: Copy,;
        token n: u8 = r"[0-9]";
        token id = r"[a-z]";
        S: Power<-1> -> "x" { Power };
        pub Sum: u8 -> all:Many<n> { all.sum() };
        Many<Item>: Box<dyn Iterator<Item = Item>> -> all:$(Item)* { Box::new(all.into_iter()) };
        pub Function: for<'x> fn(&'x str) -> &'x str -> "f" { str::trim };
        pub Pair: pair!(&str) -> Two<id>;
        Two<X>: pair!(X) -> a:X b:X { (a, b) };
    }
    type Parser = Typed<'static>;
    assert_eq!((Parser::parse("x"), Parser::parse_sum("12")), (Ok(Power), Ok(3)));
    assert_eq!((Parser::parse_function("f").unwrap()(" a "), Parser::parse_pair("ab")), ("a", Ok(("a", "b"))));
}

#[test]
fn an_extern_pattern_may_have_a_guard() {
    enum Token {
        Word(&'static str),
        Number(i32, u8),
    }
    ll1::grammar! {
        extern Token {
            "let" = Token::Word(word) if ["let", "var"].contains(word),
            id: &'static str = Token::Word(word) if word.len() < 3,
            hex: i32 = Token::Number(value, radix) if *radix == 16,
        }
        S: (&str, i32) -> "let" name:id value:hex { (name, value) };
    }
    let parse = |name, radix| {
        Parser::parse_tokens([(Token::Word("var"), 0..1), (Token::Word(name), 1..2), (Token::Number(7, radix), 2..3)])
            .ok()
    };
    assert_eq!([parse("x", 16), parse("long", 16), parse("x", 10)], [Some(("x", 7)), None, None]);
}

#[test]
#[allow(non_upper_case_globals, dead_code)]
fn constants_in_scope_do_not_reach_into_generated_code() {
    const src: &str = "1";
    const value: u8 = 0;
    const levels: u8 = 0;
    const param_seen: u8 = 0;
    type Number = u8;
    ll1::grammar! { param seen: &mut u8; token n: u8 = r"[0-9]"; S: Number -> { *seen += 1 } n; }
    assert_eq!(Parser::parser().max_depth(9).parse(src, &mut 0), Ok(1));
}
