//! `indent FILE…` runs scripts in a small language with blocks by indentation, such as `primes.txt` in this folder.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod lexer;
mod program;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

use grammar::Script;
use program::Machine;

fn main() -> ExitCode {
    common::for_each_file("usage: indent FILE...\nRuns scripts such as examples/indent/primes.txt.", run)
}

fn run(name: &str, content: &[u8]) -> Result<String, String> {
    let source = common::decode(name, content)?;
    // A lexer's error that is a string becomes the message.
    let tokens = lexer::tokens(source).map(|(token, span)| (token.map_err(|error| error.to_string()), span));
    let program = Script::parse_tokens(tokens).map_err(|error| error.render(source, name))?;
    let mut machine = Machine::default();
    match machine.run(&program) {
        Ok(()) => Ok(machine.output),
        Err(fault) => Err(format!("{}error: {name}: {fault}", machine.output)),
    }
}
