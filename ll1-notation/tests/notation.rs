//! How valid notation is read, and that large grammars stay within the limits.

use ll1_grammar::diagnostic::{Diagnostics, Severity};
use ll1_grammar::written::{Alternative, Grammar, GroupKind, Item, ItemKind, Rule};
use ll1_notation::Options;
use pretty_assertions::assert_eq;

fn diagnose(source: &str) -> (Grammar, Diagnostics) {
    let mut diagnostics = Diagnostics::default();
    (ll1_notation::read(source.parse().unwrap(), &mut diagnostics), diagnostics)
}

fn messages(source: &str, severity: Severity) -> Vec<String> {
    diagnose(source).1.0.into_iter().filter(|found| found.severity == severity).map(|found| found.message).collect()
}

fn read(source: &str) -> Grammar {
    let (grammar, diagnostics) = diagnose(source);
    assert_eq!(diagnostics.error_count(), 0, "{diagnostics:#?} in {source}");
    grammar
}

fn start(grammar: &Grammar) -> &Rule {
    &grammar.rules[grammar.entries[0].rule]
}

fn spell(grammar: &Grammar, alternatives: &[Alternative]) -> String {
    let item = |item: &Item| match &item.kind {
        ItemKind::Terminal { id, .. } => grammar.terminals[*id].name.replace('"', ""),
        ItemKind::Call { rule, arguments } => grammar.rules[*rule].name.clone() + &"()".repeat(arguments.len()),
        ItemKind::Group(body, GroupKind::Repeated { at_least_once, separator }) => {
            let separator = separator.map_or("", |id| &grammar.terminals[id].name);
            format!("{{{}}}{separator}{}", spell(grammar, body), if *at_least_once { "+" } else { "*" })
        }
        ItemKind::Group(body, kind) => format!("{kind:?}{{{}}}", spell(grammar, body)),
        _ => "@".to_owned(),
    };
    let sequence = |alternative: &Alternative| alternative.items.iter().map(item).collect::<Vec<_>>().join(" ");
    alternatives.iter().map(sequence).collect::<Vec<_>>().join(" | ")
}

/// Asserts how the alternatives of the start rule are read: terminals unquoted, and groups in braces.
fn assert_reads(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let grammar = read(source);
        assert_eq!(spell(&grammar, &start(&grammar).alternatives), *expected, "in {source}");
    }
}

#[test]
fn touching_punctuation_is_one_terminal_except_for_commas() {
    assert_reads(&[
        ("S -> <= < = ~= ** ... <=> =>", "<= < = ~= ** ... <=> =>"),
        ("S -> -,- +|-", "- , - + | -"),
        ("S -> 'a'+'b' | 'c'++ | ([])", "a + b | c ++ | ( [ ] )"),
        ("S -> A<A>>; A -> 'a'", "A < A >>"),
    ]);
}

