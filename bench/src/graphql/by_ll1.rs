//! `ll1`.

use super::ast::{Argument, Definition, Directive, Selection, Type, Value, Variable};

ll1::grammar! {
    /// Parses the query language.
    pub struct Queries;

    skip r"[ \t\r\n,]+";
    skip r"#[^\r\n]*";
    token name = r"[A-Za-z_][A-Za-z0-9_]*";
    token int: i64 = r"-?[0-9]+";
    token float: f64 = r"-?[0-9]+\.[0-9]+";
    token string = r#""([^"\\\n]|\\.)*""#;

    Document: Vec<Definition<'input>> -> $(Definition)+;

    Definition: Definition<'input>
        -> mutates:Mutates name:$(name)? variables:Bracketed<Variable> selections:Selections
           { Definition::Operation { mutates, name, variables, selections } }
         | selections:Selections
           { Definition::Operation { mutates: false, name: None, variables: Vec::new(), selections } }
         | "fragment" name:name "on" on:name selections:Selections
           { Definition::Fragment { name, on, selections } };

    Mutates: bool -> "query" { false } | "mutation" { true };

    Variable: Variable<'input> -> "$" name:name ":" of:Type default:$(= Value)? { Variable { name, of, default } };

    Type: Type<'input>
        -> name:name required:$(!)?         { Type::Named(name, required.is_some()) }
         | [ item:Type ] required:$(!)?     { Type::List(Box::new(item), required.is_some()) };

    Selections: Vec<Selection<'input>> -> "{" $(Selection)+ "}";

    Selection: Selection<'input>
        -> alias:$(name ":")? name:name arguments:Bracketed<Argument> directives:$(Directive)* inner:$(Selections)?
           { Selection::Field { alias, name, arguments, directives, selections: inner.unwrap_or_default() } }
         | "..." name:name directives:$(Directive)*         { Selection::Spread(name, directives) }
         | "..." "on" on:name selections:Selections         { Selection::Inline(on, selections) };

    Directive: Directive<'input> -> "@" name:name arguments:Bracketed<Argument> { (name, arguments) };

    Argument: Argument<'input> -> name:name ":" value:Value { (name, value) };

    Value: Value<'input>
        -> "null"                           { Value::Null }
         | "true"                           { Value::Bool(true) }
         | "false"                          { Value::Bool(false) }
         | n:int                            { Value::Int(n) }
         | x:float                          { Value::Float(x) }
         | s:string                         { Value::Str(s) }
         | name:name                        { Value::Enum(name) }
         | "$" name:name                    { Value::Variable(name) }
         | [ items:$(Value)* ]              { Value::List(items) }
         | "{" fields:$(Argument)* "}"      { Value::Object(fields) };

    Bracketed<X>: Vec<X> -> ( $(X)+ ) | { Vec::new() };
}
