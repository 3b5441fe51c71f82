//! Compares the example's document with that of the `toml` crate.

use toml_crate::Value as Theirs;

use super::document::{Table, Value};
use crate::race::{Outcome, require};

pub fn agrees(text: &str, ours: &Table) -> Outcome {
    let theirs = text.parse().map_err(|error| format!("toml refuses an input: {error}"))?;
    require(same_table(ours, &theirs), "toml differs from ll1")
}

fn same_table(ours: &Table, theirs: &toml_crate::Table) -> bool {
    let mut entries = ours.entries.iter();
    entries.len() == theirs.len()
        && entries.all(|(key, ours)| theirs.get(&**key).is_some_and(|theirs| same(ours, theirs)))
}

fn same(ours: &Value, theirs: &Theirs) -> bool {
    match (ours, theirs) {
        // TOML lets a parser keep or change the line ends in a string.
        (Value::String(ours), Theirs::String(theirs)) => ours == theirs || *ours == theirs.replace("\r\n", "\n"),
        (Value::Integer(ours), Theirs::Integer(theirs)) => ours == theirs,
        (Value::Float(ours), Theirs::Float(theirs)) => ours == theirs || ours.is_nan() && theirs.is_nan(),
        (Value::Boolean(ours), Theirs::Boolean(theirs)) => ours == theirs,
        (Value::Datetime(ours), Theirs::Datetime(theirs)) => {
            theirs.to_string().parse().is_ok_and(|theirs: super::datetime::Datetime| *ours == theirs)
        }
        (Value::Table(ours), Theirs::Table(theirs)) => same_table(ours, theirs),
        (Value::Array(ours), Theirs::Array(theirs)) => {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(ours, theirs)| same(ours, theirs))
        }
        (Value::Tables(ours), Theirs::Array(theirs)) => {
            let tables = theirs.iter().filter_map(Theirs::as_table);
            ours.len() == theirs.len()
                && ours.len() == ours.iter().zip(tables).filter(|(a, b)| same_table(a, b)).count()
        }
        _ => false,
    }
}
