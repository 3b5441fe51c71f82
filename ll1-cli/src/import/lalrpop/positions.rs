//! `@L` and `@R` as the starts and ends of spans.

use super::ast::{Item, Rule, Side, Symbol};
use super::grammar::Grammar;

/// The spans that one alternative binds.
pub struct Spans {
    /// For each item, the name of its own span, which takes `$spanned`.
    pub own: Vec<Option<String>>,
    /// For each item, the name of the span of all up to and including it, which is `$span`.
    pub so_far: Vec<Option<String>>,
}

impl Spans {
    pub fn new(items: &[Item]) -> Spans {
        Spans { own: vec![None; items.len()], so_far: vec![None; items.len()] }
    }

    /// The expression for the position at `items[at]`. `fresh` gives a name like its argument that the action does not use.
    pub fn offset(
        &mut self,
        (items, at, side): (&[Item], usize, Side),
        (grammar, rule): (&Grammar, &Rule),
        fresh: &mut dyn FnMut(&str) -> String,
    ) -> String {
        let reads = |&other: &usize| !matches!(items[other].symbol, Symbol::Position(_));
        let before = (0..at).rfind(reads);
        let after: Vec<usize> = (at..items.len()).filter(reads).collect();
        match (before, side) {
            (None, _) => {
                // A span that is bound anyway will do, once it holds a token.
                let from_solid = after.iter().skip_while(|&&next| grammar.is_nullable(&items[next].symbol, rule));
                let bound = from_solid.copied().find(|&next| self.so_far[next].is_some());
                let last = bound.or(after.last().copied()).unwrap_or(0);
                format!("{}.start", self.so_far[last].get_or_insert_with(|| fresh("span")))
            }
            (Some(before), _) if side == Side::End || after.is_empty() => {
                format!("{}.end", self.so_far[before].get_or_insert_with(|| fresh("span")))
            }
            // The start of the first of the next symbols that is not empty.
            _ => {
                let solid = after.iter().position(|&next| !grammar.is_nullable(&items[next].symbol, rule));
                let candidates = &after[..solid.map_or(after.len(), |solid| solid + 1)];
                let mut name = |&next: &usize| self.own[next].get_or_insert_with(|| fresh("next")).clone();
                let names: Vec<String> = candidates.iter().map(&mut name).collect();
                match &names[..] {
                    [earlier @ .., last] if !earlier.is_empty() => {
                        let earlier = earlier.join(", ");
                        format!("[{earlier}].iter().find(|span| !span.is_empty()).unwrap_or(&{last}).start")
                    }
                    _ => format!("{}.start", names[0]),
                }
            }
        }
    }
}
