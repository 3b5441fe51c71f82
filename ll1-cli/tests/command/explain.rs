//! `ll1 explain` as text.

use pretty_assertions::assert_eq;

use crate::{Folder, assert_holds};

#[test]
fn the_calculator_comes_out_as_in_a_textbook() {
    assert_eq!(Folder::new().ll1(&["explain", "calc.ll1"]).clean(), include_str!("expected/calc-explain.txt"));
}

#[test]
fn as_written_left_recursion_clashes_and_is_no_fault() {
    let out = Folder::new().ll1(&["explain", "calc.ll1", "--as-written"]).clean();
    assert_holds(&out, &["!! Expr - Term #1 !! Term", "[Term, (]\n    Term -> Term * Factor #2\n    Term -> Factor\n"]);
    assert!(!out.contains("Expr'"));
}

#[test]
fn a_conflict_marks_its_cells_and_fails() {
    let run = Folder::new().ll1(&["explain", "clash.ll1", "--as-written"]).says(1, &["error: "]);
    assert_eq!(run.out, include_str!("expected/clash-as-written.txt"));
}

#[test]
fn what_follows_a_rule_can_clash_until_a_declaration_settles_it() {
    let rules = r#"S -> "if" S Else | "x"; Else -> "else" S | ε;"#;
    let run = Folder::new().piped(&["explain", "-"], rules).says(1, &["error: "]);
    assert_holds(&run.out, &["Grammar as rewritten", "!! ", ", \"else\"]\n"]);
    let settled = Folder::new().piped(&["explain", "-"], &format!("greedy \"else\"; {rules}")).clean();
    assert!(settled.contains("greedy \"else\";") && !settled.contains("!!"), "{settled}");
}

#[test]
fn inline_actions_get_their_numbers_and_bookkeeping_stays_hidden() {
    let out = Folder::new().ll1(&["explain", "settings.ll1"]).clean();
    let written = "-> key:name at:$span = values:Values(scale) \";\" #1\n";
    assert_holds(&out, &[written, "-> name = Values \";\" #1\n", "#5 { a * b }", "left \"×\";"]);
    assert!(!out.contains("!!"), "{out}");
}

#[test]
fn copies_of_an_action_show_the_number_that_they_run_under() {
    let rules = r#"A -> { go() } "a" B { go() } | { go() } "a" "c"; B -> "b" { go() };"#;
    let out = Folder::new().piped(&["explain", "-"], rules).clean();
    assert_holds(&out, &["A -> #1 \"a\" B #2\n     | #1 \"a\" \"c\"\n  B -> \"b\" #3\n"]);
}

#[test]
fn a_wide_table_becomes_a_list() {
    let words: Vec<String> = (0..40).map(|number| format!("\"word{number}\"")).collect();
    let out = Folder::new().piped(&["explain", "-"], &format!("A -> W A | ; W -> {};", words.join(" | "))).clean();
    assert_holds(&out, &["\"word39\"} -> W A\n    at {EOF} -> ε\n", "    FOLLOW    {EOF}\n"]);
}

#[test]
fn a_grammar_that_cannot_be_rewritten_is_shown_as_written() {
    let run = Folder::new().piped(&["explain", "-"], r#"E -> { go() } E "x" | "y";"#).says(1, &["#[deferred]"]);
    assert_holds(&run.out, &["!! #1 E \"x\" !! \"y\""]);
    assert_eq!(Folder::new().piped(&["explain", "-"], "A -> Missing;").says(1, &["Missing"]).out, "");
}

#[test]
fn rules_that_ascend_are_named_with_the_reason_and_their_states() {
    let folder = Folder::new().with("g.ll1", include_str!("grammars/ascent.ll1"));
    let why = "Rules that ascend\n\n  Item  its readings stay alike";
    let text = folder.ll1(&["explain", "g.ll1"]).clean();
    assert_holds(&text, &[why, "Loud -> ( • Loud ! )", "#3 $rise(Loud)", "$resume(1)"]);
    assert!(!text.contains("!!"), "{text}");
    let page = folder.ll1(&["explain", "g.ll1", "--html", "-", "--text", "((b))"]).clean();
    assert_holds(&page, &["Rules that ascend", "takes #5(#5(#6()))"]);
    // From #6 through both #5 to #2.
    assert_eq!(page.matches("class=\"flow\"").count(), 3);
}

#[test]
fn what_settles_a_choice_is_shown_where_it_is_written() {
    let grammar = r#"left "+"; prefix sign; E -> E + E | #[level(sign)] - E | A | B $not( + );
                     A -> #[prefer] "x"; B -> "x";"#;
    let text = Folder::new().piped(&["explain", "-"], grammar).clean();
    assert_holds(&text, &["| #[level(sign)] - E", "| B $not( + )", "A -> #[prefer] \"x\"", "prefix sign;"]);
}
