//! Lays a graph of steps out as Rust's structured control flow, since Rust has no `goto`.
//!
//! Within a region, a jump to the region's head is a `continue`. What is left falls into strongly connected parts,
//! each a region of its own: in place where one jump leads to it, and otherwise after a labelled block that the jumps
//! `break`. A part with several entrances is copied for each.

use super::hot::StepId;
use crate::graph::{Components, Graph, reachable};
use crate::index::IndexVec;

/// How to get to a step.
#[derive(Clone)]
pub(super) enum Jump {
    /// Its code stands here, as the head of a region with these steps.
    Inline(Vec<StepId>),
    Break,
    Continue,
}

/// The layout of one region.
pub(super) struct Region {
    /// Whether a step jumps back to the head.
    pub(super) loops: bool,
    /// The heads and steps of the regions that follow a labelled block, innermost first.
    pub(super) joins: Vec<(StepId, Vec<StepId>)>,
    /// How to get to each step from the head and from the joins.
    pub(super) jumps: IndexVec<StepId, Jump>,
}

impl Region {
    /// Lays out those `members` that `head` reaches. `outer` says how to get to the steps outside them.
    pub(super) fn new(
        graph: &Graph<StepId>,
        head: StepId,
        members: &[StepId],
        outer: &IndexVec<StepId, Jump>,
    ) -> Region {
        let mut inside = graph.map(|_| false);
        members.iter().for_each(|&member| inside[member] = member != head);
        let mut forward = graph.map(|_| Vec::new());
        for &member in members {
            forward[member].extend(graph[member].iter().filter(|&&next| inside[next]));
        }
        let (reached, parts) = (reachable(&forward, [head]), Components::new(&forward));
        let mut region = Region { loops: false, joins: Vec::new(), jumps: outer.clone() };
        let mut entrances = graph.map(|_| 0);
        for &member in members.iter().filter(|&&member| reached[member]) {
            region.loops |= graph[member].contains(&head);
            // A step of a larger part may be copied, so a jump from it counts as several.
            let weight = parts.members[parts.of[member]].len();
            for &next in forward[member].iter().filter(|&&next| !parts.together(member, next)) {
                entrances[next] += weight;
            }
        }
        region.jumps[head] = Jump::Continue;
        for part in parts.members.iter().rev() {
            for &step in part.iter().filter(|&&step| entrances[step] > 0) {
                region.jumps[step] = if entrances[step] == 1 {
                    Jump::Inline(part.clone())
                } else {
                    region.joins.push((step, part.clone()));
                    Jump::Break
                };
            }
        }
        region
    }
}
