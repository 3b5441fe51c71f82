//! Tokens that depend on their place.

use ll1::grammar;

#[test]
fn a_slash_divides_after_an_operand_and_else_opens_a_regex() {
    grammar! {
        #[contextual]
        struct Js;
        skip " ";
        token name = r"[a-z]+";
        token regex = r"/[^/\n]+/";
        left "/";
        Expr: String -> a:Expr "/" b:Expr { format!("({a}÷{b})") } | text:$text(name | regex) { text.into() };
    }
    assert_eq!(Js::parse("x / y / z").unwrap(), "((x÷y)÷z)");
    assert_eq!(Js::parse("/ y // / z /").unwrap(), "(/ y /÷/ z /)");
}

#[test]
fn only_reserved_keywords_are_no_names() {
    grammar! {
        #[contextual]
        struct Words;
        skip " ";
        token name = r"[a-z]+";
        reserved "goto" "end";
        Line: Vec<&str> -> "let" names:$(name)+ "end" { names };
    }
    assert_eq!(Words::parse("let let ending end"), Ok(vec!["let", "ending"]));
    assert_eq!(Words::parse("let a goto end").unwrap_err().span(), (6..10).into());
    assert_eq!(Words::parse("letter end").unwrap_err().span(), (0..6).into());
}

/// `"in"` follows `Sum` at one of its uses only, so its cell in the selector table proves nothing.
#[test]
fn the_stack_decides_before_any_action_runs() {
    grammar! {
        #[contextual]
        struct Apply;
        param log: &mut Vec<String>;
        skip " ";
        token name = r"[a-z]+";
        Top -> "let" Words "in" Words;
        Words -> words:$(name)+ { log.push(words.join("+")) };
    }
    let mut log = Vec::new();
    assert_eq!(Apply::parse("let in b in c in d", &mut log), Ok(()));
    assert_eq!(log, ["in+b", "c+in+d"]);
}

#[test]
fn a_token_that_is_not_wanted_changes_no_mode() {
    grammar! {
        #[contextual]
        struct Quotes;
        token other = r"['a-z]";
        token open = "'" push quoted;
        mode quoted { token text = r"[^']+"; token close = "'" pop; }
        Top: &str -> other open t:text close { t };
    }
    assert_eq!(Quotes::parse("''a b'"), Ok("a b"));
}

/// Each would take minutes if it were quadratic.
#[test]
fn time_is_linear_on_long_lines_and_deep_stacks() {
    grammar! {
        #[contextual]
        struct Long;
        skip " ";
        token name = r"[a-z]+";
        token rest = r"[^\n]+;";
        token line = r"[^\n]+";
        Top: usize -> "(" Deep ")" "end" { 0 } | "[" Deep "end" { 0 } | n:Deep "=" $(line | rest) { n };
        Deep: usize -> "-" n:Deep { n + 1 } | names:$(name)+ { names.len() };
    }
    let text = format!("{}{}= x", "-".repeat(20_000), "end ".repeat(20_000));
    let parser = Long::parser().max_depth(usize::MAX);
    assert_eq!(parser.parse(&text), Ok(40_000));
    assert!(parser.check(&text).is_empty());
}

#[test]
fn what_the_stack_answered_is_forgotten_with_its_states() {
    grammar! {
        #[contextual]
        struct Again;
        skip " ";
        token name = r"[a-z]+";
        Top: Vec<usize> -> $(Part)*;
        Part: usize -> "(" n:Deep ")" { n } | "[" n:Deep "end" { n };
        Deep: usize -> "-" n:Deep { n } | names:$(name)+ { names.len() };
    }
    let deep = "-".repeat(100);
    let text = format!("({deep} a end end) [{deep} a end ({deep} a end)");
    assert_eq!(Again::parse(&text), Ok(vec![3, 1, 2]));
}

#[test]
fn a_byte_order_mark_is_skipped_unless_a_wanted_token_takes_it() {
    grammar! {
        #[contextual]
        struct Ini;
        token key = r"[a-z]+";
        token value = r"[^\n]+";
        Pair: (&str, &str) -> k:key "=" v:value { (k, v) };
    }
    assert_eq!(Ini::parse("\u{feff}a=b=c"), Ok(("a", "b=c")));
}

#[test]
fn where_nothing_fits_the_error_names_the_longest_token() {
    grammar! {
        #[contextual]
        struct Quotient;
        skip " ";
        token name = r"[a-z]+";
        token regex = r"/[^/\n]+/";
        Top -> name "/" name | "~" regex | "!" name;
    }
    assert_eq!(Quotient::parse("! /a/ b").unwrap_err().found(), Some("regex"));
    assert_eq!(Quotient::check("! /a/ b")[0].found(), Some("regex"));
    assert_eq!(Quotient::check("! /a b")[0].found(), Some(r#""/""#));
}

/// `Named` and `Bare` nest alike, so the parser ascends. Which keyword may follow depends on the rule that has risen.
#[test]
fn ascending_rules_know_what_can_come_next() {
    grammar! {
        #[contextual]
        struct Shapes;
        skip " ";
        token name = r"[a-z]+";
        Top: String -> s:Named "in" n:name { format!("{s} in {n}") } | s:Bare $("of" | ">>") n:name { format!("{s} of {n}") };
        Named: String -> "<" s:Named ">" { format!("<{s}>") } | "*" s:Named { format!("*{s}") } | n:name { n.into() };
        Bare: String -> "<" s:Bare ">" { format!("[{s}]") } | "*" s:Bare { format!("^{s}") } | "*" { "^".into() };
    }
    for (text, value) in [
        ("<<in>> in of", "<<in>> in of"),
        ("* of in", "^ of in"),
        ("* in in in", "*in in in"),
        ("<* of> in of", "<*of> in of"),
        ("<<*>>>>of", "[[^]] of of"),
        ("**>>in", "^^ of in"),
    ] {
        assert_eq!(Shapes::parse(text).as_deref(), Ok(value));
        assert_eq!(Shapes::recover(text), (Some(value.to_owned()), Vec::new()));
        assert!(Shapes::tree(text).errors().is_empty(), "{text}");
    }
    assert_eq!(Shapes::parse("<*> in a").unwrap_err().found(), Some(r#""in""#));
}

#[test]
fn the_text_after_a_repair_is_cut_for_the_repaired_place() {
    grammar! {
        #[contextual]
        struct Settings;
        skip " ";
        token key = r"[a-z0-9]+";
        token number = r"[0-9]+(\.[0-9]+)?";
        All -> $($(key).+ "=" number ";")*;
    }
    let tree = Settings::tree("a 1.5; b=2 3.5=4.5;");
    let tokens = tree.tokens().filter(|token| !token.is_skipped() && !token.text().is_empty());
    assert_eq!(tokens.map(|token| token.text()).collect::<Vec<_>>().join(" "), "a 1.5 ; b = 2 3 . 5 = 4.5 ;");
    assert_eq!(tree.errors().len(), 2);
}
