//! Algorithms on directed graphs given as lists of successors. None recurses.

use crate::index::{Id, IndexVec};
use crate::lean::Gather;
use crate::terminal_set::TerminalSet;

/// For each node, the nodes that it has an edge to.
pub type Graph<I> = IndexVec<I, Vec<I>>;

/// The strongly connected components of a graph.
pub struct Components<I> {
    /// The components, each after all those that it reaches.
    pub members: Vec<Vec<I>>,
    /// Each node's position in `members`.
    pub of: IndexVec<I, usize>,
}

impl<I: Id> Components<I> {
    /// Finds the components by Tarjan's algorithm.
    pub fn new(graph: &Graph<I>) -> Self {
        const NONE: usize = usize::MAX;
        let mut found = Components { members: Vec::new(), of: graph.map(|_| NONE) };
        let (mut low, mut open) = (graph.map(|_| NONE), Vec::new());
        for root in graph.ids() {
            let mut path = if low[root] == NONE { vec![(root, 0, 0)] } else { continue };
            while let Some((node, edge, mut height)) = path.pop() {
                if low[node] == NONE {
                    height = open.len();
                    low[node] = height;
                    open.push(node);
                }
                match graph[node].get(edge) {
                    Some(&next) if low[next] == NONE => path.extend([(node, edge, height), (next, 0, 0)]),
                    Some(&next) => {
                        if found.of[next] == NONE {
                            low[node] = low[node].min(low[next]);
                        }
                        path.push((node, edge + 1, height));
                    }
                    None if low[node] == height => {
                        let members = open.split_off(height);
                        members.iter().for_each(|&member| found.of[member] = found.members.len());
                        found.members.push(members);
                    }
                    None => {}
                }
            }
        }
        found
    }

    /// Whether each of the two nodes reaches the other, or they are one.
    pub fn together(&self, a: I, b: I) -> bool {
        self.of[a] == self.of[b]
    }
}

/// Adds to each node's set those of all the nodes that it reaches.
pub fn close_sets<I: Id>(graph: &Graph<I>, sets: &mut IndexVec<I, TerminalSet>) {
    for members in Components::new(graph).members {
        let mut union = TerminalSet::default();
        for &member in &members {
            union.add(&sets[member]);
            for &next in &graph[member] {
                union.add(&sets[next]);
            }
        }
        members.iter().for_each(|&member| sets[member] = union.clone());
    }
}

/// Which nodes the `roots` reach, themselves included.
pub fn reachable<I: Id>(graph: &Graph<I>, roots: impl IntoIterator<Item = I>) -> IndexVec<I, bool> {
    let mut seen = graph.map(|_| false);
    let mut pending = roots.into_iter().into_vec();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(&graph[node]);
        }
    }
    seen
}

/// One way to derive a node: at a cost of its own, plus that of each part.
pub struct Derivation<I> {
    /// What it derives.
    pub node: I,
    /// Its own cost, such as the number of its terminals.
    pub cost: u64,
    /// The nodes that it needs.
    pub parts: Vec<I>,
}

/// The cheapest way to derive a node.
#[derive(Clone, Copy, Debug)]
pub struct Cheapest {
    /// The total cost.
    pub cost: u64,
    /// The position of the derivation in the list given. Following these always ends.
    pub derivation: usize,
}

/// The cheapest derivation of each of `count` nodes, by Knuth's form of Dijkstra's algorithm.
///
/// With terminals as costs, a rule is nullable if it costs 0, and matches nothing if it has no derivation.
pub fn cheapest<I: Id>(count: usize, derivations: &[Derivation<I>]) -> IndexVec<I, Option<Cheapest>> {
    use std::cmp::Reverse;
    let mut best: IndexVec<I, _> = (0..count).map(|_| None).collect();
    let mut users = best.map(|_| Vec::new());
    let mut ready = std::collections::BinaryHeap::new();
    let mut progress = Vec::new();
    for (at, derivation) in derivations.iter().enumerate() {
        derivation.parts.iter().for_each(|&part| users[part].push(at));
        progress.push((derivation.parts.len(), derivation.cost));
        if derivation.parts.is_empty() {
            ready.push(Reverse((derivation.cost, at)));
        }
    }
    while let Some(Reverse((cost, derivation))) = ready.pop() {
        let node = derivations[derivation].node;
        if best[node].is_none() {
            best[node] = Some(Cheapest { cost, derivation });
            for &user in &users[node] {
                let (missing, total) = &mut progress[user];
                (*missing, *total) = (*missing - 1, total.saturating_add(cost));
                if *missing == 0 {
                    ready.push(Reverse((*total, user)));
                }
            }
        }
    }
    best
}
