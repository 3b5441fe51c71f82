//! What `greedy` means: no rule or group ends in front of a greedy terminal with which it could have gone on.

use super::{Chart, Node, Oracle};
use crate::model::Terminal;

pub fn allows(oracle: &Oracle, root: &Node, sentence: &[Terminal]) -> bool {
    oracle.grammar.greedy.is_empty() || is_greedy(oracle, root, sentence, &[])
}

/// `outer` are the rules that begin with this node. To be the left end of more of the same is to go on.
fn is_greedy(oracle: &Oracle, node: &Node, sentence: &[Terminal], outer: &[usize]) -> bool {
    let Some(rule) = node.rule else { return true };
    let stops_short = |next: &Terminal| {
        oracle.grammar.greedy.contains(next)
            && !outer.iter().any(|&outer| oracle.can_begin_with(rule, outer))
            && Chart::of(oracle, rule, &sentence[node.tokens.clone()]).next().contains(next)
    };
    let outer = [outer, &[rule]].concat();
    let mut children = node.matches.iter().flat_map(|found| &found.children).enumerate();
    !sentence.get(node.tokens.end).is_some_and(stops_short)
        && children.all(|(at, child)| is_greedy(oracle, child, sentence, if at == 0 { &outer } else { &[] }))
}
