//! The start of the program that `contextual.rs` compiles.

/// The oracle's tokens, the terminals that may follow them and the offset of the error, and the input.
type Case = ((&'static [(usize, usize, usize)], &'static [usize], Option<usize>), &'static str);

/// Compares each method of the parser `P` with the oracle.
macro_rules! compare {
    ($grammar:expr, $logs:expr, $cases:expr) => {
        let cases: &[Case] = $cases;
        for &((tokens, next, error), text) in cases {
            let (mut log, about) = (Vec::new(), format!("{text:?} in {}", $grammar));
            let parsed = P::parse(text, &mut log);
            assert_eq!(parsed.is_ok(), error.is_none(), "parse of {about}");
            // Before an error, the actions of the last tokens may still be waiting.
            let is_whole = $logs && error.is_none();
            assert!(tokens.starts_with(&log) && (!is_whole || log.len() == tokens.len()), "{log:?} for {about}");
            let errors = P::check(text);
            assert_eq!(errors.first().map(|error| error.span()), parsed.err().map(|error| error.span()), "check of {about}");
            if let Some(at) = error.filter(|&at| at < text.len()) {
                // Where a longer token was attempted, the error may be about that.
                let span = errors[0].span();
                assert!(span.end >= at, "{errors:?} for {about}");
            }
            let tree = P::tree(text);
            assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text, "tree of {about}");
            if error.is_none() {
                let spans = tree.tokens().filter(|token| !token.is_skipped()).map(|token| token.span());
                assert!(spans.eq(tokens.iter().map(|token| (token.1..token.2).into())), "tree of {about}");
            }
            if error.is_none_or(|at| at == text.len()) {
                let mut names = P::complete(text);
                names.retain(|&name| name != "EOF");
                names.sort();
                assert_eq!(names, next.iter().map(|terminal| format!("t{terminal}")).collect::<Vec<_>>(), "after {about}");
            }
        }
    };
}
