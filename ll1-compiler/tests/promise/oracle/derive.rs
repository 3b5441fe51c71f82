//! The derivations of a sentence, read off its chart from right to left.

use std::ops::Range;
use std::rc::Rc;

use super::{Chart, Production, Symbol};
use crate::model::{EOF, Grammar, Input, rule_name};

/// What a symbol matched.
#[derive(Clone)]
pub struct Node {
    /// The rule or group, unless it is a terminal. The written rules have their own numbers.
    pub rule: Option<usize>,
    pub tokens: Range<usize>,
    /// One match for a rule; for a group, one for each time through it.
    pub matches: Vec<Rc<Match>>,
}

/// What an alternative matched.
pub struct Match {
    /// The rule, or the body of the group, that the alternative belongs to.
    pub rule: usize,
    pub alternative: usize,
    pub tokens: Range<usize>,
    /// A node for each of its symbols.
    pub children: Vec<Node>,
}

struct Search<'c> {
    chart: &'c Chart<'c>,
    most: usize,
    /// The nodes being derived. One may stand inside itself once, which is enough to show that a cycle is ambiguous.
    path: Vec<(usize, usize, usize)>,
}

impl Chart<'_> {
    /// Up to `most` derivations of the whole sentence.
    pub fn derivations(&self, most: usize) -> Vec<Node> {
        Search { chart: &self.at_end(), most, path: Vec::new() }.nodes(self.start, 0, self.sentence.len())
    }
}

impl Search<'_> {
    fn nodes(&mut self, rule: usize, from: usize, to: usize) -> Vec<Node> {
        let (oracle, mut nodes) = (self.chart.oracle, Vec::new());
        if self.path.iter().filter(|&&outer| outer == (rule, from, to)).count() > 1 {
            return nodes;
        }
        self.path.push((rule, from, to));
        for production in oracle.rules[rule].iter().map(|&id| &oracle.productions[id]) {
            if nodes.len() >= self.most {
                break;
            }
            for children in self.prefixes(production, production.symbols.len(), from, to) {
                let matches = match production.alternative {
                    Some(alternative) => vec![Rc::new(Match { rule, alternative, tokens: from..to, children })],
                    None => children.into_iter().flat_map(|child| child.matches).collect(),
                };
                nodes.push(Node { rule: Some(rule), tokens: from..to, matches });
            }
        }
        self.path.pop();
        nodes.truncate(self.most);
        nodes
    }

    /// The ways in which the first `dot` symbols of `production` match `from..to`.
    fn prefixes(&mut self, production: &Production, dot: usize, from: usize, to: usize) -> Vec<Vec<Node>> {
        let columns = &self.chart.columns;
        let reaches = |dot: usize, to: usize| columns[to].origins[production.first_dot + dot] >> from & 1 == 1;
        if dot == 0 || !reaches(dot, to) {
            return vec![Vec::new(); usize::from(reaches(dot, to))];
        }
        let mut found = Vec::new();
        for middle in (from..=to).filter(|&middle| reaches(dot - 1, middle)) {
            let lasts = match production.symbols[dot - 1] {
                _ if found.len() >= self.most => break,
                Symbol::Terminal(terminal) if to - middle == usize::from(terminal != EOF) => {
                    vec![Node { rule: None, tokens: middle..to, matches: Vec::new() }]
                }
                Symbol::Rule(rule) if columns[to].ended[rule] >> middle & 1 == 1 => self.nodes(rule, middle, to),
                _ => continue,
            };
            for front in self.prefixes(production, dot - 1, from, middle) {
                let room = self.most.saturating_sub(found.len());
                found.extend(lasts.iter().take(room).map(|last| [&front[..], std::slice::from_ref(last)].concat()));
            }
        }
        found
    }
}

impl Node {
    /// The derivation as `Tree::to_sexp` is to print it.
    pub fn to_sexp(&self, grammar: &Grammar, input: &Input) -> String {
        self.sexp_parts(grammar, input).concat()
    }

    fn sexp_parts(&self, grammar: &Grammar, input: &Input) -> Vec<String> {
        let (mut parts, mut edge) = (Vec::new(), self.tokens.start);
        let tokens = |range: Range<usize>| range.map(|at| format!("\"{}\"", &input.text[input.spans[at].clone()]));
        for found in &self.matches {
            // Separators have no node of their own.
            parts.extend(tokens(edge..found.tokens.start));
            parts.extend(found.children.iter().flat_map(|child| child.sexp_parts(grammar, input)));
            edge = found.tokens.end;
        }
        parts.extend(tokens(edge..self.tokens.end));
        match self.rule.filter(|&rule| rule < grammar.rules.len()) {
            Some(rule) => vec![format!("({})", [vec![rule_name(rule).to_string()], parts].concat().join(" "))],
            None => parts,
        }
    }
}
