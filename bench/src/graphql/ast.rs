//! The syntax tree that every contender builds.

/// A name and its value.
pub type Argument<'a> = (&'a str, Value<'a>);

/// `@name(arguments)`.
pub type Directive<'a> = (&'a str, Vec<Argument<'a>>);

#[derive(Debug, PartialEq)]
pub enum Definition<'a> {
    Operation { mutates: bool, name: Option<&'a str>, variables: Vec<Variable<'a>>, selections: Vec<Selection<'a>> },
    Fragment { name: &'a str, on: &'a str, selections: Vec<Selection<'a>> },
}

#[derive(Debug, PartialEq)]
pub struct Variable<'a> {
    pub name: &'a str,
    pub of: Type<'a>,
    pub default: Option<Value<'a>>,
}

/// The flag says whether it is marked `!`.
#[derive(Debug, PartialEq)]
pub enum Type<'a> {
    Named(&'a str, bool),
    List(Box<Type<'a>>, bool),
}

#[derive(Debug, PartialEq)]
pub enum Selection<'a> {
    Field {
        alias: Option<&'a str>,
        name: &'a str,
        arguments: Vec<Argument<'a>>,
        directives: Vec<Directive<'a>>,
        selections: Vec<Selection<'a>>,
    },
    Spread(&'a str, Vec<Directive<'a>>),
    Inline(&'a str, Vec<Selection<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    /// As written, quotes included.
    Str(&'a str),
    Enum(&'a str),
    Variable(&'a str),
    List(Vec<Value<'a>>),
    Object(Vec<Argument<'a>>),
}
