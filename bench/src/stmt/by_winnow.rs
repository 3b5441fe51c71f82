//! `winnow`, over bytes, with `dispatch!` and its Pratt parser. Each token takes the white space after it.

use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{
    Infix, Postfix, Prefix, alt, delimited, dispatch, expression, fail, opt, peek, preceded, repeat, separated,
    terminated,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_till, take_until, take_while};

use super::ast::{BinOp, Block, Expr, Stmt, UnOp, binary, call, field, index, simple, unary};
use crate::bytes::{Input, Parsed, text_of};

pub fn parse(text: &str) -> Option<Block<'_>> {
    preceded(space, repeat(0.., stmt)).parse(Input { input: text.as_bytes(), state: text }).ok()
}

fn block<'a>(input: &mut Input<'a>) -> Parsed<Block<'a>> {
    delimited(sign(b'{'), repeat(0.., stmt), sign(b'}')).parse_next(input)
}

fn stmt<'a>(input: &mut Input<'a>) -> Parsed<Stmt<'a>> {
    let keyword = dispatch!(word;
        "let" => (name, delimited(sign(b'='), expr, sign(b';'))).map(|(name, value)| Stmt::Let(name, value)),
        "fn" => (name, delimited(sign(b'('), separated(0.., name, sign(b',')), sign(b')')), block)
            .map(|(name, params, body)| Stmt::Function(name, params, body)),
        "if" => (expr, block, opt(preceded(("else", space), block))).map(|(test, yes, no)| Stmt::If(test, yes, no)),
        "while" => (expr, block).map(|(test, body)| Stmt::While(test, body)),
        "return" => terminated(opt(expr), sign(b';')).map(Stmt::Return),
        _ => fail,
    );
    let other = terminated((expr, opt(preceded(sign(b'='), expr))), sign(b';'));
    alt((keyword, other.map(|(target, value)| simple(target, value)))).parse_next(input)
}

fn expr<'a>(input: &mut Input<'a>) -> Parsed<Expr<'a>> {
    macro_rules! left {
        ($power:literal, $op:ident) => {
            Infix::Left($power, |_, left, right| Ok(binary(left, BinOp::$op, right)))
        };
    }
    let prefix = dispatch!(any;
        b'-' => Prefix(22, |_, operand| Ok(unary(UnOp::Neg, operand))),
        b'!' => Prefix(22, |_, operand| Ok(unary(UnOp::Not, operand))),
        _ => fail,
    );
    let postfix = dispatch!(any;
        b'(' => Postfix(24, |input, callee| {
            Ok(call(callee, terminated(separated(0.., expr, sign(b',')), sign(b')')).parse_next(input)?))
        }),
        b'[' => Postfix(24, |input, list| Ok(index(list, terminated(expr, sign(b']')).parse_next(input)?))),
        b'.' => Postfix(24, |input, record| Ok(field(record, name(input)?))),
        _ => fail,
    );
    let infix = dispatch!(any;
        b'|' => alt((preceded(b'|', left!(2, Or)), left!(10, BitOr))),
        b'&' => alt((preceded(b'&', left!(4, And)), left!(14, BitAnd))),
        b'=' => preceded(b'=', left!(6, Eq)),
        b'!' => preceded(b'=', left!(6, Ne)),
        b'<' => alt((preceded(b'=', left!(8, Le)), preceded(b'<', left!(16, Shl)), left!(8, Lt))),
        b'>' => alt((preceded(b'=', left!(8, Ge)), preceded(b'>', left!(16, Shr)), left!(8, Gt))),
        b'^' => left!(12, BitXor),
        b'+' => left!(18, Add),
        b'-' => left!(18, Sub),
        b'*' => left!(20, Mul),
        b'/' => left!(20, Div),
        b'%' => left!(20, Rem),
        _ => fail,
    );
    expression(operand)
        .prefix(terminated(prefix, space))
        .postfix(terminated(postfix, space))
        .infix(terminated(infix, space))
        .parse_next(input)
}

fn operand<'a>(input: &mut Input<'a>) -> Parsed<Expr<'a>> {
    dispatch!(peek(any);
        b'(' => delimited(sign(b'('), expr, sign(b')')),
        b'0'..=b'9' => token(digit1).verify_map(|digits| digits.parse().ok()).map(Expr::Int),
        b'"' => token(string).map(Expr::Str),
        _ => word.verify_map(|word| match word {
            "true" | "false" => Some(Expr::Bool(word == "true")),
            _ => is_name(word).then_some(Expr::Name(word)),
        }),
    )
    .parse_next(input)
}

fn string(input: &mut Input<'_>) -> Parsed<()> {
    let plain = || take_till(0.., (b'"', b'\\'));
    let escapes = repeat(0.., (b'\\', one_of(b"\"\\nt"), plain()));
    delimited((b'"', plain()), escapes, b'"').parse_next(input)
}

fn name<'a>(input: &mut Input<'a>) -> Parsed<&'a str> {
    word.verify(is_name).parse_next(input)
}

fn is_name(word: &str) -> bool {
    !matches!(word, "let" | "fn" | "if" | "else" | "while" | "return" | "true" | "false")
}

fn word<'a>(input: &mut Input<'a>) -> Parsed<&'a str> {
    let first = one_of(|byte: u8| byte.is_ascii_alphabetic() || byte == b'_');
    token((first, take_while(0.., |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_'))).parse_next(input)
}

fn token<'a, T>(mut parser: impl Parser<Input<'a>, T, EmptyError>) -> impl Parser<Input<'a>, &'a str, EmptyError> {
    terminated(move |input: &mut Input<'a>| text_of(parser.by_ref(), input), space)
}

fn sign<'a>(byte: u8) -> impl Parser<Input<'a>, (), EmptyError> {
    preceded(byte, space)
}

fn space(input: &mut Input<'_>) -> Parsed<()> {
    loop {
        multispace0(input)?;
        match input.input {
            [b'/', b'/', ..] => take_till(0.., b'\n').void().parse_next(input)?,
            [b'/', b'*', ..] => ("/*", take_until(0.., "*/"), "*/").void().parse_next(input)?,
            _ => return Ok(()),
        }
    }
}
