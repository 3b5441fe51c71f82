//! Spellings from other tools are refused, with ours beside them.

mod suffix_operators {
    ll1::grammar! {
        S -> "[" Item* "]" | Item+ "a" | "b"? "c" | (Item ",")* "d" | -? "e" | $spanned(Item)*;
        Item -> "x";
    }
}

mod suffix_in_a_generic_argument {
    ll1::grammar! { S -> Pair<"a"*>; Pair<X> -> X X; }
}

mod choice_in_bare_brackets {
    ll1::grammar! { S -> ( "a" | "b" ) | "c" ("d" | "e")* | [ "f" | "g" ]; }
}

mod double_bar {
    ll1::grammar! { S -> "a" || "b"; }
}

mod loose_colon {
    ll1::grammar! {
        token key = r"[a-z]+";
        Pair -> key : Value | key := Value | ( key, Value ) : Value | ( Value ): Value;
        Value -> "1";
    }
}

mod other_arrows {
    ll1::grammar! {
        A = B C;
        B: "b" C;
        C: u8 = "c" { 1 } | D { 2 };
        D <- "d" E;
        E: B = C;
    }
}

mod alternatives_in_braces {
    ll1::grammar! {
        S = { "a" ~ T }
        T -> "t";
    }
}

mod arrow_before_an_action {
    ll1::grammar! {
        token num: i64 = r"[0-9]+";
        S: i64 -> n:num => { n } | "-" n:num => -n * 2;
    }
}

mod token_without_its_keyword {
    ll1::grammar! { id = r"[a-z]+"; S -> id; }
}

mod punctuation_that_needs_quotes {
    ll1::grammar! {
        token id = r"[a-z]+";
        A -> id -> id | id :: id | id |= id | id # id | id $ id | "a" : id | B;
        B -> id ; | ( id ; id ) | $(id);+ | $(id)|+ | id ;;
    }
}

mod doubled_operators {
    ll1::grammar! { S -> $("a")++ | $("b")+= "c" | $("d")*?; }
}

mod other_terminals {
    ll1::grammar! { S -> 0 | r"[a-z]+" | "" | 'ab | "a"x; }
}

mod commas_in_a_level {
    ll1::grammar! { left "+", "-"; E -> E + E | E - E | "n"; }
}

mod other_declarations {
    ll1::grammar! {
        use std::fmt;
        %token id;
        tokn num = r"[0-9]+";
        S -> id num;
    }
}

fn main() {}
