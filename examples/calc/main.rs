//! A calculator. `calc "5 + 3 * 2"` prints 11; with no argument it reads expressions line by line.

mod grammar;
#[cfg(test)]
mod tests;

use std::io::{self, BufRead, IsTerminal, Write};
use std::process::ExitCode;
use std::{env, mem};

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
fn repl(input: impl BufRead, prompt: bool, out: &mut impl Write, err: &mut impl Write) -> io::Result<bool> {
    let (mut bytes, mut pending) = (lines_end_in_lf(input), Vec::new());
    let mut all_good = true;
    loop {
        if prompt {
            write!(out, "{}", if pending.is_empty() { "> " } else { "... " })?;
            out.flush()?;
        }
        let at_end = !read_line(&mut bytes, &mut pending)?;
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

/// The bytes of `input`, with LF for each CRLF and each lone CR.
fn lines_end_in_lf(input: impl BufRead) -> impl Iterator<Item = io::Result<u8>> {
    let mut after_cr = false;
    input.bytes().filter_map(move |byte| {
        let was_after_cr = mem::replace(&mut after_cr, matches!(byte, Ok(b'\r')));
        match byte {
            Ok(b'\n') if was_after_cr => None,
            Ok(b'\r') => Some(Ok(b'\n')),
            other => Some(other),
        }
    })
}

/// Adds the next line to `text`, and says whether there was one.
fn read_line(bytes: impl Iterator<Item = io::Result<u8>>, text: &mut Vec<u8>) -> io::Result<bool> {
    let before = text.len();
    for byte in bytes {
        text.push(byte?);
        if text.ends_with(b"\n") {
            break;
        }
    }
    Ok(text.len() > before)
}
