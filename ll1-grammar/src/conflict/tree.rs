//! A derivation as a tree of the lowered grammar, and the places in the source that its nodes stand for.

use std::collections::HashMap;

use crate::diagnostic::Site;
use crate::index::{IndexVec, id};
use crate::lean::{Gather, both, sort_by_key};
use crate::lowered::{self, ProductionId, RuleId};
use crate::rewrite::base::Symbol;
use crate::written::TerminalId;

id! {
    /// A node of a tree. It comes after its children.
    pub struct NodeId;
}

pub struct TreeNode {
    pub symbol: lowered::Symbol,
    /// Nothing for a token.
    pub production: Option<ProductionId>,
    pub children: Vec<NodeId>,
    /// Its parent, and its position among the children there.
    pub parent: Option<(NodeId, usize)>,
    /// The positions of its tokens.
    pub start: usize,
    pub end: usize,
}

pub struct Tree<'g> {
    grammar: &'g lowered::Grammar,
    pub nodes: IndexVec<NodeId, TreeNode>,
    pub root: NodeId,
    pub tokens: Vec<TerminalId>,
}

/// Two trees disagree on whether a token belongs to a rule or follows it.
#[derive(Clone, Copy)]
pub struct Handover {
    /// The position of the token.
    pub at: usize,
    /// The tree in which it follows, and the node that it follows there.
    pub ends_in: usize,
    pub ended: NodeId,
}

impl<'g> Tree<'g> {
    /// The tree of a whole sentence, given as its tokens and markers.
    pub fn new(grammar: &'g lowered::Grammar, derivation: &[Symbol]) -> Self {
        let (mut nodes, mut tokens, mut open) = (IndexVec::<NodeId, TreeNode>::default(), Vec::new(), Vec::new());
        for &symbol in derivation {
            let (symbol, production, children) = match symbol {
                Symbol::Terminal(terminal) => (lowered::Symbol::Terminal(terminal), None, Vec::new()),
                Symbol::Reduce(id) => {
                    let production = &grammar.productions[id];
                    let children = open.split_off(open.len() - production.symbols.len());
                    (lowered::Symbol::Rule(production.rule), Some(id), children)
                }
                _ => continue,
            };
            let (id, start) = (nodes.next_id(), children.first().map_or(tokens.len(), |&first| nodes[first].start));
            if let lowered::Symbol::Terminal(terminal) = symbol {
                tokens.push(terminal);
            }
            children.iter().enumerate().for_each(|(at, &child)| nodes[child].parent = Some((id, at)));
            open.push(nodes.push(TreeNode { symbol, production, children, parent: None, start, end: tokens.len() }));
        }
        Tree { grammar, nodes, root: open[0], tokens }
    }

    /// `top` and all the nodes under it, each before its children.
    pub fn below(&self, top: NodeId) -> Vec<NodeId> {
        let (mut pending, mut all) = (vec![top], Vec::new());
        while let Some(node) = pending.pop() {
            all.push(node);
            pending.extend(self.nodes[node].children.iter().rev());
        }
        all
    }

    /// `node`, its parent, and so on.
    pub fn above(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| Some(self.nodes[node].parent?.0))
    }

    pub fn rule(&self, node: NodeId) -> Option<RuleId> {
        Some(self.grammar.productions[self.nodes[node].production?].rule)
    }

    pub fn is_group(&self, node: NodeId) -> bool {
        self.rule(node).is_some_and(|rule| self.grammar.rules[rule].is_group)
    }

    /// The nearest node from `node` up that is a written rule.
    pub fn written(&self, node: NodeId) -> NodeId {
        let is_written = |&node: &NodeId| self.nodes[node].production.is_some() && !self.is_group(node);
        self.above(node).find(is_written).unwrap_or(self.root)
    }

    /// The node of the token at `position`.
    pub fn leaf(&self, position: usize) -> Option<NodeId> {
        self.nodes.ids().find(|&id| self.nodes[id].production.is_none() && self.nodes[id].start == position)
    }

    /// The largest node that begins with the token at `position`.
    pub fn beginning_at(&self, position: usize) -> Option<NodeId> {
        self.above(self.leaf(position)?).take_while(|&node| self.nodes[node].start == position).last()
    }

    /// The production of `node`. Those of a repetition count as one, as they are written as one.
    pub fn alternative(&self, node: NodeId) -> Option<ProductionId> {
        let repetition = self.rule(node).filter(|&rule| repeats(self.grammar, rule));
        repetition.map_or(self.nodes[node].production, |rule| self.grammar.rules[rule].productions.last().copied())
    }

    /// Where the alternative of `node` stands, or the terminal if it is a token.
    ///
    /// Groups that are alike share one rule, whose sites are those of its first use. For a later use, only the site of
    /// the whole group is known.
    pub fn site(&self, node: NodeId) -> Site {
        let productions = &self.grammar.productions;
        let mut site = self.nodes[node].production.map(|production| productions[production].site);
        for child in self.above(node).take_while(|&child| child != self.written(node)) {
            let Some((parent, at)) = self.nodes[child].parent else { break };
            let Some(user) = self.nodes[parent].production else { break };
            if site.is_none() || !self.is_first_use(user, at) {
                site = Some(productions[user].sites[at]);
            }
        }
        site.unwrap_or(self.grammar.rules[self.grammar.entries[0]].site)
    }

    fn is_first_use(&self, user: ProductionId, at: usize) -> bool {
        let (productions, own) = (&self.grammar.productions, &self.grammar.productions[user]);
        let group = own.symbols[at];
        let uses =
            |other: &lowered::Production| lowered::Symbol::Rule(other.rule) != group && other.symbols.contains(&group);
        let Some((id, first)) = productions.entries().find(|(_, other)| uses(other)) else { return true };
        // A repetition has its body twice, with the same sites.
        let is_same_text = id == user || (first.rule == own.rule && repeats(self.grammar, own.rule));
        !uses(own) || (is_same_text && !own.symbols[..at].contains(&group))
    }
}

