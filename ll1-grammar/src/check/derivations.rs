//! Rules that match nothing or derive themselves, and loops over something that may be empty.

use super::units::{Choice, UnitId, Units};
use crate::diagnostic::Diagnostics;
use crate::graph::{Components, Derivation, Graph, cheapest};
use crate::index::IndexVec;
use crate::lean::{Gather, sort};
use crate::written::{GroupKind, Item, ItemKind, TerminalId};

/// For each unit, the fewest tokens that its alternatives match, if they match anything.
type Lengths = IndexVec<UnitId, Option<u64>>;

pub fn check(units: &Units, diagnostics: &mut Diagnostics) {
    let lengths = lengths(units);
    if lengths.contains(&None) {
        unproductive(units, derivations(units), &lengths, diagnostics);
    }
    empty_loops(units, &lengths, diagnostics);
    cycles(units, &lengths, diagnostics);
}

pub fn lengths(units: &Units) -> Lengths {
    cheapest(units.all.len(), &derivations(units)).map(|best| best.map(|best| best.cost))
}

fn derivations(units: &Units) -> Vec<Derivation<UnitId>> {
    let mut derivations = Vec::new();
    for (id, unit) in units.all.entries() {
        if unit.kind.is_none() && units.grammar.rules[unit.rule].damaged {
            derivations.push(Derivation { node: id, cost: 1, parts: Vec::new() });
        }
        for choice in unit.choices.iter().filter(|choice| !choice.written.is_error()) {
            let cost = choice.parts.iter().filter(|(item, _)| consumes(item)).count() as u64;
            let parts =
                choice.parts.iter().filter_map(|part| part.1).filter(|&part| !units.is_optional(part)).into_vec();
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
fn solid<'c>(units: &Units, choice: &'c Choice, lengths: &Lengths) -> Vec<&'c (&'c Item, Option<UnitId>)> {
    let is_solid = |unit: UnitId| !units.is_optional(unit) && lengths[unit] != Some(0);
    choice.parts.iter().filter(|(item, unit)| consumes(item) || unit.is_some_and(is_solid)).into_vec()
}

/// The rules among some units, in the order written.
fn rules_among(units: &Units, members: &[UnitId]) -> Vec<UnitId> {
    let mut rules = members.iter().copied().filter(|&member| units.all[member].kind.is_none()).into_vec();
    sort(&mut rules);
    rules
}

fn list(units: &Units, rules: &[UnitId], between: &str) -> String {
    let mut names = rules.iter().take(6).map(|&rule| format!("`{}`", units.name(rule))).into_vec();
    names.extend((rules.len() > 6).then(|| format!("{} more", rules.len() - 6)));
    names.join(between)
}

/// Reports the rules that would match nothing even if all the others that they use were mended.
fn unproductive(
    units: &Units,
    mut derivations: Vec<Derivation<UnitId>>,
    lengths: &Lengths,
    diagnostics: &mut Diagnostics,
) {
    let mut needs: Graph<UnitId> = units.all.map(|_| Vec::new());
    for derivation in derivations.iter().filter(|derivation| lengths[derivation.node].is_none()) {
        needs[derivation.node].extend(&derivation.parts);
    }
    let components = Components::new(&needs);
    for Derivation { node: unit, parts, .. } in &mut derivations {
        parts.retain(|&part| components.together(*unit, part));
    }
    let mended = cheapest(units.all.len(), &derivations);
    for members in &components.members {
        let mut rules = rules_among(units, members);
        rules.retain(|&rule| mended[rule].is_none());
        let Some(&first) = rules.first() else { continue };
        let (name, all) = (units.name(first), list(units, &rules, " or "));
        let cause = match rules.len() {
            _ if needs[first].is_empty() => {
                "`$error` only serves recovery: add an alternative that matches input".to_owned()
            }
            1 => format!("each of its alternatives needs another {all}, so it never ends: add one that does not"),
            _ => format!("each alternative of {all} needs one of these rules again: add one that does not"),
        };
        diagnostics.error(units.all[first].site, format!("`{name}` matches nothing\n{cause}"));
    }
}

fn empty_loops(units: &Units, lengths: &Lengths, diagnostics: &mut Diagnostics) {
    for (id, unit) in units.all.entries().filter(|(id, _)| lengths[*id] == Some(0)) {
        let Some(GroupKind::Repeated { at_least_once, separator }) = unit.kind else { continue };
        let Some(choice) = unit.choices.iter().find(|choice| solid(units, choice, lengths).is_empty()) else {
            continue;
        };
        let cause = match choice
            .parts
            .iter()
            .find(|(item, unit)| unit.is_some() || matches!(item.kind, ItemKind::Terminal { .. }))
        {
            Some((_, Some(part))) if units.all[*part].kind.is_none() => format!("`{}` may be empty", units.name(*part)),
            Some((_, Some(_))) => "the group inside it may be empty".to_owned(),
            Some(_) => "`EOF` takes no input".to_owned(),
            None => "an alternative of its body matches no token".to_owned(),
        };
        let effect = match separator {
            Some(_) if at_least_once => continue,
            Some(_) => "empty input could be no item or one empty item\nwrite `+` in place of `*`, or make",
            None => "it could go round for ever without reading anything\nmake",
        };
        let name = units.name(id);
        let message = format!(
            "this loop in `{name}` repeats something that may be empty\n\
             {cause}, so {effect} the body match at least one token"
        );
        diagnostics.error(unit.site, message);
    }
}

fn cycles(units: &Units, lengths: &Lengths, diagnostics: &mut Diagnostics) {
    // The units that an alternative can consist of alone.
    let alone = |choice: &Choice| -> Vec<UnitId> {
        match solid(units, choice, lengths)[..] {
            [] => choice.parts.iter().filter_map(|part| part.1).into_vec(),
            [(_, only)] => only.iter().copied().into_vec(),
            _ => Vec::new(),
        }
    };
    let becomes: Graph<UnitId> = units.all.map(|unit| unit.choices.iter().flat_map(alone).into_vec());
    let components = Components::new(&becomes);
    for members in
        components.members.iter().filter(|members| members.len() > 1 || becomes[members[0]].contains(&members[0]))
    {
        let rules = rules_among(units, members);
        let Some((&first, others)) = rules.split_first().filter(|(first, _)| lengths[**first].is_some()) else {
            continue;
        };
        let leads_back = |choice: &&Choice| alone(choice).iter().any(|&next| components.together(first, next));
        let Some(choice) = units.all[first].choices.iter().find(leads_back) else { continue };
        let name = units.name(first);
        let through =
            if others.is_empty() { String::new() } else { format!(", through {}", list(units, others, ", ")) };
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
