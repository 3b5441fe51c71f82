//! Grammars that factoring alone refuses, and the declarations that settle an ambiguity.

use ll1::ErrorKind;

ll1::grammar! {
    struct Declarations;
    skip " ";
    token name = r"[a-z]+";
    token size: u8 = r"[0-9]+";
    All: Vec<String> -> $(Parameter ";")*;
    Parameter: String -> "int" d:Named { format!("{d} int") } | "int" d:Nameless { format!("{d} int") } | $error { "?".into() };
    Named: String -> n:name { format!("{n}:") } | ( * d:Named ) { d + " pointer" } | d:Named [ n:size ] { format!("{d} {n}x") };
    Nameless: String -> ( * ) { "pointer".into() } | ( * d:Nameless ) { d + " pointer" }
                      | d:Nameless [ n:size ] at:$span { format!("{d} {n}x@{}", at.start) };
}

#[test]
fn rules_that_nest_alike_give_their_values_spans_and_trees() {
    let values = Declarations::parse("int (*(*a)[2]); int (*(*)[3]);").unwrap();
    assert_eq!(values, ["a: pointer 2x pointer int", "pointer 3x@22 pointer int"]);
    assert_eq!(
        Declarations::tree("int (*a);").to_sexp(),
        r#"(All (Parameter "int" (Named "(" "*" (Named "a") ")")) ";")"#
    );
}

#[test]
fn expected_terminals_are_exact_while_the_rule_is_unknown() {
    assert_eq!(Declarations::complete("int (*(*"), ["name", "\"(\"", "\")\""]);
    assert_eq!(Declarations::parse("int (*(*a);").unwrap_err().expected(), ["\")\"", "\"[\""]);
}

#[test]
fn recovery_finishes_an_ascending_rule() {
    let (values, errors) = Declarations::recover("int a; int (*(*(* ; int b[300]; int c;");
    assert_eq!(values.unwrap(), ["a: int", "?", "?", "c: int"]);
    assert_eq!(errors.len(), 2);
}

#[test]
fn each_bracket_is_one_level_and_a_list_is_none() {
    let nested = |depth: usize| format!("int {}a{};", "(*".repeat(depth), ")".repeat(depth));
    let limited = Declarations::parser().max_depth(50);
    assert!(limited.parse(&nested(50)).is_ok() && limited.check(&nested(50)).is_empty());
    assert_eq!(limited.parse(&nested(51)).unwrap_err().kind(), &ErrorKind::TooDeep);
    assert_eq!(limited.check(&nested(51)).len(), 1);

    ll1::grammar! { struct Tags; Item -> Field | Method; Field -> "t" Field | "f"; Method -> "t" Method | "m"; }
    assert!(Tags::parser().max_depth(3).parse(&("t".repeat(100_000) + "m")).is_ok());
}

#[test]
fn extern_tokens_keep_their_payloads_and_get_exact_errors() {
    enum Token {
        Open,
        Close,
        Word(String),
        Bang,
        Dot,
    }
    ll1::grammar! {
        extern Token {
            "(" = Token::Open, ")" = Token::Close, word: String = Token::Word(text), "!" = Token::Bang, "." = Token::Dot
        }
        Either: String -> Loud | Quiet;
        Loud: String -> ( w:word rest:Loud ) { w.to_uppercase() + &rest } | "!" { "!".into() } | l:Loud "!" { l + "!" };
        Quiet: String -> ( word rest:Quiet ) { rest + "-" } | "." { ".".into() };
    }
    let parse = |text: &str| {
        let token = |letter| match letter {
            '(' => Token::Open,
            ')' => Token::Close,
            '!' => Token::Bang,
            '.' => Token::Dot,
            _ => Token::Word(letter.into()),
        };
        Parser::parse_tokens(text.char_indices().map(|(at, letter)| (token(letter), at..at + 1)))
    };
    assert_eq!([parse("(a(b!!))").unwrap(), parse("(a(b.))").unwrap()], ["AB!!", ".--"]);
    // The end of input may follow a `Loud`, so the parser has left it by the time that it sees the error.
    assert_eq!(parse("(a(b!)").unwrap_err().expected(), ["\")\"", "\"!\""]);
    assert_eq!(parse("(a.))").unwrap_err().expected(), ["EOF"]);
}

#[test]
fn a_mid_rule_action_runs_as_soon_as_its_alternative_is_known() {
    ll1::grammar! {
        param log: &mut String;
        Start -> Round | Square;
        Round -> ( Round ) | "a" { log.push('a') } Tail { log.push('R') };
        Square -> ( Square ) | "a" { log.push('A') } "b" Tail { log.push('S') };
        Tail -> "t" { log.push('t') } | [ Tail ];
    }
    for (text, order) in [("(a[t])", "atR"), ("(ab[t])", "AtS")] {
        let mut log = String::new();
        Parser::parse(text, &mut log).unwrap();
        assert_eq!(log, order);
    }
}

