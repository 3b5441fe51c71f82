//! Random grammars through the real macro and rustc, so that the emitted code is compared with the oracle too.
//!
//! `LL1_EXPANDED` sets how many grammars are built, and `LL1_SEED` where the search for them starts.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use ll1_compiler::lowered::Operation;
use ll1_compiler::rewritten::Step;

use crate::agreement::{Meaning, Samples, same};
use crate::compiled::Compiled;
use crate::generate::{self, Random};
use crate::model::{Grammar, Input, rule_name};
use crate::oracle::{Chart, Oracle};
use crate::survey::{fail_with_shortest, seeds};

/// An input for one of the entries in the scratch crate, and the line that it must give.
struct Case {
    entry: usize,
    text: String,
    wanted: String,
}

#[derive(Default)]
struct Batch {
    modules: String,
    /// For each entry: the expression that describes it to `support`, and its grammar.
    entries: Vec<(String, String)>,
    cases: Vec<Case>,
}

#[test]
fn emitted_parsers_behave_as_written() {
    let mut batch = Batch::default();
    for seed in seeds("LL1_EXPANDED", 40) {
        let grammar = interesting_grammar(seed);
        batch.add(&grammar, seed);
    }
    let answers = batch.run();
    assert_eq!(answers.lines().count(), batch.cases.len());
    let (mut failures, mut failed) = (Vec::new(), None);
    for (Case { entry, text, wanted }, answer) in batch.cases.iter().zip(answers.lines()) {
        if let Err(why) = same("the answer", &answer, &wanted.as_str())
            && failed.replace(entry) != Some(entry)
        {
            failures.push(format!("{}on {text:?}: {why}\n", batch.entries[*entry].1));
        }
    }
    println!("{} inputs for {} entries", batch.cases.len(), batch.entries.len());
    fail_with_shortest(failures);
}

/// An accepted grammar, most often one that ascends or has steps that are hard to emit. Seeds take turns at each kind.
fn interesting_grammar(seed: u64) -> Grammar {
    let generate = [generate::grammar, generate::operator_grammar, generate::grammar, generate::greedy_grammar];
    let is_hard = |step: &Step| match step {
        Step::Act(_, ahead) => !ahead.values.is_empty(),
        _ => matches!(step, Step::Hold | Step::Flush(_)),
    };
    let fits = |grammar: &Grammar| {
        Compiled::new(&grammar.to_string()).is_ok_and(|compiled| {
            let mut steps = compiled.rewritten.productions.iter().flat_map(|production| &production.steps);
            let opens_list = |step: &&Step| {
                matches!(step, Step::Act(id, _) if matches!(compiled.lowered.actions[*id].operation, Operation::OpenList(_)))
            };
            match seed % 6 {
                0 => steps.filter(opens_list).count() >= 2,
                3 => true,
                1 | 4 if seed % 12 > 1 => !compiled.rewritten.ascents.is_empty(),
                _ => steps.any(is_hard),
            }
        })
    };
    let mut random = Random::new(seed);
    let mut grammars = std::iter::repeat_with(|| generate[seed as usize % 4](random.next()));
    let grammar = grammars.find(fits).expect("the seeds never run out");
    Grammar { deferred: grammar.deferred || seed % 9 == 3, ..grammar }
}

/// Rules that no input reaches. They make a grammar large, and the emitter then fuses fewer of its steps.
fn padding(seed: u64) -> String {
    let count = match seed % 21 {
        1 | 13 => 100,
        2 => 400,
        _ => return String::new(),
    };
    let rule = |at: usize| {
        format!("P{at} -> \"Z{}\" P{} \"Z{}\" | \"Y\" $(\"Z{0}\" P{at})? \"Y\";\n", at % 70, at + 1, at % 9)
    };
    format!("pub {}P{count} -> \"Y\";", (0..count).map(rule).collect::<String>())
}

