//! Generated code depends on nothing in the user's scope, and draws no lint.
#![no_std]
#![forbid(unused, unreachable_pub, nonstandard_style, rust_2018_idioms, missing_docs, missing_debug_implementations)]
#![forbid(single_use_lifetimes, unused_lifetimes, unused_qualifications, unused_results, trivial_casts)]
#![forbid(clippy::all, clippy::pedantic)]

extern crate alloc;

/// Every name that generated code might be tempted to use means something else here.
#[no_implicit_prelude]
pub mod shadowed {
    macro_rules! shadow {
        ($($name:ident)*) => { $(#[doc = "In the way."] #[derive(::core::fmt::Debug)] pub struct $name;)* };
    }
    shadow!(Result Option Vec String Box Some None Ok Err Default From Iterator Span Error Stack Text Self_ Input T E);

    /// In the way.
    pub mod core {}
    /// In the way.
    pub mod ll1 {}

    ::ll1::grammar! {
        /// Uses most of the notation.
        #[derive(::core::fmt::Debug)]
        pub struct Inline;
        param total: &mut i64;
        skip r"\s+";
        token number: i64 = r"[0-9]+";
        token word = r"\w+";
        left "+";
        List: ::alloc::vec::Vec<i64> -> [ items:$(Sum),* $(,)? ] { *total += 1; items };
        pub Sum: i64
            -> l:Sum + r:Sum { l.checked_add(r).ok_or("overflow")? }
             | number
             | ( Sum )
             | name:$text(word $(. word)*) { *total += 1 } sign:$(!)? { ::core::convert::From::from(name.is_empty() || sign.is_some()) }
             | "never" { ::core::panic!("never") }
             | $error { 0 };
    }

    ::ll1::grammar! {
        /// A second one in the same module.
        #[derive(::core::fmt::Debug)]
        #[deferred]
        pub struct Numbered;
        token digit: u8 = r"[0-9]";
        S -> S #1 digit #2 | #1 digit;
        #1(n @ digit) -> u8 { n }
        #2(a: u8, b: u8) -> u8 { a + b }
    }
}

#[derive(Debug)]
enum Token<'a> {
    Comma,
    Word(&'a str),
}

ll1::grammar! {
    struct Words;
    extern Token<'input> { "," = Token::Comma, word: &'input str = Token::Word(text) }
    S: alloc::vec::Vec<&'input str> -> $(word),+;
}

#[test]
fn parsers_work_among_shadowed_names() {
    let mut total = 0;
    assert_eq!(shadowed::Inline::parse("[1 + (2), a.b!,]", &mut total), Ok(alloc::vec![3, 1]));
    assert_eq!(total, 2);
    assert_eq!(shadowed::Numbered::parse("123"), Ok(6));
    let tokens = [(Token::Word("a"), 0..1), (Token::Comma, 1..2), (Token::Word("b"), 2..3)];
    assert_eq!(Words::parse_tokens(tokens), Ok(alloc::vec!["a", "b"]));
}

#[test]
fn a_grammar_may_come_from_another_macro() {
    macro_rules! list_of {
        ($name:ident, $ty:ty, $pattern:literal, $binding:ident, $value:expr) => {
            ll1::grammar! {
                struct $name;
                token item: $ty = $pattern;
                S: $ty -> S "," $binding:item { $value } | item;
            }
        };
    }
    list_of!(Last, u8, r"[0-9]", digit, digit + 1);
    assert_eq!(Last::parse("1,2,3"), Ok(4));
}
