//! The notation's spellings, through the real macro.

use pretty_assertions::assert_eq;

#[test]
fn fragments_of_macro_rules_stand_anywhere() {
    macro_rules! sum {
        ($vis:vis $name:ident, $ty:ty, $digits:literal, $plus:literal, $start:expr, $done:block, #[$meta:meta]) => {
            ll1::grammar! {
                #[$meta] $vis struct $name;
                token num: $ty = $digits;
                Sum: $ty -> Rest($start * 2) | "none" $done | "twice" { $start * 2 };
                Rest(total: $ty): $ty -> n:num $plus rest:Rest(total + n) { rest } | n:num { total + n };
            }
        };
    }
    sum!(pub(crate) Adder, u32, r"[0-9]+", "and", 1 + 2, { 0 }, #[ignore_case]);
    assert_eq!(Adder::parse("10AND20"), Ok(36));
    assert_eq!(["none", "twice"].map(Adder::parse), [Ok(0), Ok(6)]);
}

#[test]
fn bare_punctuation_spans_several_characters() {
    ll1::grammar! {
        skip " ";
        S: Vec<&str> -> $(<=> | <= | < | ** | ~= | ... | ,)*;
    }
    assert_eq!(Parser::parse("<=><=< ** ~=...,").unwrap(), ["<=>", "<=", "<", "**", "~=", "...", ","]);
}

#[test]
fn keywords_and_raw_identifiers_are_names() {
    ll1::grammar! {
        token r#type = r"[a-z]";
        token skip: u8 = r"[0-9]";
        left: String -> r#in:r#type right:token { format!("{}{right}", r#in) };
        pub token: u8 -> skip | r#struct;
        pub r#struct: u8 -> "!" { 0 };
    }
    assert_eq!(Parser::parse("a7").unwrap(), "a7");
    assert_eq!(Parser::parse_token("!"), Ok(0));
    assert_eq!(Parser::parse_struct("?").unwrap_err().expected(), ["\"!\""]);
    assert_eq!(Parser::complete(""), ["type"]);
}

#[test]
fn words_that_rust_reserves_are_names() {
    ll1::grammar! {
        token self = "s";
        token super = "p";
        token if = "i";
        Self -> crate | _ | gen;
        crate -> self if;
        _ -> super;
        pub gen -> "g";
    }
    assert_eq!(["si", "p", "g"].map(Parser::parse), [Ok(()), Ok(()), Ok(())]);
    assert_eq!(Parser::parse_gen("g"), Ok(()));
}

#[test]
fn rules_of_one_name_add_up_and_a_public_start_has_both_methods() {
    ll1::grammar! {
        /// One.
        pub SmallNumber: u8 -> "one" { 1 };
        SmallNumber ->
            /// Two.
            "two" { 2 };
        SmallNumber: u8 ::= ε { 0 }
    }
    assert_eq!(["one", "two", ""].map(Parser::parse), [Ok(1), Ok(2), Ok(0)]);
    assert_eq!(Parser::parse_small_number("two"), Ok(2));
}

#[test]
fn a_declared_literal_keeps_its_name_in_either_spelling() {
    ll1::grammar! {
        token open = "(";
        S -> ( "a" ) | open '\n' ")";
    }
    assert_eq!((Parser::parse("(a)"), Parser::parse("(\n)")), (Ok(()), Ok(())));
    assert_eq!(Parser::complete(""), ["open"]);
    assert_eq!(Parser::complete("(").len(), 2);
    assert!(Parser::complete("(").contains(&r#""\n""#));
}

#[test]
fn a_token_can_belong_to_several_modes() {
    ll1::grammar! {
        token word = r"[a-z]+";
        token open = "<" push tag;
        mode tag { token word = r"[A-Z]+"; token close = ">" pop; }
        S: (&str, &str) -> a:word < b:word > { (a, b) };
    }
    assert_eq!(Parser::parse("ab<CD>"), Ok(("ab", "CD")));
    assert!(Parser::parse("ab<cd>").is_err());
}

#[test]
fn byte_strings_are_terminals() {
    ll1::grammar! {
        #[bytes]
        struct Png;
        token rest = br"[a-z]+";
        S: &[u8] -> b"\x89PNG" b'\n' rest;
    }
    assert_eq!(Png::parse(b"\x89PNG\nabc"), Ok(&b"abc"[..]));
    assert_eq!(Png::complete(b""), [r#"b"\x89PNG""#]);
}

#[test]
fn generic_arguments_are_any_symbol() {
    ll1::grammar! {
        token num: u8 = r"[0-9]";
        token id = r"[a-z]";
        token dot = ".";
        S: Vec<Vec<u8>> -> List<List<num, ,>, ";">;
        pub Pairs: Vec<(&str, u8)> -> List<$(id = num), dot>;
        pub Marks: Vec<&str> -> Within<"<", List<"!", "/">, ">">;
        pub Mark: &str -> Within<"<", $(+ | -), ">">;
        pub Fixed: &str -> Round<"x">;
        pub Nothing -> Round<Blank>;
        List<X, Separator>: Vec<X> -> items:$(X) Separator + { items };
        Within<Open, X, Close>: X -> Open x:X Close { x };
        Round<X>: X -> ( X );
        Blank -> " ";
    }
    assert_eq!(Parser::parse("1,2;3"), Ok(vec![vec![1, 2], vec![3]]));
    assert_eq!(Parser::parse_pairs("a=1.b=2"), Ok(vec![("a", 1), ("b", 2)]));
    assert_eq!(Parser::parse_marks("<!/!>"), Ok(vec!["!", "!"]));
    assert_eq!((Parser::parse_mark("<->"), Parser::parse_fixed("(x)")), (Ok("-"), Ok("x")));
    assert_eq!(Parser::parse_nothing("( )"), Ok(()));
}

#[test]
fn a_literal_argument_is_a_value_only_where_nothing_else_is() {
    ll1::grammar! {
        token num: u8 = r"[0-9]";
        S: (u8, Vec<&str>) -> n:After<"-"> all:Ended<"a"> { (n, all) };
        After<Sign>: u8 -> $(Sign)? num;
        Ended<X>: Vec<X> -> $(X ";")*;
    }
    assert_eq!(Parser::parse("-7a;a;"), Ok((7, vec!["a", "a"])));
}

#[test]
fn a_generic_rule_can_recurse_and_take_arguments() {
    ll1::grammar! {
        token num: u8 = r"[0-9]";
        S: u8 -> Last<num>(0);
        Last<X>(so_far: X): X -> x:X last:Last<X>(x.max(so_far)) { last } | { so_far };
    }
    assert_eq!(Parser::parse("382"), Ok(8));
}

#[test]
fn generic_rules_carry_numbered_actions() {
    ll1::grammar! {
        token num: u32 = r"[0-9]";
        S -> Sum<$(#2 num)>;
        Sum<X> -> X $(+ X #1)*;
        #1(a: u32, b: u32) -> u32 { a + b }
        #2(n @ num) -> u32 { n }
    }
    assert_eq!(Parser::parse("1+2+3"), Ok(6));
}

#[test]
fn a_rule_can_have_a_function_type() {
    ll1::grammar! {
        Op: fn(&str) -> &str -> "trim" { str::trim } | "keep" { |text| text };
    }
    assert_eq!(Parser::parse("trim").unwrap()(" a "), "a");
}

#[test]
#[deny(unused_variables)]
fn a_lint_level_on_a_declaration_covers_its_code() {
    ll1::grammar! {
        #[allow(unused_variables)]
        token num: u8 = "1" => |_| { let spare = 0; 1 };
        #[allow(unused_variables)]
        S: u8 -> n:num { let spare = 0; n };
    }
    assert_eq!(Parser::parse("1"), Ok(1));
}
