//! What holds for every subcommand: exit statuses, streams, encodings and limits.

use pretty_assertions::assert_eq;

use crate::{Folder, Run, SETTINGS, assert_holds};

/// `text` as other systems save it.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let wide = [&marked, &windows].map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    let narrow = [format!("\u{feff}{text}"), text.replace('\n', "\r"), windows, marked];
    narrow.map(String::into_bytes).into_iter().chain(wide.into_iter().flatten()).collect()
}

#[test]
fn help_is_success_and_wrong_usage_is_2() {
    let folder = Folder::new();
    assert_holds(&folder.ll1(&["--help"]).clean(), &["check", "explain", "trace", "parse", "generate", "Exit status"]);
    for args in [
        &[][..],
        &["frobnicate"],
        &["check"],
        &["parse", "calc.ll1"],
        &["trace", "calc.ll1", "input", "--text", "1"],
        &["explain", "calc.ll1", "--text", "1"],
        &["explain", "calc.ll1", "--as-written", "--html", "page.html", "--text", "1"],
        &["generate", "calc.ll1", "--check"],
    ] {
        folder.ll1(args).says(2, &["Usage"]);
    }
    folder.ll1(&["parse", "-", "-"]).says(2, &["cannot both come from standard input"]);
}

#[test]
fn a_file_that_cannot_be_read_or_written_is_named() {
    let folder = Folder::new();
    folder.ll1(&["check", "absent.ll1"]).says(1, &["cannot read absent.ll1"]);
    folder.ll1(&["parse", "calc.ll1", "."]).says(1, &["cannot read ."]);
    folder.ll1(&["explain", "calc.ll1", "--html", "absent/page.html"]).says(1, &["cannot write absent/page.html"]);
}

#[test]
fn an_output_never_replaces_what_it_is_made_from() {
    let folder = Folder::new().with("input", "1");
    folder.ll1(&["generate", "calc.ll1", "-o", "./calc.ll1"]).says(2, &["would overwrite"]);
    folder.ll1(&["explain", "calc.ll1", "input", "--html", "input"]).says(2, &["would overwrite"]);
    assert_eq!((folder.read("calc.ll1").as_str(), folder.read("input").as_str()), (crate::CALC, "1"));
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let input = "é = 1;\nb = 2 × ;\n";
    let run = |grammar: &[u8], input: &[u8]| {
        let folder = Folder::new().with("g.ll1", grammar).with("input", input);
        (folder.ll1(&["explain", "g.ll1"]), folder.ll1(&["parse", "g.ll1", "input"]).says(1, &["input:2:9"]))
    };
    let clean = run(SETTINGS.as_bytes(), input.as_bytes());
    for (grammar, input) in savings(SETTINGS).iter().zip(savings(input)) {
        assert_eq!(run(grammar, &input), clean);
    }
}

#[test]
fn another_encoding_is_named() {
    for (bytes, cause) in [
        (&b"// one\n// caf\xe9\n"[..], "byte 0xE9 on line 2 is not UTF-8"),
        (b"\xff\xfe\0\0A\0\0\0", "it is UTF-32"),
        (b"\xff\xfeA\0B", "UTF-16, cut off"),
        (b"\xff\xfeA\0\0\xd8", "unpaired surrogate"),
    ] {
        let folder = Folder::new().with("file", bytes);
        folder.ll1(&["check", "file"]).says(1, &[cause, "save the file in the UTF-8 encoding"]);
        folder.ll1(&["parse", "calc.ll1", "file"]).says(1, &[cause]);
    }
}

#[test]
fn a_large_grammar_file_is_refused() {
    let padded = |length: usize| format!("A -> \"a\";{}", " ".repeat(length - 9));
    let folder = Folder::new().with("fits.ll1", padded(1 << 20)).with("large.ll1", padded((1 << 20) + 1));
    folder.ll1(&["check", "fits.ll1"]).clean();
    folder.ll1(&["check", "large.ll1"]).says(1, &["large.ll1 is too large", "1 MiB"]);
}

#[test]
fn control_characters_and_colour_do_not_reach_a_pipe() {
    let folder = Folder::new().with("g.ll1", "token any = r\"[^;]+\"; A -> t:any \"\x1b[2J\" { \"\x1b[31m\"; t; };");
    for args in [&["explain", "g.ll1"][..], &["trace", "g.ll1", "-t", "\x1b[0m\n;"], &["parse", "g.ll1", "-t", "\x1b;"]]
    {
        let Run { out, err, .. } = folder.ll1(args);
        assert!(out.contains("\\u{1b}") && !out.contains('\x1b') && !err.contains('\x1b'), "{out}{err}");
    }
    assert!(!folder.ll1(&["check", "clash.ll1"]).err.contains('\x1b'));
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::new();
    for args in [
        &["explain", "calc.ll1"][..],
        &["trace", "calc.ll1", "-t", "1"],
        &["parse", "calc.ll1", "-t", "1"],
        &["--help"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Run::from(folder.command(env!("CARGO_BIN_EXE_ll1"), args).stdout(writer).output().unwrap()).clean();
    }
}
