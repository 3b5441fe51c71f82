//! `ll1 sample`: random sentences of a grammar.
//!
//! `derive` draws terminals that the parser takes, and `spell` finds text that the lexer cuts into them. `sampler` joins
//! the two, and `cover` aims them at each alternative.

mod cover;
mod derive;
mod lengths;
mod regex;
mod sampler;
mod spell;

use std::path::Path;

use fastrand::Rng;
use ll1_compiler::written::Entry;

use crate::args::Sample;
use crate::failure::{Failure, Outcome};
use crate::interpreter::Interpreter;
use crate::project::Project;
use crate::{output, text};
use derive::Deriver;
use sampler::{Sampler, Sentence};
use spell::Speller;

/// How many tokens a sentence may have, beyond the fewest, if the user sets no limit.
const DEFAULT_ROOM: u64 = 40;

pub fn run(args: &Sample) -> Outcome {
    let mut project = Project::open(&args.grammar, None)?;
    project.report()?;
    let entry = entry_for(&mut project, args.rule.as_deref())?;
    let speller = Speller::new(&project, Interpreter::new(&project, entry));
    let deriver = Deriver::new(&project.analysis, entry, &speller.spellable).ok_or(Failure::Reported)?;
    let Some(fewest) = deriver.fewest_tokens() else {
        let message = "each sentence needs a token that ends in a `then` function, which only Rust can run";
        return Err(Failure::Fault(message.to_owned()));
    };
    if let Some(size) = args.size.filter(|&size| size < fewest) {
        return Err(Failure::Fault(format!("no sentence is that short: the shortest has {fewest} tokens, not {size}")));
    }
    if fewest > Sample::MAX_SIZE {
        return Err(Failure::Fault(format!("the shortest sentence has more than {} tokens", Sample::MAX_SIZE)));
    }
    let mut sampler = Sampler { deriver, speller, rng: args.seed.map_or_else(Rng::new, Rng::with_seed) };
    if let Some(id) = sampler.speller.needing_rust() {
        let terminal = &project.analysis.grammar.terminals[id];
        project.warn([terminal.site], "no sentence has a token like this, which ends in a `then` function");
    }
    if !args.cover {
        let size = args.size.unwrap_or(fewest + DEFAULT_ROOM);
        return deliver((0..args.count).map(|_| sampler.random(fewest, size)), args.output.as_deref());
    }
    let (sentences, missed) = cover::cover(&mut sampler, args.size);
    deliver(sentences.into_iter().map(Ok), args.output.as_deref())?;
    let limit = args.size.map(|size| format!(" within `--size {size}`")).unwrap_or_default();
    let sites = missed.into_iter().map(|alternative| project.analysis.lowered.productions[alternative].site);
    project.warn(sites, &format!("no sentence{limit} uses this alternative"));
    Ok(())
}

/// The position of the entry for `rule`. A rule that is not `pub` is made so.
fn entry_for(project: &mut Project, rule: Option<&str>) -> Outcome<usize> {
    let (Err(_), Some(name)) = (project.entry(rule), rule) else { return project.entry(rule) };
    let analysis = &mut project.analysis;
    let found = analysis.grammar.rules.entries().find(|(_, rule)| rule.name == name && rule.arguments.is_empty());
    let Some((rule, _)) = found else {
        return Err(Failure::Usage(format!("the grammar has no rule `{}` without arguments", text::printable(name))));
    };
    analysis.grammar.entries.push(Entry { rule, suffix: String::new() });
    let (lowered, outcome) = ll1_compiler::lower_and_rewrite(&analysis.grammar, &mut Default::default());
    let Some(outcome) = outcome.filter(|outcome| !outcome.is_refused()) else {
        let help = "help: declare it `pub`, and `ll1 check` will say why";
        return Err(Failure::Fault(format!("a parse cannot start from `{name}`\n{help}")));
    };
    (analysis.lowered, analysis.rewritten) = (lowered, Some(outcome.grammar));
    Ok(analysis.grammar.entries.len() - 1)
}

/// Prints a sentence on each line, or writes each to a file of `folder`.
fn deliver(sentences: impl Iterator<Item = Outcome<Sentence>>, folder: Option<&Path>) -> Outcome {
    if let Some(folder) = folder.filter(|folder| !text::is_standard_stream(folder)) {
        let unwritable = |error| Failure::Fault(format!("cannot write {}: {error}", folder.display()));
        std::fs::create_dir_all(folder).map_err(unwritable)?;
        // What the folder holds already, such as a fuzzer's finds, stays.
        let mut paths =
            (1_u64..).map(|number| folder.join(format!("sample-{number:04}"))).filter(|path| !path.exists());
        return sentences
            .zip(&mut paths)
            .try_for_each(|(one, path)| std::fs::write(path, one?.text).map_err(unwritable));
    }
    let mut outcome = Ok(());
    let mut sound = sentences.map_while(|sentence| sentence.map_err(|failure| outcome = Err(failure)).ok());
    output::print(|out| sound.try_for_each(|sentence| out.write_all(&sentence.text).and_then(|()| writeln!(out))))?;
    outcome
}
