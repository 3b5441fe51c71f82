//! Compares one compiled grammar with the oracle, on its short prefixes and on longer random inputs.

use std::collections::VecDeque;

use ll1_compiler::simulate::Stop;

use crate::compiled::Compiled;
use crate::generate::Random;
use crate::model::{EOF, Grammar, Input, Terminal, terminal_name};
use crate::oracle::{Chart, Node, Oracle};

/// How many viable prefixes are tried from each entry, shortest first, and how many random sentences.
const PREFIXES: usize = 60;
const SENTENCES: usize = 12;
/// How many derivations are sifted for those that levels and `greedy` allow. A sentence with more is passed over.
const MOST_DERIVATIONS: usize = 150;

/// What differs from the oracle.
pub type Verdict = Result<(), String>;

/// The inputs for one entry of a grammar, and what the oracle says of them.
pub struct Samples<'o> {
    pub oracle: &'o Oracle<'o>,
    pub grammar: &'o Grammar,
    pub entry: usize,
}

/// What a parser must do with an input.
pub enum Meaning {
    Sentence(Node),
    Invalid,
    Ambiguous,
    Unknown,
}

impl<'o> Samples<'o> {
    fn chart(&self, sentence: &[Terminal]) -> Chart<'o> {
        Chart::of(self.oracle, self.grammar.entries[self.entry], sentence)
    }

    /// The shortest viable prefixes.
    pub fn prefixes(&self) -> Vec<Chart<'o>> {
        let (mut found, mut pending) = (Vec::new(), VecDeque::from([self.chart(&[])]));
        while let Some(chart) = pending.pop_front() {
            let room = if chart.sentence.len() < 12 { PREFIXES - 1 - found.len() - pending.len() } else { 0 };
            for terminal in chart.next().into_iter().take(room) {
                let mut longer = chart.clone();
                longer.push(terminal);
                pending.push_back(longer);
            }
            found.push(chart);
        }
        found
    }

    /// Random sentences, a third of them with a token or two changed.
    pub fn random(&self, random: &mut Random) -> Vec<Chart<'o>> {
        let mut alphabet = self.grammar.terminals();
        alphabet.retain(|&terminal| terminal != EOF);
        alphabet.push('#');
        let longest = if self.grammar.has_declarations() { 10 } else { 24 };
        let sentence = |at| {
            let mut sentence =
                self.oracle.random_sentence(self.grammar.entries[self.entry], 4 + at * longest / SENTENCES, random);
            sentence.truncate(100);
            for _ in 0..if at % 3 == 0 { 1 + random.below(2) } else { 0 } {
                let from = random.below(sentence.len() + 1);
                let to = sentence.len().min(from + random.below(2));
                sentence.splice(from..to, random.percent(60).then(|| random.pick(&alphabet)));
            }
            self.chart(&sentence)
        };
        (0..SENTENCES).map(sentence).collect()
    }

    pub fn meaning(&self, chart: &Chart) -> Meaning {
        let mut derivations = chart.derivations(if self.grammar.has_declarations() { MOST_DERIVATIONS } else { 2 });
        if derivations.len() == MOST_DERIVATIONS {
            return Meaning::Unknown;
        }
        derivations.retain(|derivation| self.oracle.allows(derivation, &chart.sentence, true));
        let is_doubtful = !derivations.is_empty();
        derivations.retain(|derivation| self.oracle.allows(derivation, &chart.sentence, false));
        match derivations.pop() {
            None if is_doubtful => Meaning::Unknown,
            None => Meaning::Invalid,
            Some(only) if derivations.is_empty() => Meaning::Sentence(only),
            Some(_) => Meaning::Ambiguous,
        }
    }

    /// The names of the terminals that can come next, in order.
    pub fn expected(&self, chart: &Chart) -> Vec<String> {
        let next = chart.next().into_iter().chain(chart.accepts().then_some(EOF));
        sorted(next.map(terminal_name))
    }

    /// Whether the oracle's viable prefixes are the parser's. Declarations, and symbols after `EOF`, take some away.
    pub fn knows_prefixes(&self) -> bool {
        !self.grammar.has_declarations() && !self.grammar.terminals().contains(&EOF)
    }

    /// The length of the longest viable prefix.
    pub fn viable(&self, sentence: &[Terminal]) -> usize {
        let mut chart = self.chart(&[]);
        sentence
            .iter()
            .take_while(|terminal| chart.next().contains(terminal).then(|| chart.push(**terminal)).is_some())
            .count()
    }
}

/// Checks every property on every entry.
pub fn agree(grammar: &Grammar, compiled: &Compiled, random: &mut Random) -> Verdict {
    let oracle = Oracle::new(grammar);
    for entry in 0..grammar.entries.len() {
        let comparison = Comparison { samples: Samples { oracle: &oracle, grammar, entry }, compiled };
        let at = |chart: &Chart, why| format!("from entry {entry} on {:?}: {why}", Input::new(&chart.sentence).text);
        for chart in comparison.samples.prefixes() {
            comparison.prefix(&chart).map_err(|why| at(&chart, why))?;
        }
        for chart in comparison.samples.random(random) {
            comparison.input(&chart).map_err(|why| at(&chart, why))?;
        }
    }
    Ok(())
}

