//! The properties of random grammars, through the reference machine and the runtime's interpreter.

use ll1_compiler::rewrite::Direction;
use ll1_compiler::rewritten::Step;

use crate::agreement::{Verdict, agree};
use crate::compiled::Compiled;
use crate::generate::{self, Random};
use crate::model::Grammar;
use crate::oracle::Oracle;
use crate::survey::{Tally, survey};

#[test]
fn accepted_grammars_behave_as_written() {
    let tally = survey(1300, generate::grammar, keeps_the_promise);
    tally.require("accepted and not LL(1)", 300);
    tally.require("LL(1)", 25);
    tally.require("accepted with late actions", 30);
    tally.require("accepted with an agenda", 3);
    tally.require("accepted by ascending", 10);
    tally.require("accepted with every rule ascending", 80);
}

#[test]
fn levels_group_as_the_shunting_yard_does() {
    survey(300, generate::operator_grammar, keeps_the_promise).require("accepted and not LL(1)", 300);
}

#[test]
fn greedy_terminals_continue_the_innermost_construct() {
    survey(400, generate::greedy_grammar, keeps_the_promise).require("accepted and not LL(1)", 250);
}

/// A grammar is refused only if it is not LL(1), and else agrees with the oracle. So do its `#[deferred]` twin, and
/// its parser in which every rule ascends.
fn keeps_the_promise(grammar: &Grammar, seed: u64, tally: &mut Tally) -> Verdict {
    let is_ll1 = Oracle::new(grammar).is_ll1();
    tally.count("LL(1)", is_ll1);
    let compiled = match Compiled::new(&grammar.to_string()) {
        Err(message) if is_ll1 => return Err(format!("it is LL(1), but refused: {message}")),
        Err(_) => return Ok(()),
        Ok(compiled) => compiled,
    };
    let steps = || compiled.rewritten.productions.iter().flat_map(|production| &production.steps);
    tally.count("accepted", true);
    tally.count("accepted and not LL(1)", !is_ll1);
    tally.count(
        "accepted with late actions",
        steps().any(|step| matches!(step, Step::Act(_, ahead) if ahead.symbols > 0)),
    );
    tally.count("accepted with held tokens", steps().any(|step| *step == Step::Hold));
    tally.count("accepted with an agenda", steps().any(|step| *step == Step::Open));
    tally.count("accepted by ascending", !compiled.rewritten.ascents.is_empty());
    agree(grammar, &compiled, &mut Random::new(seed))?;
    if seed % 3 == 1
        && let Ok(ascending) = Compiled::going(Direction::BottomUp, &grammar.to_string())
    {
        tally.count("accepted with every rule ascending", true);
        agree(grammar, &ascending, &mut Random::new(seed)).map_err(|why| format!("with every rule ascending {why}"))?;
    }
    if grammar.deferred || !seed.is_multiple_of(3) {
        return Ok(());
    }
    tally.count("accepted with and without #[deferred]", true);
    let twin = Grammar { deferred: true, ..grammar.clone() };
    let compiled = Compiled::new(&twin.to_string()).map_err(|message| format!("with #[deferred]: {message}"))?;
    agree(&twin, &compiled, &mut Random::new(seed)).map_err(|why| format!("with #[deferred] {why}"))
}
