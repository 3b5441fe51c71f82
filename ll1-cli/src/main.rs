//! The `ll1` command: the compiler and the table interpreter, with no Rust build.
//!
//! `source` finds a grammar in a file and `project` compiles it. Each subcommand then has a module of its own.

mod args;
mod ascent;
mod explain;
mod failure;
mod generate;
mod grid;
mod html;
mod import;
mod input;
mod interpreter;
mod listing;
mod output;
mod project;
mod sample;
mod selector;
mod snippets;
mod source;
mod text;
mod trace;

use std::process::ExitCode;
use std::rc::Rc;

use clap::Parser;
use ll1_runtime::{Text, Tree};

use args::{Args, Command, GrammarArgs};
use failure::{Failure, Outcome};
use input::{AnyTree, Parse};
use project::Project;
use source::SourceFile;

/// Reading and printing Rust recurses on its nesting. Only the pages in use take up memory.
const STACK_SIZE: usize = 512 << 20;

fn main() -> ExitCode {
    let command = Args::parse().command;
    let worker = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(move || run(&command));
    match worker.map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(failure)) => report(failure),
        Err(error) => report(Failure::Fault(format!("cannot reserve {} MiB for the stack: {error}", STACK_SIZE >> 20))),
    }
}

/// Prints what has not been printed yet, and gives the exit status.
fn report(failure: Failure) -> ExitCode {
    if let Failure::Fault(message) | Failure::Usage(message) = &failure {
        output::complain(&snippets::plain_error(message));
    }
    ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
}

fn run(command: &Command) -> Outcome {
    match command {
        Command::Check(grammar) => check(grammar),
        Command::Explain(args) => explain::run(args),
        Command::Trace(args) => trace::run(args),
        Command::Parse(args) => parse(args),
        Command::Generate(args) => generate::run(args),
        Command::Import(args) => import::run(args),
        Command::Sample(args) => sample::run(args),
    }
}

fn check(args: &GrammarArgs) -> Outcome {
    let file = Rc::new(SourceFile::read(args)?);
    let verdicts = file.select(args)?.into_iter().map(|grammar| Project::compile(&file, grammar).report());
    verdicts.fold(Ok(()), Result::and)
}

fn parse(args: &args::PrintTree) -> Outcome {
    let project = Project::open(&args.run.grammar, Some(&args.run.input))?;
    project.report()?;
    let mut parse = Parse::new(&project, &args.run.input)?;
    let print = |parse: &Parse| match parse.tree() {
        AnyTree::Text(tree) => print_tree(parse, &tree, args.sexp),
        AnyTree::Bytes(tree) => print_tree(parse, &tree, args.sexp),
    };
    let mut verdict = print(&parse);
    for path in &args.more {
        // A syntax error in one input does not keep the next from being parsed.
        if !matches!(verdict, Ok(()) | Err(Failure::Reported)) {
            break;
        }
        parse.load(path, args.run.input.raw)?;
        verdict = print(&parse).and(verdict);
    }
    verdict
}

fn print_tree<I: Text + ?Sized>(parse: &Parse, tree: &Tree<I>, sexp: bool) -> Outcome {
    output::print(|out| if sexp { writeln!(out, "{}", tree.to_sexp()) } else { write!(out, "{tree}") })?;
    parse.report(tree.errors())
}
