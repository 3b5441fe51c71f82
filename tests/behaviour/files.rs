//! Grammars in several files, and behind `#[cfg]`.

use pretty_assertions::assert_eq;

#[test]
fn the_start_is_the_first_own_rule_or_else_the_first_included() {
    ll1::grammar! { struct Sum; param scale: u32; include "grammars/nested/lists.ll1"; }
    ll1::grammar! {
        struct Table;
        param scale: u32;
        include "grammars/tokens.ll1";
        include "grammars/nested/lists.ll1";
        include "./grammars/tokens.ll1";
        Rows: Vec<u32> -> List<Sum>;
        Sum -> "one" { 1 };
    }
    assert_eq!([Sum::parse("[1, 2]", 10), Sum::parse("zero", 1)], [Ok(30), Ok(0)]);
    assert!(Sum::parse("none", 1).is_err());
    assert_eq!(Table::parse("[[1, 2], one]", 2), Ok(vec![6, 1]));
}

#[test]
fn cfg_stands_on_any_declaration_or_alternative() {
    ll1::grammar! {
        #[cfg(not(test))]
        struct Other;
        #[cfg(test)]
        #[cfg_attr(all(test, not(false)), ignore_case, derive(Debug))]
        struct Words;
        #[cfg(not(test))]
        include "absent.ll1";
        #[cfg(any())]
        param absent: Absent;
        #[cfg(not(test))]
        mode absent { token unknown = r"("; }
        mode default {
            #[cfg(not(test))] token n: Absent = r"x";
            #[cfg(any(test, panic = "abort"))] token n: u8 = r"[0-9]";
        }
        #[cfg(test)] left "-";
        #[cfg(not(test))] right "-";
        #[cfg(not(test))]
        Start -> Absent;
        E: u8 -> a:E - b:E { a - b }
            | n $( #[cfg(not(test))] "!" )?
            | #[cfg(not(test))] n { absent() }
            | $( "a" | #[cfg(test)] "b" | #[cfg(not(test))] "c" ) { 0 };
    }
    assert_eq!(["9-3-1", "B", "c", "1!"].map(|text| Words::parse(text).ok()), [Some(5), Some(0), None, None]);
    assert_eq!(format!("{Words:?}"), "Words");
}

#[test]
fn cfg_stands_on_extern_tokens_and_numbered_actions() {
    ll1::grammar! {
        extern u8 { #[cfg(not(test))] "a" = Absent::A, #[cfg(test)] "a" = 1 }
        S -> "a" #1;
        #[cfg(not(test))]
        #1() -> Absent { absent() }
        #[cfg(test)]
        #1() -> u8 { 7 }
    }
    assert_eq!(Parser::parse_tokens([(1, 0..1)]), Ok(7));
}

#[test]
fn fragments_keep_their_meaning_while_rustc_is_asked() {
    macro_rules! make {
        ($sum:expr, $when:meta) => {
            ll1::grammar! { S: u8 -> #[cfg($when)] "a" { $sum * 2 } | "b" { 0 }; }
        };
    }
    make!(1 + 2, test);
    assert_eq!(Parser::parse("a"), Ok(6));
}
