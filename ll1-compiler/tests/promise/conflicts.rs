//! What the errors for random refused grammars claim, checked by the oracle.

use ll1_compiler::analyze;
use ll1_compiler::diagnostic::{Diagnostic, Severity};

use crate::agreement::Verdict;
use crate::generate;
use crate::model::{Grammar, Terminal, sentence};
use crate::oracle::Oracle;
use crate::survey::{Tally, survey};

/// How many derivations of one example are looked through for those that the declarations allow.
const MOST_DERIVATIONS: usize = 2000;

#[test]
fn examples_are_sentences_and_ambiguities_are_real() {
    let tally = survey(300, generate::grammar, tells_the_truth);
    tally.require("ambiguous", 100);
    tally.require("not shown to be ambiguous", 5);
    tally.require("fixed by pasting", 20);
}

#[test]
fn ambiguities_that_declarations_settle_are_not_shown() {
    survey(100, generate::operator_grammar, tells_the_truth).require("ambiguous", 50);
    survey(100, generate::greedy_grammar, tells_the_truth).require("ambiguous", 50);
}

fn tells_the_truth(grammar: &Grammar, _: u64, tally: &mut Tally) -> Verdict {
    let (oracle, errors) = (Oracle::new(grammar), conflicts(&grammar.to_string()));
    for error in &errors {
        check(grammar, &oracle, error).map_err(|why| format!("{why}:\n{}", error.message))?;
    }
    let any = |test: &dyn Fn(&Diagnostic) -> bool| errors.iter().any(test);
    tally.count("ambiguous", any(&is_ambiguity));
    tally.count("not shown to be ambiguous", any(&|error| !is_ambiguity(error)));
    let needs_a_place = |error: &Diagnostic| {
        declarations(error).contains("//") || error.message.contains("no longer") || error.message.contains("#[level")
    };
    if errors.is_empty() || any(&|error| declarations(error).is_empty() || needs_a_place(error)) {
        return Ok(());
    }
    tally.count("fixed by pasting", true);
    let pasted: String = errors.iter().map(declarations).collect();
    // Whether an action can wait shows only once the choices around it are settled.
    match self::errors(&format!("{grammar}{pasted}")).iter().find(|error| !error.message.contains("only an action")) {
        Some(error) => Err(format!("after pasting\n{pasted}there is still an error:\n{}", error.message)),
        None => Ok(()),
    }
}

fn check(grammar: &Grammar, oracle: &Oracle, error: &Diagnostic) -> Verdict {
    if error.message.lines().count() + error.labels.len() > 20
        || error.message.lines().any(|line| line.chars().count() > 113)
    {
        return Err("the error is too long".to_owned());
    }
    if !error.message.contains("\ninput") {
        return Err("the error has no input".to_owned());
    }
    if let Some((_, lost)) = error.message.split_once("no longer parse: ").filter(|(_, lost)| !lost.contains('…')) {
        let lost = sentence(lost.lines().next().unwrap_or_default());
        if grammar.entries.iter().all(|&entry| oracle.derivations(entry, &lost, 1).is_empty()) {
            return Err("what a fix would lose is no sentence".to_owned());
        }
    }
    for (rule, sentence) in examples(grammar, error) {
        let derivations = oracle.derivations(rule, &sentence, MOST_DERIVATIONS);
        let allowed = derivations.iter().filter(|node| oracle.allows(node, &sentence, true)).count();
        if derivations.is_empty() || (is_ambiguity(error) && allowed < 2 && derivations.len() < MOST_DERIVATIONS) {
            return Err(format!("{sentence:?} has {} derivations, {allowed} of them allowed", derivations.len()));
        }
    }
    Ok(())
}

fn errors(notation: &str) -> Vec<Diagnostic> {
    let diagnostics = analyze(notation.parse().expect("the notation is made of Rust tokens")).diagnostics;
    diagnostics.0.into_iter().filter(|diagnostic| diagnostic.severity == Severity::Error).collect()
}

fn conflicts(notation: &str) -> Vec<Diagnostic> {
    errors(notation).into_iter().filter(|error| is_ambiguity(error) || error.message.starts_with("conflict")).collect()
}

fn is_ambiguity(error: &Diagnostic) -> bool {
    error.message.contains("ambiguous")
}

/// The inputs that are shown in full, each with its entry rule.
fn examples(grammar: &Grammar, error: &Diagnostic) -> Vec<(usize, Vec<Terminal>)> {
    let example = |line: &str| {
        let (entry, text) = line.strip_prefix("input")?.split_once(": ").filter(|(_, text)| !text.contains('…'))?;
        let rule =
            entry.strip_prefix(" to `parse_").map_or(grammar.entries[0], |name| usize::from(name.as_bytes()[0] - b'c'));
        Some((rule, sentence(&text.replace("(empty)", ""))))
    };
    error.message.lines().filter_map(example).collect()
}

/// The lines that are offered for pasting.
fn declarations(error: &Diagnostic) -> String {
    let lines = error.message.lines().filter_map(|line| line.strip_prefix("    "));
    lines.filter(|line| !line.starts_with(' ')).map(|line| format!("{line}\n")).collect()
}
