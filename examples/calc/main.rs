//! A calculator. `calc "5 + 3 * 2"` prints 11; with no argument it reads expressions line by line.

mod grammar;
#[cfg(test)]
mod tests;

use std::env;
use std::io::{self, BufRead, IsTerminal, Write};
use std::process::ExitCode;

use grammar::Calc;

const USAGE: &str = "usage: calc [EXPRESSION]
Evaluates integers with + - * / and brackets. With no argument, reads expressions from standard input.";

fn main() -> io::Result<ExitCode> {
    let words: Vec<_> = env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let (mut out, mut err) = (io::stdout(), io::stderr());
    let outcome = match words.join(" ").as_str() {
        "-h" | "--help" => writeln!(out, "{USAGE}").map(|()| true),
        _ if words.is_empty() => repl(io::stdin().lock(), io::stdin().is_terminal(), &mut out, &mut err),
        text => answer(text, &mut out, &mut err),
    };
    match outcome {
        Ok(false) => Ok(ExitCode::FAILURE),
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// Prints the value of `text` or its error, and says whether it had a value.
fn answer(text: &str, out: &mut impl Write, err: &mut impl Write) -> io::Result<bool> {
    match Calc::parse(text) {
        Ok(value) => writeln!(out, "{value}").map(|()| true),
        Err(error) => writeln!(err, "{}", error.render(text, "<input>").trim_end()).map(|()| false),
    }
}

/// Answers each expression once it is complete, and says whether all had values.
fn repl(mut input: impl BufRead, prompt: bool, out: &mut impl Write, err: &mut impl Write) -> io::Result<bool> {
    let mut pending = Vec::new();
    let mut all_good = true;
    loop {
        if prompt {
            write!(out, "{}", if pending.is_empty() { "> " } else { "... " })?;
            out.flush()?;
        }
        let at_end = input.read_until(b'\n', &mut pending)? == 0;
        let text = String::from_utf8_lossy(pending.trim_ascii_end());
        if !text.is_empty() {
            if !at_end && Calc::parse(&text).is_err_and(|error| error.is_incomplete()) {
                continue;
            }
            all_good &= answer(&text, out, err)?;
        }
        if at_end {
            return Ok(all_good);
        }
        pending.clear();
    }
}
