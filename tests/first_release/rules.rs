//! Rules, groups, levels and attributes.

#[test]
fn levels_and_greedy() {
    ll1::grammar! {
        skip " ";
        token id = r"[a-z]";
        right "?";
        nonassoc "==";
        left + -;
        prefix "-";
        right "^";
        postfix "!" "(";
        greedy "else";
        S: String -> "if" c:E "then" a:S b:$("else" S)? { format!("[{c} {a} {}]", b.unwrap_or_default()) } | E;
        E: String -> c:E ? a:E ":" b:E { format!("({c}?{a}:{b})") }
            | a:E == b:E { format!("({a}=={b})") }
            | a:E sign:Sign b:E { format!("({a}{sign}{b})") }
            | - a:E { format!("(-{a})") }
            | a:E ^ b:E { format!("({a}^{b})") }
            | a:E ! { format!("({a}!)") }
            | f:E ( all:$(E),* ) { format!("{f}{all:?}") }
            | x:id { x.to_owned() };
        Sign: &str -> $( + | - );
    }
    assert_eq!(
        Parser::parse("a - b + -c ^ d ^ e! == f(g) ? h : i").unwrap(),
        r#"((((a-b)+(-(c^(d^(e!)))))==f["g"])?h:i)"#
    );
    assert_eq!(Parser::parse("if a then if b then c else d").unwrap(), "[a [b c d] ]");
    assert!(Parser::parse("a == b == c").is_err());
}

#[test]
fn groups_generics_and_entries() {
    ll1::grammar! {<
        /// Documented.
        #[derive(Debug, Clone, Copy)]
        #[cfg(test)]
        #[cfg_attr(test, derive(PartialEq))]
        #[ll1(crate = ::ll1)]
        pub(crate) struct Lists;
        token id = r"[a-z]";
        token dot = ".";
        token num: u8 = r"[0-9]";
        Fields: Vec<(&str, u8)> ::= [ List<$(id = num), ","> ] EOF;
        #[inline]
        #[rustfmt::skip]
        List<X, Sep>: Vec<X> -> items:$(X) Sep + $(Sep)? { items } | ε { Vec::new() };
        #[cold]
        pub DottedPath: &str -> $text( $(id) dot + );
        pub HTMLSigns: Vec<&str> -> $( <= | "|" | '$' | "{" "}" )";"*;
        /// One more.
        pub HTMLSigns -> /** Nothing else. */ @ { vec!["@"] };
        #[allow(unused)]
        Spare -> _Draft;
        _Draft -> ;
    >}
    assert_eq!(Lists::parse("[a=1,b=2,]"), Ok(vec![("a", 1), ("b", 2)]));
    assert_eq!(Lists::parse_dotted_path("a.b"), Ok("a.b"));
    assert_eq!(Lists::parse_html_signs("<=;|;$;{}").unwrap(), ["<=", "|", "$", "{}"]);
    assert_eq!((Lists::parse_html_signs("@").unwrap(), Lists), (vec!["@"], Lists));
}

#[test]
fn alternatives_that_begin_alike() {
    ll1::grammar! {
        token id = r"[a-z]";
        S -> Place = E | E | Name . * ;
        Place -> id;
        Name -> "#" id | "#" id . Name;
        E -> Call | id;
        Call -> E ( );
    }
    assert_eq!(Parser::tree("a=b()").to_sexp(), r#"(S (Place "a") "=" (E (Call (E "b") "(" ")")))"#);
    assert_eq!(Parser::tree("#a.#b.*").to_sexp(), r##"(S (Name "#" "a" "." (Name "#" "b")) "." "*")"##);
}

#[test]
fn any_word_may_be_a_name() {
    ll1::grammar! {
        token r#type = "t";
        token fragment = "f";
        token max_errors = "m";
        token parse = "p";
        left -> r#type
            include
            reserved
            fragment prefix not:leading max_errors parse { let () = not; };
        include -> "i";
        pub prefix -> "x";
        reserved -> "r";
        leading -> "l";
        pub MaxErrors -> "e";
    }
    assert_eq!(
        [Parser::parse("tirfxlmp"), Parser::parse_prefix("x"), Parser::parse_max_errors("e")],
        [Ok(()), Ok(()), Ok(())]
    );
    let kinds: Vec<_> = Parser::tree("tirfxlmp").root().children().map(|node| node.kind()).collect();
    let names = [Parser::r#type, Parser::include, Parser::reserved, Parser::fragment, Parser::prefix, Parser::leading];
    assert_eq!(kinds, [&names[..], &[Parser::max_errors, Parser::parse_]].concat());
}

#[test]
fn a_struct_that_cfg_disables_takes_its_grammar_with_it() {
    ll1::grammar! { #[cfg(not(test))] struct Parser; S: Absent -> "a" { absent() }; }
    ll1::grammar! { #[cfg(test)] struct Parser; S: u8 -> "a" { 1 }; }
    assert_eq!(Parser::parse("a"), Ok(1));
}

#[test]
fn a_greedy_operator_goes_to_the_operand_of_a_form_whose_first_terminal_has_no_level() {
    ll1::grammar! {
        #[allow(unused)]
        struct Parser;
        left "!";
        right "*";
        greedy "!";
        E -> E "!" | "b" "*" E | "n";
    }
    assert_eq!(Parser::tree("b*n!").to_sexp(), r#"(E "b" "*" (E (E "n") "!"))"#);
}
