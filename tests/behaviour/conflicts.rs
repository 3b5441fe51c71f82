//! Conflict errors on a real grammar, and in the manual.

use ll1_compiler::diagnostic::Severity;
use pretty_assertions::assert_eq;

/// The notation of the first `grammar!` in `source`, whose closing brace begins a line.
fn notation(source: &str) -> &str {
    let (_, rest) = source.split_once("grammar! {").unwrap();
    rest.split_once("\n}").unwrap().0
}

fn errors(notation: &str) -> Vec<String> {
    let diagnostics = ll1_compiler::analyze(notation.parse().unwrap()).diagnostics.0.into_iter();
    diagnostics.filter(|found| found.severity == Severity::Error).map(|error| error.message).collect()
}

#[test]
fn a_declaration_removed_from_lua_is_suggested_back() {
    let lua = notation(include_str!("../../examples/lua/grammar.rs"));
    for declaration in [r#"left "and";"#, r#"right "..";"#, r#"left "+" "-";"#, r#"greedy "(";"#] {
        let errors = errors(&lua.replace(declaration, ""));
        assert!(matches!(&errors[..], [only] if only.contains(declaration)), "without {declaration}: {errors:#?}");
    }
}

#[test]
fn the_manual_shows_the_real_messages() {
    let examples: Vec<_> = include_str!("../../docs/conflicts.md").split("```rust,compile_fail").skip(1).collect();
    assert!(examples.len() > 5);
    for example in examples {
        let (_, shown) = example.split_once("```text\nerror: ").unwrap();
        let shown = shown.split_once("\n```").unwrap().0.replace("\n       ", "\n");
        assert_eq!(errors(notation(example)), [shown]);
    }
}

#[test]
fn independent_conflicts_show_in_one_build() {
    let parts = (0..12).map(|at| format!(r#"S -> "k{at}" P{at}; P{at} -> A{at} | B{at}; A{at} -> "v"; B{at} -> "v";"#));
    let errors = errors(&parts.collect::<String>());
    assert_eq!(errors.iter().filter(|error| error.contains("#[prefer]")).count(), 12, "{errors:#?}");
}

#[test]
fn an_arrow_is_offered_the_loosest_level_and_no_operator_is_made_greedy() {
    let errors = errors(r#"token id = r"[a-z]+"; left "+"; E -> E + E | id "=>" E | id;"#);
    assert!(matches!(&errors[..], [only] if only.contains(r#"right "=>"; // before the level of "+""#)), "{errors:#?}");
    assert!(!errors[0].contains("greedy"));
}

#[test]
fn no_line_of_an_error_is_wider_than_120_columns() {
    let operators: String = (0..60).map(|at| format!(r#"E "a_long_operator_{at}" E | "#)).collect();
    let errors = errors(&format!(r#"E -> {operators} "{}";"#, "n".repeat(200)));
    assert_eq!(errors.len(), 1);
    assert!(errors[0].lines().all(|line| "error: ".len() + line.chars().count() <= 120), "{}", errors[0]);
}

#[test]
fn a_long_chain_of_clashing_rules_is_refused() {
    let chain: String = (0..80).map(|at| format!("R{at} -> R{0} \"x{1}\" | R{0};", at + 1, at % 30)).collect();
    assert!(!errors(&format!("{chain} R80 -> \"z\";")).is_empty());
}

#[test]
fn a_loss_is_shown_even_if_it_lies_several_tokens_behind_the_choice() {
    let errors = errors(r#"S -> "{" $(S)* "}" | E $(";")?; E -> "{" "}" | E "." "x" | "x";"#);
    let (_, after_guard) = errors[0].split_once(r#"`$not("{")`"#).unwrap();
    assert!(after_guard.lines().nth(1).unwrap().contains("no longer parse: { }"), "{}", errors[0]);
}

#[test]
fn an_application_whose_operands_begin_at_other_levels_is_offered_its_own() {
    let errors = errors(r#"prefix "fun"; left "+"; E -> E E | E + E | "x" | ( E ) | "fun" E;"#);
    assert!(matches!(&errors[..], [only] if only.contains("`#[level(e_1)]` in front of `E E`")), "{errors:#?}");
}
