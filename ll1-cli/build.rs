//! Gathers the runtime's source files, which `ll1 generate` carries inside it.
//!
//! Nothing that it writes or tells cargo holds the path of a checkout, so a checkout may move with its `target` folder.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let in_checkout = Path::new("../ll1-runtime/src");
    let root = if in_checkout.is_dir() { in_checkout } else { Path::new(ll1_runtime::__SOURCES) };
    println!("cargo::rerun-if-changed={}", root.display());
    let (mut pending, mut entries) = (vec![(root.to_owned(), String::new())], Vec::new());
    while let Some((folder, prefix)) = pending.pop() {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let name = format!("{prefix}{}", path.file_name().unwrap_or_default().display());
            if path.is_dir() {
                pending.push((path, name + "/"));
            } else if name.ends_with(".rs") {
                entries.push(format!("({name:?}, {:?}),", fs::read_to_string(path)?.replace("\r\n", "\n")));
            }
        }
    }
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("runtime.rs"), format!("&[{}]", entries.concat()))
}
