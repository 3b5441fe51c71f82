//! An ambiguity shows one input with two trees, and a declaration where one settles it.

ll1::grammar! {
    struct OneOperator;
    token number = r"[0-9]+";
    Expr -> Expr + Expr | number;
}

ll1::grammar! {
    struct AllKindsOfOperator;
    Expr -> Expr + Expr
          | Expr - Expr
          | Expr * Expr
          | Expr ^ Expr
          | - Expr
          | Expr !
          | "n";
}

ll1::grammar! {
    struct SomeLevelsDeclared;
    left "+";
    left "*";
    Expr -> Expr Operator Expr | "n";
    Operator -> + | - | * | == | ^;
}

ll1::grammar! {
    struct Application;
    token id = r"[a-z]+";
    Expr -> Expr Expr | id | ( Expr );
}

ll1::grammar! {
    struct DanglingElse;
    Statement -> "if" Statement Else | "go";
    Else -> "else" Statement | ε;
}

ll1::grammar! {
    struct SeveralGreedyTerminals;
    token id = r"[a-z]+";
    Block -> $(Statement)*;
    Statement -> "return" $(Expr)?
               | Expr;
    Expr -> id | ( Expr );
}

ll1::grammar! {
    struct TwoWaysToOneText;
    token id = r"[a-z]+";
    Expr -> Variable
          | Constant;
    Variable -> id;
    Constant -> id;
}

ll1::grammar! {
    struct WrittenTwice;
    Answer -> "yes"
            | "no"
            | "yes";
}

ll1::grammar! {
    struct BothEmpty;
    List -> $("a")*
          | $("b")*;
}

// The groups are alike, and the error is in their second use.
ll1::grammar! {
    struct SharedGroups;
    Start -> $("a")? "b" Pair;
    Pair -> $("a")? $("a")?;
}

ll1::grammar! {
    struct FromAnotherEntry;
    Start -> "start";
    pub Type -> Type "->" Type | "int";
}

// `greedy` has settled the shorter ambiguity.
ll1::grammar! {
    struct AlreadySettled;
    greedy "else";
    Statement -> "if" Statement $("else" Statement)?
               | "go"
               | "a" "b" "c" "d" "e" Last
               | "a" "b" "c" "d" "e" "f";
    Last -> "f";
}

// Three causes, two of them in one rule.
ll1::grammar! {
    struct Independent;
    Statement -> "if" Expr Statement $("else" Statement)?
               | "stop"
               | Stop;
    Stop -> "stop";
    Expr -> Expr + Expr | "n";
}

fn main() {}
