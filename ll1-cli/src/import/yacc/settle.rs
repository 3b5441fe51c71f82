//! Picks the declarations that decide each choice as yacc does.
//!
//! | yacc | Here |
//! | --- | --- |
//! | Levels decide | The same levels, with `#[level]` where an alternative would take another |
//! | It reads, for want of levels | `greedy`, `$not` or added levels: the first of these that changes nothing else |
//! | The earlier alternative ends | `$not` on the later one where that changes nothing else, and `#[prefer]` |

use std::collections::{BTreeMap, BTreeSet, HashSet};

use ll1_compiler::graph::{Components, Graph};
use ll1_compiler::index::IndexVec;
use ll1_compiler::terminal_set::TerminalSet;
use ll1_compiler::written::TerminalId;

use super::choices::{Choice, Verdict, choices, free_endings, verdict_of_levels};
use super::grammar::{Grammar, Production, ProductionId, Symbol};
use super::recursion::Beginnings;
use super::syntax::Associativity;
use super::tokens::Level;

/// Where an alternative loses to an earlier one in front of more tokens than this, `#[prefer]` reads better than `$not`.
const MAX_LISTED: usize = 4;

pub struct Settlement {
    pub greedy: Vec<TerminalId>,
    /// Tokens with no level of their own, which get one above all the others so that they are always read.
    pub tightest: Vec<TerminalId>,
    pub endings: IndexVec<ProductionId, Ending>,
}

/// What is declared about the end of one alternative.
#[derive(Default)]
pub struct Ending {
    /// The tokens of its `$not`.
    pub not_before: Vec<TerminalId>,
    pub level: Option<EndingLevel>,
    pub level_place: LevelPlace,
    /// The argument of its `#[prefer]`, or 0.
    pub preference: usize,
    /// Whether it is in a choice that `$not` has not removed.
    pub is_contested: bool,
    /// Whether no declaration decides all its choices as yacc does.
    pub differs: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EndingLevel {
    Of(TerminalId),
    /// Below all the others, for an alternative that has none.
    Loosest,
}

/// What `#[level]` stands on. On a whole alternative, it would also be the level at which its operator is read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum LevelPlace {
    #[default]
    Whole,
    LastSymbol,
    /// An empty group at the end, where the last symbol is the operator.
    Behind,
}

struct Settler<'g> {
    grammar: &'g Grammar<'g>,
    choices: Vec<(Choice, Verdict)>,
    beginnings: Beginnings,
    result: Settlement,
}

impl Settlement {
    pub fn new(grammar: &Grammar) -> Settlement {
        let decide = |choice: Choice| {
            let verdict = choice.verdict(grammar);
            (choice, verdict)
        };
        let endings = grammar.productions.map(|_| Ending::default());
        let mut settler = Settler {
            grammar,
            choices: choices(grammar).into_iter().map(decide).collect(),
            beginnings: Beginnings::new(grammar),
            result: Settlement { greedy: Vec::new(), tightest: Vec::new(), endings },
        };
        settler.read_by_default();
        settler.drop_what_not_removes();
        settler.prefer_earlier();
        settler.mark_levels();
        settler.result
    }
}

