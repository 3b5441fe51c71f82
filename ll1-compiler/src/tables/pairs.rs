//! Which terminals open something that another must close, so that a syntax error can name the opener.
//!
//! The parser pairs tokens by their terminals alone. So but for the three plain brackets, a terminal counts as an opener
//! only if each of its uses is followed by a closer.

use crate::graph::{Components, Graph};
use crate::index::IndexVec;
use crate::lean::Gather;
use crate::lowered::{self, Production, RuleId, Symbol};
use crate::written::{self, Input, Switch, TerminalId};

/// How many rules deep a closer is looked for at the end of an alternative.
const DEPTH: usize = 3;

const BRACKETS: [[&str; 2]; 4] = [["(", ")"], ["[", "]"], ["{", "}"], ["<", ">"]];

/// The runtime's `Tables::pairs` and `Tables::continuations`.
#[derive(Default)]
pub struct Pairs {
    pub pairs: Vec<(TerminalId, TerminalId)>,
    pub continuations: Vec<(TerminalId, TerminalId)>,
}

pub fn find(grammar: &written::Grammar, lowered: &lowered::Grammar) -> Pairs {
    let survey = Survey::new(grammar, lowered);
    let mut found = Pairs::default();
    for [open, close] in &BRACKETS[..3] {
        found.pairs.extend(survey.spelt(open).zip(survey.spelt(close)));
    }
    let mut is_always_closed = grammar.terminals.map(|_| true);
    for production in lowered.productions.iter() {
        for (at, terminal) in terminals(production) {
            is_always_closed[terminal] &= survey.is_tail(production, at) || !survey.closers(production, at).is_empty();
        }
    }
    for production in lowered.productions.iter() {
        let mut keyword = None;
        for (at, terminal) in terminals(production).filter(|&(_, terminal)| is_always_closed[terminal]) {
            match (keyword.filter(|_| survey.is_keyword(terminal)), production.symbols[..at].last()) {
                (_, Some(&Symbol::Terminal(closer))) if survey.is_tail(production, at) => {
                    add(&mut found.continuations, (closer, terminal))
                }
                (Some(opener), _) => add(&mut found.continuations, (opener, terminal)),
                (None, _) => {
                    keyword = keyword.or(Some(terminal).filter(|_| survey.is_keyword(terminal)));
                    survey
                        .closers(production, at)
                        .into_iter()
                        .for_each(|closer| add(&mut found.pairs, (terminal, closer)));
                }
            }
        }
    }
    let Pairs { pairs, continuations } = &mut found;
    continuations.retain(|&(_, second)| pairs.iter().any(|pair| pair.0 == second));
    found
}

fn add(pairs: &mut Vec<(TerminalId, TerminalId)>, pair: (TerminalId, TerminalId)) {
    if !pairs.contains(&pair) {
        pairs.push(pair);
    }
}

/// The terminals of `production`, each with its position.
fn terminals(production: &Production) -> impl DoubleEndedIterator<Item = (usize, TerminalId)> {
    production.symbols.iter().enumerate().filter_map(|(at, symbol)| match *symbol {
        Symbol::Terminal(terminal) => Some((at, terminal)),
        Symbol::Rule(_) => None,
    })
}

struct Survey<'g> {
    grammar: &'g written::Grammar,
    lowered: &'g lowered::Grammar,
    components: Components<RuleId>,
    /// Whether a rule matches texts of any length.
    is_unbounded: IndexVec<RuleId, bool>,
    /// What each terminal does to the lexer's mode.
    switches: IndexVec<TerminalId, Option<Switch>>,
}

impl<'g> Survey<'g> {
    fn new(grammar: &'g written::Grammar, lowered: &'g lowered::Grammar) -> Self {
        let mut graph: Graph<RuleId> = lowered.rules.map(|_| Vec::new());
        for production in lowered.productions.iter() {
            for symbol in &production.symbols {
                if let Symbol::Rule(callee) = *symbol {
                    graph[production.rule].push(callee);
                }
            }
        }
        let (components, mut is_unbounded) = (Components::new(&graph), graph.map(|_| false));
        for &rule in components.members.iter().flatten() {
            is_unbounded[rule] =
                graph[rule].iter().any(|&callee| is_unbounded[callee] || components.together(rule, callee));
        }
        let mut switches = grammar.terminals.map(|_| None);
        if let Input::Text(modes) = &grammar.input {
            for lexeme in modes.iter().flat_map(|mode| &mode.lexemes) {
                lexeme.terminal.into_iter().for_each(|terminal| switches[terminal] = lexeme.switch);
            }
        }
        Survey { grammar, lowered, components, is_unbounded, switches }
    }

