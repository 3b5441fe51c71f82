//! Turns a rule with `#[precedence]` into a rule for each level, as lalrpop does.
//!
//! Our own levels would take more: they let a prefix operator begin the operand of a tighter one.

use std::collections::BTreeMap;

use super::ast::{Alternative, Item, Noted, Rule, Symbol, attribute_name};
use crate::import::names::Names;
use crate::import::report::Unreadable;

/// Which uses of the rule in an alternative stay on its level. The others go to the next tighter one.
#[derive(Clone, Copy)]
enum Associativity {
    Left,
    Right,
    None,
    All,
}

/// The rules that stand for `rule`, loosest first. The first has its name.
pub fn split(rule: Rule, names: &mut Names) -> Result<Vec<Rule>, Unreadable> {
    let levels = by_level(&rule)?;
    if levels.is_empty() {
        return Ok(vec![rule]);
    }
    let tighter = levels.keys().rev().skip(1).map(|level| names.invent(&format!("{}{level}", rule.name)));
    let tier_names: Vec<String> = [rule.name.clone()].into_iter().chain(tighter).collect();
    let mut tiers = Vec::new();
    for (at, alternatives) in levels.into_values().rev().enumerate() {
        let (own, next) = (&tier_names[at], tier_names.get(at + 1));
        let (name, is_public) = (own.clone(), rule.is_public && at == 0);
        let mut tier = Rule { name, is_public, alternatives: Vec::new(), ..rule.clone() };
        for (mut alternative, associativity) in alternatives {
            retarget(&mut alternative.value, &rule.name, associativity, own, next.unwrap_or(own));
            tier.alternatives.push(alternative);
        }
        if let Some(next) = next {
            let span = tier.alternatives[0].span;
            let arguments = rule.parameters.iter().map(|name| Symbol::Name(name.clone(), Vec::new(), span)).collect();
            let items = vec![Item::unmarked(Symbol::Name(next.clone(), arguments, span))];
            tier.alternatives.push(Noted::new(Alternative::plain(items), span));
        }
        tiers.push(tier);
    }
    Ok(tiers)
}

type Levels = BTreeMap<u32, Vec<(Noted<Alternative>, Associativity)>>;

/// An alternative with no attribute of its own goes with the one before it.
fn by_level(rule: &Rule) -> Result<Levels, Unreadable> {
    let (mut levels, mut level, mut associativity) = (Levels::new(), None, Associativity::All);
    for written in &rule.alternatives {
        let wrong = |expected: &str| Unreadable::Meaning(written.span, format!("expected {expected}"));
        let mut alternative = written.clone();
        let mut take = |name: &str| {
            let found =
                alternative.value.attributes.extract_if(.., |attribute| attribute_name(attribute) == name).last();
            found.map(|attribute| attribute.split('"').nth(1).unwrap_or_default().to_owned())
        };
        if let Some(number) = take("precedence") {
            level = Some(number.parse().map_err(|_| wrong("a level, as in `#[precedence(level=\"1\")]`"))?);
            associativity = Associativity::All;
        }
        associativity = match take("assoc").as_deref() {
            None => associativity,
            Some("left") => Associativity::Left,
            Some("right") => Associativity::Right,
            Some("none") => Associativity::None,
            Some("all") => Associativity::All,
            Some(_) => return Err(wrong("`left`, `right`, `none` or `all` in this `#[assoc]`")),
        };
        if let Some(level) = level {
            levels.entry(level).or_default().push((alternative, associativity));
        }
    }
    if (1..rule.alternatives.len()).contains(&levels.values().map(Vec::len).sum()) {
        let message = "the first alternative needs a `#[precedence]`, as later ones have";
        return Err(Unreadable::Meaning(rule.alternatives[0].span, message.to_owned()));
    }
    Ok(levels)
}

fn retarget(alternative: &mut Alternative, rule: &str, associativity: Associativity, own: &str, tighter: &str) {
    let symbols = alternative.items.iter().flat_map(|item| item.symbol.all());
    let (count, mut seen) = (symbols.filter(|symbol| symbol.name() == Some(rule)).count(), 0);
    for item in &mut alternative.items {
        item.symbol.edit(&mut |symbol| {
            let Symbol::Name(name, ..) = symbol else { return };
            if name == rule {
                seen += 1;
                let stays = match associativity {
                    Associativity::Left => seen == 1,
                    Associativity::Right => seen == count,
                    Associativity::None => false,
                    Associativity::All => true,
                };
                *name = if stays { own } else { tighter }.to_owned();
            }
        });
    }
}
