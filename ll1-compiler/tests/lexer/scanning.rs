//! The table lexer's faults and queries, and what the compiler tells other passes about tokens.

use ll1_runtime::__private::{Lexer, Mode, ScannedKind, Source};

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
