//! `json FILE…` parses JSON, and prints the size of each tree or the first error.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
#[cfg(test)]
mod tests;
mod value;

use std::process::ExitCode;

use grammar::JsonParser;
use value::Json;

fn main() -> ExitCode {
    common::for_each_file("usage: json FILE...\nParses JSON and prints the size of the tree.", describe)
}

fn describe(name: &str, content: &[u8]) -> Result<String, String> {
    let text = common::decode(name, content)?;
    let root = JsonParser::parse(text).map_err(|error| error.render(text, name))?;
    let (mut values, mut deepest) = (0, 0);
    let mut pending = vec![(&root, 1)];
    while let Some((value, depth)) = pending.pop() {
        values += 1;
        deepest = deepest.max(depth);
        match value {
            Json::Array(items) => pending.extend(items.iter().map(|item| (item, depth + 1))),
            Json::Object(members) => pending.extend(members.iter().map(|(_, value)| (value, depth + 1))),
            _ => {}
        }
    }
    Ok(format!("values: {values}, depth: {deepest}\n"))
}