#[test]
fn a_deferred_grammar_may_act_in_front_of_rules_that_nest_alike() {
    ll1::grammar! {
        #[deferred]
        struct Parser;
        Start: u32 -> Ones(0) | Twos(0);
        Ones(sum: u32): u32 -> ( Ones(sum + 1) ) | "1" { sum };
        Twos(sum: u32): u32 -> ( Twos(sum + 2) ) | "2" { sum };
    }
    assert_eq!(["(((1)))", "(((2)))"].map(Parser::parse), [Ok(3), Ok(6)]);
}

#[test]
fn a_second_token_tells_whether_rules_have_ended() {
    ll1::grammar! {
        skip " ";
        token n: u32 = r"[0-9]+";
        Start: u32 -> share:L1 % "of" whole:L1 { whole * share / 100 } | L1;
        L1: u32 -> a:L1 "||" b:L2 { a | b } | L2;
        L2: u32 -> a:L2 && b:L3 { a & b } | L3;
        L3: u32 -> a:L3 == b:L4 { u32::from(a == b) } | L4;
        L4: u32 -> a:L4 < b:L5 { u32::from(a < b) } | L5;
        L5: u32 -> a:L5 ^ b:L6 { a ^ b } | L6;
        L6: u32 -> a:L6 << b:L7 { a << b } | L7;
        L7: u32 -> a:L7 + b:L8 { a.checked_add(b).ok_or("too much")? } | L8;
        L8: u32 -> a:L8 % b:L9 { a % b } | L9;
        L9: u32 -> n | ( Start );
    }
    assert_eq!(Parser::parse("10 + 47 % 32 % of (50 % of 400)"), Ok(50));
    assert_eq!(Parser::parse("1 % of 2 % of 3").unwrap_err().span().start, 11);
    assert_eq!(std::ops::Range::from(Parser::parse("4294967295 + 1 % of 2").unwrap_err().span()), 0..14);
}

#[test]
fn factoring_takes_brackets_inside_the_left_recursive_rule() {
    ll1::grammar! {
        #[top_down]
        struct Parser;
        Sum -> Sum + Path | Path;
        Path -> Path "~" "~" . "x" | "x" | ( Sum $("~" "~")? );
    }
    assert!(Parser::parse("(x~~.x+(x~~)~~)").is_ok());
}

