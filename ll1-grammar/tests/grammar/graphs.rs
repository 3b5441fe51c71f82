//! The algorithms on graphs and sets agree with their definitions.

use std::collections::BTreeSet;

use ll1_grammar::graph::{Components, Graph, close_sets, reachable};
use ll1_grammar::index::{Id, IndexVec};
use ll1_grammar::terminal_set::TerminalSet;
use ll1_grammar::written::{RuleId, TerminalId};

const SIZE: usize = 3;

#[test]
fn on_every_graph_of_three_nodes() {
    for edges in 0..1_u32 << (SIZE * SIZE) {
        let has_edge = |from: usize, to: usize| edges >> (from * SIZE + to) & 1 == 1;
        let leads = |from, to| {
            from == to || has_edge(from, to) || (0..SIZE).any(|via| has_edge(from, via) && has_edge(via, to))
        };
        let graph: Graph<RuleId> =
            (0..SIZE).map(|from| (0..SIZE).filter(|&to| has_edge(from, to)).map(RuleId::new).collect()).collect();
        let mut sets: IndexVec<RuleId, TerminalSet> =
            (0..SIZE).map(|at| TerminalSet::from_iter([TerminalId::new(at)])).collect();
        close_sets(&graph, &mut sets);
        let components = Components::new(&graph);
        for (from, to) in graph.ids().flat_map(|from| graph.ids().map(move |to| (from, to))) {
            let (there, back) = (leads(from.index(), to.index()), leads(to.index(), from.index()));
            assert_eq!(reachable(&graph, [from])[to], there, "{graph:?}");
            assert_eq!(sets[from].contains(TerminalId::new(to.index())), there, "{graph:?}");
            assert_eq!(components.together(from, to), there && back, "{graph:?}");
        }
    }
}

#[test]
fn sets_of_terminals_span_several_words() {
    let subset = |bits: u32| -> BTreeSet<_> {
        [0, 63, 64, 200]
            .into_iter()
            .enumerate()
            .filter(|(at, _)| bits >> at & 1 == 1)
            .map(|(_, id)| TerminalId::new(id))
            .collect()
    };
    for (a, b) in (0..16).flat_map(|a| (0..16).map(move |b| (subset(a), subset(b)))) {
        let [mut ours, theirs] = [&a, &b].map(|set| TerminalSet::from_iter(set.iter().copied()));
        assert_eq!(ours.and(&theirs), a.intersection(&b).copied().collect());
        assert_eq!(ours.without(&theirs), a.difference(&b).copied().collect());
        assert_eq!((ours.meets(&theirs), ours.add(&theirs)), (!a.is_disjoint(&b), !b.is_subset(&a)));
        assert!(ours.iter().eq(a.union(&b).copied()));
    }
}
