//! `ll1 check`, and finding grammars in files.

use pretty_assertions::assert_eq;

use crate::{CALC, Folder, assert_holds};

const SEVERAL: &str = r#"
// ll1::grammar! { not a grammar }
const TEXT: &str = "grammar! { nor this }";
ll1::grammar! { struct First; A -> "a"; }
mod inner {
    use ll1::grammar as rules;
    fn function() {
        let _ = || { ::renamed::grammar!(< struct Second; B -> "b" >); };
        rules![C -> "c"];
        grammar! { D -> Missing }
    }
}
"#;

#[test]
fn a_sound_grammar_gets_no_message() {
    assert_eq!(Folder::new().ll1(&["check", "calc.ll1"]).clean(), "");
}

#[test]
fn an_error_shows_its_line() {
    let folder = Folder::new().with("typo.ll1", "Liste -> \"é\" Lisste | ε;\n");
    let snippet = "1 | Liste -> \"é\" Lisste | ε;\n  |              ^^^^^^\n";
    folder.ll1(&["check", "typo.ll1"]).says(1, &["error: ", "--> typo.ll1:1:14", snippet, "`Liste`"]);
    folder.ll1(&["check", "clash.ll1"]).says(1, &["error: ", "--> clash.ll1:"]);
}

#[test]
fn a_warning_does_not_fail_and_can_be_allowed() {
    let rules = "A -> \"a\"; Spare -> \"b\";";
    Folder::new().piped(&["check", "-"], rules).says(0, &["warning: ", "Spare", "<stdin>:1:11"]);
    Folder::new().piped(&["check", "-"], &format!("#[allow(unused)] struct G; {rules}")).clean();
}

#[test]
fn grammars_are_found_wherever_they_stand() {
    let folder = Folder::new().with("several.rs", SEVERAL);
    folder.ll1(&["check", "several.rs"]).says(1, &["Missing", "several.rs:10:25"]);
    folder.ll1(&["check", "several.rs", "--name", "First"]).clean();
    assert_holds(&folder.ll1(&["explain", "several.rs", "--name", "Second"]).clean(), &["B -> \"b\""]);
    assert_holds(&folder.ll1(&["explain", "several.rs", "--line", "9"]).clean(), &["C -> \"c\""]);
    assert_holds(&folder.piped(&["explain", "-"], &format!("ll1::grammar! {{ {CALC} }}")).clean(), &["Expr'"]);
}

#[test]
fn an_unclear_choice_lists_the_grammars() {
    let folder = Folder::new().with("several.rs", SEVERAL).with("none.rs", "fn main() {}");
    let all = "`First` (line 4), `Second` (line 8), `Parser` (line 9), `Parser` (line 10)";
    folder.ll1(&["explain", "several.rs"]).says(2, &[all, "--name First"]);
    folder.ll1(&["explain", "several.rs", "--name", "Third"]).says(2, &["no grammar called `Third`", all]);
    folder.ll1(&["explain", "several.rs", "--name", "Parser"]).says(2, &["`Parser` (line 9), `Parser` (line 10)"]);
    folder.ll1(&["check", "none.rs"]).says(1, &["none.rs holds no `grammar!`"]);
}

#[test]
fn text_that_rust_cannot_lex_names_the_cause() {
    for (grammar, cause) in [
        ("A -> ( B;", "`(` is never closed"),
        ("A -> B ];", "`]` does not match"),
        ("A -> \"b;", "string is never closed"),
        ("token a = \"\\d\";", "raw string"),
        ("A -> 'ab';", "exactly one character"),
        ("A -> \"a\" /* b", "comment is never closed"),
        ("A → B;", "`→` does not begin a Rust token"),
        ("", "at least one rule"),
    ] {
        Folder::new().piped(&["check", "-"], grammar).says(1, &[cause, "<stdin>"]);
    }
}

#[test]
fn deep_nesting_is_refused_and_overflows_nothing() {
    let nest = |open: &str, close: &str| open.repeat(100_000) + &close.repeat(100_000);
    let folder = Folder::new()
        .with("groups.ll1", format!("A -> {};", nest("$(", ")")))
        .with("action.ll1", format!("A -> \"a\" {};", nest("{", "}")))
        .with("around.rs", format!("const X: () = {}; grammar! {{ A -> \"a\" }}", nest("(", ")")));
    folder.ll1(&["check", "groups.ll1"]).says(1, &["levels deep"]);
    folder.ll1(&["generate", "action.ll1"]).says(1, &["levels deep"]);
    folder.ll1(&["check", "around.rs"]).clean();
}

#[test]
fn a_flood_of_messages_is_cut_off() {
    let rules: String = (0..130).map(|number| format!("A -> missing_{number};\n")).collect();
    let run = Folder::new().piped(&["check", "-"], &rules).says(1, &["30 more messages are not shown"]);
    assert_eq!(run.err.matches("error: ").count(), 100);
}
