//! `tree` survives any bytes, loses none of them, has the errors of `check`, and is the same from every side.
#![no_main]

use std::iter::successors;

use ll1_fuzz::Lua;

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let tree = Lua::tree(source);
    assert_eq!(tree.tokens().flat_map(|token| token.text()).copied().collect::<Vec<_>>(), source);
    assert_eq!(tree.errors(), Lua::check(source));
    assert!(tree.to_sexp().starts_with("(chunk"));
    for node in tree.root().descendants() {
        let children = || node.children();
        assert!(children().all(|child| child.parent() == Some(node) && node.span().join(child.span()) == node.span()));
        assert!(successors(children().next(), |child| child.next_sibling()).eq(children()));
        assert!(successors(children().next_back(), |child| child.previous_sibling()).eq(children().rev()));
    }
    assert!(tree.tokens().all(|token| tree.token_at(token.span().start) == Some(token)));
    let middle = source.len() / 2;
    let (expected, completions) = (tree.expected_at(middle), Lua::complete(&source[..middle]));
    assert!(completions.is_empty() || expected == completions);
});
