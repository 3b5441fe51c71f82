//! What the lexer compiler refuses, and what it takes close by.

use ll1_compiler::diagnostic::Severity;

use crate::analyze;

/// The line and message of each error.
fn errors(declarations: &str) -> Vec<(usize, String)> {
    let errors = analyze(declarations).diagnostics.0.into_iter().filter(|found| found.severity == Severity::Error);
    errors.map(|error| (error.site.first.start().line, error.message)).collect()
}

#[test]
fn a_faulty_regex_is_refused_with_its_cause() {
    for (regex, cause) in [
        ("[a-z", "unclosed character class"),
        ("+", "leave out the `r`"),
        (r"(?<=a)b", "then rest"),
        (r"a(?=b)c", "before its end"),
        (r"(a(?!b))+", "before its end"),
        (r"a(?=b)(?!c)", "before its end"),
        (r"a(?!bc)", "one character"),
        (r"a(?!b*)", "one character"),
        (r"(?!a)", "empty string"),
        (r"(?&missing)", "`missing`, which is no fragment"),
        (r"a(?&", "no `)`"),
        (r"(a)\1", "then rest"),
        (r"(?-u:\xff)", "#[bytes]"),
        (r"\p{Nonsense}", "not found"),
        ("^a", "anchor"),
        ("(?m)a$", "anchor"),
        (r"if\b", "word boundary"),
        (r"\<a\>", "need no backslash"),
        (r"a[^\s\S]", "no character"),
        ("", "empty string"),
        ("a|", "empty string"),
        ("(a?){3}", "empty string"),
        ("a*?", "empty string"),
        ("[ab]*a[ab]{20}", "20000 DFA states"),
        ("a{25000}", "too large"),
        (r"((\w{1000}){1000}){1000}", "too large"),
        ("(a?){4000}b", "too large"),
        (&format!("{}a{}", "(".repeat(5000), ")".repeat(5000)), "nested"),
    ] {
        let errors = errors(&format!("token id = r\"[A-Z]+\";\ntoken t = r\"{regex}\";\ntoken n = r\"[0-9]+\";"));
        assert!(
            matches!(&errors[..], [(2, message)] if message.contains(cause) && message.contains("`t`")),
            "{errors:?}"
        );
    }
}

#[test]
fn independent_faults_are_all_reported() {
    let errors = errors("token a = r\"(\";\nskip r\"\\s*\";\ntoken b = r\"x+\";\ntoken c = r\"xx\";");
    assert_eq!(errors.iter().map(|error| error.0).collect::<Vec<_>>(), [1, 2, 4]);
}

#[test]
fn a_token_that_never_wins_names_what_hides_it() {
    for (declarations, hiders) in [
        (r#"token id = r"\w+"; token t = r"[0-9]+";"#, "token `id`"),
        (r#"token t = r"[+-]"; token plus = "+"; token minus = "-";"#, "token `plus` or token `minus`"),
        (r#"skip r"\s+"; token t = r"\n";"#, r#"`skip r"\s+"`"#),
        (r#"#[ignore_case] struct P; token a = "if"; token t = "IF";"#, "token `a`"),
    ] {
        let errors = errors(declarations);
        let headline = errors[0].1.lines().next().unwrap();
        assert_eq!(headline, format!("token `t` can never win: all that it matches goes to {hiders}"));
    }
}

#[test]
fn a_skip_hidden_by_a_skip_is_only_a_warning() {
    let analysis = analyze(r#"skip r"\s+"; skip r"\n";"#);
    assert!(analysis.lexer.is_some());
    assert!(analysis.diagnostics.0[0].message.contains("can never win"));
}

#[test]
fn lexemes_of_different_modes_do_not_compete() {
    assert_eq!(errors(r#"token a = r"\w+" push m; mode m { token b = r"[0-9]+" pop; }"#), []);
}

#[test]
fn large_lexers_within_the_limit_are_taken() {
    assert_eq!(errors(r#"token t = r"[ab]*a[ab]{10}";"#), []);
    assert_eq!(errors(r#"token w = r"\w{1,255}";"#), []);
    assert_eq!(
        errors(r#"#[bytes] struct P; token id = r"(?u)[\p{XID_Start}_]\p{XID_Continue}*"; token k = "if";"#),
        []
    );
    assert_eq!(errors(&format!("token t = r\"{}a{}\";", "(b".repeat(80), ")+".repeat(80))), []);
}

#[test]
fn a_faulty_fragment_is_reported_once_at_itself() {
    let doubling: String = (0..40).map(|n| format!(r#"fragment f{n} = r"(?&f{0})(?&f{0})";"#, n + 1)).collect();
    let chain: String = (0..400).map(|n| format!(r#"fragment f{n} = r"(?&f{})";"#, n + 1)).collect();
    for (fragments, cause) in [
        (r#"fragment f0 = r"a(?&f0)?";"#, "cites itself"),
        (r#"fragment f0 = r"(?&g)"; fragment g = r"(?&f0)";"#, "cites itself through"),
        (r#"fragment f0 = r"[a";"#, "unclosed character class"),
        (&format!(r#"{doubling} fragment f40 = r"a";"#), "too large"),
        (&format!(r#"{chain} fragment f400 = r"a";"#), "too large"),
    ] {
        let errors = errors(&format!("{fragments}\ntoken a = r\"(?&f0)\"; token b = r\"b(?&f0)\";"));
        assert!(matches!(&errors[..], [(1, message)] if message.contains(cause)), "{errors:?}");
    }
}

#[test]
fn only_a_regex_with_a_count_is_told_of_counts() {
    let regex = format!("[ab]*a{}", "[ab]".repeat(20));
    let errors = errors(&format!("token t = r\"{regex}\";"));
    assert!(errors[0].1.contains("too large") && !errors[0].1.contains("{20}"), "{errors:?}");
}