/// Whether `rule` is that of a `$( … )*` or `$( … )+`.
pub fn repeats(grammar: &lowered::Grammar, rule: RuleId) -> bool {
    let recurs = |&id: &ProductionId| grammar.productions[id].symbols.first() == Some(&lowered::Symbol::Rule(rule));
    grammar.rules[rule].is_group && grammar.rules[rule].productions.iter().any(recurs)
}

/// For each node of two trees, a number that is the same for subtrees that are alike and stand at the same place.
pub fn shapes(trees: &[Tree; 2]) -> [IndexVec<NodeId, usize>; 2] {
    let mut known = HashMap::new();
    both(|side| {
        let (tree, mut shapes) = (&trees[side], IndexVec::default());
        for node in tree.nodes.iter() {
            let (children, new): (Vec<usize>, _) =
                (node.children.iter().map(|&child| shapes[child]).into_vec(), known.len());
            shapes.push(*known.entry((node.production, node.start, children)).or_insert(new));
        }
        shapes
    })
}

/// The smallest pair of nodes that match the same tokens as the same rule, and hold the first difference of two trees.
///
/// If the trees are not of one sentence, the nodes need only begin together.
pub fn difference(trees: &[Tree; 2], is_one_sentence: bool) -> Option<[NodeId; 2]> {
    let ([a, b], shapes) = (trees, shapes(trees));
    let mut pair = [a.root, b.root];
    while a.nodes[pair[0]].production == b.nodes[pair[1]].production {
        let mut children = a.nodes[pair[0]].children.iter().zip(&b.nodes[pair[1]].children);
        let (&ours, &theirs) = children.find(|&(&ours, &theirs)| shapes[0][ours] != shapes[1][theirs])?;
        if is_one_sentence && a.nodes[ours].end != b.nodes[theirs].end {
            break;
        }
        pair = [ours, theirs];
    }
    Some(pair)
}

/// The first token at which a rule ends under one of `tops` and goes on under the other.
///
/// Of the rules that do so, it names the innermost written one that has matched something, if there is one.
pub fn handover(trees: &[Tree; 2], tops: [NodeId; 2]) -> Option<Handover> {
    let mut ours = HashMap::new();
    for id in trees[0].below(tops[0]) {
        ours.entry((trees[0].nodes[id].symbol, trees[0].nodes[id].start)).or_insert(id);
    }
    let differs = |theirs: NodeId| {
        let node = &trees[1].nodes[theirs];
        let ours = ours.remove(&(node.symbol, node.start))?;
        let ends = [trees[0].nodes[ours].end, node.end];
        let ends_in = usize::from(ends[1] < ends[0]);
        let (at, ended) = (ends[ends_in], [ours, theirs][ends_in]);
        let is_token = trees[ends_in].tokens.get(at).is_some_and(|&token| token != TerminalId::EOF);
        (ends[0] != ends[1] && is_token).then_some(Handover { at, ends_in, ended })
    };
    let mut all = trees[1].below(tops[1]).into_iter().filter_map(differs).into_vec();
    all.reverse();
    let is_empty = |handover: &Handover| trees[handover.ends_in].nodes[handover.ended].start == handover.at;
    sort_by_key(&mut all, |it| (it.at, trees[it.ends_in].is_group(it.ended), is_empty(it)));
    // Within a left recursion, the longest matches of a rule can differ though both trees go on in the same way.
    let joint = |tree: &Tree, at| {
        let (parent, position) = tree.nodes[tree.beginning_at(at)?].parent?;
        Some((tree.nodes[parent].production, tree.nodes[parent].start, position))
    };
    all.into_iter().find(|it| is_empty(it) || joint(&trees[0], it.at) != joint(&trees[1], it.at))
}
