//! `include` and `--cfg`, in every subcommand.

use pretty_assertions::assert_eq;

use crate::{Folder, assert_holds};

const MAIN: &str = r#"pub struct Sums; include "parts/atoms.ll1";
Sum: u32 -> a:Sum + b:Atom { a + b } | #[cfg(feature = "minus")] a:Sum - b:Atom { a - b } | Atom;"#;
const ATOMS: &str = "token n: u32 = r\"[0-9]+\";\r\ntoken spare = \"?\";\r\nAtom: u32 -> x:n { x * 2 } | ( Sum );";

fn folder(atoms: &str) -> Folder {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("src/parts")).unwrap();
    folder.with("src/main.ll1", MAIN).with("src/parts/atoms.ll1", atoms)
}

#[test]
fn each_subcommand_reads_included_files_and_takes_options() {
    let folder = folder(ATOMS);
    let with_minus = |args: &[&str]| folder.ll1(&[args, &["--cfg", "feature=\"minus\""]].concat()).clean();
    folder.ll1(&["check", "src/main.ll1", "--name", "Sums"]).clean();
    folder.ll1(&["parse", "src/main.ll1", "-t", "2-1"]).says(1, &["<text>:1:2"]);
    assert_holds(&with_minus(&["parse", "src/main.ll1", "-t", "2-1"]), &["Atom 2..3"]);
    assert_holds(&with_minus(&["trace", "src/main.ll1", "-t", "2-1"]), &["match -"]);
    assert_holds(&with_minus(&["explain", "src/main.ll1"]), &["{ a - b }", "{ x * 2 }"]);
    assert_holds(&with_minus(&["sample", "src/main.ll1", "--cover"]), &["-"]);
    let plain = folder.ll1(&["generate", "src/main.ll1"]).clean();
    assert_eq!((plain.contains("x * 2"), plain.contains("a - b"), plain.contains("atoms.ll1")), (true, false, false));
    folder.ll1(&["check", "src/main.ll1", "--cfg", "1"]).says(2, &["expected `name`"]);
}

#[test]
fn a_generated_parser_needs_no_included_file() {
    let folder = folder(ATOMS);
    folder.ll1(&["generate", "src/main.ll1", "-o", "src/parts/atoms.ll1"]).says(2, &["would overwrite"]);
    folder.ll1(&["generate", "src/main.ll1", "--cfg", "feature=minus", "-o", "sums.rs"]).clean();
    std::fs::remove_dir_all(folder.path("src")).unwrap();
    assert_holds(&folder.read("sums.rs"), &["a - b"]);
    folder.rustc(&["sums.rs", "--crate-type", "lib", "--emit", "metadata"]);
}

#[test]
fn a_fault_in_an_included_file_is_shown_there() {
    let run = folder(&ATOMS.replace("( Sum )", "( Summ )")).ll1(&["check", "src/main.ll1"]);
    let run = run.says(1, &["atoms.ll1:3:32", "Atom: u32 -> x:n { x * 2 } | ( Summ );"]);
    assert_eq!(run.err.matches("atoms.ll1").count(), 1, "{}", run.err);
}
