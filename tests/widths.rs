//! The generator of the runtime's table of character widths, and a test of the table against `unicode-width`.
//!
//! For a new version of Unicode, update that crate and run `WIDTHS=overwrite cargo test --test widths`.

use std::{env, fs};

use unicode_width::{UNICODE_VERSION, UnicodeWidthChar};

#[path = "../ll1-runtime/src/error/widths.rs"]
mod widths;

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/ll1-runtime/src/error/widths.rs");
const MARKER: &str = "// The rest is generated";

/// A control character is shown by a stand-in, which takes one cell.
fn width(character: char) -> usize {
    character.width().unwrap_or(1)
}

/// The first and the last character of each run of one width.
fn runs() -> Vec<(char, char)> {
    let mut runs = vec![('\0', '\0')];
    for character in '\0'..=char::MAX {
        match runs.last_mut() {
            Some((first, last)) if width(*first) == width(character) => *last = character,
            _ => runs.push((character, character)),
        }
    }
    runs
}

fn generated() -> String {
    let (mut bytes, mut start) = (Vec::new(), 0);
    for (first, last) in runs() {
        let end = u32::from(last) + 1;
        let run = (end - start) * 4 + u32::try_from(width(first)).ok().filter(|&width| width < 4).unwrap();
        bytes.extend([21, 14, 7].into_iter().filter(|shift| run >> shift > 0).map(|shift| 0x80 | run >> shift & 0x7f));
        bytes.push(run & 0x7f);
        start = end;
    }
    let cells: Vec<_> = bytes.iter().map(|byte| format!(" {byte:#04x},")).collect();
    let lines: String = cells.chunks(19).map(|line| format!("   {}\n", line.concat())).collect();
    let (major, minor, _) = UNICODE_VERSION;
    format!("{MARKER} by tests/widths.rs, for Unicode {major}.{minor}.\nconst RUNS: &[u8] = &[\n{lines}];\n")
}

#[test]
fn the_table_is_what_the_generator_writes() {
    let text = fs::read_to_string(FILE).unwrap().replace("\r\n", "\n");
    let wanted = text.split_once(MARKER).unwrap().0.to_owned() + &generated();
    if env::var_os("WIDTHS").is_some_and(|value| value == "overwrite") {
        fs::write(FILE, wanted).unwrap();
    } else {
        assert!(text == wanted, "the table is stale: run `WIDTHS=overwrite cargo test --test widths`");
    }
}

#[test]
fn widths_are_those_of_unicode_width_at_both_ends_of_each_run() {
    for character in runs().into_iter().flat_map(<[char; 2]>::from) {
        assert_eq!(widths::width(character), width(character), "{character:?}");
    }
}
