//! A declaration that settles nothing is a warning.
#![deny(warnings)]

ll1::grammar! {
    pub struct Idle;
    left "+";
    greedy ",";
    Sum -> Sum + "n" | "n" "," "n";
}

ll1::grammar! {
    pub struct IdleAttributes;
    prefix tight;
    Start -> #[prefer] "a"
           | #[level(tight)] "b"
           | "c" $not("a") "d";
}

fn main() {}
