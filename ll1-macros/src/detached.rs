//! Tokens apart from rustc.
//!
//! rustc gives no positions to the tokens that a macro lexes. `proc_macro2`'s own tokens have them, but the two kinds
//! cannot be mixed. So tokens cross from one kind to the other as plain data.

use std::collections::BTreeMap;

use ll1_compiler::notation::MAX_NESTING;
use proc_macro2::{Delimiter, Group, Ident, LineColumn, Punct, Spacing, Span, TokenStream, TokenTree};

/// Runs `work` with `proc_macro2` making tokens of its own kind.
pub fn run<T>(work: impl FnOnce() -> T) -> T {
    struct Restore;
    impl Drop for Restore {
        fn drop(&mut self) {
            proc_macro2::fallback::unforce();
        }
    }
    proc_macro2::fallback::force();
    let _restore = Restore;
    work()
}

/// A token of neither kind, with the span that it had.
pub struct Plain(Content, Span);

enum Content {
    Group(Delimiter, Vec<Plain>),
    Ident(String),
    Punct(char, Spacing),
    Literal(String),
}

/// `tokens` as plain data. Their spans, and those of their brackets, are added to `spans`.
pub fn to_plain(tokens: TokenStream, depth: usize, spans: &mut Vec<Span>) -> Vec<Plain> {
    let mut plain = Vec::new();
    // What lies deeper is refused whatever it is.
    for tree in tokens.into_iter().filter(|_| depth <= MAX_NESTING + 1) {
        spans.push(tree.span());
        let content = match &tree {
            TokenTree::Group(group) => {
                spans.extend([group.span_open(), group.span_close()]);
                Content::Group(group.delimiter(), to_plain(group.stream(), depth + 1, spans))
            }
            TokenTree::Ident(name) => Content::Ident(name.to_string()),
            TokenTree::Punct(sign) => Content::Punct(sign.as_char(), sign.spacing()),
            TokenTree::Literal(literal) => Content::Literal(literal.to_string()),
        };
        plain.push(Plain(content, tree.span()));
    }
    plain
}

/// Tokens of the kind in force. `respan` gives each its new span.
pub fn from_plain(plain: &[Plain], respan: &dyn Fn(Span) -> Span) -> TokenStream {
    let mut tokens = TokenStream::new();
    for Plain(content, span) in plain {
        let mut tree: TokenTree = match content {
            Content::Group(delimiter, inner) => Group::new(*delimiter, from_plain(inner, respan)).into(),
            Content::Ident(name) => match name.strip_prefix("r#") {
                Some(raw) => Ident::new_raw(raw, Span::call_site()).into(),
                None => Ident::new(name.trim_start_matches('$'), Span::call_site()).into(),
            },
            Content::Punct(sign, spacing) => Punct::new(*sign, *spacing).into(),
            // rustc has already reported a literal that cannot be read.
            Content::Literal(text) => text.parse().unwrap_or_else(|_| proc_macro2::Literal::string(text)).into(),
        };
        tree.set_span(respan(*span));
        tokens.extend([tree]);
    }
    tokens
}

type Extent = (LineColumn, LineColumn);

/// For each of some spans of rustc's, one of `proc_macro2`'s own at the same line and column.
pub struct Mirror {
    originals: BTreeMap<Extent, Span>,
    /// The span of one character at each place where an original starts or ends.
    dots: BTreeMap<LineColumn, Span>,
}

impl Mirror {
    /// Call it inside [`run`]. Only lexing makes spans, so it lexes a text with a dot at each place.
    pub fn new(spans: &[Span]) -> Mirror {
        let mut originals = BTreeMap::new();
        for &span in spans.iter().filter(|span| span.start() < span.end()) {
            originals.entry((span.start(), span.end())).or_insert(span);
        }
        let mut dots = BTreeMap::new();
        for &(start, end) in originals.keys() {
            dots.extend([(start, Span::call_site()), (last_character(end), Span::call_site())]);
        }
        let (mut text, mut at) = (String::new(), LineColumn { line: 1, column: 0 });
        for place in dots.keys() {
            let column = if place.line == at.line { at.column } else { 0 };
            text +=
                &format!("{}{}.", "\n".repeat(place.line.saturating_sub(at.line)), " ".repeat(place.column - column));
            at = LineColumn { line: place.line, column: place.column + 1 };
        }
        for (span, dot) in dots.values_mut().zip(text.parse::<TokenStream>().unwrap_or_default()) {
            *span = dot.span();
        }
        Mirror { originals, dots }
    }

    pub fn image(&self, original: Span) -> Span {
        let ends = self.dots.get(&original.start()).zip(self.dots.get(&last_character(original.end())));
        let image = ends.filter(|_| original.start() < original.end()).and_then(|(first, last)| first.join(*last));
        image.unwrap_or_else(Span::call_site)
    }

    pub fn original(&self, image: Span) -> Option<Span> {
        self.originals.get(&(image.start(), image.end())).copied()
    }
}

fn last_character(end: LineColumn) -> LineColumn {
    LineColumn { line: end.line, column: end.column.saturating_sub(1) }
}
