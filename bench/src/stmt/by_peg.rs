//! `peg`, with `precedence!`. Each token takes the white space after it, so that none is read twice.

use super::ast::{BinOp, Block, Expr, Stmt, UnOp, binary, call, field, index, simple, unary};

peg::parser! {
    pub grammar statements() for str {
        pub rule program() -> Block<'input> = _ stmts:stmt()* { stmts }

        rule block() -> Block<'input> = "{" _ stmts:stmt()* "}" _ { stmts }

        rule stmt() -> Stmt<'input>
            = "let" end() n:name() "=" _ e:expr() ";" _ { Stmt::Let(n, e) }
            / "fn" end() n:name() "(" _ params:name() ** ("," _) ")" _ body:block() { Stmt::Function(n, params, body) }
            / "if" end() e:expr() yes:block() no:("else" end() no:block() { no })? { Stmt::If(e, yes, no) }
            / "while" end() e:expr() body:block() { Stmt::While(e, body) }
            / "return" end() e:expr()? ";" _ { Stmt::Return(e) }
            / e:expr() value:("=" _ value:expr() { value })? ";" _ { simple(e, value) }

        rule expr() -> Expr<'input> = precedence! {
            l:(@) "||" _ r:@ { binary(l, BinOp::Or, r) }
            --
            l:(@) "&&" _ r:@ { binary(l, BinOp::And, r) }
            --
            l:(@) "==" _ r:@ { binary(l, BinOp::Eq, r) }
            l:(@) "!=" _ r:@ { binary(l, BinOp::Ne, r) }
            --
            l:(@) "<" !['<' | '='] _ r:@ { binary(l, BinOp::Lt, r) }
            l:(@) "<=" _ r:@ { binary(l, BinOp::Le, r) }
            l:(@) ">" !['>' | '='] _ r:@ { binary(l, BinOp::Gt, r) }
            l:(@) ">=" _ r:@ { binary(l, BinOp::Ge, r) }
            --
            l:(@) "|" !"|" _ r:@ { binary(l, BinOp::BitOr, r) }
            --
            l:(@) "^" _ r:@ { binary(l, BinOp::BitXor, r) }
            --
            l:(@) "&" !"&" _ r:@ { binary(l, BinOp::BitAnd, r) }
            --
            l:(@) "<<" _ r:@ { binary(l, BinOp::Shl, r) }
            l:(@) ">>" _ r:@ { binary(l, BinOp::Shr, r) }
            --
            l:(@) "+" _ r:@ { binary(l, BinOp::Add, r) }
            l:(@) "-" _ r:@ { binary(l, BinOp::Sub, r) }
            --
            l:(@) "*" _ r:@ { binary(l, BinOp::Mul, r) }
            l:(@) "/" _ r:@ { binary(l, BinOp::Div, r) }
            l:(@) "%" _ r:@ { binary(l, BinOp::Rem, r) }
            --
            "-" _ e:(@) { unary(UnOp::Neg, e) }
            "!" _ e:(@) { unary(UnOp::Not, e) }
            --
            e:(@) "(" _ args:expr() ** ("," _) ")" _ { call(e, args) }
            e:(@) "[" _ at:expr() "]" _ { index(e, at) }
            e:(@) "." _ n:name() { field(e, n) }
            --
            n:name() { Expr::Name(n) }
            n:int() { Expr::Int(n) }
            s:$(quiet!{ "\"" ([^ '"' | '\\'] / "\\" ['"' | '\\' | 'n' | 't'])* "\"" }) _ { Expr::Str(s) }
            "(" _ e:expr() ")" _ { e }
            "true" end() { Expr::Bool(true) }
            "false" end() { Expr::Bool(false) }
        }

        rule int() -> i64 = digits:$(quiet!{ ['0'..='9']+ }) _ {? digits.parse().or(Err("a smaller number")) }

        rule name() -> &'input str = word:$(quiet!{ ['A'..='Z' | 'a'..='z' | '_'] letter()* }) _ {?
            match word {
                "let" | "fn" | "if" | "else" | "while" | "return" | "true" | "false" => Err("a name"),
                _ => Ok(word),
            }
        }

        rule letter() = ['A'..='Z' | 'a'..='z' | '0'..='9' | '_']

        rule end() = !letter() _

        rule _ = quiet!{ ([' ' | '\t' | '\r' | '\n'] / "//" [^ '\n']* / "/*" (!"*/" [_])* "*/")* }
    }
}
