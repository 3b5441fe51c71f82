//! What `greedy` means: no rule, group or repeat ends in front of a greedy terminal with which it could have gone on.

use std::ops::Range;

use super::precedence::EXPRESSION;
use super::{Chart, Node, Oracle};
use crate::model::Terminal;

struct Judge<'a> {
    oracle: &'a Oracle<'a>,
    sentence: &'a [Terminal],
    /// Whether levels have grouped all the operators, which leaves `greedy` no say within an expression.
    settled: bool,
    lenient: bool,
}

/// A node with a greedy terminal inside may only have been able to go on by a reading that this terminal ruled out.
/// A `lenient` judge gives it the benefit of that doubt.
pub fn allows(oracle: &Oracle, root: &Node, sentence: &[Terminal], settled: bool, lenient: bool) -> bool {
    oracle.grammar.greedy.is_empty() || Judge { oracle, sentence, settled, lenient }.is_greedy(root, &[], None)
}

impl Judge<'_> {
    /// `outer` are the rules that begin with this node, and `operator` is the token that ends the left operand it is in.
    fn is_greedy(&self, node: &Node, outer: &[usize], mut operator: Option<usize>) -> bool {
        let (Some(rule), oracle) = (node.rule, self.oracle) else { return true };
        // To be the left end of more of the same is to go on.
        let recurs = outer.iter().any(|&outer| oracle.can_begin_with(rule, outer));
        let is_operand = self.settled && node.rule == EXPRESSION;
        if recurs && is_operand {
            operator = Some(node.tokens.end);
        }
        let is_excused = recurs || operator == Some(node.tokens.end);
        let stops_short = || {
            self.stops_short(rule, &node.tokens)
                || node.matches.iter().any(|found| found.rule != rule && self.stops_short(found.rule, &found.tokens))
        };
        let outer = [outer, &[rule]].concat();
        let mut children = node.matches.iter().flat_map(|found| &found.children).enumerate();
        (is_excused || !stops_short())
            && children.all(|(at, child)| self.is_greedy(child, if at == 0 { &outer } else { &[] }, operator))
    }

    fn stops_short(&self, rule: usize, tokens: &Range<usize>) -> bool {
        let (greedy, inside) = (&self.oracle.grammar.greedy, &self.sentence[tokens.clone()]);
        let is_doubtful = self.lenient && inside.iter().any(|inner| greedy.contains(inner));
        let next = self.sentence.get(tokens.end).filter(|next| greedy.contains(next) && !is_doubtful);
        next.is_some_and(|next| Chart::of(self.oracle, rule, inside).next().contains(next))
    }
}
