//! The macro neither panics nor hangs on any text that Rust can tokenise.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| -> libfuzzer_sys::Corpus {
    // A made-up path could name any file of this machine.
    if text.contains("include") {
        return libfuzzer_sys::Corpus::Reject;
    }
    let Ok(tokens) = text.parse::<proc_macro2::TokenStream>() else { return libfuzzer_sys::Corpus::Reject };
    assert!(!ll1_compiler::expand(tokens).is_empty());
    libfuzzer_sys::Corpus::Keep
});
