//! `$leading` gives the skipped text in front of an alternative, in every way of running actions.

use pretty_assertions::assert_eq;

macro_rules! documented {
    ($dollar:tt $(#[$attribute:meta])* $name:ident) => {
        ll1::grammar! {
            $(#[$attribute])*
            struct $name;
            skip r"\s+|#[a-z]*";
            token id = r"[a-z]";
            File: Vec<String> -> $dollar(Item)*;
            // `Name` ends only after `Value`, when the last token tells it from `Other`.
            Item: String -> name:Name = Value ";" { name.to_owned() }
                | Other = Value "!" before:$dollar leading { before.to_owned() }
                | "@" sum:Sum ";" { sum }
                | marks:Marks "." { marks.to_owned() }
                | $dollar error before:$dollar leading { format!("error{before}") };
            Name: &str -> id before:$dollar leading { before };
            Other -> id;
            Value -> ( Value ) | "0";
            Sum: String -> left:Sum + "1" before:$dollar leading { format!("{left}+{before}") } | "1" { String::new() };
            Marks: &str -> $dollar("?")* before:$dollar leading { before };
        }
    };
}
documented!($ Eager);
documented!($ #[deferred] Deferred);
documented!($ #[max_height(9)] #[contextual] Limited);

#[test]
fn all_ways_of_running_actions_see_the_same_text() {
    let text = "\u{feff}#a\nx = (#b 0);#c y = 0 ! @#d 1 + #e 1+1;z=0; #f ??. #g .";
    let expected = ["#a\n", "#c ", "+#d +#d ", "", " #f ", ""];
    assert_eq!(Eager::parse(text).unwrap(), expected);
    assert_eq!(Eager::recover(text).0.unwrap(), expected);
    assert_eq!(Deferred::parse(text).unwrap(), expected);
    assert_eq!(Limited::parse(text).unwrap(), expected);
}

#[test]
fn damaged_text_is_not_skipped_text() {
    let (items, errors) = Eager::recover("#a x = ( ( ; #b y = 0;");
    assert_eq!((items.unwrap(), errors.len()), (vec!["error#a ".to_owned(), " #b ".to_owned()], 1));
}

#[test]
fn bytes_give_bytes() {
    ll1::grammar! { #[bytes] struct Bytes; skip b"\xff"; S: &[u8] -> "a" $( "b" $leading ); }
    assert_eq!(Bytes::parse(b"\xffa\xff\xffb"), Ok(&b"\xff\xff"[..]));
}
