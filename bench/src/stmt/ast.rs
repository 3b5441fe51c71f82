//! The syntax tree, and the actions that every contender builds it with.

pub type Block<'a> = Vec<Stmt<'a>>;

#[derive(Debug, PartialEq)]
pub enum Stmt<'a> {
    Let(&'a str, Expr<'a>),
    Function(&'a str, Vec<&'a str>, Block<'a>),
    If(Expr<'a>, Block<'a>, Option<Block<'a>>),
    While(Expr<'a>, Block<'a>),
    Return(Option<Expr<'a>>),
    Assign(Expr<'a>, Expr<'a>),
    Expr(Expr<'a>),
}

#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Int(i64),
    Bool(bool),
    /// As written, quotes included.
    Str(&'a str),
    Name(&'a str),
    Unary(UnOp, Box<Expr<'a>>),
    Binary(BinOp, Box<[Expr<'a>; 2]>),
    Call(Box<Expr<'a>>, Vec<Expr<'a>>),
    Index(Box<[Expr<'a>; 2]>),
    Field(Box<Expr<'a>>, &'a str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnOp {
    Neg,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinOp {
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    BitOr,
    BitXor,
    BitAnd,
    Shl,
    Shr,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

pub fn unary(op: UnOp, operand: Expr<'_>) -> Expr<'_> {
    Expr::Unary(op, Box::new(operand))
}

pub fn binary<'a>(left: Expr<'a>, op: BinOp, right: Expr<'a>) -> Expr<'a> {
    Expr::Binary(op, Box::new([left, right]))
}

pub fn call<'a>(callee: Expr<'a>, args: Vec<Expr<'a>>) -> Expr<'a> {
    Expr::Call(Box::new(callee), args)
}

pub fn index<'a>(list: Expr<'a>, at: Expr<'a>) -> Expr<'a> {
    Expr::Index(Box::new([list, at]))
}

pub fn field<'a>(record: Expr<'a>, name: &'a str) -> Expr<'a> {
    Expr::Field(Box::new(record), name)
}

/// `target = value;`, or `target;` alone.
pub fn simple<'a>(target: Expr<'a>, value: Option<Expr<'a>>) -> Stmt<'a> {
    match value {
        Some(value) => Stmt::Assign(target, value),
        None => Stmt::Expr(target),
    }
}
