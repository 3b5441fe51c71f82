//! A grammar after the compiler, and the two ways to run it with no build: the reference machine and the interpreter.

use ll1_compiler::diagnostic::{Diagnostics, Severity};
use ll1_compiler::lexer::Lexer;
use ll1_compiler::lowered::{Block, Role};
use ll1_compiler::rewrite::{Direction, rewrite_in};
use ll1_compiler::simulate::{Machine, Stop, Term, Terms, Token, Value};
use ll1_compiler::tables::Encoded;
use ll1_compiler::{lower, lower_and_rewrite, lowered, resolve, rewritten, written};
use ll1_runtime::__private::{self as runtime, Language, Setup, Shapes, Source};
use ll1_runtime::{Error, Span, Tree};

use crate::model::{Input, Terminal, terminal_name};
use crate::oracle::Outcome;

pub struct Compiled {
    pub grammar: written::Grammar,
    pub lowered: lowered::Grammar,
    pub rewritten: rewritten::Grammar,
    language: Language,
    shapes: &'static Shapes,
    entries: Vec<runtime::Rule>,
    /// For each block, the words of each of its bodies.
    words: Vec<Vec<Vec<String>>>,
}

impl Compiled {
    /// Compiles notation, or gives its errors. It spends no time on explaining a conflict.
    pub fn new(notation: &str) -> Result<Compiled, String> {
        Compiled::going(Direction::Either, notation)
    }

    /// The same, with the rules that may ascend chosen by `direction`.
    pub fn going(direction: Direction, notation: &str) -> Result<Compiled, String> {
        let mut diagnostics = Diagnostics::default();
        let grammar = resolve::read(notation.parse().expect("the notation is made of Rust tokens"), &mut diagnostics);
        let (lowered, outcome) = if direction == Direction::Either || diagnostics.error_count() > 0 {
            lower_and_rewrite(&grammar, &mut diagnostics)
        } else {
            let lowered = lower::lower(&grammar, &mut diagnostics);
            let outcome = rewrite_in(direction, &grammar, &lowered, &mut diagnostics);
            (lowered, outcome)
        };
        let Some(outcome) = outcome.filter(|_| diagnostics.error_count() == 0) else {
            let errors = diagnostics.0.into_iter().filter(|found| found.severity == Severity::Error);
            return Err(errors.map(|error| error.message).collect::<Vec<_>>().join("\n"));
        };
        if outcome.is_refused() {
            return Err("conflict".to_owned());
        }
        let (tables, shapes, entries) = Encoded::new(&grammar, &lowered, &outcome.grammar).leak();
        let lexicon = Lexer::build(&grammar, &mut diagnostics).expect("the tokens are sound").leak();
        let words = |block: &Block| block.bodies.iter().map(|(code, _)| words(&code.tokens.to_string())).collect();
        let words = lowered.blocks.iter().map(words).collect();
        Ok(Compiled {
            grammar,
            lowered,
            rewritten: outcome.grammar,
            language: Language { tables, lexicon },
            shapes,
            entries,
            words,
        })
    }

