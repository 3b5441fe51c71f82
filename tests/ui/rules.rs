//! Mistakes in rules, each with one message.

mod unknown_names {
    ll1::grammar! {
        token number = r"[0-9]+";
        Term -> Factr | Factr * numbre | while Term | Block | epsilon | Tial(a + b) | $spam;
        Factor -> number;
        Tail(n: u8) -> "t";
    }
}

mod argument_counts {
    ll1::grammar! {
        S -> Tail | Tail(1, 2) | Pair | Pair<"a", "b"> | Pair<"a" "b"> | Tail(,);
        Tail(n: u8) -> "t";
        Pair<X> -> X X;
    }
}

mod matches_nothing {
    ll1::grammar! {
        S -> List | A | Lost;
        List -> List "x" | List "y";
        A -> "a" B;
        B -> "b" $(A "c")+;
        Lost -> $error;
    }
}

mod derives_itself {
    ll1::grammar! {
        S -> S | A | "s";
        A -> Blank B | "a";
        B -> A Blank;
        Blank -> $(" ")?;
    }
}

mod empty_loops {
    ll1::grammar! {
        S -> "a" $(Blank)* | "b" $("x" | )+ | "c" $(Blank),* | "d" $($("y")?)* | "e" $(EOF)*;
        Blank -> " " | ;
    }
}

mod error_alternatives {
    ll1::grammar! { S -> $error ";" | $("a" | $error) | e:$error | $error | $error | "s"; }
}

mod bindings {
    ll1::grammar! {
        S -> (a, a):T | b:( T ) | c:{ 1 } | type:T | (d, 1):T | $text T;
        T -> "t";
    }
}

mod token_named_mut {
    ll1::grammar! { token mut = "mut"; S -> mut name:S | ; }
}

mod no_value {
    ll1::grammar! {
        token num: i64 = r"[0-9]+";
        S: i64 -> "zero" | num + num | Untyped | { 1 } "one" | $error;
        Untyped -> "u";
    }
}

mod literals_as_text {
    ll1::grammar! { Compass: &str -> "n" | "e" | "s" | "w"; }
}

mod lost_values {
    ll1::grammar! {
        token num: i64 = r"[0-9]+";
        S: Vec<i64>
            -> "a" all:$("," n:num { n })* { all }
             | "b" all:$(n:num { Some(n) } | "-" { None })* { all.into_iter().flatten().collect() }
             | "c" n:num { n * 2 } Untyped { vec![n] }
             | "d" Untyped { vec![] };
        Untyped -> "u" { 1 } | "v" { 2 };
    }
}

mod groups_partly_without_value {
    ll1::grammar! {
        token num: i64 = r"[0-9]+";
        S: i64 -> "a" n:$(num | ) { n } | "b" $(num | Untyped);
        Untyped -> "u";
    }
}

mod text_of_external_tokens {
    ll1::grammar! { extern u8 { "a" = 1, "b" = 2 } S -> text:$("a" "b") { drop(text) }; }
}

mod generic_arguments {
    ll1::grammar! {
        S -> List<"a", T> | List<$(t:T), ","> | List<Tail(1), ","> | List<ε, ",">;
        List<X, Separator> -> $(X) Separator +;
        T -> "t";
        Tail(n: u8) -> "u";
    }
}

mod endless_instantiation {
    ll1::grammar! {
        S -> Nest<"a">;
        Nest<X> -> X | ( Nest<$(X X)> );
    }
}

mod huge_type {
    ll1::grammar! {
        S -> D<D<D<D<D<D<D<D<D<D<"a">>>>>>>>>>;
        D<X>: (X, X) -> a:X b:X { (a, b) };
    }
}

mod huge_argument {
    ll1::grammar! {
        S -> A<"aaaaaaaaaaaaaaaa">;
        A<X> -> B<$(X X X X)>;
        B<X> -> C<$(X X X X)>;
        C<X> -> D<$(X X X X)>;
        D<X> -> X;
    }
}

fn main() {}
