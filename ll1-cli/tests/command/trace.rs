//! `ll1 trace`.

use pretty_assertions::assert_eq;

use crate::{Folder, assert_holds};

/// The cells of each step.
fn steps(out: &str) -> Vec<Vec<&str>> {
    out.lines().skip(2).map(|line| line.split(" | ").map(str::trim).collect()).collect()
}

/// The actions that run, and the value at the end.
fn outcome(grammar: &str, text: &str) -> (String, String) {
    let out = Folder::new().piped(&["trace", "-", "--text", text], grammar).clean();
    let steps = steps(&out);
    let runs: Vec<&str> = steps.iter().filter_map(|step| step[3].strip_prefix("run ")).collect();
    (runs.join(" "), steps.last().unwrap()[1].to_owned())
}

#[test]
fn the_calculator_steps_as_in_a_textbook() {
    let (folder, expected) = (Folder::new().with("input", "7 - 8\n"), include_str!("expected/calc-trace.txt"));
    assert_eq!(folder.ll1(&["trace", "calc.ll1", "--text", "7 - 8"]).clean(), expected);
    assert_eq!(folder.ll1(&["trace", "calc.ll1", "input"]).clean(), expected);
    assert_eq!(folder.piped(&["trace", "calc.ll1", "-"], "7-8").clean(), expected);
}

#[test]
fn values_follow_the_grammar_as_written() {
    assert_eq!(outcome(crate::CALC, "9-4-2*3").1, "#1(#1(9, 4), #2(2, 3))");
    let late = r#"token id = r"[a-z]"; S: u8 -> A "!" { 0 } | B "?" { 1 }; A -> id { a() }; B -> id { b() };"#;
    assert_eq!(outcome(late, "x?"), ("#4 #2".to_owned(), "#2()".to_owned()));
}

#[test]
fn a_deferred_grammar_runs_its_actions_after_parsing() {
    let prefix = r#"#[deferred] struct G; E -> { plus() } E + T | T; T -> "n" { number() };"#;
    assert_eq!(outcome(prefix, "n+n+n").0, "#1 #1 #2 #2 #2");
}

#[test]
fn a_trace_ends_at_the_first_error() {
    for (text, lookahead, place) in [("7 - - -", "-", ":1:5"), ("7 $", "bad text $", ":1:3"), ("(7", "EOF", ":1:3")] {
        let run = Folder::new().ll1(&["trace", "calc.ll1", "--text", text]).says(1, &[place]);
        let last = steps(&run.out).pop().unwrap();
        assert_eq!((last[2], &last[3][..15], run.err.matches("error: ").count()), (lookahead, "error: expected", 1));
    }
}

#[test]
fn a_long_trace_has_short_rows() {
    let folder = Folder::new().with("deep", "(".repeat(5_000)).with("long", "1-".repeat(2_000) + "1");
    let deep = folder.ll1(&["trace", "calc.ll1", "deep"]).says(1, &["deep"]).out;
    assert_holds(deep.lines().last().unwrap(), &["…", "error: "]);
    let long = folder.ll1(&["trace", "calc.ll1", "long"]).clean();
    assert!(long.ends_with("accept\n") && long.lines().all(|line| line.len() < 200));
}
