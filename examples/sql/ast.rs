//! The syntax tree of a query. Names and strings borrow from the source unless they hold a doubled quote.

use std::borrow::Cow;

pub type Text<'a> = Cow<'a, str>;

#[derive(Debug, PartialEq)]
pub struct Select<'a> {
    pub distinct: bool,
    pub columns: Vec<Column<'a>>,
    pub from: Vec<Table<'a>>,
    pub filter: Option<Expr<'a>>,
    pub group_by: Vec<Expr<'a>>,
    pub having: Option<Expr<'a>>,
    pub order_by: Vec<(Expr<'a>, Direction)>,
    pub limit: Option<u64>,
}

#[derive(Debug, PartialEq)]
pub enum Direction {
    Ascending,
    Descending,
}

#[derive(Debug, PartialEq)]
pub enum Column<'a> {
    /// `*`, or `table.*`.
    All(Option<Text<'a>>),
    Expr {
        value: Expr<'a>,
        alias: Option<Text<'a>>,
    },
}

#[derive(Debug, PartialEq)]
pub enum Table<'a> {
    Named { name: Text<'a>, alias: Option<Text<'a>> },
    Derived { query: Box<Select<'a>>, alias: Text<'a> },
    Join { left: Box<Table<'a>>, kind: Join, right: Box<Table<'a>>, on: Option<Expr<'a>> },
}

#[derive(Debug, PartialEq)]
pub enum Join {
    Inner,
    Left,
    Right,
    Full,
    Cross,
}

#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Null,
    Number(&'a str),
    String(Text<'a>),
    Column {
        table: Option<Text<'a>>,
        name: Text<'a>,
    },
    Call(Text<'a>, Arguments<'a>),
    Negate(Box<Expr<'a>>),
    Not(Box<Expr<'a>>),
    Binary(Box<Expr<'a>>, Op, Box<Expr<'a>>),
    /// `x IS NULL`, `x IN …` and the like. Their forms with `NOT` stand inside [`Expr::Not`].
    Test(Box<Expr<'a>>, Box<Test<'a>>),
    Case {
        subject: Option<Box<Expr<'a>>>,
        arms: Vec<(Expr<'a>, Expr<'a>)>,
        otherwise: Option<Box<Expr<'a>>>,
    },
    Exists(Box<Select<'a>>),
    Subquery(Box<Select<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Arguments<'a> {
    /// As in `count(*)`.
    Star,
    Distinct(Box<Expr<'a>>),
    List(Vec<Expr<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Test<'a> {
    Null,
    Like(Expr<'a>),
    Between(Expr<'a>, Expr<'a>),
    InList(Vec<Expr<'a>>),
    InQuery(Box<Select<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Op {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Concat,
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl<'a> Expr<'a> {
    pub fn binary(self, op: Op, right: Self) -> Self {
        Expr::Binary(Box::new(self), op, Box::new(right))
    }

    pub fn test(self, negated: bool, test: Test<'a>) -> Self {
        let test = Expr::Test(Box::new(self), Box::new(test));
        if negated { Expr::Not(Box::new(test)) } else { test }
    }
}
