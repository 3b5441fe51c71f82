//! The table lexer against a plain longest-match loop over `regex-automata`.

use ll1_runtime::__private::{Lexer, ScannedKind};
use proptest::test_runner::TestRunner;
use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind};

use crate::random::{Lexeme, TokenSet};
use crate::{name, pieces, source, terminal};

struct Reference<'a> {
    set: &'a TokenSet,
    regexes: Vec<Option<PikeVM>>,
}

fn is_lazy(hir: &regex_syntax::hir::Hir) -> bool {
    use regex_syntax::hir::HirKind::Repetition;
    matches!(hir.kind(), Repetition(repeat) if !repeat.greedy && repeat.max != Some(repeat.min))
        || hir.kind().subs().iter().any(is_lazy)
}

impl Reference<'_> {
    fn new(set: &TokenSet) -> Reference<'_> {
        let compile = |lexeme: &Lexeme| {
            // A test becomes one more character.
            let next = lexeme
                .test
                .map_or(String::new(), |(class, is_in)| format!("[{}{class}]", if is_in { "" } else { "^" }));
            let hir = syntax::parse_with(
                &format!("({}){next}", lexeme.text),
                &syntax::Config::new().unicode(!set.bytes).utf8(!set.bytes),
            )
            .unwrap();
            let nfa = thompson::Compiler::new().configure(thompson::Config::new().utf8(false)).build_from_hir(&hir);
            let kind = if is_lazy(&hir) { MatchKind::LeftmostFirst } else { MatchKind::All };
            PikeVM::builder().configure(PikeVM::config().match_kind(kind)).build_from_nfa(nfa.unwrap()).unwrap()
        };
        Reference { set, regexes: set.lexemes.iter().map(|lexeme| lexeme.is_regex.then(|| compile(lexeme))).collect() }
    }

    fn length(&self, lexeme: usize, rest: &[u8]) -> Option<usize> {
        if let Some(regex) = &self.regexes[lexeme] {
            let test = self.set.lexemes[lexeme].test;
            // The end of input passes a negative test, and so does the character that stands for it here.
            let end: &[u8] = match test {
                Some(("[^a]", false)) => b"a",
                Some((_, false)) => b"Z",
                _ => b"",
            };
            let text = [rest, end].concat();
            let end = regex.find(&mut regex.create_cache(), Input::new(&text).anchored(Anchored::Yes))?.end();
            let starts_character = |&at: &usize| self.set.bytes || text[at] & 0xc0 != 0x80;
            return if test.is_some() { (0..end).rfind(starts_character) } else { Some(end) };
        }
        let text = self.set.lexemes[lexeme].text.as_bytes();
        let found = rest.get(..text.len())?;
        (found == text || self.set.ignore_case && found.eq_ignore_ascii_case(text)).then_some(text.len())
    }

    /// The name and length of the lexeme at the start of `rest`.
    fn longest(&self, rest: &[u8]) -> Option<(String, usize)> {
        let matches = (0..self.regexes.len()).filter_map(|at| Some((at, self.length(at, rest)?)));
        let (at, length) =
            matches.min_by_key(|&(at, length)| (usize::MAX - length, self.set.lexemes[at].is_regex, at))?;
        Some((if self.set.lexemes[at].is_skip { "skip".to_owned() } else { format!("t{at}") }, length))
    }
}

#[test]
fn random_token_sets_lex_as_the_reference_does() {
    let (mut runner, mut tokens) = (TestRunner::deterministic(), 0);
    for _ in 0..std::env::var("LL1_TOKEN_SETS").map_or(400, |count| count.parse().unwrap()) {
        let mut set = TokenSet::new(&mut runner, false);
        let analysis = set.compile().unwrap();
        let (lexer, reference) = (analysis.lexer.as_ref().unwrap(), Reference::new(&set));
        let lexicon = lexer.leak();
        for _ in 0..8 {
            let input = set.input(&mut runner);
            for piece in pieces(&mut Lexer::new(lexicon, source(&analysis, &input), 0)) {
                let length = piece.span.end - piece.span.start;
                let found = match piece.kind {
                    ScannedKind::Token(terminal) => Some((name(&analysis, terminal).to_owned(), length)),
                    ScannedKind::Skipped(_) => Some(("skip".to_owned(), length)),
                    ScannedKind::Fault(_) => None,
                };
                tokens += usize::from(found.is_some());
                let rest = &input[piece.span.start..];
                assert_eq!(found, reference.longest(rest), "{set:#?} on \"{}\"", rest.escape_ascii());
            }
        }
        for token in analysis.grammar.terminals.iter().skip(1) {
            let sample = lexer.sample(terminal(&analysis, &token.name));
            let has_tests = set.lexemes.iter().any(|lexeme| lexeme.test.is_some());
            if !has_tests && !sample.contains(char::REPLACEMENT_CHARACTER) {
                assert_eq!(reference.longest(sample.as_bytes()), Some((token.name.clone(), sample.len())), "{set:#?}");
            }
        }
    }
    assert!(tokens > 20_000, "only {tokens} tokens were compared");
}
