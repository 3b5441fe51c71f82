//! `pest`: its pairs, and a walk over them that builds the tree.

use pest::Parser;
use pest::iterators::{Pair, Pairs};

use super::value::{Json, to_number, unescape};

#[derive(pest_derive::Parser)]
#[grammar = "json/by_pest.pest"]
struct Grammar;

/// The pairs alone.
pub fn pairs(text: &str) -> Option<Pairs<'_, Rule>> {
    Grammar::parse(Rule::document, text).ok()
}

pub(super) fn parse(text: &str) -> Option<Json<'_>> {
    value(pairs(text)?.next()?)
}

fn value(pair: Pair<'_, Rule>) -> Option<Json<'_>> {
    Some(match pair.as_rule() {
        Rule::null => Json::Null,
        Rule::boolean => Json::Bool(pair.as_str() == "true"),
        Rule::number => Json::Number(to_number(pair.as_str()).ok()?),
        Rule::string => Json::String(unescape(pair.as_str()).ok()?),
        Rule::array => Json::Array(pair.into_inner().map(value).collect::<Option<_>>()?),
        _ => {
            let mut parts = pair.into_inner();
            let mut members = Vec::with_capacity(parts.len() / 2);
            while let Some(key) = parts.next() {
                members.push((unescape(key.as_str()).ok()?, value(parts.next()?)?));
            }
            Json::Object(members)
        }
    })
}
