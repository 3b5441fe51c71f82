#![deny(warnings)]

ll1::grammar! {
    struct Swallowed;
    skip r"\s+";
    fragment digit = r"[0-9]";
    token word = r"[a-z]+";
    Lines -> $(word "\n")*;
}

ll1::grammar! {
    struct Modes;
    token key = r"[a-z]+";
    token colon = ":" push value;
    mode value {
        token number = r"[0-9]+" pop;
    }
    Entry -> key colon $(number | "none");
}

ll1::grammar! {
    #[contextual]
    struct Hidden;
    token key = r"[a-z0-9]+";
    token number = r"[0-9]+";
    Entry -> "=" $(key | number);
}

ll1::grammar! {
    struct Fragments;
    fragment nested = r"\((?&nested)*\)";
    token group = r"(?&nested)";
    token number = r"(?&digits)";
    Either -> group | number;
}

fn main() {
    let _ = (Swallowed::parse(""), Modes::parse(""), Hidden::parse(""), Fragments::parse(""));
}
