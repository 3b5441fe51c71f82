//! Random `#[contextual]` grammars, compiled by rustc, against a loop that asks Earley what may come next and tries
//! each such regex.

use std::fmt::Write;

use proptest::collection::vec;
use proptest::sample::{select, subsequence};
use proptest::test_runner::TestRunner;
use regex_automata::dfa::{Automaton, dense};
use regex_automata::{Anchored, Input, MatchKind};

use crate::earley::{Chart, Rules, Symbol};
use crate::random::draw;

/// Literals, and regexes that overlap them and each other. After a regex come the characters that must not follow it,
/// and some of its texts.
const LITERALS: &[&str] = &["if", "in", "int", "a", "<", "<<", "<=", "=", "/", ".", "..", "\n", "-", "é"];
const REGEXES: &[(&str, &str, &[&str])] = &[
    (r"[0-9]+", "", &["1", "23"]),
    (r"[0-9]+\.[0-9]*", ".", &["1.", "2.5"]),
    (r"[a-z]+", "", &["a", "if", "in", "iffy", "inta"]),
    (r"[a-z0-9é-]+", "", &["1a", "in", "7", "a-é", "-"]),
    (r"[a-z]+", "=", &["int", "b"]),
    (r"/[^/\n]+/", "", &["/a/", "/ if <<= 1.5 and some more, to be long /"]),
    (r"[^\n]+", "", &["if a", "= 1"]),
    (r"[^\n=]+=", "", &["a 1 <=", "x="]),
];
const SKIPS: &[&str] = &[" +", r"\n", r"//[^\n]*", "-"];

type Matcher = dense::DFA<Vec<u32>>;

struct Lexeme {
    /// What follows `token tN =` or `skip`.
    written: String,
    matcher: Matcher,
    not_before: &'static str,
    texts: Vec<&'static str>,
}

impl Lexeme {
    fn new(written: String, regex: &str, not_before: &'static str, texts: &[&'static str]) -> Lexeme {
        let config =
            dense::Config::new().match_kind(MatchKind::All).start_kind(regex_automata::dfa::StartKind::Anchored);
        Lexeme {
            written,
            matcher: dense::Builder::new().configure(config).build(regex).unwrap(),
            not_before,
            texts: texts.into(),
        }
    }

    /// The length of each match at the start of `rest`.
    fn lengths(&self, rest: &str) -> Vec<usize> {
        let mut state = self.matcher.start_state_forward(&Input::new(rest).anchored(Anchored::Yes)).unwrap();
        let mut lengths = Vec::new();
        for (length, byte) in (1..).zip(rest.bytes()) {
            state = self.matcher.next_state(state, byte);
            if self.matcher.is_match_state(self.matcher.next_eoi_state(state))
                && !rest[length..].starts_with(|next| self.not_before.contains(next))
            {
                lengths.push(length);
            }
        }
        lengths
    }
}

/// All the tokens in the order in which they win ties, and the skips.
fn lexemes() -> (Vec<Lexeme>, Vec<Lexeme>) {
    let literals =
        LITERALS.iter().map(|text| Lexeme::new(format!("{text:?}"), &regex_syntax::escape(text), "", &[text]));
    let regexes = REGEXES.iter().map(|&(regex, not_before, texts)| {
        let test = if not_before.is_empty() { String::new() } else { format!("(?![{not_before}])") };
        Lexeme::new(format!("r\"{regex}{test}\""), regex, not_before, texts)
    });
    (
        literals.chain(regexes).collect(),
        SKIPS.iter().map(|regex| Lexeme::new(format!("r\"{regex}\""), regex, "", &[])).collect(),
    )
}

struct Language<'l> {
    tokens: Vec<&'l Lexeme>,
    skips: Vec<&'l Lexeme>,
    reserved: Option<usize>,
    rules: Rules,
}

/// The tokens that are read, each with its start and end; the terminals that may follow; the offset of any error.
type Cut = (Vec<(usize, usize, usize)>, Vec<usize>, Option<usize>);

