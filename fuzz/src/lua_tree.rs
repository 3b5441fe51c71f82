//! `tree` survives any bytes, loses none of them, and has the errors of `check`.
#![no_main]

use ll1_fuzz::Lua;

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let tree = Lua::tree(source);
    assert_eq!(tree.tokens().flat_map(|token| token.text()).copied().collect::<Vec<_>>(), source);
    assert_eq!(tree.errors(), Lua::check(source));
    assert!(tree.to_sexp().starts_with("(chunk"));
});
