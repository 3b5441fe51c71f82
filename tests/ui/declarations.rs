//! Mistakes in declarations, each with one message.

mod no_rules {
    ll1::grammar! {}
}

mod missing_semicolons {
    ll1::grammar! {
        skip " "
        token id = r"[a-z]+"
        left "+"
        Sum -> Sum + Sum | Call
        /// A call.
        Call: () -> id ( Args )
        token num = r"[0-9]+";
        Args -> num More More -> , num | ;
    }
}

mod missing_semicolon_before_an_action {
    ll1::grammar! {
        S -> "a" #1
        #1() -> u8 { 1 }
    }
}

mod semicolon_as_a_terminal {
    ll1::grammar! { token id = r"[a-z]+"; S -> id ; id; }
}

mod action_after_the_semicolon {
    ll1::grammar! { S -> "a"; #1; #2() {} }
}

mod unclosed_wrapper {
    ll1::grammar! { < S -> "a"; }
}

mod repeated {
    ll1::grammar! {
        struct A;
        struct B;
        error u8;
        error u16;
        param n: u8;
        param n: u8;
        token id = r"[a-z]+";
        token id = r"[A-Z]+";
        token EOF = "end";
        S -> id;
        id -> "x";
    }
}

mod heads_that_disagree {
    ll1::grammar! {
        S: u8 -> "a" T(1) U<"c"> { 1 };
        S: u16 -> "b" { 2 };
        T(n: u8) -> "t";
        T(m: u8) -> "u";
        U<X> -> X;
        U -> "v";
    }
}

mod bad_heads {
    ll1::grammar! {
        S -> A B C D;
        A: -> "a";
        B(n) -> "b";
        C<X: Clone> -> X;
        D(n: u8, n: u8) -> "d";
    }
}

mod entry_named_like_a_method {
    ll1::grammar! { extern u8 { one = 1 } pub Tokens -> one; }
}

mod entries {
    ll1::grammar! {
        Start<X> -> X;
        pub Tail(n: u8) -> "t";
        pub(crate) TypeName -> "a";
        pub Type_name -> "b";
    }
}

mod the_struct {
    ll1::grammar! {
        #[ll1(krate = ll1)]
        #[bytes(true)]
        struct P<'input> { depth: u8 }
        S -> "a";
    }
}

mod attributes {
    ll1::grammar! {
        #[deferred]
        S -> "a" | #[allow(unused)] "b";
        #[must_use]
        pub token t = "t";
        /// Nothing follows.
    }
}

mod tokens {
    ll1::grammar! {
        token a;
        token b = b;
        token c = "c" | "C";
        token d = r"d+" => |text| { 1 };
        token e: u8 = r"e+" => |text| text.len();
        token f = "f" pop pop;
        token g: Vec<u8 = "g";
        skip " " => |text| {};
        param self: u8;
        S -> a b c d e f g;
    }
}

mod modes {
    ll1::grammar! {
        token open = "<" push txet;
        token word = r"[a-z]+";
        mode text { token word: u8 = r"[0-9]+"; }
        S -> open word | b"\xff";
    }
}

mod rule_in_a_mode {
    ll1::grammar! { S -> T; mode text { T -> "t"; } }
}

mod external_tokens {
    ll1::grammar! {
        extern u8 { "+" = 1, "+" = 2, num = 3 }
        skip " ";
        S -> num "-" num | T;
        T: &str -> $text(num);
    }
}

mod external_entries {
    ll1::grammar! {
        extern Option<u8> { num: u8 = Some(_), "-" => None, "+" = None; "*" = None }
        S -> num + num;
    }
}

mod malformed {
    ll1::grammar! {
        S -> #1 | $("a")* ;
        error;
        mode text;
        extern u8;
        skip " " then;
        skip "-" "+";
        token t: u8 = "t" => |_| { 1 } => |_| { 2 };
        T<,> -> "t";
    }
}

mod levels {
    ll1::grammar! {
        left "+";
        right "+";
        prefix E;
        greedy;
        E -> E + E | "n";
    }
}

fn main() {}
