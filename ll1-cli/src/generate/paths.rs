//! Replaces the beginnings of paths. It works on tokens, so it reaches into macro calls too.

use proc_macro2::{Group, Spacing, TokenStream, TokenTree};

/// Beginnings of paths, spelt token by token, each with what replaces it.
pub struct Moves(Vec<(Vec<String>, TokenStream)>);

impl Moves {
    pub fn new(moves: &[(TokenStream, &TokenStream)]) -> Moves {
        let spell = |head: &TokenStream| head.clone().into_iter().map(|token| token.to_string()).collect();
        Moves(moves.iter().map(|(from, to)| (spell(from), (*to).clone())).collect())
    }

    pub fn apply(&self, stream: TokenStream) -> TokenStream {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let (mut moved, mut at) = (TokenStream::new(), 0);
        while let Some(token) = tokens.get(at) {
            if let Some((from, to)) = self.0.iter().find(|(from, _)| begins_path(&tokens, at, from)) {
                moved.extend(to.clone());
                at += from.len();
                continue;
            }
            moved.extend([match token {
                TokenTree::Group(group) => {
                    let mut inner = Group::new(group.delimiter(), self.apply(group.stream()));
                    inner.set_span(group.span());
                    inner.into()
                }
                _ => token.clone(),
            }]);
            at += 1;
        }
        moved
    }
}

/// Whether a longer path begins with `head` at position `at`.
fn begins_path(tokens: &[TokenTree], at: usize, head: &[String]) -> bool {
    let (before, rest) = tokens.split_at(at);
    let spells =
        |(token, text): (&TokenTree, &String)| !matches!(token, TokenTree::Group(_)) && token.to_string() == *text;
    if !rest.get(head.len()..).is_some_and(is_separator) || !rest.iter().zip(head).all(spells) {
        return false;
    }
    match before {
        _ if !is_separator(rest) => at < 2 || !is_separator(&before[at - 2..]),
        [.., TokenTree::Punct(sign), TokenTree::Ident(_)] if sign.as_char() == '\'' => true,
        [.., name @ TokenTree::Ident(_)] => syn::parse2::<syn::Path>(name.clone().into()).is_err(),
        _ => true,
    }
}

/// Whether `tokens` start with `::`.
fn is_separator(tokens: &[TokenTree]) -> bool {
    let [TokenTree::Punct(first), TokenTree::Punct(second), ..] = tokens else { return false };
    first.as_char() == ':' && first.spacing() == Spacing::Joint && second.as_char() == ':'
}
