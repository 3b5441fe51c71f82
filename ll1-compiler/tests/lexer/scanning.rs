//! The table lexer's faults and queries, and what the compiler tells other passes about tokens.

use ll1_runtime::__private::{Lexer, Mode, ScannedKind, SkipName, Source};

use crate::{analyze, name, pieces, terminal};

const C: &str = r##"
    skip " "; skip r"/\*(?s:.)*?\*/";
    token slash = "/"; token star = "*"; token ne = "!="; token open = "("; token while_ = "while";
    token id = r"[a-z]+"; token number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?"; token string = r#""[^"\n]*""#;
"##;

/// Each piece but the skipped ones, as `name:text`.
fn lex(declarations: &str, max_depth: usize, text: &str) -> Vec<String> {
    let analysis = analyze(declarations);
    let mut lexer = Lexer::new(analysis.lexer.as_ref().unwrap().leak(), Source::Str(text), max_depth);
    let described = pieces(&mut lexer).into_iter().filter_map(|piece| {
        let text = &text[piece.span.start..piece.span.end];
        match piece.kind {
            ScannedKind::Token(terminal) => Some(format!("{}:{text}", name(&analysis, terminal))),
            ScannedKind::Skipped(_) => None,
            ScannedKind::Fault(fault) => Some(format!("{fault:?}:{text}")),
        }
    });
    described.collect()
}

#[test]
fn faults_cover_what_was_read() {
    assert_eq!(lex(C, 0, "a€b"), ["id:a", "BadCharacter:€", "id:b"]);
    assert_eq!(lex(C, 0, "!a"), ["Malformed:!", "id:a"]);
    assert_eq!(lex(C, 0, "\"a b\nc"), ["Malformed:\"a b", "BadCharacter:\n", "id:c"]);
    assert_eq!(lex(C, 0, "a \"b c"), ["id:a", "Unterminated:\"b c"]);
    assert_eq!(lex(C, 0, "1."), ["number:1", "BadCharacter:."]);
}

