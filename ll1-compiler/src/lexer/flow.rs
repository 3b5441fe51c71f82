//! Lays a graph of stages out as Rust's structured control flow, since Rust has no `goto`.
//!
//! Within a region, a jump to the region's head is a `continue`. What is left falls into strongly connected parts,
//! each a region of its own: in place where one jump leads to it, and otherwise after a labelled block that the jumps
//! `break`. A part with several entrances is copied for each.

use super::stages::StageId;
use crate::graph::{Components, Graph, reachable};
use crate::index::{IndexVec, id};

id! {
    /// One copy of a region in the emitted code.
    pub(super) struct RegionId;
}

/// How to get to a stage.
#[derive(Clone)]
pub(super) enum Jump {
    /// Its code stands here, as the head of a region with these stages.
    Inline(Vec<StageId>),
    /// It follows a block of this region.
    Break(RegionId),
    /// It is the head of this region.
    Continue(RegionId),
}

/// The layout of one region.
pub(super) struct Region {
    /// Whether a stage jumps back to the head.
    pub(super) loops: bool,
    /// The heads and stages of the regions that follow a labelled block, innermost first.
    pub(super) joins: Vec<(StageId, Vec<StageId>)>,
    /// How to get to each stage from the head and from the joins.
    pub(super) jumps: IndexVec<StageId, Jump>,
}

impl Region {
    /// Lays out those `members` that `head` reaches. `outer` says how to get to the stages outside them.
    pub(super) fn new(
        id: RegionId,
        graph: &Graph<StageId>,
        head: StageId,
        members: &[StageId],
        outer: &IndexVec<StageId, Jump>,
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
            // A stage of a larger part may be copied, so a jump from it counts as several.
            let weight = parts.members[parts.of[member]].len();
            for &next in forward[member].iter().filter(|&&next| !parts.together(member, next)) {
                entrances[next] += weight;
            }
        }
        region.jumps[head] = Jump::Continue(id);
        for part in parts.members.iter().rev() {
            for &stage in part.iter().filter(|&&stage| entrances[stage] > 0) {
                region.jumps[stage] = if entrances[stage] == 1 {
                    Jump::Inline(part.clone())
                } else {
                    region.joins.push((stage, part.clone()));
                    Jump::Break(id)
                };
            }
        }
        region
    }
}
