//! The checks of tokens against rules: what they report, and the sound grammars close by.

use ll1_compiler::diagnostic::Severity;

/// The first line of each error, and of each warning that is not about something unused.
fn headlines(grammar: &str) -> Vec<String> {
    let found = ll1_compiler::analyze(grammar.parse().unwrap()).diagnostics.0.into_iter();
    found
        .filter(|found| found.severity != Severity::Unused)
        .map(|found| found.message.lines().next().unwrap().to_owned())
        .collect()
}

#[track_caller]
fn says(grammar: &str, text: &str) {
    let headlines = headlines(grammar);
    assert!(matches!(&headlines[..], [only] if only.contains(text)), "{headlines:?}");
}

#[track_caller]
fn is_quiet(grammar: &str) {
    assert_eq!(headlines(grammar), [""; 0]);
}

#[test]
fn a_skip_that_takes_a_terminal_with_a_blank_is_reported() {
    says(r#"skip r"\s+"; S -> "a" "\n";"#, r#"can swallow token `"\n"`: it takes all of " \n""#);
    says(r#"token end = r"\r?\n"; skip r"\s+"; S -> "a" end;"#, "can swallow token `end`");
    says(r#"skip r"\n+"; S -> "a" "\n";"#, r#"all of "\n\n""#);
    says(r#"skip r"[ ,]+"; S -> "a" "," "b";"#, r#"all of " ,""#);
    says(r##"skip " "; skip r"#[^\n]*"; S -> "#if" "a";"##, r##"all of "#if ""##);
    says(r#"#[contextual] struct P; skip r"\s+"; S -> "a" "\n";"#, "can swallow");
}

#[test]
fn comments_and_single_blanks_swallow_nothing() {
    is_quiet(r#"skip r"[ \t\r]+"; skip r"//[^\n]*"; skip r"(?s)/\*.*?\*/"; S -> "a" "/" "*" "\n";"#);
    is_quiet(r#"skip r"\s+"; token doc = r"///([^/\n][^\n]*)?"; skip r"//[^\n]*"; S -> doc;"#);
    is_quiet(r#"skip r"[ \t]+"; skip r"\\\n"; skip r"\s"; S -> "a" "\n";"#);
    is_quiet(r##"skip r"#[^\n]*"; S -> "\t" "a" " " "\n";"##);
    is_quiet(r#"#[contextual] struct P; skip r"[ \r]+"; skip "\n"; S -> "a" "\n";"#);
}

#[test]
fn a_terminal_that_its_mode_lacks_is_reported() {
    let modes = r#"token a = "a"; token open = "(" push inner; mode inner { token b = "b"; token close = ")" pop; }"#;
    says(&format!("{modes} S -> open $(b | a)* close;"), "`a` can never be matched here: the lexer is in mode `inner`");
    says(&format!("{modes} S -> Group $(b)?; Group -> open b close;"), "mode `default`");
    is_quiet(&format!("{modes} S -> Either open Either close a; Either -> a | b;"));
    let swap = r#"token a = "a" push x; mode x { token b = "b" pop push y; } mode y { token c = "c" pop; }"#;
    says(&format!("{swap} S -> a b c $(b)?;"), "mode `default`");
    is_quiet(&format!("{swap} S -> a b c a;"));
}

#[test]
fn deep_modes_and_skips_that_switch_raise_no_alarm() {
    is_quiet(
        r#"token n = "n"; token quote = "`" push text; token shut = "}" pop;
           mode text { token t = "t"; token hole = "{" push default; token unquote = "`" pop; }
           E -> n | quote $(t | hole E shut)* unquote;"#,
    );
    is_quiet(r#"skip "<" push m; token a = "a"; mode m { token b = "b"; skip ">" pop; } S -> a b a;"#);
}

#[test]
fn under_context_a_hidden_token_needs_one_place_of_its_own() {
    let tokens = r#"#[contextual] struct P; token key = r"[a-z0-9]+"; token n = r"[0-9]+";"#;
    is_quiet(&format!(r#"{tokens} S -> key "=" n;"#));
    is_quiet(&format!(r#"{tokens} S -> $(key | n) "=" $(n | "-");"#));
    is_quiet(&format!(r#"{tokens} S -> "(" A $(key)? ")" | "[" A "]"; A -> $(n)?;"#));
    says(
        &format!(r#"{tokens} S -> "a" key | "a" n;"#),
        "token `n` can never win: all that it matches goes to token `key`",
    );
    says(&format!(r#"{tokens} S -> "(" A key ")" | "[" A $(key)? "]"; A -> $(n)?;"#), "can never win");
    says(&format!(r#"{tokens} S -> "(" $(key "=")* n ")";"#), "can never win");
    says(r#"#[contextual] struct P; token t = r"if"; reserved "if"; S -> t;"#, "can never win");
}
