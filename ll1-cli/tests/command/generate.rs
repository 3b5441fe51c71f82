//! `ll1 generate`, and its output under bare `rustc`.

use pretty_assertions::assert_eq;

use crate::{CALC, Folder, Run};

const PROGRAM: &str = include_str!("programs/standalone.rs");

impl Folder {
    /// The parsers that `PROGRAM` uses.
    fn with_parsers(self) -> Folder {
        let names = include_str!("grammars/names.ll1");
        self.ll1(&["generate", "calc.ll1", "-o", "calc.rs"]).clean();
        self.ll1(&["generate", "settings.ll1", "-o", "settings.rs"]).clean();
        let pair = r#"token word = r"[a-z]+"; pub Pair: usize -> "a" = name:word { name.len() };"#;
        let ascent = format!("#[contextual] {}{pair}", include_str!("grammars/ascent.ll1"));
        self.piped(&["generate", "-", "-o", "ascent.rs"], &ascent).clean();
        self.piped(&["generate", "-", "-o", "names.rs", "--use", "super::{Token, Total}"], names).clean();
        self.with("main.rs", PROGRAM)
    }
}

#[test]
fn parsers_work_included_and_as_modules_in_every_edition() {
    let folder = Folder::new().with_parsers();
    folder.rustc(&["main.rs", "--edition", "2024", "-o", "main"]);
    let run = Run::from(folder.command(folder.path("main"), &[]).output().unwrap());
    assert_eq!(run.clean(), "all hold\n");
    for edition in ["2015", "2021"] {
        folder.rustc(&["main.rs", "--edition", edition, "--emit", "metadata"]);
    }
}

#[test]
fn a_parser_is_a_crate_by_itself_and_needs_no_std() {
    let folder = Folder::new().with("lib.rs", "#![no_std]\n#![forbid(unsafe_code)]\ninclude!(\"calc.rs\");");
    folder.ll1(&["generate", "calc.ll1", "-o", "calc.rs"]).clean();
    folder.rustc(&["calc.rs", "--crate-type", "lib", "--emit", "metadata"]);
    folder.rustc(&["lib.rs", "--crate-type", "lib", "--edition", "2024", "--emit", "metadata"]);
}

#[test]
fn the_bytes_depend_on_the_grammar_alone_and_check_sees_a_change() {
    let in_rust = format!("fn main() {{\r\n ll1::grammar! {{ {CALC} }} }}");
    let folder = Folder::new().with("in_rust.rs", in_rust).with("changed.ll1", CALC.replace("e - t", "t - e"));
    folder.ll1(&["generate", "calc.ll1", "-o", "calc.rs", "--check"]).says(1, &["calc.rs does not exist"]);
    let code = folder.ll1(&["generate", "calc.ll1"]).clean();
    let folder = folder.with("calc.rs", code.replace('\n', "\r\n"));
    folder.ll1(&["generate", "calc.ll1", "-o", "calc.rs", "--check"]).clean();
    folder.ll1(&["generate", "in_rust.rs", "-o", "calc.rs"]).clean();
    folder.ll1(&["generate", "changed.ll1", "-o", "calc.rs", "--check"]).says(1, &["calc.rs is stale"]);
    assert!(folder.read("calc.rs") == code);
}

#[test]
fn a_failed_run_leaves_the_file_as_it_was() {
    let folder = Folder::new().with("parser.rs", "precious");
    let generate = |grammar: &str| folder.piped(&["generate", "-", "-o", "parser.rs"], grammar);
    generate(crate::CLASH).says(1, &["error: "]);
    generate("A: u8 -> \"a\" { let = 1; 2 };").says(1, &["not valid Rust", "<stdin>:1:20"]);
    generate(&format!("A: i8 -> \"a\" {{ {}1 }};", "- ".repeat(100_000))).says(1, &["too long to format"]);
    folder.ll1(&["generate", "calc.ll1", "-o", "parser.rs", "--use", "a b"]).says(2, &["cannot follow `use`"]);
    assert_eq!(folder.read("parser.rs"), "precious");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 4);
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new().with("real.rs", "old");
    std::fs::set_permissions(folder.path("real.rs"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.rs", folder.path("link.rs")).unwrap();
    folder.ll1(&["generate", "calc.ll1", "-o", "link.rs"]).clean();
    assert!(folder.path("link.rs").is_symlink() && folder.read("real.rs").contains("pub struct Calc"));
    assert_eq!(folder.path("real.rs").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn long_code_within_the_limit_is_formatted() {
    let (deep, wide) = ("- ".repeat(3_900), "Some(1), ".repeat(5_000));
    let code = Folder::new().piped(&["generate", "-"], &format!("A -> \"a\" {{ {deep}1; [{wide}]; }};")).clean();
    assert!(code.contains(&"-".repeat(3_900)) && code.matches("Some(1)").count() >= 5_000);
}
