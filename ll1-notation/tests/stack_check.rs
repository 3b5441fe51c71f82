//! The stack check against a plain run of every short derivation of random grammars.

use std::collections::BTreeSet;

use ll1_grammar::diagnostic::Diagnostics;
use ll1_grammar::written::{Alternative, Grammar, GroupKind, ItemKind};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

const ACTIONS: &str = "#1() -> A {} #2() -> B {} #3(a: A) -> A {} #4(a: A, b: A) -> A {} \
                       #5(a: A) -> B {} #6(a: A) {} #7(a: A, b: B) -> A {}";

type Stacks = BTreeSet<Vec<String>>;

/// The stacks that alternatives can leave, within `fuel` nested calls. Panics at a fault.
fn run(grammar: &Grammar, alternatives: &[Alternative], before: &Stacks, fuel: u32) -> Stacks {
    let sequence = |alternative: &Alternative| {
        alternative.items.iter().fold(before.clone(), |stacks, item| step(grammar, &item.kind, stacks, fuel))
    };
    alternatives.iter().flat_map(sequence).collect()
}

fn step(grammar: &Grammar, kind: &ItemKind, stacks: Stacks, fuel: u32) -> Stacks {
    match kind {
        ItemKind::Call { .. } if fuel == 0 || stacks.is_empty() => Stacks::new(),
        ItemKind::Call { rule, .. } => run(grammar, &grammar.rules[*rule].alternatives, &stacks, fuel - 1),
        ItemKind::Group(body, GroupKind::Once) => run(grammar, body, &stacks, fuel),
        ItemKind::Group(body, _) => {
            let once = &stacks | &run(grammar, body, &stacks, fuel);
            &once | &run(grammar, body, &once, fuel)
        }
        ItemKind::Numbered(id) => {
            let action = &grammar.numbered[*id];
            let apply = |mut stack: Vec<String>| {
                action.pops.iter().rev().for_each(|(_, ty)| assert_eq!(stack.pop(), Some(ty.tokens.to_string())));
                stack.extend(action.result.as_ref().map(|ty| ty.tokens.to_string()));
                stack
            };
            stacks.into_iter().map(apply).collect()
        }
        _ => stacks,
    }
}

#[test]
fn no_derivation_of_an_accepted_grammar_faults() {
    let symbols = "S T T T #1 #1 #1 #2 #3 #3 #4 #5 #6 #7 $('x'(T))* $('x'#3)* $('x'#1#4)* $(#3|'y')";
    let symbol = prop::sample::select(symbols.split(' ').collect::<Vec<_>>());
    let alternative = prop::collection::vec(symbol, 0..4).prop_map(|symbols| format!("'a' {}", symbols.join(" ")));
    let body = prop::collection::vec(alternative, 1..3).prop_map(|alternatives| alternatives.join(" | "));
    let (rules, mut runner, mut accepted) = ((body.clone(), body), TestRunner::deterministic(), 0);
    for _ in 0..4000 {
        let (start, other) = rules.new_tree(&mut runner).unwrap().current();
        let (source, mut diagnostics) = (format!("S -> {start}; T -> {other}; {ACTIONS}"), Diagnostics::default());
        let grammar = ll1_notation::read(source.parse().unwrap(), &mut diagnostics);
        if diagnostics.error_count() == 0 {
            let start = &grammar.rules[grammar.entries[0].rule];
            let left = run(&grammar, &start.alternatives, &Stacks::from([Vec::new()]), 4);
            let result = start.ty.iter().map(|ty| ty.tokens.to_string()).collect();
            assert_eq!(left, Stacks::from([result]), "in {source}");
            accepted += 1;
        }
    }
    assert!(accepted > 100, "only {accepted} grammars were accepted");
}
