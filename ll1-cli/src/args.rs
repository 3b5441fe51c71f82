//! The command line. The doc comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{ArgGroup, Parser, Subcommand};
use ll1_compiler::notation::Cfg;

const AFTER_HELP: &str = "\
Examples:
  ll1 check src/parser.rs
  ll1 explain calc.ll1
  ll1 explain calc.ll1 --html calc.html --text '7 - 8'
  ll1 trace calc.ll1 --text '7 - 8'
  ll1 parse calc.ll1 input.txt
  ll1 generate calc.ll1 -o src/calc.rs
  ll1 import parser.y -o parser.ll1
  ll1 sample calc.ll1 --count 5

Exit status: 0 for success, 1 for a fault in the grammar, the input or a file, 2 for wrong usage.";

/// Check, explain and try out ll1 grammars with no Rust build, and generate parsers that need no crate.
#[derive(Parser)]
#[command(name = "ll1", version, after_help = AFTER_HELP)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report the errors and warnings that the macro would
    Check(GrammarArgs),
    /// Show the grammar as written and as rewritten, its FIRST and FOLLOW sets, and its selector table
    Explain(Explain),
    /// Show each step of a parse: the prediction stack, the semantic stack, the lookahead and the move
    #[command(group = input_required(), override_usage = "ll1 trace [OPTIONS] <FILE> <INPUT|--text <TEXT>>")]
    Trace(Run),
    /// Print the tree of each input, and its syntax errors
    #[command(group = input_required(), override_usage = "ll1 parse [OPTIONS] <FILE> <INPUT...|--text <TEXT>>")]
    Parse(PrintTree),
    /// Write the parser as one Rust file that depends on no crate
    Generate(Generate),
    /// Write a yacc, bison or lalrpop grammar in our notation
    Import(Import),
    /// Print random sentences of a grammar, each of which parses
    Sample(Sample),
}

fn input_required() -> ArgGroup {
    ArgGroup::new("given").args(["input", "text"]).required(true)
}

#[derive(clap::Args)]
pub struct GrammarArgs {
    /// A .rs file that holds `grammar!`, a .ll1 file of bare notation, or - for standard input
    pub file: PathBuf,
    /// Take the grammar whose struct has this name, where the file holds several
    #[arg(short, long, value_name = "STRUCT", visible_alias = "struct")]
    pub name: Option<String>,
    /// Take the grammar that covers this line, where several have one name
    #[arg(long)]
    pub line: Option<usize>,
    /// Set an option for `#[cfg]`, as in --cfg test or --cfg 'feature="sql"'; may be repeated
    #[arg(long, value_name = "OPTION")]
    pub cfg: Vec<Cfg>,
}

#[derive(clap::Args)]
pub struct InputArgs {
    /// The file to parse, or - for standard input
    pub input: Option<PathBuf>,
    /// Parse this text instead of a file
    #[arg(short, long, allow_hyphen_values = true, conflicts_with = "input")]
    pub text: Option<String>,
    /// Start from this `pub` rule instead of the first rule
    #[arg(short, long)]
    pub rule: Option<String>,
    /// Take the file's bytes as they are: decode no UTF-16, and keep CRLF and a byte-order mark
    #[arg(long)]
    pub raw: bool,
}

impl InputArgs {
    pub fn is_given(&self) -> bool {
        self.input.is_some() || self.text.is_some()
    }
}

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(clap::Args)]
#[command(group = ArgGroup::new("given").args(["input", "text"]).requires("html").conflicts_with("as_written"))]
pub struct Explain {
    #[command(flatten)]
    pub run: Run,
    /// Skip the rewriting: give the sets and the table of the grammar as it stands
    #[arg(long)]
    pub as_written: bool,
    /// Write one self-contained page; with an input, it has the tree and a trace to step through
    #[arg(long, value_name = "OUT")]
    pub html: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct PrintTree {
    #[command(flatten)]
    pub run: Run,
    /// Further files, whose trees follow in order
    #[arg(value_name = "INPUT")]
    pub more: Vec<PathBuf>,
    /// Print the tree on one line, as an S-expression
    #[arg(long)]
    pub sexp: bool,
}

#[derive(clap::Args)]
pub struct Generate {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Write nothing, and fail if OUT is not what would be written
    #[arg(long, requires = "output")]
    pub check: bool,
    /// Add an import for the actions, as in --use 'crate::ast::*'; may be repeated
    #[arg(long = "use", value_name = "PATH")]
    pub imports: Vec<String>,
}

#[derive(clap::Args)]
pub struct Import {
    /// A .y, .yy or .lalrpop file, or - for standard input
    pub file: PathBuf,
    /// The file to write; one that ends in .rs gets a module with the macro call [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Sample {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    /// How many sentences to print
    #[arg(short, long, value_name = "N", default_value_t = 10)]
    pub count: u64,
    /// Print a small set of sentences that uses every alternative
    #[arg(long, conflicts_with = "count")]
    pub cover: bool,
    /// The most tokens in a sentence [default: 40 more than in the shortest]
    #[arg(long, value_name = "TOKENS", visible_alias = "max-size", alias = "max-tokens")]
    #[arg(value_parser = clap::value_parser!(u64).range(..=Sample::MAX_SIZE))]
    pub size: Option<u64>,
    /// Give the same sentences as any other run with this number
    #[arg(short, long, value_name = "N")]
    pub seed: Option<u64>,
    /// Sample this rule instead of the first
    #[arg(short, long)]
    pub rule: Option<String>,
    /// Write each sentence to a new file in this folder
    #[arg(short, long, value_name = "FOLDER")]
    pub output: Option<PathBuf>,
}

impl Sample {
    pub const MAX_SIZE: u64 = 100_000;
}
