//! `#[cfg(…)]` and `#[cfg_attr(…)]`.

use proc_macro2::Delimiter;

use super::attributes::Attribute;
use crate::cursor::{Cursor, Fault, Parsed, fault};
use crate::environment::{Cfg, Environment};
use crate::rust::{flatten, string};
use crate::written::unraw;

const PREDICATE: &str = "a predicate, such as `test`, `feature = \"x\"`, `not(…)`, `all(…)` or `any(…)`";

/// The attributes that are in force, or nothing if a `cfg` among them disables what they stand on.
pub fn configure(
    written: Vec<Attribute>,
    environment: &mut dyn Environment,
    faults: &mut Vec<Fault>,
) -> Option<Vec<Attribute>> {
    let (mut in_force, mut enabled) = (Vec::new(), true);
    for attribute in written {
        if attribute.name != "cfg" && attribute.name != "cfg_attr" {
            in_force.push(attribute);
            continue;
        }
        let arguments = attribute.arguments();
        let outcome = match (&*attribute.name, &Cursor::new(&arguments, attribute.span()).split_list()[..]) {
            ("cfg", &[predicate]) => holds(predicate, environment).map(|holds| enabled &= holds),
            ("cfg_attr", &[predicate, ref inner @ ..]) => holds(predicate, environment).map(|holds| {
                let inner = inner.iter().filter(|_| holds).map(|&inside| Attribute::around(inside));
                match configure(inner.collect(), environment, faults) {
                    Some(inner) => in_force.extend(inner),
                    None => enabled = false,
                }
            }),
            _ => Err(attribute.expected(&format!("in brackets {PREDICATE}"))),
        };
        faults.extend(outcome.err());
    }
    enabled.then_some(in_force)
}

/// Evaluates a predicate. It asks about every option in it, so that the macro learns of them all in one reading.
fn holds(mut predicate: Cursor, environment: &mut dyn Environment) -> Parsed<bool> {
    let name = predicate.name(PREDICATE)?;
    if let Some(group) = predicate.eat_group(Delimiter::Parenthesis) {
        predicate.finish("`,` or `)`")?;
        let (tokens, mut parts) = (flatten(group.stream()), Vec::new());
        for part in Cursor::new(&tokens, group.span_open()).split_list() {
            parts.push(holds(part, environment)?);
        }
        return match (&*name.to_string(), &parts[..]) {
            ("all", _) => Ok(!parts.contains(&false)),
            ("any", _) => Ok(parts.contains(&true)),
            ("not", [only]) => Ok(!only),
            ("not", _) => Err(fault(group.span(), "`not` takes one predicate")),
            _ => Err(fault(name.span(), format!("expected {PREDICATE}"))),
        };
    }
    let value = if predicate.eat("=") {
        Some(string(predicate.rest).ok_or_else(|| predicate.expected("a string"))?)
    } else {
        predicate.finish("`=`, `,` or `)`")?;
        None
    };
    if value.is_none() && (name == "true" || name == "false") {
        return Ok(name == "true");
    }
    Ok(environment.is_set(&Cfg { name: unraw(name), value }, name.span()))
}
