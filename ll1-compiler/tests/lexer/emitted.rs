//! The emitted lexers of random token sets, compiled by rustc, against the table lexer.

use std::env;
use std::fmt::Write;

use proptest::test_runner::TestRunner;

use crate::Analysis;
use crate::random::TokenSet;

/// Their loops are copied into each other.
const QUOTES: &str =
    r##"skip " "; token short = r#""([^"\\]|\\.)*""#; token long = r#""""("{0,2}([^"\\]|\\.))*""""#;"##;

/// Token sets that reach what random ones seldom do, each with an input.
fn awkward_sets() -> Vec<(String, String)> {
    let words: Vec<_> = (0..300_u64).map(|n| format!("k{:x}", n.wrapping_mul(0x9e37_79b9_7f4a) >> (n % 48))).collect();
    let tokens: String = words.iter().enumerate().map(|(n, word)| format!("token t{n} = \"{word}_{n}\";")).collect();
    let text: String =
        words.iter().enumerate().map(|(n, word)| format!("{word}_{n} K{}_{n} {word} ", &word[1..])).collect();
    let comment = r#"skip " "; skip r"/\*([^*]|\*+[^*/])*\*+/"; token slash = "/"; token star = "*";"#;
    let dates =
        r#"skip " "; token id = r"\w+"; token a = "current_date"; token b = "current_time"; token c = "größe";"#;
    vec![
        (format!(r#"skip " "; token id = r"\w+"; {tokens}"#), text.clone()),
        (format!(r#"#[ignore_case] struct P; skip " "; token id = r"[a-z0-9_]+"; {tokens}"#), text.clone()),
        (format!(r#"#[ignore_case] struct P; skip " "; {tokens}"#), text),
        (format!("#[ignore_case] struct P; {dates}"), "CURRENT_TIME current_date current_user GRößE GRÖßE".into()),
        (comment.into(), format!("/* a */ {} */ {0}", "/* ".repeat(40))),
        (r#"token t = r"[ab]*a[ab]{7}"; token c = r"[abc]";"#.into(), "abbabaabbbabcabababbbbbbaaac".repeat(4)),
        (r#"token t = r"a{300}"; token a = "a";"#.into(), "a".repeat(700)),
        (r#"token t = r"(a?b?c?){40}x"; token u = r"[abc]";"#.into(), "abccbabacx".repeat(9)),
        (QUOTES.into(), r#""a\"" """b""c\"""" """d"""#.into()),
        (
            r#"#[ignore_case(unicode)] struct P; skip " "; token id = r"[a-zA-Z]+"; token a = "ask"; token b = "été";"#
                .into(),
            "ASK a\u{17f}\u{212a} asks ÉTé".into(),
        ),
        (r#"token a = "a";"#.into(), "\u{feff}a\u{feff}".into()),
    ]
}

/// The whole expansion of a grammar that lists its tokens, and the statement that checks it.
fn parser(analysis: &Analysis) -> String {
    let terminals = analysis.grammar.terminals.iter().enumerate().skip(1);
    let tokens: Vec<_> = terminals.map(|(at, token)| format!("t:$spanned({}) {{ ({at}, t.1) }}", token.name)).collect();
    let rules = format!("All: Vec<(u16, Span)> -> $(One)*; One: (u16, Span) -> {};", tokens.join("|"));
    let expansion = ll1_compiler::expand(format!("{} {rules}", analysis.declarations).parse().unwrap());
    format!("{expansion} compare_parser(&__LL1_LEXICON, |input| P::parse(text(input)).ok(), source, inputs);")
}

fn case(program: &mut String, analysis: &Analysis, inputs: &[Vec<u8>], with_parser: bool) {
    let (grammar, form) = (&analysis.grammar, if analysis.grammar.header.bytes { "bytes" } else { "text" });
    let (items, fault) = (analysis.lexer.as_ref().unwrap().emit(grammar), grammar.terminals.len());
    let inputs: String = inputs.iter().map(|input| format!("b\"{}\",", input.escape_ascii())).collect();
    let parser = if with_parser && fault > 1 { parser(analysis) } else { String::new() };
    // Each form of a lexer takes rustc as long as the first.
    let has_scans = grammar.header.contextual || with_parser;
    let scans =
        if has_scans { "compare_scans(&__LL1_LEXICON, [__ll1_scan, __ll1_scan_tokens], source, inputs);" } else { "" };
    let checks = format!(
        "compare(&__LL1_LEXICON, |lexer, input, at| __ll1_lex::<_, false>(lexer, input, at, &mut ()), source, {fault}, inputs); {scans} {parser}"
    );
    writeln!(program, "{{ use {form}::*; let inputs: &[&[u8]] = &[{inputs}]; {items} {checks} }}").unwrap();
}

#[test]
fn emitted_lexers_agree_with_the_table_lexer() {
    let (mut runner, mut program) = (TestRunner::deterministic(), String::new());
    for (declarations, input) in awkward_sets() {
        case(&mut program, &crate::analyze(&declarations), &[input.into()], false);
    }
    for round in 0..env::var("LL1_TOKEN_SETS").map_or(72, |count| count.parse().unwrap()) {
        let mut set = TokenSet::new(&mut runner, round % 3 == 0);
        set.contextual = round % 4 == 1;
        if let Some(analysis) = set.compile() {
            case(&mut program, &analysis, &(0..12).map(|_| set.input(&mut runner)).collect::<Vec<_>>(), round % 4 == 0);
        }
    }
    crate::rustc::run("emitted", include_str!("driver/compare.rs"), &program);
}
