//! `ll1 import` of lalrpop grammars.

use pretty_assertions::assert_eq;

use crate::{Folder, Run, assert_holds};

const SETTINGS: &str = include_str!("grammars/settings.lalrpop");

#[test]
fn the_result_reads_like_the_original() {
    let losses = ["g.lalrpop:1: not imported: `use`", "g.lalrpop:28: differs: `!` is now `$error`"];
    let run = Folder::new().with("g.lalrpop", SETTINGS).ll1(&["import", "g.lalrpop"]).says(0, &losses);
    assert_eq!(run.out, include_str!("expected/settings.ll1"));
    // With no name to go by, the text tells the format.
    assert_eq!(Folder::new().piped(&["import", "-"], SETTINGS).out, run.out);
}

#[test]
fn actions_get_the_values_that_lalrpop_gives_them() {
    let folder = Folder::new()
        .with("settings.lalrpop", SETTINGS)
        .with("tokens.lalrpop", include_str!("grammars/tokens.lalrpop"))
        .with("main.rs", include_str!("programs/imported.rs"));
    for (name, import) in [("settings", "std::str::FromStr"), ("tokens", "crate::Tok")] {
        folder.ll1(&["import", &format!("{name}.lalrpop"), "-o", "module.rs"]).says(0, &[]);
        folder.ll1(&["generate", "module.rs", "--use", import, "-o", &format!("{name}.rs")]).clean();
    }
    folder.rustc(&["--edition=2021", "main.rs"]);
    let printed = Run::from(folder.command(folder.path("main"), &[]).output().unwrap()).clean();
    let expected = r#"[
    "a Some(\"cm\") [4, 512] 0 9 24",
    "b None [1] 34 41 43",
    "[(\"x\", \":\", 1), (\"y\", \":\", 2)]",
    "+-",
]
too large
true ["a", "b"]
Plus true [Plus] n 3
5 > 2
"#;
    assert_eq!(printed, expected);
}

#[test]
fn a_module_keeps_the_imports() {
    let folder = Folder::new().with("g.lalrpop", SETTINGS);
    folder.ll1(&["import", "g.lalrpop", "-o", "g.rs"]).says(0, &[]);
    assert_holds(
        &folder.read("g.rs"),
        &["use std::str::FromStr;\n\nll1::grammar! {\n    #[allow(unused_variables)]\n"],
    );
}

#[test]
fn errors_lose_the_types_that_lalrpop_wraps_them_in() {
    let source = r#"use lalrpop_util::{ErrorRecovery, ParseError};
grammar<'e>(errors: &'e mut Vec<ErrorRecovery<usize, Token<'input, (u8, u8)>, Fault<u8>>>);
extern { type Error = Fault<u8>; }
pub A: u8 = {
    "a" => { errors.push(ErrorRecovery { error: ParseError::User { error: odd(1, 2) }, dropped_tokens: vec![] }); 0 },
    "b" =>? read().map_err(lalrpop_util::ParseError::from),
    "c" =>? Err(::lalrpop_util::ParseError::User { error: own::ParseError::from(3) }),
};"#;
    let run = Folder::new().piped(&["import", "-"], source).says(0, &["<stdin>:2: differs: `errors` gathers only"]);
    let wanted = [
        "param errors: &'e mut Vec<Fault<u8>>;",
        "{ errors.push(odd(1, 2)); 0 }",
        "read().map_err(<Fault<u8>>::from)?",
        "= Err(own::ParseError::from(3));",
    ];
    assert_holds(&run.out, &wanted);
    let other = "grammar;\npub A: u8 = \"a\" =>? Err(ParseError::InvalidToken { location: 0 });";
    Folder::new().piped(&["import", "-"], other).says(0, &["<stdin>:2: differs: this action still uses"]);
}

#[test]
fn positions_of_another_type_go_through_one_function() {
    let source = "grammar;\nextern { type Location = Pos; enum T { \"a\" => T::A } }\npub A = <@L> \"a\" <@R>;";
    let run = Folder::new().piped(&["import", "-"], source).says(0, &["`fn to_location(usize) -> Pos`"]);
    assert_holds(&run.out, &["pub A: (Pos, Pos)", "(to_location(span.start), to_location(span.end))"]);
}

#[test]
fn a_macro_is_empty_only_where_its_argument_is() {
    let source = "grammar;\npub A = <@L> Twice<\"a\">;\npub B = <@L> Twice<\"b\"?>;\nTwice<X> = X \"-\"? X;";
    let run =
        Folder::new().piped(&["import", "-"], source).says(0, &["<stdin>:3: differs: where this matches nothing"]);
    assert!(!run.err.contains("<stdin>:2"), "{}", run.err);
}

#[test]
fn what_lalrpop_passes_over_is_left_out() {
    let source = r#"grammar;
extern { enum T { "|" => T::Pipe,
                  "|" => T::Or } }
pub Never: () = { };
pub A: () = "|" => ();"#;
    let folder = Folder::new().with("g.lalrpop", source);
    let losses = ["g.lalrpop:2: not imported: `T::Pipe`", "g.lalrpop:4: not imported: `Never`"];
    folder.ll1(&["import", "g.lalrpop", "-o", "g.ll1"]).says(0, &losses);
    assert_holds(&folder.read("g.ll1"), &["\"|\" = T::Or,"]);
    folder.ll1(&["check", "g.ll1"]).clean();
}

#[test]
fn a_file_that_cannot_be_read_gets_a_place_and_a_reason() {
    let deep = format!("grammar;\npub A = \"a\"{};", "?".repeat(100_000));
    for (source, wanted) in [
        ("grammar;\npub A = { \"a\" => (1, };", ["g.lalrpop:2:", "error: "]),
        ("grammar;\npub A = B;", ["g.lalrpop:2:9", "no rule or terminal `B`"]),
        ("grammar;\npub A = \"a\" => 1;", ["g.lalrpop:2:1", "type of `A`"]),
        ("grammar;\nA = \"a\";", ["g.lalrpop:1:1", "no `pub` rule"]),
        (
            "grammar;\npub A = M<\"a\", A>;\nM<K, X>: () = { X if K == \"a\", M<K, (X X)> };",
            ["g.lalrpop:3:", "without end"],
        ),
        (&deep, ["g.lalrpop:2:", "error: "]),
        (&format!("grammar;\npub A: u8 = {} => f(<>);", "<@L> \"a\"? ".repeat(3_000)), ["g.lalrpop:2:", "at most 100"]),
    ] {
        Folder::new().with("g.lalrpop", source).ll1(&["import", "g.lalrpop"]).says(1, &wanted);
    }
}

#[test]
fn deep_code_does_not_overflow_the_stack() {
    let source = format!("grammar; pub A: u8 = \"a\" =>? {}1{};", "(".repeat(100_000), ")".repeat(100_000));
    Folder::new().piped(&["import", "-"], &source).says(0, &["needs edits", "64"]);
}
