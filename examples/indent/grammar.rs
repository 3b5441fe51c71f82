//! A small language with blocks by indentation. Its tokens come from a lexer of its own, through `extern`.

use super::lexer::Token;
use super::program::{Expr, Operator, Stmt};

ll1::grammar! {
    /// Parses the output of [`tokens`](super::lexer::tokens).
    pub struct Script;

    extern Token<'input> {
        #[label("a name")]
        name: &'input str = Token::Name(text),
        #[label("a number")]
        number: i64 = Token::Number(value),
        #[label("the end of the line")]
        newline = Token::Newline,
        #[label("an indented line")]
        indent = Token::Indent,
        #[label("the end of the indented block")]
        dedent = Token::Dedent,
        "if" = Token::Symbol("if"),
        "else" = Token::Symbol("else"),
        "while" = Token::Symbol("while"),
        "print" = Token::Symbol("print"),
        "+" = Token::Symbol("+"),
        "-" = Token::Symbol("-"),
        "*" = Token::Symbol("*"),
        "%" = Token::Symbol("%"),
        "<" = Token::Symbol("<"),
        "==" = Token::Symbol("=="),
        "=" = Token::Symbol("="),
        ":" = Token::Symbol(":"),
        "(" = Token::Symbol("("),
        ")" = Token::Symbol(")"),
    }

    nonassoc "<" "==";
    left "+" "-";
    left "*" "%";

    Program: Vec<Stmt<'input>> -> $(Stmt)*;

    Block: Vec<Stmt<'input>> -> ":" newline indent $(Stmt)+ dedent;

    #[label("a statement")]
    Stmt: Stmt<'input>
        -> to:name = value:Expr newline                         { Stmt::Assign(to, value) }
         | "print" value:Expr newline                           { Stmt::Print(value) }
         | "while" test:Expr body:Block                         { Stmt::While(test, body) }
         | "if" test:Expr yes:Block no:$("else" Block)?         { Stmt::If(test, yes, no.unwrap_or_default()) };

    #[label("an expression")]
    Expr: Expr<'input>
        -> left:Expr operator:Operator right:Expr               { left.apply(operator, right) }
         | value:number                                         { Expr::number(value) }
         | variable:name                                        { Expr::variable(variable) }
         | ( Expr );

    #[label("an operator")]
    Operator: Operator
        -> "+"  { i64::checked_add }
         | "-"  { i64::checked_sub }
         | "*"  { i64::checked_mul }
         | "%"  { i64::checked_rem }
         | "<"  { |a, b| Some((a < b).into()) }
         | "==" { |a, b| Some((a == b).into()) };
}
