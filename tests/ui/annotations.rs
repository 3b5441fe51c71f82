//! Mistakes in attributes, guards, conditions and the declarations beside tokens, each with one message.

mod of_the_struct {
    ll1::grammar! {
        #[max_height]
        #[ignore_case(ascii)]
        #[contextual(yes)]
        struct P;
        #[top_down]
        S -> "a";
    }
}

mod labels {
    ll1::grammar! {
        #[label(name)] token id = r"[a-z]+";
        #[label("blanks")] skip " ";
        #[label("one")] #[label("two")] S -> id;
        #[label("three")] S -> "b";
    }
}

mod levels_and_ranks {
    ll1::grammar! {
        left "+";
        E -> #[level(absent)] E + E
           | #[level("+" "-")] E - E
           | #[prefer(high)] "a"
           | #[prefer] #[prefer(2)] "b"
           | "c" #[prefer]
           | "n";
    }
}

mod guards {
    ll1::grammar! {
        S -> $not(T) "a" | $not("a" "b") "b" | $not() "c" | bound:$not("a") "d" | Not<T>;
        Not<X> -> $not(X) "e";
        T -> "t";
    }
}

mod skips_and_fragments {
    ll1::grammar! {
        skip comment = r"#.*";
        fragment digit = "0";
        fragment letter = r"[a-z]";
        fragment letter = r"[A-Z]";
        token word = r"(?&letter)+";
        S -> comment | word | docs:$leading "a";
        comment -> "c";
    }
}

mod conversions_that_differ {
    ll1::grammar! {
        token n: u8 = r"[0-9]" => |_| { 1 } push inner;
        mode inner { token n: u8 = r"[0-9]" => |_| { 2 } pop; }
        S -> n n;
    }
}

mod without_text {
    ll1::grammar! { extern u8 { "a" = 1, "b" = if } reserved "a"; S: &str -> "a" $leading; }
}

mod conditions {
    ll1::grammar! {
        #[cfg] S -> "a";
        #[cfg(not(true, false))] S -> "b";
        #[cfg(feature = on)] S -> "c" $( #[cfg(false)] "d" );
        #[cfg(false)] S -> "e"
        S -> "f";
        include tokens;
    }
}

mod rust {
    ll1::grammar! {
        struct P<T U> where T;
        token n: Vec<1 +> = "n";
        S -> n;
    }
}

fn main() {}
