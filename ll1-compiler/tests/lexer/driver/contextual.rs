//! The start of the program that `contextual.rs` compiles.

/// The oracle's tokens and error offset, and the input.
type Case = ((&'static [(usize, usize, usize)], Option<usize>), &'static str);

/// Compares each method of the parser `P` with the oracle.
macro_rules! compare {
    ($grammar:expr, $logs:expr, $cases:expr) => {
        let cases: &[Case] = $cases;
        for &((tokens, error), text) in cases {
            let (mut log, about) = (Vec::new(), format!("{text:?} in {}", $grammar));
            let parsed = P::parse(text, &mut log);
            assert_eq!(parsed.is_ok(), error.is_none(), "parse of {about}");
            // Before an error, the actions of the last tokens may still be waiting.
            let is_whole = $logs && error.is_none();
            assert!(tokens.starts_with(&log) && (!is_whole || log.len() == tokens.len()), "{log:?} for {about}");
            // INTERPRETER
        }
    };
}
