//! The declarations of tokens.

use std::borrow::Cow;

use ll1::{ErrorKind, Span};

#[test]
fn tokens_skips_and_conversions() {
    mod scanners {
        pub fn until_brackets(_opening: &str, rest: &str) -> Option<usize> {
            Some(rest.find("]]")? + 2)
        }
    }
    ll1::grammar! {
        skip r"\s+";
        skip '~';
        skip r"(?s)/\*.*?\*/";
        skip "--[[" then scanners::until_brackets;
        token open = "(";
        token number: u8 = r"[0-9]+";
        token word = r"\p{L}+";
        token quoted: Cow<'_, str> = r#""[^"]*""# => |text| { text.trim_matches('"').into() };
        token long: usize = "[[" => |text: &str| { text.len() } then scanners::until_brackets;
        All: Vec<String> -> $(Item)*;
        Item: String -> n:number { n.to_string() } | w:word { w.to_uppercase() } | q:quoted { q.into_owned() }
            | l:long { l.to_string() } | "if" { "keyword".into() } | ( Item );
    }
    let all = Parser::parse("\u{feff}7~é /* a */ if iffy --[[ b ]] (\"q\") [[c]] /* d */").unwrap();
    assert_eq!(all, ["7", "É", "keyword", "IFFY", "q", "5"]);
    assert!(matches!(Parser::parse("256").unwrap_err().kind(), ErrorKind::InvalidToken(_)));
    assert_eq!(Parser::parse("[[c").unwrap_err().kind(), &ErrorKind::Unterminated);
    assert!(Parser::complete("").contains(&"open"));
}

#[test]
fn modes() {
    ll1::grammar! {
        skip " ";
        skip "(*" push comment;
        token name = r"[a-z]+";
        token quote = "`" push template;
        token end_hole = "}" pop;
        mode template { token text = r"[^`{]+"; token hole = "{" push default; token unquote = "`" pop; }
        mode comment { skip "(*" push comment; skip "*)" pop; skip r"(?s)."; }
        Expr: String -> n:name { format!("<{n}>") } | quote parts:$(Part)* unquote { parts.concat() };
        Part: String -> t:text { t.to_owned() } | hole e:Expr end_hole { e };
    }
    assert_eq!(Parser::parse("(* a (* b *) *) `to { `{you} all` }!`").unwrap(), "to <you> all!");
}

#[test]
fn case_and_bytes() {
    ll1::grammar! { #[ignore_case] struct Words; skip " "; S: &str -> "select" $( "ALL" | "none" ); }
    ll1::grammar! { #[bytes] struct Image; token rest = r".+"; S: &[u8] -> b"\x89" b'\n' rest; }
    assert_eq!(Words::parse("SeLeCt all"), Ok("all"));
    assert_eq!(Image::parse(b"\x89\n\xff"), Ok(&b"\xff"[..]));
    assert_eq!(Image::tree(b"\x89\n\xff").root().text(), b"\x89\n\xff");
}

#[test]
fn tokens_from_another_lexer() {
    #[derive(Clone, Copy)]
    enum Token<'a> {
        Plus,
        Comma,
        Name(&'a str),
        Number { value: i64, _radix: u8 },
    }
    ll1::grammar! {
        extern Token<'_> {
            "+" = Token::Plus | Token::Comma,
            name: &str = Token::Name(text),
            number: i64 = Token::Number { value, _radix },
        }
        Sum: i64 -> a:Sum + b:Term { a + b } | Term;
        pub Term: i64 -> number | n:name { n.len() as i64 } | $error { 0 };
    }
    let tokens =
        [Token::Number { value: 5, _radix: 10 }, Token::Plus, Token::Name("ab"), Token::Comma, Token::Name("c")];
    let each = || tokens.into_iter().enumerate();
    assert_eq!(Parser::parse_tokens(each().map(|(at, token)| (token, at..at + 1))), Ok(8));
    assert_eq!(Parser::parse_tokens(each().map(|(at, token)| (at, token, at + 1))), Ok(8));
    assert_eq!(Parser::parse_tokens(each().map(|(at, token)| (Ok::<_, ()>(token), Span::from(at..at + 1)))), Ok(8));
    assert_eq!(Parser::parser().parse_tokens(each().map(|(at, token)| Ok::<_, String>((at, token, at + 1)))), Ok(8));
    assert_eq!(Parser::parse_term([(Token::Name("abc"), 0..3)]), Ok(3));

    let cut = || each().take(2).map(|(at, token)| (token, at..at + 1));
    let error = Parser::parse_tokens(cut()).unwrap_err();
    assert_eq!((error.line(), error.kind()), (0, &ErrorKind::UnexpectedEnd));
    assert_eq!(error.with_source("5+").column(), 3);
    assert_eq!((Parser::check_tokens(cut()).len(), Parser::recover_tokens(cut()).0), (1, Some(5)));
}
