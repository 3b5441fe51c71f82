//! Mistakes with numbered actions, each with one message.

mod numbers {
    ll1::grammar! {
        S -> "a" #1 | "b" #2 | "c" #2 | "d" #1.5;
        #1() {}
        #1() {}
    }
}

mod definitions {
    ll1::grammar! {
        token num: i64 = r"[0-9]+";
        S -> #1 num | #2 num | #3 num | #4 num;
        #1(n) {}
        #2(a @ num, b @ num) {}
        #3(s @ S) {}
        #4() -> i64;
    }
}

mod misplaced {
    ll1::grammar! {
        token num: i64 = r"[0-9]+";
        S -> num #1;
        #1(n @ num) -> i64 { n }
    }
}

mod block_among_numbers {
    ll1::grammar! {
        S -> "a" #1 | "b" { 2 };
        #1() -> i64 { 1 }
    }
}

mod number_among_blocks {
    ll1::grammar! {
        S: i64 -> "a" #1 | "b" { 2 } | "c" { 3 };
        #1() -> i64 { 1 }
    }
}

mod pops_too_much {
    ll1::grammar! {
        S -> "a" #1 #2;
        #1() -> i64 { 1 }
        #2(a: i64, b: i64) -> i64 { a + b }
    }
}

mod pops_the_wrong_type {
    ll1::grammar! {
        S -> "a" #1 #1 #2 | "b" #3 Rest;
        Rest -> "c" #4 Rest | ;
        #1() -> i32 { 1 }
        #2(a: i64, b: i32) -> i64 { a + i64::from(b) }
        #3() -> Vec<u8> { Vec::new() }
        #4(text: String) -> String { text }
    }
}

mod forgotten_action {
    ll1::grammar! {
        token num: i64 = r"[0-9]+";
        Sum -> Sum + Term | Term;
        Term -> Term * Factor #1 | Factor;
        Factor -> #2 num | ( Sum );
        #1(a: i64, b: i64) -> i64 { a * b }
        #2(n @ num) -> i64 { n }
    }
}

mod forgotten_push {
    ll1::grammar! {
        token num: i64 = r"[0-9]+";
        Sum -> Sum + Factor #1 | Factor;
        Factor -> num | ( Sum );
        #1(a: i64, b: i64) -> i64 { a + b }
    }
}

mod groups {
    ll1::grammar! {
        S -> A | B | C | D;
        A -> "a" $("x" #1)*;
        B -> "b" $("x" #1)?;
        C -> "c" $("x" #1 | "y");
        D -> "d" #1 | $error;
        #1() -> u8 { 1 }
    }
}

mod leaves_two {
    ll1::grammar! {
        S -> "a" #1 #1;
        #1() -> u8 { 1 }
    }
}

mod pops_without_end {
    ll1::grammar! {
        S -> #1 Deep;
        Deep -> "a" #2 Deep "b" #1 | ;
        #1() -> u8 { 1 }
        #2(_n: u8) {}
    }
}

fn main() {}