impl<'l> Language<'l> {
    fn new(runner: &mut TestRunner, (tokens, skips): &'l (Vec<Lexeme>, Vec<Lexeme>)) -> Self {
        let (literals, regexes) = tokens.split_at(LITERALS.len());
        let mut pick = |from: &'l [Lexeme], count| {
            draw(runner, subsequence(Vec::from_iter(0..from.len()), count)).into_iter().map(|at| &from[at])
        };
        let (tokens, skips): (Vec<_>, _) =
            (pick(literals, 3..6).chain(pick(regexes, 1..4)).collect(), pick(skips, 0..3).collect());
        let rule_count = draw(runner, 2..5_usize);
        let terminals = (0..tokens.len()).map(Symbol::Terminal);
        let symbols: Vec<_> = terminals.chain((0..rule_count).chain(1..rule_count).map(Symbol::Rule)).collect();
        let rules = draw(runner, vec(vec(vec(select(symbols), 0..4), 2..4), rule_count));
        Language { tokens, skips, reserved: (draw(runner, 0..3) == 0).then_some(0), rules }
    }

    /// Lets the start also be one of two rules that nest alike, which factoring cannot tell apart.
    fn add_twins(&mut self, runner: &mut TestRunner) {
        let terminals: Vec<_> = (0..self.tokens.len()).map(Symbol::Terminal).collect();
        let [open, core] = [0, 1].map(|_| draw(runner, select(terminals.clone())));
        for _ in 0..2 {
            let (twin, [close, end]) =
                (Symbol::Rule(self.rules.len()), [0, 1].map(|_| draw(runner, select(terminals.clone()))));
            self.rules.push(vec![vec![open, twin, close], vec![core]]);
            self.rules[0].push(vec![twin, end]);
        }
        self.rules[0].swap_remove(0);
    }

    /// With `logs`, each terminal stands in a rule whose action notes it.
    fn grammar(&self, logs: bool) -> String {
        let mut text = "#[contextual] struct P; param log: &mut Vec<(usize, usize, usize)>;".to_owned();
        self.skips.iter().for_each(|skip| write!(text, "skip {};", skip.written).unwrap());
        self.tokens
            .iter()
            .enumerate()
            .for_each(|(at, token)| write!(text, "token t{at} = {};", token.written).unwrap());
        self.reserved.iter().for_each(|&at| write!(text, "reserved {};", self.tokens[at].written).unwrap());
        let name = |symbol: &Symbol| match symbol {
            Symbol::Terminal(at) => format!("{}{at} ", if logs { 'T' } else { 't' }),
            Symbol::Rule(at) => format!("R{at} "),
        };
        for (at, rule) in self.rules.iter().enumerate() {
            let alternatives: Vec<String> = rule.iter().map(|symbols| symbols.iter().map(name).collect()).collect();
            write!(text, "R{at} -> {};", alternatives.join("| ")).unwrap();
        }
        for at in (0..self.tokens.len()).filter(|_| logs) {
            write!(text, "T{at} -> t:$spanned(t{at}) {{ log.push(({at}, t.1.start, t.1.end)) }};").unwrap();
        }
        text
    }

    /// Text for a random walk through the terminals that may come next, with a stray one now and then.
    fn input(&self, runner: &mut TestRunner) -> String {
        let (mut chart, mut text) = (Chart::new(&self.rules), String::new());
        while text.len() < 80 && !(chart.accepts() && draw(runner, 0..5) == 0) {
            let is_stray = draw(runner, 0..30) == 0;
            let choices: Vec<_> = (0..self.tokens.len()).filter(|&at| is_stray || chart.can_read(at)).collect();
            if choices.is_empty() {
                break;
            }
            let terminal = draw(runner, select(choices));
            text += draw(runner, select(self.tokens[terminal].texts.clone()));
            let gaps = [(" +", " "), (" +", " "), (r"\n", "\n"), ("-", "-"), (r"//[^\n]*", "// a\n")].into_iter();
            let gaps = gaps.filter(|gap| self.skips.iter().any(|skip| skip.written == format!("r\"{}\"", gap.0)));
            text += draw(runner, select(Vec::from_iter(gaps.map(|gap| gap.1).chain([""]))));
            if !is_stray {
                chart.read(terminal);
            }
        }
        text
    }

    fn cut(&self, text: &str) -> Cut {
        let (mut chart, mut tokens, mut at) = (Chart::new(&self.rules), Vec::new(), 0);
        while at < text.len() {
            let rest = &text[at..];
            let longest_token = self.tokens.iter().flat_map(|token| token.lengths(rest)).max().unwrap_or(0);
            let splits_word = |length: usize| {
                let is_word = |next: char| next.is_alphanumeric() || next == '_';
                length < longest_token && rest[..length].ends_with(is_word) && rest[length..].starts_with(is_word)
            };
            let lexemes = self.tokens.iter().chain(&self.skips).enumerate();
            let considered =
                lexemes.filter(|&(at, _)| at >= self.tokens.len() || chart.can_read(at) || self.reserved == Some(at));
            let matches =
                considered.flat_map(|(at, lexeme)| lexeme.lengths(rest).into_iter().map(move |length| (length, at)));
            match matches.filter(|found| !splits_word(found.0)).max_by_key(|&(length, at)| (length, usize::MAX - at)) {
                Some((length, skip)) if skip >= self.tokens.len() => at += length,
                Some((length, terminal)) if chart.can_read(terminal) => {
                    chart.read(terminal);
                    tokens.push((terminal, at, at + length));
                    at += length;
                }
                _ => return (tokens, Vec::new(), Some(at)),
            }
        }
        (
            tokens,
            (0..self.tokens.len()).filter(|&terminal| chart.can_read(terminal)).collect(),
            (!chart.accepts()).then_some(at),
        )
    }
}

