//! Rules that match nothing or derive themselves, and loops over something that may be empty.

use super::nodes::{Choice, NodeId, Nodes};
use crate::diagnostic::Diagnostics;
use crate::graph::{Components, Derivation, Graph, cheapest};
use crate::index::IndexVec;
use crate::lean::{Gather, sort};
use crate::written::{GroupKind, Item, ItemKind, TerminalId};

/// For each node, the fewest tokens that its alternatives match, if they match anything.
type Lengths = IndexVec<NodeId, Option<u64>>;

pub fn check(nodes: &Nodes, diagnostics: &mut Diagnostics) {
    let lengths = lengths(nodes);
    if lengths.contains(&None) {
        unproductive(nodes, derivations(nodes), &lengths, diagnostics);
    }
    empty_loops(nodes, &lengths, diagnostics);
    cycles(nodes, &lengths, diagnostics);
}

pub fn lengths(nodes: &Nodes) -> Lengths {
    cheapest(nodes.all.len(), &derivations(nodes)).map(|best| best.map(|best| best.cost))
}

fn derivations(nodes: &Nodes) -> Vec<Derivation<NodeId>> {
    let mut derivations = Vec::new();
    for (id, node) in nodes.all.entries() {
        if node.kind.is_none() && nodes.grammar.rules[node.rule].damaged {
            derivations.push(Derivation { node: id, cost: 1, parts: Vec::new() });
        }
        for choice in node.choices.iter().filter(|choice| !choice.written.is_error()) {
            let cost = choice.parts.iter().filter(|(item, _)| consumes(item)).count() as u64;
            let parts =
                choice.parts.iter().filter_map(|part| part.1).filter(|&part| !nodes.is_optional(part)).into_vec();
            derivations.push(Derivation { node: id, cost, parts });
        }
    }
    derivations
}

/// Whether an item is a token. `EOF` is none: it can be matched again and again.
fn consumes(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Terminal { id, .. } if id != TerminalId::EOF)
}

/// The parts of an alternative that cannot be empty.
fn solid<'c>(nodes: &Nodes, choice: &'c Choice, lengths: &Lengths) -> Vec<&'c (&'c Item, Option<NodeId>)> {
    let is_solid = |node: NodeId| !nodes.is_optional(node) && lengths[node] != Some(0);
    choice.parts.iter().filter(|(item, node)| consumes(item) || node.is_some_and(is_solid)).into_vec()
}

/// The rules among some nodes, in the order written.
fn rules_among(nodes: &Nodes, members: &[NodeId]) -> Vec<NodeId> {
    let mut rules = members.iter().copied().filter(|&member| nodes.all[member].kind.is_none()).into_vec();
    sort(&mut rules);
    rules
}

fn list(nodes: &Nodes, rules: &[NodeId], between: &str) -> String {
    let mut names = rules.iter().take(6).map(|&rule| format!("`{}`", nodes.name(rule))).into_vec();
    names.extend((rules.len() > 6).then(|| format!("{} more", rules.len() - 6)));
    names.join(between)
}

/// Reports the rules that would match nothing even if all the others that they use were mended.
fn unproductive(
    nodes: &Nodes,
    mut derivations: Vec<Derivation<NodeId>>,
    lengths: &Lengths,
    diagnostics: &mut Diagnostics,
) {
    let mut needs: Graph<NodeId> = nodes.all.map(|_| Vec::new());
    for derivation in derivations.iter().filter(|derivation| lengths[derivation.node].is_none()) {
        needs[derivation.node].extend(&derivation.parts);
    }
    let components = Components::new(&needs);
    for Derivation { node, parts, .. } in &mut derivations {
        parts.retain(|&part| components.together(*node, part));
    }
    let mended = cheapest(nodes.all.len(), &derivations);
    for members in &components.members {
        let mut rules = rules_among(nodes, members);
        rules.retain(|&rule| mended[rule].is_none());
        let Some(&first) = rules.first() else { continue };
        let (name, all) = (nodes.name(first), list(nodes, &rules, " or "));
        let cause = match rules.len() {
            _ if needs[first].is_empty() => {
                "`$error` only serves recovery: add an alternative that matches input".to_owned()
            }
            1 => format!("each of its alternatives needs another {all}, so it never ends: add one that does not"),
            _ => format!("each alternative of {all} needs one of these rules again: add one that does not"),
        };
        diagnostics.error(nodes.all[first].site, format!("`{name}` matches nothing\n{cause}"));
    }
}

fn empty_loops(nodes: &Nodes, lengths: &Lengths, diagnostics: &mut Diagnostics) {
    for (id, node) in nodes.all.entries().filter(|(id, _)| lengths[*id] == Some(0)) {
        let Some(GroupKind::Repeated { at_least_once, separator }) = node.kind else { continue };
        let Some(choice) = node.choices.iter().find(|choice| solid(nodes, choice, lengths).is_empty()) else {
            continue;
        };
        let cause = match choice
            .parts
            .iter()
            .find(|(item, node)| node.is_some() || matches!(item.kind, ItemKind::Terminal { .. }))
        {
            Some((_, Some(part))) if nodes.all[*part].kind.is_none() => format!("`{}` may be empty", nodes.name(*part)),
            Some((_, Some(_))) => "the group inside it may be empty".to_owned(),
            Some(_) => "`EOF` takes no input".to_owned(),
            None => "an alternative of its body matches no token".to_owned(),
        };
        let effect = match separator {
            Some(_) if at_least_once => continue,
            Some(_) => "empty input could be no item or one empty item\nwrite `+` in place of `*`, or make",
            None => "it could go round for ever without reading anything\nmake",
        };
        let name = nodes.name(id);
        let message = format!(
            "this loop in `{name}` repeats something that may be empty\n\
             {cause}, so {effect} the body match at least one token"
        );
        diagnostics.error(node.site, message);
    }
}

fn cycles(nodes: &Nodes, lengths: &Lengths, diagnostics: &mut Diagnostics) {
    // The nodes that an alternative can consist of alone.
    let alone = |choice: &Choice| -> Vec<NodeId> {
        match solid(nodes, choice, lengths)[..] {
            [] => choice.parts.iter().filter_map(|part| part.1).into_vec(),
            [(_, only)] => only.iter().copied().into_vec(),
            _ => Vec::new(),
        }
    };
    let becomes: Graph<NodeId> = nodes.all.map(|node| node.choices.iter().flat_map(alone).into_vec());
    let components = Components::new(&becomes);
    for members in
        components.members.iter().filter(|members| members.len() > 1 || becomes[members[0]].contains(&members[0]))
    {
        let rules = rules_among(nodes, members);
        let Some((&first, others)) = rules.split_first().filter(|(first, _)| lengths[**first].is_some()) else {
            continue;
        };
        let leads_back = |choice: &&Choice| alone(choice).iter().any(|&next| components.together(first, next));
        let Some(choice) = nodes.all[first].choices.iter().find(leads_back) else { continue };
        let name = nodes.name(first);
        let through =
            if others.is_empty() { String::new() } else { format!(", through {}", list(nodes, others, ", ")) };
        let empty = if choice.parts.iter().filter(|part| part.1.is_some()).count() > 1 {
            ", as the rest may be empty"
        } else {
            ""
        };
        let message = format!(
            "`{name}` derives itself{through}\n\
             this alternative can be just `{name}` again{empty}, so one input has endlessly many parses\n\
             remove it, or make it match a token of its own"
        );
        diagnostics.error(choice.written.site, message);
    }
}
