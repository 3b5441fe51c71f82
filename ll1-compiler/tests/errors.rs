//! Which errors show in one build.

#[test]
fn a_conflict_shows_beside_an_error_only_if_it_is_independent() {
    let errors = |source: &str| ll1_compiler::analyze(source.parse().unwrap()).diagnostics.error_count();
    for (rules, own) in [
        ("S -> E Rest; Rest -> Lsot;", 1),
        ("S -> E Lsot;", 1),
        ("S: u8 -> E | Lsot;", 2),
        ("S -> E #1; #1(popped: u8) {}", 1),
        ("S -> E List; List -> List ',';", 1),
    ] {
        assert_eq!(errors(&format!("{rules} E -> E + E | 'n'; left '+';")), own, "{rules}");
        assert_eq!(errors(&format!("{rules} E -> E + E | 'n';")), own + 1, "{rules}");
    }
    assert_eq!(errors("E -> E + E | 'n'; lfet '+';"), 1);
    assert_eq!(errors("token plus = '+'; E -> E + E | 'n'; left plsu;"), 1);
    assert_eq!(errors("token plus = '+'; E -> E Op E | 'n'; Op -> plsu; left plus;"), 1);
}