impl Settler<'_> {
    fn read_by_default(&mut self) {
        let grammar = self.grammar;
        // For each token, the alternatives that lose to it, and whether `greedy` speaks for all such places.
        let mut losers: BTreeMap<TerminalId, BTreeMap<ProductionId, bool>> = BTreeMap::new();
        let mut not_greedy = self.beginnings.all_shared();
        // The alternatives that lose to a token by their level, and so let a later alternative win.
        let (mut winners, mut overtaken) = (HashSet::new(), BTreeSet::new());
        // For each alternative, the tokens in front of which an earlier one wins.
        let mut outranked: BTreeMap<ProductionId, BTreeSet<TerminalId>> = BTreeMap::new();
        for (choice, verdict) in &self.choices {
            if let Verdict::End(winner) | Verdict::Refuse(winner) = *verdict {
                for &later in choice.ending.iter().filter(|&&id| id > winner && choice.token != TerminalId::EOF) {
                    outranked.entry(later).or_default().insert(choice.token);
                }
                winners.insert((winner, choice.token));
                not_greedy.insert(choice.token);
                overtaken.extend(choice.ending.iter().take_while(|&&id| id < winner).map(|&id| (id, choice.token)));
                continue;
            }
            for &loser in choice.ending.iter().filter(|&&id| verdict_of_levels(grammar, id, choice.token).is_none()) {
                *losers.entry(choice.token).or_default().entry(loser).or_insert(true) &=
                    self.could_go_on(loser, choice);
            }
        }
        let in_doubt = losers.values().flat_map(BTreeMap::keys).chain(overtaken.iter().map(|(id, _)| id));
        winners.extend(free_endings(grammar, &in_doubt.chain(outranked.keys()).copied().collect()));
        // Factoring would look further ahead than yacc, and take both. One `$not` is enough to keep it out.
        for (loser, mut tokens) in outranked {
            tokens.retain(|&token| !winners.contains(&(loser, token)));
            let listed = if tokens.len() > MAX_LISTED { 1 } else { MAX_LISTED };
            self.result.endings[loser].not_before.extend(tokens.into_iter().take(listed));
        }
        for (loser, token) in overtaken.into_iter().filter(|pair| !winners.contains(pair)) {
            self.result.endings[loser].not_before.push(token);
        }
        for (token, losers) in losers {
            let has_level = grammar.tokens.all[token].level.is_some();
            let can_remove = |loser: &ProductionId| !winners.contains(&(*loser, token));
            let suits_greedy = losers.iter().all(|(loser, &could_go_on)| could_go_on || can_remove(loser));
            let is_greedy = suits_greedy && !has_level && !not_greedy.contains(token) && token != TerminalId::EOF;
            let is_removed =
                |(loser, could_go_on): &(ProductionId, bool)| can_remove(loser) && !(*could_go_on && is_greedy);
            let (removed, left): (Vec<_>, Vec<_>) = losers.into_iter().partition(is_removed);
            for (loser, _) in removed {
                self.result.endings[loser].not_before.push(token);
            }
            if !left.is_empty() && !has_level {
                let list = if is_greedy { &mut self.result.greedy } else { &mut self.result.tightest };
                list.push(token);
            }
        }
    }

    /// Whether the token would continue the alternative's own rule, or the rule at its end. Only there is `greedy` sure to
    /// decide: elsewhere the parser might look further ahead than yacc, and take both ways.
    fn could_go_on(&self, ending: ProductionId, choice: &Choice) -> bool {
        let Production { rule, symbols, .. } = &self.grammar.productions[ending];
        let continues = |&reading: &ProductionId| {
            let reading = &self.grammar.productions[reading];
            let is_longer = reading.rule == *rule && reading.symbols.starts_with(symbols);
            is_longer && !self.beginnings.recurs_at(*rule, choice.token)
                || symbols.last() == Some(&Symbol::Rule(reading.rule))
        };
        choice.reading.iter().all(continues)
    }

    fn drop_what_not_removes(&mut self) {
        let endings = &mut self.result.endings;
        for ending in endings.iter_mut() {
            ending.not_before.sort_unstable();
            ending.not_before.dedup();
        }
        for (choice, _) in &mut self.choices {
            choice.ending.retain(|&id| !endings[id].not_before.contains(&choice.token));
        }
        self.choices.retain(|(choice, _)| choice.ending.len() > usize::from(choice.reading.is_empty()));
        self.choices.iter().flat_map(|(choice, _)| &choice.ending).for_each(|&id| endings[id].is_contested = true);
    }

    fn prefer_earlier(&mut self) {
        let endings = &mut self.result.endings;
        let mut beats: Graph<ProductionId> = endings.map(|_| Vec::new());
        for (choice, verdict) in &self.choices {
            let (Verdict::End(winner) | Verdict::Refuse(winner)) = *verdict else { continue };
            beats[winner].extend(choice.ending.iter().filter(|&&other| other != winner));
            // yacc lets it win if another alternative has beaten the token. Here it must do that itself.
            let by_levels = verdict_of_levels(self.grammar, winner, choice.token);
            endings[winner].differs |= !choice.reading.is_empty() && by_levels != Some(*verdict);
        }
        // Each group comes after those that it beats.
        for circle in Components::new(&beats).members {
            for &winner in circle.iter().rev() {
                let beaten = beats[winner].iter().map(|&loser| endings[loser].preference + 1);
                endings[winner].preference = beaten.max().unwrap_or(0);
                endings[winner].differs |= circle.len() > 1;
            }
        }
    }

    fn mark_levels(&mut self) {
        let grammar = self.grammar;
        let with_reading = self.choices.iter().map(|(choice, _)| choice).filter(|choice| !choice.reading.is_empty());
        let contested: TerminalSet = with_reading.clone().map(|choice| choice.token).collect();
        let by_levels = with_reading.filter(|choice| self.level(choice.token).is_some());
        let levelled: BTreeSet<ProductionId> = by_levels.flat_map(|choice| &choice.ending).copied().collect();
        // Factoring would look past an operator that also follows its rule, to see which it is. With a level on a last
        // symbol, the rule ascends and decides as yacc does.
        let mut ascending = BTreeMap::new();
        for (choice, _) in self.choices.iter().filter(|(_, verdict)| *verdict == Verdict::Read) {
            let with_rules = choice.ending.iter().map(|&id| (grammar.productions[id].rule, id));
            let is_levelled = self.level(choice.token).is_some();
            ascending
                .extend(with_rules.filter(|&(rule, _)| is_levelled && self.beginnings.is_shared(rule, choice.token)));
        }
        for id in levelled {
            let production = &grammar.productions[id];
            let token = production.level_token.filter(|&token| grammar.tokens.all[token].level.is_some());
            let wanted = token.and_then(|token| self.level(token));
            let must_ascend = ascending.get(&production.rule) == Some(&id);
            let is_plain = wanted.is_some() && !production.has_prec && self.plain_level(id) == wanted;
            if is_plain && !must_ascend {
                continue;
            }
            let is_read_otherwise =
                |&token: &TerminalId| contested.contains(token) && (wanted.is_none() || self.level(token) != wanted);
            if must_ascend || self.operators(production).iter().any(is_read_otherwise) {
                let ends_in_operator = matches!(production.symbols[..], [Symbol::Rule(_), _]);
                self.result.endings[id].level_place =
                    if ends_in_operator { LevelPlace::Behind } else { LevelPlace::LastSymbol };
            }
            self.result.endings[id].level = Some(token.map_or(EndingLevel::Loosest, EndingLevel::Of));
        }
    }

    /// A token's level in the result.
    fn level(&self, token: TerminalId) -> Option<Level> {
        let tokens = &self.grammar.tokens;
        tokens.all[token].level.or_else(|| self.result.tightest.contains(&token).then_some(tokens.levels.len()))
    }

    /// The tokens that can follow the rule that an alternative begins with.
    fn operators(&self, production: &Production) -> Vec<TerminalId> {
        let [Symbol::Rule(_), rest @ ..] = &production.symbols[..] else { return Vec::new() };
        self.beginnings.first(rest).iter().collect()
    }

    /// The level that an alternative has with no `#[level]`, where that is beyond doubt.
    ///
    /// Only an operator of its own rule has one: elsewhere, factoring would look further ahead before it asks the levels.
    fn plain_level(&self, id: ProductionId) -> Option<Level> {
        let production = &self.grammar.productions[id];
        let mut own = self.choices.iter().filter(|(choice, _)| choice.ending.contains(&id));
        if production.symbols.last() != Some(&Symbol::Rule(production.rule))
            || !own.all(|(choice, _)| {
                choice.reading.is_empty() || self.beginnings.recurs_at(production.rule, choice.token)
            })
        {
            return None;
        }
        match production.symbols[..] {
            [Symbol::Rule(rule), Symbol::Token(operator), ..] if rule == production.rule => self.level(operator),
            [Symbol::Token(prefix), ..] if !self.beginnings.recurs_at(production.rule, prefix) => {
                // By itself, a prefix chains with nothing, so `nonassoc` would not refuse what follows its operand.
                self.level(prefix)
                    .filter(|&level| self.grammar.tokens.levels.get(level) != Some(&Associativity::Nonassoc))
            }
            _ => None,
        }
    }
}
