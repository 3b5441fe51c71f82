//! The syntax tree, and the actions that every contender builds it with.

pub type Declaration<'a> = (Vec<Specifier<'a>>, Vec<Initialised<'a>>);
pub type Initialised<'a> = (Declarator<'a>, Option<Expr<'a>>);
pub type Typed<'a> = (Vec<Specifier<'a>>, Declarator<'a>);

#[derive(Debug, PartialEq)]
pub enum External<'a> {
    Declaration(Declaration<'a>),
    Function(Vec<Specifier<'a>>, Declarator<'a>, Vec<Stmt<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Specifier<'a> {
    Void,
    Char,
    Int,
    Long,
    Double,
    Unsigned,
    Const,
    Static,
    Struct(&'a str, Vec<Declaration<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Declarator<'a> {
    Unnamed,
    Name(&'a str),
    Pointer(Box<Declarator<'a>>),
    Array(Box<(Declarator<'a>, Option<Expr<'a>>)>),
    Function(Box<Declarator<'a>>, Vec<Typed<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Stmt<'a> {
    Declaration(Declaration<'a>),
    Block(Vec<Stmt<'a>>),
    Expr(Option<Expr<'a>>),
    If(Expr<'a>, Box<Stmt<'a>>, Option<Box<Stmt<'a>>>),
    While(Expr<'a>, Box<Stmt<'a>>),
    Do(Box<Stmt<'a>>, Expr<'a>),
    For(Box<([Option<Expr<'a>>; 3], Stmt<'a>)>),
    Return(Option<Expr<'a>>),
    Break,
    Continue,
}

/// Numbers and strings are kept as written.
#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Name(&'a str),
    Number(&'a str),
    Str(&'a str),
    Unary(UnOp, Box<Expr<'a>>),
    Binary(Op, Box<[Expr<'a>; 2]>),
    Conditional(Box<[Expr<'a>; 3]>),
    Call(Box<Expr<'a>>, Vec<Expr<'a>>),
    Field(Box<Expr<'a>>, &'a str),
    Arrow(Box<Expr<'a>>, &'a str),
    Cast(Box<(Typed<'a>, Expr<'a>)>),
    Size(Box<Typed<'a>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Comma,
    Assign,
    AddAssign,
    SubAssign,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Shl,
    Shr,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Index,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnOp {
    Increment,
    Decrement,
    PostIncrement,
    PostDecrement,
    Address,
    Deref,
    Neg,
    Not,
    BitNot,
    Size,
}

#[inline]
pub fn append<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

pub fn pointer(to: Declarator<'_>) -> Declarator<'_> {
    Declarator::Pointer(Box::new(to))
}

pub fn array<'a>(of: Declarator<'a>, size: Option<Expr<'a>>) -> Declarator<'a> {
    Declarator::Array(Box::new((of, size)))
}

pub fn function<'a>(name: Declarator<'a>, parameters: Vec<Typed<'a>>) -> Declarator<'a> {
    Declarator::Function(Box::new(name), parameters)
}

pub fn branch<'a>(test: Expr<'a>, yes: Stmt<'a>, no: Option<Stmt<'a>>) -> Stmt<'a> {
    Stmt::If(test, Box::new(yes), no.map(Box::new))
}

pub fn unary(op: UnOp, operand: Expr<'_>) -> Expr<'_> {
    Expr::Unary(op, Box::new(operand))
}

pub fn binary<'a>(left: Expr<'a>, op: Op, right: Expr<'a>) -> Expr<'a> {
    Expr::Binary(op, Box::new([left, right]))
}
