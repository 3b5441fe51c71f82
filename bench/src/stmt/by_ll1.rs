//! `ll1`.

use super::ast::{BinOp, Block, Expr, Stmt, UnOp, binary, call, field, index, simple, unary};

ll1::grammar! {
    /// Parses the statement language.
    pub struct Statements;

    skip r"[ \t\r\n]+";
    skip r"//[^\n]*";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    token name = r"[A-Za-z_][A-Za-z0-9_]*";
    token int: i64 = r"[0-9]+";
    token string = r#""([^"\\]|\\["\\nt])*""#;

    left "||";
    left "&&";
    left "==" "!=";
    left "<" "<=" ">" ">=";
    left "|";
    left "^";
    left "&";
    left "<<" ">>";
    left "+" "-";
    left "*" "/" "%";
    prefix "-" "!";
    postfix "(" "[" ".";

    Program: Block<'input> -> $(Stmt)*;

    Block: Block<'input> -> "{" $(Stmt)* "}";

    Stmt: Stmt<'input>
        -> "let" n:name = e:Expr ";"                        { Stmt::Let(n, e) }
         | "fn" n:name ( params:$(name),* ) body:Block      { Stmt::Function(n, params, body) }
         | "if" e:Expr yes:Block no:$("else" Block)?        { Stmt::If(e, yes, no) }
         | "while" e:Expr body:Block                        { Stmt::While(e, body) }
         | "return" e:$(Expr)? ";"                          { Stmt::Return(e) }
         | e:Expr value:$(= Expr)? ";"                      { simple(e, value) };

    Expr: Expr<'input>
        -> l:Expr op:BinOp r:Expr       { binary(l, op, r) }
         | - e:Expr                     { unary(UnOp::Neg, e) }
         | ! e:Expr                     { unary(UnOp::Not, e) }
         | e:Expr ( args:$(Expr),* )    { call(e, args) }
         | e:Expr [ at:Expr ]           { index(e, at) }
         | e:Expr . n:name              { field(e, n) }
         | n:name                       { Expr::Name(n) }
         | n:int                        { Expr::Int(n) }
         | s:string                     { Expr::Str(s) }
         | "true"                       { Expr::Bool(true) }
         | "false"                      { Expr::Bool(false) }
         | ( Expr );

    BinOp: BinOp
        -> "||" { BinOp::Or } | "&&" { BinOp::And } | "==" { BinOp::Eq } | "!=" { BinOp::Ne }
         | "<" { BinOp::Lt } | "<=" { BinOp::Le } | ">" { BinOp::Gt } | ">=" { BinOp::Ge }
         | "|" { BinOp::BitOr } | "^" { BinOp::BitXor } | "&" { BinOp::BitAnd }
         | "<<" { BinOp::Shl } | ">>" { BinOp::Shr } | "+" { BinOp::Add } | "-" { BinOp::Sub }
         | "*" { BinOp::Mul } | "/" { BinOp::Div } | "%" { BinOp::Rem };
}
