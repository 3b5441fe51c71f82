//! What lowering makes of groups, guards, levels and copies of a block.

use ll1_grammar::diagnostic::Diagnostics;
use ll1_grammar::index::Id;
use ll1_grammar::lowered::{Production, Symbol};
use ll1_grammar::{lower, lowered, written};
use pretty_assertions::assert_eq;

fn lowered(source: &str) -> (written::Grammar, lowered::Grammar) {
    let mut diagnostics = Diagnostics::default();
    let written = ll1_notation::read(source.parse().unwrap(), &mut diagnostics);
    let lowered = lower::lower(&written, &mut diagnostics);
    assert_eq!(diagnostics.error_count(), 0, "{diagnostics:#?}");
    (written, lowered)
}

/// Each rule in plain BNF. A guard is `!` and its terminals, a level `@` and its position, and a rank `^` and its number.
fn bnf(source: &str) -> Vec<String> {
    let (written, lowered) = lowered(source);
    let terminal = |id| written.terminals[id].name.replace('"', "");
    let production = |production: &Production| {
        let name = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(id) => terminal(id),
            Symbol::Rule(id) => lowered.rules[id].name.clone(),
        };
        let mut words: Vec<_> = production.symbols.iter().map(name).collect();
        for guard in production.guards.iter().rev() {
            words.insert(guard.before, format!("!{}", guard.terminals.iter().map(terminal).collect::<String>()));
        }
        words.extend(production.level.map(|level| format!("@{}", level.index())));
        words.extend(production.prefer.map(|(rank, _)| format!("^{rank}")));
        words.join(" ")
    };
    let rule = |rule: &lowered::Rule| {
        let alternatives: Vec<_> = rule.productions.iter().map(|&id| production(&lowered.productions[id])).collect();
        format!("{} -> {}", rule.name, alternatives.join(" | "))
    };
    lowered.rules.iter().map(rule).collect()
}

#[test]
fn a_guard_keeps_its_place_among_the_symbols() {
    assert_eq!(bnf("S -> 'a' {} $not('a' | 'b') $('b' $not('c') 'c') $not(EOF)"), ["S -> a !ab b !c c !EOF"]);
    assert_eq!(bnf("S -> $($not('b') 'a'),+"), ["S -> S.1", "S.1 -> !b a | S.1 , !b a"]);
}

#[test]
fn groups_share_a_rule_only_if_they_are_settled_alike() {
    assert_eq!(
        bnf("left x; S -> $('a')? $('a')? $(#[prefer] 'a')? $($not('b') 'a')? $(#[level(x)] 'a')"),
        ["S -> S.1 S.1 S.2 S.3 S.4", "S.1 -> a | ", "S.2 -> a ^1 | ", "S.3 -> !b a | ", "S.4 -> a @0"]
    );
}

#[test]
fn the_form_of_an_alternative_chooses_among_the_levels_that_it_cites() {
    let levels = "postfix - !; left - <<; prefix - !;";
    let rule = "E -> #[level(-)] ~ E | #[level(-)] E E | #[level(!)] E ? | #[level(<<)] - E | 'n'";
    assert_eq!(bnf(&format!("{levels} {rule}")), ["E -> ~ E @2 | E E @1 | E ? @0 | - E @1 | n"]);
}

#[test]
fn the_groups_of_an_inline_rule_are_inline() {
    let (_, lowered) = lowered("S -> T $('a')?; #[inline] T -> $('b' { f() })?");
    let inline: Vec<_> = lowered.rules.iter().filter(|rule| rule.inline).map(|rule| &*rule.name).collect();
    assert_eq!(inline, ["T", "T.1"]);
}

#[test]
fn copies_of_a_block_are_one_where_they_may_meet() {
    for (alternatives, blocks) in [
        ("'a' { f() } 'x' | 'a' { f( ) } 'y'", 1),
        ("'a' { f() } 'x' | A { f() } 'y' | 'b' { f() } 'z'", 1),
        ("'a' { f() } 'x' | 'b' { f() } 'y'", 2),
        ("'x' A { f() } 'x' | 'y' A { f() } 'y'", 2),
        ("'a' { f(line!()) } 'x' | 'a' { f(line!()) } 'y'", 2),
        ("'a' { f(&&x) } 'x' | 'a' { f(x) } 'y'", 2),
    ] {
        assert_eq!(lowered(&format!("S -> {alternatives}; A -> 'a'")).1.blocks.len(), blocks, "{alternatives}");
    }
}
