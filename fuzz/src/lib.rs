//! The Lua example, for the targets that fuzz it.

#[path = "../../examples/lua/ast.rs"]
mod ast;
#[path = "../../examples/lua/grammar.rs"]
mod grammar;
#[path = "../../examples/lua/literal.rs"]
#[expect(dead_code, reason = "the targets take a first line with `#` as it is")]
mod literal;

pub use grammar::Lua;

/// Fails unless an error lies within the source and renders with no control character from it.
pub fn assert_presentable(error: &ll1::Error, source: &[u8]) {
    let span = error.span();
    assert!(span.start <= span.end && span.end <= source.len(), "{span:?}");
    let shown = format!("{error}\n{}", error.render(source, "input"));
    assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
}