#[test]
fn only_a_leading_byte_order_mark_that_no_token_matches_is_skipped() {
    assert_eq!(lex(C, 0, "\u{feff}a\u{feff}"), ["id:a", "BadCharacter:\u{feff}"]);
    assert_eq!(lex(r#"token any = r"[^,]+";"#, 0, "\u{feff}a"), ["any:\u{feff}a"]);
}

#[test]
fn lazy_repetition_stops_where_the_regex_crate_stops() {
    assert_eq!(lex(C, 0, "/* a */ b /* c */"), ["id:b"]);
    assert_eq!(lex(r#"token s = r"'(\\.|.)*?'"; skip " ";"#, 0, r"'a\'b' 'c'"), [r"s:'a\'b'", "s:'c'"]);
}

#[test]
fn modes_nest_up_to_the_limit() {
    let modes = r#"token a = "(" push b; token x = ")" pop; mode b { token b = "[" push default; token y = "]" pop; }"#;
    let text = format!("{}{})", "([".repeat(10), ")]".repeat(10));
    let expected = [["a:(", "b:["].repeat(10), ["x:)", "y:]"].repeat(10), vec!["NothingToPop:)"]].concat();
    assert_eq!(lex(modes, 20, &text), expected);
    assert_eq!(lex(modes, 2, "([()"), ["a:(", "b:[", "TooDeep:(", "x:)"]);
}

/// Each would take minutes if fallback or resuming were quadratic.
#[test]
fn long_fallbacks_are_not_repeated() {
    assert_eq!(lex(C, 0, &"/* ".repeat(100_000)).len(), 200_000);
    assert_eq!(lex(r#"token a = "é"; token t = r"(ééé)+b";"#, 0, &"é".repeat(100_000)).len(), 100_000);
    assert_eq!(lex(r#"token t = r"a+b";"#, 0, &format!("{}c", "a".repeat(300_000))).len(), 2);
}

#[test]
fn growth_says_what_more_input_could_make() {
    let analysis = analyze(C);
    let lexicon = analysis.lexer.as_ref().unwrap().leak();
    let growth = |text| {
        let mut growth = Lexer::new(lexicon, Source::Str(text), 0).growth(Mode(0), 0);
        growth.terminals.sort();
        (growth.terminals.iter().map(|&terminal| name(&analysis, terminal)).collect::<Vec<_>>(), growth.skip)
    };
    assert_eq!(growth("whi"), (vec!["while_", "id"], false));
    assert_eq!(growth("while"), (vec!["id"], false));
    assert_eq!(growth("1."), (vec!["number"], false));
    assert_eq!(growth("/* a"), (vec![], true));
    assert_eq!(growth("!="), (vec![], false));
    assert_eq!(growth("a b"), (vec![], false));

    let mut lexer = Lexer::new(lexicon, Source::Str("a /* b"), 0);
    pieces(&mut lexer);
    assert_eq!(lexer.unfinished(), Some((Mode(0), 2)));
}

#[test]
fn samples_are_short_and_natural() {
    let analysis = analyze(&format!(r#"{C} token x = "x"; token greek = r"\p{{Greek}}+";"#));
    let sample = |name| analysis.lexer.as_ref().unwrap().sample(terminal(&analysis, name));
    assert_eq!(["id", "number", "string", "while_", "greek"].map(sample), ["a", "1", "\"\"", "while", "Ͱ"]);
}

#[test]
fn a_quick_test_exists_only_where_it_proves_the_token() {
    let quick = |declarations: &str, name| {
        let analysis = analyze(declarations);
        analysis.lexer.as_ref().unwrap().quick_test(terminal(&analysis, name))
    };
    assert_eq!(quick(C, "ne"), Some(b"!=".to_vec()));
    assert_eq!(["slash", "while_", "id"].map(|name| quick(C, name)), [None, None, None]);
    assert_eq!(quick(r#"token a = "(" then rest;"#, "a"), None);
    assert_eq!(quick(r#"token a = "("; token b = "[" push m; mode m { token c = "]" pop; }"#, "a"), None);
}

#[test]
fn fragments_are_written_out_as_groups() {
    let tokens = r#"fragment hex = r"(?&digit)|[a-f]"; fragment digit = r"(?x) [0-9] # one"; skip " ";
        token n = r"(?i)x(?&hex)+"; token odd = r"[(?&]\(?&hex\)";"#;
    assert_eq!(lex(tokens, 0, "X1aF ?(&hex)"), ["n:X1aF", "odd:?(&hex)"]);
}

#[test]
fn a_test_of_the_next_character_takes_none() {
    let tokens = r#"skip " "; token call = r"[a-z]+(?=\()"; token id = r"[a-z]+"; token open = "(";
        token float = r"[0-9]\.(?![.é])|[0-9]\.[0-9]"; token int = r"[0-9]"; token dot = "."; token e = "é";"#;
    assert_eq!(lex(tokens, 0, "f(g"), ["call:f", "open:(", "id:g"]);
    assert_eq!(
        lex(tokens, 0, "1..2.é3.4 5."),
        ["int:1", "dot:.", "dot:.", "int:2", "dot:.", "e:é", "float:3.4", "float:5."]
    );
}

#[test]
fn a_mode_can_be_replaced_rewound_and_traced_to_its_opener() {
    let modes = r#"token a = "a" push x; token d = "d" pop push x; mode x { token b = "b" pop push y; } mode y { token c = "c" pop; }"#;
    assert_eq!(lex(modes, 1, "abcad"), ["a:a", "b:b", "c:c", "a:a", "BadCharacter:d"]);
    assert_eq!(lex(modes, 1, "da"), ["NothingToPop:d", "a:a"]);
    let analysis = analyze(modes);
    let mut lexer = Lexer::new(analysis.lexer.as_ref().unwrap().leak(), Source::Str("abca"), 9);
    let opener =
        |lexer: &Lexer| lexer.opener().map(|(terminal, span)| (name(&analysis, terminal.unwrap()), span.start));
    let marks = [0, 1, 2, 3].map(|at| (lexer.scan(at), opener(&lexer), lexer.mark()));
    assert_eq!(marks.map(|mark| mark.1), [Some(("a", 0)), Some(("b", 1)), None, Some(("a", 3))]);
    for at in [1, 0, 2, 3] {
        lexer.rewind(marks[at].2, at + 1);
        assert_eq!(opener(&lexer), marks[at].1);
    }
}

#[test]
fn the_furthest_attempt_is_remembered() {
    let analysis = analyze(C);
    let mut lexer = Lexer::new(analysis.lexer.as_ref().unwrap().leak(), Source::Str("1. a /* b 2."), 0);
    pieces(&mut lexer);
    let attempt = lexer.furthest_attempt().unwrap();
    assert_eq!((attempt.span, lexer.aims(attempt).skip), ((5..12).into(), true));
}

#[test]
fn skips_have_their_names() {
    let analysis =
        analyze(r##"skip " "; skip line = r"#[a-z]*"; skip block = "(" push m; mode m { skip "a"; skip ")" pop; }"##);
    let kinds = pieces(&mut Lexer::new(analysis.lexer.as_ref().unwrap().leak(), Source::Str("(a) #b"), 9));
    let kinds: Vec<_> = kinds.iter().map(|piece| piece.kind).collect();
    assert_eq!(kinds, [Some(SkipName(1)), None, Some(SkipName(0))].map(ScannedKind::Skipped));
}

#[test]
fn unicode_case_folds_simply() {
    for header in ["", "#[bytes]"] {
        let tokens =
            format!(r#"{header} #[ignore_case(unicode)] struct P; skip " "; token a = "σας"; token b = "ßk";"#);
        assert_eq!(lex(&tokens, 0, "ΣΑΣ ςασ ẞ\u{212a}"), ["a:ΣΑΣ", "a:ςασ", "b:ẞ\u{212a}"]);
    }
}

#[test]
fn five_thousand_long_literals_are_told_apart() {
    let word = |n: u64| format!("w{:016x}", n.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let tokens: String = (0..5000).map(|n| format!("token t{n} = {:?};", word(n))).collect();
    let text = format!("{} {}0 {}", word(4999), word(7), &word(8)[..9]);
    let expected = [format!("t4999:{}", word(4999)), format!("id:{}0", word(7)), format!("id:{}", &word(8)[..9])];
    assert_eq!(lex(&format!(r#"skip " "; token id = r"w[0-9a-f]*"; {tokens}"#), 0, &text), expected);
}
