//! The start of the program that `emitted.rs` compiles.

use ll1::__private::{Lexer, Lexicon, Scan, Scanned, ScannedKind, Source, Terminal};
use ll1::Span;

mod text {
    pub fn source(input: &[u8]) -> Option<super::Source<'_>> {
        str::from_utf8(input).ok().map(super::Source::Str)
    }

    pub fn text(input: &[u8]) -> &str {
        str::from_utf8(input).unwrap()
    }

    pub fn to_dash(_: &str, rest: &str) -> Option<usize> {
        rest.find('-')
    }
}

mod bytes {
    pub fn source(input: &[u8]) -> Option<super::Source<'_>> {
        Some(super::Source::Bytes(input))
    }

    pub fn text(input: &[u8]) -> &[u8] {
        input
    }

    pub fn to_dash(_: &[u8], rest: &[u8]) -> Option<usize> {
        rest.iter().position(|&byte| byte == b'-')
    }
}

/// Compares the two lexers on each input, cut short at each of its first and last offsets.
#[track_caller]
fn compare(
    lexicon: &'static Lexicon,
    lex: fn(&mut Lexer<'_>, &[u8], usize) -> (Terminal, Span),
    source: fn(&[u8]) -> Option<Source<'_>>,
    fault: u16,
    inputs: &[&[u8]],
) {
    for input in inputs {
        for end in (0..=input.len()).filter(|&end| end < 20 || end + 10 > input.len()) {
            let input = &input[..end];
            let Some(source) = source(input) else { continue };
            let (mut table, mut emitted, mut at) =
                (Lexer::new(lexicon, source, 12), Lexer::new(lexicon, source, 12), 0);
            loop {
                let mut piece = table.scan(at);
                while let ScannedKind::Skipped(_) = piece.kind {
                    piece = table.scan(piece.span.end);
                }
                let terminal = if let ScannedKind::Token(terminal) = piece.kind { terminal } else { Terminal(fault) };
                assert_eq!(
                    lex(&mut emitted, input, at),
                    (terminal, piece.span),
                    "\"{}\" at {at}",
                    input.escape_ascii()
                );
                at = piece.span.end;
                if terminal == Terminal::EOF {
                    break;
                }
            }
        }
    }
}

/// Compares a parser that lists its tokens with the table lexer, on each input and on the parts between its faults.
#[track_caller]
fn compare_parser(
    lexicon: &'static Lexicon,
    parse: fn(&[u8]) -> Option<Vec<(u16, Span)>>,
    source: fn(&[u8]) -> Option<Source<'_>>,
    inputs: &[&[u8]],
) {
    let mut pending = inputs.to_vec();
    while let Some(input) = pending.pop() {
        let (mut table, mut tokens, mut at) = (Lexer::new(lexicon, source(input).unwrap(), 1000), Vec::new(), 0);
        let expected = loop {
            let piece = table.scan(at);
            at = piece.span.end;
            match piece.kind {
                ScannedKind::Token(Terminal::EOF) => break Some(tokens),
                ScannedKind::Token(terminal) => tokens.push((terminal.0, piece.span)),
                ScannedKind::Skipped(_) => {}
                ScannedKind::Fault(_) => {
                    pending.extend([&input[..piece.span.start], &input[at..]]);
                    break None;
                }
            }
        };
        assert_eq!(parse(input), expected, "\"{}\"", input.escape_ascii());
    }
}

/// Compares the interpreter's two forms of the emitted lexer with the table lexer, where only some terminals are wanted.
#[track_caller]
fn compare_scans(lexicon: &'static Lexicon, scans: [Scan; 2], source: fn(&[u8]) -> Option<Source<'_>>, inputs: &[&[u8]]) {
    for (round, input) in inputs.iter().enumerate() {
        let pieces = |scan: Scan| {
            let (mut lexer, mut pieces) = (Lexer::new(lexicon, source(input).unwrap(), 12), Vec::<Scanned>::new());
            let mut tokens = 0;
            while pieces.last().is_none_or(|last| last.kind != ScannedKind::Token(Terminal::EOF)) {
                let at = pieces.last().map_or(0, |last| last.span.end);
                let piece = scan(&mut lexer, at, &mut |terminal| (usize::from(terminal.0) * round + tokens) % 3 != 0);
                tokens += usize::from(!matches!(piece.kind, ScannedKind::Skipped(_)));
                pieces.push(piece);
            }
            (pieces, lexer.furthest_attempt(), lexer.unfinished())
        };
        let mut expected = pieces(|lexer, at, wanted| lexer.scan_wanted(at, wanted));
        assert_eq!(pieces(scans[0]), expected, "\"{}\"", input.escape_ascii());
        expected.0.retain(|piece| !matches!(piece.kind, ScannedKind::Skipped(_)));
        assert_eq!(pieces(scans[1]).0, expected.0, "\"{}\"", input.escape_ascii());
    }
}