#[test]
fn an_operator_after_a_group_repeats_it_at_any_spacing() {
    assert_reads(&[
        ("S -> $('a'),* $(,)?", r#"{a}","* Optional{,}"#),
        ("S -> $('a') , + + 'b'", r#"{a}","+ + b"#),
        ("S -> $('a')=>* $('b') '*' $('c').+", r#"{a}"=>"* Once{b} * {c}"."+"#),
        ("token dot = '.'; S -> $('a') dot * $('b') A * A; A -> 'c'", "{a}dot* Once{b} A * A"),
        ("S -> <$('a'),*> | $(+|-)?", r#"< {a}","* > | Optional{+ | -}"#),
    ]);
}

#[test]
fn the_wrapper_ends_at_the_last_angle_bracket() {
    assert_reads(&[
        ("< S -> 'a' >", "a"),
        ("<S -> 'a' >>", "a >"),
        ("<S -> 'a' | ;>;", "a | "),
        ("<S ->>", ""),
        ("<S -> T; P<X> -> X; T -> P<P<'a'>>>", "T"),
    ]);
}

#[test]
fn brackets_after_a_name_are_arguments_only_where_it_declares_them() {
    assert_reads(&[
        ("S -> P<P<'a'>>> P<,>; P<X> -> X", r#"P<P<"a">> > P<",">"#),
        ("S -> P<$(T | +)+>; P<X> -> X; T -> 't'", r#"P<$(T | "+")+>"#),
        ("S -> T(f::<A, B>(), |a, b| a < b,) U(U); T(a: A, b: B) -> ; U -> 'u'", "T()() U ( U )"),
        ("S -> T(a < b, c > d as Map<K, V>, <A as B<C, D>>::E); T(a: A, b: B, c: C) -> ", "T()()()"),
    ]);
}

#[test]
fn keywords_are_contextual() {
    let source = "left -> token\nright\nerror r#type skip:mode;\ntoken: u8 ::= { 1 };\nright -> ;\nerror -> ;\n\
                  token type = 't'; token mode = 'm'; left 't'; error ::std::fmt::Error";
    assert_reads(&[(source, "token right error type mode")]);
}

#[test]
fn lifetimes_left_out_of_a_value_type_are_input() {
    for (written, expected) in [
        ("&str", "&'input str"),
        ("Vec<(&&mut [u8; N & 1], Cow<'_, str>)>", "Vec<(&'input &'input mut [u8; N & 1], Cow<'input, str>)>"),
        ("&'static str", "&'static str"),
        ("fn(&str) -> &str", "fn(&str) -> &str"),
        ("(Box<dyn Fn(&u8) -> &u8>, Box<dyn A + '_>)", "(Box<dyn Fn(&u8) -> &u8>, Box<dyn A + 'input>)"),
        ("Box<dyn Fn(&u8) -> u8 + '_>", "Box<dyn Fn(&u8) -> u8 + 'input>"),
        ("<T as Trait<&u8>>::Output", "<T as Trait<&'input u8>>::Output"),
    ] {
        let ty = start(&read(&format!("S: {written} -> {{ todo!() }}"))).ty.clone().unwrap();
        assert_eq!(ty.tokens.to_string().replace(' ', ""), expected.replace(' ', ""));
    }
    assert!(start(&read("S: () -> 'a'")).ty.is_none());
}

#[test]
fn a_literal_is_one_terminal_however_it_is_spelt() {
    let names = |source| read(source).terminals.iter().map(|terminal| terminal.name.clone()).collect::<Vec<_>>();
    assert_eq!(names(r#"S -> + "+" '+' b"+" "\x2b" "\u{2_b}" "\"\n""#), ["EOF", r#""+""#, r#""\"\n""#]);
    assert_eq!(names(r#"token open = "("; mode m { token close = ")"; } S -> ( )"#), ["EOF", "open", "close"]);
    assert_eq!(names(r#"#[ignore_case] struct P; left "unused"; S -> "If" "IF""#), ["EOF", r#""If""#]);
}

#[test]
fn public_rules_name_their_methods_in_snake_case() {
    let grammar = read("pub TypeName -> 'a'; pub HTMLPage2 -> 'b'; pub r#match -> 'c'; pub Expr_List -> 'd'");
    let suffixes: Vec<_> = grammar.entries.iter().map(|entry| &*entry.suffix).collect();
    assert_eq!(suffixes, ["", "_type_name", "_html_page2", "_match", "_expr_list"]);
}

#[test]
fn only_text_that_reads_as_a_regex_is_suspicious() {
    let warnings = |text: &str| messages(&format!("token t = {text:?}; S -> t"), Severity::Suspicious).len();
    for regex in ["[a-z]+", "[0-9]", "[ \t\n]", r"\s+", r"\d*", "//.*", "yes|no", " +", r"\p{L}"] {
        assert_eq!(warnings(regex), 1, "{regex}");
    }
    for text in ["++", "[]", "[[", ".*", "||", "|>", "c++", r"\d", r"\section", "<![CDATA[", "[*]", " "] {
        assert_eq!(warnings(text), 0, "{text}");
    }
}

#[test]
fn long_chains_of_rules_do_not_recurse() {
    let chain = |last: &str| (0..10_000).map(|at| format!("R{at} -> 'a' R{};\n", at + 1)).collect::<String>() + last;
    let grammar = read(&chain("R10000 -> #1; #1() -> u8 { 1 }"));
    assert_eq!(start(&grammar).ty.as_ref().unwrap().tokens.to_string(), "u8");
    assert_eq!(messages(&chain("R10000 -> R0"), Severity::Error).len(), 1);
}

#[test]
fn deep_nesting_gets_one_error() {
    let nested = |open: &str, close: &str| format!("{} u8 {}", open.repeat(20_000), close.repeat(20_000));
    for source in [
        format!("S -> {}", nested("$(", ")")),
        format!("S -> {}", nested("{", "}")),
        format!("S -> {}; P<X> -> X", nested("P<", ">")),
        format!("S: {} -> {{ 1 }}", nested("Vec<", ">")),
        format!("S: {} -> {{ 1 }}", nested("&", "")),
        format!("struct P{}; S -> ", nested("<T: X", ">")),
        format!("param p: {}; S -> ", nested("fn() -> ", "")),
    ] {
        assert_eq!(messages(&source, Severity::Error).len(), 1, "{}", &source[..30]);
    }
}

#[test]
fn long_chains_in_code_do_not_recurse() {
    // Each chain is tried once below the depth at which code is left unread, and once far beyond it.
    for count in [150, 3_000] {
        for link in
            ["- ", "return ", "& ", "x = ", "1 + ", "| | ", "x . ", "x as & ", "if a { } else ", "break ", ".. "]
        {
            let chain = link.repeat(count / link.split_whitespace().count());
            let grammar = read(&format!("S -> T({chain} last) {{ {chain} last }}; T(t: T) -> 't'"));
            let ItemKind::Block(code) = &start(&grammar).alternatives[0].items[1].kind else { panic!("no block") };
            assert!(code.facts.mentions("last") || link.ends_with(". ") || link.contains("as"), "{link}");
        }
    }
}

#[test]
fn a_block_that_does_not_parse_yet_is_passed_on_with_its_mentions() {
    let grammar = read("token n = 'n'; S: u8 -> value:n { let x = value. }");
    let ItemKind::Block(code) = &start(&grammar).alternatives[0].items[1].kind else { panic!("no block") };
    assert_eq!((code.tokens.to_string().as_str(), code.facts.mentions("value")), ("{ let x = value . }", true));
}

#[test]
fn options_decide_what_cfg_leaves() {
    let source = r#"S -> #[cfg(feature = "a")] 'a' | #[cfg(all(on, not(off)))] 'b' | #[cfg(feature)] 'c' | 'd'"#;
    for (set, expected) in
        [(&[][..], "d"), (&["feature=a", "on"], "a | b | d"), (&[r#"feature = "a""#, "on", "off"], "a | d")]
    {
        let options = Options { cfg: set.iter().map(|option| option.parse().unwrap()).collect(), path: None };
        let grammar = ll1_notation::read_with(source.parse().unwrap(), &options, &mut Diagnostics::default());
        assert_eq!(spell(&grammar, &start(&grammar).alternatives), expected);
    }
}

#[test]
fn literals_that_differ_in_case_are_one_terminal_under_unicode_folding() {
    let count = |attribute: &str| read(&format!(r#"{attribute} struct P; S -> "Ές" "έΣ" "ı" "I" "i""#)).terminals.len();
    assert_eq!([count(""), count("#[ignore_case]"), count("#[ignore_case(unicode)]")], [6, 5, 4]);
    assert_eq!(messages(r#"#[ignore_case] struct P; S -> "é" "→" "e""#, Severity::Suspicious).len(), 1);
}