impl Batch {
    fn add(&mut self, grammar: &Grammar, seed: u64) {
        let notation = format!("{grammar}{}", padding(seed));
        let compiled = Compiled::new(&notation).expect("padding adds no conflict");
        self.modules += &format!("mod g{seed} {{\nuse crate::support::*;\nll1::grammar! {{\n{notation}}}\n}}\n");
        let (oracle, parser) = (Oracle::new(grammar), format!("g{seed}::Parser"));
        for (entry, &rule) in grammar.entries.iter().enumerate() {
            let samples = Samples { oracle: &oracle, grammar, entry };
            let mut random = Random::new(seed);
            let charts = [samples.prefixes(), samples.random(&mut random), samples.random(&mut random)].concat();
            let entry_id = self.entries.len();
            self.cases.extend(charts.iter().filter_map(|chart| case(&samples, &compiled, chart, entry_id)));
            let recover = format!(
                "|text, log| {{ let (value, errors) = {parser}::recover(text, log); (value.map(|value| value.show()), errors) }}"
            );
            let (suffix, recovery) = match entry {
                0 => (String::new(), format!("Some((|text| {parser}::check(text), {recover}))")),
                _ => (format!("_{}", rule_name(rule).to_ascii_lowercase()), "None".to_owned()),
            };
            let parse = format!("|text, log| {parser}::parse{suffix}(text, log).map(|value| value.show())");
            let description = format!("seed {seed}, entry {entry}:\n{grammar}");
            self.entries.push((format!("Entry {{ parse: {parse}, recovery: {recovery} }},\n"), description));
        }
    }

    /// Builds the scratch crate, and gives what it prints for the cases.
    fn run(&self) -> String {
        let (root, scratch) =
            (Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), Path::new(env!("CARGO_TARGET_TMPDIR")).join("promise"));
        let entries: String = self.entries.iter().map(|(entry, _)| entry.as_str()).collect();
        let main = format!(
            "#![allow(warnings)]\nmod support;\nuse support::*;\n{}fn main() {{ serve(&[\n{entries}]); }}\n",
            self.modules
        );
        let manifest = format!(
            "[package]\nname = 'promise'\nedition = '2024'\n[dependencies]\nll1.path = {root:?}\n\
             [workspace]\n[profile.dev]\ndebug = false\n"
        );
        let cases: String = self.cases.iter().map(|case| format!("{}|{}\n", case.entry, case.text)).collect();
        fs::create_dir_all(scratch.join("src")).unwrap();
        fs::copy(root.join("Cargo.lock"), scratch.join("Cargo.lock")).unwrap();
        let support = include_str!("support.rs");
        for (name, text) in
            [("Cargo.toml", &*manifest), ("src/main.rs", &main), ("src/support.rs", support), ("cases", &cases)]
        {
            fs::write(scratch.join(name), text).unwrap();
        }
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["run", "--quiet", "--offline", "--target-dir", "target"]).current_dir(&scratch);
        let output = cargo.stdin(File::open(scratch.join("cases")).unwrap()).output().unwrap();
        assert!(output.status.success(), "in {}:\n{}", scratch.display(), String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

/// A sentence must give what the oracle does, and anything else the first error of the table interpreter.
fn case(samples: &Samples, compiled: &Compiled, chart: &Chart, entry: usize) -> Option<Case> {
    let input = Input::new(&chart.sentence);
    let is_settled = samples.grammar.has_declarations() && !compiled.rewritten.ascents.is_empty();
    let meaning = match samples.meaning(chart) {
        // There the declarations may refuse or settle more than the oracle's, and the interpreter stands in for it.
        Meaning::Sentence(_) if is_settled && !compiled.check(samples.entry, &input.text).is_empty() => {
            Meaning::Invalid
        }
        Meaning::Ambiguous if is_settled => Meaning::Unknown,
        meaning => meaning,
    };
    let wanted = match meaning {
        Meaning::Sentence(derivation) => {
            let outcome = derivation.evaluate(samples.grammar, &input);
            format!("{} after {:?}", outcome.value, outcome.log)
        }
        Meaning::Invalid => compiled.check(samples.entry, &input.text).first().map_or("an error".to_owned(), |error| {
            format!("{:?} {:?} {}", error.span(), error.expected(), error.message())
        }),
        Meaning::Ambiguous => "a refusal of the grammar".to_owned(),
        Meaning::Unknown => return None,
    };
    Some(Case { entry, text: input.text, wanted })
}
