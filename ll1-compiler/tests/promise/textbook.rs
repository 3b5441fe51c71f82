//! The sets and tables of the classic grammars, as compiler courses work them out.

use ll1_compiler::rewritten::{Grammar, ProductionId, Rule, Step};
use ll1_compiler::terminal_set::TerminalSet;
use ll1_compiler::{Analysis, analyze, lowered, rewrite};
use pretty_assertions::assert_eq;

const AMBIGUOUS: &str = r#"
    token a = "a"; token b = "b"; token c = "c"; token d = "d";
    S -> B c | D B;  B -> a b | c S;  D -> d | ε;"#;

const CALCULATOR: &str = r#"
    token intlit: i64 = r"[0-9]+";
    Expr -> Expr + Term #1 | Term;  Term -> Term * Factor #2 | Factor;  Factor -> #3 intlit | ( Expr );
    #1(e: i64, t: i64) -> i64 { e + t }  #2(t: i64, f: i64) -> i64 { t * f }  #3(n @ intlit) -> i64 { n }"#;

struct Printer {
    analysis: Analysis,
    grammar: Grammar,
}

impl Printer {
    fn as_written(notation: &str) -> Printer {
        let analysis = analyze(notation.parse().unwrap());
        Printer { grammar: rewrite::as_written(&analysis.grammar, &analysis.lowered), analysis }
    }

    fn rewritten(notation: &str) -> Printer {
        let mut analysis = analyze(notation.parse().unwrap());
        Printer { grammar: analysis.rewritten.take().unwrap(), analysis }
    }

    fn set(&self, set: &TerminalSet) -> String {
        let terminals = &self.analysis.grammar.terminals;
        let mut names: Vec<_> = set.iter().map(|terminal| terminals[terminal].name.trim_matches('"')).collect();
        names.sort_unstable();
        names.join(" ")
    }

    fn sets(&self) -> Vec<String> {
        let row = |rule: &Rule| {
            let empty = if rule.empty.is_some() { " ε" } else { "" };
            format!("{}: first {}{empty}, follow {}", rule.name, self.set(&rule.first), self.set(&rule.follow))
        };
        self.grammar.rules.iter().filter(|rule| !rule.name.ends_with('$')).map(row).collect()
    }

    fn production(&self, production: ProductionId) -> String {
        let lowered = &self.analysis.lowered;
        let symbols = self.grammar.productions[production].steps.iter().filter_map(|step| match *step {
            Step::Match(terminal) => Some(self.set(&[terminal].into_iter().collect())),
            Step::Call { rule, .. } => Some(self.grammar.rules[rule].name.clone()),
            Step::Act(action, _) => match lowered.actions[action].operation {
                lowered::Operation::Run { block, .. } => match lowered.blocks[block].role {
                    lowered::Role::Action(number) | lowered::Role::Lookahead(number) => Some(format!("#{number}")),
                    _ => None,
                },
                _ => None,
            },
            _ => None,
        });
        Some(symbols.collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty()).unwrap_or("ε".to_owned())
    }

    /// The cells that are not empty, in the order of their text.
    fn table(&self) -> Vec<String> {
        let mut cells = Vec::new();
        for (id, rule) in self.grammar.rules.entries().filter(|(_, rule)| !rule.name.ends_with('$')) {
            for (terminal, written) in self.analysis.grammar.terminals.entries() {
                let entries: Vec<_> =
                    self.grammar.cell(id, terminal).iter().map(|&entry| self.production(entry)).collect();
                let name = written.name.trim_matches('"');
                cells.extend((!entries.is_empty()).then(|| format!("[{}, {name}] {}", rule.name, entries.join(" | "))));
            }
        }
        cells.sort();
        cells
    }
}

#[test]
fn the_ambiguous_grammar_has_two_cells_that_clash() {
    let printer = Printer::as_written(AMBIGUOUS);
    assert_eq!(
        printer.sets(),
        ["S: first a c d, follow EOF c", "B: first a c, follow EOF c", "D: first d ε, follow a c"]
    );
    assert_eq!(
        printer.table(),
        [
            "[B, a] a b",
            "[B, c] c S",
            "[D, a] ε",
            "[D, c] ε",
            "[D, d] d",
            "[S, a] B c | D B",
            "[S, c] B c | D B",
            "[S, d] D B"
        ]
    );
}

#[test]
fn the_calculator_as_written_clashes_at_its_left_recursion() {
    let printer = Printer::as_written(CALCULATOR);
    assert_eq!(printer.sets()[2], "Factor: first ( intlit, follow ) * + EOF");
    assert_eq!(printer.table()[..2], ["[Expr, (] Expr + Term #1 | Term", "[Expr, intlit] Expr + Term #1 | Term"]);
}

#[test]
fn the_calculator_is_rewritten_to_the_textbook_table() {
    let printer = Printer::rewritten(CALCULATOR);
    assert_eq!(
        printer.sets(),
        [
            "Expr: first ( intlit, follow ) EOF",
            "Expr': first + ε, follow ) EOF",
            "Term: first ( intlit, follow ) + EOF",
            "Term': first * ε, follow ) + EOF",
            "Factor: first ( intlit, follow ) * + EOF",
        ]
    );
    assert_eq!(
        printer.table(),
        [
            "[Expr', )] ε",
            "[Expr', +] + Term #1 Expr'",
            "[Expr', EOF] ε",
            "[Expr, (] Term Expr'",
            "[Expr, intlit] Term Expr'",
            "[Factor, (] ( Expr )",
            "[Factor, intlit] intlit #3",
            "[Term', )] ε",
            "[Term', *] * Factor #2 Term'",
            "[Term', +] ε",
            "[Term', EOF] ε",
            "[Term, (] Factor Term'",
            "[Term, intlit] Factor Term'",
        ]
    );
}