#[test]
fn operators_that_begin_alike_have_their_own_levels() {
    ll1::grammar! {
        skip " ";
        token n = r"[0-9]";
        right "=";
        nonassoc "<" ">";
        left shift;
        left "+";
        E: String -> a:E op:$(= | < | > | +) b:E { format!("({a}{op}{b})") }
                   | #[level(shift)] a:E op:$text(">" ">") b:E { format!("({a}{op}{b})") }
                   | x:n { x.into() };
    }
    assert_eq!(Parser::parse("0 = 1 + 2 >> 3 + 4 >> 5 > 6 >> 7").unwrap(), "(0=((((1+2)>>(3+4))>>5)>(6>>7)))");
    assert!(Parser::parse("1 < 2 > 3").is_err());
    assert_eq!(Parser::tree("1<2>>3").to_sexp(), r#"(E (E "1") "<" (E (E "2") ">" ">" (E "3")))"#);
}

#[test]
fn levels_settle_a_choice_between_statements_as_in_yacc() {
    ll1::grammar! {
        skip " ";
        nonassoc "then";
        nonassoc "else";
        S -> "if" "then" S | "if" "then" S "else" S | "go";
    }
    assert_eq!(
        Parser::tree("if then if then go else go").to_sexp(),
        r#"(S "if" "then" (S "if" "then" (S "go") "else" (S "go")))"#
    );
}

#[test]
fn the_higher_preference_ends() {
    ll1::grammar! {
        Word: u8 -> Any | Known | Best;
        Any: u8 -> $("a" | "b" | "c") { 0 };
        Known: u8 -> #[prefer] $("b" | "c") { 1 };
        Best: u8 -> #[prefer(2)] "c" { 2 };
    }
    assert_eq!(["a", "b", "c"].map(Parser::parse), [Ok(0), Ok(1), Ok(2)]);
}

#[test]
fn a_guard_holds_in_front_of_a_rule_and_at_an_end() {
    ll1::grammar! {
        Line: u8 -> Short $("a" | "b") { 1 } | "-" $not("a" | EOF) $(Letter)? { 2 };
        Short -> "x" $not("b");
        Letter -> "a" | "b";
    }
    assert_eq!(
        ["xa", "xb", "-b", "-a", "-"].map(|text| Parser::parse(text).ok()),
        [Some(1), None, Some(2), None, None]
    );
    assert_eq!([Parser::complete("x"), Parser::complete("-")], [["\"a\""], ["\"b\""]]);
}

#[test]
fn an_inline_block_waits_only_where_it_must() {
    ll1::grammar! {
        param log: &mut String;
        Start -> Sign Deep "!" | Deep "?" | "=" Sign Deep;
        #[inline]
        Sign -> { log.push('+') } | "-" { log.push('-') };
        Deep -> ( Deep ) | "x" { log.push('x') };
    }
    for (text, order) in [("(x)!", "x+"), ("-(x)!", "-x"), ("=(x)", "+x"), ("(x)?", "x")] {
        let mut log = String::new();
        Parser::parse(text, &mut log).unwrap();
        assert_eq!(log, order, "{text}");
    }
}

#[test]
fn an_ascending_rule_cuts_text_for_its_place() {
    ll1::grammar! {
        #[contextual]
        struct Parser;
        skip " ";
        token id = r"[a-z]+";
        Start: u8 -> Left $("end")? { 1 } | Right id { 2 };
        Left -> ( Left ) | "l";
        Right -> ( Right ) | "r";
    }
    assert_eq!(["((l)) end", "((r)) end", "(r) l"].map(Parser::parse), [Ok(1), Ok(2), Ok(2)]);
    assert!(Parser::check("((r)) end").is_empty());
}

#[test]
fn an_operator_rule_with_actions_may_stand_in_a_rule_that_ascends() {
    ll1::grammar! {
        left "+";
        left "*";
        E: String -> a:E op:Operator b:E { format!("({a}{op}{b})") } | "n" $not("n") { "n".into() } | E "n" { "!".into() };
        Operator: char -> + { '+' } | * { '*' };
        postfix "n";
    }
    assert_eq!(Parser::parse("n+n*n+n").unwrap(), "((n+(n*n))+n)");
}

#[test]
fn a_rule_that_looks_like_an_operator_keeps_its_own_declarations() {
    ll1::grammar! {
        struct Empty;
        right low;
        right "p";
        List -> Item | List Item | "z" $not("p");
        Item -> "c" | Default Plain | Marked;
        Default -> #[level(low)] ε;
        Plain -> "p" "x";
        Marked -> "p" "x";
    }
    assert_eq!(Empty::tree("cpx").to_sexp(), r#"(List (List (Item "c")) (Item (Marked "p" "x")))"#);

    ll1::grammar! {
        #[allow(unused)]
        struct Preferred;
        right "a";
        S -> A "b" S | "c" S | "d" $not("b");
        A -> "a" | #[prefer] ε | "c";
    }
    assert_eq!(Preferred::tree("cbd").to_sexp(), r#"(S "c" (S (A) "b" (S "d")))"#);
}

#[test]
fn greedy_outranks_the_level_of_a_terminal_that_only_closes_an_alternative() {
    ll1::grammar! {
        prefix "+";
        left "-";
        greedy "+";
        Start -> E "+";
        E -> E "-" E | "n" | "{" E "-" | "+" E;
    }
    assert!(Parser::parse("n-n+").is_ok());
    assert_eq!(Parser::parse("{n-+").unwrap_err().span().start, 4);
}

#[test]
fn a_greedy_operator_goes_to_the_same_operand_when_the_rule_ascends() {
    ll1::grammar! {
        #[allow(unused)]
        struct Parser;
        left "!";
        right "*";
        greedy "!";
        E -> E "!" | "b" "*" E | "n" $not("n");
    }
    assert_eq!(Parser::tree("b*n!").to_sexp(), r#"(E "b" "*" (E (E "n") "!"))"#);
}

#[test]
fn operators_get_the_same_levels_whether_or_not_their_rule_ascends() {
    macro_rules! trees {
        ($($guard:tt)*) => {{
            ll1::grammar! {
                #[allow(unused)]
                struct Parser;
                prefix "*";
                left "+";
                left "!";
                greedy "*" "+" "!";
                E -> E "+" E | E "*" E | "!" E | E "!" | "n" $($guard)*;
            }
            ["n+n*n", "n*n+n", "!n!"].map(|text| Parser::tree(text).to_sexp())
        }};
    }
    assert_eq!(trees!(), trees!($not("n")));
}
