//! A conflict that is no ambiguity shows how far two readings look alike, and what would part them.

ll1::grammar! {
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

// Alone, the first two alternatives would share one list. The third is in their way.
ll1::grammar! {
    struct OneRepetitionBound;
    Line -> items:$("a")+ "!" { drop(items) }
          | $("a")+ "?"
          | "b" $(Even)+ "!"
          | "b" $(Odd)+ "?";
    Even -> "0" | "2" | "4";
    Odd -> "1" | "3" | "4";
}

ll1::grammar! {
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

fn main() {}
