//! Lists in the fast path, which opens them early and keeps the items of all open lists of a type together.

ll1::grammar! {
    struct Nests;
    token word = r"[a-z]";

    Item: String
        -> w:word                                   { w.to_owned() }
         | [ all:$(Item),* ]                        { format!("[{}]", all.join(" ")) }
         | < all:$(Item),+ >                        { format!("<{}>", all.join(" ")) }
         | ( all:$(Item),* $(,)? )                  { format!("({})", all.join(" ")) }
         | "{" rows:$( $(Item)* ";" )* "}"          { format!("{rows:?}") }
         | "'" left:$(Item),* "/" right:$(Item),* . { format!("{left:?}/{right:?}") }
         | "~" all:$(Item)+ "!"                     { all.concat() }
         | "~" all:$(Item)+ "?"                     { all.len().to_string() };
}

#[test]
fn each_list_gets_its_own_items() {
    for (text, value) in [
        ("[[],[[a],b],[]]", "[[] [[a] b] []]"),
        ("<<a>,[b,<c,d>]>", "<<a> [b <c d>]>"),
        ("((),(,),(a,[],),b)", "(() () (a []) b)"),
        ("{;a[b]c;;}", r#"[[], ["a", "[b]", "c"], []]"#),
        ("[a,'/b,[c].,'d/.]", r#"[a []/["b", "[c]"] ["d"]/[]]"#),
        ("~~ab?[c]~d!!", "2[c]d"),
    ] {
        assert_eq!(Nests::parse(text).as_deref(), Ok(value));
        assert_eq!(Nests::recover(text).0.as_deref(), Some(value));
    }
}

#[test]
fn lists_stay_apart_as_they_outgrow_their_inline_room() {
    for before in (0..40).chain([20_000]) {
        for inner in [0, 1, 15, 16, 17, 20_000] {
            let text = format!("[{}[{}],z]", "a,".repeat(before), vec!["b"; inner].join(","));
            assert_eq!(Nests::parse(&text), Ok(text.replace(',', " ")));
        }
    }
}

#[test]
fn large_values_do_not_overflow_the_stack() {
    ll1::grammar! {
        Page: [u8; 16_384] -> [ all:$(Page),+ ] { all[all.len() - 1] } | ( own:Page Other ) { own } | "1" { [1; 16_384] };
        Other: [u16; 8_192] -> "2" { [2; 8_192] };
    }
    let thread = std::thread::Builder::new().stack_size(1 << 20);
    assert_eq!(thread.spawn(|| Parser::parse("[1,[1,1],(12)]").map(|page| page[9])).unwrap().join().unwrap(), Ok(1));
}
