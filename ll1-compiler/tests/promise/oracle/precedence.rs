//! What levels mean: each whole expression is grouped as the shunting-yard algorithm groups its operators.
//!
//! Where an operator has no level, the later one continues the innermost operand if it is `greedy`. Else there is no
//! answer, so every derivation stands and the grammar is ambiguous.

use std::ops::Range;

use super::{Chart, Node, Oracle};
use crate::model::{Fixity, Item, Kind, Terminal};

/// A piece of an expression. An operator is all of its alternative but the operands at its ends.
#[derive(Clone)]
struct Piece {
    tokens: Range<usize>,
    has_left: bool,
    has_right: bool,
    level: Option<usize>,
}

enum Doubt {
    NoLevel,
    Nonassoc,
}

struct Expression<'a> {
    oracle: &'a Oracle<'a>,
    sentence: &'a [Terminal],
    pieces: Vec<Piece>,
    /// The tokens of each subexpression.
    groups: Vec<Range<usize>>,
    /// The expressions inside pieces. Each is a whole one, unless its alternative could have ended with it: then it is
    /// the right operand of what stands before it.
    inner: Vec<(&'a Node, Option<Piece>)>,
}

/// The rule of expressions, in the grammars that have levels.
pub const EXPRESSION: Option<usize> = Some(1);

/// Nothing if the levels rule this derivation out, and else whether they settle all of its operators.
pub fn judge(oracle: &Oracle, root: &Node, sentence: &[Terminal]) -> Option<bool> {
    let mut settled = !oracle.grammar.levels.is_empty();
    let mut wholes: Vec<_> = leaves(root).into_iter().filter(|_| settled).map(|leaf| (leaf, None)).collect();
    while let Some((whole, operator)) = wholes.pop() {
        if whole.rule != EXPRESSION {
            continue;
        }
        let pieces = operator.iter().cloned().collect();
        let mut expression = Expression { oracle, sentence, pieces, groups: Vec::new(), inner: Vec::new() };
        expression.take_apart(whole);
        expression.groups.extend(operator.map(|Piece { tokens, .. }| tokens.start..whole.tokens.end));
        match expression.shunting_yard() {
            Ok(groups) if groups == expression.groups => {}
            Err(Doubt::NoLevel) => settled = false,
            Ok(_) | Err(Doubt::Nonassoc) => return None,
        }
        wholes.extend(expression.inner);
    }
    Some(settled)
}

/// The terminals and expressions in a node, through any groups and other rules.
fn leaves(node: &Node) -> Vec<&Node> {
    let children = node.matches.iter().flat_map(|found| &found.children);
    children
        .flat_map(|child| if child.rule.is_none() || child.rule == EXPRESSION { vec![child] } else { leaves(child) })
        .collect()
}

impl<'a> Expression<'a> {
    fn take_apart(&mut self, node: &'a Node) {
        let mut leaves = leaves(node);
        let right = leaves.pop_if(|last| last.rule == EXPRESSION);
        let left = (leaves[0].rule == EXPRESSION).then(|| leaves.remove(0));
        left.into_iter().for_each(|left| self.take_apart(left));
        let tokens = leaves[0].tokens.start..leaves[leaves.len() - 1].tokens.end;
        let (has_left, has_right) = (left.is_some(), right.is_some());
        let level = self.level(self.sentence[tokens.start], has_left, has_right);
        for leaf in leaves.into_iter().filter(|leaf| leaf.rule == EXPRESSION) {
            let could_end = Chart::of(self.oracle, 1, &self.sentence[node.tokens.start..leaf.tokens.end]).accepts();
            let level = self.level(self.sentence[tokens.start], has_left, true);
            let operator = Piece { tokens: tokens.start..leaf.tokens.start, has_left, has_right: true, level };
            self.inner.push((leaf, (could_end && (has_left || has_right)).then_some(operator)));
        }
        self.pieces.push(Piece { tokens, has_left, has_right, level });
        right.into_iter().for_each(|right| self.take_apart(right));
        self.groups.push(node.tokens.clone());
    }

