//! Tokens from another lexer, in each form of item.

use std::cell::Cell;
use std::ops::Range;

use ll1::{ErrorKind, Span};
use logos::Logos;
use pretty_assertions::assert_eq;

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"[ \n]+")]
enum Tok<'s> {
    #[token("=")]
    Equals,
    #[token(";")]
    End,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("~")]
    Unused,
    #[regex("[a-z]+")]
    Name(&'s str),
    #[regex("'[^']*'", |lexer| lexer.slice().trim_matches('\'').to_owned())]
    Text(String),
}

ll1::grammar! {
    struct Config<'s>;
    extern Tok<'s> {
        "=" = Tok::Equals, ";" = Tok::End, "(" = Tok::Open, ")" = Tok::Close,
        name: &'s str = Tok::Name(value), text: String = Tok::Text(value),
    }
    File: Vec<Option<(&'s str, String)>> -> $(Entry)*;
    Entry: Option<(&'s str, String)> -> key:name = value:Value ";" { Some((key, value)) } | $error { None };
    Value: String -> text | ( Value );
}

fn lex(source: &str) -> logos::SpannedIter<'_, Tok<'_>> {
    Tok::lexer(source).spanned()
}

#[test]
fn takes_logos_with_borrowed_and_owned_payloads() {
    let entries = Config::parse_tokens(lex("a = 'x'; b = (('y'));")).unwrap();
    assert_eq!(entries, [Some(("a", "x".into())), Some(("b", "y".into()))]);
}

#[test]
fn takes_every_form_of_item() {
    let plain = || lex("a = 'x';").map(|(token, range)| (token.unwrap(), range));
    let triples = || plain().map(|(token, Range { start, end })| (start, token, end));
    let expected = Ok(vec![Some(("a", "x".into()))]);
    assert_eq!(Config::parse_tokens(plain().collect::<Vec<_>>()), expected);
    assert_eq!(Config::parse_tokens(plain().map(|(token, range)| (token, Span::from(range)))), expected);
    assert_eq!(Config::parse_tokens(plain().map(Ok::<_, String>)), expected);
    assert_eq!(Config::parse_tokens(triples()), expected);
    assert_eq!(Config::parse_tokens(triples().map(Ok::<_, ()>)), expected);
}

#[test]
fn errors_are_exact_and_placed_in_bytes_until_given_the_source() {
    let source = "a = 'x';\nb = ;";
    let error = Config::parse_tokens(lex(source)).unwrap_err();
    assert_eq!(error.to_string(), r#"byte 13: expected "(" or text, found ";""#);
    assert!(error.render(source, "f").contains("f:2:5\n"));
    assert_eq!((error.line(), error.with_source(source).line()), (0, 2));

    let error = Config::parse_tokens(lex("a = 'x'; =")).unwrap_err();
    assert_eq!(error.expected(), ["EOF", "name"]);
    let error = Config::parse_tokens(lex("a = ")).unwrap_err();
    assert_eq!((error.kind(), error.span(), error.is_incomplete()), (&ErrorKind::UnexpectedEnd, (3..3).into(), true));
}

#[test]
fn lexer_errors_and_unknown_tokens_are_worded() {
    let message = |source| Config::parse_tokens(lex(source)).unwrap_err().to_string();
    assert_eq!(message("a ?"), "byte 2: unrecognised input");
    assert_eq!(message("a ~"), r#"byte 2: expected "=", found an unknown token"#);

    #[derive(Debug)]
    struct BadIndent;
    let error = Config::parse_tokens([Ok((Tok::Name("a"), 0..1)), Err(BadIndent)]).unwrap_err();
    assert_eq!(error.to_string(), "byte 1: unrecognised input: BadIndent");
    assert_eq!(error.kind(), &ErrorKind::BadCharacter);

    let worded = Config::parse_tokens([(Err::<Tok<'_>, _>(r#"a "\" can't end a line"#), 0..1)]).unwrap_err();
    assert_eq!(worded.message(), r#"a "\" can't end a line"#);
}

#[test]
fn pulls_no_token_past_the_error() {
    let pulled = Cell::new(0);
    let tokens = lex("a = ; b = 'x';").inspect(|_| pulled.set(pulled.get() + 1));
    assert!(Config::parse_tokens(tokens).is_err());
    assert_eq!(pulled.get(), 3);
}

#[test]
fn the_depth_limit_holds() {
    let error = Config::parser().max_depth(2).parse_tokens(lex("a = (((('x'))));")).unwrap_err();
    assert_eq!(error.kind(), &ErrorKind::TooDeep);
}

#[test]
fn recovery_keeps_each_payload_with_its_token() {
    let source = "a = 'x' b = ; c ? = 'z';";
    let (entries, errors) = Config::recover_tokens(lex(source));
    assert_eq!(entries.unwrap(), [Some(("a", "x".into())), None, Some(("c", "z".into()))]);
    assert_eq!(errors.iter().map(|error| error.span().start).collect::<Vec<_>>(), [8, 12, 16]);
    assert_eq!(Config::check_tokens(lex(source)), errors);
    assert_eq!(Config::parse_tokens(lex(source)).unwrap_err(), errors[0]);
}

#[test]
fn deferred_grammars_take_extern_tokens() {
    ll1::grammar! {
        #[deferred]
        struct Suffixed<'s>;
        extern Tok<'s> { name: &'s str = Tok::Name(value), text: String = Tok::Text(value) }
        S: String -> joined:Join(suffix) suffix:name { joined };
        Join(suffix: &'s str): String -> stem:text { stem + suffix };
    }
    assert_eq!(Suffixed::parse_tokens(lex("'walk' ed")).unwrap(), "walked");
    assert_eq!(Suffixed::parse_tokens(lex("'walk' ?")).unwrap_err().to_string(), "byte 7: unrecognised input");
}
