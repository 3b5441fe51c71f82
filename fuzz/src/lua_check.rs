//! `check` survives any bytes, gives its errors in order, and starts with the syntax error that `parse` stops at.
#![no_main]

use ll1::ErrorKind;
use ll1_fuzz::{Lua, assert_presentable};

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let errors = Lua::check(source);
    errors.iter().for_each(|error| assert_presentable(error, source));
    assert!(errors.is_sorted_by_key(|error| error.span().start), "{errors:?}");
    match Lua::parse(source) {
        // `check` runs no action, so it cannot see this error.
        Err(error) if matches!(error.kind(), ErrorKind::User(_)) => {}
        outcome => assert_eq!(errors.first(), outcome.err().as_ref()),
    }
});
