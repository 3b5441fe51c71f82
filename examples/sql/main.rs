//! `sql FILE…` parses `SELECT` queries, and prints the tables that they read or their errors.

mod ast;
#[path = "../common/mod.rs"]
mod common;
mod grammar;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::process::ExitCode;

use grammar::Sql;

fn main() -> ExitCode {
    common::for_each_file("usage: sql FILE...\nLists the tables that SELECT queries read.", tables)
}

fn tables(name: &str, content: &[u8]) -> Result<String, String> {
    let text = common::decode(name, content)?;
    let (_, errors) = Sql::parser().max_errors(common::MAX_ERRORS).recover(text);
    if !errors.is_empty() {
        return Err(common::render_all(&errors, content, name));
    }
    // A table may stand in any subquery, and the lossless tree finds them all with no visitor for the syntax tree.
    let tree = Sql::tree(text);
    let sources = tree.root().descendants().filter(|node| node.kind() == Sql::Source);
    let names = sources.filter_map(|source| source.child(Sql::name));
    let names: BTreeSet<_> = names.map(|name| name.text()).collect();
    Ok(names.into_iter().flat_map(|name| [name, "\n"]).collect())
}
