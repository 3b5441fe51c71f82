//! The values of expressions, their faults, and sessions of several lines.

use super::{Calc, repl};

/// What a session prints as answers and as errors, and whether it went well.
fn session(input: &str, prompt: bool) -> (String, String, bool) {
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let good = repl(input.as_bytes(), prompt, &mut out, &mut err).unwrap();
    (String::from_utf8(out).unwrap(), String::from_utf8(err).unwrap(), good)
}

#[test]
fn precedence_and_associativity() {
    for (text, value) in [("5 + 3 * 2", 11), ("(5 + 3) * 2", 16), ("7 - 2 - 1", 4), ("24 / 4 / 2", 3), ("2 - -3", 5)] {
        assert_eq!(Calc::parse(text), Ok(value), "{text}");
    }
}

#[test]
fn arithmetic_faults_are_errors() {
    let message = |text: &str| Calc::parse(text).unwrap_err().to_string();
    assert!(message("1 / (2 - 2)").contains("division by zero"));
    assert!(message("9223372036854775808").contains("too large"));
    let least = "(-9223372036854775807 - 1)";
    assert_eq!(Calc::parse(least), Ok(i64::MIN));
    for text in ["MIN + MIN", "MIN - 1", "MIN * 2", "MIN / -1", "-MIN"] {
        assert!(message(&text.replace("MIN", least)).contains("does not fit"), "{text}");
    }
}

#[test]
fn incomplete_input_asks_for_another_line() {
    assert_eq!(session("(1 +\n\n2)\n\n4\n", true), ("> ... ... 3\n> > 4\n> ".into(), String::new(), true));
}

#[test]
fn a_session_goes_on_after_an_error() {
    let (out, err, good) = session("1 + * 2\r\n1 / 0\r\n6 * 7", false);
    assert_eq!((out.as_str(), good), ("42\n", false));
    assert!(err.contains("<input>:1:5") && err.contains("division by zero"), "{err}");
}

#[test]
fn input_that_ends_inside_an_expression_is_an_error() {
    let (out, err, good) = session("1 +\n", false);
    assert_eq!((out.as_str(), good), ("", false));
    assert!(err.contains("end of input"), "{err}");
}

#[test]
fn any_line_end_ends_a_line() {
    for end in ["\r\n", "\r"] {
        let input = "1\n-2\n(3 +\n\n*\n4\n";
        assert_eq!(session(&input.replace('\n', end), true), session(input, true));
    }
}
