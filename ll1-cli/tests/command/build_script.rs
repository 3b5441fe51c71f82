//! The script that gathers the runtime's sources for `ll1 generate`.

use pretty_assertions::assert_eq;

use crate::{Folder, Run};

#[test]
fn it_reads_the_checkout_that_it_runs_in_and_not_the_one_it_was_built_in() {
    let folder = Folder::new();
    for path in ["moved/ll1-cli", "moved/ll1-runtime/src"] {
        std::fs::create_dir_all(folder.path(path)).unwrap();
    }
    let folder = folder
        .with("build.rs", include_str!("../../build.rs"))
        .with("ll1_runtime.rs", r#"pub const __SOURCES: &str = "gone/ll1-runtime/src";"#)
        .with("moved/ll1-runtime/src/lib.rs", "moved");
    folder.rustc(&["ll1_runtime.rs", "--crate-type", "lib"]);
    folder.rustc(&["build.rs", "--edition", "2024", "--extern", "ll1_runtime", "-L", "."]);
    let mut script = folder.command(folder.path("build"), &[]);
    let output = script.current_dir(folder.path("moved/ll1-cli")).env("OUT_DIR", folder.path("")).output();
    assert_eq!(Run::from(output.unwrap()).clean(), "cargo::rerun-if-changed=../ll1-runtime/src\n");
    assert_eq!(folder.read("runtime.rs"), r#"&[("lib.rs", "moved"),]"#);
}
