//! Compiles and runs generated programs, against one build of the runtime.

use std::path::Path;
use std::process::Command;
use std::sync::Once;
use std::{env, fs};

fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
}

/// Runs `statements` after `items`. It fails if they panic, or if rustc warns of their flow of control.
pub fn run(name: &str, items: &str, statements: &str) {
    static RUNTIME: Once = Once::new();
    let (here, out) = (Path::new(env!("CARGO_MANIFEST_DIR")), Path::new(env!("CARGO_TARGET_TMPDIR")).join("lexers"));
    let rustc = |source: &Path, options: &[&str]| {
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.arg(source).args(["--edition=2024", "--out-dir"]).arg(&out).arg("-L").arg(&out).args(options);
        let output = rustc.output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !said.contains("shadows a label"), "{said}");
    };
    fs::create_dir_all(&out).unwrap();
    RUNTIME.call_once(|| rustc(&here.join("../ll1-runtime/src/lib.rs"), &["--crate-type=lib", "--crate-name=ll1"]));
    let source = out.join(format!("{name}.rs"));
    fs::write(&source, format!("{items}\nfn main() {{\n{statements}}}")).unwrap();
    rustc(&source, &["--extern=ll1", "-Aunused", "-Dunreachable_code", "--error-format=short"]);
    succeed(&mut Command::new(out.join(name)));
}
