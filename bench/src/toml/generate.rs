//! Seeded TOML documents.

use crate::inputs::{NAMES, fill, pick};

/// Tables of strings, as in a manifest or a lock file, of at least this size.
pub fn packages(bytes: usize) -> String {
    fill(bytes, |rng| {
        let (name, other, minor, sum) = (pick(rng, NAMES), pick(rng, NAMES), rng.u8(..40), rng.u128(..));
        let features: String = (0..rng.usize(..5)).map(|_| format!("    \"{}\",\n", pick(rng, NAMES))).collect();
        format!(
            "# The package {name}.\n[[package]]\nname = \"{name}\"\nversion = \"0.{minor}.1\"\nchecksum = \"{sum:x}\"\n\
             edition.workspace = true\nfeatures = [\n{features}]\n\n\
             [package.dependencies]\n{other} = {{ version = \"1.{minor}\", optional = true }}\nlog = '0.4'\n\n"
        )
    })
}

/// Tables of numbers and dates, of at least this size.
pub fn readings(bytes: usize) -> String {
    fill(bytes, |rng| {
        let samples: Vec<_> = (0..rng.usize(1..9)).map(|_| rng.i16(..).to_string()).collect();
        let (id, day, hour, x, y) = (rng.u32(..), rng.u8(1..29), rng.u8(..24), rng.f64(), rng.f64());
        format!(
            "[[reading]]\nid = {id}\nat = 2024-02-{day:02}T{hour:02}:30:00Z\nplace = {{ x = {x:.4}, y = {y:.4} }}\n\
             samples = [{}]\nnote = \"\"\"\nChecked by \\\"{}\\\".\n\"\"\"\n\n",
            samples.join(", "),
            pick(rng, NAMES)
        )
    })
}
