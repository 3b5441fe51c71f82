//! Runs the built `ll1` as a user would.

mod build_script;
mod check;
mod conventions;
mod explain;
mod files;
mod generate;
mod import_lalrpop;
mod import_yacc;
mod page;
mod parse;
mod sample;
mod trace;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

const CALC: &str = include_str!("grammars/calc.ll1");
const CLASH: &str = include_str!("grammars/clash.ll1");
const SETTINGS: &str = include_str!("grammars/settings.ll1");

/// A scratch folder that holds the three grammars above.
struct Folder(tempfile::TempDir);

#[derive(Debug, PartialEq)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.with("calc.ll1", CALC).with("clash.ll1", CLASH).with("settings.ll1", SETTINGS)
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, program: impl AsRef<std::ffi::OsStr>, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(args).current_dir(&self.0).env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn rustc(&self, args: &[&str]) {
        let rustc = std::env::var_os("RUSTC").unwrap_or("rustc".into());
        Run::from(self.command(rustc, args).args(["-D", "warnings"]).output().unwrap()).clean();
    }

    fn ll1(&self, args: &[&str]) -> Run {
        self.piped(args, "")
    }

    fn piped(&self, args: &[&str], input: &str) -> Run {
        let mut child = self.command(env!("CARGO_BIN_EXE_ll1"), args).spawn().unwrap();
        // The command may end without reading.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        child.wait_with_output().unwrap().into()
    }

    /// The tree of each text under the grammar in the file `grammar`, or `-` for one that it refuses.
    fn trees(self, grammar: &str, texts: &[impl AsRef<[u8]>]) -> Vec<String> {
        let names: Vec<String> = (0..texts.len()).map(|number| format!("input-{number}")).collect();
        let folder = names.iter().zip(texts).fold(self, |folder, (name, text)| folder.with(name, text));
        let args: Vec<&str> =
            ["parse", grammar, "--sexp"].into_iter().chain(names.iter().map(String::as_str)).collect();
        let run = folder.ll1(&args);
        assert_eq!(run.out.lines().count(), texts.len(), "{}", run.err);
        let shown = |(name, tree): (&String, &str)| {
            if run.err.contains(&format!("{name}:")) { "-".to_owned() } else { tree.replace('"', "") }
        };
        names.iter().zip(run.out.lines()).map(shown).collect()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code().expect("no signal"), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Run {
    /// The output of a run that had nothing to complain of.
    #[track_caller]
    fn clean(self) -> String {
        assert!(self.status == 0 && self.err.is_empty(), "exit {}: {}", self.status, self.err);
        self.out
    }

    /// Asserts the exit status, and that standard error says each of `wanted`.
    #[track_caller]
    fn says(self, status: i32, wanted: &[&str]) -> Run {
        assert_eq!(self.status, status, "{}", self.err);
        assert_holds(&self.err, wanted);
        self
    }
}

#[track_caller]
fn assert_holds(text: &str, wanted: &[&str]) {
    for part in wanted {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}
