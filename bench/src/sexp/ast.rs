//! The tree that every contender builds.

#[derive(Debug, PartialEq)]
pub enum Sexp<'a> {
    Int(i64),
    Bool(bool),
    Symbol(&'a str),
    /// As written, quotes included.
    Str(&'a str),
    Quote(Box<Sexp<'a>>),
    List(Vec<Sexp<'a>>),
}
