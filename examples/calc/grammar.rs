//! Integer arithmetic with numbered actions. The rules are left-recursive, so `7 - 2 - 1` is 4.

const OVERFLOW: &str = "the result does not fit in 64 bits";

ll1::grammar! {
    /// Evaluates an expression as it reads it.
    pub struct Calc;

    skip r"\s+";
    #[label("a number")]
    token intlit: i64 = r"[0-9]+";

    #[label("an expression")]
    Expr   -> Expr + Term #1 | Expr - Term #2 | Term;
    #[label("an operand")]
    Term   -> Term * Factor #3 | Term / Factor #4 | Factor;
    #[label("an operand")]
    Factor -> #5 intlit | - Factor #6 | ( Expr );

    #1(e: i64, t: i64) -> i64 { e.checked_add(t).ok_or(OVERFLOW)? }
    #2(e: i64, t: i64) -> i64 { e.checked_sub(t).ok_or(OVERFLOW)? }
    #3(t: i64, f: i64) -> i64 { t.checked_mul(f).ok_or(OVERFLOW)? }
    #4(t: i64, f: i64) -> i64 { t.checked_div(f).ok_or(if f == 0 { "division by zero" } else { OVERFLOW })? }
    #5(n @ intlit) -> i64 { n }
    #6(f: i64) -> i64 { f.checked_neg().ok_or(OVERFLOW)? }
}
