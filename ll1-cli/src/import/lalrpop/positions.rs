//! `@L` and `@R` as the starts and ends of spans.
//!
//! Beside a symbol that matches nothing, lalrpop's positions depend on what kind of symbol that is. Programs store them,
//! so the result gives the same.

use super::ast::{Item, Rule, Side, Symbol, Terminal, attribute_name};
use super::grammar::Grammar;

/// What lalrpop takes for the extent of a symbol that matches nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WhenEmpty {
    /// It always matches something.
    Never,
    /// `"a"?` or `(A B)*`: positions look past it.
    Absent,
    /// `A?`, `A*` or an `#[inline]` rule: all from the token before it to the token after it.
    Gap,
    /// Any other rule: the start of the next token.
    AtNext,
}

/// The spans that one alternative binds.
pub struct Spans<'a> {
    items: &'a [Item],
    when_empty: Vec<WhenEmpty>,
    /// For each item, the name of its own span, which takes `$spanned`.
    pub own: Vec<Option<String>>,
    /// For each item, the name of the span of all up to and including it, which is `$span`.
    pub so_far: Vec<Option<String>>,
}

/// Gives a name like its argument that the action does not use.
type Fresh<'f> = &'f mut dyn FnMut(&str) -> String;

impl<'a> Spans<'a> {
    pub fn new(items: &'a [Item], grammar: &Grammar, rule: &Rule) -> Self {
        let when_empty = |item: &Item| {
            let is_inline = |rule: &Rule| rule.attributes.iter().any(|one| attribute_name(one) == "inline");
            let mut inner = &item.symbol;
            while let Symbol::Repeated(body, _) = inner {
                inner = body;
            }
            match (&item.symbol, inner) {
                (symbol, _) if !grammar.is_nullable(symbol, rule) => WhenEmpty::Never,
                (_, Symbol::Group(_) | Symbol::Position(_) | Symbol::Terminal(Terminal::Literal(_))) => {
                    WhenEmpty::Absent
                }
                (Symbol::Name(name, ..), _) if !grammar.rule(name).is_some_and(is_inline) => WhenEmpty::AtNext,
                _ => WhenEmpty::Gap,
            }
        };
        let when_empty = items.iter().map(when_empty).collect();
        Spans { items, when_empty, own: vec![None; items.len()], so_far: vec![None; items.len()] }
    }

    /// The expression for the position at `items[at]`.
    pub fn offset(&mut self, at: usize, side: Side, fresh: Fresh) -> String {
        let (before, after) = (self.symbol_before(at), self.symbols_after(at));
        let Some(before) = before else {
            // A span that is bound anyway will do, once it holds a token.
            let mut from_solid = after.iter().copied().skip_while(|&next| self.when_empty[next] != WhenEmpty::Never);
            let last = from_solid.find(|&next| self.so_far[next].is_some()).or(after.last().copied());
            return format!("{}.start", self.span_through(last.unwrap_or(0), fresh));
        };
        if side == Side::Start && !after.is_empty() {
            return self.next_start(&after, WhenEmpty::Gap, fresh);
        }
        let span = self.span_through(before, fresh);
        let nearest = (0..at).rfind(|&other| self.when_empty[other] != WhenEmpty::Absent);
        match nearest.filter(|&nearest| self.when_empty[nearest] != WhenEmpty::Never && !after.is_empty()) {
            None => format!("{span}.end"),
            Some(nearest) => {
                let is_empty = match self.symbol_before(nearest) {
                    Some(earlier) => format!("{}.end == {span}.end", self.span_through(earlier, fresh)),
                    None => format!("{span}.is_empty()"),
                };
                let next = self.next_start(&after, WhenEmpty::Never, fresh);
                format!("if {is_empty} {{ {next} }} else {{ {span}.end }}")
            }
        }
    }

    fn is_symbol(&self, at: usize) -> bool {
        !matches!(self.items[at].symbol, Symbol::Position(_))
    }

    fn symbol_before(&self, at: usize) -> Option<usize> {
        (0..at).rfind(|&other| self.is_symbol(other))
    }

    fn symbols_after(&self, at: usize) -> Vec<usize> {
        (at..self.items.len()).filter(|&other| self.is_symbol(other)).collect()
    }

    fn span_through(&mut self, at: usize, fresh: Fresh) -> String {
        self.so_far[at].get_or_insert_with(|| fresh("span")).clone()
    }

    /// The start of the first of `symbols` that is not empty, looking no further than one of the kind `last`.
    fn next_start(&mut self, symbols: &[usize], last: WhenEmpty, fresh: Fresh) -> String {
        let end = symbols.iter().position(|&next| [WhenEmpty::Never, last].contains(&self.when_empty[next]));
        let candidates = &symbols[..end.map_or(symbols.len(), |end| end + 1)];
        let mut name = |&next: &usize| self.own[next].get_or_insert_with(|| fresh("next")).clone();
        let mut names: Vec<String> = candidates.iter().map(&mut name).collect();
        let last = names.pop().unwrap_or_default();
        if names.is_empty() {
            return format!("{last}.start");
        }
        format!("[{}].iter().find(|span| !span.is_empty()).unwrap_or(&{last}).start", names.join(", "))
    }
}
