//! The syntax tree of a Lua chunk. Names, and strings without escapes, borrow from the source.
#![allow(dead_code, missing_docs, reason = "the example only builds the tree, whose names are the manual's")]

use std::borrow::Cow;
use std::str::FromStr;

/// The value of a string literal.
pub type Str<'a> = Cow<'a, [u8]>;

#[derive(Debug, PartialEq)]
pub struct Block<'a> {
    pub stats: Vec<Stat<'a>>,
    /// The values of the closing `return`, if there is one.
    pub ret: Option<Vec<Exp<'a>>>,
}

#[derive(Debug, PartialEq)]
pub enum Stat<'a> {
    Empty,
    Assign { vars: Vec<Var<'a>>, values: Vec<Exp<'a>> },
    Call(Box<Call<'a>>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While { test: Exp<'a>, body: Block<'a> },
    Repeat { body: Block<'a>, test: Exp<'a> },
    If { test: Exp<'a>, body: Block<'a>, elseifs: Vec<(Exp<'a>, Block<'a>)>, otherwise: Option<Block<'a>> },
    For { name: &'a str, from: Exp<'a>, to: Exp<'a>, step: Option<Exp<'a>>, body: Block<'a> },
    ForIn { names: Vec<&'a str>, values: Vec<Exp<'a>>, body: Block<'a> },
    Function { name: FuncName<'a>, body: Box<FuncBody<'a>> },
    LocalFunction { name: &'a str, body: Box<FuncBody<'a>> },
    Local { names: Vec<(&'a str, Option<Attrib>)>, values: Option<Vec<Exp<'a>>> },
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Attrib {
    Const,
    Close,
}

impl FromStr for Attrib {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "const" => Ok(Attrib::Const),
            "close" => Ok(Attrib::Close),
            _ => Err(format!("unknown attribute `{name}`: expected `const` or `close`")),
        }
    }
}

/// `a.b.c:method`.
#[derive(Debug, PartialEq)]
pub struct FuncName<'a> {
    pub path: Vec<&'a str>,
    pub method: Option<&'a str>,
}

#[derive(Debug, PartialEq)]
pub struct FuncBody<'a> {
    pub params: Params<'a>,
    pub body: Block<'a>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Params<'a> {
    pub names: Vec<&'a str>,
    pub vararg: bool,
}

#[derive(Debug, PartialEq)]
pub enum Var<'a> {
    Name(&'a str),
    Index(Box<Exp<'a>>, Box<Exp<'a>>),
    Field(Box<Exp<'a>>, &'a str),
}

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    pub callee: Exp<'a>,
    pub method: Option<&'a str>,
    pub args: Vec<Exp<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Exp<'a> {
    Nil,
    Bool(bool),
    Integer(i64),
    Float(f64),
    String(Str<'a>),
    Vararg,
    Function(Box<FuncBody<'a>>),
    Var(Var<'a>),
    Call(Box<Call<'a>>),
    /// Brackets have a meaning: they cut a call's results down to one.
    Paren(Box<Exp<'a>>),
    Table(Vec<Field<'a>>),
    Binary(Box<Exp<'a>>, BinOp, Box<Exp<'a>>),
    Unary(UnOp, Box<Exp<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Field<'a> {
    Keyed(Exp<'a>, Exp<'a>),
    Named(&'a str, Exp<'a>),
    Item(Exp<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinOp {
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Pow,
    Mod,
    BitAnd,
    BitXor,
    BitOr,
    Shr,
    Shl,
    Concat,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnOp {
    Neg,
    Not,
    Len,
    BitNot,
}
