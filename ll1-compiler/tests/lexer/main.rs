//! The lexer compiler, and the runtime's table lexer on its output.

mod contextual;
mod earley;
mod emitted;
mod random;
mod reference;
mod refusals;
mod rustc;
mod scanning;
mod traps;

use ll1_compiler::diagnostic::Diagnostics;
use ll1_compiler::index::Id;
use ll1_compiler::written::{Grammar, TerminalId};
use ll1_runtime::__private::{Lexer, Scanned, ScannedKind, Source, Terminal};

/// The passes up to the lexer.
struct Analysis {
    declarations: String,
    grammar: Grammar,
    diagnostics: Diagnostics,
    lexer: Option<ll1_compiler::lexer::Lexer>,
}

/// Analyses declarations, with a rule to make them a grammar.
fn analyze(declarations: &str) -> Analysis {
    let mut diagnostics = Diagnostics::default();
    let grammar = ll1_compiler::resolve::read(format!("{declarations}\nS -> ε;").parse().unwrap(), &mut diagnostics);
    let lexer = ll1_compiler::lexer::Lexer::build(&grammar, &mut diagnostics);
    Analysis { declarations: declarations.to_owned(), grammar, diagnostics, lexer }
}

/// The terminal with this name.
fn terminal(analysis: &Analysis, name: &str) -> TerminalId {
    analysis.grammar.terminals.entries().find(|(_, terminal)| terminal.name == name).unwrap().0
}

fn name(analysis: &Analysis, terminal: Terminal) -> &str {
    &analysis.grammar.terminals[TerminalId::new(terminal.0.into())].name
}

fn source<'input>(analysis: &Analysis, input: &'input [u8]) -> Source<'input> {
    if analysis.grammar.header.bytes { Source::Bytes(input) } else { Source::Str(str::from_utf8(input).unwrap()) }
}

/// All the pieces before `EOF`, going on after each fault.
fn pieces(lexer: &mut Lexer<'_>) -> Vec<Scanned> {
    let (mut pieces, mut at) = (Vec::new(), 0);
    loop {
        let piece = lexer.scan(at);
        if piece.kind == ScannedKind::Token(Terminal::EOF) {
            return pieces;
        }
        assert!(piece.span.start == at && piece.span.end > at, "{piece:?} at {at}");
        at = piece.span.end;
        pieces.push(piece);
    }
}