struct Comparison<'a> {
    samples: Samples<'a>,
    compiled: &'a Compiled,
}

impl Comparison<'_> {
    fn prefix(&self, chart: &Chart) -> Verdict {
        if self.samples.knows_prefixes() {
            let offered = self.compiled.complete(self.samples.entry, &Input::new(&chart.sentence).text);
            same("complete", &sorted(offered), &self.samples.expected(chart))?;
        }
        if chart.accepts() { self.input(chart) } else { self.stop(chart).map(drop) }
    }

    fn input(&self, chart: &Chart) -> Verdict {
        if self.samples.grammar.has_declarations() && !self.compiled.rewritten.ascents.is_empty() {
            return self.settled_input(chart);
        }
        match self.samples.meaning(chart) {
            Meaning::Sentence(derivation) => self.sentence(&chart.sentence, &derivation),
            Meaning::Invalid => self.invalid(chart),
            Meaning::Ambiguous => Err("the input has two derivations".to_owned()),
            Meaning::Unknown => Ok(()),
        }
    }

    /// In a rule that ascends, declarations also settle choices as yacc's do, which `bnf` has the oracle for. Here a
    /// parser may refuse more, but what it takes must be a derivation, and the one that the oracle keeps if there is one.
    fn settled_input(&self, chart: &Chart) -> Verdict {
        let (Samples { grammar, entry, .. }, input) = (&self.samples, Input::new(&chart.sentence));
        let tree = self.compiled.tree(*entry, &input.text);
        if !tree.errors().is_empty() {
            return self.invalid(chart);
        }
        let found = match self.samples.meaning(chart) {
            Meaning::Sentence(derivation) => return self.sentence(&chart.sentence, &derivation),
            Meaning::Invalid => return self.invalid(chart),
            Meaning::Unknown => return Ok(()),
            Meaning::Ambiguous => chart.derivations(MOST_DERIVATIONS),
        };
        // Trees that differ only in their groups print alike.
        let alike = found.iter().filter(|derivation| derivation.to_sexp(grammar, &input) == tree.to_sexp());
        let verdict = alike.map(|derivation| self.sentence(&chart.sentence, derivation)).reduce(Result::or);
        verdict.unwrap_or_else(|| Err(format!("{} is no derivation", tree.to_sexp())))
    }

    fn sentence(&self, sentence: &[Terminal], derivation: &Node) -> Verdict {
        let (Samples { grammar, entry, .. }, input) = (&self.samples, Input::new(sentence));
        let tree = self.compiled.tree(*entry, &input.text);
        same("the tree", &tree.to_sexp(), &derivation.to_sexp(grammar, &input))?;
        same("the tree's tokens", &tree.tokens().map(|token| token.text()).collect::<String>(), &input.text)?;
        same("check", &self.compiled.check(*entry, &input.text), &Vec::new())?;
        same(
            "the actions",
            &self.compiled.simulate(*entry, sentence, &input),
            &Ok(derivation.evaluate(grammar, &input)),
        )
    }

    /// The token at which the reference machine finds the error in something that is no sentence.
    fn stop(&self, chart: &Chart) -> Result<usize, String> {
        match self.compiled.simulate(self.samples.entry, &chart.sentence, &Input::new(&chart.sentence)) {
            Err((Stop::Unexpected, at)) => Ok(at),
            other => {
                let tree = self.compiled.tree(self.samples.entry, &Input::new(&chart.sentence).text).to_sexp();
                Err(format!("it is no sentence, but gives {tree} and {other:?}"))
            }
        }
    }

    fn invalid(&self, chart: &Chart) -> Verdict {
        let (at, entry, input) = (self.stop(chart)?, self.samples.entry, Input::new(&chart.sentence));
        let (errors, tree) = (self.compiled.check(entry, &input.text), self.compiled.tree(entry, &input.text));
        same("the tree's tokens", &tree.tokens().map(|token| token.text()).collect::<String>(), &input.text)?;
        same("the tree's errors", &tree.errors(), &&errors[..])?;
        let first = errors.first().ok_or("check finds no error")?;
        if let Some(span) = input.spans.get(at) {
            same("the error's start", &first.span().start, &span.start)?;
        }
        if self.samples.knows_prefixes() {
            same("the token in error", &at, &self.samples.viable(&chart.sentence))?;
            let before = self.samples.chart(&chart.sentence[..at]);
            same("expected", &sorted(first.expected()), &self.samples.expected(&before))?;
            same("is_incomplete", &first.is_incomplete(), &(at == chart.sentence.len()))?;
        }
        Ok(())
    }
}

pub fn same<T: PartialEq + std::fmt::Debug>(what: &str, found: &T, wanted: &T) -> Verdict {
    if found == wanted { Ok(()) } else { Err(format!("{what}\n   found {found:?}\n  wanted {wanted:?}")) }
}

fn sorted(names: impl IntoIterator<Item: ToString>) -> Vec<String> {
    let mut names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    names.sort_unstable();
    names
}
