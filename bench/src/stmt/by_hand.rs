//! A `logos` lexer under hand-written recursive descent, with a Pratt parser for operators.

use logos::Logos;

use super::ast::{BinOp, Block, Expr, Stmt, UnOp, binary, call, field, index, simple, unary};
use crate::cursor::Kind;

#[derive(Clone, Copy, Debug, Logos, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
pub enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("[0-9]+")]
    Int,
    #[regex(r#""([^"\\]|\\["\\nt])*""#)]
    String,
    #[token("let")]
    Let,
    #[token("fn")]
    Fn,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("while")]
    While,
    #[token("return")]
    Return,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("||")]
    Or,
    #[token("&&")]
    And,
    #[token("==")]
    Eq,
    #[token("!=")]
    Ne,
    #[token("<")]
    Lt,
    #[token("<=")]
    Le,
    #[token(">")]
    Gt,
    #[token(">=")]
    Ge,
    #[token("|")]
    BitOr,
    #[token("^")]
    BitXor,
    #[token("&")]
    BitAnd,
    #[token("<<")]
    Shl,
    #[token(">>")]
    Shr,
    #[token("+")]
    Add,
    #[token("-")]
    Sub,
    #[token("*")]
    Mul,
    #[token("/")]
    Div,
    #[token("%")]
    Rem,
    #[token("!")]
    Not,
    #[token("=")]
    Assign,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(".")]
    Dot,
    End,
    Bad,
}

impl Kind<'_> for Token {
    const END: Self = Token::End;
    const BAD: Self = Token::Bad;
}

type Cursor<'a> = crate::cursor::Cursor<'a, Token>;

pub fn parse(text: &str) -> Option<Block<'_>> {
    statements(&mut Cursor::new(text), Token::End)
}

fn statements<'a>(cursor: &mut Cursor<'a>, close: Token) -> Option<Block<'a>> {
    let mut block = Vec::new();
    while !cursor.eat(close) {
        block.push(statement(cursor)?);
    }
    Some(block)
}

fn block<'a>(cursor: &mut Cursor<'a>) -> Option<Block<'a>> {
    cursor.expect(Token::OpenBrace)?;
    statements(cursor, Token::CloseBrace)
}

fn statement<'a>(cursor: &mut Cursor<'a>) -> Option<Stmt<'a>> {
    let stmt = match cursor.token {
        Token::Fn => {
            cursor.advance();
            let name = cursor.expect(Token::Name)?;
            cursor.expect(Token::OpenParen)?;
            let params = cursor.list(Token::Comma, Token::CloseParen, |cursor| cursor.expect(Token::Name))?;
            return Some(Stmt::Function(name, params, block(cursor)?));
        }
        Token::If => {
            cursor.advance();
            let (test, yes) = (expr(cursor, 0)?, block(cursor)?);
            let no = if cursor.eat(Token::Else) { Some(block(cursor)?) } else { None };
            return Some(Stmt::If(test, yes, no));
        }
        Token::While => {
            cursor.advance();
            return Some(Stmt::While(expr(cursor, 0)?, block(cursor)?));
        }
        Token::Let => {
            cursor.advance();
            let name = cursor.expect(Token::Name)?;
            cursor.expect(Token::Assign)?;
            Stmt::Let(name, expr(cursor, 0)?)
        }
        Token::Return => {
            cursor.advance();
            Stmt::Return(if cursor.token == Token::Semicolon { None } else { Some(expr(cursor, 0)?) })
        }
        _ => simple(expr(cursor, 0)?, if cursor.eat(Token::Assign) { Some(expr(cursor, 0)?) } else { None }),
    };
    cursor.expect(Token::Semicolon)?;
    Some(stmt)
}

/// An expression whose operators all bind tighter than `floor`.
fn expr<'a>(cursor: &mut Cursor<'a>, floor: u8) -> Option<Expr<'a>> {
    let mut left = operand(cursor)?;
    while let Some((op, power)) = infix(cursor.token).filter(|&(_, power)| power > floor) {
        cursor.advance();
        left = binary(left, op, expr(cursor, power)?);
    }
    Some(left)
}

fn operand<'a>(cursor: &mut Cursor<'a>) -> Option<Expr<'a>> {
    let token = cursor.token;
    let text = cursor.advance();
    let mut value = match token {
        Token::Sub => return Some(unary(UnOp::Neg, operand(cursor)?)),
        Token::Not => return Some(unary(UnOp::Not, operand(cursor)?)),
        Token::Name => Expr::Name(text),
        Token::Int => Expr::Int(text.parse().ok()?),
        Token::String => Expr::Str(text),
        Token::True => Expr::Bool(true),
        Token::False => Expr::Bool(false),
        Token::OpenParen => closed(cursor, Token::CloseParen)?,
        _ => return None,
    };
    loop {
        value = if cursor.eat(Token::OpenParen) {
            call(value, cursor.list(Token::Comma, Token::CloseParen, |cursor| expr(cursor, 0))?)
        } else if cursor.eat(Token::OpenBracket) {
            index(value, closed(cursor, Token::CloseBracket)?)
        } else if cursor.eat(Token::Dot) {
            field(value, cursor.expect(Token::Name)?)
        } else {
            return Some(value);
        };
    }
}

fn closed<'a>(cursor: &mut Cursor<'a>, close: Token) -> Option<Expr<'a>> {
    expr(cursor, 0).filter(|_| cursor.eat(close))
}

fn infix(token: Token) -> Option<(BinOp, u8)> {
    Some(match token {
        Token::Or => (BinOp::Or, 1),
        Token::And => (BinOp::And, 2),
        Token::Eq => (BinOp::Eq, 3),
        Token::Ne => (BinOp::Ne, 3),
        Token::Lt => (BinOp::Lt, 4),
        Token::Le => (BinOp::Le, 4),
        Token::Gt => (BinOp::Gt, 4),
        Token::Ge => (BinOp::Ge, 4),
        Token::BitOr => (BinOp::BitOr, 5),
        Token::BitXor => (BinOp::BitXor, 6),
        Token::BitAnd => (BinOp::BitAnd, 7),
        Token::Shl => (BinOp::Shl, 8),
        Token::Shr => (BinOp::Shr, 8),
        Token::Add => (BinOp::Add, 9),
        Token::Sub => (BinOp::Sub, 9),
        Token::Mul => (BinOp::Mul, 10),
        Token::Div => (BinOp::Div, 10),
        Token::Rem => (BinOp::Rem, 10),
        _ => return None,
    })
}
