//! `parse` and `recover` survive any bytes, and agree.
#![no_main]

use ll1_fuzz::{Lua, assert_presentable};

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let (recovered, errors) = Lua::recover(source);
    errors.iter().for_each(|error| assert_presentable(error, source));
    match Lua::parse(source) {
        Ok(chunk) => assert_eq!((recovered, errors), (Some(chunk), Vec::new())),
        Err(error) => {
            assert_presentable(&error, source);
            assert!(!errors.is_empty(), "only `parse` finds {error}");
        }
    }
});