    fn text(&self, terminal: TerminalId) -> &str {
        self.grammar.terminals[terminal].literal.as_deref().unwrap_or_default()
    }

    fn spelt(&self, text: &str) -> Option<TerminalId> {
        self.grammar.terminals.ids().find(|&terminal| self.text(terminal) == text)
    }

    fn is_keyword(&self, terminal: TerminalId) -> bool {
        self.text(terminal).chars().any(char::is_alphabetic)
    }

    /// Whether the two are like `${` and `}`, or enter and leave a mode.
    fn are_brackets(&self, opener: TerminalId, closer: TerminalId) -> bool {
        let mirror = |[open, close]: &[&str; 2]| self.text(opener).contains(open) && self.text(closer).contains(close);
        let switches =
            matches!((self.switches[opener], self.switches[closer]), (Some(Switch::Push(_)), Some(Switch::Pop)));
        opener != closer && (switches || BRACKETS.iter().any(mirror))
    }

    /// The terminals that close the one at `at`, if it opens anything.
    fn closers(&self, production: &Production, at: usize) -> Vec<TerminalId> {
        let Symbol::Terminal(opener) = production.symbols[at] else { return Vec::new() };
        let mut later = terminals(production).filter(|&(position, _)| position > at + 1);
        if let Some((_, closer)) = later.find(|&(_, closer)| self.are_brackets(opener, closer)) {
            return vec![closer];
        }
        if self.is_keyword(opener) { self.closing_keywords(production, at + 1, DEPTH) } else { Vec::new() }
    }

    /// The keywords that close the symbols of `production` that start at `from`. Its last rule may hold them.
    fn closing_keywords(&self, production: &Production, from: usize, depth: usize) -> Vec<TerminalId> {
        if let Some((_, closer)) = self.closer(production).filter(|&(at, _)| at > from) {
            return vec![closer];
        }
        let (Some(&Symbol::Rule(last)), 1..) = (production.symbols[from..].last(), depth) else { return Vec::new() };
        let alternatives = self.lowered.rules[last].productions.iter().map(|&id| &self.lowered.productions[id]);
        let mut closers = Vec::new();
        for alternative in alternatives {
            let own = self.closing_keywords(alternative, 0, depth - 1);
            if own.is_empty() {
                return own;
            }
            closers.extend(own);
        }
        closers
    }

    /// The keyword after the last long part of `production`, and its position.
    ///
    /// Another long part may follow only where the first can nest, as in `"repeat" Block "until" Test`.
    fn closer(&self, production: &Production) -> Option<(usize, TerminalId)> {
        let rules = |symbols: &[Symbol]| {
            let rule = |symbol: &Symbol| if let Symbol::Rule(rule) = *symbol { Some(rule) } else { None };
            symbols.iter().map_while(rule).into_vec()
        };
        let is_long = |symbol: &Symbol| matches!(*symbol, Symbol::Rule(rule) if self.is_unbounded[rule]);
        for (at, terminal) in terminals(production).rev().filter(|&(_, terminal)| self.is_keyword(terminal)) {
            let before = rules(&production.symbols[..at].iter().rev().copied().into_vec());
            if before.iter().any(|&rule| self.is_unbounded[rule]) {
                let nests = before.iter().any(|&rule| self.components.together(rule, production.rule));
                return (nests || !production.symbols[at..].iter().any(is_long)).then_some((at, terminal));
            }
        }
        None
    }

    /// Whether the terminal at `at` only repeats the opener after its closer, as in `"end" "if"`.
    fn is_tail(&self, production: &Production, at: usize) -> bool {
        production.symbols[..at].contains(&production.symbols[at])
            && self.closer(production).is_some_and(|closer| closer.0 + 1 == at)
    }
}
