//! `lua FILE…` parses Lua 5.4 into a syntax tree, and reports its syntax errors.
//!
//! It leaves out Lua's checks of meaning: where `goto`, `break` and `...` may stand, and what may be assigned to.

mod ast;
#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod literal;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

use grammar::Lua;

fn main() -> ExitCode {
    common::for_each_file("usage: lua FILE...\nReports the syntax errors in Lua 5.4 files, up to 100 for each.", report)
}

fn report(name: &str, content: &[u8]) -> Result<String, String> {
    let source = literal::without_shebang(content);
    if Lua::parse(source).is_ok() {
        return Ok(String::new());
    }
    common::refuse_wide_encoding(name, content)?;
    // `check` would miss bad escapes and malformed numbers, which only converting the token finds.
    let (_, errors) = Lua::parser().max_errors(common::MAX_ERRORS).recover(source);
    Err(common::render_all(&errors, source, name))
}
