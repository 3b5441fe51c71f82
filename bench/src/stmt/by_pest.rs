//! `pest`: its pairs, and a walk over them with its `PrattParser`.

use std::sync::LazyLock;

use pest::Parser;
use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::ast::{BinOp, Block, Expr, Stmt, UnOp, binary, call, field, index, simple, unary};

#[derive(pest_derive::Parser)]
#[grammar = "stmt/by_pest.pest"]
struct Grammar;

static PRATT: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let left = |rule| Op::infix(rule, Assoc::Left);
    PrattParser::new()
        .op(left(Rule::or))
        .op(left(Rule::and))
        .op(left(Rule::eq) | left(Rule::ne))
        .op(left(Rule::lt) | left(Rule::le) | left(Rule::gt) | left(Rule::ge))
        .op(left(Rule::bit_or))
        .op(left(Rule::bit_xor))
        .op(left(Rule::bit_and))
        .op(left(Rule::shl) | left(Rule::shr))
        .op(left(Rule::add) | left(Rule::sub))
        .op(left(Rule::mul) | left(Rule::div) | left(Rule::rem))
        .op(Op::prefix(Rule::neg) | Op::prefix(Rule::not))
        .op(Op::postfix(Rule::args) | Op::postfix(Rule::at) | Op::postfix(Rule::member))
});

pub fn parse(text: &str) -> Option<Block<'_>> {
    Grammar::parse(Rule::program, text).ok()?.filter(|pair| pair.as_rule() != Rule::EOI).map(stmt).collect()
}

fn block(pair: Pair<'_, Rule>) -> Option<Block<'_>> {
    pair.into_inner().map(stmt).collect()
}

fn stmt(pair: Pair<'_, Rule>) -> Option<Stmt<'_>> {
    let rule = pair.as_rule();
    let mut parts = pair.into_inner();
    Some(match rule {
        Rule::let_stmt => Stmt::Let(parts.next()?.as_str(), expr(parts.next()?)?),
        Rule::function => {
            let name = parts.next()?.as_str();
            let params = parts.next()?.into_inner().map(|param| param.as_str()).collect();
            Stmt::Function(name, params, block(parts.next()?)?)
        }
        Rule::if_stmt => Stmt::If(expr(parts.next()?)?, block(parts.next()?)?, optional(parts.next().map(block))?),
        Rule::while_stmt => Stmt::While(expr(parts.next()?)?, block(parts.next()?)?),
        Rule::return_stmt => Stmt::Return(optional(parts.next().map(expr))?),
        _ => simple(expr(parts.next()?)?, optional(parts.next().map(expr))?),
    })
}

/// Fails if a part is there and failed.
fn optional<T>(part: Option<Option<T>>) -> Option<Option<T>> {
    part.map_or(Some(None), |built| built.map(Some))
}

fn expr(pair: Pair<'_, Rule>) -> Option<Expr<'_>> {
    PRATT
        .map_primary(|primary| match primary.as_rule() {
            Rule::name => Some(Expr::Name(primary.as_str())),
            Rule::int => primary.as_str().parse().ok().map(Expr::Int),
            Rule::string => Some(Expr::Str(primary.as_str())),
            Rule::boolean => Some(Expr::Bool(primary.as_str() == "true")),
            _ => expr(primary),
        })
        .map_prefix(|op, operand| Some(unary(if op.as_rule() == Rule::neg { UnOp::Neg } else { UnOp::Not }, operand?)))
        .map_postfix(|operand, op| match op.as_rule() {
            Rule::args => Some(call(operand?, op.into_inner().map(expr).collect::<Option<_>>()?)),
            Rule::at => Some(index(operand?, expr(op.into_inner().next()?)?)),
            _ => Some(field(operand?, op.into_inner().next()?.as_str())),
        })
        .map_infix(|left, op, right| Some(binary(left?, operator(op.as_rule())?, right?)))
        .parse(pair.into_inner())
}

fn operator(rule: Rule) -> Option<BinOp> {
    Some(match rule {
        Rule::or => BinOp::Or,
        Rule::and => BinOp::And,
        Rule::eq => BinOp::Eq,
        Rule::ne => BinOp::Ne,
        Rule::lt => BinOp::Lt,
        Rule::le => BinOp::Le,
        Rule::gt => BinOp::Gt,
        Rule::ge => BinOp::Ge,
        Rule::bit_or => BinOp::BitOr,
        Rule::bit_xor => BinOp::BitXor,
        Rule::bit_and => BinOp::BitAnd,
        Rule::shl => BinOp::Shl,
        Rule::shr => BinOp::Shr,
        Rule::add => BinOp::Add,
        Rule::sub => BinOp::Sub,
        Rule::mul => BinOp::Mul,
        Rule::div => BinOp::Div,
        Rule::rem => BinOp::Rem,
        _ => return None,
    })
}
