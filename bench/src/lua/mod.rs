//! The Lua example, and seeded input for it.

#[path = "../../../examples/lua/ast.rs"]
mod ast;
#[path = "../../../examples/lua/grammar.rs"]
mod grammar;
#[path = "../../../examples/lua/literal.rs"]
mod literal;
pub mod races;

pub use grammar::Lua;
pub use literal::without_shebang;

use crate::inputs::{Files, Generator, NAMES, fill, or_generate, pick};

const CHUNK: &[Generator] = &[("chunk", generate)];

/// The Lua of each file, or a generated chunk if there is none.
pub fn sources(files: &mut Files) -> Vec<&[u8]> {
    or_generate(&mut files.lua, CHUNK).iter().map(|input| without_shebang(&input.text)).collect()
}

/// Statements in which each `@` stands for a name.
const STATEMENTS: &[&str] = &[
    "local @ = @.@ or {}",
    "local @, @ = @:@(@, 'text'), #@ + 1",
    "@[@] = (@ * 2.5 - @) // 0x10",
    "@.@(\"cannot open \" .. @ .. \"\\n\")",
    "-- The caller has checked the bounds.",
    "if @ == nil and not @ then\n    return nil, @\n  elseif @ > 10 then\n    @ = @ - 1\n  end",
    "for @, @ in ipairs(@) do\n    @[#@ + 1] = { @ = @, [1] = true, @ }\n  end",
    "while @ <= @ do @(function(@) return @ end) end",
];

/// A chunk of at least this size.
pub fn generate(bytes: usize) -> String {
    fill(bytes, |rng| {
        let body: Vec<_> = (0..rng.usize(3..12)).map(|_| pick(rng, STATEMENTS)).collect();
        let function = format!("function @.@(@, @)\n  {}\nend\n\n", body.join("\n  "));
        let mut pieces = function.split('@');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |text, piece| text + pick(rng, NAMES) + piece)
    })
}
