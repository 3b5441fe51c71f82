//! A subset of SQL's `SELECT`: joins, subqueries, grouping and the common expressions.

use super::ast::{Arguments, Column, Direction, Expr, Join, Op, Select, Table, Test, Text};

ll1::grammar! {
    /// Parses queries separated by `;`. `recover` gives `None` for each that is damaged.
    #[ignore_case]
    #[max_height(1000)]
    pub struct Sql;

    skip r"\s+";
    skip r"--[^\r\n]*";
    skip r"(?s)/\*.*?\*/";

    #[label("a name")]
    token name: Text<'input> = r#"[\p{XID_Start}_]\p{XID_Continue}*|"([^"]|"")+""# => |text| { unquote(text) };
    #[label("a string")]
    token string: Text<'input> = r"'([^']|'')*'" => |text| { unquote(text) };
    // It matches more than is valid, so that `1abc` is one malformed number and not `1 AS abc`.
    #[label("a number")]
    token number: &'input str = r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?\p{XID_Continue}*"
        => |text| { text.parse::<f64>().map(|_| text).map_err(|_| "malformed number")? };

    // Keywords beyond this subset, which would otherwise pass as aliases.
    reserved "ALL" "EXCEPT" "FETCH" "FOR" "INTERSECT" "INTO" "NATURAL" "OFFSET" "UNION" "USING" "WINDOW" "WITH";

    left "OR";
    left "AND";
    prefix "NOT";
    left "||";
    left "+" "-";
    left "*" "/";
    prefix "-";

    #[label("a query")]
    Script: Vec<Option<Select<'input>>> -> $(Statement)";"+ $(";")? | { Vec::new() };

    #[label("a query")]
    Statement: Option<Select<'input>> -> query:Select { Some(query) } | $error { None };

    #[label("a query")]
    Select: Select<'input>
        -> "SELECT" distinct:$("DISTINCT")? columns:$(Column),+
           from:Clause<"FROM", Table>
           filter:$("WHERE" Expr)?
           group_by:Clause<$("GROUP" "BY"), Expr>
           having:$("HAVING" Expr)?
           order_by:Clause<$("ORDER" "BY"), $(Expr Direction)>
           limit:$("LIMIT" RowCount)?
           { Select { distinct: distinct.is_some(), columns, from, filter, group_by, having, order_by, limit } };

    Clause<Keyword, X>: Vec<X> -> Keyword $(X),+ | { Vec::new() };

    #[label("a direction")]
    Direction: Direction -> $("ASC")? { Direction::Ascending } | "DESC" { Direction::Descending };

    #[label("a number of rows")]
    RowCount: u64 -> count:number { count.parse().map_err(|_| "a limit is a whole number below 2^64")? };

    // `t.*` and the expression `t.c` begin alike.
    #[label("a column")]
    Column: Column<'input>
        -> table:$(name .)? "*"                             { Column::All(table) }
         | value:Expr alias:$(Alias)?                       { Column::Expr { value, alias } };

    #[label("an alias")]
    Alias: Text<'input> -> $("AS")? name;

    #[label("a table")]
    Table: Table<'input>
        -> left:Table kind:Join "JOIN" right:Source "ON" on:Expr { join(left, kind, right, Some(on)) }
         | left:Table "CROSS" "JOIN" right:Source           { join(left, Join::Cross, right, None) }
         | Source;

    #[label("a join")]
    Join: Join
        -> $("INNER")?                                      { Join::Inner }
         | "LEFT" $("OUTER")?                               { Join::Left }
         | "RIGHT" $("OUTER")?                              { Join::Right }
         | "FULL" $("OUTER")?                               { Join::Full };

    #[label("a table")]
    Source: Table<'input>
        -> name:name alias:$(Alias)?                        { Table::Named { name, alias } }
         | query:Subquery alias:Alias                       { Table::Derived { query, alias } }
         | ( Table );

    #[label("a subquery")]
    Subquery: Box<Select<'input>> -> ( query:Select )       { Box::new(query) };

    // `AND` is left out of `Value`, so that it can end the lower bound of `BETWEEN`.
    #[label("an expression")]
    pub Expr: Expr<'input>
        -> left:Expr "OR" right:Expr                        { left.binary(Op::Or, right) }
         | left:Expr "AND" right:Expr                       { left.binary(Op::And, right) }
         | "NOT" operand:Expr                               { Expr::Not(Box::new(operand)) }
         | left:Value op:Comparison right:Value             { left.binary(op, right) }
         | value:Value "IS" not:$("NOT")? "NULL"            { value.test(not.is_some(), Test::Null) }
         | value:Value not:$("NOT")? test:Test              { value.test(not.is_some(), test) }
         | Value;

    #[label("a test such as LIKE")]
    Test: Test<'input>
        -> "LIKE" pattern:Value                             { Test::Like(pattern) }
         | "BETWEEN" low:Value "AND" high:Value             { Test::Between(low, high) }
         | "IN" ( list:$(Expr),+ )                          { Test::InList(list) }
         | "IN" query:Subquery                              { Test::InQuery(query) };

    #[label("an expression")]
    Value: Expr<'input>
        -> left:Value op:Arithmetic right:Value             { left.binary(op, right) }
         | - operand:Value                                  { Expr::Negate(Box::new(operand)) }
         | "NULL"                                           { Expr::Null }
         | digits:number                                    { Expr::Number(digits) }
         | text:string                                      { Expr::String(text) }
         | table:$(name .)? name:name                       { Expr::Column { table, name } }
         | function:name ( arguments:Arguments )            { Expr::Call(function, arguments) }
         | "CASE" subject:$(Expr)? arms:$("WHEN" Expr "THEN" Expr)+ otherwise:$("ELSE" Expr)? "END"
           { Expr::Case { subject: subject.map(Box::new), arms, otherwise: otherwise.map(Box::new) } }
         | "EXISTS" query:Subquery                          { Expr::Exists(query) }
         | query:Subquery                                   { Expr::Subquery(query) }
         | ( Expr );

    #[label("arguments")]
    Arguments: Arguments<'input>
        -> *                                                { Arguments::Star }
         | "DISTINCT" argument:Expr                         { Arguments::Distinct(Box::new(argument)) }
         | list:$(Expr),*                                   { Arguments::List(list) };

    #[label("a comparison")]
    Comparison: Op
        -> = { Op::Equal } | $(<> | !=) { Op::NotEqual }
         | < { Op::Less } | <= { Op::LessOrEqual } | > { Op::Greater } | >= { Op::GreaterOrEqual };

    #[label("an operator")]
    Arithmetic: Op
        -> "||" { Op::Concat } | + { Op::Add } | - { Op::Subtract } | * { Op::Multiply } | / { Op::Divide };
}

fn join<'a>(left: Table<'a>, kind: Join, right: Table<'a>, on: Option<Expr<'a>>) -> Table<'a> {
    Table::Join { left: Box::new(left), kind, right: Box::new(right), on }
}

/// What stands between the quotes of a token, if it has any. A doubled quote stands for one.
fn unquote(token: &str) -> Text<'_> {
    let Some(quote @ ("'" | "\"")) = token.get(..1) else { return token.into() };
    let body = &token[1..token.len() - 1];
    if body.contains(quote) { body.replace(&quote.repeat(2), quote).into() } else { body.into() }
}
