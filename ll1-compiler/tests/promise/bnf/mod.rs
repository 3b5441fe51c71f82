//! Small random grammars in plain BNF, dense in conflicts, against a canonical LR(1) parser that shares nothing with ours.

mod canonical;
mod derive;

use std::fmt::{self, Display, Formatter};

use ll1_compiler::rewrite::Direction;

use crate::agreement::{Verdict, same};
use crate::compiled::Compiled;
use crate::generate::Random;
use crate::survey::{Tally, survey};
use canonical::Canonical;

const TERMINALS: [char; 4] = ['a', 'b', 'c', 'd'];
const EOF: char = '$';

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Terminal(char),
    Rule(usize),
}

#[derive(Default)]
struct Alternative {
    rule: usize,
    symbols: Vec<Symbol>,
    /// The terminal whose level it has.
    level: Option<char>,
    prefer: usize,
    /// Each `$not`, with how many symbols stand before it.
    guards: Vec<(usize, char)>,
}

#[derive(Default)]
struct Grammar {
    alternatives: Vec<Alternative>,
    /// Loosest first.
    levels: Vec<(&'static str, char)>,
    /// The rules that stand for mid-rule actions, as in yacc: each is used once, and matches nothing.
    actions: Vec<usize>,
}

#[test]
fn every_lr1_grammar_is_taken() {
    let tally =
        survey(10_000, plain, |grammar, seed, tally| agrees_with_canonical(grammar, seed, tally, Direction::Either));
    tally.require("LR(1)", 200);
    tally.require("ascends", 5);
}

#[test]
fn every_mid_rule_action_that_yacc_could_run_is_taken() {
    let tally = survey(1_000, with_actions, |grammar, seed, tally| {
        let direction = if seed % 2 == 0 { Direction::Either } else { Direction::BottomUp };
        let is_lr1 = Canonical::new(grammar).is_some();
        tally.count("LR(1)", is_lr1);
        let refusal = is_lr1.then(|| Compiled::going(direction, &grammar.to_string()).err()).flatten();
        refusal.map_or(Ok(()), |message| Err(format!("it is LR(1), but refused: {message}")))
    });
    tally.require("LR(1)", 150);
}

#[test]
fn declarations_settle_choices_as_in_the_canonical_automaton() {
    let tally =
        survey(400, declared, |grammar, seed, tally| agrees_with_canonical(grammar, seed, tally, Direction::BottomUp));
    tally.require("settled", 150);
}

#[test]
fn a_guard_removes_exactly_the_derivations_that_it_bans() {
    let tally = survey(300, guarded, |grammar, seed, tally| {
        let Ok(compiled) = Compiled::new(&grammar.to_string()) else { return Ok(()) };
        tally.count("taken", true);
        grammar.inputs(seed).into_iter().filter(|text| text.len() <= 7).try_for_each(|text| {
            same(
                &format!("the trees of {text:?}"),
                &Vec::from_iter(tree(&compiled, &text)?),
                &derive::trees(grammar, &text),
            )
        })
    });
    tally.require("taken", 200);
}

fn agrees_with_canonical(grammar: &Grammar, seed: u64, tally: &mut Tally, direction: Direction) -> Verdict {
    let Some(canonical) = Canonical::new(grammar) else { return Ok(()) };
    let compiled = match Compiled::going(direction, &grammar.to_string()) {
        Ok(compiled) => compiled,
        // Settling, or not using it, can hide that a rule derives itself or recurs behind nothing, which we refuse before any choice.
        Err(message) if !grammar.levels.is_empty() && !message.starts_with("conflict") => return Ok(()),
        Err(message) => return Err(format!("it is LR(1), but refused: {message}")),
    };
    tally.count("LR(1)", canonical.settled == 0);
    tally.count("settled", canonical.settled > 0);
    tally.count("ascends", !compiled.rewritten.ascents.is_empty());
    let inputs =
        grammar.inputs(seed).into_iter().take(if compiled.rewritten.ascents.is_empty() { 2 } else { usize::MAX });
    inputs
        .into_iter()
        .try_for_each(|text| same(&format!("the tree of {text:?}"), &tree(&compiled, &text)?, &canonical.parse(&text)))
}

/// The tree of a sentence. Any other input must be repaired without loss.
fn tree(compiled: &Compiled, text: &str) -> Result<Option<String>, String> {
    let tree = compiled.tree(0, text);
    same("the tree's tokens", &tree.tokens().map(|token| token.text()).collect::<String>().as_str(), &text)?;
    Ok(tree.errors().is_empty().then(|| tree.to_sexp()))
}

/// A grammar whose rules are all used and all match something.
fn plain(seed: u64) -> Grammar {
    let (mut random, mut grammar) = (Random::new(seed), Grammar::default());
    let rules = 2 + random.below(4);
    for rule in 0..rules {
        for alternative in 0..1 + random.below(2) + usize::from(rule > 0) {
            let lowest = if alternative == 0 { rule + 1 } else { 0 };
            let length = random.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 3, 4]);
            let mut symbol = |_| match lowest < rules && random.percent(35) {
                true => Symbol::Rule(if random.percent(40) {
                    lowest.max(rule)
                } else {
                    lowest + random.below(rules - lowest)
                }),
                false => Symbol::Terminal(random.pick(&TERMINALS)),
            };
            let symbols = (0..length).map(&mut symbol).collect();
            grammar.alternatives.push(Alternative { rule, symbols, ..Alternative::default() });
        }
        let is_used = |own: &Alternative| own.rule <= rule && own.symbols.contains(&Symbol::Rule(rule + 1));
        if rule + 1 < rules && !grammar.alternatives.iter().any(is_used) {
            let symbols =
                [Symbol::Rule(rule + 1), Symbol::Terminal(random.pick(&TERMINALS))][..1 + random.below(2)].to_vec();
            grammar.alternatives.push(Alternative { rule: random.below(rule + 1), symbols, ..Alternative::default() });
        }
    }
    grammar
}

