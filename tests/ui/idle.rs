//! A declaration that settles nothing is a warning.
#![deny(warnings)]

ll1::grammar! {
    pub struct Idle;
    left "+";
    greedy ",";
    Sum -> Sum + "n" | "n" "," "n";
}

fn main() {}