#[test]
fn contextual_parsers_cut_text_as_the_oracle_does() {
    let (mut runner, lexemes, mut program) = (TestRunner::deterministic(), lexemes(), String::new());
    let (mut taken, mut sound) = (0, 0);
    while taken < std::env::var("LL1_CONTEXTUAL_GRAMMARS").map_or(15, |count| count.parse().unwrap()) {
        let (mut language, logs, ascends) = (Language::new(&mut runner, &lexemes), taken % 2 == 0, taken % 3 == 0);
        if !(1..language.rules.len()).all(|at| language.rules[0].concat().contains(&Symbol::Rule(at))) {
            continue;
        }
        if ascends {
            language.add_twins(&mut runner);
        }
        let analysis = ll1_compiler::analyze(language.grammar(logs).parse().unwrap());
        if analysis.diagnostics.error_count() > 0 || ascends && analysis.rewritten.as_ref().unwrap().ascents.is_empty()
        {
            continue;
        }
        let cases: Vec<_> =
            (0..60).map(|_| language.input(&mut runner)).map(|text| (language.cut(&text), text)).collect();
        sound += cases.iter().filter(|((tokens, _, error), _)| tokens.len() > 2 && error.is_none()).count();
        let (code, grammar, cases) = (
            analysis.emit(),
            language.grammar(logs),
            format!("{cases:?}").replace("(([", "((&[").replace("], [", "], &["),
        );
        writeln!(program, "{{ {code} compare!({grammar:?}, {logs}, &{cases}); }}").unwrap();
        taken += 1;
    }
    assert!(sound > 8 * taken, "only {sound} inputs are long and sound");
    crate::rustc::run("contextual", include_str!("driver/contextual.rs"), &program);
}

#[test]
fn the_attribute_adds_no_code_where_no_tokens_overlap() {
    let code = |keyword: &str| {
        let rules = r#"skip " "; token id = r"[a-z]+"; token n = r"[0-9]+"; S -> id | n | "(" $(S)* ")" |"#;
        ll1_compiler::expand(format!("#[contextual] struct P; {rules} {keyword:?};").parse().unwrap()).to_string()
    };
    assert!(!code("#t").contains("__LL1_PLACES"));
    assert!(code("true").contains("__LL1_PLACES"));
}
