//! All the trees of a short text that the `$not`s of a grammar allow, found by trying every way to split it.

use std::collections::{BTreeMap, BTreeSet};

use super::{Alternative, EOF, Grammar, Symbol, node};

/// The trees of each rule from each position, with where they end.
type Matches = BTreeMap<(usize, usize), BTreeSet<(usize, String)>>;

/// The grammar must be one in which no rule derives itself.
pub fn trees(grammar: &Grammar, text: &str) -> Vec<String> {
    let (tokens, mut matches): (Vec<char>, _) = (text.chars().chain([EOF]).collect(), Matches::new());
    for start in (0..tokens.len()).rev() {
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for own in &grammar.alternatives {
                for (end, children) in ways(own, &tokens, start, &matches) {
                    grew |= matches.entry((own.rule, start)).or_default().insert((end, node(own.rule, &children)));
                }
            }
        }
    }
    let whole = matches.remove(&(0, 0)).into_iter().flatten().filter(|&(end, _)| end == text.len());
    whole.map(|(_, tree)| tree).collect()
}

fn ways(own: &Alternative, tokens: &[char], start: usize, matches: &Matches) -> Vec<(usize, Vec<String>)> {
    let mut ways = vec![(start, Vec::new())];
    for at in 0..=own.symbols.len() {
        ways.retain(|&(position, _)| !own.guards.contains(&(at, tokens[position])));
        let Some(&symbol) = own.symbols.get(at) else { break };
        let go_on = |(position, children): (usize, Vec<String>)| {
            let next: Vec<(usize, String)> = match symbol {
                Symbol::Terminal(terminal) if tokens[position] == terminal => {
                    vec![(position + 1, format!("\"{terminal}\""))]
                }
                Symbol::Terminal(_) => Vec::new(),
                Symbol::Rule(rule) => matches.get(&(rule, position)).into_iter().flatten().cloned().collect(),
            };
            next.into_iter().map(move |(end, child)| (end, [&children[..], &[child]].concat()))
        };
        ways = ways.into_iter().flat_map(go_on).collect();
    }
    ways
}
