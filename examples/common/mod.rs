//! What the examples that read files share: arguments, decoding, reports and the exit status.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

/// Calls `process` with the name and content of each file on the command line, and prints what it returns.
///
/// The status is 0 if every file was good, 1 if any was not, and 2 with no file at all.
pub fn for_each_file(usage: &str, process: impl Fn(&str, &[u8]) -> Result<String, String>) -> ExitCode {
    let paths: Vec<_> = env::args_os().skip(1).collect();
    let usage = format!("{usage}\nA FILE of `-` is standard input.");
    if paths.is_empty() {
        eprintln!("{usage}");
        return ExitCode::from(2);
    }
    if paths.iter().any(|path| path == "-h" || path == "--help") {
        println!("{usage}");
        return ExitCode::SUCCESS;
    }
    let mut status = ExitCode::SUCCESS;
    for path in paths.iter().map(Path::new) {
        let name = path.to_string_lossy();
        let content = read(path).map_err(|error| format!("error: cannot read {name}: {error}"));
        // A closed pipe says nothing about the file, so a failed write leaves the status alone.
        let _ = match content.and_then(|content| process(&name, &content)) {
            Ok(output) => write!(io::stdout(), "{output}"),
            Err(report) => {
                status = ExitCode::FAILURE;
                writeln!(io::stderr(), "{}", report.trim_end())
            }
        };
    }
    status
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new("-") {
        return fs::read(path);
    }
    let mut content = Vec::new();
    io::stdin().read_to_end(&mut content)?;
    Ok(content)
}

/// Refuses UTF-16 and UTF-32 by name, which a parser would report as one bad character after another.
pub fn refuse_wide_encoding(name: &str, content: &[u8]) -> Result<(), String> {
    let encoding = match content {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..=255, 0, 0, 0, ..] | [0, 0, 0, 1..=255, ..] => "UTF-32",
        [0xFF, 0xFE, ..]
        | [0xFE, 0xFF, ..]
        | [1..=255, 0, _, 0, ..]
        | [0, 1..=255, 0, ..]
        | [1..=255, 0]
        | [0, 1..=255] => "UTF-16",
        _ => return Ok(()),
    };
    Err(format!("error: {name} is not UTF-8: it looks like {encoding}; save it as UTF-8"))
}

/// The content as text, or a report of why it is not UTF-8.
#[allow(dead_code, reason = "Lua reads bytes")]
pub fn decode<'a>(name: &str, content: &'a [u8]) -> Result<&'a str, String> {
    refuse_wide_encoding(name, content)?;
    str::from_utf8(content).map_err(|error| {
        let (before, after) = content.split_at(error.valid_up_to());
        let line = String::from_utf8_lossy(before).replace("\r\n", "\n").split(['\r', '\n']).count();
        format!("error: {name} is not UTF-8: line {line} has the byte {:#04X}; save it as UTF-8", after[0])
    })
}

/// How many errors the examples look for in one file. A file in another language has one on every line.
#[allow(dead_code, reason = "some examples stop at the first error")]
pub const MAX_ERRORS: usize = 100;

/// Errors with their snippets, and a note if there may be more.
#[allow(dead_code, reason = "some examples stop at the first error")]
pub fn render_all(errors: &[ll1::Error], source: &[u8], name: &str) -> String {
    let mut reports: Vec<_> = errors.iter().map(|error| error.render(source, name).trim_end().to_owned()).collect();
    if errors.len() >= MAX_ERRORS {
        reports.push(format!("note: stopped after {MAX_ERRORS} errors; {name} may have more"));
    }
    reports.join("\n\n")
}
