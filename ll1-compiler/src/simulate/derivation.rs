//! The derivation that the `Reduce` steps build, and the order in which a `#[deferred]` grammar evaluates it.

use crate::lowered::{ActionId, Grammar, PlanStep, ProductionId, Symbol};
use crate::written::TerminalId;

struct Node {
    symbol: Symbol,
    production: Option<ProductionId>,
    children: Vec<usize>,
    /// How many tokens come before it, and before its end.
    start: usize,
    read: usize,
}

/// A node under evaluation.
struct Visit {
    node: usize,
    step: usize,
}

pub struct Derivation<'g> {
    grammar: &'g Grammar,
    nodes: Vec<Node>,
    /// The nodes that have no parent yet.
    roots: Vec<usize>,
    /// The path to the node at hand, once evaluation has begun.
    path: Option<Vec<Visit>>,
}

impl<'g> Derivation<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Derivation { grammar, nodes: Vec::new(), roots: Vec::new(), path: None }
    }

    pub fn shift(&mut self, terminal: TerminalId, read: usize) {
        self.roots.push(self.nodes.len());
        let start = read - usize::from(terminal != TerminalId::EOF);
        self.nodes.push(Node {
            symbol: Symbol::Terminal(terminal),
            production: None,
            children: Vec::new(),
            start,
            read,
        });
    }

    /// Joins the symbols of a production, which lie under `ahead` newer ones.
    pub fn reduce(&mut self, id: ProductionId, ahead: usize) -> Result<(), &'static str> {
        let production = &self.grammar.productions[id];
        let from = self.roots.len().checked_sub(ahead + production.symbols.len()).ok_or("a symbol is missing")?;
        let to = from + production.symbols.len();
        let read_before = |at: usize| self.roots[..at].last().map_or(0, |&node| self.nodes[node].read);
        let (start, read) = (read_before(from), read_before(to));
        let children: Vec<usize> = self.roots.splice(from..to, [self.nodes.len()]).collect();
        if !children.iter().map(|&child| &self.nodes[child].symbol).eq(&production.symbols) {
            return Err("an alternative ends over the wrong symbols");
        }
        self.nodes.push(Node { symbol: Symbol::Rule(production.rule), production: Some(id), children, start, read });
        Ok(())
    }

    /// Whether only the entry rule and `EOF` are left.
    pub fn is_whole(&self) -> bool {
        self.roots.len() == 2
    }

    /// The next action in the order of the plans, with how many tokens stand before it.
    pub fn next_action(&mut self) -> Option<(ActionId, usize)> {
        let path = self.path.get_or_insert_with(|| vec![Visit { node: self.roots[0], step: 0 }]);
        loop {
            let visit = path.last_mut()?;
            let node = &self.nodes[visit.node];
            visit.step += 1;
            match node.production.and_then(|id| self.grammar.productions[id].plan.get(visit.step - 1)) {
                None => _ = path.pop(),
                Some(&PlanStep::Child(at)) => path.push(Visit { node: node.children[at], step: 0 }),
                Some(&PlanStep::Act(action, 0)) => return Some((action, node.start)),
                Some(&PlanStep::Act(action, at)) => return Some((action, self.nodes[node.children[at - 1]].read)),
            }
        }
    }
}
