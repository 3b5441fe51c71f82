//! `ll1`, on the grammar as yacc would have it: no groups, no levels, and every list left-recursive.

use super::ast::*;

ll1::grammar! {
    /// Parses the C-like language.
    pub struct C;

    skip r"[ \t\r\n]+";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    token name = r"[A-Za-z_][A-Za-z0-9_]*";
    token number = r"[0-9]+";
    token string = r#""([^"\\\n]|\\.)*""#;

    Unit: Vec<External<'input>> -> item:External { vec![item] } | list:Unit item:External { append(list, item) };

    External: External<'input>
        -> declaration:Declaration { External::Declaration(declaration) }
         | base:Specifiers head:Declarator body:Block { External::Function(base, head, body) };

    Declaration: Declaration<'input>
        -> base:Specifiers ";" { (base, Vec::new()) }
         | base:Specifiers names:InitDeclarators ";" { (base, names) };

    Declarations: Vec<Declaration<'input>>
        -> item:Declaration { vec![item] }
         | list:Declarations item:Declaration { append(list, item) };

    Specifiers: Vec<Specifier<'input>>
        -> item:Specifier { vec![item] }
         | list:Specifiers item:Specifier { append(list, item) };

    Specifier: Specifier<'input>
        -> "void" { Specifier::Void }
         | "char" { Specifier::Char }
         | "int" { Specifier::Int }
         | "long" { Specifier::Long }
         | "double" { Specifier::Double }
         | "unsigned" { Specifier::Unsigned }
         | "const" { Specifier::Const }
         | "static" { Specifier::Static }
         | "struct" tag:name { Specifier::Struct(tag, Vec::new()) }
         | "struct" tag:name "{" fields:Declarations "}" { Specifier::Struct(tag, fields) };

    InitDeclarators: Vec<Initialised<'input>>
        -> item:InitDeclarator { vec![item] }
         | list:InitDeclarators "," item:InitDeclarator { append(list, item) };

    InitDeclarator: Initialised<'input>
        -> d:Declarator { (d, None) }
         | d:Declarator "=" value:Assignment { (d, Some(value)) };

    Declarator: Declarator<'input> -> Direct | "*" d:Declarator { pointer(d) };

    Direct: Declarator<'input>
        -> n:name { Declarator::Name(n) }
         | "(" Declarator ")"
         | d:Direct "[" size:MaybeExpr "]" { array(d, size) }
         | d:Direct "(" ")" { function(d, Vec::new()) }
         | d:Direct "(" list:Parameters ")" { function(d, list) };

    Abstract: Declarator<'input>
        -> DirectAbstract
         | "*" { pointer(Declarator::Unnamed) }
         | "*" d:Abstract { pointer(d) };

    DirectAbstract: Declarator<'input>
        -> "(" Abstract ")"
         | "[" size:MaybeExpr "]" { array(Declarator::Unnamed, size) }
         | "(" ")" { function(Declarator::Unnamed, Vec::new()) }
         | "(" list:Parameters ")" { function(Declarator::Unnamed, list) }
         | d:DirectAbstract "[" size:MaybeExpr "]" { array(d, size) }
         | d:DirectAbstract "(" ")" { function(d, Vec::new()) }
         | d:DirectAbstract "(" list:Parameters ")" { function(d, list) };

    Parameters: Vec<Typed<'input>>
        -> item:Parameter { vec![item] }
         | list:Parameters "," item:Parameter { append(list, item) };

    Parameter: Typed<'input> -> base:Specifiers d:Declarator { (base, d) } | TypeName;

    TypeName: Typed<'input>
        -> base:Specifiers { (base, Declarator::Unnamed) }
         | base:Specifiers d:Abstract { (base, d) };

    Block: Vec<Stmt<'input>> -> "{" "}" { Vec::new() } | "{" Items "}";

    Items: Vec<Stmt<'input>> -> item:Item { vec![item] } | list:Items item:Item { append(list, item) };

    Item: Stmt<'input> -> declaration:Declaration { Stmt::Declaration(declaration) } | Stmt;

    Stmt: Stmt<'input> -> Open | Closed;

    Open: Stmt<'input>
        -> "if" "(" test:Expr ")" yes:Stmt { branch(test, yes, None) }
         | "if" "(" test:Expr ")" yes:Closed "else" no:Open { branch(test, yes, Some(no)) }
         | "while" "(" test:Expr ")" body:Open { Stmt::While(test, Box::new(body)) }
         | "for" "(" a:MaybeExpr ";" b:MaybeExpr ";" c:MaybeExpr ")" body:Open { Stmt::For(Box::new(([a, b, c], body))) };

    Closed: Stmt<'input>
        -> Simple
         | "if" "(" test:Expr ")" yes:Closed "else" no:Closed { branch(test, yes, Some(no)) }
         | "while" "(" test:Expr ")" body:Closed { Stmt::While(test, Box::new(body)) }
         | "for" "(" a:MaybeExpr ";" b:MaybeExpr ";" c:MaybeExpr ")" body:Closed { Stmt::For(Box::new(([a, b, c], body))) };

    Simple: Stmt<'input>
        -> body:Block { Stmt::Block(body) }
         | e:MaybeExpr ";" { Stmt::Expr(e) }
         | "do" body:Stmt "while" "(" test:Expr ")" ";" { Stmt::Do(Box::new(body), test) }
         | "return" e:MaybeExpr ";" { Stmt::Return(e) }
         | "break" ";" { Stmt::Break }
         | "continue" ";" { Stmt::Continue };

    MaybeExpr: Option<Expr<'input>> -> { None } | e:Expr { Some(e) };

    Expr: Expr<'input> -> Assignment | l:Expr "," r:Assignment { binary(l, Op::Comma, r) };

    Assignment: Expr<'input> -> Conditional | l:Unary op:AssignOp r:Assignment { binary(l, op, r) };

    AssignOp: Op -> "=" { Op::Assign } | "+=" { Op::AddAssign } | "-=" { Op::SubAssign };

    Conditional: Expr<'input>
        -> Or
         | test:Or "?" yes:Expr ":" no:Conditional { Expr::Conditional(Box::new([test, yes, no])) };

    Or: Expr<'input> -> And | l:Or "||" r:And { binary(l, Op::Or, r) };

    And: Expr<'input> -> BitOr | l:And "&&" r:BitOr { binary(l, Op::And, r) };

    BitOr: Expr<'input> -> BitXor | l:BitOr "|" r:BitXor { binary(l, Op::BitOr, r) };

    BitXor: Expr<'input> -> BitAnd | l:BitXor "^" r:BitAnd { binary(l, Op::BitXor, r) };

    BitAnd: Expr<'input> -> Equality | l:BitAnd "&" r:Equality { binary(l, Op::BitAnd, r) };

    Equality: Expr<'input>
        -> Relation
         | l:Equality "==" r:Relation { binary(l, Op::Eq, r) }
         | l:Equality "!=" r:Relation { binary(l, Op::Ne, r) };

    Relation: Expr<'input>
        -> Shift
         | l:Relation "<" r:Shift { binary(l, Op::Lt, r) }
         | l:Relation "<=" r:Shift { binary(l, Op::Le, r) }
         | l:Relation ">" r:Shift { binary(l, Op::Gt, r) }
         | l:Relation ">=" r:Shift { binary(l, Op::Ge, r) };

    Shift: Expr<'input>
        -> Sum
         | l:Shift "<<" r:Sum { binary(l, Op::Shl, r) }
         | l:Shift ">>" r:Sum { binary(l, Op::Shr, r) };

    Sum: Expr<'input>
        -> Product
         | l:Sum "+" r:Product { binary(l, Op::Add, r) }
         | l:Sum "-" r:Product { binary(l, Op::Sub, r) };

    Product: Expr<'input>
        -> Cast
         | l:Product "*" r:Cast { binary(l, Op::Mul, r) }
         | l:Product "/" r:Cast { binary(l, Op::Div, r) }
         | l:Product "%" r:Cast { binary(l, Op::Rem, r) };

    Cast: Expr<'input> -> Unary | "(" to:TypeName ")" e:Cast { Expr::Cast(Box::new((to, e))) };

    Unary: Expr<'input>
        -> Postfix
         | "++" e:Unary { unary(UnOp::Increment, e) }
         | "--" e:Unary { unary(UnOp::Decrement, e) }
         | op:UnaryOp e:Cast { unary(op, e) }
         | "sizeof" e:Unary { unary(UnOp::Size, e) }
         | "sizeof" "(" of:TypeName ")" { Expr::Size(Box::new(of)) };

    UnaryOp: UnOp
        -> "&" { UnOp::Address }
         | "*" { UnOp::Deref }
         | "-" { UnOp::Neg }
         | "!" { UnOp::Not }
         | "~" { UnOp::BitNot };

    Postfix: Expr<'input>
        -> Primary
         | e:Postfix "[" at:Expr "]" { binary(e, Op::Index, at) }
         | e:Postfix "(" ")" { Expr::Call(Box::new(e), Vec::new()) }
         | e:Postfix "(" list:Arguments ")" { Expr::Call(Box::new(e), list) }
         | e:Postfix "." n:name { Expr::Field(Box::new(e), n) }
         | e:Postfix "->" n:name { Expr::Arrow(Box::new(e), n) }
         | e:Postfix "++" { unary(UnOp::PostIncrement, e) }
         | e:Postfix "--" { unary(UnOp::PostDecrement, e) };

    Arguments: Vec<Expr<'input>>
        -> item:Assignment { vec![item] }
         | list:Arguments "," item:Assignment { append(list, item) };

    Primary: Expr<'input>
        -> n:name { Expr::Name(n) }
         | n:number { Expr::Number(n) }
         | s:string { Expr::Str(s) }
         | "(" Expr ")";
}