    pub fn complete(&self, entry: usize, prefix: &str) -> Vec<&'static str> {
        runtime::complete(self.language, Source::Str(prefix), self.setup(entry))
    }

    pub fn check(&self, entry: usize, text: &str) -> Vec<Error> {
        runtime::check(self.language, Source::Str(text), self.setup(entry))
    }

    pub fn tree<'input>(&self, entry: usize, text: &'input str) -> Tree<'input, str> {
        runtime::tree(self.language, self.shapes, text, self.setup(entry))
    }

    fn setup(&self, entry: usize) -> Setup {
        Setup::new(self.entries[entry])
    }

    /// The tokens of a sentence, up to the first that the grammar does not have.
    pub fn tokens(&self, sentence: &[Terminal], input: &Input) -> Vec<Token> {
        let token = |(&terminal, span): (&Terminal, &std::ops::Range<usize>)| {
            let name = terminal_name(terminal);
            let (terminal, _) = self.grammar.terminals.entries().find(|(_, known)| known.name == name)?;
            Some(Token { terminal, span: Span { start: span.start, end: span.end } })
        };
        sentence.iter().zip(&input.spans).map_while(token).collect()
    }

    pub fn machine<'a>(&'a self, entry: usize, tokens: &'a [Token]) -> Machine<'a> {
        Machine::new(&self.lowered, &self.rewritten, self.grammar.header.deferred, entry, tokens)
    }

    /// What the reference machine makes of a sentence, or else why it stops and at which token.
    pub fn simulate(&self, entry: usize, sentence: &[Terminal], input: &Input) -> Result<Outcome, (Stop, usize)> {
        let tokens = self.tokens(sentence, input);
        let mut machine = self.machine(entry, &tokens);
        let value = machine.run().map_err(|stop| (stop, machine.position()))?;
        if tokens.len() < sentence.len() {
            return Err((Stop::Unexpected, tokens.len()));
        }
        let mut reader = Reader { compiled: self, terms: machine.terms(), input, log: Vec::new(), results: Vec::new() };
        reader.replay();
        Ok(Outcome { value: value.map_or("()".to_owned(), |value| reader.show(value)), log: reader.log })
    }
}

/// Does for symbolic values what `expansion/support.rs` does for real ones.
struct Reader<'a> {
    compiled: &'a Compiled,
    terms: &'a Terms<'a>,
    input: &'a Input,
    log: Vec<String>,
    /// What each body of each run gave.
    results: Vec<Vec<String>>,
}

impl Reader<'_> {
    fn replay(&mut self) {
        for (id, inputs) in &self.terms.runs {
            let block = &self.compiled.lowered.blocks[*id];
            let names = block.inputs.iter().map(|input| words(&input.pattern.to_string()).concat());
            let inputs: Vec<(String, String)> = names.zip(inputs.iter().map(|&input| self.show(input))).collect();
            let input = |name: &String| inputs.iter().find(|(own, _)| own == name).map_or("?", |(_, value)| value);
            let bodies = &self.compiled.words[ll1_compiler::index::Id::index(*id)];
            let results = bodies.iter().zip(&block.bodies).map(|(words, (_, ty))| match &words[..] {
                _ if matches!(block.role, Role::Conversion(_)) => inputs[0].1.clone(),
                [name] => input(name).to_owned(),
                _ => {
                    let name = format!("v{}", self.log.len());
                    self.log.push(format!(
                        "{}({})",
                        words[2],
                        words[3..].iter().map(input).collect::<Vec<_>>().join(", ")
                    ));
                    let is_pair = ty.as_ref().is_some_and(|ty| ty.tokens.to_string().starts_with('('));
                    if is_pair { format!("({name}, {name}.1)") } else { name }
                }
            });
            let results = results.collect();
            self.results.push(results);
        }
    }

    fn show(&self, value: Value) -> String {
        let list = |values: &[Value]| values.iter().map(|&value| self.show(value)).collect::<Vec<_>>().join(", ");
        match &self.terms[value] {
            Term::Text(span) => self.input.text[span.start..span.end].to_owned(),
            Term::Span(span) if span.start == span.end => "..".to_owned(),
            Term::Span(span) => format!("{}..{}", span.start, span.end),
            Term::Result { run, result } => self.results[*run][*result].clone(),
            Term::Changed(before, block) if self.compiled.lowered.blocks[*block].role == Role::Arguments => {
                self.show(*before)
            }
            Term::Changed(before, _) => self.show(*before) + "'",
            Term::Field(pair, at) => {
                self.show(*pair).trim_matches(['(', ')']).split(", ").nth(*at).unwrap_or("?").into()
            }
            Term::Tuple(fields) => format!("({})", list(fields)),
            Term::Option(Some(inner)) => format!("Some({})", self.show(*inner)),
            Term::Option(None) => "None".to_owned(),
            Term::List(items) => format!("[{}]", list(items)),
            other => format!("{other:?}"),
        }
    }
}

/// The names and numbers in a piece of generated code: `act`, `log`, the label, and then the variables.
fn words(code: &str) -> Vec<String> {
    let words = code.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.filter(|word| !["", "mut", "change"].contains(word)).map(str::to_owned).collect()
}
