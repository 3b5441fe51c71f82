//! What the contenders read: the files given, and seeded text for each language that has no file.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;

/// The size of a generated input.
pub const SIZE: usize = 1 << 20;

/// Identifiers for generated programs. Some begin with a keyword.
pub(crate) const NAMES: &[&str] =
    &["i", "n", "x", "key", "value", "count", "index", "buffer", "result", "letter", "node_id", "max_width", "format"];

/// A named text.
pub struct Input<T = String> {
    pub name: String,
    pub text: T,
}

/// A name, and the function that makes text of about a given size.
pub type Generator = (&'static str, fn(usize) -> String);

/// The files on the command line, by language.
#[derive(Default)]
pub struct Files {
    pub json: Vec<Input>,
    pub stmt: Vec<Input>,
    pub toml: Vec<Input>,
    pub lua: Vec<Input<Vec<u8>>>,
}

impl Files {
    /// Reads files, telling their language by their extension.
    pub fn read(paths: &[PathBuf]) -> Result<Self, String> {
        let mut files = Files::default();
        for path in paths {
            files.add(path).map_err(|error| format!("{}: {error}", path.display()))?;
        }
        Ok(files)
    }

    fn add(&mut self, path: &Path) -> Result<(), Box<dyn std::error::Error>> {
        let name = path.file_name().unwrap_or_default().display().to_string();
        // The peers take no byte-order mark.
        let text = || fs::read_to_string(path).map(|text| text.trim_start_matches('\u{feff}').to_owned());
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("json") => self.json.push(Input { name, text: text()? }),
            Some("stmt") => self.stmt.push(Input { name, text: text()? }),
            Some("toml") => self.toml.push(Input { name, text: text()? }),
            Some("lua") => self.lua.push(Input { name, text: fs::read(path)? }),
            _ => return Err("expected a .json, .stmt, .toml or .lua file".into()),
        }
        Ok(())
    }
}

/// Generates `inputs` if there are none.
pub fn or_generate<'a, T: From<String>>(inputs: &'a mut Vec<Input<T>>, generators: &[Generator]) -> &'a [Input<T>] {
    if inputs.is_empty() {
        inputs.extend(generators.iter().map(|&(name, make)| Input { name: name.to_owned(), text: make(SIZE).into() }));
    }
    inputs
}

/// Two thousand tiny inputs.
pub fn batch(tiny: fn(&mut Rng) -> String) -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    (0..2_000).map(|_| tiny(&mut rng)).collect()
}

/// A thousand inputs of 50 to 500 bytes.
pub fn small_batch(make: fn(&mut Rng) -> String) -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    std::iter::repeat_with(|| make(&mut rng)).filter(|text| (50..=500).contains(&text.len())).take(1_000).collect()
}

/// Pieces joined until there are at least this many bytes.
pub(crate) fn fill(bytes: usize, piece: impl Fn(&mut Rng) -> String) -> String {
    let mut rng = Rng::with_seed(1);
    let mut text = String::new();
    while text.len() < bytes {
        text += &piece(&mut rng);
    }
    text
}

pub(crate) fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}