/// A grammar in which every terminal and alternative has a level, and the alternatives are ranked.
fn declared(seed: u64) -> Grammar {
    let (mut random, mut grammar, mut order) = (Random::new(!seed), plain(seed), TERMINALS);
    random.shuffle(&mut order);
    grammar.levels = order.map(|terminal| (random.pick(&["left", "right", "nonassoc"]), terminal)).to_vec();
    for (at, own) in grammar.alternatives.iter_mut().enumerate() {
        // A level also holds for reading an operator, where yacc's is that of the terminal. Here the two are one.
        if let [Symbol::Rule(_), second @ Symbol::Rule(_), ..] = &mut own.symbols[..] {
            *second = Symbol::Terminal(random.pick(&TERMINALS));
        }
        let operator =
            if let [Symbol::Rule(_), Symbol::Terminal(operator), ..] = own.symbols[..] { Some(operator) } else { None };
        (own.level, own.prefer) = (operator.or(Some(random.pick(&TERMINALS))), 100 - at);
    }
    grammar
}

fn with_actions(seed: u64) -> Grammar {
    let (mut random, mut grammar) = (Random::new(!seed), plain(seed));
    let (own, rules) = (grammar.alternatives.len(), grammar.alternatives.iter().map(|own| own.rule + 1).max().unwrap());
    for rule in (rules..).take(1 + random.below(3)) {
        let symbols = &mut grammar.alternatives[random.below(own)].symbols;
        symbols.insert(random.below(symbols.len() + 1), Symbol::Rule(rule));
        grammar.alternatives.push(Alternative { rule, ..Alternative::default() });
        grammar.actions.push(rule);
    }
    grammar
}

fn guarded(seed: u64) -> Grammar {
    let (mut random, mut grammar) = (Random::new(!seed), plain(seed));
    for _ in 0..1 + random.below(5) {
        let at = random.below(grammar.alternatives.len());
        let own = &mut grammar.alternatives[at];
        own.guards.push((random.below(own.symbols.len() + 1), random.pick(&['a', 'b', 'c', 'd', EOF])));
    }
    grammar
}

impl Grammar {
    fn of(&self, rule: usize) -> impl Iterator<Item = (usize, &Alternative)> {
        self.alternatives.iter().enumerate().filter(move |(_, own)| own.rule == rule)
    }

    /// Random sentences, some with a token changed. The first alternative of a rule uses only later rules.
    fn inputs(&self, seed: u64) -> Vec<String> {
        let mut random = Random::new(seed).fork(1);
        let mut input = |at: usize| {
            let (mut text, mut pending, mut choices) = (Vec::new(), vec![Symbol::Rule(0)], 1 + at / 2);
            while let Some(symbol) = pending.pop().filter(|_| text.len() < 40) {
                match symbol {
                    Symbol::Terminal(terminal) => text.push(terminal),
                    Symbol::Rule(rule) => {
                        let own: Vec<_> = self.of(rule).take(if choices > 0 { usize::MAX } else { 1 }).collect();
                        pending.extend(random.pick(&own).1.symbols.iter().rev());
                        choices = choices.saturating_sub(1);
                    }
                }
            }
            if at % 4 == 3 {
                let from = random.below(text.len() + 1);
                text.splice(
                    from..text.len().min(from + random.below(2)),
                    random.percent(60).then(|| random.pick(&TERMINALS)),
                );
            }
            String::from_iter(text)
        };
        (0..20).map(&mut input).collect()
    }
}

/// A node as `to_sexp` prints it.
fn node(rule: usize, children: &[String]) -> String {
    format!("(R{rule}{})", children.iter().map(|child| format!(" {child}")).collect::<String>())
}

impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.levels.iter().try_for_each(|(fixity, terminal)| writeln!(f, "{fixity} \"{terminal}\";"))?;
        for (number, own) in self.alternatives.iter().filter(|own| !self.actions.contains(&own.rule)).enumerate() {
            write!(f, "R{} ->", own.rule)?;
            own.level.iter().try_for_each(|level| write!(f, " #[level(\"{level}\")] #[prefer({})]", own.prefer))?;
            for at in 0..=own.symbols.len() {
                for &(_, banned) in own.guards.iter().filter(|guard| guard.0 == at) {
                    if banned == EOF { write!(f, " $not(EOF)")? } else { write!(f, " $not(\"{banned}\")")? }
                }
                match own.symbols.get(at) {
                    Some(Symbol::Terminal(terminal)) => write!(f, " \"{terminal}\"")?,
                    Some(Symbol::Rule(rule)) if self.actions.contains(rule) => write!(f, " {{ act({rule}) }}")?,
                    Some(Symbol::Rule(rule)) => write!(f, " R{rule}")?,
                    None if self.actions.is_empty() => writeln!(f, ";")?,
                    None => writeln!(f, " {{ end({number}) }};")?,
                }
            }
        }
        Ok(())
    }
}
