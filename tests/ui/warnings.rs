//! Warnings point at the user's token, and are allowed as Rust's own are.
#![deny(unused)]

mod reported {
    ll1::grammar! {
        pub struct Parser;
        token id = "[a-z]+";
        token spare = "~";
        mode never { skip " "; }
        greedy "else";
        S -> id: Value;
        Value -> id;
        Spare -> Helper;
        Helper -> "h";
        Generic<X> -> X;
    }
}

mod reported_action {
    ll1::grammar! { pub struct Parser; S -> "a"; #7() {} }
}

mod allowed_on_the_struct {
    ll1::grammar! { #[allow(unused)] pub struct A; greedy "b"; S -> "a"; Spare -> "c"; }
    ll1::grammar! { #[allow(dead_code)] pub struct B; greedy "b"; S -> "a"; Spare -> "c"; }
}

mod allowed_on_the_declaration {
    ll1::grammar! {
        pub struct Parser;
        #[allow(unused)]
        token range = "[a-z]";
        #[expect(dead_code)]
        mode never { token inner = "i"; }
        #[allow(dead_code)]
        greedy "else";
        S -> "a";
        #[allow(dead_code)]
        Spare -> Helper;
        Helper -> "h";
        _Draft -> "d";
        #[allow(unused)]
        #7() {}
    }
}

#[allow(dead_code)]
mod allowed_as_dead_code {
    ll1::grammar! { token spare = "~"; S -> "a"; Spare -> "b"; }
}

#[allow(unused)]
mod allowed_as_unused {
    ll1::grammar! { greedy "c"; S -> "a"; Spare -> "b"; }
}

fn main() {
    let _ = (reported::Parser::parse(""), reported_action::Parser::parse(""));
    let _ = allowed_on_the_declaration::Parser::parse("");
}
