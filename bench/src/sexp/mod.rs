//! S-expressions into a borrowed tree: short tokens, and many short lists.

mod ast;
mod by_hand;
pub mod generate;

pub use ast::Sexp;

/// A parser of S-expressions.
pub type Parse = fn(&str) -> Option<Vec<Sexp<'_>>>;

/// Every parser of S-expressions, `ll1` first.
pub const CONTENDERS: &[(&str, Parse)] = &[("ll1", |text| Sexps::parse(text).ok()), ("logos", by_hand::parse)];

ll1::grammar! {
    /// Parses a file of S-expressions.
    pub struct Sexps;

    skip r"[ \t\r\n]+";
    skip r";[^\r\n]*";
    token int: i64 = r"[0-9]+";
    token symbol = r"[A-Za-z+\-*/<>=!?_][A-Za-z0-9+\-*/<>=!?_]*";
    token string = r#""([^"\\]|\\.)*""#;

    File: Vec<Sexp<'input>> -> $(Sexp)*;

    Sexp: Sexp<'input>
        -> n:int                { Sexp::Int(n) }
         | s:symbol             { Sexp::Symbol(s) }
         | s:string             { Sexp::Str(s) }
         | "#t"                 { Sexp::Bool(true) }
         | "#f"                 { Sexp::Bool(false) }
         | "'" quoted:Sexp      { Sexp::Quote(Box::new(quoted)) }
         | ( items:$(Sexp)* )   { Sexp::List(items) };
}
