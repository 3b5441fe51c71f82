//! What the rewriting cannot carry is refused by name.

ll1::grammar! {
    struct HiddenLeftRecursion;
    Path -> $("&")? Path "." "x" | "x";
}

ll1::grammar! {
    struct ActionInFront;
    Sum -> { print!("+") } Sum + "n" | "n";
}

ll1::grammar! {
    struct ChangedArguments;
    Start: u32 -> Digits(0);
    Digits(place: u32): u32 -> Digits(place + 1) "1" | "1" { place };
}

ll1::grammar! {
    struct MutableArgument;
    Start: u32 -> Count(0);
    Count(mut n: u32): u32 -> m:Count(n) "x" { n += 1; n + m } | "x" { n };
}

ll1::grammar! {
    struct UseFromTheRight;
    Number: u32 -> value:Digit(base) base:Base { value };
    Digit(base: u32): u32 -> "1" { base };
    Base: u32 -> "h" { 16 };
}

ll1::grammar! {
    #[deferred]
    struct Cycle;
    Pair: u32 -> a:Next(b) b:Next(a) { a + b };
    Next(n: u32): u32 -> "x" { n + 1 };
}

ll1::grammar! {
    struct TwoLevels;
    left "*";
    postfix "*";
    Expr -> Expr * Expr | Expr "*" "!" | "n";
}

ll1::grammar! {
    struct EndlessEof;
    Nested -> EOF Nested ")" | "x";
}

ll1::grammar! {
    struct EndlessAscent;
    Start -> Ends | Other;
    Ends -> ( Ends ) | "x" Tail;
    Other -> ( Other ) | "y";
    Tail -> $not("x") EOF Tail ")" | "z";
}

fn main() {}
