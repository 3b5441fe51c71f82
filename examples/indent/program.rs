//! A parsed script, and how it runs. Every value is an integer, and all but 0 are true.

use std::collections::HashMap;

/// A statement.
pub enum Stmt<'input> {
    Assign(&'input str, Expr<'input>),
    Print(Expr<'input>),
    While(Expr<'input>, Vec<Stmt<'input>>),
    If(Expr<'input>, Vec<Stmt<'input>>, Vec<Stmt<'input>>),
}

/// A binary operator, which gives `None` where the result is not an `i64`.
pub type Operator = fn(i64, i64) -> Option<i64>;

/// An operand and the operators applied to it in turn, so that a long sum is a list and not a deep tree.
pub struct Expr<'input> {
    first: Operand<'input>,
    rest: Vec<(Operator, Expr<'input>)>,
}

enum Operand<'input> {
    Number(i64),
    Variable(&'input str),
}

impl<'input> Expr<'input> {
    /// A constant.
    pub fn number(value: i64) -> Self {
        Expr { first: Operand::Number(value), rest: Vec::new() }
    }

    /// The value of a variable.
    pub fn variable(name: &'input str) -> Self {
        Expr { first: Operand::Variable(name), rest: Vec::new() }
    }

    /// `self operator right`.
    pub fn apply(mut self, operator: Operator, right: Self) -> Self {
        self.rest.push((operator, right));
        self
    }
}

/// The state of a running script.
#[derive(Default)]
pub struct Machine<'input> {
    variables: HashMap<&'input str, i64>,
    /// What it has printed.
    pub output: String,
}

impl<'input> Machine<'input> {
    /// Runs statements, up to the first that fails.
    pub fn run(&mut self, block: &[Stmt<'input>]) -> Result<(), String> {
        for stmt in block {
            match stmt {
                Stmt::Assign(name, value) => _ = self.variables.insert(name, self.evaluate(value)?),
                Stmt::Print(value) => self.output += &format!("{}\n", self.evaluate(value)?),
                Stmt::If(test, yes, no) => self.run(if self.evaluate(test)? != 0 { yes } else { no })?,
                Stmt::While(test, body) => {
                    while self.evaluate(test)? != 0 {
                        self.run(body)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn evaluate(&self, expr: &Expr) -> Result<i64, String> {
        let mut value = match expr.first {
            Operand::Number(value) => value,
            Operand::Variable(name) => *self.variables.get(name).ok_or_else(|| format!("`{name}` has no value"))?,
        };
        for (operator, right) in &expr.rest {
            value = operator(value, self.evaluate(right)?).ok_or("overflow, or a remainder by zero")?;
        }
        Ok(value)
    }
}
