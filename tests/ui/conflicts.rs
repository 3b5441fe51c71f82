//! A conflict that is no ambiguity shows two inputs that begin alike, and what would part them.

ll1::grammar! {
    #[top_down]
    struct DecidedAtTheEnd;
    Start -> Even
           | Double;
    Even -> "a" Even "b" | "0";
    Double -> "a" Double "b" "b" | "1";
}

ll1::grammar! {
    struct LambdaOrTuple;
    token id = r"[a-z]+";
    Expr -> ( $(id),+ ) "=>" Expr
          | ( $(Expr),+ )
          | id;
}

ll1::grammar! {
    struct NoMiddle;
    Mirror -> "a" Mirror "a"
            | "a";
}

ll1::grammar! {
    struct EarlyAction;
    Statement -> { println!("assign") } Place "=" "n"
               | Place "!";
    Place -> "x" { println!("x") } | ( Place );
}

ll1::grammar! {
    struct EarlyNumberedAction;
    Statement -> #1 Place "=" "n"
               | Place "!";
    Place -> "x" #2 | ( Place );
    #1() { println!("assign") }
    #2() { println!("x") }
}

ll1::grammar! {
    struct RepetitionsThatDiffer;
    Line -> $("a" { println!("loud") })+ "!"
          | $("a")+ "?";
}

ll1::grammar! {
    #[top_down]
    struct OverTheBudget;
    Start -> Word "!"
           | Mask "?";
    Word -> Byte Byte;
    Byte -> Bit Bit Bit Bit Bit Bit Bit Bit;
    Bit -> "0" | "1";
    Mask -> Flags Flags;
    Flags -> Flag Flag Flag Flag Flag Flag Flag Flag;
    Flag -> "0" | "1";
}

ll1::grammar! {
    struct NoShortExample;
    Start -> Many<Many<Many<Many<Many<Many<"a">>>>>> Twice;
    Many<X> -> X X X X X X X X;
    Twice -> "b" | "b";
}

ll1::grammar! {
    struct ValueInFront;
    Call: u8 -> Name | m:Marker n:Name ( ) { m + n };
    Marker: u8 -> { 0 } | "async" { 1 };
    Name: u8 -> n:Name . "x" { n + 1 } | "x" { 0 };
}

fn main() {}
