//! What scripts print, however they are laid out, and where their errors are.

fn run(source: &str) -> Result<String, String> {
    super::run("f", source.as_bytes())
}

#[test]
fn runs_the_sample_however_it_is_saved() {
    let sample = include_str!("primes.txt");
    let (crlf, cr) = (sample.replace('\n', "\r\n"), sample.replace('\n', "\r"));
    for source in [sample, &crlf, &cr, &sample.replace("    ", "\t"), &format!("\u{feff}{sample}")] {
        assert_eq!(run(source).unwrap(), "2\n3\n5\n7\n11\n13\n17\n19\n23\n29\n");
    }
}

#[test]
fn indentation_says_which_if_an_else_belongs_to() {
    assert_eq!(run("if 1:\n  if 0:\n    print 1\n  else:\n    print 2").unwrap(), "2\n");
    assert_eq!(run("if 1:\n  if 0:\n    print 1\nelse:\n    print 2").unwrap(), "");
}

#[test]
fn blank_lines_and_comments_have_no_indentation() {
    assert_eq!(run("\n  # a\nif 1:\n\n      # b\n  iffy = 9 - 2 - 1 * 3 # c\n \n  print iffy\n   ").unwrap(), "4\n");
}

#[test]
fn errors_show_their_place() {
    for (source, place, cause) in [
        ("if 1:\nprint 1", "f:2:1", "indent"),
        ("print 1\n  print 2", "f:2:1", "indent"),
        ("if 1:\n    print 1\n  print 2", "f:3:1", "matches no enclosing block"),
        ("if 1:\n\tprint 1\n    print 2", "f:3:1", "matches no enclosing block"),
        ("print 1 ? 2", "f:1:9", "unexpected character"),
        ("print 99999999999999999999", "f:1:7", "too large"),
        ("print 1 < 2 < 3", "f:1:13", "<"),
    ] {
        let report = run(source).unwrap_err();
        assert!(report.contains(place) && report.contains(cause), "{report}");
    }
}

#[test]
fn a_fault_keeps_what_was_printed() {
    assert_eq!(run("print 1\nprint x").unwrap_err(), "1\nerror: f: `x` has no value");
}
