//! A position in a list of tokens, and the faults found there.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};

use crate::diagnostic::Site;
use crate::lean::Gather;

/// How many tokens a type may hold. It bounds the growth of types in generic rules.
pub const MAX_TYPE_TOKENS: usize = 1000;

/// A mistake that stops the reading of one declaration or alternative.
pub struct Fault {
    pub site: Site,
    pub message: String,
}

pub type Parsed<T> = Result<T, Fault>;

pub fn fault(site: impl Into<Site>, message: impl Into<String>) -> Fault {
    Fault { site: site.into(), message: message.into() }
}

/// Whether nothing stands between two tokens. Generated tokens, which have no extent, never touch.
pub fn touch(left: Span, right: Span) -> bool {
    left.end() == right.start() && left.start() != left.end()
}

/// Whether the source shows a gap between two tokens.
pub fn apart(left: Span, right: Span) -> bool {
    let (end, start) = (left.end(), right.start());
    end < start && start.line <= end.line + 1
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    /// The tokens not yet read.
    pub rest: &'a [TokenTree],
    /// The token before them.
    pub previous: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(rest: &'a [TokenTree], previous: Span) -> Self {
        Cursor { rest, previous }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// Moves over `count` tokens, or all that are left, and returns them.
    pub fn take(&mut self, count: usize) -> Cursor<'a> {
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        let taken = Cursor::new(taken, self.previous);
        *self = Cursor::new(rest, taken.rest.last().map_or(self.previous, TokenTree::span));
        taken
    }

    /// The position `count` tokens on.
    pub fn after(mut self, count: usize) -> Cursor<'a> {
        self.take(count);
        self
    }

    /// The tokens read since `start`.
    pub fn since(&self, mut start: Cursor<'a>) -> Cursor<'a> {
        start.take(start.rest.len() - self.rest.len())
    }

    /// The next token or, at the end, the last.
    pub fn here(&self) -> Span {
        self.rest.first().map_or(self.previous, TokenTree::span)
    }

    /// All the tokens left.
    pub fn site(&self) -> Site {
        Site { first: self.here(), last: self.rest.last().map_or(self.previous, TokenTree::span) }
    }

    pub fn stream(&self) -> TokenStream {
        self.rest.iter().cloned().collect()
    }

    /// Visits all the tokens left, at any depth.
    pub fn visit(&self, visit: &mut dyn FnMut(&TokenTree)) {
        for tree in self.rest {
            visit(tree);
            if let TokenTree::Group(group) = tree {
                Cursor::new(&group.stream().into_iter().into_vec(), self.previous).visit(visit);
            }
        }
    }

    pub fn starts_line(&self) -> bool {
        self.previous.end().line < self.here().start().line
    }

    pub fn punct(&self, at: usize) -> Option<char> {
        match self.rest.get(at) {
            Some(TokenTree::Punct(punct)) => Some(punct.as_char()),
            _ => None,
        }
    }

    fn is_joint(&self, at: usize) -> bool {
        matches!(self.rest.get(at), Some(TokenTree::Punct(punct)) if punct.spacing() == Spacing::Joint)
    }

    /// The punctuation that comes next with no space in it, up to any of `stops` after its first character.
    pub fn run(&self, stops: &str) -> String {
        let mut run = String::new();
        while let Some(next) = self.punct(run.len()) {
            if !run.is_empty() && (!self.is_joint(run.len() - 1) || next == '\'' || stops.contains(next)) {
                break;
            }
            run.push(next);
        }
        run
    }

    /// Whether this punctuation comes next.
    pub fn sees(&self, text: &str) -> bool {
        let (wanted, mut at) = (text.as_bytes(), 0);
        while at < wanted.len() && self.punct(at) == Some(wanted[at] as char) && (at == 0 || self.is_joint(at - 1)) {
            at += 1;
        }
        at == wanted.len()
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.sees(text) && !self.take(text.len()).is_empty()
    }

    /// Moves over a `:` that does not begin `::`.
    pub fn eat_colon(&mut self) -> bool {
        (!self.sees("::") || self.sees(":::")) && self.eat(":")
    }

    pub fn sees_arrow(&self) -> bool {
        self.sees("->") || self.sees("::=")
    }

    pub fn ident(&self) -> Option<&'a Ident> {
        match self.rest.first() {
            Some(TokenTree::Ident(ident)) => Some(ident),
            _ => None,
        }
    }

    pub fn eat_ident(&mut self) -> Option<&'a Ident> {
        let ident = self.ident()?;
        self.take(1);
        Some(ident)
    }

    /// Moves over a keyword.
    pub fn eat_word(&mut self, word: &str) -> Option<Span> {
        self.ident().filter(|ident| *ident == word)?;
        Some(self.take(1).here())
    }

    pub fn group(&self, delimiter: Delimiter) -> Option<&'a Group> {
        match self.rest.first() {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<&'a Group> {
        let group = self.group(delimiter)?;
        self.take(1);
        Some(group)
    }

    /// Moves over one token or arrow, and returns how many `<` are open after it, given how many were before.
    pub fn step(&mut self, open: usize) -> usize {
        if self.eat("->") {
            return open;
        }
        match self.take(1).punct(0) {
            Some('<') => open + 1,
            Some('>') => open.saturating_sub(1),
            _ => open,
        }
    }

    /// Moves over `< … >`, and returns what is inside.
    pub fn eat_angled(&mut self) -> Option<Cursor<'a>> {
        let (mut ahead, mut open) = (*self, 0);
        while !ahead.is_empty() && !ahead.sees(";") && (open > 0 || ahead.sees("<")) {
            open = ahead.step(open);
            if open == 0 {
                let mut inside = ahead.since(*self).after(1);
                *self = ahead;
                return Some(inside.take(inside.rest.len() - 1));
            }
            if self.rest.len() - ahead.rest.len() > MAX_TYPE_TOKENS {
                break;
            }
        }
        None
    }

    /// Moves up to the first `stop` outside angle brackets, or to the end, and returns what it passed.
    pub fn until(&mut self, stop: &str) -> Cursor<'a> {
        let (start, mut open) = (*self, 0);
        while !self.is_empty() {
            if self.eat("::") {
                continue;
            }
            if open == 0 && self.sees(stop) {
                break;
            }
            open = self.step(open);
        }
        self.since(start)
    }

    /// Splits a list at the commas outside angle brackets.
    pub fn split_list(mut self) -> Vec<Cursor<'a>> {
        let mut parts = Vec::new();
        while !self.is_empty() {
            parts.push(self.until(","));
            self.eat(",");
        }
        parts
    }

    /// Moves over a name, which `what` describes.
    pub fn name(&mut self, what: &str) -> Parsed<&'a Ident> {
        self.eat_ident().ok_or_else(|| self.expected(what))
    }

    /// A fault at the next token.
    pub fn expected(&self, what: &str) -> Fault {
        fault(self.here(), format!("expected {what}"))
    }

    /// Fails if any token is left.
    pub fn finish(&self, what: &str) -> Parsed<()> {
        if self.is_empty() { Ok(()) } else { Err(self.expected(what)) }
    }

    /// The tokens left, spaced as in the source and shortened for a message.
    pub fn spell(&self) -> String {
        let mut text = String::new();
        for (at, tree) in self.rest.iter().enumerate() {
            if at > 0 && !self.is_joint(at - 1) && !touch(self.rest[at - 1].span(), tree.span()) {
                text.push(' ');
            }
            match tree {
                _ if text.len() > 60 => return text + "…",
                TokenTree::Group(group) => {
                    let inner = || Cursor::new(&group.stream().into_iter().into_vec(), group.span()).spell();
                    text += &match group.delimiter() {
                        Delimiter::Brace => "{ … }".to_owned(),
                        Delimiter::Bracket => format!("[{}]", inner()),
                        Delimiter::Parenthesis => format!("({})", inner()),
                        Delimiter::None => inner(),
                    };
                }
                _ => text += &tree.to_string(),
            }
        }
        text
    }
}