    /// `left`, `right` and `nonassoc` also serve a postfix operator, and a prefix one that is not infix too.
    fn level(&self, terminal: Terminal, has_left: bool, has_right: bool) -> Option<usize> {
        let declared = |fixities: &[Fixity]| {
            self.oracle
                .grammar
                .levels
                .iter()
                .position(|(fixity, all)| fixities.contains(fixity) && all.contains(&terminal))
        };
        let infix = declared(&[Fixity::Left, Fixity::Right, Fixity::Nonassoc]);
        match (has_left, has_right) {
            (false, false) => None,
            (true, true) => infix,
            (true, false) => declared(&[Fixity::Postfix]).or(infix),
            (false, true) => declared(&[Fixity::Prefix]).or(infix.filter(|_| !self.is_infix(terminal))),
        }
    }

    /// Whether some sentence has `terminal` as the first of an operator between two expressions.
    fn is_infix(&self, terminal: Terminal) -> bool {
        let is_expression = |item: &&Item| matches!(item.kind, Kind::Call(rule, _) if Some(rule) == EXPRESSION);
        self.oracle.grammar.rules[1..].iter().flat_map(|rule| &rule.alternatives).any(|items| {
            let symbols = items.iter().flat_map(Item::flatten);
            let symbols: Vec<&Item> =
                symbols.filter(|item| matches!(item.kind, Kind::Terminal(_) | Kind::Call(..))).collect();
            let mut operator = symbols.iter().skip(1).filter(|item| !is_expression(item));
            symbols.first().is_some_and(is_expression)
                && symbols.last().is_some_and(is_expression)
                && operator.any(|item| self.holds(item, terminal))
        })
    }

    fn holds(&self, item: &Item, terminal: Terminal) -> bool {
        match item.kind {
            Kind::Call(rule, _) => {
                let mut inner = self.oracle.grammar.rules[rule].alternatives.iter().flatten().flat_map(Item::flatten);
                inner.any(|item| self.holds(item, terminal))
            }
            Kind::Terminal(own) => own == terminal,
            _ => false,
        }
    }

    /// The tokens of each subexpression, in the order that they end.
    fn shunting_yard(&self) -> Result<Vec<Range<usize>>, Doubt> {
        // Each operator waits with the start of its subexpression. `operand` is the last one finished.
        let (mut waiting, mut groups) = (Vec::<(&Piece, usize)>::new(), Vec::new());
        let mut operand = self.pieces[0].tokens.clone();
        for piece in &self.pieces {
            while let Some(&(earlier, start)) = waiting.last().filter(|_| piece.has_left) {
                if !self.binds_first(earlier, piece)? {
                    break;
                }
                waiting.pop();
                operand.start = start;
                groups.push(operand.clone());
            }
            let start = if piece.has_left { operand.start } else { piece.tokens.start };
            if piece.has_right {
                waiting.push((piece, start));
            } else {
                operand = start..piece.tokens.end;
                groups.push(operand.clone());
            }
        }
        groups.extend(waiting.iter().rev().map(|&(_, start)| start..operand.end));
        Ok(groups)
    }

    fn binds_first(&self, earlier: &Piece, later: &Piece) -> Result<bool, Doubt> {
        let Some((ours, theirs)) = earlier.level.zip(later.level) else {
            let is_greedy = self.oracle.grammar.greedy.contains(&self.sentence[later.tokens.start]);
            return if is_greedy { Ok(false) } else { Err(Doubt::NoLevel) };
        };
        match self.oracle.grammar.levels[ours].0 {
            _ if ours != theirs => Ok(ours > theirs),
            Fixity::Nonassoc if earlier.has_left => Err(Doubt::Nonassoc),
            fixity => Ok(fixity != Fixity::Right),
        }
    }
}
