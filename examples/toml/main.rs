//! `toml FILE…` parses TOML 1.0, and prints each document in toml-test's tagged JSON, or its first error.

mod builder;
#[path = "../common/mod.rs"]
mod common;
mod datetime;
mod document;
mod grammar;
mod literal;
mod tagged;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

fn main() -> ExitCode {
    common::for_each_file(
        "usage: toml FILE...\nParses TOML 1.0 and prints it as JSON with a type on each value.",
        to_json,
    )
}

fn to_json(name: &str, content: &[u8]) -> Result<String, String> {
    let text = common::decode(name, content)?;
    let error = match grammar::parse(text) {
        Ok(document) => return Ok(format!("{document}\n")),
        Err(error) => error,
    };
    let mut report = error.render(text, name);
    if text.split('\r').skip(1).any(|rest| !rest.starts_with('\n')) {
        report += "\nnote: TOML allows no CR without LF; save the file with LF or CRLF line ends";
    }
    Err(report)
}
