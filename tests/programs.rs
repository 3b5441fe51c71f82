//! Programs that rustc builds on its own, for what depends on the edition, on flags or on files.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use pretty_assertions::assert_eq;

/// The `ll1` library that cargo built for this test: the newest one beside it.
static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let beside =
        fs::read_dir(env::current_exe().unwrap().parent().unwrap()).unwrap().map(|entry| entry.unwrap().path());
    let is_ours = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libll1-") && name.ends_with(".rlib")
    };
    beside.filter(is_ours).max_by_key(|path| path.metadata().unwrap().modified().unwrap()).unwrap()
});

/// A folder of source files. `main.rs` is the program.
struct Program(PathBuf);

impl Program {
    fn new(name: &str, files: &[(&str, &[u8])]) -> Program {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("programs").join(name);
        fs::create_dir_all(&folder).unwrap();
        for (file, contents) in files {
            fs::write(folder.join(file), contents).unwrap();
        }
        Program(folder)
    }

    /// What rustc says, and whether it succeeds.
    fn rustc(&self, arguments: &[&str]) -> (String, bool) {
        let mut command = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
        command.current_dir(&self.0).arg("main.rs").args(arguments).arg("-L").arg(LIBRARY.parent().unwrap());
        let output = command.arg("--extern").arg(format!("ll1={}", LIBRARY.display())).output().unwrap();
        (String::from_utf8(output.stderr).unwrap(), output.status.success())
    }

    fn errors(&self, edition: &str) -> String {
        let (said, succeeded) = self.rustc(&["--edition", edition, "--emit=metadata"]);
        assert!(!succeeded, "{said}");
        said
    }

    fn output(&self, arguments: &[&str]) -> String {
        assert_eq!(self.rustc(arguments), (String::new(), true));
        let output = Command::new(self.0.join("main")).output().unwrap();
        assert_eq!(String::from_utf8(output.stderr).unwrap(), "");
        String::from_utf8(output.stdout).unwrap()
    }
}

const EDITIONS: [&str; 4] = ["2015", "2018", "2021", "2024"];

/// Each action has a local and a temporary in its last expression. Edition 2024 drops the temporary first.
const DROPS: &str = r#"
extern crate ll1;
struct Loud(&'static str);
impl Drop for Loud {
    fn drop(&mut self) { print!("{}", self.0) }
}
ll1::grammar! {
    #[max_height(9)]
    struct Parser;
    param by_value: String;
    include "part.ll1";
    skip " ";
    token n: u8 = r"[0-9]";
    S: usize -> "plain" { let _local = Loud("L"); Loud("T").0.len() }
        | "fallible" k:$(n)? { k.ok_or("none")?; let _local = Loud("L"); Loud("T").0.len() }
        | "lent" { let _local = Loud("L"); Loud("T").0.len() + by_value.len() }
        | #[cfg(on)] Included
        | ε { 0 };
}
fn main() {
    for text in &["plain", "fallible 1", "lent", "included 1"] {
        assert_eq!(Parser::parse(text, String::new()), Ok(1));
        assert!(Parser::check(text).is_empty() && Parser::tree(text).errors().is_empty());
    }
}
"#;

#[test]
fn actions_follow_the_edition_of_their_crate() {
    let part = br#"Included: usize -> "included" k:$(n)? { k.ok_or(by_value.clone())?; let _local = Loud("L"); Loud("T").0.len() };"#;
    let program = Program::new("editions", &[("main.rs", DROPS.as_bytes()), ("part.ll1", part)]);
    for edition in EDITIONS {
        let order = if edition == "2024" { "TL" } else { "LT" };
        assert_eq!(program.output(&["--edition", edition, "--cfg", "on"]), order.repeat(4), "{edition}");
    }
}

#[test]
fn a_mistake_gives_its_own_message_in_each_edition() {
    let source = "ll1::grammar! { S -> Absent | ε; } fn main() {}";
    let program = Program::new("mistake", &[("main.rs", source.as_bytes())]);
    for edition in EDITIONS {
        let said = program.errors(edition);
        assert!(said.starts_with("error: no rule or token is named `Absent`"), "{said}");
        assert!(said.contains("aborting due to 1 previous error"), "{said}");
    }
}

#[test]
fn included_files_are_watched_and_read_in_any_encoding_and_line_ends() {
    let source = r#"ll1::grammar! { include "wide.ll1"; include "old.ll1"; } fn main() { print!("{}", Parser::parse("é").unwrap()) }"#;
    let wide: Vec<u8> = "\u{feff}// Note.\r\nS: u8 -> \"é\" T;\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files = [("main.rs", source.as_bytes()), ("wide.ll1", &wide), ("old.ll1", b"// Note.\rT: u8 -> { 7 };\r")];
    let program = Program::new("encodings", &files);
    assert_eq!(program.output(&["--edition", "2024", "--emit=link,dep-info"]), "7");
    let watched = fs::read_to_string(program.0.join("main.d")).unwrap();
    assert!(watched.contains("wide.ll1") && watched.contains("old.ll1"), "{watched}");
}

#[test]
fn a_fault_in_an_included_file_is_one_error_that_says_where() {
    let files: [(&str, &[u8]); 8] = [
        ("name.ll1", b"A -> \"a\";\n\tB -> \"\xc3\xa9\" Absent;"),
        ("habit.ll1", b"A -> A*;"),
        ("conflict.ll1", b"A -> \"a\";\nA -> A A;"),
        ("typed.ll1", b"A: u8 -> \"a\" { 1 }\n | \"b\" { \"two\" };"),
        ("unclosed.ll1", b"A -> ( \"a\";"),
        ("ping.ll1", b"include \"pong.ll1\"; A -> \"a\";"),
        ("pong.ll1", b"\ninclude \"ping.ll1\";"),
        ("latin.ll1", b"A -> \"\xe9\";"),
    ];
    for (file, wanted) in [
        ("name.ll1", &["named `Absent`", "--> name.ll1:2:11", "2 |  B -> \"é\" Absent;", "|           ^^^^^^\n"][..]),
        ("habit.ll1", &["write `$(A)*`", "--> habit.ll1:1:6"]),
        ("conflict.ll1", &["ambiguous", "--> conflict.ll1:2:"]),
        ("typed.ll1", &["mismatched types", "action_in_typed_ll1_at_line_2_column_8"]),
        ("unclosed.ll1", &["this `(` is never closed", "--> unclosed.ll1:1:6"]),
        ("ping.ll1", &["closes a cycle", "--> pong.ll1:2:9"]),
        ("latin.ll1", &["cannot decode latin.ll1: byte 0xE9 on line 1"]),
        ("absent.ll1", &["cannot read absent.ll1"]),
    ] {
        let source = format!("ll1::grammar! {{ S -> A; include {file:?}; }} fn main() {{}}");
        let said = Program::new("faults", &[&files[..], &[("main.rs", source.as_bytes())]].concat()).errors("2024");
        assert!(wanted.iter().all(|part| said.contains(part)), "{said}");
        assert!(said.contains("--> main.rs:1:33") && said.contains("due to 1 previous error"), "{said}");
    }
}
