//! `ll1 parse`.

use pretty_assertions::assert_eq;

use crate::{Folder, assert_holds};

#[test]
fn the_tree_is_that_of_the_written_grammar() {
    let folder = Folder::new();
    let tree = "Expr 0..1\n  Term 0..1\n    Factor 0..1\n      intlit 0..1 \"7\"\n";
    assert_eq!(folder.piped(&["parse", "calc.ll1", "-"], "7\n").clean(), tree);
    let sexp = "(Expr (Expr (Term (Factor \"7\"))) \"-\" (Term (Factor \"8\")))\n";
    assert_eq!(folder.ll1(&["parse", "calc.ll1", "--text", "7 - 8", "--sexp"]).clean(), sexp);
}

#[test]
fn all_errors_come_with_the_tree() {
    let folder = Folder::new().with("input", "a = ;\nb = 1;\nc = 2;\nd 3;\n");
    let run = folder.ll1(&["parse", "settings.ll1", "input"]).says(1, &["input:1:5", "input:4:3"]);
    assert_holds(&run.out, &["MISSING number", "name 6..7 \"b\""]);
}

#[test]
fn a_pub_rule_can_be_the_start() {
    let folder = Folder::new();
    assert_eq!(folder.ll1(&["parse", "settings.ll1", "-t", "1", "--rule", "Sum", "--sexp"]).clean(), "(Sum \"1\")\n");
    folder.ll1(&["parse", "settings.ll1", "-t", "1", "--rule", "Entry"]).says(2, &["choose from `File`, `Sum`"]);
}

#[test]
fn a_lexer_that_needs_rust_says_so() {
    let scanner = r#"token long = "[[" then close; A -> long;"#;
    let external = r#"extern Tok { "+" = Tok::Plus } A -> "+";"#;
    for (grammar, reason) in [(scanner, "`then` function"), (external, "`extern` lexer")] {
        for subcommand in ["parse", "trace"] {
            Folder::new().piped(&[subcommand, "-", "-t", "+"], grammar).says(1, &["needs Rust code", reason]);
        }
        Folder::new().piped(&["explain", "-"], grammar).clean();
    }
}

#[test]
fn a_grammar_that_wants_crlf_or_binary_data_gets_it() {
    let folder = Folder::new().with("lines", "a\r\n").with("binary", b"\xff\xfe\x80\r\n");
    let parse =
        |grammar: &str, args: &[&str]| folder.piped(&[&["parse", "-", "--sexp"], args].concat(), grammar).clean();
    assert_eq!(parse(r#"A -> "a" "\r\n";"#, &["lines"]), "(A \"a\" \"\\r\\n\")\n");
    let either = r#"token end = r"\r?\n"; A -> "a" end;"#;
    assert_eq!(parse(either, &["lines"]), "(A \"a\" \"\\n\")\n");
    assert_eq!(parse(either, &["lines", "--raw"]), "(A \"a\" \"\\r\\n\")\n");
    assert_holds(&parse(r#"#[bytes] struct G; A -> b"\xff\xfe\x80" "\r\n";"#, &["binary"]), &["\"\\r\\n\")"]);
}

#[test]
fn a_token_cannot_hide_a_fault_by_swallowing_a_line_end() {
    let grammar = r##"skip r"\s+"; skip r"#[^\n]*"; token word = r"\w+"; token rest = r":[^\n]+";
                      File -> $( word = word ";" | word rest )*;"##;
    for (input, place) in [
        ("# note\rport = ;\r", "input:2:8"),
        ("a = b;\r\n# note\rport = ;\n", "input:3:8"),
        ("a = b;\nkey:\r\n", "input:2:"),
    ] {
        let folder = Folder::new().with("g.ll1", grammar).with("input", input);
        folder.ll1(&["parse", "g.ll1", "input"]).says(1, &[place, "each CR was read as a line end"]);
        folder.ll1(&["parse", "g.ll1", "input", "--raw"]).clean();
    }
    let folder = Folder::new().with("input", "a\ra\r");
    folder.piped(&["parse", "-", "input"], r#"Segments -> $( "a" "\r" )*;"#).clean();
}

#[test]
fn errors_stop_at_a_hundred() {
    let folder = Folder::new().with("all", "a = ;\n".repeat(100)).with("more", "a = ;\n".repeat(5_000));
    let all = folder.ll1(&["parse", "settings.ll1", "all"]).says(1, &["all:100:5"]);
    assert!(!all.err.contains("stopped"));
    let more = folder.ll1(&["parse", "settings.ll1", "more"]).says(1, &["stopped after 100 errors"]);
    assert_eq!(more.err.matches("error: ").count(), 100);
}

#[test]
fn contextual_tokens_are_cut_alike_everywhere() {
    let grammar = r#"#[contextual] struct G; skip " "; token id = r"[a-z]+"; token regex = r"/[^/]*/";
                     E -> E / Atom | Atom; Atom -> id | regex;"#;
    let folder = Folder::new().with("g.ll1", grammar);
    let trace = folder.ll1(&["trace", "g.ll1", "-t", "a / b / /c/"]).clean();
    assert_holds(&trace, &["| id b ", "| regex /c/ ", "accept"]);
    let page = folder.ll1(&["explain", "g.ll1", "--html", "-", "-t", "a / b / /c/"]).clean();
    assert_holds(&page, &["id 4..5", "regex 8..11"]);
    assert_eq!(folder.trees("g.ll1", &["a / b / /c/"]), ["(E (E (E (Atom a)) / (Atom b)) / (Atom /c/))"]);
}
