//! Pins what the compiler says about each mistake in a grammar.
//!
//! After changing a message, run `TRYBUILD=overwrite cargo test --test ui` and read the difference.

#[test]
fn diagnostics() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
